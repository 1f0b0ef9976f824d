# shellcheck shell=bash
# Sourced by the install tests: moves to an empty folder outside the checkout, which is removed at the end.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "$0, line $LINENO: failed: $BASH_COMMAND" >&2' ERR
cd "$scratch" || exit
