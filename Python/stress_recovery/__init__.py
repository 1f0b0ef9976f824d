"""Scripting for the StressRecovery plugin of ParaView: checked updates, NumPy arrays, views and reports."""
from .arrays import estimate
from .page import report
from .running import FilterError, FilterWarning, update
from .views import qa_view

__version__ = "0.1.0"
__all__ = ["FilterError", "FilterWarning", "estimate", "qa_view", "report", "update"]
