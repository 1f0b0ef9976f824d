"""One pass over an estimator's frames: colour ranges, the figures of the checks, and the peak frame."""
from dataclasses import dataclass
from typing import Any

import numpy as np

from .datasets import arrays_of, named_arrays
from .proxies import ESTIMATOR
from .running import Proxy, frame_times, update, upstream
from .stillness import warn_of_still_voxels

SPEED = "mag(CorrectedVelocity - Correction)"  # The velocity itself may be stored as three scalars.


@dataclass
class Survey:
    """`times` are the data's, and `true_times` those that TimeStep makes of them."""

    estimator: Proxy
    association: str
    times: list[float]
    true_times: list[float]
    shown: int
    ranges: dict[str, tuple[float, float]]
    checks: dict[str, np.ndarray]

    @property
    def time(self) -> float:
        return self.times[self.shown]

    def unit(self, quantity: str) -> str:
        return str(getattr(self.estimator, f"{quantity}Unit").GetData())


def find_estimator(proxy: Proxy) -> Proxy:
    """The nearest StressVelocityEstimator at or before a filter."""
    for stage in upstream(proxy) if proxy is not None else []:
        if stage.GetXMLName() == ESTIMATOR:
            return stage
    raise ValueError("Select a Stress Velocity Estimator in the pipeline, or a filter after one.")


def _extremes(data: Any, association: str) -> list[float]:
    """Percentiles keep a few wild voxels from taking the whole colour map."""
    arrays = arrays_of(data, association)
    fluid = np.isfinite(arrays["RecoveredPressure"])
    correction = arrays["Correction"][fluid]
    speed = np.linalg.norm(arrays["CorrectedVelocity"][fluid] - correction, axis=1)
    low, high = np.percentile(arrays["RecoveredPressure"][fluid], [0.1, 99.9])
    return [np.mean(speed) * (high - low), speed.max(), -low, high,
            np.percentile(np.linalg.norm(correction, axis=1), 99),
            np.percentile(abs(arrays["Divergence"][fluid]), 99)]


def survey(estimator: Proxy, time: float | None = None) -> Survey:
    """The frame to show is that nearest `time`, or else that with most of speed times pressure range."""
    times = frame_times(estimator)
    extremes, records = [], []
    for instant in times:
        data = update(estimator, instant)
        warn_of_still_voxels(data)
        records.append(named_arrays(data.GetFieldData()))
        association = str(records[0]["SVE_Velocity"][0])
        extremes.append(_extremes(data, association))
    checks = {name: np.array([record[name][0] for record in records])
              for name in records[0] if name.startswith("Check")}
    _, speed, depth, height, correction, divergence = np.max(extremes, axis=0)
    # The floors keep rounding errors from looking like faults.
    divergence = max(divergence, 1e-3 * np.max(checks["CheckPeakSpeed"] / checks["CheckSize"]))
    pressure = max(depth, height)
    ranges = {"Speed": (0, speed),
              "RecoveredPressure": (-pressure, pressure) if min(depth, height) > 0 else (-depth, height),
              "Correction": (0, max(correction, 1e-3 * speed)),
              "Divergence": (-divergence, divergence)}
    shown = np.argmax(np.array(extremes)[:, 0]) if time is None else np.argmin(abs(np.array(times) - time))
    step = estimator.TimeStep
    true_times = [k * step for k in range(len(times))] if step else times
    return Survey(estimator, association, times, true_times, int(shown), ranges, checks)
