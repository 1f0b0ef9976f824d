#!/usr/bin/env bash
# Clones HEAD, builds and installs it, moves the install, deletes the clone, and uses the install.
# Arguments go to CMake.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
source "$here/scratch.sh"

git clone -q --depth 1 "file://$(git -C "$here" rev-parse --show-toplevel)" clone
export CCACHE_BASEDIR=$PWD/clone CCACHE_NOHASHDIR=1
cmake -S clone -B clone/build -DSVE_BUILD_TESTS=OFF --log-level=WARNING "$@"
cmake --build clone/build --parallel "$(nproc)"
cmake --install clone/build --prefix "$PWD/installed"
mv installed moved
rm -rf clone
"$here/use_install.sh" "$PWD/moved"
