#!/usr/bin/env bash
# Builds everything against conda-forge's ParaView 6 into build-paraview6/, and runs the tests there.
# paraview6.sh installs that ParaView into DIR, unless it is there. Further arguments go to CTest.
set -euo pipefail
if (($# < 1)) || [[ $1 == -* ]]; then
  echo "usage: $0 DIR [CTEST ARGUMENTS]" >&2
  exit 2
fi
source "$(dirname "$0")/setup.sh"
prefix=$(realpath -m "$1") build=$root/build-paraview6
shift
install_missing libnifti2-dev libgdcm-dev xvfb xauth libgl1-mesa-dri
"$root/Utilities/paraview6.sh" "$prefix"

# conda-forge has no headers of NIfTI and GDCM. The system's are lent by themselves, so that no neighbour is found.
mkdir -p "$build/lent/include" "$build/lent/lib"
ln -sf /usr/include/{nifti,gdcm-*} "$build/lent/include"
ln -sf /usr/lib/*/lib{nifti2,gdcm{MSFF,DSED,Common}}.so "$build/lent/lib"

compilers=("$prefix"/bin/*-conda-*-{gcc,g++})
export PATH=$prefix/bin:$PATH CC=${compilers[0]} CXX=${compilers[1]} LDFLAGS=-Wl,--allow-shlib-undefined
build_targets all -G Ninja -Wno-dev -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF \
  -DCMAKE_PREFIX_PATH="$prefix;$("$CC" -print-sysroot)/usr;$build/lent" \
  -DSVE_USE_PETSC=OFF -DSVE_WARNINGS_AS_ERRORS=ON
# That ParaView's GUI does not start, so the tests that play it are left out.
ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)" -R '^(structure|core|python|compat|gui.fluid)' \
  -E 'follow_record|apply_' "$@"
