# shellcheck shell=bash
# macOS, with Apple's Clang. UNTESTED: it has never been run. See dependencies.sh.
# It needs: brew install cmake ninja libomp micromamba

hdf5_options+=(-DHDF5_ENABLE_THREADSAFE=ON -DALLOW_UNSUPPORTED=ON)
# Homebrew's libomp.a is built for the running system, so that is the oldest one that the library serves.
oldest=$(sw_vers -productVersion | cut -d. -f1).0

prepare() {
  cat >"$toolchain" <<END
set(CMAKE_OSX_DEPLOYMENT_TARGET $oldest CACHE STRING "")
set(CMAKE_IGNORE_PREFIX_PATH "$(brew --prefix)" /usr/local /opt/local)
set(CMAKE_PROGRAM_PATH "$(brew --prefix)/bin")
set(CMAKE_PREFIX_PATH "$prefix")
END
  take_openblas_and_matio 'openblas=0.3.30'
  local openmp
  openmp=$(brew --prefix libomp)
  cp -f "$openmp/lib/libomp.a" "$prefix/lib/"
  cp -f "$openmp/include/omp.h" "$prefix/include/"
  keep_licence libomp "$openmp"/LICENSE*
}

library=Solver/libsve.dylib platform=macosx_${oldest/./_}_$(uname -m)
library_options=(-DOpenMP_C_FLAGS="-Xclang -fopenmp -I$prefix/include" -DOpenMP_C_LIB_NAMES=omp
  -DOpenMP_omp_LIBRARY="$prefix/lib/libomp.a" "-DCMAKE_SHARED_LINKER_FLAGS=-Wl,-dead_strip,-x")

check_library() {
  local found
  found=$(nm -gUj "$1" | sed '/^_sve_/d')
  [[ -z $found ]] || fail "$1 is not self-contained. It exports: $found"
  found=$(otool -L "$1" | sed '/libsve/d; /\/usr\/lib\/libSystem\./d; /\/usr\/lib\/libc++\./d')
  [[ -z $found ]] || fail "$1 is not self-contained. It asks for: $found"
}
