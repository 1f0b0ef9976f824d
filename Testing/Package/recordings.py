"""Small exact recordings on which an estimator must warn, or must not. They need NumPy alone."""
import contextlib
import dataclasses
import functools
import math

import numpy as np
from stress_recovery.library import (CELLS, POINTS, Context, Data, FilterError, Geometry, Kind, Series,
                                     Settings, Source)

VTK_TRIANGLE, VTK_QUAD, VTK_HEXAHEDRON = 5, 9, 12
RADIUS, SPEED, PERIOD = 0.005, 0.5, 0.8
BLOOD, AIR = {"Density": 1060, "Viscosity": 0.0035}, {"Density": 1.2, "Viscosity": 1.8e-5}
TILTED = np.array([[2, 2, 1], [-2, 1, 2], [1, -2, 2]]) / 3
ALONG_Y = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])


@dataclasses.dataclass
class Recording:
    """`velocity` is the array's location and name."""
    frames: list
    settings: dict
    times: object = None
    velocity: tuple = (POINTS, "Velocity")

    def series(self):
        chosen = {"Velocity": [("POINTS", "CELLS")[self.velocity[0]], self.velocity[1]]}
        return Series(Source(len(self.frames), self.frames.__getitem__, self.times),
                      Settings("PressurePoissonEstimator", **{**self.settings, **chosen}))

    def warnings(self, frames=None, drops=False):
        """The texts by their codes, once these frames or all are solved, and perhaps the drops found."""
        with Context(quiet=True) as context:
            series = self.series()
            for frame in frames or range(len(self.frames)):
                series.notes(frame)
            if drops:
                with contextlib.suppress(FilterError):  # A closed flow has none.
                    series.drops()
            return {warning.code: str(warning) for warning in context.warnings}

    def pressure(self, frame):
        with Context(quiet=True):
            return self.series().result(frame, "RecoveredPressure", POINTS)

    def values(self):
        return np.array([frame.arrays[self.velocity[0]][self.velocity[1]] for frame in self.frames], float)

    def holding(self, values):
        location, name = self.velocity
        changed = [Data(None, tuple({name: each} if at == location else {} for at in (POINTS, CELLS)))
                   for each in values]
        return dataclasses.replace(self, frames=[old.merged(new) for old, new in zip(self.frames, changed)])


def cells(points, corners, cell_type):
    return Geometry(Kind.CELLS, points=points, cell_types=np.full(len(corners), cell_type, np.uint8),
                    cell_start=np.arange(len(corners) + 1) * corners.shape[1], cell_points=corners.ravel())


def quadrilaterals(index):
    return np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)


def triangles(points, index):
    corners = quadrilaterals(index).reshape(-1, 4)
    return cells(points, np.r_[corners[:, :3], corners[:, [0, 2, 3]]], VTK_TRIANGLE)


def plane(flow, counts=(41, 11), spacing=RADIUS / 10, low=(0, 0), axes=np.eye(3), mesh=False, times=None,
          noise=0, overlap=1, settings=BLOOD):
    """flow(x, y, t) gives the components along `axes`. Noise is in m/s, a mean over `overlap`² samples."""
    x, y = (start + spacing * steps for start, steps in zip(low, np.indices(counts)))
    geometry = Geometry(Kind.IMAGE, (*counts, 1), np.dot(low, axes[:2]), [spacing] * 3, axes)
    if mesh:
        geometry = triangles(np.c_[x.ravel(), y.ravel()] @ axes[:2], np.arange(x.size).reshape(counts))
    frames = []
    for seed, time in enumerate([0] if times is None else times):
        white = np.random.default_rng(seed).normal(0, noise / overlap, (*np.add(counts, overlap - 1), 3))
        local = np.lib.stride_tricks.sliding_window_view(white, (overlap, overlap), (0, 1)).sum(axis=(3, 4))
        for component, values in enumerate(flow(x, y, time)):
            local[..., component] += values
        frames.append(Data(geometry, ({"Velocity": (local @ axes).reshape(*geometry.shape(), 3)}, {})))
    return Recording(frames, settings, times)


def duct(x, y, t, taper=0, round_=False, power=2):
    """Of half width R (1 - taper x / R), and solenoidal as a pipe or as a channel."""
    width = 1 - taper * x / RADIUS
    s = y / (RADIUS * width)
    u = np.where(abs(s) < 1.001, SPEED * (1 - abs(s) ** power) / width ** (1 + round_), np.nan)
    return u, -taper * s * u


def past_a_sphere(x, y, t):
    r = np.where(np.hypot(x, y) > 0.4 * RADIUS, np.hypot(x, y), np.nan)
    dipole = SPEED * (0.4 * RADIUS / r) ** 3 / 2
    return SPEED + dipole * (1 - 3 * (x / r) ** 2), -3 * dipole * x * y / r**2


