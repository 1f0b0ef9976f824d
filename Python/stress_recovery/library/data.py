"""sve_data as NumPy arrays. Neither way copies values that the other side can read where they lie."""
import dataclasses
import enum
import math
import weakref
from ctypes import addressof, byref, c_char_p, c_double, pointer
from types import SimpleNamespace
from typing import Any, Callable, NamedTuple, Sequence

import numpy as np

from . import native
from .native import decoded, encoded

POINTS, CELLS = 0, 1
NUMBER_TYPES = [np.dtype(name) for name in
                "float64 float32 int8 uint8 int16 uint16 int32 uint32 int64 uint64".split()]


class Kind(enum.IntEnum):
    IMAGE, RECTILINEAR, CURVED, CELLS, TABLE = range(5)


class Role(enum.IntEnum):
    NO_ROLE, ACTIVE_SCALARS, ACTIVE_VECTORS, ACTIVE_NORMALS = range(4)


class Parts(NamedTuple):
    """Cells of any type, as sve_import_cells describes them."""
    n_cells: int
    part_cell: np.ndarray
    part_kind: np.ndarray
    part_start: np.ndarray
    loop_start: np.ndarray
    loop_points: np.ndarray
    blend_start: np.ndarray
    blend_points: np.ndarray
    blend_weights: np.ndarray


@dataclasses.dataclass(eq=False)
class Geometry:
    """As sve_geometry. `points` has a row of three for each; a grid's first index runs fastest."""
    kind: Kind
    counts: tuple[int, ...] = (0, 0, 0)  # A table's rows are the first.
    origin: Any = (0, 0, 0)
    spacing: Any = (1, 1, 1)
    axes: Any = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    coordinates: tuple[np.ndarray, ...] = ()
    points: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros((0, 3)))
    cell_types: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(0, np.uint8))
    cell_start: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(1, np.int64))
    cell_points: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(0, np.int64))
    parts: Parts | None = None
    voxel_centers: bool = False
    joined: bool = False

    def shape(self, location: int = POINTS) -> tuple[int, ...]:
        """Of a scalar array: three axes on a grid, and otherwise one."""
        if self.kind <= Kind.CURVED:
            return tuple(int(n) - int(location == CELLS and n > 1) for n in self.counts)
        if location == CELLS:
            return (self.parts.n_cells if self.parts else len(self.cell_types),)
        return (self.counts[0] if self.kind == Kind.TABLE else len(self.points),)

    def is_scattered(self) -> bool:
        """Whether it has points, with vertices and lines at most."""
        return self.kind == Kind.CELLS and not self.parts and bool(np.all(np.asarray(self.cell_types) <= 3))

    def positions(self) -> np.ndarray:
        """The points in world space, laid out as an array of vectors."""
        if self.kind == Kind.IMAGE:
            steps = np.multiply(self.axes, np.reshape(self.spacing, (3, 1)))
            return np.moveaxis(np.indices(self.counts), 0, -1) @ steps + self.origin
        if self.kind == Kind.RECTILINEAR:
            return np.stack(np.meshgrid(*self.coordinates, indexing="ij"), axis=-1)
        return laid_out(self.points, self.shape())


@dataclasses.dataclass(eq=False)
class Data:
    """A frame, a surface or a table. Pairs are indexed by POINTS and CELLS; a table's columns are on points.

    An array has the geometry's shape, then an axis of components unless it is a scalar. On a grid it may also
    be given flat, with the first index running fastest. What comes from the library is read-only.
    """
    geometry: Geometry
    arrays: Sequence[dict[str, Any]] = dataclasses.field(default_factory=lambda: [{}, {}])
    notes: dict[str, Any] = dataclasses.field(default_factory=dict)  # Each an array of numbers, or texts.
    roles: dict[tuple[int, Role], str] = dataclasses.field(default_factory=dict)
    visible: tuple[Any, Any] = (None, None)

    def merged(self, other: "Data") -> "Data":
        """A shallow copy that also has the arrays, notes and roles of other data on this geometry."""
        arrays = self.arrays[POINTS] | other.arrays[POINTS], self.arrays[CELLS] | other.arrays[CELLS]
        return dataclasses.replace(self, arrays=arrays, notes=self.notes | other.notes,
                                   roles=self.roles | other.roles)


