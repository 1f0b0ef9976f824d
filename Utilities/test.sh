#!/usr/bin/env bash
# Installs what is missing, builds everything, and runs the tests. Arguments go to CTest.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
install_missing "${build_packages[@]}" "${display_packages[@]}" git file dpkg-dev python3-scipy python3-h5py \
  python3-xarray python3-nibabel python3-pydicom libgdcm-tools python3-netcdf4 python3-hdf5storage python3-venv python3-pip \
  teem-apps
build_targets all -DSVE_WARNINGS_AS_ERRORS="${CI:-OFF}"
ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)" "$@"