def boundary_layer(x, y, t, thickness):
    """u = U erf(y / delta), where delta grows as the root of the distance from 20 radii upstream."""
    delta = thickness * RADIUS * np.sqrt(1 + x / (20 * RADIUS))
    growth = delta / (2 * (x + 20 * RADIUS))
    return (SPEED * np.vectorize(math.erf)(y / delta),
            SPEED * growth * (1 - np.exp(-(y / delta) ** 2)) / np.sqrt(np.pi))


def spinning(spin, across=lambda x, y: 0):
    return lambda x, y, t: (-spin[2] * y, spin[2] * x, spin[0] * y - spin[1] * x + across(x, y))


def vortices(x, y, t, stream=0, phase=0):
    """Cells of one radius across, which a stream carries."""
    a, b = np.pi * (x - stream * t) / RADIUS + phase, np.pi * y / RADIUS + 2 * phase
    return stream + 0.1 * np.sin(a) * np.cos(b), -0.1 * np.cos(a) * np.sin(b)


def beltrami(x, y, t):
    """Ethier and Steinman's flow in the plane z = 0."""
    a, d = np.pi / 4 / RADIUS, np.pi / 2 / RADIUS
    return (np.exp(a * x) * np.sin(a * y) + np.cos(a * x + d * y)) / 10, \
        (np.exp(a * y) * np.sin(d * x) + np.exp(a * x) * np.cos(a * y)) / 10, \
        (np.sin(a * x + d * y) + np.exp(a * y) * np.cos(d * x)) / 10


def joukowski(zeta, center, angle):
    """The velocity about the airfoil z = zeta + 1 / zeta, with Kutta's condition."""
    radius, place = abs(1 - center), zeta - center
    lift = 2j * radius * np.sin(angle - np.angle(1 - center)) / place
    conjugate = 10 * (np.exp(-1j * angle) - radius**2 * np.exp(1j * angle) / place**2 + lift) / (1 - zeta**-2)
    return np.where(abs(place) > 0.9999 * radius, conjugate.conj(), np.nan * 1j)


