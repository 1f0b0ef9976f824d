# shellcheck shell=bash
# Windows on x86-64, from Debian with its MinGW. See dependencies.sh.

tools=x86_64-w64-mingw32-
sources=$work/sources # Its own copy, since three files are changed.
mkdir -p "$sources"

# amend FILE SCRIPT WORDS: edits with sed, unless the file already has the words that this gives it.
amend() {
  grep -qF "$3" "$sources/$1" || sed -i "$2" "$sources/$1"
  grep -qF "$3" "$sources/$1" || fail "$sources/$1 is not as $0 expects."
}

# conda-forge's is built with Microsoft's compiler, so it stays a DLL. Windows knows a DLL by its name alone, and
# under another one it cannot be confused with the host's.
take_openblas() {
  local prebuilt=$work/prebuilt
  conda_environment "$prebuilt" --platform win-64 --no-deps 'libopenblas=0.3.31=pthreads*'
  mkdir -p "$prefix/bin"
  cp "$prebuilt/Library/bin/openblas.dll" "$prefix/bin/sve_openblas.dll"
  { echo EXPORTS && "${tools}objdump" -p "$prefix/bin/sve_openblas.dll" |
    sed -nE 's/^\s*\[ *[0-9]+\] ((LAPACKE_|cblas_)\w+|[sdzi][a-z0-9]+_)$/\1/p'; } >"$work/openblas.def"
  "${tools}dlltool" --input-def "$work/openblas.def" --dllname sve_openblas.dll \
    --output-lib "$prefix/lib/libopenblas.a" --temp-prefix "$work/openblas"
  cp /usr/include/lapack{,e,e_config,e_mangling}.h "$prefix/include/"
  keep_conda_licence "$prebuilt" libopenblas
}

prepare() {
  install_missing g++-mingw-w64-x86-64-posix liblapacke-dev ccache gcc libc6-dev
  cat >"$toolchain" <<END
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER ${tools}gcc-posix)
set(CMAKE_CXX_COMPILER ${tools}g++-posix)
set(CMAKE_C_COMPILER_LAUNCHER ccache)
set(CMAKE_CXX_COMPILER_LAUNCHER ccache)
set(CMAKE_FIND_ROOT_PATH "$prefix")
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_\${kind} ONLY)
endforeach()
set(CMAKE_PREFIX_PATH "$prefix")
END
  # Paths are UTF-8. HDF5 would first try them in the user's code page, and netCDF only in that.
  amend hdf5/src/H5system.c 's/(fd = open(path, oflag, pmode)) >= 0/errno = ENOENT, 0/' 'errno = ENOENT, 0'
  amend netcdf/libdispatch/dpathmgr.c 's/CP_ACP\|GetACP()/(CP_UTF8)/; s/acp == CP_UTF8/0/' '(CP_UTF8)'
  amend metis/GKlib/gk_arch.h 's,<sys/resource.h>,<time.h>,' '<time.h>'
  take_openblas
  cp "$("${tools}gcc-posix" -print-file-name=libgomp.a)" "$prefix/lib/"
  keep_licence GCC /usr/share/doc/gcc-mingw-w64-base/copyright /usr/share/common-licenses/GPL-3
  keep_licence MinGW-w64 /usr/share/doc/mingw-w64-common/copyright
}

library=lib/python3/dist-packages/stress_recovery/libsve.dll platform=win_amd64
# Threads get the stack of the program that loads the library, which may be 1 MiB.
library_options=(-DCMAKE_C_FLAGS=-Wframe-larger-than=400000 -DCMAKE_EXE_LINKER_FLAGS="-static -s"
  -DCMAKE_SHARED_LINKER_FLAGS="-static -s -Wl,--gc-sections,--no-insert-timestamp"
  -DCMAKE_{C,CXX}_STANDARD_LIBRARIES="-lshlwapi -lws2_32")

check_library() {
  local table found
  table=$("${tools}objdump" -p "$1")
  found=$(sed -nE '/^\[Ordinal\/Name Pointer\]/,/^$/ s/^\s*\[ *[0-9]+\] //p' <<<"$table")
  [[ $found == *sve_context_create* ]] || fail "$1 exports nothing."
  ! grep -v '^sve_' <<<"$found" || fail "$1 exports these beside its own functions."
  ! grep 'DLL Name:' <<<"$table" | grep -viE ' (kernel32|msvcrt|advapi32|shlwapi|ws2_32|sve_openblas)\.dll$' ||
    fail "$1 needs these, which Windows lacks."
}

package_windows() {
  package_wheel "$1" "$prefix/bin/sve_openblas.dll"
  package_plugin "$1" "$prefix/bin/sve_openblas.dll"
}
