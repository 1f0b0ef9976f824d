"""Prints the pressure errors of all estimators on every flow with a true pressure, as Markdown tables."""
import argparse
import unittest

import numpy as np
from paraview import simple

from held_out import held_out
from support import run
from support.accuracy import catalogue, errors
from support.tables import table_head, table_row

ESTIMATORS = {
    "SVE": {},
    "SVE `Paper`": dict(Formulation="Paper"),
    "PPE": dict(estimator="PressurePoissonEstimator"),
    "PPE, inner cells": dict(estimator="PressurePoissonEstimator", DropOuterCells=1),
    "STE": dict(estimator="StokesEstimator"),
}


def virtual_work_error(case):
    """Of the drop between the openings, since vWERP gives no field."""
    data = {name: value for name, value in case.settings.items() if name in ("Velocity", "Mask")}
    tables = (simple.VirtualWorkEnergyEstimator(case.source, **case.settings),
              simple.PressureDrop(case.source, Pressure=["POINTS", case.truth], **data))
    drop, true = (run(table).rows["PressureDrop"] for table in tables)
    for table in tables:
        simple.Delete(table)
    frames = slice(1, -1) if len(true) > 2 else slice(None)
    return 100 * np.linalg.norm((drop - true)[frames]) / np.linalg.norm(true[frames])


def figure(error):
    return f"{error:.2f}" if error < 1 else f"{error:.1f}"


def row_of(case):
    results = [errors(case, **properties) for properties in ESTIMATORS.values()]
    best = figure(min(field for field, _ in results))
    cells = [(f"**{best}**" if figure(field) == best else figure(field))
             + ("" if drop is None else f" / {figure(drop)}")
             for field, drop in results]
    return [*cells, figure(virtual_work_error(case)) if case.axis else ""]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="run the cases whose name or heading holds this text")
    only = parser.parse_args().only
    for title, cases in (("Held-out case", held_out()), ("Tuning case", catalogue())):
        print("\n" + table_head(title, *ESTIMATORS, "vWERP"))
        for name, make in cases.items():
            try:
                if only in f"{title}: {name}":
                    print(table_row(name, *row_of(make())), flush=True)
            except unittest.SkipTest as reason:
                print(table_row(name, f"skipped: {reason}"))


main()
