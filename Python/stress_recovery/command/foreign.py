"""Files that ParaView or VTK reads. VTK writes their results too, and so keeps their blocks and cells."""
import contextlib
import functools
import importlib.util
import mmap
import os
import re
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence
from xml.etree import ElementTree

import numpy as np

from ..library import Context, Data, FilterError, Settings, Source, open_files
from ..library.series import outdates
from ..library.source import check_grid_size, check_series
from ..vtk_data import from_vtk, leaves_of
from ..vtk_output import with_results
from ..vtk_guards import checked, in_a_child
from ..vtk_writing import write_data, write_series

COLLECTIONS = (".pvd", ".vtm", ".vtpd", ".vtpc", ".pvti", ".pvtr", ".pvts", ".pvtp", ".pvtu")
# Without ParaView: the suffixes, VTK's module, and its reader. The first that is installed serves.
VTK_READERS = [(".vti .vtr .vts .vtp .vtu .pvti .pvtr .pvts .pvtp .pvtu", "XML", "XMLGenericDataObject"),
               (".vtm", "XML", "XMLMultiBlockData"), (".vtk", "Legacy", "DataSet"),
               (".vtkhdf .hdf", "HDF", "HDF"), (".case .encas", "EnSight", "GenericEnSight"),
               (".foam", "Geometry", "OpenFOAM"), (".cgns", "CGNSReader", "CGNS"),
               (".e .ex2 .exo", "IOSS", "IOSS"), (".xdmf .xmf", "Xdmf3", "Xdmf3"),
               (".xdmf .xmf", "Xdmf2", "Xdmf"),
               (".dat .tec", "Geometry", "Tecplot"), (".mha .mhd", "Image", "MetaImage"),
               (".stl", "Geometry", "STL"), (".obj", "Geometry", "OBJ"), (".ply", "PLY", "PLY")]


def _by_number(paths: Sequence[Path]) -> list[Path]:
    """In the order of the library's readers: t0.15 before t0.2, but run1.9 before run1.10."""
    shared = len(os.path.commonprefix([str(path) for path in paths]).rstrip("0123456789."))
    counters = any(re.search(r"[0-9]\.[0-9]+(0(?![0-9])|\.[0-9])", str(path)[shared:]) for path in paths)
    number = re.compile(r"([0-9]+)" if counters else r"([0-9]+(?:\.[0-9]+)?)")
    return sorted(paths, key=lambda path: [Decimal(part) if k % 2 else part
                                           for k, part in enumerate(number.split(str(path)))])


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


def _check_length(path: Path) -> None:
    """Exodus is NetCDF, whose library gives zeros for what is cut off. Our reader of it checks the length."""
    with path.open("rb") as file:
        if file.read(3) != b"CDF":
            return
    try:
        with Context(quiet=True):
            open_files([path], Settings("FlowNetCDFReader"))
    except FilterError as error:
        if "is truncated" in str(error):
            raise FilterError("It is truncated. Copy or save it again.") from None


@contextlib.contextmanager
def _naming(place: object) -> Iterator[None]:
    try:
        with checked():
            yield
    except RuntimeError as error:
        raise FilterError(f"{place} cannot be read. {error}") from error


def _vtk_reader(path: str, texts: dict[str, str]) -> Any:
    kinds = [kind for suffixes, *kind in VTK_READERS if Path(path).suffix.lower() in suffixes.split()
             and importlib.util.find_spec(f"vtkmodules.vtkIO{kind[0]}")]
    if texts or not kinds:
        what = "--set reader" if texts else path
        raise FilterError(f"{what} needs ParaView's Python modules (Debian's python3-paraview), not VTK's.")
    module, name = kinds[0]
    reader = getattr(importlib.import_module(f"vtkmodules.vtkIO{module}"), f"vtk{name}Reader")()
    (reader.SetCaseFileName if module == "EnSight" else reader.SetFileName)(path)
    for switch in ("ReadAllScalarsOn", "ReadAllVectorsOn", "ReadAllTensorsOn", "ReadAllFieldsOn",
                   "EnableAllPointArrays", "EnableAllCellArrays"):
        getattr(reader, switch, lambda: None)()
    return reader


