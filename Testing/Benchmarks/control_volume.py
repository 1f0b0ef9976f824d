"""The error of ControlVolumeLoads on the public data: python3 Testing/Benchmarks/control_volume.py"""
import os
import warnings
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter

import stress_recovery as sr

DATA = Path(os.environ["SVE_PUBLIC_DATA"])
BOXES = {"tight": (-15, 15, -12, 12), "medium": (-20, 30, -20, 20), "wide": (-25, 50, -30, 30),
         "default": (0, 0, 0, 0)}  # In mm.
SEEDS = 3


def wake(noise, shadow, seed, boxes=tuple(BOXES), **settings):
    """The table for each box and the true force, without five frames at each end."""
    data = np.load(DATA / "wake/wake.npz")
    u, h, origin = data["u"].astype(float), float(data["h"]), data["origin"]
    smooth = uniform_filter(np.random.default_rng(seed).normal(size=u.shape), (1, 4, 4, 1))
    u += noise * data["speed"] * smooth / smooth.std()
    if shadow:
        body = np.isnan(u[0, :, :, 0])
        u[:, np.logical_or.accumulate(body[:, ::-1], axis=1)[:, ::-1]] = np.nan
    analysis = sr.Analysis(u, h, times=data["t"], **settings)
    bounds = [np.multiply(BOXES[box], 1e-3) - np.repeat(origin, 2) * any(BOXES[box]) for box in boxes]
    tables = [analysis.control_volume_loads(Bounds=[*limits, 0, 0]) for limits in bounds]
    return [{name: values[5:-5] for name, values in table.items()} for table in tables], data["force"][5:-5]


def errors_on_wake(*case):
    tables, truth = wake(*case)
    return [np.linalg.norm(table["Force"][:, :2] - truth) / np.linalg.norm(truth) for table in tables]


def coverage():
    """How much of the effect of 2% noise the 95% band covers."""
    clean = wake(0, False, 0, ["medium"])[0][0]["Force"]
    noisy = [wake(0.02, False, seed, ["medium"], EstimateNoise=True, NoiseSamples=24)[0][0]
             for seed in range(SEEDS)]
    return np.mean([(abs(table["Force"] - clean) < 1.96 * table["ForceUncertainty"])[:,
                                                                                     :2] for table in noisy])


def main():
    warnings.simplefilter("ignore", sr.FilterWarning)
    print("| Noise | Shadow |", " | ".join(BOXES), "|")
    for noise, shadow in ((0, False), (0.02, False), (0.02, True)):
        errors = errors_on_wake(noise, shadow, 0)
        print(f"| {noise:.0%} | {'yes' if shadow else 'no'} |", " | ".join(f"{e:.1%}" for e in errors),
              "|")
    print(f"The band covers {coverage():.0%}")
    channel = sr.Analysis(sr.read(DATA / "dfg_steady/dfg_steady.vtu"), Velocity="velocity", Density=1)
    for bounds in ((0.13, 0.27, 0.13, 0.27), (0.1, 0.35, 0.08, 0.32), (0.05, 0.8, 0.02, 0.39)):
        drag, lift, _ = channel.control_volume_loads(Bounds=[*bounds, 0, 0])["Force"][0] / 0.002
        print(f"dfg_steady, {bounds}: drag {drag:.4f} (5.5795), lift {lift:.4f} (0.0106)")


if __name__ == "__main__":
    main()
