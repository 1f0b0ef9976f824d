"""The errors by which a recovered pressure is judged. Each argument is one frame or a list of frames.

Of a series of three frames or more, the first and the last are left out. Entries where either pressure
is NaN are not fluid.
"""
import numpy as np

END_FRACTION = 0.04


def judged_frames(pressure, exact, volumes):
    pressure, exact = np.broadcast_arrays(np.atleast_2d(pressure), np.atleast_2d(exact))
    weights = np.isfinite(pressure + exact) * (1.0 if volumes is None else np.asarray(volumes))
    frames = slice(1, -1) if len(pressure) > 2 else slice(None)
    return np.nan_to_num(pressure[frames]), np.nan_to_num(exact[frames]), weights[frames]


def field_error(pressure, exact, volumes=None):
    """The relative L2 error over the fluid, after each frame's mean is removed from both pressures."""
    pressure, exact, weights = judged_frames(pressure, exact, volumes)

    def norm(field):
        level = np.average(field, axis=1, weights=weights)[:, None]
        return np.sqrt(np.sum(weights * (field - level) ** 2))

    return norm(pressure - exact) / norm(exact)


def drop_error(pressure, exact, distance, volumes=None):
    """The relative L2 error over time of the mean pressure in the first 4% of the length, less that in
    the last 4%. `distance` is each entry's place along the vessel."""
    pressure, exact, weights = judged_frames(pressure, exact, volumes)
    inside = np.asarray(distance)[weights.any(axis=0)]
    along = (distance - inside.min()) / np.ptp(inside)

    def drop(field):
        return (np.average(field, axis=1, weights=weights * (along <= END_FRACTION))
                - np.average(field, axis=1, weights=weights * (along >= 1 - END_FRACTION)))

    return np.linalg.norm(drop(pressure - exact)) / np.linalg.norm(drop(exact))
