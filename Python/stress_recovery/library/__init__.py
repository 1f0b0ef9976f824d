"""libsve's recordings, settings and series as Python objects. It needs NumPy alone."""
from .context import Context, FilterError, FilterWarning
from .data import CELLS, POINTS, Data, Geometry, Kind, Parts, Role
from .series import Series, compare_data, find_fluid, prepare_mask, prepare_velocity, segmented
from .series import prepared, preparer
from .settings import Setting, Settings, SettingType, tools, unit_size
from .source import Source, open_files, reader_for, write_data, write_series

__all__ = ["prepared", "preparer",
           "CELLS", "POINTS", "Context", "Data", "FilterError", "FilterWarning", "Geometry", "Kind", "Parts",
           "Role", "Series", "Setting", "SettingType", "Settings", "Source", "compare_data", "find_fluid",
           "open_files", "prepare_mask", "prepare_velocity", "reader_for", "tools", "unit_size", "write_data",
           "write_series", "segmented"]
