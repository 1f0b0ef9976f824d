"""What PrepareVelocity leaves of a scan's background phase and aliasing, with no mask.

    SVE_PUBLIC_DATA=FOLDER python3 Testing/Studies/scan_phase.py

A lower VENC is imitated for raw_scan by wrapping its velocity again, and is simulated for the arch.
"""
import os
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

import stress_recovery as sr

sys.path.append(str(Path(__file__).parents[2] / "Data"))
import make_scan as arch  # noqa: E402


def report(name, measured, magnitude, venc, vessel, true, offset):
    """The last two are of the vessel's voxels. A vector is wrong if a component is off by over VENC."""
    def wrong(velocity):
        return (abs(velocity[:, vessel] - true) > venc).any(-1)

    before, row = wrong(measured - offset.mean(0)), f"| {name} | {venc} |"
    for in_time in (True, False):
        scan = sr.prepare(measured, 1.0, times=np.arange(len(measured)), Magnitude=magnitude, VENC=[venc] * 3,
                          BackgroundPhase="Automatic", UndoAliasing=True, UnwrapInTime=in_time)
        after = wrong(scan["PreparedVelocity"])
        row += f" {before.sum()} |" * in_time + f" {(before & after).sum()}, {(after & ~before).sum()} |"
    left = scan["BackgroundOffset"][0][vessel] - offset
    print(row, f"{100 * np.sqrt(np.mean(offset**2)):.1f} | {100 * np.sqrt(np.mean(left**2)):.3f} |")


def raw_scan(folder):
    with tempfile.TemporaryDirectory() as unpacked, tarfile.open(folder / "dicom.tar.xz") as archive:
        archive.extractall(unpacked, [each for each in archive if "enhanced" in each.name])
        scan = sr.read(unpacked)
    truth, axes = np.load(folder / "truth.npz"), scan.grid.axes
    vessel = truth["fraction"] >= 0.5
    place = np.zeros(vessel.shape, int)
    place[tuple(truth["index"].T)] = np.arange(len(truth["index"]))
    true, offset = truth["velocity"][:, place[vessel]] @ axes.T, truth["offset"][place[vessel]] @ axes.T
    measured = scan["Velocity"] @ axes.T
    report("`raw_scan`", measured, scan["Magnitude"], 1.1, vessel, true, offset)
    measured[:, vessel] += 2.2 * np.round((true - measured[:, vessel]) / 2.2)
    report("`raw_scan`", (measured + 0.7) % 1.4 - 0.7, scan["Magnitude"], 0.7, vessel, true, offset)


if __name__ == "__main__":
    print("| Scan | VENC | Aliased | Left, spoilt | Frame by frame | Offset [cm/s] | Left [cm/s] |")
    if "SVE_PUBLIC_DATA" in os.environ:
        raw_scan(Path(os.environ["SVE_PUBLIC_DATA"]) / "raw_scan")
    for venc, noise in ((1.3, 0.03), (1.0, 0.1), (0.6, 0.05), (0.4, 0.05)):
        made = arch.simulate(venc, noise, seed=3)
        fluid = made.fraction >= 0.5
        report(f"arch, SNR {1 / noise:.0f}", made.measured, made.magnitude, venc, fluid,
               made.velocity[:, fluid], made.offset[fluid])
