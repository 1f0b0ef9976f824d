"""Reads and solves what write_formats.py wrote, beside the host's own libraries.

usage: read_formats.py PLUGIN_FOLDER. In a ParaView it then uses the plugin. It prints one line:
any other is a library's.
"""
import contextlib
import ctypes
import importlib
import inspect
import os
import sys
from pathlib import Path

import numpy as np

folder = Path(sys.argv[1]).resolve()
# The host's libraries come first, and where they could take the place of ours: for all to see.
for name in ("h5py", "netCDF4", "vtkmodules.vtkIOHDF", "vtkmodules.vtkIONetCDF"):
    with contextlib.suppress(ImportError):
        importlib.import_module(name)
with contextlib.suppress(OSError):
    ctypes.CDLL("libgomp.so.1")
np.linalg.cholesky(np.eye(300))
maps = Path("/proc/self/maps")
kinds = ("libhdf5", "libnetcdf", "libgomp", "libomp", "libopenblas", "liblapack", "libz.", "libstdc++")
theirs = {line.split()[-1] for line in maps.read_text().splitlines() if any(kind in line for kind in kinds)}
handles = [ctypes.CDLL(path, ctypes.RTLD_GLOBAL) for path in theirs]

sys.path.insert(0, str(folder))
sr = importlib.import_module("stress_recovery")


def is_right(pressure, points):
    exact = 1000 * (points[..., :2]**2).sum(-1) / 2
    return np.std(pressure - exact) < 1e-4 * np.std(exact)


def solve(recording, **settings):
    pressure = sr.estimate(recording, Density=1000, **settings)["RecoveredPressure"][0]
    assert is_right(pressure, recording.positions), (recording.files, settings)


files = sorted(Path().glob("rotation*"))
assert len(files) == 10
for path in files:
    solve(sr.read(path))
assert str(folder / "stress_recovery/libsve.so") in maps.read_text()
for estimator in ("StressVelocityEstimator", "PressurePoissonEstimator", "StokesEstimator"):
    solve(sr.read("rotation.h5"), estimator=estimator, LinearSolver="Direct")
for name in ("Velocity", "Magnitude"):
    np.testing.assert_array_equal(sr.read("compressed")[name], sr.read("plain")[name])
for path in Path().glob("cut*"):
    with contextlib.suppress(sr.FilterError):
        sr.read(path)
        sys.exit(f"{path} was read")

if h5py := sys.modules.get("h5py"):
    with h5py.File("rotation.h5") as file:  # Its HDF5 still works, also on a file that ours has open.
        np.testing.assert_array_equal(file["v"], sr.read("rotation.h5")[0]["Velocity"][..., 1])

if "pvpython" in Path("/proc/self/exe").resolve().name:
    from paraview import servermanager, simple
    from vtkmodules.util.numpy_support import vtk_to_numpy
    inspect.getargspec = inspect.getfullargspec  # Without it, ParaView 5.11 loads no Python plugin.
    simple.LoadPlugin(str(folder / "StressRecovery.py"), ns=vars(simple))
    reader = simple.FlowHDF5Reader(FileName="rotation.h5")
    result = servermanager.Fetch(simple.StressVelocityEstimator(reader))
    points = np.array([result.GetPoint(k) for k in range(result.GetNumberOfPoints())])
    assert is_right(vtk_to_numpy(result.GetPointData().GetArray("RecoveredPressure")), points)
elif child := os.fork():
    assert os.waitpid(child, 0)[1] == 0
else:  # It would wait for ever for the threads of our own OpenMP.
    solve(sr.read("rotation.h5"))
    os._exit(0)
print(f"Python {sys.version.split()[0]}: all read and solved, beside {len(theirs)} of the host's libraries")
