"""Inputs in the manner of other programs' files, each with one fault that gave a wrong number in silence.

data/cases.json has the files, options and exact values, in SI; data/clean has each without its fault.
With `spin`, u = spin x r + push t and p = density (|spin x r|^2 / 2 - r . (push + t spin x push)), where r is
the position less `centre`. `scales` are the units and axes that the positions may have.
"""
import json
import re
import sys
import warnings
from pathlib import Path

import numpy as np
from paraview import simple
from support import main, run

from stress_recovery import FilterError, FilterWarning, read, update
from stress_recovery.library.data import flattened
from stress_recovery.vtk_data import from_vtk

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "Package"))
from running import InFolder, column  # noqa: E402

WITHIN = 3  # Per cent, unless the case has its own.
SHEAR_WITHIN = 10  # With five cells to the pipe's radius, a line through the last is a tenth too flat.
# Where the data cannot decide, a message that names the cause is as good as the right value.
CAUSES = {"missing_frame": "gap_00|missing", "truncated_frame": r"cut_001\.vtk", "momentum": "momentum",
          "pivlab_vtk": "per frame|shift", "pivlab_text": "per frame|shift",
          "dcm2niix_interval": "repetition time",
          "moving_mask": "mask's times", "stereo_plane": "strong flow through",
          "sparse_frames": "far apart", "laser_shadow": "shadow", "phase_range": "PhaseRange",
          "lost_flow": "outflow", "slice_cells": "Slice"}
# What is true of a twin: its mask moves, or its file has mm and does not say so.
FAIR_WARNINGS = {"moving_mask": "a mask that changes less", "pivview_flags": "set LengthUnit",
                 "slicer_nrrd": "set LengthUnit"}


def on_points(frame, name):
    return flattened(frame.geometry.positions(), frame.geometry.shape()), frame.arrays[0][name].ravel("F")


def spin_error(case, frame):
    places, found = on_points(frame, "RecoveredPressure")
    known = np.isfinite(found)
    for scale in case.get("scales", [1]):
        x = places * scale
        if len(x) == case["points"] and np.allclose([x.min(0), x.max(0)], case["bounds"], atol=1e-6):
            r, spin, push = x - case["centre"], case["spin"], np.array(case["push"])
            exact = np.sum(np.cross(spin, r)**2, axis=1) / 2 - r @ (push + case["t"] * np.cross(spin, push))
            return np.std((found / case["density"] - exact)[known]) / np.std(exact) if known.all() else np.inf
    return np.inf


class Door:
    """Solves a case. Its methods give the measures that the cases name."""

    def errors(self, case):
        """Relative, by measure."""
        found = {name: abs(getattr(self, name)() / case[name] - 1)
                 for name in ("drop", "shear", "drag", "slope") if name in case and hasattr(self, name)}
        if "spin" in case:
            found["pressure"] = spin_error(case, self.frame)
        elif "centre" in case:
            places, pressure = on_points(self.frame, "RecoveredPressure")
            found["centre"] = abs(places[np.isfinite(pressure), 0].mean() / case["centre"] - 1)
        return found

    def slope(self):
        places, pressure = on_points(self.frame, "RecoveredPressure")
        return np.polyfit(places[:, 0], pressure, 1)[0]


class Command(Door):
    def __init__(self, test, case, files):
        words = [*files[:1], "--mask-file", files[1]] if "mask" in files[-1] else files
        for name, value in case.get("fluid", {}).items():
            words += [f"--{name.lower()}", value]
        for name, values in case.get("prepare", {}).items():
            words += ["--set", f"prepare.{name}={','.join(map(str, values))}"]
        if "prepare" in case:
            words += ["--set", "prepare.PhaseToVelocity=on", "--velocity", "phase", "--mask", "mask"]
        status, said = test.call(*words, *case.get("options", []), "-o", "out", "--quiet")
        if status:
            raise FilterError(said)
        for line in said.splitlines():
            if "No drops are written" not in line:  # True of a closed flow.
                warnings.warn(line, FilterWarning)
        result = read("out/result.pvd")
        test.assertEqual(len(result), case.get("frames", len(result)))
        step = result.notes["SVE_TimeStep"][0]
        times = step * np.arange(len(result)) if step else result.times
        self.index = np.argmin(abs(times - case.get("t", 0)))
        self.frame = result.source.read(self.index)

    def drop(self):
        return column("out/result_drops.csv", "PressureDrop")[self.index]


