"""Pipe flows on voxels, with their exact wall shear. Lengths are in mm, all else in SI."""
import numpy as np
from paraview import simple

from .data import image, source

RADIUS, SPEED, DENSITY, VISCOSITY = 5.0, 0.5, 1060.0, 0.0035
OBLIQUE = (0.8834, 0.2681, 0.3844)


def bessel(order, z):
    """J_order(z), by the midpoint rule on its integral, which converges geometrically."""
    angle = (np.arange(64) + 0.5) * np.pi / 64
    return np.cos(order * angle - np.multiply.outer(z, np.sin(angle))).mean(axis=-1)


class Pipe:
    """Poiseuille flow, or with a Womersley number the flow Re(profile * exp(i phase))."""

    def __init__(self, axis=OBLIQUE, spacing=(1, 1, 1), womersley=0, means=True, half_length=9):
        self.axis = np.array(axis) / np.linalg.norm(axis)
        self.spacing = np.array(spacing, float)
        radii = np.linspace(0, 1, 2001)
        if womersley:
            k = womersley * 1j**1.5
            profile = (bessel(0, k * radii) - bessel(0, k)) / (1 - bessel(0, k))
            slope = k * bessel(1, k) / (1 - bessel(0, k))
        else:
            profile, slope = 1 - radii**2, 2.0
        self.shear = VISCOSITY * SPEED * slope / (1e-3 * RADIUS)

        self.counts = 2 * np.ceil((half_length + RADIUS) / self.spacing).astype(int)
        self.origin = -self.spacing * self.counts / 2 + (0.37, 0.19, 0.28)
        centers = self.origin + np.indices(self.counts[::-1]).reshape(3, -1)[::-1].T * self.spacing
        self.radius = self.distance(centers)
        near = (self.radius < RADIUS + self.spacing.max()) & (abs(centers @ self.axis) < half_length)
        r = self.distance(centers[near, None] + self._offsets(400 if means else 1)) / RADIUS
        self.fraction, self.profile = np.zeros(len(centers)), np.zeros(len(centers), complex)
        self.fraction[near] = (r < 1).mean(axis=1)
        self.profile[near] = np.interp(r, radii, profile).mean(axis=1)
        self.valid = abs(centers @ self.axis) < half_length

    def _offsets(self, count):
        """A rank-1 lattice over the voxel, symmetric about its centre."""
        steps = np.arange(count)[:, None] * (1, 59, 173) % count
        return ((steps + 0.5) / count - 0.5) * self.spacing

    def distance(self, points):
        return np.sqrt(np.maximum((points**2).sum(axis=-1) - (points @ self.axis)**2, 0))

    def frame(self, phase=0.0, noise=0.0, seed=0):
        """Arrays Velocity, Fraction and Binary. `noise` is a part of the speed on the axis."""
        velocity = np.outer((self.profile * np.exp(1j * phase)).real, self.axis)
        velocity += np.random.default_rng(seed).normal(0, noise, velocity.shape)
        velocity[~self.valid] = np.nan
        arrays = {"Velocity": SPEED * velocity, "Fraction": self.fraction,
                  "Binary": (self.fraction >= 0.5).astype(np.uint8)}
        return image(self.counts, self.spacing, self.origin, points=arrays)

    def cycle(self, count, noise=0.0):
        """A source of one period of length 1, without its end."""
        times = np.arange(count) / count
        return source([self.frame(2 * np.pi * t, noise, seed) for seed, t in enumerate(times)], list(times))


def wall_filter(data, mask, **properties):
    return simple.WallShearStress(data, Mask=["POINTS", mask], LengthUnit="mm", Density=DENSITY,
                                  Viscosity=VISCOSITY, **properties)
