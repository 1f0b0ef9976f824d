#!/usr/bin/env bash
# Installs what is missing, builds everything, and runs the tests. Arguments go to CTest.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
install_missing "${build_packages[@]}" "${display_packages[@]}" "${test_packages[@]}"
build_targets all -DSVE_WARNINGS_AS_ERRORS="${CI:-OFF}"
ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)" "$@"
