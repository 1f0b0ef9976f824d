"""The figures of docs/tracks.md: tracks.py [turbulence] [cylinders] [beltrami] [million]

It needs the package on PYTHONPATH. The first two need SVE_PUBLIC_DATA, and the cylinders VTK.
"""
import os
import resource
import sys
import time
from pathlib import Path

import numpy as np

import stress_recovery as sr

DATA = Path(os.environ.get("SVE_PUBLIC_DATA", ""))


def report(name, exact, weights, velocity, **arguments):
    start = time.process_time()
    results = sr.Analysis(velocity, **arguments).fields("RecoveredPressure")
    seconds, found = time.process_time() - start, results["RecoveredPressure"]
    known = np.isfinite(found)
    deviations = [np.sqrt(np.cov(p[known], aweights=weights[known])) for p in (found - exact, exact)]
    print(f"{name}: {deviations[0] / deviations[1]:.1%} in {seconds:.1f} s of CPU; "
          f"{np.sum(~known)} points left out, {len(results.warnings)} warnings", flush=True)


def noisy(values, deviation):
    return values + np.random.default_rng(1).normal(0, deviation, values.shape)


def turbulence():
    data = np.load(DATA / "turbulence/turbulence.npz")
    rows, step = data["tracks"][data["tracks"][:, 1] == 4].astype(float), data["h"]
    for count, noise in ((3700, 0), (3700, 0.3), (900, 0.3)):
        _, x, u, a, p = np.split(rows[:count], (2, 5, 8, 11), axis=1)
        report(f"{count} tracks, {noise:.0%} noise", p[:, 0], np.all((x > 2 * step) & (x < 29 * step), 1), u,
               points=x, Acceleration=noisy(a, noise * a.std()))


def cylinders():
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOEnSight import vtkGenericEnSightReader
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
    ensight, xml = vtkGenericEnSightReader(), vtkXMLUnstructuredGridReader()
    ensight.SetCaseFileName(str(DATA / "cylinder_re35/cylinder_Re35.case"))
    xml.SetFileName(str(DATA / "dfg_steady/dfg_steady.vtu"))
    for name, reader, pressure, mu in (("cylinder_re35", ensight, "pressure", 1),
                                       ("dfg_steady", xml, "true_pressure", 0.001)):
        reader.Update()
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(reader.GetOutput().GetBlock(0) if reader is ensight else reader.GetOutput())
        sizes.Update()
        mesh = sizes.GetOutput()
        corners = np.diff(vtk_to_numpy(mesh.GetCells().GetOffsetsArray()))
        areas = np.bincount(vtk_to_numpy(mesh.GetCells().GetConnectivityArray()),
                            np.repeat(vtk_to_numpy(mesh.GetCellData().GetArray("Area")) / corners, corners))
        u, p = (vtk_to_numpy(mesh.GetPointData().GetArray(each)) for each in ("velocity", pressure))
        u = u[:, :2].astype(float)
        for kind, deviation in (("clean", 0), ("5% of each value", 0.05 * abs(u)),
                                ("5% of the deviation", 0.05 * u.std()),
                                ("5% of the rms speed", 0.05 * np.sqrt(2 * np.mean(u**2)))):
            report(f"{name}, {kind}", p, areas, noisy(u, deviation), Density=1, Viscosity=mu,
                   points=vtk_to_numpy(mesh.GetPoints().GetData())[:, :2])


def abc_flow(x, wave):
    """Its vorticity is along its velocity, so p = -rho |u|^2 / 2. The acceleration is that of its decay."""
    sines, cosines = 0.1 * np.sin(wave * x), 0.1 * np.cos(wave * x)
    u = np.roll(sines, 1, 1) + np.roll(cosines, -1, 1)
    gradient = wave * (np.roll(u, -1, 1) * cosines - np.roll(u, 1, 1) * sines)
    return u, gradient - 1e-6 * wave**2 * u, -500 * (u**2).sum(1)


def beltrami():
    """A ball with a hollow off its centre, whose seeding falls to a third from one side to the other."""
    random = np.random.default_rng(2)
    x = random.uniform(-0.02, 0.02, (16000, 3))
    x = x[(np.linalg.norm(x, axis=1) < 0.02) & (np.linalg.norm(x - [0.005, 0, 0.003], axis=1) > 0.007)
          & (random.random(len(x)) < (2 + x[:, 1] / 0.02) / 3)]
    u, a, p = abc_flow(x, 200)
    for name, velocity, acceleration in (("clean", u, a), ("clean, velocity alone", u, None),
                                         ("noisy", noisy(u, 0.02 * u.std()), noisy(a, 0.3 * a.std())),
                                         ("noisy, velocity alone", noisy(u, 0.02 * u.std()), None)):
        report(f"{len(x)} points in a ball, {name}", p, np.ones(len(x)), velocity, points=x,
               Acceleration=acceleration)


def million():
    x = np.random.default_rng(3).uniform(0, 0.1, (10**6, 3))
    u, a, p = abc_flow(x, 200)
    report("A million particles", p, np.ones(len(x)), noisy(u, 0.02 * u.std()), points=x,
           Acceleration=noisy(a, 0.3 * a.std()))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GiB")


if __name__ == "__main__":
    for case in (turbulence, cylinders, beltrami, million):
        if case.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            case()
