"""The library's series, and the tools that work on one frame. See series.h and prepare.h."""
import functools
import math
import threading
from ctypes import addressof, byref, c_char, c_double, c_int64, memmove
from typing import Any, Callable

import numpy as np

from . import native
from .context import FilterError, call, in_callback
from .data import NUMBER_TYPES, Data, Geometry, geometry_from_c, laid_out, received, to_c, view
from .native import Handle, decoded, encoded, function
from .settings import Settings
from .source import Source


def _made_by(name: str, *arguments: Any) -> Data:
    """The data that sve_<name> writes to its last argument."""
    passed = [byref(to_c(each)) if isinstance(each, Data) else getattr(each, "handle", each)
              for each in arguments]
    return received(lambda result: call(name, *passed, result), passed)


def _several(count: int, fill: Callable[..., None], *viewed: Any) -> list[Data]:
    """As received(), for a function that writes `count` results."""
    later: list[Data] = []

    def fill_first(first: Any) -> None:
        later.extend(_several(count - 1, functools.partial(fill, first), *viewed))

    if not count:
        fill()
        return []
    return [received(fill_first, *viewed), *later]


def with_velocity_chosen(whole: Data, settings: Settings) -> Settings:
    """A copy of PrepareVelocity's settings that names the velocity."""
    copy = settings.copy()
    call("prepare_choose_velocity", byref(to_c(whole)), copy.handle)
    return copy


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


def mask_frame(times: np.ndarray, mask_times: np.ndarray, frame: int) -> int:
    """The frame of a mask that belongs to one of the image."""
    chosen = c_int64()
    call("prepare_mask_frame", len(times), times.ctypes.data, len(mask_times), mask_times.ctypes.data, frame,
         byref(chosen))
    return chosen.value


def masker(source: Source, mask: Source, settings: Settings) -> Callable[[int, Data], Data]:
    """prepare_mask() for the source's frames. It works again only if the mask or the image has moved."""
    latest: list[Any] = [None, None]
    times = [np.array(range(each.n_frames) if each.times is None else each.times, float)
             for each in (source, mask)]

    def fraction(index: int, frame: Data) -> Data:
        grid, chosen = frame.geometry, mask_frame(times[0], times[1], index)
        key = np.r_[chosen, grid.counts, grid.origin, grid.spacing, np.ravel(grid.axes)].tolist()
        if key != latest[0]:
            latest[:] = key, prepare_mask(frame, mask.read(chosen), settings)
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


def compare(data: Data, reference: Data, settings: Settings, times: tuple[float, float] | None = None,
            interpolate: Callable[[int, np.ndarray, np.ndarray], np.ndarray] | None = None) -> list[Data]:
    """The difference, and the table of norms.

    interpolate  For a reference that lies elsewhere: takes values, after their location, to positions.
    """
    def fill(address: int, count: int, positions: int, result: int) -> None:
        assert interpolate
        c = native.sve_array.from_address(address)
        given = view(c.values, (math.prod(reference.geometry.shape(c.location)), c.components), float)
        found = np.require(interpolate(c.location, given, view(positions, (count, 3), float)), float, "C")
        memmove(result, found.ctypes.data, count * c.components * found.itemsize)

    both, options = (c_double * 2)(*times or ()), native.sve_compare_options()
    options.times = times and addressof(both)
    if interpolate:
        options.interpolate = native.INTERPOLATE(lambda _, __, *rest: in_callback(fill, *rest))
    own = to_c(data)
    other = own if reference is data else to_c(reference)
    return _several(2, lambda *places: call("compare_data", byref(own), byref(other), settings.handle,
                                            byref(options), *places), own)


def compare_data(data: Data, reference: Data, settings: Settings) -> Data:
    """The table of norms, for two arrays that lie at the same places."""
    return compare(data, reference, settings)[1]


def reference_plan(settings: Settings) -> tuple[np.ndarray, Geometry]:
    """ReferenceFlow's times, none if it is steady, and its image, or of a mesh the kind alone."""
    c = native.sve_reference_plan()
    call("reference_describe", settings.handle, byref(c))
    return c.span * np.arange(c.n_times) / c.n_times, geometry_from_c(c.geometry, None)


def reference_frame(settings: Settings, time: float) -> Data:
    return _made_by("reference_frame", settings, time)


def completed(settings: Settings, record: Data | None) -> Settings:
    """A copy in which what is not set comes from the preset, or else from a record."""
    copy = settings.copy()
    call("settings_apply_preset", copy.handle)
    if record:
        call("settings_inherit", copy.handle, byref(to_c(record)))
    return copy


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
    """A source with the settings of one tool. Threads take turns with it. With no source it awaits update().

    `results` are an estimator's, by name and location: the number of components, and their type.
    """

    def __init__(self, source: Source | None, settings: Settings) -> None:
        self.handle, self._lock, self._tool = Handle(), _Turns(), settings.tool
        self._frames: list[Any] = [None]  # The source as the library has it.
        call("series_create", None, settings.handle, byref(self.handle))
        self.handle.own(function("series_destroy"), self._frames)
        if source:
            self.update(source, settings)

    def update(self, source: Source, settings: Settings, frame: int = 0) -> None:
        """Keeps all that stays valid. `frame` is the one to read first."""
        with self._lock:
            self.source, self._frames[0] = source, source.to_c()
            for outdated in ("times", "settings"):
                vars(self).pop(outdated, None)
            call("series_update", self.handle, byref(self._frames[0]), settings.handle, frame)
        self.roles: dict[tuple[str, int], int] = {}
        self.results: dict[tuple[str, int], tuple[int, np.dtype]] = {}
        array = native.sve_array()
        while function("series_describe_result")(self.handle, len(self.results), byref(array)):
            key = decoded(array.name), array.location
            self.results[key], self.roles[key] = (array.components, NUMBER_TYPES[array.type]), array.role

    @functools.cached_property
    def settings(self) -> Settings:
        """Those in use, with the velocity found."""
        return Settings.copied(self._tool, function("series_settings")(self.handle))

    @functools.cached_property
    def times(self) -> np.ndarray:
        """In the time unit, with TimeStep applied."""
        return np.array([function("series_time")(self.handle, k) for k in range(self.source.n_frames)])

    @property
    def factorizations(self) -> int:
        return function("series_factorizations")(self.handle)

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
        if size:
            self.write_result(frame, name, location, values)
        return laid_out(values.reshape((-1, components) if components > 1 else -1), shape)

    def drops_input(self, name: str) -> bool:
        """Whether an input's array is an earlier result that must not stay beside this series' own."""
        return function("series_drops_input")(self.handle, encoded(name))

    def write_result(self, frame: int, name: str, location: int, out: Any) -> None:
        """Into a buffer that the caller has sized for the frame and for `results`."""
        with self._lock:
            call("series_result", self.handle, frame, encoded(name), location, byref(c_char.from_buffer(out)))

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
        fill = functools.partial(call, "series_vessel_sections", self.handle, settings and settings.handle)
        with self._lock:
            return dict(zip(("curves", "summary", "planes", "profile"), _several(4, fill)))

    def statistics(self) -> Data:
        return self._derive("statistics")

    def measure(self, frame: int, mesh: Data | None = None) -> Data:
        return self._derive("measure", mesh, frame)

    def measurement_grid(self) -> Geometry:
        c = native.sve_geometry()
        with self._lock:
            call("series_measurement_grid", self.handle, byref(c))
        return geometry_from_c(c, None)