class ForeignFiles:
    """As opening.Files. Several files are a series, in the order of their numbers."""

    def __init__(self, paths: list[Path], texts: dict[str, str], step: float) -> None:
        try:
            from ..pipeline.opening import paraview_reader as make
        except ImportError:
            make = _vtk_reader
        paths, theirs = _by_number(paths), dict(texts)
        interval = Settings("VTKXMLReader", FrameInterval=theirs.pop("FrameInterval", None))["FrameInterval"]
        files = [file for path in paths for file in files_behind(path)]
        # XDMF's reader aborts on a relative path. One reader at a time keeps one frame in memory.
        self._reader = functools.lru_cache(1)(lambda path: make(str(path.absolute()), theirs))
        self._rehearse(paths)
        self._frames = [(path, time) for path in paths for time in self._times(path)]
        names, times = zip(*self._frames)
        stored = None if None in times else times
        self.own_times = check_series([], len(times), stored, interval)
        self.source = Source(len(times), lambda index: from_vtk(self._read(index)),
                             check_series(names, len(times), stored, step or interval), files)
        self.stage = self._reader(paths[-1]).GetClassName(), {"FileName": paths} | texts

    def _rehearse(self, paths: list[Path]) -> None:
        """Several readers end the process on a damaged file, so a copy of the process reads all first."""
        reached = np.frombuffer(mmap.mmap(-1, 8), np.int64)

        def read_all() -> None:
            for reached[0], path in enumerate(paths):
                for time in self._times(path):
                    self._update(path, time, path)

        if in_a_child(read_all) < 0:  # An ordinary error will come again.
            raise FilterError(f"{paths[reached[0]]} cannot be read. Its reader has crashed: it or a file "
                              "that it lists is damaged or missing, or announces more than the memory holds.")

    def _times(self, path: Path) -> list[float | None]:
        with _naming(path):
            _check_length(path)
            reader = self._reader(path)
            reader.UpdateInformation()
            information, keys = reader.GetOutputInformation(0), reader.GetExecutive()
            if extent := information.Get(keys.WHOLE_EXTENT()):
                check_grid_size(np.maximum(np.diff(np.array(extent, float))[::2] + 1, 1))
        return list(information.Get(keys.TIME_STEPS()) or [None])

    def _update(self, path: Path, time: float | None, place: object) -> Any:
        with _naming(place):
            reader = self._reader(path)
            reader.Update() if time is None else reader.UpdateTimeStep(time)
            output = reader.GetOutputDataObject(0)
            if output is None or not leaves_of(output):
                raise FilterError("It gave no grid and no cells: it is damaged or empty, or holds a table.")
        return output

    def _read(self, index: int) -> Any:
        path, time = self._frames[index]
        output = self._update(path, time, f"Frame {index}: {path}" if len(self._frames) > 1 else path)
        # The library holds several frames at once, and a reader may write the next into the same arrays.
        copy = output.NewInstance()
        copy.DeepCopy(output)
        return copy

    def write(self, path: Path, suffix: str, solve: Callable[[int], Data], added: set[str]) -> None:
        def solved(index: int) -> Any:
            frame = solve(index)
            points, cells, notes = ({name: at[name] for name in at if name in added}
                                    for at in (*frame.arrays, frame.notes))
            # The library has dropped the earlier results that must not stay.
            results = Settings("StressVelocityEstimator").rows["Results"].choices
            dropped = set(results).difference(*frame.arrays)
            return with_results(self._read(index), Data(frame.geometry, (points, cells), notes, frame.roles),
                                lambda name: name in dropped or outdates(name))

        if path.suffix != ".pvd":
            return write_data(solved(0), path)
        times = range(self.source.n_frames) if self.source.times is None else self.source.times
        write_series(((time, solved(index)) for index, time in enumerate(times)), path, suffix)
