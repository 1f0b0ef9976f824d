"""Flows with a true pressure, and the errors of an estimator on them."""
import dataclasses
import functools

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from .data import grid_points, image, public_data, source
from .measures import drop_error, field_error
from .pipes import OBLIQUE
from .running import Result, leaves, run

ALONG_X = (1, 0, 0)


@dataclasses.dataclass
class Case:
    """`axis` is the vessel's direction, if it has a drop. `judged` picks entries by their positions, and
    `margin` frames at each end of a series are not judged."""

    source: object
    truth: str
    settings: dict
    axis: tuple = None
    judged: object = None
    margin: int = 1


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
    times = times[case.margin - 1:len(times) + 1 - case.margin]  # The measures leave out one more.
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


def with_noise(case, deviation, **noise):
    """The case with Gaussian noise on each sample of the velocity."""
    if not deviation:
        return case
    chosen = {name: value for name, value in case.settings.items() if name == "Velocity"}
    data = simple.VoxelMeasurement(case.source, Output="Samples", NoiseLevel=deviation, **chosen, **noise)
    data.add_attribute("TimestepValues", getattr(case.source, "TimestepValues", []))
    return dataclasses.replace(case, source=data,
                               settings={**case.settings, "Velocity": ["POINTS", "MeasuredVelocity"]})


def cylinder(noise=0):
    """Noise is a part of the peak speed, as in dfg()."""
    reader = simple.OpenDataFile(public_data("cylinder_re35", "cylinder_Re35.case"))
    return with_noise(Case(reader, "pressure", dict(Density=1, Viscosity=1)), 49 * noise)


def dfg(noise=0):
    reader = simple.OpenDataFile(public_data("dfg_steady", "dfg_steady.vtu"))
    return with_noise(Case(reader, "true_pressure", dict(Density=1, Viscosity=0.001), ALONG_X), 0.4 * noise)


def cavity(corner_radius):
    """The pressure is singular where the lid meets the walls."""
    def judged(x):
        return np.hypot(0.05 - abs(x[:, 0] - 0.05), 0.1 - x[:, 1]) >= corner_radius

    reader = simple.OpenDataFile(public_data("openfoam_cavity", "case.foam"))
    return Case(reader, "p", dict(Velocity=["CELLS", "U"], Density=1, Viscosity=0.01), judged=judged)


def recording(name, margin):
    """Public data that is kept as NumPy's arrays u[t, x, y(, z), component] and p."""
    given = np.load(public_data(name, f"{name}.npz"))
    frames = []
    for u, p in zip(given["u"], given["p"]):
        velocity = np.pad(u.reshape(p.size, -1, order="F"), ((0, 0), (0, 3 - p.ndim)))
        frames.append(image(p.shape, float(given["h"]), points={"Velocity": velocity, "p": p.ravel("F")}))
    fluid = dict(Density=float(given["rho"]), Viscosity=float(given["mu"]))
    return Case(source(frames, given["t"]), "p", fluid, margin=margin)


def reference(flow, noise=0, **properties):
    """A ReferenceFlow, with noise as a part of its speed."""
    source = simple.ReferenceFlow(Flow=flow, **properties)
    settings = dict(Velocity=["POINTS", "Velocity"], Density=source.Density, Viscosity=source.Viscosity)
    if properties.get("Sampling") == "Voxel Means":
        settings["Mask"] = ["POINTS", "FluidFraction"]
    axis = tuple(source.Axis) if flow in ("Poiseuille", "Womersley") else None
    return with_noise(Case(source, "ExactPressure", settings, axis), noise * source.Speed)


def pipe(flow, sampling, noise=0, axis=OBLIQUE, resolution=10):
    """Blood at 0.5 m/s in an oblique pipe of 5 mm radius."""
    return reference(flow, noise, Dimension="3D", Axis=axis, Resolution=resolution, Sampling=sampling,
                     Speed=0.5, Density=1060, Viscosity=0.0035, Period=1, AspectRatio=4)


def catalogue():
    """The cases that the defaults were tuned on: a function that makes each, by its name."""
    return {**public_flows(), **closed_forms()}


def public_flows():
    make = functools.partial
    cases = {f"`{name}`, {kind}": make(scan, name, velocity) for name in ("venturi", "stenosis")
             for kind, velocity in (("clean", "velocity"), ("noisy", "noisy_velocity"))}
    cases.update({
        "`cylinder_re35`": cylinder,
        "`cylinder_re35`, 2% noise": make(cylinder, 0.02),
        "`dfg_steady`": dfg,
        "`dfg_steady`, 2% noise": make(dfg, 0.02),
        "`openfoam_cavity`": make(cavity, 0),
        "`openfoam_cavity`, without 15 mm at the lid's corners": make(cavity, 0.015),
        "`wake`": make(recording, "wake", 5),
        "`turbulence`": make(recording, "turbulence", 4),
    })
    return cases


def closed_forms():
    make = functools.partial
    cases = {
        "Poiseuille pipe, point samples": make(pipe, "Poiseuille", "Points"),
        "Poiseuille pipe, voxel means": make(pipe, "Poiseuille", "Voxel Means"),
        "Poiseuille pipe, voxel means, 6 across": make(pipe, "Poiseuille", "Voxel Means", resolution=6),
        "Womersley pipe, voxel means": make(pipe, "Womersley", "Voxel Means"),
        "Womersley pipe, voxel means, 5% noise": make(pipe, "Womersley", "Voxel Means", 0.05),
        "Womersley pipe, tetrahedra, 8 across": make(reference, "Womersley", Dimension="3D", Grid="Mesh",
                                                     Resolution=8),
    }
    for flow, sizes in (("Kovasznay", (24, 48)), ("Taylor-Green", (24, 48)), ("Beltrami", (8, 16))):
        for size in sizes:
            for noise in (0, 0.02):
                name = f"{flow}, {size} voxels across" + (f", {noise:.0%} noise" if noise else "")
                cases[name] = make(reference, flow, noise, Resolution=size)
        name = f"{flow}, mesh, {sizes[0]} across"
        cases[name] = make(reference, flow, Grid="Mesh", Resolution=sizes[0])
        cases[name + ", 2% noise"] = make(cases[name], 0.02)
    return cases