def laid_out(flat: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A view of [entry, ...] as [*shape, ...], in which the first index runs fastest."""
    values = flat.reshape(shape[::-1] + flat.shape[1:])
    return values.swapaxes(0, len(shape) - 1)


def flattened(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """The inverse of laid_out(), for up to three axes. It is a view of what that gave."""
    return values.swapaxes(0, len(shape) - 1).reshape((math.prod(shape), *values.shape[len(shape):]))


def readable(name: str, given: Any) -> np.ndarray:
    """The values in one of the library's number types, with NaN where they are masked."""
    values = np.asanyarray(given)
    if type(values) is np.ndarray and values.dtype in NUMBER_TYPES:
        return values
    if np.iscomplexobj(values):
        raise ValueError(f"{name} is complex. Give its real part.")
    if np.ma.is_masked(values):
        return np.ma.filled(values.astype(float), np.nan)
    values = np.asarray(values)
    if values.dtype == bool:
        return values.view(np.uint8)
    return values if values.dtype in NUMBER_TYPES else values.astype(float)


# What the library has borrowed, by the `owner` of its sve_data. Being no Python code, pop() cannot be
# interrupted by a signal's handler.
_lent: dict[int, Any] = {}
_release = native.RELEASE(_lent.pop)


def _address(values: Any, dtype: Any, kept: list[Any], count: int) -> int:
    packed = np.require(values, dtype, "CA")
    if packed.size != count:
        raise ValueError(f"A list of the geometry has {packed.size} entries, where {count} are needed.")
    kept.append(packed)
    return packed.ctypes.data


def _geometry_to_c(geometry: Geometry, kept: list[Any]) -> Any:
    c = native.sve_geometry(kind=geometry.kind, counts=tuple(geometry.counts), origin=tuple(geometry.origin),
                            spacing=tuple(geometry.spacing), axes=tuple(map(tuple, geometry.axes)),
                            n_points=math.prod(geometry.shape()), n_cells=math.prod(geometry.shape(CELLS)),
                            voxel_centers=geometry.voxel_centers, joined=geometry.joined)
    for a in range(3 if geometry.kind == Kind.RECTILINEAR else 0):
        c.coordinates[a] = _address(geometry.coordinates[a], float, kept, geometry.counts[a])
    if geometry.kind in (Kind.CURVED, Kind.CELLS):
        c.points = _address(geometry.points, float, kept, 3 * c.n_points)
    if parts := geometry.parts:
        types = {"part_kind": np.uint8, "blend_weights": float}
        lists = {name: _address(values, types.get(name, np.int64), kept, np.size(values))
                 for name, values in parts._asdict().items() if name != "n_cells"}
        c.parts = pointer(native.sve_import_cells(c.n_points, c.n_cells, len(parts.part_cell), c.points,
                                                  n_blends=len(parts.blend_start) - 1, **lists))
    elif geometry.kind == Kind.CELLS:
        c.cell_types = _address(geometry.cell_types, np.uint8, kept, c.n_cells)
        c.cell_start = _address(geometry.cell_start, np.int64, kept, c.n_cells + 1)
        c.cell_points = _address(geometry.cell_points, np.int64, kept, geometry.cell_start[-1])
    return c


def _array_to_c(data: Data, location: int, name: str, kept: list[Any]) -> Any:
    shape, values = data.geometry.shape(location), readable(name, data.arrays[location][name])
    role = next((role for (at, role), active in data.roles.items() if (at, active) == (location, name)), 0)
    if values.shape[1:] == (0,):
        return native.sve_array(encoded(name), location, role=role)
    if values.ndim in (1, 2) and len(values) == math.prod(shape):
        values = laid_out(values, shape)
    if values.shape[:len(shape)] != shape or values.ndim > len(shape) + 1:
        raise ValueError(f"The array {name} has the shape {values.shape}, which does not fit {shape}.")
    if values.ndim == len(shape):
        values = values[..., None]
    if not any(values.strides):  # To the library, these strides would mean packed values.
        values = values.copy()
    kept.append(values)
    return native.sve_array(encoded(name), location, values.shape[-1], NUMBER_TYPES.index(values.dtype),
                            values.ctypes.data, (*values.strides[:-1], 0, 0)[:3] + values.strides[-1:], role)


def _note_to_c(name: str, given: Any) -> tuple[Any, ...]:
    values = given if type(given) is list else np.asarray(given).ravel().tolist()
    if values and isinstance(values[0], str):
        return encoded(name), len(values), None, (c_char_p * len(values))(*map(encoded, values))
    return encoded(name), len(values), (c_double * len(values))(*values), None


def to_c(data: Data) -> Any:
    """An sve_data that points into the arrays, and keeps them as long as it lives."""
    kept: list[Any] = []
    arrays = [_array_to_c(data, at, name, kept) for at in (POINTS, CELLS) for name in data.arrays[at]]
    notes = [_note_to_c(name, values) for name, values in data.notes.items()]
    c = native.sve_data(_geometry_to_c(data.geometry, kept), len(arrays), len(notes),
                        (native.sve_array * len(arrays))(*arrays), (native.sve_note * len(notes))(*notes))
    for location, flags in enumerate(data.visible):
        if flags is not None:
            count = math.prod(data.geometry.shape(location))
            c.visible[location] = _address(np.ravel(flags, order="F"), np.uint8, kept, count)
    c.kept = kept
    return c


def lend(data: Data, address: int) -> None:
    """Fills the library's sve_data, and keeps the arrays until the library releases it."""
    c = to_c(data)
    c.owner, c.release = addressof(c), _release
    _lent[c.owner] = c
    (native.sve_data * 1).from_address(address)[0] = c


def view(address: int | None, shape: tuple[int, ...], dtype: Any, owner: Any = None,
         strides: tuple[int, ...] | None = None) -> np.ndarray:
    """The library's memory as an array, which keeps `owner`."""
    if not address or 0 in shape:
        return np.zeros(shape, dtype)
    interface = {"version": 3, "data": (address, True), "shape": shape, "strides": strides,
                 "typestr": np.dtype(dtype).str}
    return np.asarray(SimpleNamespace(__array_interface__=interface, owner=owner))


def _parts_from_c(c: Any, owner: Any) -> Parts:
    def indices(address: int, count: int) -> np.ndarray:
        return view(address, (int(count),), np.int64, owner)

    part_start, blend_start = indices(c.part_start, c.n_parts + 1), indices(c.blend_start, c.n_blends + 1)
    loop_start = indices(c.loop_start, part_start[-1] + 1)
    return Parts(c.n_cells, indices(c.part_cell, c.n_parts), view(c.part_kind, (c.n_parts,), np.uint8, owner),
                 part_start, loop_start, indices(c.loop_points, loop_start[-1]), blend_start,
                 indices(c.blend_points, blend_start[-1]),
                 view(c.blend_weights, (int(blend_start[-1]),), float, owner))


def geometry_from_c(c: Any, owner: Any) -> Geometry:
    counts = (c.n_points, 1, 1) if c.kind == Kind.TABLE else tuple(c.counts)
    axes = np.frombuffer(c.axes).reshape(3, 3).copy()
    geometry = Geometry(Kind(c.kind), counts, np.array(c.origin[:]), np.array(c.spacing[:]),
                        axes if axes.any() else np.eye(3), voxel_centers=c.voxel_centers, joined=c.joined)
    if c.kind == Kind.RECTILINEAR:
        geometry.coordinates = tuple(view(c.coordinates[a], (counts[a],), float, owner) for a in range(3))
    elif c.kind in (Kind.CURVED, Kind.CELLS):
        count = c.n_points if c.kind == Kind.CELLS else math.prod(counts)
        geometry.points = view(c.points, (count, 3), float, owner)
    if c.kind == Kind.CELLS and c.parts:
        geometry.parts = _parts_from_c(c.parts[0], owner)
    elif c.kind == Kind.CELLS:
        geometry.cell_types = view(c.cell_types, (c.n_cells,), np.uint8, owner)
        geometry.cell_start = view(c.cell_start, (c.n_cells + 1,), np.int64, owner)
        geometry.cell_points = view(c.cell_points, (int(geometry.cell_start[-1]),), np.int64, owner)
    return geometry


def _array_from_c(c: Any, geometry: Geometry, owner: Any) -> np.ndarray:
    shape, dtype = geometry.shape(c.location), NUMBER_TYPES[c.type]
    if any(c.strides):
        values = view(c.values, (*shape, c.components), dtype, owner, (*c.strides[:len(shape)], c.strides[3]))
    else:
        values = laid_out(view(c.values, (math.prod(shape), c.components), dtype, owner), shape)
    return values[..., 0] if c.components == 1 else values


def received(fill: Callable[[Any], None], *viewed: Any) -> Data:
    """The data that `fill` writes to an empty sve_data. It is released with the last of its arrays, and keeps
    `viewed`, into which it may point, until then."""
    c, owner = native.sve_data(), native.Handle()
    release = native.function("data_release")
    weakref.finalize(owner, lambda _: release(byref(c)), viewed).atexit = False
    fill(byref(c))
    data = Data(geometry_from_c(c.geometry, owner))
    for array in c.arrays[:c.n_arrays]:
        data.arrays[array.location][decoded(array.name)] = _array_from_c(array, data.geometry, owner)
        if array.role:
            data.roles[array.location, Role(array.role)] = decoded(array.name)
    for note in c.notes[:c.n_notes]:
        data.notes[decoded(note.name)] = (list(map(decoded, note.texts[:note.count])) if note.texts else
                                          np.array(note.numbers[:note.count], float))
    points, cells = (laid_out(view(address, (math.prod(shape),), np.uint8, owner), shape) if address else None
                     for address, shape in zip(c.visible, map(data.geometry.shape, (POINTS, CELLS))))
    data.visible = points, cells
    return data
