"""Iterations, memory and time of the distributed estimator as the ranks grow: scaling.py [RANKS ...].

Each case is an ABC flow without viscosity, p = -|u|^2 / 2, on an image that is made in pieces.
"""
import collections
import json
import math
import resource
import subprocess
import sys
import time

from launch import launch


def cases(ranks):
    return {"Cube, 48³": (48, 48, 48), "Duct, 16 × 16 × 64 a rank": (16, 16, 64 * ranks)}


def peak_mebibytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def estimator(shape):
    from paraview import simple
    x, y, z = (f"coords{axis}*{2 * math.pi / shape[0]}" for axis in "XYZ")
    grid = simple.Wavelet(WholeExtent=[bound for count in shape for bound in (0, count - 1)])
    flow = simple.Calculator(Input=grid, ResultArrayName="Velocity", Function=(
        f"(sin({z})+cos({y}))*iHat+(sin({x})+cos({z}))*jHat+(sin({y})+cos({x}))*kHat"))
    return simple.StressVelocityEstimator(Input=flow, Density=1, Viscosity=1e-6)


def measure(shape):
    """On every rank. A small problem first loads the libraries, which the memory does not count."""
    import numpy as np
    from pieces import RANK, RANKS, together, total
    together(estimator((16, 16, 16)))
    before, proxy, steps = peak_mebibytes(), estimator(shape), collections.Counter()
    algorithm = proxy.GetClientSideObject()
    algorithm.AddObserver("ProgressEvent", lambda *_: steps.update([algorithm.GetProgressText()]))
    started = time.perf_counter()
    points = together(proxy).points
    seconds = total(time.perf_counter() - started) / RANKS
    exact = -np.sum(points["Velocity"] ** 2, axis=1) / 2
    count, misfit = total(exact.size), points["RecoveredPressure"] - exact
    error, size = (total(np.sum((v - total(np.sum(v)) / count) ** 2)) for v in (misfit, exact))
    memory = max(total((peak_mebibytes() - before) * (RANK == rank)) for rank in range(RANKS))
    if RANK == 0:
        print(json.dumps([steps["Lifting across the ranks"], steps["Solving across the ranks"], memory,
                          seconds, math.sqrt(error / size)]))


def main(counts):
    print("| Case | Ranks | Voxels | CG | MINRES | MiB a rank | KiB a voxel | Seconds | Error |")
    print("|---" * 9 + "|")
    for name in cases(1):
        for ranks in counts:
            shape = cases(ranks)[name]
            output = launch(ranks, __file__, "--measure", *map(str, shape), stdout=subprocess.PIPE, text=True,
                            check=True).stdout
            lifting, solving, memory, seconds, error = json.loads(output.splitlines()[-1])
            voxels = math.prod(shape)
            print(f"| {name} | {ranks} | {voxels:,} | {lifting or ''} | {solving or ''} | {memory:.0f} "
                  f"| {1024 * memory * ranks / voxels:.1f} | {seconds:.1f} | {error:.3%} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure([int(count) for count in sys.argv[2:]])
    else:
        main([int(count) for count in sys.argv[1:]] or [1, 2])
