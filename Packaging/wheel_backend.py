"""Builds the wheel for pip (PEP 517): the package, and libsve by CMake. It needs no other Python package.

The variable CMAKE_ARGS adds options for CMake. SVE_LIBRARY names a libsve that is already built.
Utilities/package.sh runs this file to wrap a self-contained one: DIR PLATFORM LICENCES LIBRARY...
"""
import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
VERSION = re.findall(r"project\(\w+ VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
STEM = f"stress_recovery-{VERSION}"
LIBRARY = "libsve" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
SOURCES = ("CMakeLists.txt", "LICENSE", "pyproject.toml", "Packaging", "Python", "Readers", "Solver")
# A binary links to parts of SuiteSparse that are under the GPL, version 2 or later. One that holds
# them also holds METIS, whose Apache licence agrees only with version 3.
SOURCE_LICENCE = "BSD-3-Clause"
LINKED_LICENCE = "BSD-3-Clause AND GPL-2.0-or-later"
BUNDLED_LICENCE = "GPL-3.0-or-later"


def _metadata(licence: str) -> str:
    lines = ["Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"License: {licence}",
             f"Requires-Python: {PROJECT['requires-python']}",
             *(f"Requires-Dist: {needed}" for needed in PROJECT["dependencies"])]
    for extra, needs in PROJECT["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {needed}; extra == "{extra}"' for needed in needs]
    return "\n".join(lines) + "\n"


def _library() -> bytes:
    if built := os.environ.get("SVE_LIBRARY"):
        return Path(built).read_bytes()
    if not shutil.which("cmake"):
        sys.exit("stress-recovery needs CMake, a C compiler, SuiteSparse and LAPACKE: see docs/install.md.")
    options = ["-DSVE_BUILD_PLUGIN=OFF", "-DSVE_BUILD_TESTS=OFF", "-DSVE_USE_PETSC=OFF"]
    # A conda environment that has SuiteSparse gives all libraries, so that no two builds of one are mixed.
    if any(Path(sys.base_prefix).glob("conda-meta/suitesparse-*")):
        options.append(f"-DCMAKE_PREFIX_PATH={sys.base_prefix}")
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    with tempfile.TemporaryDirectory() as build:
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        for arguments in (["-S", str(ROOT), "-B", build, *options],
                          ["--build", build, "--target", "sve", "--parallel", jobs]):
            if subprocess.run(["cmake", *arguments]).returncode:
                sys.exit("libsve cannot be built. CMake says why above; docs/install.md lists what it needs.")
        return Path(build, "lib/python3/dist-packages/stress_recovery", LIBRARY).read_bytes()


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def _wheel(folder: str, platform: str, licence: str, libraries: dict[str, bytes],
           notices: dict[str, Path]) -> str:
    # With ctypes, one wheel serves every version of Python.
    tag, info = f"py3-none-{platform}", f"{STEM}.dist-info"
    files = {path.relative_to(ROOT / "Python").as_posix(): path.read_bytes()
             for path in sorted(ROOT.glob("Python/stress_recovery/**/*.py"))}
    files.update({f"stress_recovery/{name}": content for name, content in libraries.items()})
    files.update({f"{info}/licenses/{name}": path.read_bytes() for name, path in notices.items()})
    texts = {"METADATA": _metadata(licence),
             "WHEEL": f"Wheel-Version: 1.0\nGenerator: wheel_backend\nRoot-Is-Purelib: false\nTag: {tag}\n",
             "entry_points.txt": "[console_scripts]\n" + "".join(f"{name} = {target}\n" for name, target
                                                                 in PROJECT["scripts"].items())}
    files.update({f"{info}/{name}": text.encode() for name, text in texts.items()})
    files[f"{info}/RECORD"] = ("".join(map(_record, files, files.values())) + f"{info}/RECORD,,\n").encode()
    wheel = Path(folder, f"{STEM}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel.name


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    notices = {"LICENSE": ROOT / "LICENSE", "copyright": ROOT / "Packaging/copyright"}
    return _wheel(wheel_directory, re.sub(r"[-.]", "_", sysconfig.get_platform()), LINKED_LICENCE,
                  {LIBRARY: _library()}, notices)


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    path = Path(sdist_directory, f"{STEM}.tar.gz")
    with tarfile.open(path, "w:gz") as archive, tempfile.NamedTemporaryFile("w") as metadata:
        for name in SOURCES:
            archive.add(ROOT / name, f"{STEM}/{name}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        print(_metadata(SOURCE_LICENCE), end="", file=metadata, flush=True)
        archive.add(metadata.name, f"{STEM}/PKG-INFO")
    return path.name


if __name__ == "__main__":
    destination, system, licences, *binaries = sys.argv[1:]
    _wheel(destination, system, BUNDLED_LICENCE,
           {path.name: path.read_bytes() for path in map(Path, binaries)},
           {path.relative_to(licences).as_posix(): path for path in sorted(Path(licences).rglob("*"))
            if path.is_file()})
