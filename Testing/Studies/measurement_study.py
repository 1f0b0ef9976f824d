"""The paper's second experiment: errors against the number of voxels. Writes a table and a figure.

usage: python3 Testing/Studies/measurement_study.py BUILD_FOLDER OUTPUT_FOLDER [--squares 768]
"""
import argparse
import io
import subprocess
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

PAPER_SLOPE = 0.72
COLUMNS = {"velocity": "Velocity, H¹", "paper": "Stress, Paper",
           "trace_only": "Stress, trace correction alone", "corrected": "Stress, Corrected"}


def slope(errors, column):
    return -np.polyfit(np.log(errors["N"]), np.log(errors[column]), 1)[0]


def table(errors):
    rows = [["N", *COLUMNS.values()], ["---"] * (len(COLUMNS) + 1)]
    rows += [[f"{row['N']:.0f}", *(f"{row[column]:.3f}" for column in COLUMNS)] for row in errors]
    rows += [["Slope", *(f"{slope(errors, column):.2f}" for column in COLUMNS)]]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def figure(errors):
    picture = Figure(figsize=(6, 4.2), layout="constrained")
    axes = picture.subplots()
    counts = errors["N"]
    for (column, label), style in zip(COLUMNS.items(), ["o-", "s-", "^-", "x:"]):
        axes.loglog(counts, errors[column], style, label=f"{label}: slope {slope(errors, column):.2f}")
    axes.loglog(counts, errors["velocity"][0] * (counts / counts[0])**-PAPER_SLOPE, "k--",
                label=f"The paper's slope, {PAPER_SLOPE}")
    axes.set(xlabel="Voxels along a side, N", ylabel="Error; H(div) for the stress")
    axes.legend(fontsize="small")
    return picture


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("build", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--squares", default="768", help="along a side of the mesh; 96 or more")
    arguments = parser.parse_args()
    program = arguments.build.resolve() / "Testing" / "Core" / "test_measurement_study"
    text = subprocess.run([program, arguments.squares], check=True, stdout=subprocess.PIPE, text=True).stdout
    errors = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    arguments.output.mkdir(parents=True, exist_ok=True)
    (arguments.output / "measurement_study.md").write_text(table(errors), encoding="utf-8")
    figure(errors).savefig(arguments.output / "measurement_study.png", dpi=110)
    print(table(errors))


if __name__ == "__main__":
    main()
