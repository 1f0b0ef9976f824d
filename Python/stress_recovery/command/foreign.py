"""Files that ParaView or VTK reads. VTK writes their results too, and so keeps their blocks and cells."""
import dataclasses
import functools
import importlib
import re
from pathlib import Path
from typing import Any, Callable, Iterator
from xml.etree import ElementTree

import numpy as np

from ..library import Data, FilterError, Source
from ..vtk_data import from_vtk, with_results
from ..vtk_messages import checked
from ..vtk_writing import write_data, write_series

COLLECTIONS = (".pvd", ".vtm", ".vtpd", ".vtpc", ".pvti", ".pvtr", ".pvts", ".pvtp", ".pvtu")
# Without ParaView: the suffixes, VTK's module, and its reader.
VTK_READERS = [(".vti .vtr .vts .vtp .vtu .pvti .pvtr .pvts .pvtp .pvtu", "XML", "XMLGenericDataObject"),
               (".vtm", "XML", "XMLMultiBlockData"), (".vtk", "Legacy", "DataSet"),
               (".vtkhdf .hdf", "HDF", "HDF"), (".case .encas", "EnSight", "GenericEnSight"),
               (".foam", "Geometry", "OpenFOAM"), (".cgns", "CGNSReader", "CGNS"),
               (".e .ex2 .exo", "IOSS", "IOSS"), (".xdmf .xmf", "Xdmf2", "Xdmf"),
               (".dat .tec", "Geometry", "Tecplot"), (".mha .mhd", "Image", "MetaImage"),
               (".stl", "Geometry", "STL"), (".obj", "Geometry", "OBJ"), (".ply", "PLY", "PLY")]


def _by_number(path: Path) -> list[str | int]:
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", str(path)))]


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


def _vtk_reader(path: str, texts: dict[str, str]) -> Any:
    kinds = [kind for suffixes, *kind in VTK_READERS if Path(path).suffix.lower() in suffixes.split()]
    if texts or not kinds:
        what = "--set reader" if texts else path
        raise FilterError(f"{what} needs ParaView's Python modules (Debian's python3-paraview), not VTK's.")
    module, name = kinds[0]
    reader = getattr(importlib.import_module(f"vtkmodules.vtkIO{module}"), f"vtk{name}Reader")()
    (reader.SetCaseFileName if module == "EnSight" else reader.SetFileName)(path)
    for switch in ("ReadAllScalarsOn", "ReadAllVectorsOn", "ReadAllTensorsOn", "ReadAllFieldsOn"):
        getattr(reader, switch, lambda: None)()
    return reader


class ForeignFiles:
    """As opening.Files. Several files are a series, in the order of their numbers."""

    def __init__(self, paths: list[Path], texts: dict[str, str]) -> None:
        try:
            from ..pipeline.opening import paraview_reader as make
        except ImportError:
            make = _vtk_reader
        paths = sorted(paths, key=_by_number)
        files = [file for path in paths for file in files_behind(path)]
        # XDMF's reader aborts on a relative path. One reader at a time keeps one frame in memory.
        self._reader = functools.lru_cache(1)(lambda path: make(str(path.absolute()), texts))
        self._frames = [(path, time) for path in paths for time in self._times(path)]
        times = [time for _, time in self._frames]
        self.source = Source(len(times), lambda index: from_vtk(self._read(index)),
                             None if None in times else np.array(times), files)
        self.stage = self._reader(paths[-1]).GetClassName(), {"FileName": paths} | texts

    def _times(self, path: Path) -> list[float | None]:
        try:
            with checked():
                reader = self._reader(path)
                reader.UpdateInformation()
        except RuntimeError as error:
            raise ValueError(f"{path} cannot be read. {error}") from error
        return list(reader.GetOutputInformation(0).Get(reader.GetExecutive().TIME_STEPS()) or [None])

    def _read(self, index: int) -> Any:
        path, time = self._frames[index]
        with checked():
            reader = self._reader(path)
            reader.Update() if time is None else reader.UpdateTimeStep(time)
        # The library holds several frames at once, and a reader may write the next into the same arrays.
        copy = reader.GetOutputDataObject(0).NewInstance()
        copy.DeepCopy(reader.GetOutputDataObject(0))
        return copy

    def write(self, path: Path, suffix: str, solve: Callable[[int], Data], added: set[str]) -> None:
        def solved(index: int) -> Any:
            frame = solve(index)
            points, cells = ({name: at[name] for name in at if name in added} for at in frame.arrays)
            return with_results(self._read(index), dataclasses.replace(frame, arrays=(points, cells)))

        if path.suffix != ".pvd":
            return write_data(solved(0), path)
        times = range(self.source.n_frames) if self.source.times is None else self.source.times
        write_series(((time, solved(index)) for index, time in enumerate(times)), path, suffix)
