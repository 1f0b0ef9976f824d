#!/usr/bin/env bash
# Builds and installs a copy of Solver/ with nothing around it, and uses that libsve. Arguments go to CMake.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
source "$here/scratch.sh"

cp -r "$here/../../Solver" .
# Unoptimised, which is quick to compile. With the options of the project's build, its layout lets ccache serve.
export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
[[ $* == *Ninja* ]] && build=build || build=build/Solver
cmake -S Solver -B "$build" -DCMAKE_BUILD_TYPE=None --log-level=WARNING "$@"
cmake --build "$build" --parallel "$(nproc)"
cmake --install "$build" --prefix "$PWD/installed"
rm -rf Solver build
"$here/use_libsve.sh" "$PWD/installed"
