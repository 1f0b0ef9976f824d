"""Plays one case through one filter with its defaults, and prints the figures as JSON. speed.py calls it.

usage: pvpython --no-mpi time_filter.py CASE FILTER [PROPERTY=VALUE ...]
"""
import collections
import json
import sys
import time

import numpy as np
from cases import CASES
from paraview import simple
from support import image, mesh, source, with_arrays
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_TETRA, VTK_TRIANGLE

OUTSIDE = "Pipeline"


class Stopwatch:
    """Charges the time to the stage that the filter's progress last named."""

    def __init__(self, algorithm):
        self.stages, self.stage, self.since = collections.Counter(), None, 0.0
        algorithm.AddObserver("ProgressEvent", lambda *_: self.enter(algorithm.GetProgressText()))
        algorithm.AddObserver("EndEvent", lambda *_: self.enter(OUTSIDE))

    def enter(self, stage):
        if stage == "Iterating":  # On behalf of the stage before.
            return
        now = time.perf_counter()
        self.stages[self.stage or OUTSIDE] += now - self.since
        self.stage, self.since = stage, now

    def measure(self, call, *arguments):
        start = self.since = time.perf_counter()
        call(*arguments)
        self.enter(OUTSIDE)
        return self.since - start


def make_frames(case):
    """A data set for each frame, and which results lie in the fluid's cells."""
    if case.simplices:
        positions, cells = case.mesh()
        grid = mesh(positions, cells, VTK_TRIANGLE if case.dimension == 2 else VTK_TETRA)
        fluid = slice(None)
    else:  # As scanners write it: each point of the image is the centre of a voxel.
        positions, fluid = case.box_centres(), case.fluid()
        grid = image(case.counts, case.spacing, positions[0], {"mask": fluid.astype(np.uint8)})
    velocities = (np.pad(case.flow(positions, t)[0], ((0, 0), (0, 3 - case.dimension))) for t in case.times)
    return [with_arrays(grid, {"velocity": velocity}) for velocity in velocities], fluid


def peak_mib():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def main(name, filter_name, *settings):
    case = CASES[name]
    frames, fluid = make_frames(case)
    estimator = getattr(simple, filter_name)(Input=source(frames, case.times if case.frames > 1 else []))
    estimator.Periodic = case.frames > 1
    if case.tube and not case.simplices:
        estimator.Mask = ["POINTS", "mask"]
    for setting in settings:
        setattr(estimator, *setting.split("="))
    algorithm = estimator.GetClientSideObject()
    watch, seconds, squares, centres = Stopwatch(algorithm), [], 0.0, None
    for t in case.times:
        seconds.append(watch.measure(estimator.UpdatePipeline, t))
        peak = peak_mib()  # Before the check below takes memory of its own.
        output = algorithm.GetOutputDataObject(0)
        arrays = output.GetCellData() if case.simplices else output.GetPointData()
        pressure = arrays.GetArray("RecoveredPressure")
        if not pressure:
            sys.exit(1)
        centres = case.fluid_centres() if centres is None else centres
        squares += case.squares(centres, t, vtk_to_numpy(pressure)[fluid])
        del pressure
    stages = dict(watch.stages)
    numbers = sum(arrays.GetArray(k).GetNumberOfValues()
                  for arrays in (output.GetPointData(), output.GetCellData())
                  for k in range(arrays.GetNumberOfArrays())
                  if arrays.GetArrayName(k) not in ("velocity", "mask"))
    samples = frames[0].GetNumberOfPoints() if case.simplices else len(centres)
    revisit = watch.measure(estimator.UpdatePipeline, case.times[-2]) if case.frames > 1 else None
    print(json.dumps({"total_s": sum(seconds), "first_s": seconds[0], "revisit_s": revisit,
                      "peak_mib": peak, "error": np.sqrt(squares[0] / squares[1]), "stages": stages,
                      "samples": samples, "result_numbers": numbers}))


if __name__ == "__main__":
    main(*sys.argv[1:])
