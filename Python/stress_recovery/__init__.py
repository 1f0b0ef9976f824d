"""Pressure, stress and wall loads from measured velocity. It needs NumPy alone."""
import importlib
from typing import Any

from .library import FilterError, FilterWarning

__version__ = "0.1.0"
__all__ = ["FilterError", "FilterWarning"]

# These need ParaView, and load at their first use.
_IN_PARAVIEW = {"estimate": "arrays", "qa_view": "views", "report": "page", "update": "running"}


def __getattr__(name: str) -> Any:
    if name not in _IN_PARAVIEW:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_IN_PARAVIEW[name]}", __name__), name)
