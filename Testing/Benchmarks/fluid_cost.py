"""What the solid around a vessel costs, a step in a view, and a long series, as Markdown.

usage: /usr/bin/python3 fluid_cost.py [box] [steps] [frames], with the plugin on PV_PLUGIN_PATH, and the
package and Testing on PYTHONPATH. `steps` needs a display. Each run is a process of its own, on Linux.
"""
import json
import re
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

PRESSURE, STEP, TIMES = "RecoveredPressure", 2e-3, 0.04 * np.arange(20)
BLOOD = {"Density": 1060, "Viscosity": 0.0035, "Periodic": 1}
BOX = (128, 96, 64)
# The radius and the length in voxels, and the direction.
VESSELS = {"small": (5.3, 40, (1, 0, 0)), "oblique": (2.85, 136, (128, 96, 64)), "aorta": (8, 120, (4, 1, 1))}


def scan(vessel, tight=False):
    """Noisy, pulsing flow as [frame, x, y, z, component] in single precision, and the mask."""
    radius, length, direction = VESSELS[vessel]
    axis, x = direction / np.linalg.norm(direction), np.moveaxis(np.indices(BOX), 0, -1) - np.divide(BOX, 2)
    profile = 1 - (np.sum(x**2, -1) - (x @ axis)**2) / radius**2
    mask = (profile > 0) & (abs(x @ axis + 0.5) < length / 2)
    box = tuple(slice(at.min() - 1, at.max() + 2) if tight else slice(None) for at in np.nonzero(mask))
    flow, random = np.float32((profile * mask)[..., None] * axis), np.random.default_rng(1)
    velocity = np.empty((len(TIMES), *flow[box].shape), np.float32)
    for k, frame in enumerate(velocity):
        noise = random.random(flow.shape, np.float32)[box] - 0.5
        frame[:] = (0.5 + 0.3 * np.sin(2 * np.pi * k / len(TIMES))) * flow[box] + 0.1 * noise
    return velocity, np.ascontiguousarray(mask[box])


def status(key):
    return int(re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measured(work):
    """Seconds, and the MiB by which the peak lies above what the process held before."""
    Path("/proc/self/clear_refs").write_text("5")
    before, start = status("VmRSS"), time.perf_counter()
    work()
    return {"seconds": time.perf_counter() - start, "mib": status("VmHWM") - before}


def estimator_of(velocity, mask, **settings):
    """Its source makes new arrays for every frame, as a reader does. Also gives the seconds of each."""
    from paraview import simple
    from support import image, source
    frames = [frame.reshape((-1, 3), order="F").copy() for frame in velocity]
    flags, reading = np.uint8(mask.ravel("F")), []

    def read(index):
        start = time.perf_counter()
        frame = image(mask.shape, STEP, points={"velocity": frames[index], "mask": flags})
        reading.append(time.perf_counter() - start)
        return frame

    series = source(read, TIMES)
    series.UpdatePipeline(TIMES[0])  # ParaView takes a reader's ranges before a filter is added.
    reading.clear()
    return simple.StressVelocityEstimator(series, Mask=["POINTS", "mask"], **BLOOD, **settings), reading


def box(door, vessel, tight, settings):
    velocity, mask = scan(vessel, tight)
    if door == "filter":
        estimator, reading = estimator_of(velocity, mask, **settings)
        figures = measured(lambda: [estimator.UpdatePipeline(t) for t in TIMES])
        return figures | {"seconds": figures["seconds"] - sum(reading), "voxels": int(mask.sum())}
    from stress_recovery import estimate
    estimate(velocity[0, :6, :6, :6], STEP)  # Loads the library.
    figures = measured(lambda: estimate(velocity, STEP, times=TIMES, Mask=mask, **BLOOD, **settings))
    return figures | {"voxels": int(mask.sum())}


def write_scan(path):
    import h5py
    velocity, mask = scan("aorta")
    with h5py.File(path, "w") as file:
        file.update(zip("uvw", np.moveaxis(velocity, -1, 0)), mask=np.uint8(mask), dx=1e3 * STEP)


def steps(path, settings):
    from paraview import simple
    reader = simple.FlowHDF5Reader(FileName=path, FrameInterval=TIMES[1])
    estimator = simple.StressVelocityEstimator(reader, Mask=["POINTS", "Mask"], **BLOOD, **settings)
    view, seconds = simple.CreateRenderView(), []
    start = time.perf_counter()
    simple.ColorBy(simple.Show(estimator, view), ("POINTS", PRESSURE))
    for view.ViewTime in TIMES:
        simple.Render(view)
        seconds.append(time.perf_counter() - start)
        start = time.perf_counter()
    return {"seconds": seconds}


def frames(door, folder):
    """The peak of the whole process."""
    files = sorted(map(str, Path(folder).glob("*.txt")))
    start = time.perf_counter()
    if door == "filter":
        from paraview import simple
        reader = simple.PIVReader(FileName=files[0], WholeSeries=1, FrameInterval=0.01)
        estimator = simple.StressVelocityEstimator(reader)
        for t in reader.TimestepValues:
            estimator.UpdatePipeline(t)
        assert estimator.PointData[PRESSURE]
    elif door == "command":
        from stress_recovery import command
        sys.argv = ["", *files, "-o", f"{folder}/out", "--time-step", "0.01", "-q"]
        assert command.main() == 0
    else:
        from stress_recovery import Analysis, read
        analysis = Analysis(read(files, FrameInterval=0.01))
        analysis.write(f"{folder}/streamed.pvd") if door == "write" else analysis.drops()
    return {"seconds": time.perf_counter() - start, "mib": status("VmHWM")}


def write_piv(folder, count):
    """A pulsing channel in 32 × 24 noisy vectors."""
    y, x = (2e-3 * np.indices((24, 32)) + 1e-3).reshape(2, -1)
    random, texts = np.random.default_rng(1), []
    for k in range(20):
        u, v = 1e-3 * random.standard_normal((2, len(x)))
        u += (1 + 0.1 * np.sin(np.pi * k / 10)) * 200 * y * (0.048 - y)
        rows = map("{:g},{:g},{:.5f},{:.5f}\n".format, x, y, u, v)
        texts.append("x [m],y [m],u [m/s],v [m/s]\n" + "".join(rows))
    for k in range(count):
        Path(folder, f"piv_{k:04}.txt").write_text(texts[k % len(texts)])


def run(function, *arguments):
    command = [sys.executable, __file__, json.dumps([function.__name__, *arguments])]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout.splitlines()[-1])


