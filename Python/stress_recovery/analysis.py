"""The estimators, and what derives from them, for arrays, recordings, and xarray's and VTK's objects."""
import contextlib
import dataclasses
import sys
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, NamedTuple, Sequence

import numpy as np

from .arrays import Layout, checked_times, from_arrays, set_properties, with_arrays
from .library import (CELLS, POINTS, Context, Data, FilterWarning, Series, Settings, Source, find_fluid,
                      prepared, preparer, write_series)
from .library.context import Progress
from .library.data import flattened
from .library.series import masker
from .library.source import FileName, export, write_image
from .library.workup import is_raw_scan, worked_up
from .pivpy_data import in_plain_units, is_pivpy
from .recordings import Recording
from .results import Table, collect, collect_fluid, collect_points

ESTIMATOR = "StressVelocityEstimator"
ESTIMATORS = (ESTIMATOR, "PressurePoissonEstimator", "StokesEstimator")


def _is_vtk(given: Any) -> bool:
    return hasattr(given, "IsA") and given.IsA("vtkDataObject")


def _is_labelled(given: Any, spacing: Any) -> bool:
    """With `spacing`, a DataArray whose dimensions are not called x, y or z is a plain array."""
    xarray = sys.modules.get("xarray")
    if xarray and isinstance(given, xarray.DataArray):
        return spacing is None or any(str(name).lower() in ("x", "y", "z") for name in given.dims)
    return xarray is not None and isinstance(given, xarray.Dataset)


def _settings(tool: str, properties: dict[str, Any]) -> Settings:
    settings = Settings(tool, **properties)
    settings.warn_of_idle()
    return settings


class _Input:
    """What the caller gave, as a source and settings. Only their own objects import xarray or VTK."""

    def __init__(self, tool: str, velocity: Any, spacing: Any, points: Any, cells: Any, times: Any,
                 properties: dict[str, Any]) -> None:
        self.settings = settings = Settings(tool)
        calibration = [properties.pop(name, 0) for name in ("PixelSize", "PulseGap") if is_pivpy(velocity)]
        arrays = set_properties(settings, properties)
        if calibration:
            velocity = in_plain_units(velocity, settings, times is not None, *calibration)
        self.labelled: Any = None
        self.data_sets: Sequence[Any] = [velocity] if _is_vtk(velocity) else []
        if isinstance(velocity, (list, tuple)) and all(map(_is_vtk, velocity)):
            self.data_sets = list(velocity)
        if _is_labelled(velocity, spacing) and points is None:
            from .labelled import Labelled
            self.labelled = Labelled(velocity, spacing, times, settings, arrays)
            self.source, self.layout = self.labelled.source, self.labelled.layout
            return
        if isinstance(velocity, Recording) or self.data_sets:
            if not (spacing is None and points is None and cells is None):
                raise ValueError("This input has its own grid: leave out `spacing`, `points` and `cells`.")
            source, self.layout = ((velocity.source, velocity.layout) if isinstance(velocity, Recording) else
                                   self._from_vtk(not _is_vtk(velocity)))
            if times is not None:
                source = dataclasses.replace(source, times=checked_times(times, settings, source.n_frames))
        else:
            source, self.layout = from_arrays(velocity, spacing, points, cells, times, settings)
            arrays["Velocity"] = velocity
        if isinstance(arrays.get("Mask"), Recording):
            fraction = masker(source, arrays.pop("Mask").source, Settings("FluidMask"))
            source = source.map(lambda index, frame: frame.merged(fraction(index, frame)))
            settings["Mask"] = "FluidFraction"
        self.source = with_arrays(source, self.layout, settings, arrays)

    def work_up(self) -> None:
        """Of a raw scan. The caller's mask is taken as it is. Arrays carry no unit, so Pa stays."""
        settings = self.settings
        if not settings.is_set("Preset"):
            settings["PressureUnit"] = settings["PressureUnit"]
        segmentation = None if settings["Mask"] else Settings("SegmentVessel")
        self.source = worked_up(self.source, Settings("PrepareVelocity"), segmentation, settings)

    def _from_vtk(self, timed: bool) -> tuple[Source, Layout]:
        from .vtk_data import from_vtk
        data_sets = self.data_sets
        return (Source(len(data_sets), lambda frame: from_vtk(data_sets[frame])),
                Layout({at: (data_sets[0].GetNumberOfElements(at),) for at in (POINTS, CELLS)}, timed))

    def with_results(self, frames: Iterator[Data], outdated: Callable[[str], bool] | None = None) -> Any:
        from .vtk_output import with_results
        results = [with_results(given, frame, outdated) for given, frame in zip(self.data_sets, frames)]
        return results if self.layout.timed else results[0]


class Sections(NamedTuple):
    """Tables by column, with a row for each frame, for each section, and in `profile` [frame, point]."""
    curves: dict[str, np.ndarray]
    summary: dict[str, np.ndarray]
    planes: Any
    profile: dict[str, np.ndarray]


