"""Writes the samples in piv_cylinder/ and mri_pipe/. Needs NumPy, SciPy and h5py.

piv_cylinder: potential flow of water past a cylinder, in a stream that speeds up, as TSI Insight writes it.
mri_pipe: Womersley flow of blood in an oblique pipe, as NIfTI and as HDF5.
Both solve the Navier-Stokes equations exactly. The tests import the exact pressures from here.
"""
import gzip
import struct
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent

CYLINDER_RADIUS = 0.006  # m
STREAM_SPEED = 0.1  # m/s at t = 0
STREAM_ACCELERATION = 0.5  # m/s^2
PIV_INTERVAL = 0.01  # s
PIV_FRAMES = 5
WATER_DENSITY = 1000.0

PIPE_RADIUS = 0.008  # m
BLOOD_DENSITY = 1060.0
BLOOD_VISCOSITY = 0.0035
PERIOD = 0.8  # s
MRI_FRAMES = 12
MEAN_GRADIENT = 60.0  # -dp/ds in Pa/m
PULSE_GRADIENT = 2000.0
VOXEL = 1.6  # mm
VOXELS = (13, 13, 16)
TILT = np.radians(30)
VOXEL_AXES = np.array([[1, 0, 0], [0, np.cos(TILT), -np.sin(TILT)], [0, np.sin(TILT), np.cos(TILT)]])
PIPE_AXIS = VOXEL_AXES[:, 2]


def cylinder_flow(x: np.ndarray, y: np.ndarray, time: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """u, v and p, from the potential U (z + R^2 / z) and the unsteady Bernoulli equation."""
    z = x + 1j * y
    conjugate = (STREAM_SPEED + STREAM_ACCELERATION * time) * (1 - (CYLINDER_RADIUS / z) ** 2)
    rate = STREAM_ACCELERATION * (z + CYLINDER_RADIUS**2 / z).real
    return conjugate.real, -conjugate.imag, -WATER_DENSITY * (rate + abs(conjugate) ** 2 / 2)


def write_piv(folder: Path) -> None:
    x, y = (grid.ravel() for grid in np.meshgrid(np.arange(-19.5, 20), np.arange(14.5, -15, -1)))
    body = np.hypot(x, y) < 1000 * CYLINDER_RADIUS
    random = np.random.default_rng(1)
    for frame in range(PIV_FRAMES):
        u, v, _ = cylinder_flow(x / 1000, y / 1000, frame * PIV_INTERVAL)
        choice = np.where(body, -2, 1)
        choice[random.choice(np.flatnonzero(np.hypot(x, y) > 9), 8, replace=False)] = -1
        header = ('TITLE="Cylinder" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", '
                  "ZONE I=40, J=30, F=POINT")
        np.savetxt(folder / f"cylinder_{frame}.vec", np.c_[x, y, u * (choice > 0), v * (choice > 0), choice],
                   fmt="%.1f, %.1f, %.5f, %.5f, %d", header=header, comments="")


def pipe_gradient(time: float) -> float:
    """-dp/ds along PIPE_AXIS."""
    return float(MEAN_GRADIENT + PULSE_GRADIENT * np.cos(2 * np.pi * time / PERIOD))


def pipe_speed(radius: np.ndarray, time: float) -> np.ndarray:
    from scipy.special import jv
    omega = 2 * np.pi / PERIOD
    k = np.sqrt(-1j * omega * BLOOD_DENSITY / BLOOD_VISCOSITY)
    pulse = PULSE_GRADIENT / (1j * omega * BLOOD_DENSITY) * (1 - jv(0, k * radius) / jv(0, k * PIPE_RADIUS))
    mean = MEAN_GRADIENT * (PIPE_RADIUS**2 - radius**2) / (4 * BLOOD_VISCOSITY)
    return np.where(radius < PIPE_RADIUS, mean + (pulse * np.exp(1j * omega * time)).real, 0)


def write_nifti(path: Path, values: np.ndarray, affine: np.ndarray, interval: float = 0, slope: float = 0,
                intercept: float = 0, units: int = 2 + 16, quaternion: tuple[float, ...] = ()) -> None:
    """NIfTI-1 from values[x, y, z, t, component], by default in mm and ms. The affine goes into the sform;
    with `quaternion` = (b, c, d, qfac), only its voxel size and offset are used, in the qform."""
    header = bytearray(352)
    code = {"uint8": 2, "int16": 4, "float32": 16, "float64": 64}[values.dtype.name]
    qfac = quaternion[3] if quaternion else 1
    struct.pack_into("<i", header, 0, 348)
    struct.pack_into("<8h", header, 40, values.ndim, *(*values.shape, 1, 1, 1, 1)[:7])
    struct.pack_into("<2h", header, 70, code, 8 * values.itemsize)
    struct.pack_into("<8f", header, 76, qfac, *np.linalg.norm(affine[:3, :3], axis=0), interval, 1, 1, 1)
    struct.pack_into("<3f3xB", header, 108, 352, slope, intercept, units)
    if quaternion:
        struct.pack_into("<2h6f", header, 252, 1, 0, *quaternion[:3], *affine[:3, 3])
    else:
        struct.pack_into("<2h24x12f", header, 252, 0, 1, *affine[:3].ravel())
    header[344:348] = b"n+1\0"
    content = bytes(header) + values.tobytes(order="F")
    path.write_bytes(gzip.compress(content, mtime=0) if path.suffix == ".gz" else content)


def pipe_image(refinement: int) -> tuple[np.ndarray, np.ndarray]:
    """Each voxel's distance from the pipe's axis in m, and the affine in mm."""
    size = refinement * np.array(VOXELS)
    step = VOXEL / refinement
    i, j, _ = np.indices(size) - (size[:, None, None, None] - 1) / 2
    return step * np.hypot(i, j) / 1000, np.c_[step * VOXEL_AXES, -step * VOXEL_AXES @ (size - 1) / 2]


def write_mri(folder: Path) -> None:
    import h5py
    radius, affine = pipe_image(1)
    w = np.stack([pipe_speed(radius, frame * PERIOD / MRI_FRAMES) for frame in range(MRI_FRAMES)], axis=-1)
    for name, values in (("u", 0 * w), ("v", 0 * w), ("w", w)):
        write_nifti(folder / f"{name}.nii.gz", np.round(values / 1e-4).astype(np.int16), affine,
                    interval=1000 * PERIOD / MRI_FRAMES, slope=1e-4)
    fine_radius, fine_affine = pipe_image(3)
    write_nifti(folder / "mask.nii.gz", np.array(fine_radius < PIPE_RADIUS, np.uint8), fine_affine)
    frames = np.moveaxis(w, -1, 0)
    with h5py.File(folder / "pipe.h5", "w") as file:
        for name, values in (("u", 0 * frames), ("v", 0 * frames), ("w", frames),
                             ("dx", np.full((1, 3), VOXEL)),
                             ("mask", radius[None] < PIPE_RADIUS)):
            file.create_dataset(name, data=values, dtype="f4", compression="gzip", track_times=False)


if __name__ == "__main__":
    for sample, write in (("piv_cylinder", write_piv), ("mri_pipe", write_mri)):
        (HERE / sample).mkdir(exist_ok=True)
        write(HERE / sample)
