"""What a faulty mask costs, straight and after SegmentVessel: the table of its manual page.

    PYTHONPATH=build/lib/python3/dist-packages:Testing/Package python3 Testing/Studies/masks.py [CASE ...]

A cell has the errors of the drop and of the wall shear in per cent; ! marks one that came with a warning.
"""
import os
import sys

import numpy as np
import stress_recovery as sr
from scanned_pipes import BLOOD, OBLIQUE, Pipe, faulty_masks, with_codes


class Stenosis:
    """It has no true wall shear, so the mean of TAWSS is compared with the clean data's on the true mask."""

    def __init__(self, name):
        scan = sr.read(os.path.join(os.environ["SVE_PUBLIC_DATA"], "stenosis", "stenosis.pvd"))
        self.fraction, self.times, self.step = scan[0]["fraction"], scan.times, scan.grid.spacing
        self.along = scan.positions @ OBLIQUE
        self.drop = self.drop_of(scan["true_pressure"], self.fraction >= 0.5)
        self.velocity = scan["velocity"]
        self.shear = with_codes(lambda: self.analysis(self.fraction).wall_shear()["TAWSS"].mean())[0]
        self.velocity = scan[name]

    segment = Pipe.segment

    def analysis(self, mask):
        return sr.Analysis(self.velocity, self.step, times=self.times, Mask=mask, **BLOOD)

    def drop_of(self, pressure, fluid):
        part = (self.along - self.along[fluid].min()) / np.ptp(self.along[fluid])
        first, last = (pressure[1:-1, fluid & end].mean(axis=1) for end in (part < 0.04, part > 0.96))
        return first - last

    def drop_error(self, analysis):
        pressure = analysis.fields("RecoveredPressure")["RecoveredPressure"]
        drop = self.drop_of(pressure, np.isfinite(pressure[0]))
        return np.linalg.norm(drop - self.drop) / np.linalg.norm(self.drop)

    def shear_error(self, analysis):
        return abs(analysis.wall_shear()["TAWSS"].mean() / self.shear - 1)


CASES = {"Poiseuille": Pipe, "Poiseuille, 5% noise": lambda: Pipe(noise=0.05),
         "Womersley 7": lambda: Pipe(7), "Womersley 7, 5% noise": lambda: Pipe(7, 0.05),
         "`stenosis`, clean": lambda: Stenosis("velocity"),
         "`stenosis`, noisy": lambda: Stenosis("noisy_velocity")}


def cell(case, analysis, earlier=()):
    results = [with_codes(lambda: error(analysis)) for error in (case.drop_error, case.shear_error)]
    return " / ".join(f"{100 * error:.1f}{'!' * bool(codes or earlier)}" for error, codes in results)


def main():
    print("| Flow | Mask | Straight | After SegmentVessel |\n|---|---|---|---|")
    for name in [list(CASES)[int(k)] for k in sys.argv[1:]] or CASES:
        case = CASES[name]()
        print(f"| {name} | true fraction | {cell(case, case.analysis(case.fraction))} | |")
        for fault, mask in faulty_masks(case.fraction).items():
            found, codes = with_codes(lambda: case.segment(Mask=mask))
            refined = cell(case, case.analysis(found["FluidFraction"]), codes)
            print(f"| | {fault} | {cell(case, case.analysis(mask))} | {refined} |", flush=True)


if __name__ == "__main__":
    main()
