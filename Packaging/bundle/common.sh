# shellcheck shell=bash
# Sourced by the scripts that build packages: the cache, and the ways in which things get into it.

recipe=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$recipe/../../Utilities/setup.sh"
cache=${SVE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/stress-recovery}
mkdir -p "$cache/archives" "$cache/sources"
cache=$(cd "$cache" && pwd)
sources=$cache/sources
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
# A caller's compiler flags, such as a conda environment sets, would bring in that environment's libraries.
unset CC CXX CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CMAKE_PREFIX_PATH CMAKE_ARGS CPATH LIBRARY_PATH

fail() {
  echo "$*" >&2
  exit 1
}

# use_system SYSTEM: sets its folders in the cache, and reads its own steps.
use_system() {
  [[ ${1:-} =~ ^(linux|windows|macos)$ ]] || fail "usage: $0 linux|windows|macos"
  work=$cache/$1
  prefix=$work/prefix toolchain=$work/toolchain.cmake
  mkdir -p "$prefix"/{include,lib,licenses}
  source "$recipe/$1.sh"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local log status=0
  log=$(mktemp)
  "$@" >"$log" 2>&1 || status=$?
  ((status == 0)) || { tail -60 "$log" && echo "Failed: $*"; } >&2
  rm "$log"
  return "$status"
}

# download NAME: fetches a line of sources.txt from apt's mirror, and sets $archive.
download() {
  local path sum mirror
  read -r _ path sum < <(grep "^$1 " "$recipe/sources.txt")
  archive=$cache/archives/${path##*/}
  if [[ ! -f $archive ]]; then
    command -v apt-get >/dev/null || fail "$archive is missing. On Debian, run dependencies.sh archives, and copy them."
    mirror() { apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p; }
    [[ -n $(mirror) ]] || apt-get update -qq
    mirror=$(mirror)
    quietly /usr/lib/apt/apt-helper download-file "${mirror:?apt has no source for Debian}pool/main/$path" \
      "$archive.$$" "SHA256:$sum"
    mv "$archive.$$" "$archive"
  fi
  [[ $(cmake -E sha256sum "$archive") == "$sum "* ]] || fail "$archive has the wrong checksum. Remove it."
}

# unpack NAME [TAR OPTIONS]: makes $sources/NAME, which no build may change.
unpack() {
  local name=$1 stamp
  shift
  stamp="$(grep "^$name " "$recipe/sources.txt") $*"
  [[ $(cat "$sources/$name/.stamp" 2>/dev/null) != "$stamp" ]] || return 0
  download "$name"
  rm -rf "${sources:?}/$name"
  mkdir "$sources/$name"
  tar -xmf "$archive" -C "$sources/$name" --strip-components=1 --no-same-owner "$@" # Dated now, so it is rebuilt.
  echo "$stamp" >"$sources/$name/.stamp"
}

# conda_environment FOLDER ARGUMENTS: makes it from conda-forge, unless it was made with the same arguments.
conda_environment() {
  local folder=$1
  shift
  [[ $(cat "$folder/.stamp" 2>/dev/null) != "$*" ]] || return 0
  command -v micromamba >/dev/null || fail "This needs micromamba on the PATH."
  echo "Installing from conda-forge: $*"
  rm -rf "$folder"
  quietly micromamba create --yes --prefix "$folder" --override-channels --channel conda-forge "$@"
  echo "$*" >"$folder/.stamp"
}

# keep_licence NAME FILE...
keep_licence() {
  mkdir -p "$prefix/licenses/$1"
  cp -R "${@:2}" "$prefix/licenses/$1/"
}

# keep_conda_licence ENVIRONMENT PACKAGE: the texts stay where the package was unpacked.
keep_conda_licence() {
  local unpacked
  unpacked=$(sed -n 's/.*"extracted_package_dir": "\(.*\)".*/\1/p' "$1/conda-meta/$2"-[0-9]*.json)
  [[ -d $prefix/licenses/$2 && ! -d $unpacked ]] || keep_licence "$2" "$unpacked/info/licenses/."
}

# take_openblas_and_matio OPENBLAS: conda-forge's archives are position-independent. Its matio is for HDF5 1.14.
take_openblas_and_matio() {
  local prebuilt=$work/prebuilt
  conda_environment "$prebuilt" --no-deps "$1" libmatio=1.5.30
  cp "$prebuilt"/lib/{libopenblas,libmatio}.a "$prefix/lib/"
  cp "$prebuilt"/include/*.h "$prefix/include/"
  keep_conda_licence "$prebuilt" openblas
  keep_conda_licence "$prebuilt" libmatio
}

# build_with_cmake NAME SOURCE [OPTIONS]: builds static libraries into $prefix. New options start it afresh.
build_with_cmake() {
  local folder=$work/build/$1 source=$2 stamp
  echo "Building $1"
  shift 2
  stamp="$* $(cat "$toolchain" "$source/.stamp" 2>/dev/null || true)"
  if [[ $(cat "$folder/.stamp" 2>/dev/null) != "$stamp" ]]; then
    rm -rf "$folder"
    quietly cmake -S "$source" -B "$folder" -G Ninja --toolchain "$toolchain" -DCMAKE_INSTALL_PREFIX="$prefix" \
      -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF \
      -DCMAKE_POSITION_INDEPENDENT_CODE=ON "$@"
    echo "$stamp" >"$folder/.stamp"
  fi
  quietly cmake --build "$folder" --target install
}
