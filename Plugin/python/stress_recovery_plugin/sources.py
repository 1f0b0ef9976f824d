"""The readers, and ReferenceFlow."""
import contextlib
from typing import Any

import numpy as np
from stress_recovery.library import Context, Data, FilterError, Kind, Settings, open_files, reader_for
from stress_recovery.library.series import reference_frame, reference_plan
from stress_recovery.library.source import is_piv_file, snapped
from stress_recovery.vtk_output import CLASSES, fill, set_geometry
from vtkmodules import vtkCommonDataModel as model

from .algorithm import Information, Pipeline, lookup, set_extent, set_time, set_times
from .tool import Tool


class _Recording:
    """Opened files. `grid` is the first frame's geometry."""

    def __init__(self, names: list[str], settings: Settings) -> None:
        with Context(quiet=True) as context:
            self.source = open_files(names, settings)
            first = self.source.read(0)
        self.doubts = {warning.topic: str(warning) for warning in context.warnings}
        geometry, times = first.geometry, self.source.times
        loose = geometry.kind == Kind.CELLS and (geometry.cell_types == model.VTK_VERTEX).all()
        self.grid = getattr(model, "vtkPolyData" if loose else CLASSES[geometry.kind])()
        set_geometry(self.grid, geometry)
        # ParaView knows a frame by its time alone, and would show one of those that share it.
        if times is not None and (np.diff(times) <= 0).any():
            self.doubts["times"] = ("The times in the files do not rise, so the frames count 0, 1, 2. Set "
                                    "FrameInterval, in s.")
            times = None
        self.times = np.arange(self.source.n_frames, dtype=float) if times is None else times
        self._counts, self._unused = geometry.counts if geometry.kind <= Kind.CURVED else None, {0: first}

    def read(self, index: int) -> Data:
        frame, self._unused = self._unused.get(index) or self.source.read(index), {}
        if self._counts not in (None, frame.geometry.counts):
            raise FilterError(f"Frame {index} has another grid than the first. Open it by itself.")
        return frame


class Reader(Tool):
    """ParaView has the files opened before the user has seen the panel, so messages wait for Apply."""

    INPUTS = 0

    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []
        self._opened: _Recording | str = ""  # Or why it failed.

    def CanReadFile(self, name: str) -> int:
        return 1

    def AddFileName(self, name: str | None) -> None:
        self._names += [name] if name else []
        self.Modified()

    def RemoveAllFileNames(self) -> None:
        self._names = []
        self.Modified()

    def _grid(self) -> Any:
        return model.vtkImageData() if isinstance(self._opened, str) else self._opened.grid

    def output_type(self) -> str:
        try:
            self._opened = _Recording(self._names, self.settings)
        except (FilterError, ValueError) as error:
            self._opened = str(error)
        return self._grid().GetClassName()

    def describe(self, *infos: Information) -> None:
        times = [] if isinstance(self._opened, str) else self._opened.times.tolist()
        set_times(infos[0], times if len(times) > 1 else ())
        set_extent(infos[0], self._grid())

    def execute(self, *outputs: Any) -> None:
        if isinstance(recording := self._opened, str):
            raise FilterError(recording)
        times, time = recording.times, lookup(self.GetOutputInformation(0), Pipeline.UPDATE_TIME_STEP())
        # The latest frame that is not later.
        index = 0 if time is None else int(np.searchsorted(times[1:], snapped(times, time), "right"))
        for topic, text in recording.doubts.items():
            self.warn_once(topic, text)
        fill(outputs[0], recording.read(index))
        if len(times) > 1:
            set_time(outputs[0], times[index])


class FlowMATLABReader(Reader):
    pass


class FlowNRRDReader(Reader):
    pass


class _SharingItsEndings(Reader):
    def CanReadFile(self, name: str) -> int:
        return int(reader_for(name) == self.settings.tool)


class FlowDICOMReader(_SharingItsEndings):
    pass


class FlowHDF5Reader(_SharingItsEndings):
    pass


class FlowNIfTIReader(_SharingItsEndings):
    pass


class PIVReader(Reader):
    def CanReadFile(self, name: str) -> int:
        return int(is_piv_file(name))


class FlowNetCDFReader(Reader):
    def CanReadFile(self, name: str) -> int:
        with Context(quiet=True), contextlib.suppress(FilterError):
            return int(bool(open_files([name])))
        return 0


class ReferenceFlow(Tool):
    INPUTS = 0

    def output_type(self) -> str:
        return CLASSES[Kind.IMAGE if self.settings["Grid"] == "Image" else Kind.CELLS]

    def describe(self, *infos: Information) -> None:
        set_times(infos[0], ())
        times, geometry = reference_plan(self.settings)
        grid = getattr(model, CLASSES[geometry.kind])()
        set_geometry(grid, geometry)
        set_extent(infos[0], grid)
        set_times(infos[0], times)

    def execute(self, *outputs: Any) -> None:
        info = self.GetOutputInformation(0)
        is_timed = info.Has(Pipeline.TIME_STEPS())
        time = is_timed and lookup(info, Pipeline.UPDATE_TIME_STEP()) or 0
        fill(outputs[0], reference_frame(self.settings, time))
        if is_timed:
            set_time(outputs[0], time)
