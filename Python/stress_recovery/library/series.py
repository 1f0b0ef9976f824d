"""The library's series, and the tools that work on one frame. See series.h and prepare.h."""
import math
import threading
from ctypes import byref, c_int64
from typing import Any, Callable

import numpy as np

from . import native
from .context import FilterError, call
from .data import NUMBER_TYPES, Data, Geometry, geometry_from_c, laid_out, received, to_c
from .native import Handle, decoded, encoded, function
from .settings import Settings
from .source import Source


def _made_by(name: str, *arguments: Any) -> Data:
    """The data that sve_<name> writes to its last argument."""
    passed = [byref(to_c(each)) if isinstance(each, Data) else getattr(each, "handle", each)
              for each in arguments]
    return received(lambda result: call(name, *passed, result), passed)


def prepare_velocity(frame: Data, settings: Settings) -> Data:
    return _made_by("prepare_velocity", frame, settings)


def preparer(source: Source, settings: Settings) -> Callable[[int, Data], Data]:
    """What PrepareVelocity adds to each of the source's frames. Steps that need all frames read them now."""
    handle, frames = Handle(), source.to_c()
    call("preparation_create", byref(frames), settings.handle, byref(handle))
    handle.own(function("preparation_destroy"), frames)
    return lambda index, frame: _made_by("preparation_apply", handle, index, frame)


def prepared(source: Source, settings: Settings) -> Source:
    added = preparer(source, settings)
    return source.map(lambda index, frame: frame.merged(added(index, frame)))


def prepare_mask(image: Data, source: Data, settings: Settings) -> Data:
    return _made_by("prepare_mask", image, source, settings)


def masker(source: Source, mask: Source, settings: Settings) -> Callable[[int, Data], Data]:
    """prepare_mask() for the source's frames. It works again only if the mask or the image has moved."""
    latest: list[Any] = [None, None]
    times = [np.array(range(each.n_frames) if each.times is None else each.times, float)
             for each in (source, mask)]

    def fraction(index: int, frame: Data) -> Data:
        grid, chosen = frame.geometry, c_int64()
        call("prepare_mask_frame", source.n_frames, times[0].ctypes.data, mask.n_frames, times[1].ctypes.data,
             index, byref(chosen))
        key = np.r_[chosen.value, grid.counts, grid.origin, grid.spacing, np.ravel(grid.axes)].tolist()
        if key != latest[0]:
            latest[:] = key, prepare_mask(frame, mask.read(chosen.value), settings)
        return latest[1]

    return fraction


def segment_vessel(source: Source, settings: Settings) -> Data:
    """What holds for all frames: FluidFraction, Angiogram, VelocityWeight and the notes."""
    return _made_by("segment_vessel", byref(source.to_c()), settings)


def segment_velocity(frame: Data, vessel: Data, settings: Settings) -> Data:
    return _made_by("segment_velocity", frame, vessel, settings)


def segmented(source: Source, settings: Settings) -> Source:
    """The frames with all that SegmentVessel adds. The vessel is found now, and once."""
    vessel = segment_vessel(source, settings)
    return source.map(lambda _, frame: frame.merged(vessel).merged(segment_velocity(frame, vessel, settings)))


def compare_data(data: Data, reference: Data, settings: Settings) -> Data:
    """The table of norms, for two arrays that lie at the same places."""
    def fill(norms: Any) -> None:
        received(lambda difference: call("compare_data", byref(to_c(data)), byref(to_c(reference)),
                                         settings.handle, None, difference, norms))

    return received(fill)


def find_fluid(frame: Data, settings: Settings) -> Data:
    return _made_by("data_find_fluid", frame, settings)


def outdates(name: str) -> bool:
    """Whether an input's array belongs to an earlier pressure."""
    return function("series_outdates")(encoded(name))


class _Turns:
    """A lock that refuses the thread that holds it, which would otherwise wait for itself."""

    def __init__(self) -> None:
        self._lock, self._busy = threading.RLock(), False

    def __enter__(self) -> None:
        self._lock.acquire()
        if self._busy:
            self._lock.release()
            raise FilterError("A callback cannot use the analysis that called it. Wait for the call to end.")
        self._busy = True

    def __exit__(self, *_: Any) -> None:
        self._busy = False
        self._lock.release()


