"""Chooses the reader for files."""
import re
from pathlib import Path
from typing import Iterator
from xml.etree import ElementTree

from paraview import servermanager, simple

from .proxies import create
from .running import Proxy, checked

PIV_SUFFIXES = (".vec", ".v3d", ".txt", ".dat", ".csv", ".tsv")
TECPLOT_MESH = re.compile(rb'\b(ZONETYPE|F)\s*=\s*"?FE', re.IGNORECASE)
NIFTI_FILES = ("FileName", "SecondComponentFile", "ThirdComponentFile")
COLLECTIONS = (".pvd", ".vtm", ".vtpd", ".vtpc", ".pvti", ".pvtr", ".pvts", ".pvtp", ".pvtu")


def _by_number(path: Path) -> list[str | int]:
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", str(path)))]


def _is_piv(path: Path) -> bool:
    with path.open("rb") as file:
        return path.suffix.lower() in PIV_SUFFIXES and not TECPLOT_MESH.search(file.read(8192))


def open_files(paths: list[Path]) -> Proxy:
    """Several files are a series, in the order of their numbers; NIfTI files are the three components."""
    for path in paths:
        if not path.is_file():
            raise ValueError(f"There is no file {path}.")
    first = paths[0]
    if first.name.lower().endswith((".nii", ".nii.gz")):
        if len(paths) not in (1, 3):
            raise ValueError("Give one NIfTI file of vectors, or three with the components in their order.")
        return create("FlowNIfTIReader", (), **dict(zip(NIFTI_FILES, map(str, paths))))
    if len({path.suffix.lower() for path in paths}) > 1:
        raise ValueError("The files of a series must be of one kind.")
    names = [str(path) for path in sorted(paths, key=_by_number)]
    if _is_piv(first):
        return create("PIVReader", FileName=names)
    with checked():
        try:
            reader = (create("FlowHDF5Reader", FileName=names[0]) if first.suffix.lower() in (".h5", ".hdf5")
                      else simple.OpenDataFile(names[0]))
        except RuntimeError as error:
            raise ValueError(f"{first} cannot be read. {error}") from error
    if len(names) > 1:
        key = servermanager.vtkSMCoreUtilities.GetFileNameProperty(reader.SMProxy)
        files = reader.SMProxy.GetProperty(key)
        if not files.GetRepeatable():
            raise ValueError(f"A {first.suffix} file holds its own frames: give only one.")
        for index, name in enumerate(names):
            files.SetElement(index, name)
        reader.UpdateVTKObjects()
    return reader


def files_behind(path: Path, depth: int = 3) -> Iterator[Path]:
    """A file, and those that it lists."""
    yield path
    if depth and path.suffix.lower() in COLLECTIONS and path.is_file():
        try:
            elements = list(ElementTree.parse(path).iter())
        except ElementTree.ParseError as error:
            raise ValueError(f"{path} is damaged: {error}.") from error
        for element in elements:
            if name := element.get("file") or element.get("Source"):
                yield from files_behind(path.parent / name, depth - 1)
