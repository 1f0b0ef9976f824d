#!/usr/bin/env bash
# Builds and runs the example, which checks its own result, against the libsve under PREFIX.
set -euo pipefail
prefix=${1:?usage: $0 PREFIX}
here=$(cd "$(dirname "$0")" && pwd)
source "$here/scratch.sh"

cmake -S "$here/consumer" -B consumer -DCMAKE_PREFIX_PATH="$prefix" --log-level=WARNING
grep -q "^sve_DIR:PATH=$prefix/" consumer/CMakeCache.txt
cmake --build consumer
consumer/rotation

PKG_CONFIG_LIBDIR=$(dirname "$(find "$prefix"/lib* -maxdepth 3 -name sve.pc)")
export PKG_CONFIG_LIBDIR
read -ra flags <<<"$(pkg-config --cflags --libs sve)"
cc "$here/../../Solver/examples/rotation.c" "${flags[@]}" -lm -o rotation
LD_LIBRARY_PATH=$(pkg-config --libs-only-L sve | sed 's/^-L//; s/ *$//') ./rotation
