"""Tubes of known flow, as the voxel means of an oblique image. Lengths are in mm, and flows in mL/s."""
import dataclasses
import math

import numpy as np

from stress_recovery import Analysis
from stress_recovery.library import Data, Geometry, Kind, Source
from stress_recovery.recordings import Recording

DENSITY, VISCOSITY = 1060.0, 0.0035
OBLIQUE = np.linalg.qr([[3.0, 1, 1], [-1, 3, 0.5], [1.2, -1, 3]])[0].T


def poiseuille(r):
    return 2 * (1 - r**2)


def bessel(order, z):
    """By its series, which serves up to |z| = 15."""
    return sum((-1)**k / math.factorial(k) / math.factorial(k + order) * (z / 2)**(2 * k + order)
               for k in range(40))


def womersley_slope(number):
    """-dp/dx over rho omega times the mean velocity, as a complex amplitude."""
    k = number * 1j**1.5
    return 1j / (1 - 2 * bessel(1, k) / (k * bessel(0, k)))


def womersley(number):
    """The complex profile whose mean is 1."""
    k, radii = number * 1j**1.5, np.linspace(0, 1, 1001)
    profile = womersley_slope(number) / 1j * (1 - bessel(0, k * radii) / bessel(0, k))
    return lambda r: np.interp(r, radii, profile)


@dataclasses.dataclass
class Pipe:
    start: tuple
    end: tuple
    radius: float
    flow: float

    def locate(self, x):
        """The offset from the nearest point of the axis, and the tangent there."""
        step = np.subtract(self.end, self.start, dtype=float)
        part = np.clip((x - self.start) @ step / (step @ step), 0, 1)
        return x - self.start - part[..., None] * step, np.broadcast_to(step / np.linalg.norm(step), x.shape)


@dataclasses.dataclass
class Torus:
    """About the z axis, with the flow counter-clockwise."""
    bend: float
    radius: float
    flow: float

    def locate(self, x):
        out = x * [1, 1, 0] / np.hypot(x[..., 0], x[..., 1])[..., None]
        return x - self.bend * out, np.cross([0, 0, 1], out)


class Image:
    """Of the box from `low` to `high` along the rows of `axes`. Where tubes overlap, the deepest counts."""

    def __init__(self, tubes, low, high, spacing=1.0, axes=np.eye(3), profile=poiseuille):
        self.tubes, spacing = tubes, np.broadcast_to(spacing, 3).astype(float)
        counts = tuple(np.floor(np.subtract(high, low) / spacing).astype(int) + 1)
        origin = (low + spacing * (0.13, 0.29, 0.41)) @ axes
        self.geometry = Geometry(Kind.IMAGE, counts, origin, spacing, axes)
        self.x = self.geometry.positions()
        near = self.depth(self.x) > -spacing.max()
        shifts = np.random.default_rng(0).random((near.sum(), 1, 3))  # Each voxel's lattice has its own.
        lattice = (np.arange(89)[:, None] * (1, 23, 36) / 89 + shifts) % 1 - 0.5
        x = self.x[near][:, None] + lattice * spacing @ axes
        depth, u = np.zeros(x.shape[:2]), np.zeros(x.shape, profile(np.zeros(1)).dtype)
        for tube in tubes:
            offset, tangent = tube.locate(x)
            own = tube.radius - np.linalg.norm(offset, axis=-1)
            deeper = own > depth
            depth[deeper] = own[deeper]
            speed = tube.flow / (np.pi * tube.radius**2) * profile(1 - own[deeper] / tube.radius)
            u[deeper] = speed[:, None] * tangent[deeper]
        self.fraction, self.velocity = np.zeros(counts), np.zeros((*counts, 3), u.dtype)
        self.fraction[near], self.velocity[near] = (depth > 0).mean(axis=1), u.mean(axis=1)

    def depth(self, x):
        return np.max([tube.radius - np.linalg.norm(tube.locate(x)[0], axis=-1) for tube in self.tubes], 0)

    def off_axis(self, x):
        return np.min([np.linalg.norm(tube.locate(x)[0], axis=-1) for tube in self.tubes], 0)

    def ragged(self, seed, share=0.03):
        """A binary mask with a wall that is off by a third of a voxel, with holes and with specks."""
        random, size = np.random.default_rng(seed), np.mean(self.geometry.spacing)
        mask = self.depth(self.x) > random.normal(0, size / 3, self.fraction.shape)
        return mask ^ (random.random(mask.shape) < share * np.where(mask, 0.3, 1))

    def analysis(self, mask=None, frames=None, times=None, arrays=None, **properties):
        frames = [self.velocity] if frames is None else frames
        arrays = {"mask": 1.0 * (self.fraction if mask is None else mask), **(arrays or {})}
        source = Source(len(frames), lambda k: Data(self.geometry, ({"u": frames[k], **arrays}, {})), times)
        return Analysis(Recording(source), Mask="mask", LengthUnit="mm", Density=DENSITY, Viscosity=VISCOSITY,
                        **properties)


def pipe(radius=5.0, **options):
    """It leaves the image at a slant at both ends."""
    return Image([Pipe((-99, 0, 0), (99, 0, 0), radius, 10)], (-22, -16, -16), (22, 16, 16),
                 **{"axes": OBLIQUE, **options})


def arch(**options):
    return Image([Torus(18, 5, 10)], (-25, -3, -7), (25, 25, 7), **options)


def fork(flows=(10, 7, 3), **options):
    tubes = [Pipe((-60, 0, 0), (0, 0, 0), 5, flows[0]), Pipe((0, 0, 0), (80, 40, 8), 4.2, flows[1]),
             Pipe((0, 0, 0), (70, -60, -10), 3, flows[2])]
    return Image(tubes, (-28, -32, -10), (34, 26, 10), **options)
