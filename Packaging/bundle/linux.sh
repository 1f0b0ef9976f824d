# shellcheck shell=bash
# Linux on x86-64: conda-forge's GCC, with the headers and libraries of glibc 2.28. See dependencies.sh.

glibc=2.28
tools=$work/compiler/bin/x86_64-conda-linux-gnu-
hdf5_options+=(-DHDF5_ENABLE_THREADSAFE=ON -DALLOW_UNSUPPORTED=ON)

# GCC's own libgomp.a is not position-independent. It also asks for static thread-local storage, of which a library
# that is loaded late gets about a kilobyte; OpenBLAS's 140 kB would then have to fit there too.
build_libgomp() {
  local source=$sources/gcc/libgomp folder=$work/build/libgomp
  unpack gcc --exclude='*/newlib*' --exclude='*/gm2*'
  if [[ ! -f $source/configure.done ]]; then
    tar -xf "$sources"/gcc/gcc-*.tar.xz -C "$sources/gcc" --strip-components=1 --no-same-owner --wildcards \
      --no-wildcards-match-slash '*/'{libgomp,include,gcc/BASE-VER,COPYING*,config*,install-sh,ltmain.sh,missing,depcomp}
    touch "$source/configure.done"
  fi
  echo "Building libgomp"
  # With that macro, libgomp would find its threads by the addresses of their static storage.
  local flags="-O2 -ftls-model=global-dynamic -UUSING_INITIAL_EXEC_TLS"
  if [[ $(cat "$folder/.stamp" 2>/dev/null) != "$flags $(cat "$sources/gcc/.stamp")" ]]; then
    rm -rf "$folder" && mkdir -p "$folder"
    quietly env -C "$folder" "$source/configure" --disable-{multilib,shared,symvers,werror} --with-pic \
      CC="${tools}gcc" AR="${tools}ar" NM="${tools}nm" RANLIB="${tools}ranlib" FC=no CFLAGS="$flags"
    echo "$flags $(cat "$sources/gcc/.stamp")" >"$folder/.stamp"
  fi
  quietly make -C "$folder" -j "$CMAKE_BUILD_PARALLEL_LEVEL" libgomp.la
  cp "$folder/.libs/libgomp.a" "$prefix/lib/"
  keep_licence GCC "$sources"/gcc/COPYING{3,.RUNTIME}
}

prepare() {
  [[ $(uname -sm) == "Linux x86_64" ]] || fail "The library for Linux is built on Linux, for x86-64."
  conda_environment "$work/compiler" gxx_impl_linux-64=12.4 sysroot_linux-64=$glibc
  rm -f "$work"/compiler/lib/gcc/*/*/specs # It would write the compiler's folder into libsve's search path.
  cat >"$toolchain" <<END
set(CMAKE_C_COMPILER "${tools}gcc")
set(CMAKE_CXX_COMPILER "${tools}g++")
set(CMAKE_FIND_ROOT_PATH "$prefix" "$work/compiler/x86_64-conda-linux-gnu/sysroot")
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_\${kind} ONLY)
endforeach()
set(CMAKE_PREFIX_PATH "$prefix")
END
  take_openblas_and_matio 'openblas=0.3.30=pthreads*'
  # OpenBLAS prints a warning at each threaded call from within an OpenMP team, if it can see OpenMP. Debian's does not.
  (
    cd "$work/prebuilt"
    "${tools}ar" x lib/libopenblas.a blas_server.o
    "${tools}objcopy" --redefine-sym omp_in_parallel=sve_never_defined blas_server.o
    "${tools}ar" r "$prefix/lib/libopenblas.a" blas_server.o
  )
  build_libgomp
}

library=Solver/libsve.so platform=manylinux_${glibc/./_}_x86_64
# Its threads outlive dlclose(), so it is never unloaded. From glibc 2.41 on, an executable stack is refused.
library_options=(-DCMAKE_{C,CXX}_STANDARD_LIBRARIES="-pthread -ldl -lrt -lm"
  -DCMAKE_{SHARED,EXE}_LINKER_FLAGS="-static-libstdc++ -static-libgcc -s -Wl,--gc-sections,--as-needed \
-Wl,-z,defs,-z,text,-z,nodelete,-z,noexecstack")

check_library() {
  local found
  refuse() { [[ -z $found ]] || fail "$1 is not self-contained. $2: $found"; }
  found=$("${tools}nm" --dynamic --defined-only --format=just-symbols "$1" | sed '/^sve_/d')
  refuse "$1" "It exports"
  found=$("${tools}readelf" --dynamic "$1" | sed -E '/\[(lib(c|m|dl|rt|pthread)|ld-linux-x86-64)\.so\.[0-9]\]/d' |
    sed -En '/NEEDED|PATH|STATIC_TLS/p')
  refuse "$1" "It asks for"
  found=$("${tools}readelf" --version-info "$1" | sed -n 's/.* Name: \([^ ]*\) .*/\1/p' |
    awk -F. -v newest="${glibc#2.}" '$1 != "GLIBC_2" || $2 > newest + 0')
  refuse "$1" "It needs the versions"
}
