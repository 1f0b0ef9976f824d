#!/usr/bin/env bash
# Writes one package into DIR, and installs what it lacks for that. docs/install.md describes the packages.
set -euo pipefail
if (($# != 2)) || [[ ! $1 =~ ^(wheel|plugin|conda|deb|windows)$ || -z $2 ]]; then
  echo "usage: $0 wheel|plugin|conda|deb|windows DIR" >&2
  exit 2
fi
source "$(dirname "$0")/../Packaging/bundle/common.sh"
mkdir -p -- "$2"
destination=$(CDPATH='' cd -- "$2" && pwd)
version=$(sed -n 's/^project(StressRecovery VERSION \([^ ]*\).*/\1/p' "$root/CMakeLists.txt")
system=linux python=/usr/bin/python3
[[ $(uname) != Darwin ]] || system=macos python=python3
[[ $1 != windows ]] || system=windows
[[ $1 == deb ]] || use_system "$system"
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT

# copy_licences FOLDER
copy_licences() {
  cp -R "$prefix/licenses" "$1"
  cp "$root/LICENSE" "$recipe"/{NOTICE,sources}.txt "$1/"
}

# Each of these writes its package into the folder that it is given. Further arguments are files that libsve needs.

package_wheel() {
  install_missing python3
  "$recipe/library.sh" "$system"
  copy_licences "$staging/licenses"
  "$python" -B "$root/Packaging/wheel_backend.py" "$1" "$platform" "$staging/licenses" "$root/build-$system/$library" \
    "${@:2}"
}

package_plugin() {
  install_missing python3 python3-numpy
  "$recipe/library.sh" "$system" python_plugin
  cp -RL "$root/build-$system/python-plugin/StressRecovery" "$staging/"
  find "$staging/StressRecovery" -name __pycache__ -prune -exec rm -r {} +
  (($# == 1)) || cp "${@:2}" "$staging/StressRecovery/stress_recovery/"
  copy_licences "$staging/StressRecovery/licenses"
  cmake -E chdir "$staging" cmake -E tar cf "$1/StressRecovery-$version-$platform.zip" --format=zip StressRecovery
}

package_conda() {
  mkdir "$staging/parts"
  package_wheel "$staging/parts"
  package_plugin "$staging/parts"
  conda_environment "$cache/rattler-build" rattler-build=0.63
  echo "Building the conda package"
  SVE_VERSION=$version SVE_PARTS=$staging/parts quietly "$cache/rattler-build/bin/rattler-build" build \
    --recipe "$root/Packaging/conda/recipe.yaml" --channel conda-forge --output-dir "$staging/conda" \
    --package-format conda:9 --test skip
  mv "$staging"/conda/*/*.conda "$1/"
}

package_deb() {
  command -v dpkg-query >/dev/null || fail "The Debian package is built on Debian 12."
  install_missing "${build_packages[@]}" dpkg-dev file
  build=$root/build-deb
  build_targets all -DSVE_BUILD_TESTS=OFF
  quietly cpack --config "$build/CPackConfig.cmake" -B "$staging/cpack"
  mv "$staging"/cpack/*.deb "$1/"
}

# DIR gets a package whole or not at all.
mkdir "$staging/done"
"package_$1" "$staging/done"
for file in "$staging"/done/*; do
  chmod 644 "$file"
  mv "$file" "$destination/"
  echo "Wrote $destination/${file##*/}"
done
