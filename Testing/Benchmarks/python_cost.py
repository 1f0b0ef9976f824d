"""Time and peak memory of estimate() and of the filter on one scan of 20 frames, as Markdown.

usage: /usr/bin/python3 python_cost.py, with the plugin on PV_PLUGIN_PATH, and the package and Testing on
PYTHONPATH. Each run is a process of its own, and counts from data in memory to the results of all frames.
"""
import resource
import subprocess
import sys
import time

import numpy as np
from cases import WIDTH, Case

SCAN = Case("A vessel 20 voxels wide in 128 × 96 × 48 voxels", (128, 96, 48), 20)
STEP = WIDTH / 20
CYCLE = {"Periodic": 1, "TimeStep": SCAN.times[1]}


def scan():
    """The velocity as [frame, x, y, z, component] in single precision, the mask, and the fluid's centres."""
    x = np.moveaxis(np.indices(SCAN.counts) + 0.5, 0, -1) * STEP
    mask = np.linalg.norm(x[..., 1:] - x[..., 1:].mean(axis=(0, 1, 2)), axis=-1) < WIDTH / 2
    velocity = np.zeros((SCAN.frames, *x.shape), np.float32)
    for frame, t in zip(velocity, SCAN.times):
        frame[mask] = SCAN.flow(x[mask], t)[0]
    return velocity, mask, x[mask]


def through_filter(velocity, mask):
    from paraview import simple
    from support import image, run, source
    frames = [image(SCAN.counts, STEP, points={"velocity": frame.reshape((-1, 3), order="F"),
                                               "mask": np.uint8(mask.ravel("F"))}) for frame in velocity]
    velocity.resize(0, refcheck=False)  # The input counts once.
    series = source(frames, SCAN.times)
    estimator = simple.StressVelocityEstimator(series, Mask=["POINTS", "mask"], **CYCLE)
    return lambda: [run(estimator, t).points["RecoveredPressure"].reshape(mask.shape, order="F")[mask]
                    for t in SCAN.times]


def through_python(velocity, mask, use=lambda results: results):
    from stress_recovery import estimate
    arguments = {"times": SCAN.times, "Mask": mask, **CYCLE}
    return lambda: use(estimate(velocity, STEP, **arguments))["RecoveredPressure"][:, mask]


DOORS = {"The filter, frame after frame": through_filter, "`estimate()`": through_python,
         "`estimate()`, then every result of it used": lambda *given: through_python(*given, dict)}


def measure(door):
    velocity, mask, centres = scan()
    solve, start = DOORS[door](velocity, mask), time.perf_counter()
    pressures = solve()
    seconds, gib = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    squares = sum(SCAN.squares(centres, t, pressure) for t, pressure in zip(SCAN.times, pressures))
    print(f"| {door} | {seconds:.1f} s | {gib:.2f} GiB | {100 * np.sqrt(squares[0] / squares[1]):.3g}% |")


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(sys.argv[1])
    else:
        print(f"| {SCAN.title} | Time | Memory | Error |\n| --- | --- | --- | --- |", flush=True)
        for name in DOORS:
            subprocess.run([sys.executable, __file__, name], check=True)
