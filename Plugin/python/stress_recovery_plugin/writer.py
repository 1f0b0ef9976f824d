"""File > Save Data, for the library's formats with units."""
from typing import Any

import numpy as np
from stress_recovery.library import POINTS, Data, Geometry, Kind, Source
from stress_recovery.library.source import export
from stress_recovery.vtk_data import named, notes_of

from .algorithm import Algorithm
from .upstream import Upstream


def _rows_of(table: Any) -> Data:
    """A column of texts becomes a note of its name, beside the rows' numbers."""
    rows = Data(Geometry(Kind.TABLE, (table.GetNumberOfRows(), 1, 1)), notes=notes_of(table, []))
    for name, values in named(table.GetRowData()).items():
        if isinstance(values, list):
            rows.notes[name], values = values, 1 + np.arange(len(values))
        rows.arrays[POINTS][name] = values
    return rows


class Writer(Algorithm):
    OUTPUTS = ()

    def __init__(self) -> None:
        super().__init__()
        self._name, self._all_frames = "", True

    def SetFileName(self, name: str | None) -> None:
        self._name = name or ""

    def SetAllFrames(self, all_frames: int) -> None:
        self._all_frames = bool(all_frames)

    def Write(self) -> int:
        self.Modified()
        self.Update()
        return int(not self.GetErrorMessage())

    def execute(self, *outputs: Any) -> None:
        if self.input_data().IsA("vtkTable"):
            export(self._name, _rows_of(self.input_data()))
            return
        with Upstream(self) as upstream:
            source, index = upstream.source(), upstream.current
            shown = Source(1, lambda _: source.read(index), upstream.times[index:][:1])
            export(self._name, source if self._all_frames else shown)
