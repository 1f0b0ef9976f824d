#!/usr/bin/env bash
# Installs the package with pip, offline, where there is nothing but NumPy, and uses it.
# usage: from_wheel.sh [SOURCE], a wheel, a folder or a git URL.
# SVE_LIBRARY spares the build; PYTHON chooses the Python.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(realpath "$here/../..") python=${PYTHON:-/usr/bin/python3}
package=${1:-$checkout}
[[ ! -e $package ]] || package=$(realpath "$package")
source "$here/scratch.sh"

"$python" -m venv --without-pip env
numpy=$("$python" -c 'import numpy; print(numpy.__path__[0])')
ln -s "$numpy"* env/lib/python3*/site-packages/
"$python" -m pip --python env/bin/python install --quiet --no-index --no-cache-dir "$package"
unset SVE_LIBRARY PYTHONPATH

env/bin/python - "$checkout/Data/piv_cylinder/cylinder_0.vec" <<'END'
import importlib.metadata, sys, numpy, stress_recovery
assert importlib.metadata.version("stress-recovery") == stress_recovery.__version__
assert "GPL" in importlib.metadata.metadata("stress-recovery")["License"]
assert stress_recovery.__file__.startswith(sys.prefix)
assert numpy.nanmax(stress_recovery.estimate(stress_recovery.read(sys.argv[1]))["RecoveredPressure"]) > 0
END
env/bin/stress-recovery "$checkout/Data/piv_cylinder/cylinder_0.vec" -o result.vti
grep -q 'Name="RecoveredPressure"' result.vti
