#!/usr/bin/env bash
# Builds the self-contained libsve in build-SYSTEM/, and checks that it is so.
# usage: library.sh linux|windows|macos [TARGET...]
#
# SYSTEM.sh sets $library, its path in the build folder, and the array library_options, and defines check_library FILE.
set -euo pipefail
source "$(dirname "$0")/common.sh"
use_system "${1:-}"
install_missing cmake ninja-build
"$recipe/dependencies.sh" "$1"

build=$root/build-$1
shift
launcher=$(command -v ccache || true)
[[ $(cat "$build/.stamp" 2>/dev/null) == "$work $(cat "$toolchain")" ]] || rm -rf "$build"
echo "Building libsve"
quietly cmake -S "$root" -B "$build" -G Ninja --toolchain "$toolchain" -DSVE_BUNDLE="$prefix" -C "$recipe/link.cmake" \
  -DCMAKE_{C,CXX}_COMPILER_LAUNCHER="$launcher" "${library_options[@]}"
echo "$work $(cat "$toolchain")" >"$build/.stamp"
quietly cmake --build "$build" --target sve "$@"
check_library "$build/$library"
