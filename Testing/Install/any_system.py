"""Uses the installed package in folders with awkward names, and compares its numbers between two systems.

usage: any_system.py [write|compare FOLDER]. FOLDER keeps one system's numbers, and may hold more files.
"""
import csv
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from stress_recovery import FilterError, estimate, read
from stress_recovery.library import reader_for
from stress_recovery.library.source import export

ROOT = Path(__file__).resolve().parents[2]
AWKWARD = "Müller 流れ [𝄞]"  # No code page has all of these, and the last takes two units of UTF-16.
PRESSURE = "RecoveredPressure"
TOLERANCE = 1e-6  # Of an array's greatest value: results may be kept in single precision.
found, lacking = {}, set()


def copy(folder, target):
    shutil.copytree(folder, target, copy_function=shutil.copyfile, dirs_exist_ok=True)  # Wine has no other.


def command(*words, status=0):
    start = "import sys, stress_recovery.command as c; sys.exit(c.main())"
    done = subprocess.run([sys.executable, "-c", start, *map(str, words)],
                          capture_output=True, errors="replace")
    assert done.returncode == status, (words, done.returncode, done.stderr)
    return done.stderr


def closed_forms():
    """A flow that rotates and accelerates along its axis: p = rho (omega^2 r^2 / 2 - a z)."""
    x, y, z = np.meshgrid(*[np.arange(14) * 0.01] * 3, indexing="ij")
    times = [0, 0.1, 0.3]
    velocity = np.array([np.stack([-2 * y, 2 * x, 0 * z + t], axis=-1) for t in times])
    exact = 500 * (2 * (x**2 + y**2) - z)
    for solver in ("Direct", "Iterative"):
        pressure = estimate(velocity, 0.01, times=times, Density=500, LinearSolver=solver)[PRESSURE][1]
        error = np.std(pressure - exact) / np.std(exact)
        print(f"{solver}: the pressure of a rotation has an error of {error:.1e}")
        assert error < 1e-5
        found[solver] = pressure


def every_format(folder):
    paths = [*(folder / "files").iterdir(), *(folder / "Data/mri_pipe").iterdir(), folder / "Data/mri_arch",
             folder / "Data/mri_arch/velocity_1.dcm", folder / "Data/piv_cylinder/cylinder_0.vec"]
    for path in filter(reader_for, paths):
        try:
            frame = read(path)[-1]
        except FilterError as error:  # Some are damaged on purpose. Both systems must refuse the same.
            if "This build has no matio" in str(error):
                lacking.add(path.name)
            continue
        found.update({f"{path.name} {name}": values for name, values in frame.items()})


def commands(folder):
    for _ in range(2):  # The second replaces the first.
        command(folder / "Data/venturi.pvd", "-o", folder / "out" / f"{AWKWARD}.pvd", "--periodic",
                "--mask", "FluidFraction", "--viscosity", 0.0035, "--overwrite", "--report", "--no-pictures")
    found["venturi"] = read(folder / "out" / f"{AWKWARD}.pvd")[PRESSURE]
    frames = sorted(Path(AWKWARD, "Data/piv_cylinder").glob("*.vec"))
    command(*([frames[0].with_name("*.vec")] if os.name == "nt" else frames), "-o", folder / "piv.pvd",
            "--time-step", 0.01)
    result = read(folder / "piv.pvd")
    found["cylinder"] = result[PRESSURE]
    for suffix in 2 * (".nc", ".dat", ".mat"):
        export(folder / f"{AWKWARD}{suffix}", result.source)
    assert_array_equal(read(folder / f"{AWKWARD}.nc")[PRESSURE], found["cylinder"])

    (folder / "Data/no scan").mkdir()
    command(folder / "Data/mri_arch", folder / "Data/no scan", "-o", folder / "cohort", status=1)
    found["scan"] = read(folder / "cohort/scan_1/result.pvd")[PRESSURE]
    with open(folder / "cohort/cohort_failed.csv", encoding="utf-8", newline="") as file:
        (failed,) = csv.DictReader(file)
    assert "no DICOM" in failed["Error"] and "Müller" not in failed["Error"], failed


def long_path(folder):
    """Beyond the 260 characters that Windows takes without a prefix."""
    deep = folder.joinpath(*["deep" * 20] * 4)
    prefix = "\\\\?\\" if os.name == "nt" else ""
    copy(folder / "Data/mri_arch", f"{prefix}{deep}")
    assert_array_equal(read(deep)[0]["Velocity"], read(folder / "Data/mri_arch")[0]["Velocity"])
    shutil.rmtree(prefix + str(deep.parents[2]))


def compare(other):
    names = {name for name in other if name.split()[0] not in lacking}
    assert set(found) == names, set(found) ^ names
    worst = 0
    for name, values in found.items():
        expected = other[name]
        size = np.abs(expected[np.isfinite(expected)]).max(initial=0) or 1
        assert_allclose(values, expected, 0, TOLERANCE * size, err_msg=name)
        worst = max(worst, np.nanmax(np.abs(values - expected.astype(float)), initial=0) / size)
    print(f"{len(found)} arrays differ between the systems by at most {worst:.1e} of their size")


def main(action=None, record=None):
    warnings.simplefilter("ignore")
    closed_forms()
    with tempfile.TemporaryDirectory() as scratch:
        folder, start = Path(scratch, AWKWARD), Path.cwd()
        copy(ROOT / "Data", folder / "Data")
        copy(ROOT / "Testing/Reports/data", folder / "files")
        if record:
            copy(record, folder / "files")
        os.chdir(scratch)
        try:
            for step in (every_format, long_path, commands):
                step(folder)
        finally:
            os.chdir(start)
    if action == "write":
        np.savez(Path(record, "numbers.npz"), **found)
    elif action == "compare":
        compare(np.load(Path(record, "numbers.npz")))


if __name__ == "__main__":
    main(*sys.argv[1:])
