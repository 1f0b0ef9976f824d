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
from support.tables import table_head, table_row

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
    """A series with the point arrays Velocity and TruePressure. Its first and last frame are not judged."""

    name: str
    frames: list
    times: np.ndarray
    mask: dict
    volumes: np.ndarray = None

    def __post_init__(self):
        self.source = source(self.frames, self.times)
        self.positions = grid_points(self.frames[0])[:, :2]
        true = simple.PressureDrop(self.source, Pressure=["POINTS", "TruePressure"], **self.mask)
        self.true_drop = run(true).rows["PressureDrop"]
        self.true_pressure = np.array([run(self.source, time).points["TruePressure"] for time in self.times])

    def relative(self, values):
        """The root mean square over time, in per cent of the true drop's."""
        return 100 * np.linalg.norm(values[1:-1]) / np.linalg.norm(self.true_drop[1:-1])

    def field_error(self, pressures):
        return 100 * field_error(pressures, self.true_pressure, self.volumes)


def coarsened(points, triangles, stride):
    """Every stride-th point of the mapped grid along both axes, and the triangles between those."""
    columns = row_length(points)
    kept = np.arange(len(points)).reshape(-1, columns)[::stride, ::stride]
    if kept[-1, -1] != len(points) - 1:
        raise SystemExit(f"--stride {stride} does not divide the mesh's squares.")
    squares = triangles.reshape(-1, columns - 1, 6)[::stride, ::stride]
    row, column = np.divmod(squares, columns)
    row, column = (-(-index // stride) for index in (row, column))
    return kept.ravel(), (row * kept.shape[1] + column).reshape(-1, 3)


def row_length(points):
    return np.argmax(np.diff(points[:, 0]) < 0) + 1


def mesh_case(truth_file, stride):
    truth = np.load(truth_file)
    kept, triangles = coarsened(truth["points"], truth["triangles"], stride)
    points = truth["points"][kept]
    frames = slice(THIRD_CYCLE, THIRD_CYCLE + 1 + round(PULSE_END / 0.01))
    grid = mesh(points, triangles, VTK_TRIANGLE)
    series = [with_arrays(grid, {"Velocity": np.pad(u[kept], ((0, 0), (0, 1))), "TruePressure": p[kept]})
              for u, p in zip(truth["velocity"][frames], truth["pressure"][frames])]
    areas = abs(np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]))
    volumes = np.bincount(triangles.ravel(), np.repeat(areas, 3))
    return Case(f"{len(triangles):,} triangles", series, 0.01 * np.arange(len(series)), {}, volumes)


def pixel_case():
    """The sample in Data: means over 1 mm pixels, every 20 ms."""
    series = []
    for path in sorted((ROOT / "Data" / "venturi").glob("*.vti"))[:1 + round(PULSE_END / 0.02)]:
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(path))
        reader.Update()
        series.append(reader.GetOutput())
    return Case("1 mm pixels", series, 0.02 * np.arange(len(series)), {"Mask": ["POINTS", "FluidFraction"]})


class Estimate:
    """One estimator on a case's data, with the filter that gives its drop."""

    def __init__(self, case, data, name, **properties):
        self.case, self.has_field = case, name != "vWERP"
        self.filter = getattr(simple, FILTERS[name])(data, CacheSize=4096, **FLUID, **case.mask, **properties)
        self.table = simple.PressureDrop(self.filter) if self.has_field else self.filter

    def drop(self):
        return run(self.table).rows["PressureDrop"]

    def pressures(self):
        return np.array([run(self.filter, time).points["RecoveredPressure"] for time in self.case.times])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        simple.Delete(self.table)
        if self.has_field:
            simple.Delete(self.filter)


def parser_of(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--truth", help="from venturi_truth.py; without it the pixels in Data are used")
    parser.add_argument("--stride", type=int, default=1, help="use only every n-th point along x and y")
    parser.add_argument("--output", type=pathlib.Path, default=".", help="the folder for table and figures")
    return parser


def case_of(options):
    return mesh_case(options.truth, options.stride) if options.truth else pixel_case()


def write_table(path, columns, rows):
    def cell(value):
        return value if isinstance(value, str) else "" if value is None else f"{value:.2f}"

    text = "\n".join([table_head(*map(cell, columns)), *(table_row(*map(cell, row)) for row in rows), ""])
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    print(text)


def new_figure(rows, columns, height, **options):
    figure = matplotlib.figure.Figure(figsize=(10, height), dpi=80, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)