class Analysis:
    """Takes the arguments of estimate(), and keeps the factor and recent frames for several kinds of result.

    The arrays are read when they are needed, so they must not change while it is in use. The keywords of a
    method are the properties of the filter that it names. `warnings` gathers those of all calls.
    """

    def __init__(self, velocity: Any, spacing: Any = None, *, points: Any = None, cells: Any = None,
                 times: Any = None, estimator: str = ESTIMATOR, progress: Progress | None = None,
                 **properties: Any) -> None:
        self.warnings: list[FilterWarning] = []
        self._progress = progress
        if estimator not in ESTIMATORS:
            raise ValueError(f"{estimator} is no estimator of fields. Choose from: {', '.join(ESTIMATORS)}.")
        with self._context():
            self._input = _Input(estimator, velocity, spacing, points, cells, times, properties)
            if isinstance(velocity, Recording) and is_raw_scan(self._input.source.read(0)):
                self._input.work_up()
            self._series = Series(self._input.source, self._input.settings)

    @contextlib.contextmanager
    def _context(self) -> Iterator[None]:
        with Context(self._progress) as context:
            yield
            known = set(map(str, self.warnings))
            self.warnings += [warning for warning in context.warnings if str(warning) not in known]

    def _done(self, frame: int) -> None:
        if self._progress:
            self._progress("Frames done", (frame + 1) / self._series.source.n_frames)

    def _frames(self, names: list[str]) -> Iterator[Data]:
        output = self._series.output()
        for index in range(output.n_frames):
            frame = output.read(index)
            points, cells = ({name: own[name] for name in names if name in own} for own in frame.arrays)
            yield dataclasses.replace(frame, arrays=(points, cells))
            self._done(index)

    def fields(self, names: Sequence[str] | str | None = None) -> Any:
        """What estimate() returns, or only the results named."""
        series, given = self._series, self._input
        location = POINTS
        if CELLS in given.layout.shapes and find_fluid(given.source.read(0), series.settings).arrays[CELLS]:
            location = CELLS
        known = [name for name, at in series.results if at == location]
        names = known if names is None else [names] if isinstance(names, str) else list(names)
        if unknown := [name for name in names if name not in known]:
            raise ValueError(f"There is no result {unknown[0]}. The results are: {', '.join(known)}." +
                             " Add it to Results." * bool(series.settings["Results"]))
        with self._context():
            on_grid, alone = (series.settings["ResultsOn"] == place for place in ("Grid", "Fluid"))
            if given.data_sets and (on_grid or alone):
                from .vtk_output import like, to_vtk
                images = [like(given.data_sets[0], to_vtk(frame))
                          for frame in self._frames([*names, "InputIndex"])]
                return images if given.layout.timed else images[0]
            if given.data_sets:
                return given.with_results(self._frames(names), series.drops_input)
            if on_grid:
                grid = series.output().read(0).geometry
                layout = Layout({POINTS: grid.shape()[:2 if grid.counts[2] == 1 else 3]}, given.layout.timed)
                results = collect(series, names, POINTS, layout, self._done)
                results.grid = grid
            elif alone:
                results = collect_fluid(series, names, location, given.layout, self._done)
                if given.labelled:
                    results.indices = given.labelled.in_own_order(results.indices)
            elif series.is_scattered():
                results = collect_points(series, names, given.layout.timed, self._done)
            else:
                results = collect(series, names, location, given.layout, self._done)
        results.warnings = list(self.warnings)
        return given.labelled.results(results) if given.labelled and not alone else results

    def _table(self, derive: Any, tool: str, properties: dict[str, Any]) -> Table:
        with self._context():
            return Table(derive(_settings(tool, properties)))

    def drops(self, **properties: Any) -> Table:
        """The columns of PressureDrop, with a row for each frame."""
        return self._table(self._series.drops, "PressureDrop", properties)

    def loads(self, **properties: Any) -> Table:
        """The columns of SurfaceLoads, with a row for each frame and body."""
        return self._table(self._series.loads, "SurfaceLoads", properties)

    def control_volume_loads(self, **properties: Any) -> Table:
        """The columns of ControlVolumeLoads, with a row for each frame."""
        return self._table(self._series.control_volume_loads, "ControlVolumeLoads", properties)

    def wall_shear(self, frame: int = 0, **properties: Any) -> Any:
        """The arrays of WallShearStress, with the wall's `points` and `cells`. For VTK, a data set."""
        with self._context():
            wall = self._series.wall_shear(range(self._series.source.n_frames)[frame],
                                           _settings("WallShearStress", properties))
        return self._shape(wall)

    def center_line(self, **properties: Any) -> Any:
        """The arrays of CenterLine, with its `points` and `cells`. For VTK, a data set."""
        with self._context():
            return self._shape(self._series.center_line(_settings("CenterLine", properties)))

    def sections(self, points: Mapping[str, Sequence[float]] | None = None, **properties: Any) -> Sections:
        """The results of VesselSections, at points by name, in the length unit, or else evenly spaced."""
        if points:
            if unfit := [name for name in points if ";" in str(name)]:
                raise ValueError(f"The section's name {unfit[0]!r} holds a semicolon. Remove it.")
            properties["Sections"] = ";".join(f"{name}={','.join(repr(float(x)) for x in point)}"
                                              for name, point in points.items())
        with self._context():
            results = self._series.vessel_sections(_settings("VesselSections", properties))
        curves, summary, profile = ({name: np.array(table.notes.get(name, values))
                                     for name, values in table.arrays[POINTS].items()}
                                    for table in map(results.__getitem__, ("curves", "summary", "profile")))
        profile = {name: values.reshape(self._series.source.n_frames, -1) for name, values in profile.items()}
        return Sections(curves, summary, self._shape(results["planes"]), profile)

    def _shape(self, data: Data) -> Any:
        """A cell with fewer corners than the others repeats its last."""
        if self._input.data_sets:
            from .vtk_output import like, to_vtk
            return like(self._input.data_sets[0], to_vtk(data))
        start = data.geometry.cell_start[:, None]
        corners = np.minimum(start[:-1] + np.arange(np.diff(start, axis=0).max(initial=1)), start[1:] - 1)
        arrays = {"points": data.geometry.points, "cells": data.geometry.cell_points[corners],
                  **data.arrays[POINTS], **data.arrays[CELLS], **data.notes}
        return {name: np.array(values) for name, values in arrays.items()}

    def write(self, path: FileName) -> None:
        """Writes the frames with all results, one at a time: as NAME.pvd and the folder NAME, or with their
        units as NAME.csv, .dat (Tecplot), .mat or .nc."""
        target = Path(path).resolve()
        is_pvd = target.suffix.lower() == ".pvd"
        for file in (each.resolve() for each in self._series.source.files):
            if target == file or (is_pvd and target.with_suffix("") == file.parent):
                raise ValueError(f"That would write over or beside the input {file}. Choose another name.")
        with self._context():
            if is_pvd:
                write_series(path, self._series.output())
            else:
                export(path, self._series.output())

    def write_image(self, path: FileName, name: str = "RecoveredPressure") -> None:
        """Writes one array of all frames, a result or an input, as .nii.gz, .nii or .nrrd."""
        if Path(path).resolve() in (each.resolve() for each in self._series.source.files):
            raise ValueError(f"That would write over the input {path}. Choose another name.")
        with self._context():
            write_image(path, self._series.output(), name)


