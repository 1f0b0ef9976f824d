"""xarray's Datasets and DataArrays as the frames of a source, and results as a Dataset."""
import re
from typing import Any

import numpy as np
import xarray

from .arrays import Layout, checked_times
from .library import POINTS, Data, Geometry, Kind, Series, Settings, SettingType, Source, unit_size

AXES = {"x": "x", "y": "y", "z": "z", "t": "t", "time": "t", "frame": "t"}
# Coordinates stored as float32, or printed with a few digits, miss an even step by less than this part of it.
EVEN_STEPS = 1e-3
COMPONENT = re.compile(r"(?:[uv]|vel|velocity)?_?([xyz])|([uvw])", re.IGNORECASE)
TENSOR = ["xx", "yy", "zz", "xy", "yz", "xz"]
LABELS = {3: ("component", list("xyz")), 6: ("symmetric_component", TENSOR),
          9: ("tensor_component", [row + column for row in "xyz" for column in "xyz"])}


def _axes(data: Any) -> dict[str, Any]:
    """The dimension of each of t, x, y and z that the data has, by its attribute `axis` or its name."""
    found: dict[str, Any] = {}
    for name in data.dims:
        axis = "t" if data[name].dtype.kind in "mM" else str(data[name].attrs.get("axis", name)).lower()
        if axis in AXES and found.setdefault(AXES[axis], name) != name:
            raise ValueError(f"The dimensions {found[AXES[axis]]} and {name} are both {AXES[axis]}. Drop "
                             "the variables that are not needed, or interpolate them to one grid.")
    if len(found.keys() - {"t"}) < 2:
        raise ValueError(f"Two or three of the dimensions {tuple(data.dims)} must be called x, y and z, or "
                         "have that as their coordinate's attribute `axis`. Rename them.")
    return found


def _component_order(labels: list[str], plane: list[int]) -> list[int] | None:
    """Where x, y and z lie, or the entries of a symmetric tensor, if the labels tell."""
    if sorted("".join(sorted(label.lower())) for label in labels) == sorted(TENSOR):
        return [["".join(sorted(label.lower())) for label in labels].index(entry) for entry in TENSOR]
    matches = [match for label in labels if (match := COMPONENT.fullmatch(label))]
    places = ["xyzuvw".index((match[1] or match[2]).lower()) % 3 for match in matches]
    if len(set(places)) == len(labels) == 2 and sorted(places) not in ([0, 1], plane):
        raise ValueError(f"The components {labels} are not those of the grid's plane. Give all three.")
    return np.argsort(places).tolist() if len(set(places)) == len(labels) else None


