"""Reads the frames of a filter's first input while the filter executes."""
from typing import Any, Callable

import numpy as np
from paraview.modules.vtkPVVTKExtensionsIOCore import vtkFileSeriesReader
from stress_recovery.library import Data, FilterError, Source
from stress_recovery.library.context import BadFrame
from stress_recovery.vtk_data import from_vtk
from vtkmodules.vtkCommonDataModel import vtkDataObject

from .algorithm import Algorithm, Pipeline, lookup, set_time, time_of, times_of

STAMP_MASK = 2**64 - 1


class Upstream:
    """Serves within a `with` block. The input is updated in place, and put back to its first time at the end:
    a filter that takes both our output and our input would otherwise see two different times.

    times    At least one.
    current  The frame that the pipeline asks for.
    stamp    Differs whenever a frame of the same index may differ.
    """

    def __init__(self, algorithm: Algorithm) -> None:
        if (data := algorithm.input_data()) is None:
            raise FilterError("The filter has no input. Connect it to a data set with velocity.")
        self._info, self._connection = algorithm.GetInputInformation(0, 0), algorithm.GetInputConnection(0, 0)
        self._executive = algorithm.GetInputExecutive(0, 0)
        self._requested = lookup(self._info, Pipeline.UPDATE_TIME_STEP())
        self.times, self._moved = times_of(self._info), False
        self.is_timed = len(self.times) > 1
        # Without steps to index by, any new output is another frame.
        self.stamp = hash((self._connection.GetMTime(), self._executive.GetPipelineMTime(), len(self.times),
                           self.is_timed or data.GetUpdateTime())) & STAMP_MASK
        self.current = self._held = 0
        if self.is_timed:
            self._find_current(time_of(data))
        elif not len(self.times):
            self.times = np.zeros(1)

    def _find_current(self, delivered: float | None) -> None:
        """Between two steps, it follows the reader's choice: some take the earlier one, some the later."""
        steps = [int(step) for time in (self._requested, delivered) if time is not None
                 for step in np.flatnonzero(self.times == time)]
        self._held, past = steps[0] if steps else -1, 0
        if self._requested is not None:
            past = int(np.count_nonzero(self.times <= self._requested))
            if self._held not in (past - 1, past):
                self._held = -1
        self.current = self._held if self._held >= 0 else max(past - 1, 0)

    def __enter__(self) -> "Upstream":
        return self

    def __exit__(self, *_: Any) -> None:
        if self._moved:
            self._update(self.times[self.current] if self._requested is None else self._requested)
            if self._requested is None:
                self._info.Remove(Pipeline.UPDATE_TIME_STEP())
        self._info = self._connection = self._executive = None  # A series keeps this object.

    def _update(self, time: float) -> bool:
        self._info.Set(Pipeline.UPDATE_TIME_STEP(), time)
        return bool(self._executive.Update(self._connection.GetIndex()))

    def read(self, index: int) -> Any:
        """Valid until the next call."""
        if index != self._held:
            self._moved, self._held = True, -1
            if not self._update(self.times[index]):
                raise FilterError(f"The input failed at time {self.times[index]:g}. See its own message for "
                                  "the cause.")
            self._held = index
        return vtkDataObject.GetData(self._info)

    def source(self, convert: Callable[[Any], Data] = from_vtk) -> Source:
        def read(index: int) -> Data:
            try:
                return convert(self.read(index))
            except FilterError as error:
                raise BadFrame(str(error)) from None

        return Source(len(self.times), read, self.times, stamp=self.stamp)

    def mark_time(self, output: Any) -> None:
        if self.is_timed:
            set_time(output, self.times[self.current])

    def files(self) -> list[str]:
        """The file of each frame, if they come from a group of files that ParaView reads; else none."""
        first = self._connection.GetProducer()
        while first.GetNumberOfInputPorts() and first.GetNumberOfInputConnections(0):
            first = first.GetInputAlgorithm(0, 0)
        if isinstance(first, vtkFileSeriesReader) and first.GetNumberOfFileNames() == len(self.times):
            return list(map(first.GetFileName, range(len(self.times))))
        return []