def estimate(velocity: Any, spacing: Any = None, *, points: Any = None, cells: Any = None, times: Any = None,
             estimator: str = ESTIMATOR, progress: Progress | None = None, **properties: Any) -> Any:
    """Returns the estimator's results by name, each laid out as `velocity` is.

    velocity    [x, y, component] or [x, y, z, component] on a grid of `spacing`; [point, component] on a mesh
                of `points` and `cells`, or on `points` alone. With `times`, a first axis counts the frames,
                also of points alone that move.
                Or a recording from read(); xarray's Dataset or DataArray, which gives a Dataset; or a data
                set of VTK or PyVista, or a list of them, which gives the same with the results added.
                A DICOM scan is corrected and segmented first, and its fluid is blood.
    progress    Is told each stage and the part of it that is done. What it raises ends the call.
    properties  The estimator's. Those for arrays, such as Mask and Acceleration, take arrays or names.
    """
    return Analysis(velocity, spacing, points=points, cells=cells, times=times, estimator=estimator,
                    progress=progress, **properties).fields()


def statistics(velocity: Any, spacing: Any = None, *, points: Any = None, cells: Any = None,
               times: Any = None, **properties: Any) -> Recording:
    """The one frame of SnapshotStatistics, for what estimate() takes. With UseRecordedSettings, estimate()
    takes its mean velocity and its Reynolds stress."""
    with Context():
        given = _Input("SnapshotStatistics", velocity, spacing, points, cells, times, properties)
        frame = Series(given.source, given.settings).statistics()
    return Recording(Source(1, lambda _: frame))


def prepare(velocity: Any, spacing: Any = None, *, points: Any = None, cells: Any = None, times: Any = None,
            **properties: Any) -> Any:
    """PreparedVelocity and VectorStatus by the properties of PrepareVelocity. It takes and returns what
    estimate() does, but a recording gives another, which prepares each frame as it is read."""
    with Context():
        given = _Input("PrepareVelocity", velocity, spacing, points, cells, times, properties)
        source, settings, layout = given.source, given.settings, given.layout
        if isinstance(velocity, Recording):
            return Recording(prepared(source, settings))
        added = preparer(source, settings)
        frames = (added(k, source.read(k)) for k in range(source.n_frames))
        if given.data_sets:
            return given.with_results(frames)
        flat = [{name: flattened(values, frame.geometry.shape())
                 for name, values in frame.arrays[POINTS].items()} for frame in frames]
    arrays = {name: layout.arranged(np.stack([frame[name] for frame in flat]), POINTS) for name in flat[0]}
    return given.labelled.dataset(arrays) if given.labelled else arrays
