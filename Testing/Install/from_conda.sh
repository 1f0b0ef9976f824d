#!/usr/bin/env bash
# Installs the conda package into a new environment, and uses it: from_conda.sh FILE [PVPYTHON].
# With a conda-forge pvpython, the environment gets that one's Python, and the package's plugin is loaded into it.
set -euo pipefail
package=$(realpath "${1:?usage: $0 FILE [PVPYTHON]}") pvpython=${2:+$(realpath -s "$2")}
here=$(cd "$(dirname "$0")" && pwd)
source "$here/scratch.sh"

python=python
[[ -z $pvpython ]] || python=python=$("${pvpython%/*}/python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
micromamba create --yes --quiet --prefix "$PWD/env" --override-channels --channel conda-forge "$python" numpy
# A cache of its own, or an earlier package of this name would be taken.
CONDA_PKGS_DIRS=$PWD/cache micromamba install --yes --quiet --prefix "$PWD/env" --offline "$package"
grep -q '"license": *"GPL-3.0-or-later"' env/conda-meta/stress-recovery-*.json

bare() { env -i HOME="$scratch" PATH=/usr/bin "$@"; }
bare env/bin/stress-recovery "$here/../../Data/piv_cylinder/cylinder_0.vec" -o result.vti
grep -q 'Name="RecoveredPressure"' result.vti
plugin=$PWD/env/share/stress-recovery/StressRecovery/StressRecovery.py
[[ -f $plugin ]]
if [[ -n $pvpython ]]; then
  mkdir only
  ln -s "$PWD"/env/lib/python3.*[0-9][0-9]/site-packages/stress_recovery only/
  bare PYTHONPATH="$PWD/only" "$pvpython" -c "from paraview.simple import *
LoadPlugin('$plugin', ns=globals())
result = StressVelocityEstimator(OpenDataFile('$here/../../Data/piv_cylinder/cylinder_0.vec'))
result.UpdatePipeline()
assert result.PointData['RecoveredPressure'].GetRange()[1] > 0"
fi
echo "The conda package works."
