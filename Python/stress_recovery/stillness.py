"""Finds voxels that count as fluid but hold no data: a forgotten mask, or dropouts."""
import warnings
from typing import Any

import numpy as np

from .datasets import arrays_of, named_arrays
from .running import FilterWarning

MOST_STILL = 0.1


def warn_of_still_voxels(result: Any) -> None:
    """Of an estimator's output. The image's outer voxels may lie on a wall, and do not count."""
    if not result.IsA("vtkImageData"):
        return
    association = str(named_arrays(result.GetFieldData())["SVE_Velocity"][0])
    arrays = arrays_of(result, association)
    shape = [count - (association == "CELLS") for count in result.GetDimensions()[::-1]]
    shape = [count for count in shape if count > 1]
    inner = (slice(1, -1),) * len(shape)
    fluid = np.isfinite(arrays["RecoveredPressure"]).reshape(shape)[inner]
    still = np.all(arrays["CorrectedVelocity"] == arrays["Correction"], axis=1).reshape(shape)[inner]
    if MOST_STILL < still.sum() / max(fluid.sum(), 1) < 1:
        warnings.warn(f"Over {MOST_STILL:.0%} of the fluid's voxels have a velocity of exactly zero. "
                      "They count as fluid at rest, which falsifies the pressure and the drop if they are "
                      "solid or missing data. Choose a Mask that leaves them out.", FilterWarning)
