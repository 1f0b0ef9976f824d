#!/usr/bin/env bash
# Runs the formatters, linters and the type checker. clang-tidy needs the build that test.sh makes.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
install_missing "${lint_packages[@]}"
cd "$root"

git ls-files -z '*.c' '*.cxx' '*.h' | xargs -0 clang-format --dry-run --Werror
/usr/bin/flake8 . Python/stress-recovery
git ls-files -z '*.py' Python/stress-recovery ':!Testing' | xargs -0 /usr/bin/mypy --scripts-are-modules

# Clang refuses this option of GCC's.
mkdir -p "$build/lint"
sed 's/ -fno-tree-loop-vectorize//' "$build/compile_commands.json" >"$build/lint/compile_commands.json"
# What the build compiles, but for generated code. The filters come in units (Filters/Unity.cmake), longest first.
compiled=$(sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$build/compile_commands.json" | sort -u)
{
  grep -F UnifiedSource <<<"$compiled"
  grep -v -F "$build/" <<<"$compiled"
} | xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy --quiet --config-file=.clang-tidy -p "$build/lint" 2>&1 |
  sed '/warnings\? generated/d'
echo "The linters found nothing."