class Series:
    """A source with the settings of one tool. Threads take turns with it.

    settings  Those in use, with the velocity found.
    times     In the time unit, with TimeStep applied.
    results   An estimator's, by name and location: the number of components, and their type.
    """

    def __init__(self, source: Source, settings: Settings) -> None:
        self.source, self.handle, self._lock, frames = source, Handle(), _Turns(), source.to_c()
        call("series_create", byref(frames), settings.handle, byref(self.handle))
        self.handle.own(function("series_destroy"), frames)
        self.settings = Settings.copied(settings.tool, function("series_settings")(self.handle))
        self.times = np.array([function("series_time")(self.handle, k) for k in range(source.n_frames)])
        self.results: dict[tuple[str, int], tuple[int, np.dtype]] = {}
        array = native.sve_array()
        while function("series_describe_result")(self.handle, len(self.results), byref(array)):
            self.results[decoded(array.name), array.location] = array.components, NUMBER_TYPES[array.type]

    def shape(self, frame: int, location: int) -> tuple[int, ...]:
        """Of a scalar result."""
        c = native.sve_geometry()
        with self._lock:
            call("series_geometry", self.handle, frame, byref(c))
            return geometry_from_c(c, None).shape(location)

    def is_scattered(self) -> bool:
        """Whether the results lie on points without cells."""
        c = native.sve_geometry()
        with self._lock:
            call("series_geometry", self.handle, 0, byref(c))
            return geometry_from_c(c, None).is_scattered()

    def result(self, frame: int, name: str, location: int, out: np.ndarray | None = None) -> np.ndarray:
        """Laid out as in Data. It is a view of `out`, a packed array of the right size and type, if given."""
        if (name, location) not in self.results:
            raise ValueError(f"There is no result {name} on {('points', 'cells')[location]}. There are: "
                             f"{', '.join(known for known, at in self.results if at == location)}.")
        (components, dtype), shape = self.results[name, location], self.shape(frame, location)
        size = math.prod(shape) * components
        values = np.empty(size, dtype) if out is None else out
        assert values.size == size and values.dtype == dtype and values.flags.carray
        with self._lock:
            call("series_result", self.handle, frame, encoded(name), location, values.ctypes.data)
        return laid_out(values.reshape((-1, components) if components > 1 else -1), shape)

    def result_at(self, frame: int, name: str, location: int, entries: np.ndarray | None,
                  out: np.ndarray) -> np.ndarray:
        """Fills and returns `out`, which is packed, of floats, and has a row of the result's components for
        each of these entries of the input, or else for all. The settings need not list the result."""
        listed = None if entries is None else np.ascontiguousarray(entries, np.int64)
        assert out.flags.carray and (listed is None or len(listed) == len(out))
        with self._lock:
            call("series_result_at", self.handle, frame, encoded(name), location, len(out),
                 None if listed is None else listed.ctypes.data, NUMBER_TYPES.index(out.dtype),
                 out.ctypes.data)
        return out

    @property
    def solves(self) -> int:
        """How many frames it has solved, noisy copies included."""
        return function("series_solves")(self.handle)

    def output(self) -> Source:
        """The frames with all results and notes."""
        source = Source.from_c(function("series_output")(self.handle), self.handle, self._lock)
        source.files = self.source.files
        return source

    def _derive(self, name: str, *arguments: Any) -> Data:
        with self._lock:
            return _made_by(f"series_{name}", self, *arguments)

    def notes(self, frame: int) -> dict[str, Any]:
        return self._derive("notes", frame).notes

    def patches(self, frame: int, settings: Settings | None = None, labels: Data | None = None) -> Data:
        return self._derive("patches", settings, labels, frame)

    def drops(self, settings: Settings | None = None, labels: Data | None = None) -> Data:
        return self._derive("drops", settings, labels)

    def virtual_work(self, settings: Settings | None = None, labels: Data | None = None) -> Data:
        return self._derive("virtual_work", settings, labels)

    def loads(self, settings: Settings | None = None, labels: Data | None = None) -> Data:
        return self._derive("loads", settings, labels)

    def control_volume_loads(self, settings: Settings | None = None) -> Data:
        return self._derive("control_volume_loads", settings)

    def wall_shear(self, frame: int, settings: Settings | None = None, wall: Geometry | None = None) -> Data:
        # An sve_data begins with its geometry.
        return self._derive("wall_shear", settings, wall and Data(wall), frame)

    def center_line(self, settings: Settings | None = None) -> Data:
        return self._derive("center_line", settings)

    def vessel_sections(self, settings: Settings | None = None) -> dict[str, Data]:
        """The tables "curves", "summary" and "profile", and the "planes"."""
        results: dict[str, Data] = {}

        def fill(names: list[str], *places: Any) -> None:
            if names:
                results[names[0]] = received(lambda place: fill(names[1:], place, *places))
            else:
                call("series_vessel_sections", self.handle, settings and settings.handle, *places)

        with self._lock:
            fill(["profile", "planes", "summary", "curves"])
        return results

    def statistics(self) -> Data:
        return self._derive("statistics")
