#!/usr/bin/env bash
# Builds the libraries that the self-contained libsve carries, as static archives, in the cache (SVE_CACHE).
# usage: dependencies.sh linux|windows|macos, or "archives" to download the sources only. An interrupted run goes on.
#
# SYSTEM.sh defines prepare(), which writes the CMake toolchain file $toolchain, and puts the libraries that are not
# built here into $prefix, with their licences: OpenBLAS with LAPACKE, matio, and the compiler's runtimes.
# It may add to the arrays hdf5_options and netcdf_options.
set -euo pipefail
source "$(dirname "$0")/common.sh"
if [[ ${1:-} == archives ]]; then
  install_missing cmake
  for name in $(sed '/^#/d; s/ .*//' "$recipe/sources.txt"); do download "$name"; done
  exit
fi

# These two spend their time in zlib and in copying, so they are compiled the quick way.
hdf5_options=(-DCMAKE_C_FLAGS_RELEASE="-O1 -DNDEBUG" -DHDF5_DISABLE_COMPILER_WARNINGS=ON
  -DHDF5_ENABLE_{ALL_WARNINGS,SZIP_SUPPORT,EMBEDDED_LIBINFO,NONSTANDARD_FEATURES}=OFF
  -DHDF5_BUILD_{TOOLS,UTILS,EXAMPLES}=OFF -DHDF5_NO_PACKAGES=ON -DH5_DEFAULT_PLUGINDIR=/usr/local/hdf5/lib/plugin)
netcdf_options=(-DCMAKE_C_FLAGS_RELEASE="-O1 -DNDEBUG" -DHDF5_USE_STATIC_LIBRARIES=ON -DNETCDF_BUILD_UTILITIES=OFF
  -DNETCDF_ENABLE_{REMOTE_FUNCTIONALITY,DAP,BYTERANGE,NCZARR,PLUGINS,LIBXML2,TESTS,EXAMPLES}=OFF
  -DNETCDF_ENABLE_FILTER_{SZIP,BZ2,BLOSC,ZSTD}=OFF -DNETCDF_PACKAGE=OFF)
use_system "${1:-}"
if command -v flock >/dev/null; then
  exec 9>"$work/lock"
  flock 9
fi
stamp=$(cd "$recipe" && cat common.sh dependencies.sh "$1.sh" sources.txt CMakeLists.txt | cksum)
[[ $(cat "$work/.stamp" 2>/dev/null) != "$stamp" ]] || exit 0
rm -f "$work/.stamp"

install_missing cmake ninja-build make m4 xz-utils
for name in gdcm lz4 metis nifti zlib; do unpack "$name"; done
unpack hdf5 --exclude='*/testfiles' --exclude='*/doxygen'
unpack netcdf
unpack suitesparse --exclude='*/GraphBLAS' --exclude='*/MATLAB_Tools' --exclude='*/Mongoose/Matrix'
prepare

# A copy, so that the build folder serves every clone.
cmake -E make_directory "$work/recipe"
cmake -E copy_if_different "$recipe/CMakeLists.txt" "$work/recipe/"
build_with_cmake libraries "$work/recipe" -DSOURCES="$sources" -DCMAKE_{C,CXX}_FLAGS_RELEASE="-O2 -DNDEBUG"
build_with_cmake hdf5 "$sources/hdf5" "${hdf5_options[@]}"
# The probes in netCDF's build do not know that target.
sed -i.before 's/ZLIB::ZLIB/${_IMPORT_PREFIX}\/lib\/libz.a/' "$prefix/cmake/hdf5-targets.cmake"
build_with_cmake netcdf "$sources/netcdf" "${netcdf_options[@]}"

cd "$sources"
for part in AMD CAMD CCOLAMD CHOLMOD COLAMD UMFPACK; do keep_licence "$part" "suitesparse/$part/Doc/License.txt"; done
keep_licence CHOLMOD suitesparse/CHOLMOD/Supernodal/gpl.txt suitesparse/CHOLMOD/Core/lesser.txt
keep_licence UMFPACK suitesparse/UMFPACK/Doc/gpl.txt
keep_licence METIS metis/LICENSE.txt
cp hdf5/config/sanitizer/LICENSE "$prefix/licenses/METIS/Apache-2.0.txt" # METIS only refers to the text.
cp suitesparse/Mongoose/Doc/License.txt "$prefix/licenses/GPL-3.0.txt"
keep_licence zlib zlib/LICENSE
keep_licence LZ4 lz4/lib/LICENSE
keep_licence nifti nifti/LICENSE
keep_licence HDF5 hdf5/COPYING*
keep_licence netCDF netcdf/COPYRIGHT
keep_licence GDCM gdcm/Copyright.txt
keep_licence CharLS gdcm/Utilities/gdcmcharls/License.txt
keep_licence OpenJPEG gdcm/Utilities/gdcmopenjpeg/LICENSE
keep_licence libjpeg gdcm/Utilities/gdcmjpeg/{README,COPYRIGHT.dcmtk}
echo "$stamp" >"$work/.stamp"
