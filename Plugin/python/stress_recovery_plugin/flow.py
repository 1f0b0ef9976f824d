"""The filters that feed a series from their first input, and those of them that give fields."""
import contextlib
import functools
import math
from typing import Any, Iterator

from stress_recovery.library import CELLS, POINTS, Context, Data, FilterError, Series
from stress_recovery.library.source import check_series, only_count
from stress_recovery.vtk_data import FLAGS, SharedCells, from_vtk, leaves_of
from stress_recovery.vtk_output import (add_notes, add_results, add_values, fill, new_array, pass_input,
                                        remove_arrays, set_geometry, to_vtk)
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkImageData

from .algorithm import Information, Pipeline, set_extent, set_times
from .tool import Tool
from .upstream import Upstream

# An image whose extent is only known once the data has been read, which is too late for the pipeline,
# becomes the only block of an output of this class.
WRAPPED_IMAGE = "vtkMultiBlockDataSet"


def fill_wrapped(output: Any, image: Data) -> None:
    output.SetBlock(0, to_vtk(image))
    output.GetFieldData().ShallowCopy(output.GetBlock(0).GetFieldData())


def copy_cells(given: Any, output: Any) -> None:
    pass_input(given, output)
    for leaf in leaves_of(output):
        leaf.GetPointData().Initialize()
        leaf.GetCellData().Initialize()


class FlowFilter(Tool):
    TIMELESS = False  # The output sums up all frames.

    def __init__(self) -> None:
        super().__init__()
        self.series = Series(None, self.settings)
        self._convert = functools.partial(from_vtk, cells_of=SharedCells())
        self._checked_files = 0, 0

    def GetNumberOfFactorizations(self) -> int:
        return self.series.factorizations

    def GetNumberOfSolves(self) -> int:
        return self.series.solves

    def describe(self, *infos: Information) -> None:
        for info in infos if self.TIMELESS else ():
            set_times(info, ())

    def _check_file_numbers(self, upstream: Upstream) -> None:
        """ParaView counts the files of a group 0, 1, 2, whatever their numbers."""
        before, self._checked_files = self._checked_files, (upstream.stamp, self.GetMTime())
        is_new = before != self._checked_files
        if is_new and "TimeScheme" in self.settings.rows and only_count(upstream.times):
            try:
                with Context(quiet=True):
                    check_series(upstream.files(), len(upstream.times), None, 0)
            except FilterError as error:
                self.warn_once("missing frame", f"{error} ParaView spaces these frames evenly, so du/dt is "
                                                "wrong beside the gap: open a .pvd with the true times.")

    @contextlib.contextmanager
    def fed(self) -> Iterator[Upstream]:
        with Upstream(self) as upstream:
            self.series.update(upstream.source(self._convert), self.settings, upstream.current)
            self._check_file_numbers(upstream)
            yield upstream

    def second(self) -> Data | None:
        return None if (data := self.input_data(1)) is None else from_vtk(data)

    def execute(self, *outputs: Any) -> None:
        with self.fed() as upstream:
            self.derive(upstream, *outputs)
            if not self.TIMELESS:
                upstream.mark_time(outputs[0])

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        raise NotImplementedError


class Estimator(FlowFilter):
    OWN_CLASSES = {"Grid": WRAPPED_IMAGE, "Fluid": "vtkUnstructuredGrid"}  # By ResultsOn.

    def output_type(self) -> str:
        return self.OWN_CLASSES.get(self.settings["ResultsOn"]) or super().output_type()

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        series, frame, output = self.series, upstream.current, outputs[0]
        if self.settings["ResultsOn"] in self.OWN_CLASSES:
            (fill_wrapped if output.IsA(WRAPPED_IMAGE) else fill)(output, series.output().read(frame))
            return
        pass_input(upstream.read(frame), output)
        remove_arrays(output, series.drops_input)
        notes = series.notes(frame)
        self.show_progress("Writing the results", 0)
        counts = [math.prod(series.shape(frame, at)) for at in (POINTS, CELLS)]
        for (name, at), (components, dtype) in series.results.items():
            array = new_array(name, counts[at], components, dtype)
            if counts[at]:
                series.write_result(frame, name, at, array)
            add_values(output, at, array, series.roles[name, at])
        add_notes(output, notes)


class StressVelocityEstimator(Estimator):
    pass


class PressurePoissonEstimator(Estimator):
    pass


class StokesEstimator(Estimator):
    pass


class SnapshotStatistics(FlowFilter):
    TIMELESS = True

    def output_type(self) -> str:
        return WRAPPED_IMAGE if self.settings["BinSize"] > 0 else super().output_type()

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        if self.settings["BinSize"] > 0:
            fill_wrapped(outputs[0], self.series.statistics())
        else:  # The library checks that all frames have these points.
            copy_cells(upstream.read(upstream.current), outputs[0])
            add_results(outputs[0], self.series.statistics())


class VoxelMeasurement(FlowFilter):
    INPUTS = 2

    def _model_port(self) -> int:
        """The input whose geometry the output has, unless that is a new image."""
        return self.GetNumberOfInputConnections(1)

    def _gives_image(self) -> bool:
        return self.settings["Output"] == "Voxel Means" and not self._model_port()

    def output_type(self) -> str:
        return "vtkImageData" if self._gives_image() else self.input_data(self._model_port()).GetClassName()

    def describe(self, *infos: Information) -> None:
        for key in (Pipeline.WHOLE_EXTENT, vtkDataObject.ORIGIN, vtkDataObject.SPACING,
                    vtkDataObject.DIRECTION):
            infos[0].CopyEntry(self.GetInputInformation(self._model_port(), 0), key())
        if not self._gives_image():
            return
        # Writers and viewers ask for an image's extent before its data, and it follows from the input.
        image = vtkImageData()
        image.SetDimensions(1, 1, 1)
        self.request_inputs()
        self.GetInputExecutive(0, 0).Update(self.GetInputConnection(0, 0).GetIndex())
        with contextlib.suppress(FilterError), self.fed():  # The request for the data reports the same fault.
            set_geometry(image, self.series.measurement_grid())
        set_extent(infos[0], image)

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        measured, output = self.series.measure(upstream.current, self.second()), outputs[0]
        if self._gives_image():
            fill(output, measured)
            return
        pass_input(self.input_data(1) if self._model_port() else upstream.read(upstream.current), output)
        for leaf in leaves_of(output):
            for at in (POINTS, CELLS):
                leaf.GetAttributes(at).SetActiveAttribute(-1, FLAGS.VECTORS)
        add_results(output, measured)
