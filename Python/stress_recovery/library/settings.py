"""The library's table of settings, and a tool's values."""
import difflib
import enum
import functools
import itertools
import os
from ctypes import byref
from typing import Any, Callable, Iterator, NamedTuple

import numpy as np

from .context import FilterError, call, doubt
from .native import Handle, decoded, encoded, function

LOCATIONS = ("POINTS", "CELLS")
COMPONENTS = {2: (2, 3), 3: (6,)}  # By sve_array_kind.
INHERITED = 2  # Of sve_record_part.
DIMENSIONS = ("length", "speed", "time", "pressure")


class SettingType(enum.IntEnum):
    NUMBER, INTEGER, SWITCH, CHOICE, TEXT, FILE, ARRAY = range(7)


class Setting(NamedTuple):
    """A row of the table. Its default is the value in a new Settings."""
    name: str
    type: SettingType
    size: int  # 0 for a list of any length.
    unit: str
    minimum: float
    maximum: float
    choices: tuple[str, ...]
    group: str
    help: str
    advanced: bool
    components: tuple[int, ...]  # That an array may have; none for a scalar, or for any number.
    when: tuple[str, str, bool]  # It is in use only while this setting has this value, or with True another.
    inherited: bool  # From the record of the input, while it is not set.


def listed(entry: Callable[[int], Any]) -> Iterator[Any]:
    """The entries from index 0 up to the first NULL."""
    return itertools.takewhile(bool, map(entry, itertools.count()))


@functools.cache
def tools() -> tuple[str, ...]:
    return tuple(decoded(name) for name in listed(function("tool_name")))


def unit_size(dimension: str, unit: str) -> float:
    """In SI; 0 if it is no unit of that dimension, which is one of DIMENSIONS."""
    return function("unit_size")(DIMENSIONS.index(dimension), encoded(unit))


@functools.cache
def _rows(tool: str) -> dict[str, Setting]:
    pointers = listed(lambda k: function("tool_setting")(encoded(tool), k))
    rows = [Setting(decoded(row.name), SettingType(row.type), row.count, decoded(row.unit), row.minimum,
                    row.maximum, tuple(map(decoded, listed(lambda k: row.choices and row.choices[k].text))),
                    decoded(row.group), decoded(row.help), row.advanced,
                    COMPONENTS.get(row.array, ()),
                    (decoded(row.when.setting), decoded(row.when.value), row.when.unless),
                    row.record >= INHERITED)
            for row in (pointer[0] for pointer in pointers)]
    return {row.name: row for row in rows}


class Settings:
    """The values of one tool, by name. A name or value that it cannot take raises ValueError.

    A value is a number, several, or a text as on a command line; None unsets it. An array is its name, or
    ['POINTS' or 'CELLS', name].
    """

    def __init__(self, tool: str, /, **values: Any) -> None:
        if tool not in tools():
            raise FilterError(f"There is no {tool}. The tools are: {', '.join(tools())}.")
        self.tool, self.rows, self.handle = tool, _rows(tool), Handle()
        call("settings_create", encoded(tool), byref(self.handle))
        self.handle.own(function("settings_destroy"))
        for name, value in values.items():
            self[name] = value

    @classmethod
    def copied(cls, tool: str, handle: Any) -> "Settings":
        settings = cls(tool)
        settings.handle = Handle()
        call("settings_copy", handle, byref(settings.handle))
        settings.handle.own(function("settings_destroy"))
        return settings

    def row(self, name: str) -> Setting:
        if name not in self.rows:
            near = difflib.get_close_matches(name.title(), self.rows, 1)
            raise ValueError(f"{self.tool} has no property {name}. {f'Is it {near[0]}? ' if near else ''}"
                             f"It has: {', '.join(self.rows)}.")
        return self.rows[name]

    def __setitem__(self, name: str, value: Any) -> None:
        row, key = self.row(name), encoded(name)
        try:
            if value is None:
                function("settings_unset")(self.handle, key)
            elif isinstance(value, (str, os.PathLike)):
                call("settings_set", self.handle, key, encoded(os.fspath(value)))
            elif row.type == SettingType.ARRAY:
                location, array = value
                call("settings_set_array", self.handle, key, encoded(array), LOCATIONS.index(location))
            elif row.type in (SettingType.TEXT, SettingType.FILE) or (row.choices and not row.size):
                call("settings_set", self.handle, key, encoded(",".join(value)))
            else:
                self.set_numbers(name, value)
        except FilterError as error:
            raise ValueError(str(error)) from None
        except (TypeError, ValueError):
            kind = ("the name of an array" if row.type == SettingType.ARRAY else
                    "a list of names" if row.choices and not row.size else f"a {row.type.name.lower()}")
            raise ValueError(f"{name} takes {kind}, not {value!r:.60}.") from None

    def __getitem__(self, name: str) -> Any:
        """A choice is its text. Several numbers, or a list of choices, are a tuple."""
        row, key = self.row(name), encoded(name)
        if row.type >= SettingType.CHOICE and row.size:
            return decoded(function("settings_text")(self.handle, key))
        numbers = self.numbers(name)
        if row.choices:
            own = function("settings_describe")(self.handle, key)[0].choices
            return tuple(text for k, text in enumerate(row.choices) if own[k].value in numbers)
        values = tuple(map((float, int, bool)[row.type], numbers))
        return values[0] if row.size == 1 else values

    def numbers(self, name: str) -> list[float]:
        """Also of a choice."""
        key = encoded(name)
        return function("settings_numbers")(self.handle, key)[:function("settings_count")(self.handle, key)]

    def set_numbers(self, name: str, values: Any) -> None:
        numbers = np.array(values, float).ravel()
        call("settings_set_numbers", self.handle, encoded(name), len(numbers), numbers.ctypes.data)

    def copy(self) -> "Settings":
        return self.copied(self.tool, self.handle)

    def equals(self, other: "Settings") -> bool:
        return function("settings_equal")(self.handle, other.handle)

    def is_set(self, name: str) -> bool:
        return function("settings_is_set")(self.handle, encoded(name))

    def location(self, name: str) -> int:
        """Of an array: POINTS or CELLS."""
        return function("settings_location")(self.handle, encoded(name))

    def warn_of_idle(self) -> None:
        """Warns of each value that was given in vain. A panel hides such settings, but a script cannot."""
        defaults = Settings(self.tool)
        for name, row in self.rows.items():
            gate, value, unless = row.when
            if gate in self.rows and self[name] != defaults[name]:
                if (self[gate] in (value, True)) == unless:
                    doubt("idle setting", f"{name} has no effect {'while' if unless else 'unless'} {gate} is "
                                          f"'{value}'. Set {gate}, or leave {name} out.")

    def check(self) -> None:
        """Raises FilterError for a value out of its range, as everything does that takes settings."""
        call("settings_check", self.handle)
