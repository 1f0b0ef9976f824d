#!/usr/bin/env bash
# Proves the package lists in a minimal Debian 12, made in FOLDER with this machine's apt source:
# runs demo.sh on a clone of HEAD, then test.sh, then installs the Debian package and uses it.
# Needs root and debootstrap. A second run goes on in the same FOLDER. Further arguments go to CTest.
set -euo pipefail
if (($# < 1 || EUID != 0)) || ! command -v debootstrap >/dev/null; then
  echo "usage, as root and with debootstrap installed: $0 FOLDER [CTEST ARGUMENTS]" >&2
  exit 2
fi
checkout=$(cd "$(dirname "$0")/../.." && pwd)
system=$(realpath -m "$1")
shift

if [[ ! -e $system ]]; then
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Codename: bookworm' | sort -u | head -1)
  debootstrap --variant=minbase bookworm "$system" "${mirror:?apt has no source for Debian 12}"
  git init -q "$system/root/checkout"
elif [[ ! -d $system/root/checkout/.git ]]; then
  echo "$system exists, and this script did not make it." >&2
  exit 2
fi
git -C "$system/root/checkout" fetch -q "file://$checkout" HEAD
git -C "$system/root/checkout" checkout -q FETCH_HEAD

# The mounts, and any service that a package starts, end with the namespaces.
inside() {
  echo "==== $*"
  unshare --mount --pid --fork --kill-child --mount-proc="$system/proc" \
    env -i HOME=/root PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive \
    chroot "$system" bash -ec 'mount -t tmpfs tmpfs /dev/shm; cd /root/checkout; "$@"; exit' - "$@"
}

inside dpkg --purge stress-recovery
inside Utilities/demo.sh
inside Utilities/test.sh "$@"
inside cpack --config build/CPackConfig.cmake -B /root/package
inside bash -c 'apt-get install -y -qq --no-install-recommends /root/package/*.deb'
inside Testing/Install/use_install.sh /usr
echo "The package lists are complete, and the package works."
