"""Flows with a true pressure, and the errors of an estimator on them."""
import dataclasses
import functools

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from .data import grid_points, public_data
from .measures import drop_error, field_error
from .pipes import OBLIQUE
from .running import Result, leaves, run

ALONG_X = (1, 0, 0)


@dataclasses.dataclass
class Case:
    """`axis` is the vessel's direction, if it has a drop. `judged` picks entries by their positions."""

    source: object
    truth: str
    settings: dict
    axis: tuple = None
    judged: object = None


def cell_geometry(data):
    centers, sizes = vtkCellCenters(), vtkCellSizeFilter()
    for algorithm in (centers, sizes):
        algorithm.SetInputData(data)
        algorithm.Update()
    arrays = sizes.GetOutput().GetCellData()
    volumes = abs(vtk_to_numpy(arrays.GetArray("Area")) + vtk_to_numpy(arrays.GetArray("Volume")))
    return vtk_to_numpy(centers.GetOutput().GetPoints().GetData()), volumes


def point_volumes(data):
    """Each cell's volume, shared among its points; None for an image, whose points are equal voxels."""
    if data.IsA("vtkImageData"):
        return None
    counts = np.diff(vtk_to_numpy(data.GetCells().GetOffsetsArray()))
    return np.bincount(vtk_to_numpy(data.GetCells().GetConnectivityArray()),
                       np.repeat(cell_geometry(data)[1] / counts, counts), data.GetNumberOfPoints())


def errors(case, estimator="StressVelocityEstimator", **properties):
    """The field error and the drop error in per cent, where the true pressure lies."""
    proxy = getattr(simple, estimator)(case.source, **case.settings, **properties)
    times = np.atleast_1d(getattr(case.source, "TimestepValues", []))
    frames = [Result(leaves(run(proxy, time).data)[0], [], []) for time in list(times) or [None]]
    simple.Delete(proxy)
    on_cells = case.truth in frames[0].cells
    arrays = [frame.cells if on_cells else frame.points for frame in frames]
    data = frames[0].data
    positions, volumes = cell_geometry(data) if on_cells else (grid_points(data), point_volumes(data))
    pressure, truth = (np.array([named[name] for named in arrays])
                       for name in ("RecoveredPressure", case.truth))
    if case.judged:
        pressure[:, ~case.judged(positions)] = np.nan
    drop = case.axis and 100 * drop_error(pressure, truth, positions @ case.axis, volumes)
    return 100 * field_error(pressure, truth, volumes), drop


def scan(name, velocity):
    density, axis = {"venturi": (1000, ALONG_X), "stenosis": (1060, OBLIQUE)}[name]
    settings = dict(Velocity=["POINTS", velocity], Mask=["POINTS", "fraction"], Density=density,
                    Viscosity=0.0035)
    return Case(simple.OpenDataFile(public_data(name, f"{name}.pvd")), "true_pressure", settings, axis)


def cylinder():
    reader = simple.OpenDataFile(public_data("cylinder_re35", "cylinder_Re35.case"))
    return Case(reader, "pressure", dict(Density=1, Viscosity=1))


def dfg():
    reader = simple.OpenDataFile(public_data("dfg_steady", "dfg_steady.vtu"))
    return Case(reader, "true_pressure", dict(Density=1, Viscosity=0.001), ALONG_X)


def cavity(corner_radius):
    """The pressure is singular where the lid meets the walls."""
    def judged(x):
        return np.hypot(0.05 - abs(x[:, 0] - 0.05), 0.1 - x[:, 1]) >= corner_radius

    reader = simple.OpenDataFile(public_data("openfoam_cavity", "case.foam"))
    return Case(reader, "p", dict(Velocity=["CELLS", "U"], Density=1, Viscosity=0.01), judged=judged)


def reference(flow, noise=0, **properties):
    """A ReferenceFlow, with noise as a part of its speed."""
    data = source = simple.ReferenceFlow(Flow=flow, **properties)
    settings = dict(Velocity=["POINTS", "Velocity"], Density=source.Density, Viscosity=source.Viscosity)
    if properties.get("Sampling") == "Voxel Means":
        settings["Mask"] = ["POINTS", "FluidFraction"]
    if noise:
        data = simple.VoxelMeasurement(source, Output="Samples", NoiseLevel=noise * source.Speed)
        data.add_attribute("TimestepValues", source.TimestepValues)
        settings["Velocity"] = ["POINTS", "MeasuredVelocity"]
    axis = tuple(source.Axis) if flow in ("Poiseuille", "Womersley") else None
    return Case(data, "ExactPressure", settings, axis)


def pipe(flow, sampling, noise=0, axis=OBLIQUE, resolution=10):
    """Blood at 0.5 m/s in an oblique pipe of 5 mm radius."""
    return reference(flow, noise, Dimension="3D", Axis=axis, Resolution=resolution, Sampling=sampling,
                     Speed=0.5, Density=1060, Viscosity=0.0035, Period=1, AspectRatio=4)


def catalogue():
    """A function that makes each case, by its name."""
    make = functools.partial
    cases = {f"`{name}`, {kind}": make(scan, name, velocity) for name in ("venturi", "stenosis")
             for kind, velocity in (("clean", "velocity"), ("noisy", "noisy_velocity"))}
    cases.update({
        "`cylinder_re35`": cylinder,
        "`dfg_steady`": dfg,
        "`openfoam_cavity`": make(cavity, 0),
        "`openfoam_cavity`, without 15 mm at the lid's corners": make(cavity, 0.015),
        "Poiseuille pipe, point samples": make(pipe, "Poiseuille", "Points"),
        "Poiseuille pipe, voxel means": make(pipe, "Poiseuille", "Voxel Means"),
        "Womersley pipe, voxel means": make(pipe, "Womersley", "Voxel Means"),
        "Womersley pipe, voxel means, 5% noise": make(pipe, "Womersley", "Voxel Means", 0.05),
        "Womersley pipe, tetrahedra, 8 across": make(reference, "Womersley", Dimension="3D", Grid="Mesh",
                                                     Resolution=8),
    })
    for flow, sizes in (("Kovasznay", (24, 48)), ("Taylor-Green", (24, 48)), ("Beltrami", (8, 16))):
        for size in sizes:
            for noise in (0, 0.02):
                name = f"{flow}, {size} voxels across" + (f", {noise:.0%} noise" if noise else "")
                cases[name] = make(reference, flow, noise, Resolution=size)
        cases[f"{flow}, mesh, {sizes[0]} across"] = make(reference, flow, Grid="Mesh", Resolution=sizes[0])
    return cases
