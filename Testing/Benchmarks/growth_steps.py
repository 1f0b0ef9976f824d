"""The rows of growth.py. A step makes an input of about so many cells and frames, in the working folder, and
returns the work to be measured."""
import sys
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import stress_recovery as sr
from cases import WIDTH, Case
from stress_recovery import command
from stress_recovery.library import Data, Geometry, Kind, Source, write_series
from stress_recovery.library.source import export, write_image

sys.path.append(str(Path(__file__).parents[2] / "Data"))


class Step(NamedTuple):
    """`wide` and `long` are the cells and frames from which the cells, and the frames, grow."""
    prepare: Callable
    wide: tuple
    long: tuple


def counts_of(cells, dimension):
    """Of a box about twice as long as it is wide."""
    across = round((cells / 2) ** (1 / dimension))
    return round(cells / across ** (dimension - 1)), *[across] * (dimension - 1)


def noisy(values, share):
    return values + share * abs(values).max() * np.random.default_rng(0).standard_normal(values.shape)


def wake(cells, frames, dimension=2, simplices=False, noise=0.0):
    """The arguments of estimate() for the speed benchmark's flow."""
    case = Case("", counts_of(cells / (1, 1, 2, 6)[dimension * simplices], dimension), frames, simplices)
    if simplices:
        points, corners = case.mesh()
        given, shape = dict(points=points, cells=corners), (len(points),)
    else:
        points = (np.indices(case.counts).reshape(dimension, -1).T + 0.5) * case.spacing
        given, shape = dict(spacing=case.spacing), case.counts
    velocity = np.array([case.flow(points, t)[0] for t in case.times]).reshape(frames, *shape, dimension)
    return dict(velocity=noisy(velocity, noise), times=case.times, **given)


def scan(cells, frames):
    """A pulsing pipe in still tissue, with noise and aliasing at a VENC of 1 m/s."""
    counts = counts_of(cells, 3)
    x = np.moveaxis(np.indices(counts) + 0.5, 0, -1) / counts[1] - 0.5
    profile = np.maximum(1 - (x[..., 1] ** 2 + x[..., 2] ** 2) / 0.3**2, 0)
    times = np.arange(frames) / frames
    velocity = np.multiply.outer(np.outer(0.7 + 0.4 * np.sin(2 * np.pi * times), profile), [1, 0, 0])
    velocity = noisy(velocity, 0.02).reshape(frames, *counts, 3)
    return dict(velocity=velocity, spacing=0.04 / counts[1], times=times), profile > 0


def estimate(cells, frames, dimension=2, simplices=False, noise=0.0, **properties):
    given = wake(cells, frames, dimension, simplices, noise)
    return lambda: sr.Analysis(**given, **properties).fields("RecoveredPressure")


