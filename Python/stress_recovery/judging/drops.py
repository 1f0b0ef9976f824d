"""Chooses where a pressure drop is taken, also in a flow with no openings."""
import contextlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..library import CELLS, POINTS, Data, FilterError, Series, Settings, SettingType, Source
from ..library.settings import LOCATIONS
from .cells import Cells, cells_of
from .cut import Cut
from .survey import Survey

PLACES = {"Openings": "from the inlet (1) to the main outlet (2)", "Planes": "from plane 1 to plane 2",
          "Spheres": "from sphere 1 to sphere 2"}


@dataclass
class Drop:
    """`columns` is empty if no drop can be taken. `obstacle` says why it is not taken between openings."""

    settings: Settings
    labels: Data | None = None
    obstacle: str = ""
    columns: dict[str, np.ndarray] = field(default_factory=dict)
    unit: str = ""
    time_unit: str = ""

    def taken(self, solved: Source) -> "Drop":
        series = Series(solved, self.settings)
        return replace(self, columns=series.drops(None, self.labels).arrays[POINTS],
                       unit=series.settings["PressureUnit"], time_unit=series.settings["TimeUnit"])

    def tried(self, solved: Source) -> "Drop":
        try:
            return self.taken(solved)
        except FilterError as error:
            return replace(self, obstacle=self.obstacle or str(error))

    def or_across(self, cut: Cut, solved: Source) -> "Drop":
        """This one, or if there is none, that across the middle half of the picture."""
        if self.columns:
            return self
        planes = Settings("PressureDrop", Between="Planes", FirstOrigin=cut.point(0.25),
                          SecondOrigin=cut.point(0.75), FirstNormal=cut.axes[0], SecondNormal=cut.axes[0])
        return replace(self, settings=planes).tried(solved)


def like(tool: str, *models: Settings, **values: Any) -> Settings:
    """Settings that start from what the tool shares with each model in turn."""
    settings = Settings(tool)
    for model in models:
        for name in filter(model.is_set, settings.rows.keys() & model.rows.keys()):
            is_array = model.rows[name].type == SettingType.ARRAY
            settings[name] = (LOCATIONS[model.location(name)], model[name]) if is_array else model[name]
    for name, value in values.items():
        settings[name] = value
    return settings


def landmarks(survey: Survey, drop: Drop) -> tuple[Cells | None, list[np.ndarray]]:
    """The fluid's surface in the frame shown, and where the drop starts and ends."""
    surface, ends, between = None, [], drop.settings["Between"]
    with contextlib.suppress(FilterError):
        series = Series(survey.solved, like("BoundaryPatches", drop.settings))
        patches = series.patches(survey.shown, None, drop.labels)
        ids = patches.arrays[CELLS]["PatchId"]
        surface = cells_of(patches.geometry, np.ones(len(ids), bool), [])
        ends = [surface.centres()[ids[surface.ids] == patch].mean(axis=0) for patch in (1, 2) if patch in ids]
    if between != "Openings":
        ends = [np.array(drop.settings[end + ("Origin" if between == "Planes" else "Center")])
                for end in ("First", "Second")]
    return surface, ends if drop.columns else []
