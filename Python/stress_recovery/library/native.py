"""libsve's structs and functions, as its headers declare them, which test_binding.py checks."""
import ctypes
import functools
import os
import sys
import weakref
from ctypes import (CFUNCTYPE, POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64,
                    c_void_p)
from pathlib import Path
from typing import Any

LIBRARY = "libsve" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
P = c_void_p
PROGRESS = CFUNCTYPE(c_bool, P, c_char_p, c_double)
RELEASE = CFUNCTYPE(None, P)
READ = CFUNCTYPE(c_int, P, P, c_int64, P)
INTERPOLATE = CFUNCTYPE(c_int, P, P, P, c_int64, P, P)


def _struct(name: str, /, **members: Any) -> Any:
    return type(name, (ctypes.Structure,), {"_fields_": list(members.items())})


sve_warning = _struct("sve_warning", code=c_char_p, text=c_char_p, n_frames=c_int64, frames=POINTER(c_int64),
                      by_text=c_bool)
sve_import_cells = _struct("sve_import_cells", n_points=c_int64, n_cells=c_int64, n_parts=c_int64, points=P,
                           part_cell=P, part_kind=P, part_start=P, loop_start=P, loop_points=P,
                           n_blends=c_int64, blend_start=P, blend_points=P, blend_weights=P)
sve_geometry = _struct("sve_geometry", kind=c_int, counts=c_int64 * 3, origin=c_double * 3,
                       spacing=c_double * 3, axes=c_double * 3 * 3, coordinates=P * 3, n_points=c_int64,
                       n_cells=c_int64, points=P, cell_types=P, cell_start=P, cell_points=P,
                       parts=POINTER(sve_import_cells), voxel_centers=c_bool, joined=c_bool)
sve_array = _struct("sve_array", name=c_char_p, location=c_int, components=c_int, type=c_int, values=P,
                    strides=c_int64 * 4, role=c_int)
sve_note = _struct("sve_note", name=c_char_p, count=c_int, numbers=POINTER(c_double),
                   texts=POINTER(c_char_p))
sve_data = _struct("sve_data", geometry=sve_geometry, n_arrays=c_int, n_notes=c_int,
                   arrays=POINTER(sve_array), notes=POINTER(sve_note), visible=P * 2, owner=P,
                   release=RELEASE)
sve_source = _struct("sve_source", n_frames=c_int64, times=P, user_data=P, read=READ, stamp=c_uint64)
sve_compare_options = _struct("sve_compare_options", times=P, interpolate=INTERPOLATE, user_data=P)
sve_reference_plan = _struct("sve_reference_plan", n_times=c_int64, span=c_double, geometry=sve_geometry)
sve_choice = _struct("sve_choice", text=c_char_p, value=c_int)
sve_setting = _struct("sve_setting", name=c_char_p, type=c_int, count=c_int, defaults=c_double * 6,
                      default_text=c_char_p, unit=c_char_p, minimum=c_double, maximum=c_double,
                      choices=POINTER(sve_choice), group=c_char_p, help=c_char_p, cure=c_char_p,
                      when=_struct("", setting=c_char_p, value=c_char_p, unless=c_bool), advanced=c_bool,
                      array=c_int, record=c_int)

