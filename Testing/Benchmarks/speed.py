"""Time and memory of StressVelocityEstimator against the paper's method on DOLFINx and MUMPS, as Markdown.

Each run is a process of its own, and counts from data in memory to result arrays. The exit status is 1 if an
answer is wrong; a missed target is only printed.
"""
import argparse
import collections
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from cases import CASES, PERIOD, run_peer

HERE = os.path.dirname(os.path.abspath(__file__))
# Times faster than the peer, and times less memory.
TARGETS = {"triangles": (12, 1), "pixels": (12, 1), "tetrahedra": (12, 3), "voxels": (12, 3)}
# Of 128³ voxels: the time as a multiple of that of 64³, the seconds, and the memory.
MOST_GROWTH, MOST_SECONDS, MOST_GIB = 11, 19, 3
# The STE's time as a multiple of the SVE's. Unless told otherwise, a baseline is stopped at twice that.
MOST_STE_RATIO = 5
GREATEST_ERROR = {"ours": 0.02, "peer": 0.25}
BASELINES = {"PPE": "PressurePoissonEstimator", "STE": "StokesEstimator"}
STAGES = {
    "Set-up": ("Ordering", "Assembling", "Factoring", "Coarsening"),
    "Lifting": ("Lifting the pressure",),
    "Solving": ("Solving", "Refining"),
    "Result arrays": ("Recovering the fields", "Writing the results"),
}
REST = "Input and flow terms"


def run_filter(name, filter_name, settings=(), limit=None):
    """The figures of one run, or why there are none."""
    command = ["pvpython", "--no-mpi", os.path.join(HERE, "time_filter.py"), name, filter_name, *settings]
    path = os.pathsep.join(filter(None, [HERE, os.path.dirname(HERE), os.environ.get("PYTHONPATH")]))
    # pvpython may be a launcher, so the limit is for the whole group of processes.
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                          env={**os.environ, "PYTHONPATH": path}, start_new_session=True) as process:
        try:
            printed, log = process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            return f"stopped at {limit:g} s"
        finally:
            if process.returncode is None:
                os.killpg(process.pid, 9)
    if process.returncode == 0:
        return json.loads(printed.splitlines()[-1])
    print(log[-2000:], file=sys.stderr)
    return "does not fit" if "memory" in log else "failed"


def measure_peer(script, case):
    points, cells = case.mesh()
    velocity = np.array([case.flow(points, t)[0] for t in case.times])
    figures, pressure = run_peer(script, points, cells, velocity, PERIOD / case.frames)
    centres = points[cells].mean(axis=1)
    squares = sum(case.squares(centres, t, found) for t, found in zip(case.times, pressure))
    return {**figures, "error": np.sqrt(squares[0] / squares[1])}


def peer_figures(arguments, name):
    """From the file of --keep-peer if they are there; otherwise measured, and kept."""
    kept = {}
    if arguments.keep_peer and os.path.exists(arguments.keep_peer):
        with open(arguments.keep_peer) as file:
            kept = json.load(file)
    if name not in kept:
        # The peer compiles its elements on first use and keeps them on disk, so a tiny case goes first.
        measure_peer(arguments.peer, replace(CASES[name], counts=(4,) * CASES[name].dimension, frames=3))
        kept[name] = measure_peer(arguments.peer, CASES[name])
    if arguments.keep_peer:
        with open(arguments.keep_peer, "w") as file:
            json.dump(kept, file)
    return kept[name]


