#!/usr/bin/env bash
# Uses a Debian package: the FILE, or that of the build in BUILD. The machine's /usr is not changed.
set -euo pipefail
given=$(realpath "${1:?usage: $0 FILE or BUILD}")
here=$(cd "$(dirname "$0")" && pwd)
source "$here/scratch.sh"

if [[ -d $given ]]; then
  cpack --config "$given/CPackConfig.cmake" -B package
else
  mkdir package && cp "$given" package/
fi
dpkg-deb --extract package/*.deb unpacked
depends=$(dpkg-deb --field package/*.deb Depends)
for needed in paraview python3-paraview 'libcholmod[0-9]*'; do
  grep -qE "(^|, )$needed(,| |$)" <<<"$depends"
done
[[ -z $(find unpacked -name '*.a' -o -name __pycache__ -o -xtype l -o -lname '/*') ]]
grep -q 'General Public License' unpacked/usr/share/doc/stress-recovery/copyright

# A private mount namespace sees the package laid over /usr, as if it were installed.
overlay=(unshare --mount bash -ec 'mount -t overlay overlay -o "lowerdir=$PWD/unpacked/usr:/usr" /usr; "$@"' -)
if "${overlay[@]}" true 2>/dev/null; then
  "${overlay[@]}" "$here/use_install.sh" /usr
else
  echo "Mounts are not allowed here, so the package is used where it was unpacked."
  "$here/use_install.sh" "$PWD/unpacked/usr"
fi
