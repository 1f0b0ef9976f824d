"""An estimator's results over all frames, as NumPy arrays."""
import copy
import math
from collections.abc import MutableMapping
from typing import Any, Callable, Iterator

import numpy as np

from .arrays import Layout
from .library import POINTS, Data, FilterError, FilterWarning, Geometry, Kind, Series
from .library.source import FileName, array_units, export

PRESSURE = "RecoveredPressure"
# With more fluid than this, the packed values and their indices would save too little to pay for the copy.
MOST_FLUID_TO_PACK = 0.5


class Table(dict):
    """Columns by name. `units` has the unit of each."""

    def __init__(self, table: Data) -> None:
        super().__init__({name: values.copy() for name, values in table.arrays[POINTS].items()})
        self.units, self._notes = array_units(table), copy.deepcopy(table.notes)

    def write(self, path: FileName) -> None:
        """With the units, as NAME.csv, .dat (Tecplot), .mat or .nc."""
        columns = {name: np.asarray(values) for name, values in self.items()}
        rows = Geometry(Kind.TABLE, (min(map(len, columns.values()), default=0), 1, 1))
        export(path, Data(rows, (columns, {}), self._notes))


class _Packed:
    """A result's values in the fluid alone. A vessel fills a small part of a scan, and the rest is NaN."""

    def __init__(self, shape: tuple[int, ...], dtype: Any, arrange: Callable[..., np.ndarray]) -> None:
        self.shape, self.dtype, self.arrange = shape, dtype, arrange
        self.frames: list[tuple[np.ndarray, np.ndarray]] = []

    def unpacked(self) -> np.ndarray:
        whole = np.full(self.shape, np.nan, self.dtype)
        for frame, (fluid, values) in zip(whole, self.frames):
            frame[fluid] = values
        return self.arrange(whole)


class Results(dict, MutableMapping):
    """Arrays by name. Where the fluid is the lesser part, all but the pressure take their room at first use.

    times     Of the frames, in the time unit.
    notes     The figures of the data checks and of the noise, by name, and by frame as the arrays are.
    settings  Those that were used.
    warnings  The FilterWarnings that were given.
    grid      With ResultsOn="Grid": its counts, origin, spacing, axes and positions().
    indices   With ResultsOn="Fluid": where the values lie in a frame of the input, as an index for NumPy.
              A list of them by frame if that changes.
    """
    times: np.ndarray
    notes: dict[str, Any]
    settings: dict[str, Any]
    warnings: list[FilterWarning]
    grid: Geometry
    indices: Any

    def __getitem__(self, name: str) -> np.ndarray:
        values = super().__getitem__(name)
        if isinstance(values, _Packed):
            values = self[name] = values.unpacked()
        return values

    def __iter__(self) -> Iterator[str]:
        """Makes dict(), copy() and ** go through __getitem__."""
        return super().__iter__()

    def __repr__(self) -> str:
        return f"<Results: {', '.join(self)}>"


# Those of dict would not go through it.
for _method in ("get", "items", "values", "pop", "popitem", "setdefault"):
    setattr(Results, _method, getattr(MutableMapping, _method))


def _by_name(notes: list[dict[str, Any]], timed: bool) -> dict[str, Any]:
    found = {}
    for name, sample in {name: values for frame in notes for name, values in frame.items()}.items():
        missing = [""] * len(sample) if isinstance(sample, list) else np.nan * sample
        values = np.array([frame.get(name, missing) for frame in notes])
        values = values[:, 0] if len(sample) == 1 else values
        found[name] = values if timed else values[0]
    return found


def _figures(series: Series, frame: int) -> dict[str, Any]:
    return {name: values for name, values in series.notes(frame).items()
            if not (name.startswith("SVE_") and name[4:] in series.settings.rows)}


def _described(results: Results, series: Series, notes: list[dict[str, Any]], timed: bool) -> Results:
    results.times, results.notes = series.times, _by_name(notes, timed)
    results.settings = {name: series.settings[name] for name in series.settings.rows}
    return results


def collect(series: Series, names: list[str], location: int, layout: Layout,
            done: Callable[[int], None]) -> Results:
    """Solves each frame, and tells `done`."""
    count, shape = series.source.n_frames, series.shape(0, location)
    size, stores, notes = math.prod(shape), dict[str, Any](), []

    def fluid_of(frame: int) -> np.ndarray:
        pressure = (stores[PRESSURE][frame] if PRESSURE in stores else
                    series.result_at(frame, PRESSURE, location, None, np.empty(size)))
        return np.flatnonzero(~np.isnan(pressure))

    pack = names != [PRESSURE] and len(fluid_of(0)) <= MOST_FLUID_TO_PACK * size
    results = Results()
    for name in names:
        components, dtype = series.results[name, location]
        whole = (count, size, components)[:3 if components > 1 else 2]
        if pack and name != PRESSURE:
            stores[name] = results[name] = _Packed(whole, dtype, lambda each: layout.arranged(each, location))
        else:
            stores[name] = np.empty(whole, dtype)
            results[name] = layout.arranged(stores[name], location)
    packed = {name: store for name, store in stores.items() if isinstance(store, _Packed)}
    for frame in range(count):
        if series.shape(frame, location) != shape:
            raise FilterError(f"Frame {frame} differs in size from the first, so the results do not fit one "
                              "array. Write them to files with Analysis.write().")
        notes.append(_figures(series, frame))
        for name in filter(lambda name: name not in packed, stores):
            series.result(frame, name, location, stores[name][frame])
        fluid = fluid_of(frame) if packed else np.empty(0)
        for name, store in packed.items():
            values = np.empty((len(fluid), *store.shape[2:]), store.dtype)
            store.frames.append((fluid, series.result_at(frame, name, location, fluid, values)))
        done(frame)
    return _described(results, series, notes, layout.timed)


def _joined(each: list[np.ndarray], timed: bool) -> Any:
    return each if len(set(map(len, each))) > 1 else np.stack(each) if timed else each[0]


def collect_fluid(series: Series, names: list[str], location: int, layout: Layout,
                  done: Callable[[int], None]) -> Results:
    """For the ResultsOn 'Fluid'. If the number of its entries changes, each result is a list of arrays."""
    output, notes = series.output(), []
    frames: dict[str, list[np.ndarray]] = {name: [] for name in (*names, "InputIndex")}
    for frame in range(output.n_frames):
        arrays = output.read(frame).arrays[location]
        for name, each in frames.items():
            each.append(np.array(arrays[name]))
        notes.append(_figures(series, frame))
        done(frame)
    entries = frames.pop("InputIndex")
    results = Results({name: _joined(each, layout.timed) for name, each in frames.items()})
    shape = layout.shapes.get(location, ())
    indices = [np.unravel_index(each, shape, "F") if len(shape) > 1 else (each,) for each in entries]
    results.indices = indices[0] if all(np.array_equal(each, entries[0]) for each in entries) else indices
    return _described(results, series, notes, layout.timed)


def collect_points(series: Series, names: list[str], timed: bool, done: Callable[[int], None]) -> Results:
    """For points without cells. If their number changes, each result is a list of the frames' arrays."""
    frames, notes = [], []
    for frame in range(series.source.n_frames):
        frames.append({name: series.result(frame, name, POINTS) for name in names})
        notes.append(_figures(series, frame))
        done(frame)
    results = Results({name: _joined([frame[name] for frame in frames], timed) for name in names})
    return _described(results, series, notes, timed)