def measure_bandwidth():
    """Bytes read and written in a second, at best, when all cores copy arrays far beyond the caches."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    sources, targets = (np.array_split(np.ones(1 << 26), cores) for _ in range(2))
    seconds = []
    with ThreadPoolExecutor(cores) as pool:
        for _ in range(7):
            start = time.perf_counter()
            list(pool.map(np.copyto, targets, sources))
            seconds.append(time.perf_counter() - start)
    return 2 * sum(part.nbytes for part in sources) / min(seconds)


def table(header, rows):
    if rows:
        lines = [header, ["---"] * len(header), *rows]
        print("\n".join("| " + " | ".join(line) + " |" for line in lines), end="\n\n", flush=True)


def summary(run):
    if isinstance(run, str):
        return run
    return f"{run['total_s']:.3g} s, {run['peak_mib'] / 1024:.2f} GiB, {100 * run['error']:.2g}%"


def judged(figure, target, most=False):
    met = figure <= target if most else figure >= target
    return f"{figure:.1f} (target {target}{'' if met else ', MISSED'})"


def limit_row(case, run, bandwidth):
    """Each frame's velocity is read, each unknown's load and value pass once, and each result is written."""
    velocity, unknowns, results = (8 * case.frames * count for count in
                                   (3 * run["samples"], 2 * case.unknowns(), run["result_numbers"]))
    least = (velocity + unknowns + results) / bandwidth
    reached = results / bandwidth / run["stages"]["Writing the results"]
    return [*(f"{part / 1e9:.2f}" for part in (velocity, unknowns, results)), f"{least:.3f}",
            f"{run['total_s'] / least:.0f}", f"{reached:.0%}"]


def baseline_row(own, ppe, ste):
    return [summary(ppe), summary(ste),
            "MISSED" if isinstance(ste, str)
            else judged(ste["total_s"] / own["total_s"], MOST_STE_RATIO, True)]


def stage_row(run):
    groups = collections.Counter()
    for stage, seconds in run["stages"].items():
        groups[next((group for group, stages in STAGES.items() if stage in stages), REST)] += seconds
    revisit = "" if run["revisit_s"] is None else f"{run['revisit_s']:.3f}"
    return [f"{groups[group]:.2f}" for group in (REST, *STAGES)] + [f"{run['first_s']:.2f}", revisit]


def report(ours, peers, baselines, bandwidth):
    table(["Case", "StressRecovery: time, memory, error", "Peer", "Times faster", "Times less memory"],
          [[CASES[name].title, summary(ours[name]), summary(peer),
            judged(peer["total_s"] / ours[name]["total_s"], TARGETS[name][0]),
            judged(peer["peak_mib"] / ours[name]["peak_mib"], TARGETS[name][1])]
           for name, peer in peers.items()])
    table(["Case", "StressRecovery: time, memory, error"],
          [[CASES[name].title, summary(run)] for name, run in ours.items() if name not in peers])
    if "128" in ours:
        run = ours["128"]
        print(f"128³ voxels: seconds {judged(run['total_s'], MOST_SECONDS, True)}, "
              f"GiB {judged(run['peak_mib'] / 1024, MOST_GIB, True)}"
              + (f", times as long as 64³ {judged(run['total_s'] / ours['64']['total_s'], MOST_GROWTH, True)}"
                 if "64" in ours else "") + ".\n")
    table(["Seconds", REST, *STAGES, "First frame", "A frame again"],
          [[CASES[name].title, *stage_row(run)] for name, run in ours.items()])
    table(["Case", *BASELINES, "STE over SVE"],
          [[CASES[name].title, *baseline_row(ours[name], *runs)] for name, runs in baselines.items()])
    table([f"At {bandwidth / 1e9:.1f} GB/s", "Velocity, GB", "Unknowns, GB", "Results, GB", "Least time, s",
           "Times that we take", "Bandwidth reached in writing"],
          [[CASES[name].title, *limit_row(CASES[name], run, bandwidth)] for name, run in ours.items()])


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", nargs="?", help="the peer's script; without it only our filters run")
    parser.add_argument("--case", action="append", choices=CASES, help="run this case; may be repeated")
    parser.add_argument("--keep-peer", metavar="FILE", help="store the peer's figures there, or reuse them")
    parser.add_argument("--set", action="append", default=[], metavar="PROPERTY=VALUE",
                        help="for example LinearSolver=Direct")
    parser.add_argument("--baseline-seconds", type=float, metavar="LIMIT",
                        help="stop PPE and STE after this long, in place of ten times the SVE's process; "
                             "0 leaves them out")
    return parser.parse_args()


def main():
    arguments = parse_arguments()
    ours, peers, baselines = {}, {}, {}
    for name in arguments.case or CASES:
        print(CASES[name].title, file=sys.stderr, flush=True)
        start = time.perf_counter()
        ours[name] = run_filter(name, "StressVelocityEstimator", arguments.set)
        limit = arguments.baseline_seconds
        if limit is None:
            limit = round(2 * MOST_STE_RATIO * (time.perf_counter() - start))
        if isinstance(ours[name], str):
            sys.exit(f"{CASES[name].title}: {ours[name]}")
        if name in TARGETS and arguments.peer:
            peers[name] = peer_figures(arguments, name)
        if name in TARGETS and limit > 0:
            baselines[name] = [run_filter(name, baseline, limit=limit) for baseline in BASELINES.values()]
    report(ours, peers, baselines, measure_bandwidth())
    wrong = [f"{who} on {name}" for who, runs in (("ours", ours), ("peer", peers))
             for name, run in runs.items() if not run["error"] <= GREATEST_ERROR[who]]
    if wrong:
        sys.exit("The pressure is wrong: " + ", ".join(wrong))


if __name__ == "__main__":
    main()
