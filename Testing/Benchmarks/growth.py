"""What ten times the cells, and ten times the frames, cost in time and memory, as Markdown.

usage: /usr/bin/python3 growth.py [WORD ...], with the package on PYTHONPATH. Words choose rows by name.

Each run is a process of its own. Its time is that of the processor, on one thread, without making the input.
Its memory is the peak beyond the interpreter's, with the input. Grids grow along all their axes.
"""
import argparse
import contextlib
import ctypes
import io
import multiprocessing
import os
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
from growth_steps import STEPS  # noqa: E402

GROWTH, MOST_GROWTH = 10, 12
MOST_RUNS, ENOUGH_SECONDS = 3, 1.5


def mib(entry):
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith(entry)) / 1024


@contextlib.contextmanager
def in_new_folder():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield


def measure(name, cells, frames):
    warnings.simplefilter("ignore")
    sys.stderr, step, trim = io.StringIO(), STEPS[name], ctypes.CDLL(None).malloc_trim
    with in_new_folder():  # Loads the libraries.
        step.prepare(step.long[0], step.wide[1])()
    trim(0)
    with in_new_folder():
        start = mib("VmRSS")
        work = step.prepare(cells, frames)
        trim(0)
        with open("/proc/self/clear_refs", "w") as file:
            file.write("5")  # Forgets the peak so far.
        began = time.process_time()
        work()
        return time.process_time() - began, max(mib("VmHWM") - start, 1)


def best_of_runs(name, size):
    """Short runs are repeated, since other work only ever adds to their time."""
    runs = []
    while len(runs) < MOST_RUNS and sum(seconds for seconds, _ in runs) < ENOUGH_SECONDS:
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
            runs.append(process.submit(measure, name, *size).result())
    return min(runs)


def compare(name, small, large):
    """The table's cells for one kind of growth."""
    runs = [best_of_runs(name, size) for size in (small, large)]
    ratios = [after / before for before, after in zip(*runs)]
    return [f"{small[0]:,} × {small[1]}: {runs[0][0]:.2f} s, {runs[0][1]:.0f} MiB",
            *(f"{ratio:.1f}{' MISSED' * (ratio > MOST_GROWTH)}" for ratio in ratios)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("words", nargs="*")
    words = parser.parse_args().words
    names = [name for name in STEPS if not words or any(word.lower() in name.lower() for word in words)]
    if not names:
        sys.exit("No row has such a name. The rows are: " + "; ".join(STEPS))
    print("| Step | Cells × frames | 10 × cells: time | memory "
          "| Cells × frames | 10 × frames: time | memory |\n" + "| --- " * 7 + "|", flush=True)
    for name in names:
        (cells, few_frames), (few_cells, frames) = STEPS[name].wide, STEPS[name].long
        print("|", " | ".join([name, *compare(name, (cells, few_frames), (GROWTH * cells, few_frames)),
                               *compare(name, (few_cells, frames), (few_cells, GROWTH * frames))]), "|",
              flush=True)


if __name__ == "__main__":
    main()
