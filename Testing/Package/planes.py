"""Exact flows in a plane, on pixels or triangles, for the tests and the study of streams and symmetry."""
import warnings

import numpy as np

from stress_recovery import Analysis


class Plane:
    """Samples of `flow(x, y) -> velocity, pressure` on a rectangle. Where the pressure is NaN is no fluid.

    Triangles have their inner points moved at random, and are turned about z to the rows of `axes`.
    If `polar`, xs are radii and ys angles. `arrays(x, y)` gives further settings."""

    def __init__(self, flow, xs, ys, triangles=False, axes=np.eye(3), noise=0, seed=1, polar=False,
                 arrays=None, **settings):
        random = np.random.default_rng(seed)
        x, y = np.meshgrid(xs, ys, indexing="ij")
        steps = xs[1] - xs[0], ys[1] - ys[0]
        if triangles:
            for values, step in zip((x, y), steps):
                values[1:-1, 1:-1] += random.uniform(-0.2, 0.2, values[1:-1, 1:-1].shape) * step
            index = np.arange(x.size).reshape(x.shape)
            a, b, c, d = map(np.ravel, (index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]))
            x, y = x.ravel(), y.ravel()
            if polar:
                x, y = x * np.cos(y), x * np.sin(y)
            grid = dict(points=np.column_stack([x, y]) @ axes[:2, :2],
                        cells=np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])]))
        else:
            grid = dict(spacing=steps)
        self.x, self.y, self.origin = x, y, np.array([0, 0, 0] if triangles else [xs[0], ys[0], 0])
        velocity, self.pressure = flow(x, y)
        velocity = np.stack(np.broadcast_arrays(*velocity, x)[:-1], axis=-1) + 0 * self.pressure[..., None]
        count = velocity.shape[-1]
        velocity += noise * random.standard_normal(velocity.shape)
        if settings.get("Symmetry"):
            settings = {"AxisPoint": tuple(-self.origin), "AxisDirection": tuple(axes[0]), **settings}
        settings.update(arrays(x, y) if arrays else {})
        self.analysis = Analysis(velocity @ axes[:count, :count], **grid, **settings)
        self.fields = self.quietly("fields")

    def quietly(self, method, **properties):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return getattr(self.analysis, method)(**properties)

    def codes(self):
        return {warning.code for warning in self.analysis.warnings}

    def error(self):
        """Of the pressure without its level, in per cent."""
        return 100 * np.nanstd(self.fields["RecoveredPressure"] - self.pressure) / np.nanstd(self.pressure)


def vortex_pressure(r, core):
    """The integral of w^2 / r from infinity, for w = (1 - exp(-r^2 / core^2)) core / r."""
    s = np.linspace(1e-9, np.max(np.abs(r)) / core, 20001)
    slope = np.expm1(-s**2)**2 / s**3
    rise = np.concatenate([[0], np.cumsum((slope[1:] + slope[:-1]) / 2 * np.diff(s))])
    return np.interp(np.abs(r) / core, s, rise) - np.log(2)


def swirl(r, core):
    return -np.expm1(-(r / core)**2) * core / np.where(r == 0, 1, r)


def burgers(x, r, core=0.002, speed=0.05, viscosity=1e-6):
    """In water, about the x axis. The peak swirl is 0.64 `speed`."""
    strain = 4 * viscosity / core**2
    u, v = strain * x, -strain * r / 2
    pressure = 1000 * (speed**2 * vortex_pressure(r, core) - (u**2 + v**2) / 2)
    return (u, v, speed * swirl(r, core)), pressure


def pipe(x, r, radius=0.005, speed=0.1, spin=0):
    """Water, in a pipe that may spin."""
    return (speed * (1 - (r / radius)**2), 0, spin * r), -4e-3 * speed / radius**2 * x + 500 * (spin * r)**2


def sphere(x, r):
    """Stokes flow of unit speed and viscosity past the unit sphere, which spins at unit rate."""
    d = np.hypot(x, r)
    d = np.where(d < 1 - 1e-9, np.nan, d)
    bend = 0.75 * x * (d**-5 - d**-3)
    return (1 - 0.75 / d - 0.25 / d**3 + bend * x, bend * r, r / d**3), -1.5 * x / d**3


def cylinder(x, y, radius=0.01, velocity=0.5):
    """Potential flow of water. `velocity` is complex, and the pressure is 0 far away."""
    z = np.where(np.hypot(x, y) < radius, np.nan, x + 1j * y)
    with np.errstate(invalid="ignore"):
        u = velocity - np.conj(velocity * radius**2 / z**2)
    return (u.real, u.imag), 500 * (abs(velocity)**2 - abs(u)**2)


def carried_vortex(x, y, velocity=(0.3, -0.1), core=0.004, speed=0.1):
    """Lamb and Oseen's in water, whose viscous decay a frozen flow lacks: it moves no pressure."""
    r = np.hypot(x, y)
    spin = speed * swirl(r, core) / np.where(r == 0, 1, r)
    return (velocity[0] - spin * y, velocity[1] + spin * x), 1000 * speed**2 * vortex_pressure(r, core)
