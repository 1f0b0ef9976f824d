"""The binding says what the headers say."""
import ctypes
import os
import re
import subprocess
import unittest
from pathlib import Path

from stress_recovery.library import context, data, native, settings
from stress_recovery.library import CELLS, POINTS, Kind, Role, SettingType

ROOT = Path(__file__).resolve().parents[2]
HEADERS = [*ROOT.glob("Solver/include/sve/*.h"), *ROOT.glob("Readers/include/sve/*.h")]
STRUCTS = [value for name, value in vars(native).items() if name.startswith("sve_")]
NUMBERS = {ctypes.c_bool: "bool", ctypes.c_double: "double", ctypes.c_int64: "int64_t",
           ctypes.c_uint64: "uint64_t", ctypes.c_int: "int", None: "void"}


def complaints(*claims, code=""):
    """What the compiler has against these claims about the headers."""
    text = "".join(f"#include <sve/{header.name}>\n" for header in HEADERS) + code
    text += "".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
    folders = {f"-I{header.parents[1]}" for header in HEADERS}
    command = [os.environ.get("CC", "cc"), "-fsyntax-only", "-Wmissing-field-initializers", *folders]
    return subprocess.run([*command, "-xc", "-"], input=text, capture_output=True, text=True).stderr


def zeros(kind):
    """An initialiser with an entry for each member, so that one in the padding is missed too."""
    if issubclass(kind, ctypes.Structure):
        return "{" + "".join(f"{zeros(member)}," for _, member in kind._fields_) + "}"
    return "{" + zeros(kind._type_) + "}" if issubclass(kind, ctypes.Array) else "0"


def layout(struct):
    name = struct.__name__
    yield f"sizeof({name}) == {ctypes.sizeof(struct)}"
    for member, kind in struct._fields_:
        yield f"offsetof({name}, {member}) == {getattr(struct, member).offset}"
        yield f"sizeof((({name} *)0)->{member}) == {ctypes.sizeof(kind)}"
        yield f"_Generic((({name} *)0)->{member}, double: 1, default: 0) == {int(kind is ctypes.c_double)}"


def passed_as(declared):
    """How C passes a declared type or argument."""
    if re.search(r"[*[]|_callback", declared):
        return "pointer"
    name = declared.split()[0].replace("size_t", "uint64_t")
    return name if name in (*NUMBERS.values(), *(struct.__name__ for struct in STRUCTS)) else "int"


class Headers(unittest.TestCase):
    def test_structs(self):
        for struct in STRUCTS:
            with self.subTest(struct.__name__):
                filled = f"{struct.__name__} x = {zeros(struct)};"
                self.assertEqual(complaints(*layout(struct), code=filled), "")

    def test_a_missing_member_is_noticed(self):
        short = native._struct("sve_geometry", **dict(native.sve_geometry._fields_[:-1]))
        self.assertIn("missing", complaints(code=f"sve_geometry x = {zeros(short)};"))

    def test_constants(self):
        values = {"OK": context.OK, "ERR_INPUT": context.INPUT, "ERR_CANCELLED": context.CANCELLED,
                  "INHERITED": settings.INHERITED,
                  "AT_POINTS": POINTS, "AT_CELLS": CELLS, **Kind.__members__, **Role.__members__,
                  **{f"SETTING_{each.name}": each for each in SettingType},
                  **{name.upper(): k for k, name in enumerate(settings.DIMENSIONS)},
                  **{dtype.name.upper(): k for k, dtype in enumerate(data.NUMBER_TYPES)}}
        self.assertEqual(complaints(*(f"SVE_{name} == {int(value)}" for name, value in values.items())), "")

    def test_functions(self):
        text = re.sub(r"/\*.*?\*/", "", "".join(header.read_text() for header in HEADERS), flags=re.DOTALL)
        patterns = {rf"^([a-z][^(\n]*)sve_{name}\(": kinds for name, kinds in native.FUNCTIONS.items()}
        for name, callback in (("sve_progress_callback", native.PROGRESS), ("read", native.READ),
                               ("interpolate", native.INTERPOLATE)):
            patterns[rf"(\w+) \(\*{name}\)\("] = callback._restype_, *callback._argtypes_
        for pattern, kinds in patterns.items():
            with self.subTest(pattern):
                result, arguments = re.search(pattern + r"([^)]*)\)", text, re.MULTILINE).groups()
                arguments = [] if arguments == "void" else arguments.split(",")
                self.assertEqual([passed_as(each) for each in (result, *arguments)],
                                 [NUMBERS.get(kind, kind.__name__ if kind in STRUCTS else "pointer")
                                  for kind in kinds])


if __name__ == "__main__":
    unittest.main()
