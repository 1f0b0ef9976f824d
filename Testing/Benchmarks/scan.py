"""The command on DICOM scans, with no option but the sections: its errors and its time.

usage: python3 scan.py BUILD_FOLDER. The public scan is taken from SVE_PUBLIC_DATA, if that is set.
"""
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from pathlib import Path

BUILD = Path(sys.argv[1]).resolve()
sys.path[:0] = [str(BUILD / "lib/python3/dist-packages"),
                str(Path(__file__).resolve().parents[1] / "Package")]
import scans  # noqa: E402


def measure(name, scan, truth, out):
    start = time.perf_counter()
    subprocess.run([BUILD / "bin/stress-recovery", scan, "-o", out, *truth.options(), "--report", "-q"],
                   check=True)
    seconds, found = time.perf_counter() - start, scans.errors(out, truth)
    print(f"{name}: {seconds:.1f} s, Dice {found['dice']:.3f}, pressure field {found['field']:.1%}")
    for section, error in found["volumes"].items():
        print(f"  net volume, {section}: {error:+.1%}")
    for pair, error in found["curves"].items():
        print(f"  drop, {' to '.join(pair)}: curve {error:.1%}, peak {found['peaks'][pair]:+.1%}", flush=True)


with tempfile.TemporaryDirectory() as made:
    folder = Path(made)
    if public := os.environ.get("SVE_PUBLIC_DATA"):
        with tarfile.open(Path(public, "raw_scan/dicom.tar.xz")) as archive:
            archive.extractall(folder)
        for form in ("classic", "enhanced"):
            measure(form, folder / form, scans.public_truth(Path(public, "raw_scan")), folder / f"{form}_out")
    with warnings.catch_warnings(action="ignore"):
        measure("mri_arch", scans.SAMPLE, scans.sample_truth(), folder / "sample_out")
