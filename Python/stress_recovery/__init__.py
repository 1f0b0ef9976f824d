"""Pressure, stress and wall loads from measured velocity. It needs NumPy alone."""
import importlib.util
from typing import Any

from .analysis import Analysis, estimate, prepare, statistics
from .library import FilterError, FilterWarning
from .recordings import Recording, read
from .results import Results
from .segmentation import segment

__version__ = "0.1.0"
_ANYWHERE = (Analysis, FilterError, FilterWarning, Recording, Results, estimate, prepare, read, segment,
             statistics)

# These need ParaView, and load at their first use.
_IN_PARAVIEW = {"qa_view": "views", "report": "results", "update": "running"}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        names = [getattr(each, "__name__") for each in _ANYWHERE]
        return [*names, *_IN_PARAVIEW] if importlib.util.find_spec("paraview") else names
    if name not in _IN_PARAVIEW:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".pipeline.{_IN_PARAVIEW[name]}", __name__), name)
