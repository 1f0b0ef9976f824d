"""Water between plates 10 mm apart, at 0.01 m/s on the axis: -dp/dx = 8 mu U / H^2."""
from pathlib import Path

import numpy as np

DATA = Path(__file__).resolve().parents[2] / "Data"
ROUNDING, STEP, GRADIENT = 1e-9, 0.001, 0.8
X, Y = np.meshgrid(np.arange(0.5, 24) * STEP, np.arange(0.5, 10) * STEP, indexing="ij")
CHANNEL = np.stack([400 * Y * (0.01 - Y), 0 * Y], axis=-1)


def error(found, exact):
    """The relative L2 error, without the means."""
    return np.std(np.asarray(found) - exact) / np.std(exact)
