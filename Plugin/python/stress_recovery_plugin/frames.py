"""The filters that add to each frame with no series: those that prepare data, and CompareFields."""
import contextlib
import functools
from typing import Any, Callable

import numpy as np
from stress_recovery.library import CELLS, Context, Data, FilterError, Geometry, Kind, prepare_mask, preparer
from stress_recovery.library.series import (compare, mask_frame, segment_velocity, segment_vessel,
                                            with_velocity_chosen)
from stress_recovery.vtk_data import from_vtk, leaves_of
from stress_recovery.vtk_output import add_results, add_values, array_of, fill, pass_input, to_vtk
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellDataToPointData, vtkCompositeDataProbeFilter

from .algorithm import Information, Pipeline, lookup, set_times, time_of, times_of
from .flow import copy_cells
from .tool import Tool
from .upstream import Upstream


def _leaf(index: int, data: Any) -> Data:
    if index >= len(leaves := leaves_of(data)):
        raise FilterError("The blocks change in time. Turn UnwrapInTime and BackgroundPhase off.")
    return from_vtk(leaves[index])


class PrepareVelocity(Tool):
    """Leaves go one by one, since joined grids are no grid."""

    def __init__(self) -> None:
        super().__init__()
        self._stamp: Any = None
        self._preparers: dict[int, Callable[[int, Data], Data]] = {}  # By leaf.

    def execute(self, *outputs: Any) -> None:
        output, given = outputs[0], self.settings
        in_time = given.numbers("BackgroundPhase")[0] or (given["UndoAliasing"] and given["UnwrapInTime"])
        with Upstream(self) as upstream:
            pass_input(upstream.read(upstream.current) if in_time else self.input_data(), output)
            settings = with_velocity_chosen(from_vtk(output), given)
            name, location = settings["Velocity"], settings.location("Velocity")
            if (stamp := (upstream.stamp, self.GetMTime(), name, location)) != self._stamp:
                self._stamp, self._preparers = stamp, {}
            for index, leaf in enumerate(leaves_of(output)):
                frame = from_vtk(leaf)
                if frame.arrays[location].keys() & {name, name.partition(",")[0]}:
                    if index not in self._preparers:
                        self._preparers[index] = preparer(upstream.source(functools.partial(_leaf, index)),
                                                          settings)
                    add_results(leaf, self._preparers[index](upstream.current, frame))
            if in_time:
                upstream.mark_time(output)


class SegmentVessel(Tool):
    def __init__(self) -> None:
        super().__init__()
        self._found: dict[tuple[int, int], Data] = {}  # By stamp. It holds for all frames.

    def execute(self, *outputs: Any) -> None:
        with Upstream(self) as upstream:
            pass_input(upstream.read(upstream.current), outputs[0])
            if (stamp := (upstream.stamp, self.GetMTime())) not in self._found:
                self._found = {stamp: segment_vessel(upstream.source(), self.settings)}
            means = segment_velocity(from_vtk(outputs[0]), self._found[stamp], self.settings)
            add_results(outputs[0], self._found[stamp].merged(means))
            upstream.mark_time(outputs[0])


class FluidMask(Tool):
    INPUTS = REQUIRED_INPUTS = 2

    def describe(self, *infos: Information) -> None:
        # An output without times would never be made again, and its mask would stand still.
        mask_times = times_of(self.GetInputInformation(1, 0))
        if len(mask_times) > 1 and not self.GetInputInformation(0, 0).Has(Pipeline.TIME_RANGE()):
            set_times(infos[0], mask_times)

    def _pair_frames(self) -> None:
        """Asks the mask for the frame that belongs to the image's, if their times differ."""
        image, mask = (self.GetInputInformation(port, 0) for port in range(self.INPUTS))
        times, mask_times = times_of(image), times_of(mask)
        if len(times) and len(mask_times) > 1 and not np.array_equal(times, mask_times):
            wanted = lookup(image, Pipeline.UPDATE_TIME_STEP())
            frame = 0 if wanted is None else int(np.argmin(abs(times - wanted)))
            image.Set(Pipeline.UPDATE_TIME_STEP(), times[frame])
            mask.Set(Pipeline.UPDATE_TIME_STEP(), mask_times[mask_frame(times, mask_times, frame)])

    def request_inputs(self) -> None:
        super().request_inputs()
        # execute() gives the messages: a failure here would leave the previous result on show.
        with Context(quiet=True), contextlib.suppress(FilterError):
            self._pair_frames()

    def execute(self, *outputs: Any) -> None:
        self._pair_frames()
        fraction = prepare_mask(from_vtk(self.input_data()), from_vtk(self.input_data(1)), self.settings)
        pass_input(self.input_data(), outputs[0])
        add_results(outputs[0], fraction)


def _probed(reference: Any, location: int, values: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Cell values go to the points first."""
    source, probe = reference.NewInstance(), vtkCompositeDataProbeFilter()
    copy_cells(reference, source)
    add_values(source, location, array_of("values", values))
    if location == CELLS:
        to_points = vtkCellDataToPointData()
        to_points.SetInputData(source)
        to_points.Update()
        source = to_points.GetOutputDataObject(0)
    probe.SetInputData(to_vtk(Data(Geometry(Kind.CELLS, points=positions))))
    probe.SetSourceData(source)
    probe.Update()
    arrays, result = probe.GetOutput().GetPointData(), np.full((len(positions), values.shape[1]), np.nan)
    if arrays.HasArray("values"):
        found = vtk_to_numpy(arrays.GetArray(probe.GetValidPointMaskArrayName())) != 0
        result[found] = vtk_to_numpy(arrays.GetArray("values")).reshape(result.shape)[found]
    return result


class CompareFields(Tool):
    INPUTS, OUTPUTS = 2, (None, "vtkTable")

    def describe(self, *infos: Information) -> None:
        infos[1].Remove(Pipeline.WHOLE_EXTENT())

    def execute(self, *outputs: Any) -> None:
        given, other = self.input_data(), self.input_data(self.GetNumberOfInputConnections(1))
        first, second = time_of(given), time_of(other)
        data = from_vtk(given)
        difference, norms = compare(data, data if other is given else from_vtk(other), self.settings,
                                    None if first is None or second is None else (first, second),
                                    functools.partial(_probed, other))
        pass_input(given, outputs[0])
        add_results(outputs[0], difference)
        fill(outputs[1], norms)