class Labelled:
    """Takes the arrays of set_properties(), and sets from the attributes the units that are not set."""

    def __init__(self, given: Any, spacing: Any, times: Any, settings: Settings,
                 arrays: dict[str, Any]) -> None:
        if isinstance(given, xarray.DataArray):
            given, settings["Velocity"] = given.to_dataset(name="Velocity"), "Velocity"
        for name, values in arrays.items():
            given = self._with_variable(given, name, values)
        self.settings, self.axes = settings, _axes(given)
        self.time, self.space = self.axes.get("t"), [self.axes[axis] for axis in "xyz" if axis in self.axes]
        self.data = given.sortby(self.time) if self._runs_backwards(given) and times is None else given
        self.geometry = self._geometry(spacing)
        count = self.data.sizes[self.time] if self.time else 1
        self.layout = Layout({POINTS: tuple(self.data.sizes[name] for name in self.space)}, bool(self.time))
        self.names = [name for name, values in self.data.data_vars.items()
                      if values.dtype.kind in "biuf" and set(values.dims) & set(self.space)]
        times = self._times() if times is None else times
        self.source = Source(count, self._frame, checked_times(times, settings, count))
        self.velocity = self._find_velocity()
        self._unit("VelocityUnit", "speed", self.velocity)
        chosen = {settings[name] for name, row in settings.rows.items() if row.type == SettingType.ARRAY}
        self.names = [name for name in self.data.variables if str(name) in chosen or name in self.velocity]
        for name in self.names:
            if len(others := self._other_dimensions(name)) > 1:
                raise ValueError(f"{name} has the dimensions {others} besides x, y, z and time. One may hold "
                                 "its components: select from the others, or call the frames' one `time`.")

    @staticmethod
    def _with_variable(data: Any, name: str, values: Any) -> Any:
        if not isinstance(values, xarray.DataArray):
            raise ValueError(f"With xarray's objects, {name} takes a variable's name or a DataArray.")
        aligned = xarray.align(data, values, join="left", copy=False)[1]
        if xarray.align(data, values, join="inner", copy=False)[1].shape != aligned.shape:
            raise ValueError(f"The coordinates of {name} do not cover the velocity's. Give it the same.")
        return data.assign({name: aligned})

    def _runs_backwards(self, data: Any) -> bool:
        return self.time in data.indexes and not data.indexes[self.time].is_monotonic_increasing

    def _other_dimensions(self, name: Any) -> list[Any]:
        return [each for each in self.data[name].dims if each not in self.axes.values()]

    def _unit(self, setting: str, dimension: str, names: list[Any]) -> list[float]:
        """The factors that bring these variables to the unit of the setting. Velocity is never scaled."""
        texts = [str(self.data[name].attrs.get("units", "")).strip() for name in names]
        if setting not in self.settings.rows or self.settings.is_set(setting) or not any(texts):
            return [1] * len(names)
        sizes = [unit_size(dimension, text or max(texts)) for text in texts]
        choices = {unit_size(dimension, choice): choice for choice in self.settings.row(setting).choices}
        size = next((size for size in choices if np.isclose(size, sizes[0], rtol=1e-9, atol=0)), 1.0)
        if not all(sizes) or (dimension == "speed" and not np.allclose(sizes, size, rtol=1e-9, atol=0)):
            raise ValueError(f"The units of {', '.join(map(str, names))} are {', '.join(map(repr, texts))}. "
                             f"Convert them to one of {', '.join(choices.values())}, or overrule them with "
                             f"{setting}.")
        self.settings[setting] = choices[size]
        return [each / size for each in sizes]

    def _times(self) -> np.ndarray | None:
        needed = "TimeStep" in self.settings.rows and not self.settings["TimeStep"]
        if not needed or self.time not in self.data.coords or self.data.sizes[self.time] == 1:
            return None
        times = self.data[self.time]
        unit = str(times.attrs.get("units", "")).partition(" since ")[0].strip()
        if times.dtype.kind in "mM" or not unit or self.settings.is_set("TimeUnit"):
            return times.values
        if not unit_size("time", unit):
            raise ValueError(f"The unit of {self.time} is {unit!r}. Give TimeStep or TimeUnit.")
        return times.values * unit_size("time", unit)

    def _lines(self, spacing: Any) -> list[np.ndarray]:
        if spacing is not None:
            if np.size(spacing) not in (1, len(self.space)) or not np.all(np.greater(spacing, 0)):
                raise ValueError(f"`spacing` must be one positive number, or {len(self.space)}.")
            return [step * np.arange(self.data.sizes[name], dtype=float)
                    for name, step in zip(self.space, np.broadcast_to(spacing, len(self.space)))]
        if missing := [name for name in self.space if name not in self.data.coords]:
            raise ValueError(f"The dimension {missing[0]} has no coordinates. Give them, or `spacing`.")
        return [factor * self.data[name].values.astype(float)
                for name, factor in zip(self.space, self._unit("LengthUnit", "length", self.space))]

    def _geometry(self, spacing: Any) -> Geometry:
        given = dict(zip(self.space, self._lines(spacing)))
        for name, line in given.items():
            if not (np.isfinite(line).all() and (np.all(np.diff(line) > 0) or np.all(np.diff(line) < 0))):
                raise ValueError(f"The coordinates of {name} must rise or fall throughout. Sort them.")
        lines = tuple(given.get(self.axes.get(axis), np.zeros(1)) for axis in "xyz")
        counts = tuple(map(len, lines))
        steps = np.array([(line[-1] - line[0]) / max(len(line) - 1, 1) for line in lines])
        if any(np.abs(line - line[0] - step * np.arange(len(line))).max() > EVEN_STEPS * abs(step)
               for line, step in zip(lines, steps)):
            return Geometry(Kind.RECTILINEAR, counts, coordinates=lines)
        steps[steps == 0] = np.abs(steps).max()
        origin = [line[0] for line in lines]
        return Geometry(Kind.IMAGE, counts, origin, np.abs(steps), np.diag(np.sign(steps)))

    def _values(self, name: Any, frame: int) -> np.ndarray:
        variable, others = self.data[name].variable, self._other_dimensions(name)
        variable = variable[{self.time: frame}] if self.time in variable.dims else variable
        plane = [a for a, axis in enumerate("xyz") if self.data.sizes.get(self.axes.get(axis), 1) > 1]
        if others and (order := _component_order(list(map(str, self.data[others[0]].values)), plane)):
            variable = variable if order == sorted(order) else variable[{others[0]: order}]
        sizes = {each: self.data.sizes[each] for each in (*self.space, *others)}
        values = variable.set_dims(sizes).values
        return values if len(self.space) == 3 else np.expand_dims(
            values, next(a for a, axis in enumerate("xyz") if axis not in self.axes))

    def _frame(self, index: int) -> Data:
        return Data(self.geometry, ({str(name): self._values(name, index) for name in self.names
                                     if len(self._other_dimensions(name)) < 2}, {}))

    def _find_velocity(self) -> list[Any]:
        """Its variables, by the library's rule."""
        if not self.settings["Velocity"]:
            found = Series(self.source, Settings("StressVelocityEstimator")).settings
            self.settings["Velocity"] = found["Velocity"]
        name = self.settings["Velocity"]
        return [each for each in self.names if str(each) in (name, *name.split(","))]

    def dataset(self, arrays: dict[str, np.ndarray]) -> Any:
        """Arrays in this layout, with the input's coordinates and its order of dimensions."""
        grid = [self.time, *self.space] if self.time else self.space
        result = xarray.Dataset(coords={name: values for name, values in self.data.coords.items()
                                        if set(values.dims) <= set(grid)})
        for name, values in arrays.items():
            if values.ndim == len(grid):
                result[name] = grid, values
            else:
                last, labels = LABELS.get(0 if "Samples" in name else values.shape[-1], ("sample", None))
                result[name] = [*grid, last], values
                result = result.assign_coords({last: labels}) if labels else result
        return result.transpose(*(each for each in self.data[self.velocity[0]].dims if each in grid), ...)

    def in_own_order(self, indices: Any) -> Any:
        """Indices along x, y and z, or a list of them, in the input's order of dimensions."""
        if isinstance(indices, list):
            return list(map(self.in_own_order, indices))
        return tuple(indices[self.space.index(each)] for each in self.data[self.velocity[0]].dims
                     if each in self.space)

    def results(self, results: Any) -> Any:
        """With units; the notes and the warnings' texts are the Dataset's attributes."""
        dataset = self.dataset(results)
        for name, variable in dataset.data_vars.items():
            unit = "VelocityUnit" if name.startswith("Correct") else "PressureUnit"
            variable.attrs["units"] = "1/s" if name == "Divergence" else results.settings[unit]
        dataset.attrs.update(results.notes, warnings="\n".join(map(str, results.warnings)))
        return dataset
