"""Chooses where a pressure drop is taken, also in a flow with no openings."""
from dataclasses import dataclass, field

import numpy as np

from .cut import Cut, cell_centres
from .datasets import arrays_of, named_arrays
from .proxies import create
from .running import FilterError, Proxy, update

PLACES = {"Openings": "from the inlet (1) to the main outlet (2)", "Planes": "from plane 1 to plane 2",
          "Spheres": "from sphere 1 to sphere 2"}


@dataclass
class Drop:
    """`proxy` is None if no drop can be taken. `obstacle` says why it is not taken between openings."""

    proxy: Proxy
    place: str = ""
    obstacle: str = ""
    columns: dict[str, np.ndarray] = field(default_factory=dict)


def table_of(proxy: Proxy) -> dict[str, np.ndarray]:
    return named_arrays(update(proxy).GetRowData())


def find_drop(estimator: Proxy, cut: Cut, given: Proxy = None) -> Drop:
    """The given PressureDrop; or that between the openings; or that across the middle half of the picture."""
    if given is not None:
        if given.GetXMLName() != "PressureDrop" or given.Input != estimator:
            raise ValueError("`drop` must be a PressureDrop whose input is the estimator.")
        return Drop(given, PLACES[given.Between.GetData()], columns=table_of(given))
    proxy = create("PressureDrop", Input=estimator)
    try:
        return Drop(proxy, PLACES["Openings"], columns=table_of(proxy))
    except FilterError as error:
        obstacle = str(error)
    proxy.Between = "Planes"
    proxy.FirstOrigin, proxy.SecondOrigin = cut.point(0.25), cut.point(0.75)
    proxy.FirstNormal = proxy.SecondNormal = list(cut.axes[0])
    try:
        return Drop(proxy, PLACES["Planes"], obstacle, table_of(proxy))
    except FilterError:
        return Drop(None, obstacle=obstacle)


def ends_of(drop: Drop, time: float) -> list[np.ndarray]:
    """Where the drop starts and ends."""
    proxy = drop.proxy
    if proxy is None:
        return []
    if proxy.Between == "Planes":
        return [np.array(proxy.FirstOrigin), np.array(proxy.SecondOrigin)]
    if proxy.Between == "Spheres":
        return [np.array(proxy.FirstCenter), np.array(proxy.SecondCenter)]
    surface = update(create("BoundaryPatches", [proxy], Input=proxy.Input), time)
    ids, centres = arrays_of(surface, "CELLS")["PatchId"], cell_centres(surface)
    return [centres[ids == patch].mean(axis=0) for patch in (1, 2) if patch in ids]
