"""Runs the baselines on an estimator's input, and measures all methods against a reference pressure."""
import re
import warnings
from dataclasses import dataclass

import numpy as np

from .datasets import ASSOCIATIONS, array_choice, arrays_of, named_arrays
from .drops import Drop, table_of
from .proxies import create
from .running import FilterError, FilterWarning, Proxy, update
from .survey import Survey

BASELINES = {"PPE": "PressurePoissonEstimator", "STE": "StokesEstimator"}
PASCALS = {"Pa": 1.0, "kPa": 1e3, "mmHg": 133.322387415}
# Not "p": OpenFOAM's is divided by the density.
REFERENCE_NAME = re.compile(r"(exact|true|reference)?[ _]?pressure", re.IGNORECASE)


@dataclass
class Method:
    """`drops` has a value for each frame, and `field_error` is relative. Either may be missing."""

    name: str
    drops: np.ndarray | None = None
    field_error: float | None = None
    failure: str = ""


@dataclass
class Reference:
    """An array of the input, and the factor that brings it to the pressure unit."""

    choice: list[str]
    factor: float


def find_reference(result: Survey, name: str | None, scale: float) -> Reference | None:
    data = update(result.estimator, result.time)
    names = [name for association in ASSOCIATIONS
             for name, values in arrays_of(data, association).items() if name and values.ndim == 1]
    if name is None:
        usual = sorted((each for each in names if REFERENCE_NAME.fullmatch(each)), key=len)
        name = usual[-1] if usual else None
    elif name not in names:
        raise ValueError(f"The data has no scalar array '{name}'. It has: {', '.join(dict.fromkeys(names))}.")
    return Reference(array_choice(data, name), scale / PASCALS[result.unit("Pressure")]) if name else None


def _field_error(solver: Proxy, result: Survey, reference: Reference) -> float:
    """The L2 error over all frames, relative to the reference; both without their level."""
    comparison = create("CompareFields", Input=solver, Reference=solver, ReferenceField=reference.choice,
                        Field=[reference.choice[0], "RecoveredPressure"], ReferenceScale=reference.factor)
    norms = [named_arrays(update(comparison, time).GetFieldData()) for time in result.times]
    errors, ratios = (np.array([norm[name][0] for norm in norms]) for name in ("L2Error", "RelativeError"))
    with np.errstate(all="ignore"):
        return float(np.linalg.norm(errors) / np.sqrt(np.nansum((errors / ratios) ** 2)))


def _measure(name: str, result: Survey, drop: Drop, reference: Reference | None) -> Method:
    method, estimator = Method(name), result.estimator
    try:
        if name == "vWERP":
            work = create("VirtualWorkEnergyEstimator", [drop.proxy, estimator], Input=estimator.Input)
            method.drops = table_of(work)["PressureDrop"]
        elif name == "Reference" and reference:
            given = create("PressureDrop", [drop.proxy], Input=estimator, Pressure=reference.choice)
            method.drops = reference.factor * table_of(given)["PressureDrop"]
        else:
            solver = estimator if name == "SVE" else create(
                BASELINES[name], [estimator], Input=estimator.Input, NoiseLevel=0, Reference="Zero Mean")
            if drop.proxy is not None:
                method.drops = (drop.columns if name == "SVE" else
                                table_of(create("PressureDrop", [drop.proxy], Input=solver)))["PressureDrop"]
            if reference:
                method.field_error = _field_error(solver, result, reference)
    except FilterError as error:
        method.failure = str(error)
    return method


def compare(result: Survey, drop: Drop, reference: Reference | None) -> list[Method]:
    """SVE, the baselines that apply, and the reference."""
    names = ["SVE", *BASELINES]
    if drop.proxy is not None:
        names += ["vWERP"] * (drop.proxy.Between == "Openings") + ["Reference"] * (reference is not None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FilterWarning)  # The estimator has given them already.
        return [_measure(name, result, drop, reference) for name in names]
