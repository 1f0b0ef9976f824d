"""Errors and error bars under noise with a shape, as in docs/noise.md. Needs SciPy, not ParaView."""
import dataclasses
import os
import warnings
from pathlib import Path

import numpy as np
from scipy import ndimage

import stress_recovery

PRESSURE, SAMPLES = "RecoveredPressure", 32
PUBLIC = Path(os.environ.get("SVE_PUBLIC_DATA", "no folder"))


@dataclasses.dataclass
class Flow:
    """In water. `deviation` is that of its noise, and `margin` frames at each end are not judged."""

    u: np.ndarray
    p: np.ndarray
    step: float
    times: np.ndarray
    deviation: float
    margin: int

    def solve(self, u, **settings):
        return stress_recovery.Analysis(u, self.step, times=self.times, **settings).fields(PRESSURE)

    def bands(self, u, frames):
        """Of a few frames alone, since each costs many solves."""
        analysis = stress_recovery.Analysis(u, self.step, times=self.times, EstimateNoise=True,
                                            NoiseSamples=SAMPLES)
        return np.array([analysis._series.result(k, "PressureUncertainty", 0).reshape(self.p[0].shape)
                         for k in frames])

    def judged(self, values, like):
        """Without the margins, and without each frame's mean where `like` has values."""
        values = np.where(np.isnan(like), np.nan, values)[self.margin:len(values) - self.margin]
        return values - np.nanmean(values, axis=tuple(range(1, values.ndim)), keepdims=True)

    def error(self, p):
        return 100 * np.sqrt(np.nansum(self.judged(p - self.p, p)**2) / np.nansum(self.judged(self.p, p)**2))


def public(name, margin):
    given = np.load(PUBLIC / name / f"{name}.npz")
    deviation = 0.03 * given["speed"] if name == "wake" else 0.05 * given["u"].std()
    return Flow(given["u"].astype(float), given["p"], float(given["h"]), given["t"], deviation, margin)


def carried_cells(n_frames=21):
    """Taylor-Green vortices, turned, and carried past at 1.2 steps a frame."""
    t, x, y = np.meshgrid(np.arange(n_frames) * 0.01, np.arange(70) * 1e-3, np.arange(52) * 1e-3,
                          indexing="ij")
    k, turn, stream = 2 * np.pi / 0.04, np.exp(0.5j), 0.11 + 0.05j
    z, size = k * (x + 1j * y - stream * t) / turn, 0.1 * np.exp(-2e-6 * k * k * t)
    u = stream + turn * size * (np.sin(z.real) * np.cos(z.imag) - 1j * np.cos(z.real) * np.sin(z.imag))
    p = 250 * size**2 * (np.cos(2 * z.real) + np.cos(2 * z.imag))
    return Flow(np.stack([u.real, u.imag], -1), p, 1e-3, t[:, 0, 0], 0.005, min(3, n_frames // 2))


def carried_beltrami():
    t, *place = np.meshgrid(np.arange(11) * 0.005, *(np.arange(n) * 1e-3 for n in (24, 20, 16)),
                            indexing="ij")
    k, stream = 2 * np.pi / 0.025, np.array([0.03, -0.08, 0.05])
    x, y, z = (k * (along - speed * t) for along, speed in zip(place, stream))
    u = np.stack([5 * np.sin(z) + 3 * np.cos(y), 4 * np.sin(x) + 5 * np.cos(z),
                  3 * np.sin(y) + 4 * np.cos(x)], -1) * 0.01 * np.exp(-1e-6 * k * k * t)[..., None]
    return Flow(stream + u, -500 * (u**2).sum(-1), 1e-3, t[:, 0, 0, 0], 0.003, 3)


def noise(flow, seed, width=4, bell=False, memory=0, uneven=False, gaps=0):
    random = np.random.default_rng(seed)
    white, d = random.standard_normal(flow.u.shape), flow.u.shape[-1]
    for k in range(1, len(white)):
        white[k] = memory * white[k - 1] + np.sqrt(1 - memory**2) * white[k]
    smooth = (ndimage.gaussian_filter(white, (0, *[width / np.sqrt(4 * np.pi)] * d, 0), mode="wrap") if bell
              else ndimage.uniform_filter(white, (1, *[width] * d, 1), mode="wrap"))
    smooth *= flow.deviation / smooth.std()
    if uneven:
        smooth *= np.linspace(0.4, 1.6, smooth.shape[-2])[:, None]
    smooth[random.random(smooth.shape[:-1]) < gaps] = np.nan
    return smooth


def cases():
    """The name, whether the defaults were tuned on it, the flow and the shape of its noise."""
    for name, margin in ("wake", 5), ("turbulence", 4):
        for overlap, width in (75, 4), (50, 2), (0, 1):
            if (PUBLIC / name).exists():
                yield f"`{name}`, {overlap}% overlap", True, public(name, margin), dict(width=width)
    for name, shape in (("75% overlap", {}), ("50% overlap", dict(width=2)),
                        ("bell-shaped windows", dict(bell=True)),
                        ("correlation of 0.5 between frames", dict(memory=0.5)),
                        ("noise that varies fourfold", dict(uneven=True)),
                        ("2% of the vectors missing", dict(gaps=0.02))):
        yield f"Carried vortices, {name}", False, carried_cells(), shape
    yield "Carried vortices, five frames", False, carried_cells(5), {}
    yield "Carried Beltrami flow, 67% overlap", False, carried_beltrami(), dict(width=3)


def row(flow, shape, seed):
    """The band is held against the change from the clean data's pressure."""
    u = flow.u + noise(flow, seed, **shape)
    clean = flow.solve(flow.u)[PRESSURE]
    result, frames = flow.solve(u), range(flow.margin, len(u) - flow.margin, 3)
    p, middle = result[PRESSURE], len(u) // 2
    change, band = flow.judged(p - clean, p)[::3], flow.bands(u, frames)
    found = [result.notes[name][middle] for name in ("VelocityNoise", "NoiseWidth", "NoiseTimeCorrelation")]
    errors = flow.error(clean), flow.error(flow.solve(u, Denoise="Off")[PRESSURE]), flow.error(p)
    return [*(f"{error:.1f}" for error in errors),
            f"{100 * np.mean((abs(change) < 1.96 * band)[np.isfinite(change)]):.0f}",
            f"{found[0] / flow.deviation:.2f}", f"{found[1]:.1f}", f"{found[2]:.2f}"]


def wingtip():
    """The error in per cent of the pressure coefficient, against the measured one, without their means."""
    given = stress_recovery.read(PUBLIC / "wingtip" / "wingtip.vts")
    p = stress_recovery.estimate(given, Density=1, Viscosity=48 / 4.6e6)[PRESSURE]
    return 100 * np.std(2 * p - given["measured_cp"]) / np.std(given["measured_cp"])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("| Case | Role | Clean | `Denoise='Off'` | Default | Covered | Noise found / true | Width "
          "| Time correlation |\n" + "|---" * 9 + "|")
    for name, tuned, flow, shape in cases():
        print("|", " | ".join([name, "tuning" if tuned else "only reported", *row(flow, shape, 0)]), "|",
              flush=True)
    if (PUBLIC / "wingtip").exists():
        print(f"\n`wingtip`: {wingtip():.1f}")
