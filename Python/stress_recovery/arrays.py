"""The estimator for NumPy arrays."""
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import VTK_ID_TYPE, vtkPoints
from vtkmodules.vtkCommonDataModel import (VTK_TETRA, VTK_TRIANGLE, vtkCellArray, vtkImageData,
                                           vtkUnstructuredGrid)

from .datasets import arrays_of
from .proxies import ESTIMATOR, create
from .running import update
from .writing import write_series

ARRAY_COMPONENTS = {"Velocity": (2, 3), "Mask": (), "ViscosityArray": (), "BodyForce": (2, 3),
                    "ReynoldsStress": (6,)}


def _image(shape: tuple[int, ...], spacing: Any) -> Any:
    if len(shape) not in (2, 3):
        raise ValueError("On a grid the velocity's shape is (x, y, component) or (x, y, z, component). "
                         "With `times`, the frames come first.")
    steps = np.ravel(spacing).astype(float)
    if len(steps) not in (1, len(shape)) or not np.all((steps > 0) & np.isfinite(steps)):
        raise ValueError(f"`spacing` must be one positive number, or {len(shape)}.")
    image = vtkImageData()
    image.SetDimensions((*shape, 1)[:3])
    image.SetSpacing((*np.broadcast_to(steps, len(shape)), steps[0])[:3])
    return image


def _mesh(shape: tuple[int, ...], points: np.ndarray, cells: np.ndarray) -> Any:
    if points.ndim != 2 or points.shape[1] not in (2, 3) or shape != points.shape[:1]:
        raise ValueError("On a mesh, `points` and the velocity each have a row of 2 or 3 for each point. "
                         "With `times`, the velocity's frames come first.")
    if cells.ndim != 2 or cells.shape[1] != points.shape[1] + 1 or not np.isin(cells, range(shape[0])).all():
        raise ValueError("`cells` must have a row for each triangle in 2D, or tetrahedron in 3D, "
                         "of point indices that count from 0.")
    positions, topology, mesh = vtkPoints(), vtkCellArray(), vtkUnstructuredGrid()
    positions.SetData(numpy_to_vtk(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), deep=True))
    topology.SetData(cells.shape[1], numpy_to_vtk(cells.ravel(), True, VTK_ID_TYPE))
    mesh.SetPoints(positions)
    mesh.SetCells(VTK_TRIANGLE if cells.shape[1] == 3 else VTK_TETRA, topology)
    return mesh


def _as_frames(name: str, given: Any, shape: tuple[int, ...], count: int) -> np.ndarray:
    """The values as [frame, point, component], with x running fastest as in VTK."""
    values = np.ma.filled(np.ma.asarray(given, dtype=float), np.nan)
    if not ARRAY_COMPONENTS[name]:
        values = values[..., None]
    elif values.ndim == 0 or values.shape[-1] not in ARRAY_COMPONENTS[name]:
        raise ValueError(f"The last axis of {name} must hold "
                         f"{' or '.join(map(str, ARRAY_COMPONENTS[name]))} components.")
    if values.shape[:-1] not in (shape, (count, *shape)):
        raise ValueError(f"{name} has the shape {np.shape(given)}, which does not fit {count} frame(s) "
                         f"of {shape} points.")
    frames = np.broadcast_to(values, (count, *shape, values.shape[-1]))
    return frames.reshape((count, -1, values.shape[-1]), order="F")


def _with_arrays(geometry: Any, fields: dict[str, np.ndarray], frame: int) -> Any:
    for name, frames in fields.items():
        array = numpy_to_vtk(frames[frame], deep=True)
        array.SetName(name)
        geometry.GetPointData().AddArray(array)
    return geometry


def estimate(velocity: Any, spacing: Any = None, *, points: Any = None, cells: Any = None, times: Any = None,
             estimator: str = ESTIMATOR, **properties: Any) -> dict[str, np.ndarray]:
    """Returns the estimator's results by name, each laid out as `velocity` is.

    velocity    [x, y, component] or [x, y, z, component] on a grid of `spacing`; [point, component] on a mesh
                of `points` and `cells`. With `times`, a first axis counts the frames.
    properties  The estimator's. Mask, ViscosityArray, BodyForce and ReynoldsStress take arrays.
    """
    if (spacing is None) == (points is None) or (points is None) != (cells is None):
        raise ValueError("Give either `spacing` for a grid, or `points` and `cells` for a mesh.")
    instants = np.zeros(1) if times is None else np.asarray(times, float)
    if instants.ndim != 1 or not (np.all(np.diff(instants) > 0) and np.all(np.isfinite(instants))):
        raise ValueError("`times` must be a list of rising numbers.")
    shape = np.shape(velocity)[0 if times is None else 1:-1]
    geometry = (_image(shape, spacing) if points is None else
                _mesh(shape, np.asarray(points, float), np.asarray(cells)))
    properties = {name: value for name, value in properties.items() if value is not None}
    properties["Velocity"] = velocity
    fields = {name: _as_frames(name, properties[name], shape, len(instants))
              for name in ARRAY_COMPONENTS if name in properties}
    properties.update({name: ["POINTS", name] for name in fields})

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "flow.pvd")
        write_series(((time, _with_arrays(geometry, fields, k)) for k, time in enumerate(instants)), path)
        solver = create(estimator, Input=create("PVDReader", FileName=str(path)), **properties)
        frames = [{name: values.reshape(shape + values.shape[1:], order="F").copy()
                   for name, values in arrays_of(update(solver, time), "POINTS").items()
                   if name not in fields}
                  for time in instants]
    return frames[0] if times is None else {name: np.stack([f[name] for f in frames]) for name in frames[0]}
