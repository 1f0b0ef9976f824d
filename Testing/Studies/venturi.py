"""What the two Venturi studies share: their data, the estimators' settings, and how results are written."""
import argparse
import dataclasses
import pathlib

import matplotlib.figure
import numpy as np
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_TRIANGLE
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

from support import field_error, grid_points, mesh, run, source, with_arrays

ROOT = pathlib.Path(__file__).resolve().parents[2]
FLUID = {"Density": 1000, "Viscosity": 0.0035}
THIRD_CYCLE = 200  # Its first frame.
PULSE_END = 0.5
FILTERS = {
    "SVE": "StressVelocityEstimator",
    "PPE": "PressurePoissonEstimator",
    "STE": "StokesEstimator",
    "vWERP": "VirtualWorkEnergyEstimator",
}
COLOURS = {"SVE": "tab:red", "PPE": "tab:green", "STE": "tab:blue", "vWERP": "tab:orange"}


def paper_settings(time_scheme):
    own = {"SVE": {"Formulation": "Paper", "Reference": "Outlet Traction"}, "PPE": {"ViscousTerm": 0}}
    return {name: {"TimeScheme": time_scheme, **own.get(name, {})} for name in FILTERS}


def all_settings(paper_time_scheme):
    return {"paper": paper_settings(paper_time_scheme), "default": {name: {} for name in FILTERS}}


@dataclasses.dataclass
class Case:
    """A series with the point arrays Velocity and TruePressure. Estimates are judged inside the pulse."""

    name: str
    frames: list
    times: np.ndarray
    mask: dict
    volumes: np.ndarray = None

    def __post_init__(self):
        self.source = source(self.frames, self.times)
        self.positions = grid_points(self.frames[0])[:, :2]
        self.pulse = (self.times > 0) & (self.times < PULSE_END - 1e-9)
        true = simple.PressureDrop(self.source, Pressure=["POINTS", "TruePressure"], **self.mask)
        self.true_drop = run(true).rows["PressureDrop"]
        self.true_pressure = np.array([run(self.source, time).points["TruePressure"] for time in self.times])

    def relative(self, values):
        """The root mean square over the pulse, in per cent of the true drop's."""
        return 100 * np.linalg.norm(values[self.pulse]) / np.linalg.norm(self.true_drop[self.pulse])

    def field_error(self, pressures):
        """In per cent. It leaves out the first and last frame that it is given: the ends of the pulse."""
        frames = slice(np.count_nonzero(self.pulse) + 2)
        return 100 * field_error(pressures[frames], self.true_pressure[frames], self.volumes)


def mesh_case(truth_file, end):
    truth = np.load(truth_file)
    points, triangles = truth["points"], truth["triangles"]
    frames = slice(THIRD_CYCLE, THIRD_CYCLE + 1 + round(100 * end))
    grid = mesh(points, triangles, VTK_TRIANGLE)
    series = [with_arrays(grid, {"Velocity": np.pad(velocity, ((0, 0), (0, 1))), "TruePressure": pressure})
              for velocity, pressure in zip(truth["velocity"][frames], truth["pressure"][frames])]
    areas = abs(np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]))
    volumes = np.bincount(triangles.ravel(), np.repeat(areas, 3))
    return Case(f"{len(triangles):,} triangles", series, 0.01 * np.arange(len(series)), {}, volumes)


def pixel_case(end):
    """The sample in Data: means over 1 mm pixels, every 20 ms."""
    series = []
    for path in sorted((ROOT / "Data" / "venturi").glob("*.vti"))[:1 + round(50 * end)]:
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(path))
        reader.Update()
        series.append(reader.GetOutput())
    return Case("1 mm pixels", series, 0.02 * np.arange(len(series)), {"Mask": ["POINTS", "FluidFraction"]})


class Estimate:
    """One estimator on a case's data, with the filter that gives its drop."""

    def __init__(self, case, data, name, **properties):
        self.case, self.has_field = case, name != "vWERP"
        self.filter = getattr(simple, FILTERS[name])(data, **FLUID, **case.mask, **properties)
        self.table = simple.PressureDrop(self.filter) if self.has_field else self.filter

    def drop(self):
        return run(self.table).rows["PressureDrop"]

    def pressures(self):
        times = self.case.times[self.case.times < PULSE_END + 1e-9]
        return np.array([run(self.filter, time).points["RecoveredPressure"] for time in times])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        simple.Delete(self.table)
        if self.has_field:
            simple.Delete(self.filter)


def parser_of(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--truth", help="from venturi_truth.py; without it only the pixels in Data are used")
    parser.add_argument("--output", type=pathlib.Path, default=".", help="the folder for table and figures")
    return parser


def cases_of(options, end):
    return ([mesh_case(options.truth, end)] if options.truth else []) + [pixel_case(end)]


def write_table(path, columns, rows):
    def cell(value):
        return value if isinstance(value, str) else "" if value is None else f"{value:.2f}"

    lines = [columns, ["---"] * len(columns), *rows]
    text = "".join("| " + " | ".join(map(cell, line)) + " |\n" for line in lines)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    print(text)


def new_figure(rows, columns, height, **options):
    figure = matplotlib.figure.Figure(figsize=(10, height), dpi=80, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)
