"""Runs the baselines on an estimator's input, and measures all methods against a reference pressure."""
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..library import (CELLS, POINTS, Context, Data, FilterError, Series, Settings, Source, compare_data,
                       unit_size)
from .drops import Drop, like
from .survey import PRESSURE, Survey

BASELINES = {"PPE": "PressurePoissonEstimator", "STE": "StokesEstimator"}
# Not "p": OpenFOAM's is divided by the density.
REFERENCE_NAME = re.compile(r"(exact|true|reference)?[ _]?pressure", re.IGNORECASE)


@dataclass
class Method:
    """`drops` has a value for each frame, and `field_error` is relative. Either may be missing."""

    name: str
    drops: np.ndarray | None = None
    field_error: float | None = None
    failure: str = ""


class Reference(NamedTuple):
    """An array of the input, and the factor that brings it to Pa."""

    choice: tuple[str, str]
    scale: float


def array_choice(frame: Data, name: str) -> tuple[str, str]:
    """The value of an array's setting. An array on both cells and points, as OpenFOAM's, is the cells'."""
    return "CELLS" if name.split(",")[0] in frame.arrays[CELLS] else "POINTS", name


def find_reference(frame: Data, name: str | None, scale: float = 1) -> Reference | None:
    names = [name for at in (POINTS, CELLS) for name, values in frame.arrays[at].items()
             if values.shape == frame.geometry.shape(at)]
    if name is None:
        usual = sorted((each for each in names if REFERENCE_NAME.fullmatch(each)), key=len)
        name = usual[-1] if usual else None
    elif name not in names:
        raise ValueError(f"The data has no scalar array '{name}'. It has: {', '.join(dict.fromkeys(names))}.")
    return Reference(array_choice(frame, name), scale) if name else None


def _field_error(solved: Source, reference: Reference, unit: str) -> float:
    """The L2 error over all frames, relative to the reference; both without their level."""
    settings = Settings("CompareFields", Field=(reference.choice[0], PRESSURE),
                        ReferenceField=reference.choice,
                        ReferenceScale=reference.scale / unit_size("pressure", unit))
    norms = [compare_data(frame, frame, settings).arrays[POINTS]
             for frame in map(solved.read, range(solved.n_frames))]
    errors, ratios = (np.array([norm[name][0] for norm in norms]) for name in ("L2Error", "RelativeError"))
    with np.errstate(all="ignore"):
        return float(np.linalg.norm(errors) / np.sqrt(np.nansum((errors / ratios) ** 2)))


def _measure(method: Method, survey: Survey, estimator: Settings, drop: Drop,
             reference: Reference | None) -> None:
    if method.name == "vWERP":
        work = like("VirtualWorkEnergyEstimator", drop.settings, estimator, PressureUnit=drop.unit)
        table = Series(survey.inputs, work).virtual_work(None, drop.labels)
        method.drops = table.arrays[POINTS]["PressureDrop"]
    elif method.name == "Reference" and reference:
        given = Drop(like("PressureDrop", drop.settings, Pressure=reference.choice), drop.labels)
        factor = reference.scale / unit_size("pressure", drop.unit)
        method.drops = factor * given.taken(survey.solved).columns["PressureDrop"]
    elif method.name == "SVE":
        method.drops = drop.columns.get("PressureDrop")
        if reference:
            method.field_error = _field_error(survey.solved, reference, survey.unit("Pressure"))
    else:
        series = Series(survey.inputs, like(BASELINES[method.name], estimator, NoiseLevel=0,
                                            EstimateNoise=False, Reference=None))
        if drop.columns:
            method.drops = series.drops(drop.settings, drop.labels).arrays[POINTS]["PressureDrop"]
        if reference:
            method.field_error = _field_error(series.output(), reference, survey.unit("Pressure"))


def compare(survey: Survey, estimator: Settings, drop: Drop, reference: Reference | None,
            baselines: bool = True) -> list[Method]:
    """SVE, the baselines that apply, and the reference."""
    names = ["SVE"] + [*BASELINES] * baselines
    if drop.columns:
        names += ["vWERP"] * (baselines and drop.settings["Between"] == "Openings")
        names += ["Reference"] * bool(reference)
    methods = list(map(Method, names))
    for method in methods:
        try:
            with Context(quiet=True):  # The estimator has given the warnings already.
                _measure(method, survey, estimator, drop, reference)
        except FilterError as error:
            method.failure = str(error)
    return methods
