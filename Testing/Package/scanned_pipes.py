"""Oblique pipes as a scanner sees them, with their exact drop and wall shear, and faulty masks of them."""
import warnings

import numpy as np
import stress_recovery as sr

RADIUS, SPEED, DENSITY, VISCOSITY = 5e-3, 0.5, 1060.0, 0.0035
OBLIQUE = (0.8834, 0.2681, 0.3844)
BLOOD = dict(Density=DENSITY, Viscosity=VISCOSITY)


def bessel(order, z):
    angle = (np.arange(64) + 0.5) * np.pi / 64
    return np.cos(order * angle - np.multiply.outer(z, np.sin(angle))).mean(axis=-1)


def widened(mask):
    padded, (a, b, c) = np.pad(mask, 1, "edge"), mask.shape
    return np.any([padded[i:i + a, j:j + b, k:k + c] for i, j, k in np.ndindex(3, 3, 3)
                   if abs(i - 1) + abs(j - 1) + abs(k - 1) <= 1], axis=0)


def faulty_masks(fraction):
    """By one voxel each. A ragged mask is the fraction with noise, cut at 0.5."""
    binary = fraction >= 0.5
    cut = (fraction > 0) & (fraction < 1)
    return {"binary": binary, "wide": widened(binary), "narrow": ~widened(~binary),
            "shifted": np.pad(binary, ((0, 0), (1, 0), (0, 0)), "edge")[:, :-1],
            "ragged": fraction + cut * np.random.default_rng(0).normal(0, 0.3, fraction.shape) >= 0.5}


def with_codes(work):
    """The result of work(), and the codes of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = work()
    return result, {each.message.code for each in caught if isinstance(each.message, sr.FilterWarning)}


class Pipe:
    """Poiseuille flow, or with a Womersley number `frames` phases of the flow Re(profile exp(i omega t)),
    through the whole image. `centre` is from its middle; `noise` is a part of the speed on the axis."""

    def __init__(self, womersley=0, noise=0.0, frames=8, axis=OBLIQUE, counts=(26, 26, 28), step=1e-3,
                 centre=(0.37e-3, 0.19e-3, 0.28e-3), radius=RADIUS):
        self.axis, self.radius = np.array(axis) / np.linalg.norm(axis), radius
        self.step = np.broadcast_to(step, 3).astype(float)
        self.centre = (np.array(counts) - 1) * self.step / 2 + centre
        self.places = np.moveaxis(np.indices(counts), 0, -1) * self.step
        radii = np.linspace(0, 1, 1001)
        omega = (womersley / radius)**2 * VISCOSITY / DENSITY
        if womersley:
            k = womersley * 1j**1.5
            profile, slope = bessel(0, k * radii) - bessel(0, k), k * bessel(1, k)
            profile, slope, force = (each / profile[0] for each in (profile, slope, -1j * bessel(0, k)))
            force *= DENSITY * omega
        else:
            profile, slope, force = 1 - radii**2, 2, 4 * VISCOSITY / radius**2
        turns = np.exp(2j * np.pi * (np.arange(frames) + 0.25) / frames) if womersley else np.ones(1)
        self.times = np.arange(len(turns)) * (2 * np.pi / omega / frames if womersley else 1)
        self.shear = (VISCOSITY * SPEED * slope / radius * turns).real
        self.gradient = (-SPEED * force * turns).real

        near = self.distance(self.places) < radius + self.step.max()
        lattice = (np.arange(400)[:, None] * (1, 59, 173) % 400 + 0.5) / 400 - 0.5
        r = self.distance(self.places[near][:, None] + lattice * self.step) / radius
        self.fraction, means = np.zeros(counts), np.zeros(counts, complex)
        self.fraction[near], means[near] = (r < 1).mean(axis=1), np.interp(r, radii, profile).mean(axis=1)
        self.velocity = SPEED * np.multiply.outer(np.multiply.outer(turns, means).real, self.axis)
        self.velocity += np.random.default_rng(1).normal(0, noise * SPEED, self.velocity.shape)

    def distance(self, points):
        r = points - self.centre
        return np.sqrt(np.maximum((r**2).sum(axis=-1) - (r @ self.axis)**2, 0))

    def segment(self, **properties):
        return sr.segment(self.velocity, self.step, times=self.times, **properties)

    def analysis(self, mask):
        return sr.Analysis(self.velocity, self.step, times=self.times, Mask=mask,
                           Periodic=len(self.times) > 1, **BLOOD)

    def drop_error(self, analysis):
        """Of the slope of the pressure along the axis, over all frames."""
        pressure = analysis.fields("RecoveredPressure")["RecoveredPressure"]
        fluid = np.isfinite(pressure[0])
        slopes = np.polyfit(self.places[fluid] @ self.axis, pressure[:, fluid].T, 1)[0]
        return np.linalg.norm(slopes - self.gradient) / np.linalg.norm(self.gradient)

    def shear_error(self, analysis):
        """The root mean square over the wall and all frames, relative to the true shear's."""
        walls = [analysis.wall_shear(k) for k in range(len(self.times))]
        inner = abs((walls[0]["points"] - self.centre) @ self.axis) < 8e-3
        errors = [wall["WallShearStress"][inner] - tau * self.axis for wall, tau in zip(walls, self.shear)]
        return np.sqrt(3 * np.mean(np.square(errors)) / np.mean(self.shear**2))
