# shellcheck shell=bash
# Sourced by the scripts beside it and by .ci/run: installs what is missing, and builds into build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

build_packages=(build-essential cmake ccache pkg-config paraview paraview-dev python3-paraview python3-numpy
  libopenmpi-dev libdouble-conversion-dev libhdf5-openmpi-dev libsuitesparse-dev liblapacke-dev libopenblas-dev
  libpetsc-real-dev libnifti2-dev libmatio-dev libnetcdf-dev libgdcm-dev zlib1g-dev liblz4-dev
  qtbase5-dev qttools5-dev)
display_packages=(xvfb xauth libgl1-mesa-dri libqt5svg5 python3-matplotlib)
test_packages=(git file dpkg-dev python3-scipy python3-h5py python3-xarray python3-nibabel python3-pydicom
  libgdcm-tools python3-netcdf4 python3-hdf5storage python3-venv python3-pip teem-apps)
lint_packages=(clang-format clang-tidy libomp-dev flake8 mypy)

export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The equivalents of these are needed: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing the missing packages: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# build_targets "TARGET ..." [CMAKE OPTIONS]; sets PV_PLUGIN_PATH.
build_targets() {
  local targets launcher
  read -ra targets <<<"$1"
  shift
  launcher=$(command -v ccache || true)
  cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_C_COMPILER_LAUNCHER="$launcher" \
    -DCMAKE_CXX_COMPILER_LAUNCHER="$launcher" "$@"
  cmake --build "$build" --target "${targets[@]}" --parallel "$(nproc)"
  PV_PLUGIN_PATH=$(dirname "$(find "$build"/lib* -name StressRecovery.so -print -quit)")
  export PV_PLUGIN_PATH
}
