"""The errors of VesselSections, as on its page. It needs the package, and for the scan SVE_PUBLIC_DATA."""
import itertools
import json
import os
import sys
import tarfile
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import stress_recovery as sr

sys.path.append(str(Path(__file__).parents[1] / "Package"))
import vessels  # noqa: E402

DRAWS = 4


def show(name, ratios):
    print(f"{name:44}", *(f"{100 * (ratio - 1):+6.1f}%" for ratio in ratios))


def branches():
    """An oblique trunk with two side branches, on 2 x 2 x 2.6 mm voxels, with noise of 0.06 m/s."""
    tubes = [vessels.Pipe((-199, 0, 0), (-20, 0, 0), 12, 80), vessels.Pipe((-20, 0, 0), (15, 0, 0), 11, 64),
             vessels.Pipe((15, 0, 0), (199, 0, 0), 10, 55), vessels.Pipe((-20, 0, 0), (20, 99, 0), 6, 16),
             vessels.Pipe((15, 0, 0), (45, -99, 20), 4.5, 9)]
    image = vessels.Image(tubes, (-60, -55, -36), (60, 55, 36), (2, 2, 2.6), vessels.OBLIQUE,
                          lambda r: 1.5 * (1 - r**4))
    points = dict(zip("abcde", [(-45, 0, 0), (0, 0, 0), (45, 0, 0), (-8, 30, 0), (24, -30, 6)]))
    phases = np.arange(16) / 16
    beat = 1 + 1.7 * np.sin(2 * np.pi * phases) - 1.1 * np.cos(4 * np.pi * phases)
    radii, flows = (np.array([getattr(tube, name) for tube in tubes]) for name in ("radius", "flow"))

    def summary(mask=None, seed=None):
        frames = np.multiply.outer(beat, image.velocity)
        frames += 0 if seed is None else np.random.default_rng(seed).normal(0, 0.06, frames.shape)
        read = image.analysis(mask, frames, phases, Periodic=True)
        return read.sections(points, Sectors=0, Pressure="mask").summary

    print("Tubes of the radii", radii)
    clean = summary()
    show("Area", clean["Area [mm^2]"] / (np.pi * radii**2))
    show("Net volume, no noise", clean["Net volume [mL]"] / flows)
    errors = [summary(seed=seed)["Net volume [mL]"] / flows - 1 for seed in range(DRAWS)]
    show(f"Net volume, noise (rms of {DRAWS})", 1 + np.sqrt(np.mean(np.square(errors), axis=0)))
    show("Net volume, binary mask, no noise", summary(image.fraction >= 0.5)["Net volume [mL]"] / flows)


def scan(folder):
    truth = json.loads((folder / "truth.json").read_text())["sections"]
    points = {name: np.divide(each["centre_mm"], 1000) for name, each in truth.items()}
    known = {key: np.array([each[key] for each in truth.values()]) for key in next(iter(truth.values()))}
    with tempfile.TemporaryDirectory() as files, tarfile.open(folder / "dicom.tar.xz") as archive:
        archive.extractall(files)
        recording = sr.read(next(Path(files).rglob("enhanced")))
        vessel = sr.segment(sr.prepare(recording, BackgroundPhase="Automatic", UndoAliasing=True))
        analysis = sr.Analysis(vessel, Velocity="VesselVelocity", Mask="FluidFraction", Density=1060,
                               Viscosity=0.0035, Periodic=True)
        curves, summary, *_ = analysis.sections(points)
        print("The scan:", *truth)
        for sectors in (8, 0):
            start = time.process_time()
            analysis.sections(points, Sectors=sectors)
            print(f"With {sectors} sectors, after the solve: {time.process_time() - start:.1f} s of CPU")
    show("Area", summary["Area [mm^2]"] / (np.pi * known["radius_mm"]**2))
    show("Net volume", summary["Net volume [mL]"] / known["net_stroke_volume_ml"])
    print("Regurgitant fraction less the true one",
          summary["Regurgitant fraction"] - known["regurgitant_fraction"])
    for a, b in itertools.combinations(truth, 2):
        found = curves[f"{a} pressure [Pa]"] - curves[f"{b} pressure [Pa]"]
        exact = np.subtract(truth[a]["pressure_pa"], truth[b]["pressure_pa"])
        show(f"{a} to {b}: curve, peak",
             [1 + np.linalg.norm(found - exact) / np.linalg.norm(exact), abs(found).max() / abs(exact).max()])


if __name__ == "__main__":
    warnings.simplefilter("ignore", sr.FilterWarning)
    branches()
    if "SVE_PUBLIC_DATA" in os.environ:
        scan(Path(os.environ["SVE_PUBLIC_DATA"], "raw_scan"))
