"""The pressure's error on graded and sliver meshes, as in docs/accuracy.md. Needs SciPy, not ParaView."""
import itertools
import warnings

import numpy as np
from scipy.spatial import Delaunay

import stress_recovery

NOISE, DRAWS = 0.02, 4


def rotation(x):
    """Water at 10 rad/s in a centimetre: Re = 1000."""
    u = np.zeros_like(x)
    u[:, 0], u[:, 1] = 0.7 - x[:, 1], x[:, 0] - 0.3
    return u, (u**2).sum(1) / 2, 0.001


def kovasznay(x):
    rate = 20 - np.hypot(20, 2 * np.pi)
    decay, angle, u = np.exp(rate * x[:, 0]), 2 * np.pi * x[:, 1], np.zeros_like(x)
    u[:, 0], u[:, 1] = 1 - decay * np.cos(angle), rate / (2 * np.pi) * decay * np.sin(angle)
    return u, -decay**2 / 2, 1 / 40


def even(n):
    return np.linspace(0, 1, n + 1)


def layers(n, steepness):
    return 0.5 + 0.5 * np.tanh(steepness * (2 * even(n) - 1)) / np.tanh(steepness)


def block(*axes):
    """Boxes, each cut into simplices along its rising diagonal."""
    points = np.stack(np.meshgrid(*axes, indexing="ij"), -1)
    numbers = np.arange(points[..., 0].size).reshape(points.shape[:-1])
    first = numbers[(slice(-1),) * len(axes)].reshape(-1, 1)
    paths = itertools.permutations(np.array(numbers.strides) // numbers.itemsize)
    return points.reshape(-1, len(axes)), np.concatenate([first + np.cumsum([0, *path]) for path in paths])


def delaunay(points):
    return points, Delaunay(points).simplices


def wavy(points, cells):
    points[:, 1] += 0.1 * np.sin(2 * np.pi * points[:, 0])
    return points, cells


def meshes():
    """The name, whether the constants were tuned on its kind, and the points and cells."""
    random = np.random.default_rng(0)
    yield "Even triangles, for comparison", True, block(even(32), even(32))
    yield "Layers at two walls", True, block(even(32), layers(24, 4.5))
    yield "Layers at two walls, 3D", True, block(even(12), layers(14, 4), even(5))
    yield "All cells thin", True, block(even(16), even(160))
    yield "Random points", True, delaunay(random.random((1000, 2)))
    yield "Random points, 3D", True, delaunay(random.random((1000, 3)))
    growing = (1.35**np.arange(31) - 1) / (1.35**30 - 1)
    yield "Layers along a wavy wall", False, wavy(*block(even(40), growing))
    yield "Thin layers through the middle", False, block(even(32), 0.5 + 0.5 * (2 * even(40) - 1)**3)
    yield "Layers at all six walls, 3D", False, block(*[layers(12, 3)] * 3)
    grid = block(even(30), even(30))[0]
    yield "A grid shaken by 3% of a step", False, delaunay(grid + random.normal(0, 0.001, grid.shape))
    yield "A Gaussian cloud", False, delaunay(random.normal(0.5, 0.15, (1500, 2)))
    cloud = random.random((2000, 3))
    yield "Random points in a ball, 3D", False, delaunay(cloud[np.linalg.norm(cloud - 0.5, axis=1) < 0.5])


def error(points, cells, flow, noise):
    """In per cent, over all points alike, as the root mean square of the draws."""
    u, exact, viscosity = flow(points)
    shape = (DRAWS if noise else 1, *u.shape)
    draws = u + np.random.default_rng(1).normal(0, noise * np.sqrt((u**2).sum(1).mean()), shape)
    pressure = stress_recovery.estimate(draws, points=points, cells=cells, times=np.arange(len(draws)),
                                        Density=1, Viscosity=viscosity,
                                        TimeScheme="Steady")["RecoveredPressure"]
    return 100 * np.sqrt((pressure - exact).var(1).mean()) / exact.std()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| Mesh | Role | Rotation | With noise | Kovasznay | With noise |\n" + "|---" * 6 + "|")
    for name, tuned, mesh in meshes():
        errors = [f"{error(*mesh, flow, noise):.2f}"
                  for flow in (rotation, kovasznay) for noise in (0, NOISE)]
        print("|", " | ".join([name, "tuning" if tuned else "only reported", *errors]), "|")
