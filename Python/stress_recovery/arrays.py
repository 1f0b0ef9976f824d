"""NumPy arrays as the frames of a source."""
import dataclasses
import os
from typing import Any, Callable

import numpy as np

from .library import CELLS, POINTS, Data, Geometry, Kind, Settings, SettingType, Source, unit_size
from .library.context import doubt
from .library.data import readable
from .library.settings import LOCATIONS

TRIANGLE, TETRAHEDRON = 5, 10  # sve_cell_type
SECOND = np.timedelta64(1, "s")


@dataclasses.dataclass
class Layout:
    """How the caller lays out a scalar on points and on cells, and whether a first axis counts the frames."""
    shapes: dict[int, tuple[int, ...]]
    timed: bool

    def arranged(self, values: np.ndarray, location: int) -> np.ndarray:
        """A view of [frame, entry, ...], whose entries have x running fastest."""
        shape = self.shapes[location]
        values = values.reshape((len(values), *shape[::-1], *values.shape[2:])).swapaxes(1, len(shape))
        return values if self.timed else values[0]


def checked_times(times: Any, settings: Settings, count: int | None = None) -> np.ndarray | None:
    """In the time unit. Dates count from the first."""
    if times is None:
        return None
    instants = np.asarray(times)
    if instants.dtype.kind in "mM" and instants.size:
        seconds = (instants - instants.flat[0] if instants.dtype.kind == "M" else instants) / SECOND
        instants = seconds / unit_size("time", settings["TimeUnit"] if "TimeUnit" in settings.rows else "s")
    instants = instants.astype(float)
    if instants.ndim != 1 or not (instants.size and np.all(np.isfinite(instants))
                                  and np.all(np.diff(instants) > 0)):
        raise ValueError("`times` must be a list of rising numbers.")
    if count not in (None, len(instants)):
        raise ValueError(f"There are {len(instants)} `times` for {count} frame(s). Give one for each.")
    return instants


def _image(shape: tuple[int, ...], spacing: Any) -> Geometry:
    if len(shape) not in (2, 3):
        raise ValueError("On a grid the velocity's shape is (x, y, component) or (x, y, z, component). "
                         "With `times`, the frames come first.")
    steps = np.ravel(spacing).astype(float)
    if len(steps) not in (1, len(shape)) or not np.all((steps > 0) & np.isfinite(steps)):
        raise ValueError(f"`spacing` must be one positive number, or {len(shape)}.")
    return Geometry(Kind.IMAGE, (*shape, 1)[:3], spacing=(*np.broadcast_to(steps, len(shape)), steps[0])[:3])


def _mesh(shape: tuple[int, ...], points: np.ndarray, cells: Any) -> Geometry:
    if points.ndim != 2 or points.shape[1] not in (2, 3) or shape != points.shape[:1]:
        raise ValueError("On a mesh, `points` and the velocity each have a row of 2 or 3 for each point. "
                         "With `times`, the velocity's frames come first.")
    corners = points.shape[1] + 1
    if cells is None:
        return Geometry(Kind.CELLS, points=np.pad(points, ((0, 0), (0, 4 - corners))))
    cells = np.asarray(cells)
    if cells.shape[1:] != (corners,) or not np.isin(cells, np.arange(shape[0])).all():
        raise ValueError("`cells` must have a row for each triangle in 2D, or tetrahedron in 3D, "
                         "of point indices that count from 0.")
    return Geometry(Kind.CELLS, points=np.pad(points, ((0, 0), (0, 4 - corners))),
                    cell_types=np.full(len(cells), TRIANGLE if corners == 3 else TETRAHEDRON, np.uint8),
                    cell_start=corners * np.arange(len(cells) + 1), cell_points=np.int64(cells).ravel())


def _shape_of(given: Any) -> tuple[int, ...]:
    """Without reading an array that lies in a file, or joining a list of them."""
    shapes = {getattr(each, "shape", None) for each in given} if isinstance(given, (list, tuple)) else set()
    if len(shapes) == 1 and (shape := shapes.pop()) is not None:
        return (len(given), *shape)
    return np.shape(given)


