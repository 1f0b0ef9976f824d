#!/usr/bin/env bash
# Installs conda-forge's ParaView 6 into a folder, with the compilers and libraries to build the plugin against it.
set -euo pipefail
if (($# != 1)) || [[ $1 == -* ]]; then
  echo "usage: $0 DIR" >&2
  exit 2
fi
if ! command -v micromamba >/dev/null; then
  echo "micromamba is missing. Install it (see mamba.readthedocs.io), put it on the PATH, and run this again." >&2
  exit 1
fi
prefix=$(realpath -m "$1")
version=6.0.1
if compgen -G "$prefix/conda-meta/paraview-$version-*.json" >/dev/null; then
  echo "ParaView $version is already in $prefix"
  exit
fi
if [[ -e $prefix && -n $(ls -A "$prefix") ]]; then
  echo "$prefix is not empty and holds no ParaView $version. Name a new folder, or remove this one." >&2
  exit 1
fi

channel=(--override-channels -c conda-forge)
to_build=(gxx_linux-64=14 cmake ninja "suitesparse>=7" "libblas=*=*openblas" openblas liblapacke zlib libmatio
  tbb-devel)
to_test=(scipy h5py nibabel pydicom xarray netcdf4)
create() { micromamba create -y -q -p "$prefix" "${channel[@]}" "$@" "${to_build[@]}" "${to_test[@]}"; }

if create --dry-run "paraview=$version" >/dev/null 2>&1; then
  create "paraview=$version"
else
  # Some mirrors lack cgns or a Qt that agrees with this build's ICU. pvpython needs neither; the GUI will not start.
  echo "paraview=$version does not solve here. Installing it for pvpython alone."
  create python=3.13 vtk-base=9.5.2 numpy matplotlib-base libprotobuf=6.31.1 libxml2 libgl libegl libcurl libzip libharu
  # The address of a package's build for Python 3.13.
  address() {
    micromamba search "${channel[@]}" --json "$1" | "$prefix/bin/python" -c 'import json, sys
builds = json.load(sys.stdin)["result"]["pkgs"]
print(next("{url}#{md5}".format(**build) for build in builds if "_cp313" in str(build["depends"])))'
  }
  list=$(mktemp --suffix=.txt)
  trap 'rm -f "$list"' EXIT
  # VTK's CMake files demand those of vtk-io-ffmpeg, which is never loaded.
  { echo @EXPLICIT && address vtk-io-ffmpeg=9.5.2 && address "paraview=$version"; } >"$list"
  micromamba install -y -q -p "$prefix" --file "$list"
fi
"$prefix/bin/pvpython" --version
