#!/usr/bin/env bash
# Builds the packages for Windows, and tests them under Wine: the core's tests, and then the wheel and the plugin's
# library in conda-forge's Python for Windows, against closed forms and the numbers of a build for Linux.
# usage: under_wine.sh [core|package]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd) parts=${1:-core package}
source "$here/../../Packaging/bundle/common.sh"
use_system windows
install_missing wine wine64
source "$here/scratch.sh"

# Wine's own C runtime is too old for NumPy, so Python's is taken. A crash is to end the test, not start a debugger.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='ucrtbase=n,b;mscoree,mshtml,winedbg.exe=' LC_ALL=C.UTF-8
export OMP_NUM_THREADS=2 OMP_WAIT_POLICY=passive
unset DISPLAY PYTHONPATH SVE_LIBRARY
mkdir -p "$WINEPREFIX"
wineserver --persistent=30 || true # It may still be there.
wine winecfg -v win10 &>/dev/null

test_core() {
  local built=$root/build-windows
  "$recipe/library.sh" windows
  echo "Building the core's tests"
  quietly cmake -B "$built" -S "$root" -DSVE_BUILD_TESTS=ON -DCMAKE_CROSSCOMPILING_EMULATOR=wine
  quietly cmake --build "$built" --target Testing/Core/all
  WINEPATH="Z:$(dirname "$built/$library");Z:$prefix/bin" ctest --test-dir "$built" -R '^core\.' --output-on-failure
}

test_package() {
  local python=$work/python linux=$root/build-core
  install_missing build-essential lib{suitesparse,lapacke,openblas,hdf5,nifti2,netcdf,gdcm,lz4}-dev libgdcm-tools \
    python3-{h5py,hdf5storage,lz4,netcdf4,nibabel,scipy}
  echo "Finding the numbers on Linux"
  quietly cmake -S "$root" -B "$linux" -DSVE_BUILD_PLUGIN=OFF -DSVE_USE_PETSC=OFF
  quietly cmake --build "$linux" --target command
  mkdir record
  env -C record /usr/bin/python3 -B "$here/write_formats.py"
  PYTHONPATH=$linux/lib/python3/dist-packages /usr/bin/python3 -B "$here/any_system.py" write record

  "$root/Utilities/package.sh" windows packages
  conda_environment "$python" --platform win-64 python=3.13 numpy pip
  rm -f "$python/DLLs/_wmi.pyd" # It needs a function that Wine 8 lacks, and Python does without it.
  export WINEPATH=Z:$python/Library/bin
  # Under Wine, Python starts only if its three streams are pipes or a terminal.
  python() { : | wine "$python/python.exe" -B "$@" 2>&1 | cat; }
  echo "The wheel, under Wine"
  python -m pip install --quiet --no-index --no-deps --no-compile --ignore-installed --prefix "wheel ü" \
    --no-warn-script-location packages/*.whl
  PYTHONPATH="Z:$PWD/wheel ü/Lib/site-packages" python "$here/any_system.py" compare record
  echo "The plugin's library, under Wine"
  python -m zipfile -e packages/*.zip .
  PYTHONPATH=Z:$PWD/StressRecovery python -c 'import stress_recovery.library as sve; print(len(sve.tools()), "tools")'
}

for part in $parts; do "test_$part"; done
