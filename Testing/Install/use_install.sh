#!/usr/bin/env bash
# Uses the install under PREFIX as its owner would, from an empty folder and a bare environment.
# Under /usr no variable is set. Elsewhere each program gets the one that docs/install.md names.
set -euo pipefail
prefix=${1:?usage: $0 PREFIX}
here=$(cd "$(dirname "$0")" && pwd)
source "$here/scratch.sh"

plugin=() python=()
if [[ $prefix != /usr ]]; then
  plugin=("PV_PLUGIN_PATH=$prefix/bin/plugins")
  python=("PYTHONPATH=$prefix/lib/python3/dist-packages")
fi
bare() { env -i HOME="$scratch" PATH=/usr/bin "$@"; }

bare "${plugin[@]}" pvpython --no-mpi "$here/main_job.py" "$prefix"
bare "${python[@]}" python3 "$here/vtk_classes.py"
samples=$prefix/share/doc/stress-recovery/Data
bare "$prefix/bin/stress-recovery" "$samples/piv_cylinder/cylinder_0.vec" -o result.vti
grep -q 'Name="RecoveredPressure"' result.vti
"$here/use_libsve.sh" "$prefix"
version=$(sed -n 's/^Version: //p' "$(find "$prefix"/lib* -maxdepth 3 -name sve.pc)")
[[ $(bare "$prefix/bin/stress-recovery" --version) == *" $version" ]]
if [[ $prefix == /usr ]]; then
  bare xvfb-run -a -s "-screen 0 1280x1024x24 -noreset" paraview --dr --no-mpi --exit \
    --data="$samples/venturi.pvd" --test-script="$here/../GUI/apply_estimator.xml"
fi