def sieve(cells, frames):
    """A channel with a port in every fourth pixel of its floor and its lid."""
    ports = np.arange(cells // 8) % 4 == 1
    velocity = np.zeros((frames, cells // 8, 8, 2))
    velocity[..., 1][:, ports] = np.linspace(2, 1, ports.sum())[:, None]
    return lambda: sr.Analysis(velocity, 1e-3, times=np.arange(frames), estimator="PressurePoissonEstimator",
                               Denoise="Off").drops()


def derived(method, cells, frames):
    given = wake(cells, frames)
    return lambda: getattr(sr.Analysis(**given), method)()


def vessel(method, cells, frames):
    given, mask = scan(cells, frames)
    return lambda: getattr(sr.Analysis(**given, Mask=mask, Periodic=True), method)()


def prepare(cells, frames):
    given, _ = scan(cells, frames)
    given["velocity"] = (given["velocity"] + 1.02) % 2 - 1
    return lambda: sr.prepare(**given, VENC=(1, 1, 1), UndoAliasing=True, BackgroundPhase="Automatic")


def segment(cells, frames):
    given, mask = scan(cells, frames)
    return lambda: sr.segment(**given, Magnitude=noisy(0.4 + 0.6 * mask, 0.02))


def write_tracks(cells, frames):
    start = np.random.default_rng(0).uniform(-WIDTH, WIDTH, (cells, 2)) @ [1, 1j]
    z = np.outer(np.exp(0.02j * np.arange(frames)), start).ravel()
    frame, track = np.divmod(np.arange(z.size), cells)
    np.savetxt("a.csv", np.c_[track, 0.01 * frame, z.real, z.imag], "%.9g", ",", comments="",
               header="TrackID,t [s],x [m],y [m]")
    return "a.csv"


def tracks(cells, frames):
    path = write_tracks(cells, frames)
    return lambda: sr.Analysis(sr.read(path)).fields("RecoveredPressure")


def source_of(cells, frames, dimension):
    given = wake(cells, frames, dimension, noise=1e-3)  # So that every size compresses alike.
    velocity = given["velocity"].reshape(frames, *(*given["velocity"].shape[1:-1], 1)[:3], dimension)
    velocity = np.pad(velocity, [(0, 0)] * 4 + [(0, 3 - dimension)])
    image = Geometry(Kind.IMAGE, velocity.shape[1:4], spacing=[given["spacing"]] * 3)
    return Source(frames, lambda k: Data(image, ({"Velocity": velocity[k]}, {})), given["times"])


def writing(path, cells, frames):
    """Returns the call that writes the file."""
    source = source_of(cells, frames, 3)
    if path.endswith((".nii.gz", ".nrrd")):
        return lambda: write_image(path, source, "Velocity")
    return lambda: (write_series if path.endswith(".pvd") else export)(path, source)


def by_library(path):
    return lambda cells, frames: writing(path, cells, frames)() or path


def file_for_each_frame(suffix, cells, frames):
    source = source_of(cells, frames, 2)
    for k in range(frames):
        frame = source.read(k)
        (nx, ny, _), step = frame.geometry.counts, frame.geometry.spacing[0]
        u = frame.arrays[0]["Velocity"].reshape(-1, 3, order="F")
        x = frame.geometry.positions().reshape(-1, 3, order="F")
        if suffix == ".vec":
            np.savetxt(f"a_{k:05}.vec", np.c_[x[:, :2], u[:, :2], np.ones(len(u))], "%.7g", ", ", comments="",
                       header=f'VARIABLES="X m", "Y m", "U m/s", "V m/s", "CHC", ZONE I={nx}, J={ny}')
        else:
            np.savetxt(f"a_{k:05}.vtk", u, "%.7g", comments="", header=(
                f"# vtk DataFile Version 3.0\na\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS {nx} {ny} 1\n"
                f"SPACING {step} {step} {step}\nPOINT_DATA {len(u)}\nVECTORS u float"))
    return sorted(Path().glob("a_*"))


def write_hdf5(cells, frames):
    import h5py
    with h5py.File("a.h5", "w") as file:
        for name, values in zip("uvw", np.moveaxis(wake(cells, frames, 3)["velocity"], -1, 0)):
            file.create_dataset(name, data=values, compression="gzip")
        file["dx"] = 1.0
    return "a.h5"


def write_dicom(cells, frames):
    import make_scan
    given, mask = scan(cells, frames)
    make_scan.COUNTS, make_scan.TIMES = mask.shape, make_scan.BEAT * given["times"]
    make_scan.write_series(Path("0.dcm"), 1, np.broadcast_to(40 + 60 * mask, (frames, *mask.shape)), None)
    for c in range(3):
        stored = np.round(128 + 128 * given["velocity"][..., c] / make_scan.VENC) % 256
        make_scan.write_series(Path(f"{c + 1}.dcm"), 2 + c, stored, make_scan.AXES[c])
    return Path.cwd()


def reading(write, cells, frames):
    paths = write(cells, frames)

    def work():
        recording = sr.read(paths)
        assert len(recording) == frames
        for k in range(frames):
            recording[k]
    return work


def run_command(write, options, cells, frames):
    paths = write(cells, frames)
    sys.argv = ["stress-recovery", *map(str, paths if isinstance(paths, list) else [paths]),
                "-o", "out/a.pvd", "--quiet", *options.split()]

    def work():
        assert command.main() == 0, sys.stderr.getvalue()
    return work


VEC = partial(file_for_each_frame, ".vec")
PLANE, VOLUME, SCAN, FILES = (((10000, 8), (300, 200)), ((6000, 4), (500, 30)), ((12000, 8), (4000, 10)),
                              ((20000, 4), (200, 200)))
SHAPES = {"triangles": (2, True), "pixels": (2, False), "tetrahedra": (3, True), "voxels": (3, False)}
WRITTEN = {"VTK XML": "a.pvd", "NIfTI": "a.nii.gz", "NRRD": "a.nrrd", "MATLAB": "a.mat", "NetCDF": "a.nc",
           "Tecplot": "a.dat", "CSV": "a.csv"}
READ = {**{name: by_library(path) for name, path in WRITTEN.items() if name != "CSV"}, "PIV text": VEC,
        "VTK legacy": partial(file_for_each_frame, ".vtk"), "HDF5": write_hdf5, "tracks": write_tracks}
STEPS = {
    **{f"SVE on {name}": Step(partial(estimate, dimension=d, simplices=cut), *(PLANE if d == 2 else VOLUME))
       for name, (d, cut) in SHAPES.items()},
    **{f"STE on {name}": Step(partial(estimate, dimension=d, simplices=cut, estimator="StokesEstimator"),
                              (3000, 4), (300, 30)) for name, (d, cut) in SHAPES.items()},
    "Noise filters": Step(partial(estimate, noise=0.03), (3000, 20), (300, 100)),
    "Error bars": Step(partial(estimate, noise=0.03, EstimateNoise=True, NoiseSamples=16),
                       (1500, 8), (300, 20)),
    "PressureDrop": Step(partial(derived, "drops"), *PLANE),
    "PressureDrop, an opening for 16 cells": Step(sieve, (8000, 3), (300, 200)),
    "ControlVolumeLoads": Step(partial(derived, "control_volume_loads"), (5000, 8), (800, 100)),
    "Pressure from tracks": Step(tracks, (400, 5), (150, 5)),
    "PrepareVelocity": Step(prepare, *SCAN),
    "SegmentVessel": Step(segment, *SCAN),
    "CenterLine": Step(partial(vessel, "center_line"), *SCAN),
    "VesselSections": Step(partial(vessel, "sections"), *SCAN),
    "Reading DICOM": Step(partial(reading, write_dicom), (30000, 4), (1000, 20)),
    **{f"Reading {name}": Step(partial(reading, write), *FILES) for name, write in READ.items()},
    **{f"Writing {name}": Step(partial(writing, path), *FILES) for name, path in WRITTEN.items()},
    "The command on PIV files": Step(partial(run_command, VEC, "--time-step 0.1"), (3000, 8), (200, 200)),
    "The command on DICOM": Step(partial(run_command, write_dicom, ""), *SCAN),
}
