"""Helpers for the tests and studies that run under pvpython."""
from Package.skipping import main

from .data import grid_points, image, mesh, public_data, source, with_arrays
from .measures import drop_error, field_error
from .running import Result, TestCase, run

__all__ = ["Result", "TestCase", "drop_error", "field_error", "grid_points", "image", "main", "mesh",
           "public_data", "run", "source", "with_arrays"]