class Filters(Door):
    def __init__(self, _, case, files):
        flow, *mask = map(simple.OpenDataFile, files)
        settings = {**case.get("fluid", {}), "PressureUnit": case.get("unit", "Pa")}
        if mask:
            flow, settings["Mask"] = simple.FluidMask(Input=flow, Source=mask[0]), ["POINTS", "FluidFraction"]
        if "prepare" in case:
            settings.update(Mask=["POINTS", "mask"], Velocity=["POINTS", "PreparedVelocity"])
            flow = simple.PrepareVelocity(flow, Velocity=["POINTS", "phase"], Mask=settings["Mask"],
                                          PhaseToVelocity=1, **case["prepare"])
        if "normal" in case:
            flow = simple.Slice(flow, **case["more"])
            flow.SliceType.Origin, flow.SliceType.Normal = case["origin"], case["normal"]
        self.estimator, self.time = simple.StressVelocityEstimator(flow, **settings), case.get("t", 0)
        self.frame = from_vtk(update(self.estimator, self.time + case.get("added", 0)))
        if not {"spin", "centre", "drag", "slope"} & case.keys():
            self.drops = self.table(simple.PressureDrop(self.estimator, PressureUnit="Pa"))

    @staticmethod
    def table(proxy):
        update(proxy)
        return run(proxy).rows

    def drop(self):
        return self.drops["PressureDrop"][np.argmin(abs(self.drops["Time"] - self.time))]

    def shear(self):
        wall = from_vtk(update(simple.WallShearStress(self.estimator, PressureUnit="Pa"), self.time))
        return np.median(np.linalg.norm(wall.arrays[0]["WallShearStress"], axis=1))

    def drag(self):
        return self.table(simple.SurfaceLoads(self.estimator))["Force"][0, 0]


class Reports(InFolder):
    def check(self, door, folder, name, case):
        is_clean = folder.name == "clean"
        for path in folder.glob("*.*"):  # Some cases are about relative paths.
            Path(path.name).symlink_to(path)
        files = [file.replace("$PWD", str(self.folder)) if door is Command else str(folder / file)
                 for file in case["files"]]
        errors, failures = {}, []
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always", FilterWarning)
            try:
                errors = door(self, case, files).errors(case)
            except FilterError as error:
                failures = [str(error)]
        said = "\n".join(failures + [str(item.message) for item in heard if item.category is FilterWarning])
        if is_clean:
            fair = FAIR_WARNINGS.get(name, "\n")
            self.assertEqual([line for line in said.splitlines() if failures or fair not in line], [])
        elif name in CAUSES and re.search(CAUSES[name], said, re.IGNORECASE):
            return
        self.assertTrue(errors or is_clean, f"There is no value, and no message names the cause. {said}")
        for measure, error in errors.items():
            bound = SHEAR_WITHIN if measure == "shear" else case.get("within", WITHIN)
            self.assertLess(100 * error, bound, f"Per cent, of the {measure}. {said}")


def add_tests(folder):
    for name, case in json.loads((folder / "cases.json").read_text()).items():
        if name == "half_plane" and folder.name != "clean":  # The data cannot tell it from half a channel.
            case["fluid"]["Symmetry"] = "Axisymmetric"
        # The command gives no loads.
        if "unit" in case:
            del case["shear"]  # It is that of the slice: the slab's front and back are no walls.
        for door in {"formats": [Command], "flows": [Command, Filters][("drag" in case):],
                     "pipeline": [Filters]}[case["group"]]:
            setattr(Reports, f"test_{folder.name}_{name}_{door.__name__.lower()}",
                    lambda self, given=(door, folder, name, case): self.check(*given))


add_tests(HERE / "data")
add_tests(HERE / "data/clean")

if __name__ == "__main__":
    main()