def airfoil(center, angle, count, mesh):
    """Of 0.1 m chord, on an O-mesh with `count` points round it, or on that many pixels across 1.5 chords."""
    if mesh:
        turns = np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
        zeta = (center + (1 - center) * np.outer(np.geomspace(1, 5, count // 3), turns)).ravel()
        z, u = 0.025 * (zeta + 1 / zeta), joukowski(zeta, center, angle)
        index = np.arange(zeta.size).reshape(-1, count)
        geometry = triangles(np.c_[z.real, z.imag, 0 * z.real], np.c_[index, index[:, 0]])
        return Recording([Data(geometry, ({"Velocity": np.c_[u.real, u.imag, 0 * u.real]}, {}))], AIR)

    def flow(x, y, t):
        z = (x + 1j * y) / 0.025
        first, second = (z + np.sqrt(z * z - 4)) / 2, (z - np.sqrt(z * z - 4)) / 2
        u = joukowski(np.where(abs(first - center) > abs(second - center), first, second), center, angle)
        return u.real, u.imag

    return plane(flow, (count * 3 // 2, count), 0.15 / count, (-0.113, -0.0755), settings=AIR)


def wedge(degrees, layers, axes=np.eye(3)):
    """A sector of a pipe, with the velocity on its cells."""
    x, r, angle = np.meshgrid(np.linspace(0, 4 * RADIUS, 9), np.linspace(0, RADIUS, 9),
                              np.radians(np.linspace(0, degrees, layers + 1)), indexing="ij")
    points = np.stack([x, r * np.cos(angle), r * np.sin(angle)], axis=-1).reshape(-1, 3)
    faces = quadrilaterals(np.arange(x.size).reshape(x.shape))
    corners = np.concatenate([faces[:, :, :-1], faces[:, :, 1:]], axis=-1).reshape(-1, 8)
    speed = duct(0, np.hypot(*points[corners].mean(axis=1)[:, 1:].T), 0)[0]
    frame = Data(cells(points @ axes, corners, VTK_HEXAHEDRON), ({}, {"Velocity": np.outer(speed, axes[0])}))
    return Recording([frame], BLOOD, velocity=(CELLS, "Velocity"))


def pulse(frames_a_period, **options):
    times = PERIOD * np.arange(9) / frames_a_period
    return plane(lambda x, y, t: [0.3 + 0.2 * np.sin(2 * np.pi * t / PERIOD + 1)], times=times, **options)


def carried(frames_a_period, **options):
    times = 2 * RADIUS / 0.3 * np.arange(7) / frames_a_period
    return plane(functools.partial(vortices, stream=0.3), (41, 21), times=times, **options)


def catalogue():
    """By its name, the code of each recording's only warning, or None, and a function that makes it."""
    make = functools.partial
    square, whole = dict(counts=(21, 21), low=(-0.004, -0.006)), dict(counts=(41, 21), low=(0, -RADIUS))
    pipe, spin = make(duct, taper=0.05, round_=True), (0, 0, 50)
    good = {
        "channel": make(plane, duct, **whole),
        "narrowing channel, noisy": make(plane, make(duct, taper=0.05), noise=0.01, **whole),
        "half of a narrowing channel": make(plane, make(duct, taper=0.05)),
        "Couette flow": make(plane, lambda x, y, t: [100 * y]),
        "thin boundary layer, noisy": make(plane, make(boundary_layer, thickness=0.2), (81, 41), RADIUS / 40,
                                           noise=0.005),
        "boundary layer that fills the view": make(plane, make(boundary_layer, thickness=0.5)),
        "sector of 90 degrees": make(wedge, 90, 6),
        "wedge, four cells thick": make(wedge, 5, 4),
        "rotation, uniform flow through it": make(plane, spinning(spin, lambda x, y: 0.5), **square),
        "rotation about a jet, noisy":
            make(plane, spinning(spin, lambda x, y: np.exp(-(x * x + y * y) / 1e-5)), noise=0.003, **square),
        "rotation, tilted by 6 degrees": make(plane, spinning((5, 0, 50)), axes=TILTED, **square),
        "vortices, overlap noise": make(plane, vortices, (41, 41), noise=0.005, overlap=4),
        "steady stream, overlap noise": make(plane, lambda x, y, t: [0.3], (41, 41), noise=0.01, overlap=4,
                                             times=np.arange(7) / 1000),
        "steady vortices, noisy, 10 s apart":
            make(plane, vortices, (41, 21), noise=0.01, times=10 * np.arange(5)),
        "heartbeat of 20 frames, with kinks and rest": make(
            plane, lambda x, y, t: [0.05 + np.sin(np.pi * t / 0.35) * (t < 0.35)], times=np.arange(20) / 20,
            settings={**BLOOD, "Periodic": 1}),
        "pulse, 10 frames a period": make(pulse, 10),
        "pulse, 20 frames a period, noisy": make(pulse, 20, noise=0.05),
        "carried vortices, 10 frames a period": make(carried, 10, noise=0.005),
        "dimensionless vortices": make(plane, lambda x, y, t: 10 * np.array(vortices(x / 4e3, y / 4e3, t)),
                                       spacing=2, settings={"Density": 1, "Viscosity": 1e-5}),
    }
    for mesh, kind in enumerate(("pixels", "mesh")):
        for count in (40, 80):
            good[f"symmetric airfoil, {kind}, {count}"] = make(airfoil, -0.15, 0, count, mesh)
            good[f"cambered airfoil, {kind}, {count}"] = make(airfoil, -0.1 + 0.05j, 0.1, count, mesh)
    faulty = {
        "axisymmetric": {
            "half plane": make(plane, duct),
            "half plane along y, on cells' centres":
                make(plane, duct, (21, 6), RADIUS / 6, (0, RADIUS / 12), ALONG_Y),
            "lower half plane, tilted mesh, noisy":
                make(plane, duct, low=(0, -RADIUS), axes=TILTED, mesh=True, noise=0.01),
            "half plane of a blunt profile": make(plane, make(duct, power=3)),
            "half plane of a narrowing pipe": make(plane, pipe, axes=TILTED),
            "whole plane of a narrowing pipe, noisy": make(plane, pipe, noise=0.005, axes=ALONG_Y, **whole),
            "half plane past a sphere":
                make(plane, past_a_sphere, (41, 21), RADIUS / 20, (-RADIUS, 0), mesh=True),
            "jet on a plate": make(plane, lambda x, y, t: (-100 * x, 50 * y), **whole)},
        "flattened wedge": {"wedge, one cell thick": make(wedge, 5, 1)},
        "wedge": {
            "wedge, two cells thick, tilted": make(wedge, 2, 2, TILTED)},
        "through plane": {
            "rotation about a slanting axis": make(plane, spinning((100, 0, 50)), **square),
            "the same, tilted mesh, noisy": make(plane, spinning((20, -40, 50)), axes=TILTED, mesh=True,
                                                 noise=0.005, **square),
            "plane of a Beltrami flow": make(plane, beltrami, **square)},
        "sparse frames": {
            "pulse, 2 frames a period": make(pulse, 2),
            "pulse, 3.3 frames a period, noisy": make(pulse, 3.3, noise=0.01),
            "pulse, 4 frames a period, mesh": make(pulse, 4, mesh=True),
            "carried vortices, 4 frames a period": make(carried, 4, noise=0.005),
            "snapshots that share nothing": make(plane, lambda x, y, t: vortices(x, y, 0, 0.3, 37 * t * t),
                                                 (41, 21), noise=0.003, times=np.arange(7) / 2)},
    }
    return {name: (code, maker) for code, makers in {None: good, **faulty}.items()
            for name, maker in makers.items()}
