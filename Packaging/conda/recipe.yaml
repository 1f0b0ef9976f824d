# For rattler-build: Utilities/package.sh conda DIR. It wraps the wheel and the plugin zip in the folder SVE_PARTS.
# Their library carries all that it needs, so the package agrees with any environment's HDF5, BLAS and ParaView.
package:
  name: stress-recovery
  version: ${{ env.get("SVE_VERSION") }}

source:
  path: ${{ env.get("SVE_PARTS") }}
  use_gitignore: false

build:
  script:
    - python -m pip install --no-deps --no-index --no-compile *.whl
    - python -m zipfile -e StressRecovery-*.zip .
    # The plugin takes the Python package from the environment.
    - mv StressRecovery/licenses . && rm -r StressRecovery/stress_recovery
    - mkdir -p "$PREFIX/share/stress-recovery" && mv StressRecovery "$PREFIX/share/stress-recovery/"
  python:
    version_independent: true
    entry_points:
      - stress-recovery = stress_recovery.command:main
  dynamic_linking:
    binary_relocation: false

requirements:
  host:
    - python 3.11.*
    - pip
  run:
    - python >=3.11
    - numpy >=1.24
    - if: linux
      then: __glibc >=2.28
  ignore_run_exports:
    from_package:
      - python

about:
  summary: Pressure, stress and wall loads from measured velocity
  description: >
    The Python package, the command stress-recovery, and a ParaView plugin. The source is under the BSD-3-Clause
    licence. The library in this package holds CHOLMOD and UMFPACK, which put it under the GPL: see NOTICE.txt.
  license: GPL-3.0-or-later
  license_file: licenses/
