"""Small flows whose pressure is known in closed form, for water of 1000 kg/m^3."""
import numpy as np

from .data import grid_points, image, mesh, with_arrays

DENSITY = 1000.0
VTK_TRIANGLE = 5


def triangles(dimensions, spacing):
    """The squares of a grid of points, each cut in two."""
    nx, ny = dimensions
    corner = (np.arange(nx - 1) + nx * np.arange(ny - 1)[:, None]).reshape(-1, 1)
    cells = np.concatenate([corner + [0, 1, nx + 1], corner + [0, nx + 1, nx]])
    return mesh(grid_points(image(dimensions, spacing)), cells, VTK_TRIANGLE)


def rotation(x, rate=10.0):
    """Velocity and pressure at positions `x` of a rigid rotation about the z axis."""
    velocity = rate * np.cross([0, 0, 1], x)
    return velocity, DENSITY * np.sum(velocity**2, axis=1) / 2


def uniform(data, speed, **points):
    """`data` with a point array 'velocity' of `speed` along x, and other point arrays."""
    velocity = np.tile([speed, 0.0, 0.0], (data.GetNumberOfPoints(), 1))
    return with_arrays(data, {"velocity": velocity, **points})


def slope(result, axis=0):
    """The least-squares gradient of RecoveredPressure along an axis, over the points in the fluid."""
    pressure = result.points["RecoveredPressure"]
    fluid = np.isfinite(pressure)
    x = grid_points(result.data)[fluid]
    return np.linalg.lstsq(np.c_[x - x.mean(axis=0), np.ones(len(x))], pressure[fluid], rcond=1e-9)[0][axis]