def from_arrays(velocity: Any, spacing: Any, points: Any, cells: Any, times: Any,
                settings: Settings) -> tuple[Source, Layout]:
    """The frames have no arrays yet: see with_arrays()."""
    if isinstance(velocity, (str, os.PathLike)):
        raise ValueError("For a file, give read(path) as the velocity.")
    if (spacing is None) == (points is None) or (points is None and cells is not None):
        raise ValueError("Give either `spacing` for a grid, or `points`, with `cells` for a mesh.")
    instants, whole = checked_times(times, settings), _shape_of(velocity)
    shape = whole[0 if times is None else 1:-1]
    like_frames = whole[-1:] == (2,) or settings.is_set("TimeStep")
    if times is None and len(shape) == 3 and min(shape) > 1 and like_frames:
        doubt("volume or frames", f"The velocity of the shape {whole} is taken for one frame of a volume. If "
                                  "its first axis counts frames, give `times`.")
    if instants is not None and cells is None and len(_shape_of(points)) == 3:
        if len(points) != len(instants):
            raise ValueError(f"`points` has {len(points)} frames, and `times` {len(instants)}. Give as many.")
        return (Source(len(instants), lambda k: Data(_mesh(shape, np.asarray(points[k], float), None)),
                       instants), Layout({POINTS: shape}, True))
    geometry = _image(shape, spacing) if points is None else _mesh(shape, np.asarray(points, float), cells)
    return (Source(1 if instants is None else len(instants), lambda _: Data(geometry), instants),
            Layout({POINTS: shape}, times is not None))


def _as_frames(name: str, given: Any, components: tuple[int, ...], layout: Layout,
               count: int) -> tuple[int, Callable[[int], np.ndarray]]:
    """The location that the values fit, and a function that gives those of a frame."""
    whole = _shape_of(given)
    if components and (not whole or whole[-1] not in components):
        raise ValueError(f"The last axis of {name} must hold {' or '.join(map(str, components))} components.")
    found = whole[:-1] if components else whole
    fitting = [at for at, shape in layout.shapes.items() if found in (shape, (count, *shape))]
    if not fitting:
        raise ValueError(f"{name} has the shape {whole}, which does not fit {count} frame(s) "
                         f"of {layout.shapes[POINTS]} points.")
    location = fitting[0]

    def converted(values: Any) -> np.ndarray:
        values = readable(name, np.ma.array(values) if isinstance(values, (list, tuple)) else values)
        return values[:, :, None] if len(layout.shapes[location]) == 2 else values

    if found != layout.shapes[location]:
        return location, lambda frame: converted(given[frame])
    constant = converted(given)
    return location, lambda _: constant


def _is_name(value: Any) -> bool:
    """Whether the value of an array's setting is 'name' or ['POINTS', 'name'], not the array itself."""
    return isinstance(value, str) or (isinstance(value, (list, tuple)) and len(value) == 2
                                      and isinstance(value[0], str))


def set_properties(settings: Settings, properties: dict[str, Any]) -> dict[str, Any]:
    """Returns those that are given as arrays. Each of them is set to its own name."""
    arrays = {name: value for name, value in properties.items()
              if settings.row(name).type == SettingType.ARRAY and value is not None and not _is_name(value)}
    for name, value in properties.items():
        settings[name] = name if name in arrays else value
    settings.warn_of_idle()
    return arrays


def with_arrays(source: Source, layout: Layout, settings: Settings, arrays: dict[str, Any]) -> Source:
    """The arrays of set_properties() join the frames."""
    fields = {name: _as_frames(name, values, settings.row(name).components, layout, source.n_frames)
              for name, values in arrays.items()}
    for name, (location, _) in fields.items():
        settings[name] = LOCATIONS[location], name

    def add(index: int, frame: Data) -> Data:
        points, cells = ({name: read(index) for name, (at, read) in fields.items() if at == location}
                         for location in (POINTS, CELLS))
        return frame.merged(Data(frame.geometry, (points, cells)))

    return source.map(add)