# The result, then the arguments.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "context_create": (c_int, P),
    "context_destroy": (None, P),
    "context_set_progress": (None, P, PROGRESS, P),
    "context_message": (c_char_p, P),
    "context_fail": (c_int, P, c_int, c_char_p),
    "context_warning": (POINTER(sve_warning), P, c_int),
    "context_clear_warnings": (None, P),
    "release_threads": (None,),
    "unit_size": (c_double, c_int, c_char_p),
    "time_snap": (c_double, c_int64, P, c_double),
    "times_only_count": (c_bool, c_int64, P),
    "prepare_array": (None, P, c_size_t),
    "data_release": (None, P),
    "data_find_fluid": (c_int, P, P, P, P),
    "tool_name": (c_char_p, c_int),
    "tool_setting": (POINTER(sve_setting), c_char_p, c_int),
    "settings_create": (c_int, P, c_char_p, P),
    "settings_copy": (c_int, P, P, P),
    "settings_destroy": (None, P),
    "settings_set": (c_int, P, P, c_char_p, c_char_p),
    "settings_set_numbers": (c_int, P, P, c_char_p, c_int, P),
    "settings_set_array": (c_int, P, P, c_char_p, c_char_p, c_int),
    "settings_unset": (None, P, c_char_p),
    "settings_check": (c_int, P, P),
    "settings_describe": (POINTER(sve_setting), P, c_char_p),
    "settings_is_set": (c_bool, P, c_char_p),
    "settings_numbers": (POINTER(c_double), P, c_char_p),
    "settings_count": (c_int, P, c_char_p),
    "settings_text": (c_char_p, P, c_char_p),
    "settings_location": (c_int, P, c_char_p),
    "settings_equal": (c_bool, P, P),
    "settings_apply_preset": (c_int, P, P),
    "settings_inherit": (c_int, P, P, P),
    "reader_for": (c_char_p, c_char_p),
    "is_piv_file": (c_bool, c_char_p),
    "recording_open": (c_int, P, c_int, P, P, P),
    "recording_destroy": (None, P),
    "recording_source": (sve_source, P),
    "recording_file": (c_char_p, P, c_int64),
    "check_series": (c_int, P, c_int64, P, P, c_double, P),
    "check_grid_size": (c_int, P, P),
    "write_data": (c_int, P, c_char_p, P),
    "export": (c_int, P, c_char_p, P),
    "export_suffix": (c_char_p, c_int),
    "array_unit": (c_char_p, P, c_char_p),
    "write_series": (c_int, P, c_char_p, P, c_char_p),
    "write_image": (c_int, P, c_char_p, P, c_char_p),
    "prepare_velocity": (c_int, P, P, P, P),
    "prepare_choose_velocity": (c_int, P, P, P),
    "preparation_create": (c_int, P, P, P, P),
    "preparation_destroy": (None, P),
    "preparation_apply": (c_int, P, P, c_int64, P, P),
    "prepare_mask": (c_int, P, P, P, P, P),
    "prepare_mask_frame": (c_int, P, c_int64, P, c_int64, P, c_int64, P),
    "segment_vessel": (c_int, P, P, P, P),
    "segment_velocity": (c_int, P, P, P, P, P),
    "is_raw_scan": (c_bool, P),
    "workup_create": (c_int, P, P, P, P, P, P),
    "workup_destroy": (None, P),
    "workup_source": (sve_source, P),
    "compare_data": (c_int, P, P, P, P, P, P, P),
    "reference_describe": (c_int, P, P, P),
    "reference_frame": (c_int, P, P, c_double, P),
    "series_create": (c_int, P, P, P, P),
    "series_destroy": (None, P),
    "series_update": (c_int, P, P, P, P, c_int64),
    "series_factorizations": (c_int64, P),
    "series_time": (c_double, P, c_int64),
    "series_geometry": (c_int, P, P, c_int64, P),
    "series_settings": (P, P),
    "series_solves": (c_int64, P),
    "series_describe_result": (c_bool, P, c_int, P),
    "series_outdates": (c_bool, c_char_p),
    "series_drops_input": (c_bool, P, c_char_p),
    "series_result": (c_int, P, P, c_int64, c_char_p, c_int, P),
    "series_result_at": (c_int, P, P, c_int64, c_char_p, c_int, c_int64, P, c_int, P),
    "series_notes": (c_int, P, P, c_int64, P),
    "series_output": (sve_source, P),
    "series_patches": (c_int, P, P, P, P, c_int64, P),
    "series_drops": (c_int, P, P, P, P, P),
    "series_virtual_work": (c_int, P, P, P, P, P),
    "series_loads": (c_int, P, P, P, P, P),
    "series_control_volume_loads": (c_int, P, P, P, P),
    "series_wall_shear": (c_int, P, P, P, P, c_int64, P),
    "series_center_line": (c_int, P, P, P, P),
    "series_vessel_sections": (c_int, P, P, P, P, P, P, P),
    "series_statistics": (c_int, P, P, P),
    "series_measure": (c_int, P, P, P, c_int64, P),
    "series_measurement_grid": (c_int, P, P, P),
}


@functools.cache
def _library() -> ctypes.CDLL:
    """A wheel, a build and an install all have it in the package's folder. A bare checkout does not."""
    path = os.environ.get("SVE_LIBRARY") or str(Path(__file__).parents[1] / LIBRARY)
    try:
        library = ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(f"stress_recovery cannot load its library: {error}. Install the package with pip, "
                          f"or name the file {LIBRARY} in the variable SVE_LIBRARY.") from None
    # A forked child, as multiprocessing makes them, would wait for ever for its parent's OpenMP threads.
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=lambda: function("release_threads")())
    return library


@functools.cache
def function(name: str) -> Any:
    """sve_<name>, which runs without the GIL."""
    found = _library()[f"sve_{name}"]
    found.restype, *found.argtypes = FUNCTIONS[name]
    return found


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"The name or text {text!r} holds a NUL character. Remove it.")
    return text.encode(errors="surrogateescape")


def decoded(text: bytes | None) -> str:
    return (text or b"").decode(errors="surrogateescape")


class Handle(c_void_p):
    """An object of the library."""

    def own(self, destroy: Any, *needed: Any) -> None:
        """Destroys it with the last reference, and keeps `needed` until after that."""
        # Not at exit, when another thread may still be in the library.
        weakref.finalize(self, lambda address, _: destroy(address), self.value, needed).atexit = False