def row(*cells, heading=False):
    print("| " + " | ".join(cells) + " |" + ("\n|" + " --- |" * len(cells)) * heading, flush=True)


def cost(figures):
    return f"{figures['seconds']:.2f} s, {figures['mib']:.0f} MiB"


LEAN = {"Results": [PRESSURE]}
OUTPUTS = {"pressure": LEAN, "all": {}, "all, on the fluid": {"ResultsOn": "Fluid"}}


def box_table():
    row("Door", "Results", "In its tight box", "In the whole box", "Oblique, in the whole box", heading=True)
    for door, title in (("python", "`estimate()`"), ("filter", "The filter")):
        for name, settings in OUTPUTS.items():
            row(title, name, *(cost(run(box, door, vessel, tight, settings))
                               for vessel, tight in (("small", True), ("small", False), ("oblique", False))))


def steps_table():
    row("Results", "`SolveAllFrames`", "First frame", "Next frame: median", "Longest", heading=True)
    with tempfile.NamedTemporaryFile(suffix=".h5") as file:
        write_scan(file.name)
        for name, at_once in (("pressure", 0), ("pressure", 1), ("all", 1), ("all, on the fluid", 1)):
            figures = run(steps, file.name, OUTPUTS[name] | {"SolveAllFrames": at_once})
            first, *later = figures["seconds"]
            row(name, ("off", "on")[at_once], f"{first:.1f} s", f"{np.median(later):.3f} s",
                f"{max(later):.3f} s")


def frames_table():
    doors = {"filter": "The filter", "command": "The command", "write": "`Analysis.write()`",
             "drops": "`Analysis.drops()`"}
    row("Frames", *doors.values(), heading=True)
    for count in (200, 2000):
        with tempfile.TemporaryDirectory() as folder:
            write_piv(folder, count)
            row(f"{count:,}", *(cost(run(frames, door, folder)) for door in doors))


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1].startswith("["):
        warnings.simplefilter("ignore")
        name, *given = json.loads(sys.argv[1])
        print(json.dumps(globals()[name](*given)))
    else:
        for part in sys.argv[1:] or ("box", "steps", "frames"):
            globals()[f"{part}_table"]()
            print()
