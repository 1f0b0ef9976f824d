"""The report's parts about a vessel: its pictures, curves and sections, and what was done to the scan."""
import contextlib
import itertools
from typing import Any

import numpy as np

from ..library import POINTS, Context, Data, FilterError, Kind, Series, Settings, Source, unit_size
from .drops import like
from .markup import Markup, image, line_chart, table, tag
from .sections import note
from .survey import Survey

# Told apart with any colour vision. More sections than these would only crowd a chart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
ORDERS = ("constant", "linear", "quadratic", "cubic")
TABLE = ("Diameter", "Net volume", "Backward volume", "Regurgitant fraction", "Peak flow", "Peak speed",
         "Peak drop", "Peak Bernoulli drop", "Mean wall shear")


def _column(data: Data, title: str) -> tuple[np.ndarray | None, str]:
    """The values and the unit of a column, whatever that is."""
    for name, values in data.arrays[POINTS].items():
        if name == title or (name.startswith(f"{title} [") and "[" not in name[len(title) + 2:]):
            return values, name[len(title) + 2:-1]
    return None, ""


class Vessel:
    """`parts` has the results of VesselSections, and the centre line. The sections shown have `colours`."""

    def __init__(self, solved: Source, settings: Settings) -> None:
        self.solved, self.settings = solved, settings
        self.parts = Series(solved, settings).vessel_sections()
        self.parts["line"] = Series(solved, like("CenterLine", settings)).center_line()
        self.names = [str(name) for name in self.parts["summary"].notes["Section"]]
        shown = np.unique(np.linspace(0, len(self.names) - 1, len(COLOURS)).round().astype(int))
        self.colours = {self.names[k]: colour for k, colour in zip(shown, COLOURS)}
        self.times = self.parts["curves"].arrays[POINTS]["Time [s]"]
        flows = np.nan_to_num(list(self.curves("flow")[0].values()))
        self.peak = int(np.argmax(flows.max(axis=0)))

    def curves(self, quantity: str) -> tuple[dict[str, np.ndarray], str]:
        """By section, and their unit."""
        found = {name: _column(self.parts["curves"], f"{name} {quantity}") for name in self.colours}
        return ({name: values for name, (values, _) in found.items()
                 if values is not None and np.isfinite(values).any()},
                max(unit for _, unit in found.values()))

    def raw_volumes(self) -> np.ndarray | None:
        """The net volumes that the velocity would give as it was read."""
        summary = self.parts["summary"]
        with Context(quiet=True), contextlib.suppress(FilterError):
            settings = like("VesselSections", self.settings, Velocity="RawVelocity", Sectors=0)
            raw = Series(self.solved, settings).vessel_sections()["summary"]
            if list(raw.notes["Section"]) == self.names:
                along = sum(raw.arrays[POINTS][name] * summary.arrays[POINTS][name]
                            for name in ("Normal X", "Normal Y", "Normal Z"))
                return np.where(abs(along) > 0.9, np.sign(along), np.nan) * _column(raw, "Net volume")[0]
        return None


def _figures(values: np.ndarray) -> list[str]:
    """Three digits of the greatest, and as many decimals of the others."""
    greatest = np.max(abs(values), initial=0, where=np.isfinite(values))
    decimals = max(2 - int(np.floor(np.log10(greatest or 1))), 0)
    return ["–" if not np.isfinite(value) else f"{value:.3g}" if decimals > 5 else
            f"{round(value, decimals) + 0:.{decimals}f}" for value in values]


def _table(vessel: Vessel) -> list[Markup]:
    columns: dict[str, list[str]] = {"Section": vessel.names}
    for title in TABLE:
        values, unit = _column(vessel.parts["summary"], title)
        if values is not None and np.isfinite(values).any():
            columns[f"{title} ({unit or '%'})"] = _figures(values * (1 if unit else 100))
    return [tag("h2", "Sections"), table(list(columns), zip(*columns.values()), "figures"),
            note(f"A drop is the mean pressure in “{vessel.names[0]}” less that in the section; it "
                 "includes what accelerates the fluid between them. The Bernoulli drop is 4v² mmHg, from the "
                 "section's peak speed alone, for comparison. The regurgitant fraction is backward over "
                 "forward volume.")]


def _charts(vessel: Vessel) -> list[Markup]:
    parts = []
    for quantity, label in (("flow", "Flow"), ("drop", f"Drop from {vessel.names[0]}")):
        lines, unit = vessel.curves(quantity)
        if lines and len(vessel.times) > 1:
            labels = "Time (s)", f"{label} ({unit})"
            parts.append(line_chart(vessel.times, lines, None, labels, vessel.colours))
    profile, lines = vessel.parts["profile"], {}
    (pressure, unit), (distance, length) = _column(profile, "Pressure"), _column(profile, "Distance")
    if pressure is not None and distance is not None:
        main = profile.arrays[POINTS]["Main path"].reshape(len(vessel.times), -1)[0] != 0
        distance, pressure = distance[:len(main)][main], pressure.reshape(len(vessel.times), -1)[:, main]
        order = np.argsort(distance, kind="stable")
        if np.isfinite(pressure[vessel.peak]).sum() > 1:
            lines = {f"at {vessel.times[vessel.peak]:.3g} s": pressure[vessel.peak, order]}
            lines |= {"mean over time": pressure.mean(axis=0)[order]} if len(vessel.times) > 1 else {}
            parts.append(line_chart(distance[order], lines, None,
                                    (f"Distance along the main path ({length})", f"Pressure ({unit})"),
                                    dict(zip(lines, ("#000000", "#999999")))))
    if len(vessel.colours) < len(vessel.names):
        parts.append(note(f"Of {len(vessel.names)} sections, {len(vessel.colours)} are drawn."))
    return [tag("h2", "Flow and pressure"), *parts] if parts else []


def _preparation(survey: Survey, settings: Settings | None) -> list[tuple[str, str]]:
    first, speed = survey.notes[0], survey.unit("Velocity")
    background = "None was removed." if settings and settings["BackgroundPhase"] != "Off" else "Switched off."
    if "BackgroundOrder" in first:
        order, share, mean, largest, doubt = (first[f"Background{name}"][0] for name in (
            "Order", "TissueShare", "MeanOffset", "LargestOffset", "Uncertainty"))
        background = (f"A {ORDERS[int(order)]} offset was fitted to still tissue ({share:.0%} of the "
                      f"voxels with signal) and removed. It is {mean:.2g} {speed} on average there, and up "
                      f"to {largest:.2g}. Its uncertainty in the vessels is {doubt:.1g} {speed}.")
    aliasing = "Switched off."
    if settings and settings["UndoAliasing"]:
        frames = map(survey.inputs.read, range(survey.inputs.n_frames))
        counts = [np.sum((frame.arrays[survey.location]["VectorStatus"] == 3).ravel("F") &
                         survey.fluid[survey.location]) for frame in frames]
        aliasing = (f"{sum(counts)} vectors in the vessel were unwrapped, in {np.count_nonzero(counts)} of "
                    f"{len(counts)} frames." if any(counts) else "None was found in the vessel.")
    return [("Background phase", background), ("Aliasing", aliasing)]


def _segmentation(survey: Survey, settings: Settings | None) -> str:
    if not settings:
        return "Not segmented: a mask, if there is one, is used as it was given."
    first = survey.notes[0]
    volume = first["SegmentVolume"][0] * (unit_size("length", survey.unit("Length")) / 0.01) ** 3
    which = "at the seed point" if settings["UseSeedPoint"] else "with the strongest flow"
    how = (f"The given mask was refined, which changed its volume by {first['SegmentGrowth'][0] - 1:+.0%}."
           if settings["Mask"] else f"The one {which} was taken, where the angiogram is over "
                                    f"{first['SegmentThreshold'][0]:.2g} {survey.unit('Velocity')}.")
    source = "magnitude" if first["SegmentByMagnitude"][0] else "velocity"
    return (f"{how} It holds {volume:.3g} mL. Its wall was placed from the {source}, and the velocity of the "
            "voxels there was brought to their plain mean.")


def _steps(survey: Survey, estimator: Settings, vessel: Vessel | None,
           steps: dict[str, Settings]) -> list[Markup]:
    first, geometry = survey.notes[0], survey.geometry
    rows: list[Any] = []
    if "Directions" in first:
        voxels, size = (" × ".join(f"{value:.3g}" for value in values)
                        for values in (geometry.counts, np.multiply(geometry.spacing, 1000)))
        venc = ", ".join(dict.fromkeys(f"{value:.3g} m/s" for value in first.get("VENC", ()))) or "not stated"
        rows.append(("Reading", f"{voxels} voxels of {size} mm, in {len(survey.notes)} phases; VENC {venc}. "
                                f"{first['Directions'][0]}"))
    if not rows and not steps:
        return []
    viscosity = (f"{estimator['Viscosity']:g} Pa s" if estimator["ViscosityModel"] == "Newtonian" else
                 f"by the model {estimator['ViscosityModel']}")
    rows += [*_preparation(survey, steps.get("PrepareVelocity")),
             ("Vessel", _segmentation(survey, steps.get("SegmentVessel"))),
             ("Fluid", f"{'The preset Blood. ' * (estimator['Preset'] == 'Blood')}Density "
                       f"{estimator['Density']:g} kg/m³, viscosity {viscosity}. The frames are "
                       f"{'' if estimator['Periodic'] else 'not '}taken as one cycle.")]
    parts = [tag("h2", "What each step did"), table(["Step", "Result"], rows)]
    if vessel and steps and (raw := vessel.raw_volumes()) is not None:
        net, unit = _column(vessel.parts["summary"], "Net volume")
        texts = iter(_figures(np.r_[raw, net]))
        parts.append(table([f"Net volume ({unit})", *vessel.colours],
                           [[label, *itertools.compress(list(itertools.islice(texts, len(raw))),
                                                        map(vessel.colours.__contains__, vessel.names))]
                            for label in ("As scanned", "Corrected")], "figures"))
    return parts


def _pictures(survey: Survey, vessel: Vessel | None, is_scan: bool) -> tuple[list[Markup], list[Markup]]:
    """Of the pressure on the wall, and of the mask."""
    from .anatomy import draw_mask, draw_wall
    if survey.geometry.kind != Kind.IMAGE or min(survey.geometry.counts) < 3:
        return [], []
    wall: list[Markup] = []
    if vessel:
        with Context(quiet=True), contextlib.suppress(FilterError):
            peak = survey.solved.read(vessel.peak)  # One frame spares the means over time.
            surface = Series(Source(1, lambda _: peak), Settings("WallShearStress")).wall_shear(0)
            is_timed = len(vessel.times) > 1
            title = "Pressure" + (" at peak systole" if is_scan else " on the wall") * is_timed
            when = f", at {vessel.times[vessel.peak]:.3g} s, when the flow is greatest" * is_timed
            places = {name: vessel.names.index(name) for name in vessel.colours}
            png = draw_wall(survey, vessel.peak, surface, vessel.parts["summary"], places, vessel.colours)
            wall = [tag("h2", title), image(png, title),
                    note(f"The pressure at the wall{when}. Only its differences have a meaning. The rings "
                         "are the sections.")]
    if not is_scan:
        return wall, []
    return wall, [tag("h2", "The vessel on the anatomy"), image(draw_mask(survey), "The mask on the anatomy"),
                  note("The line is the wall that all results rest on. It should follow the lumen, and take "
                       "in no neighbour.")]


def vessel_parts(survey: Survey, estimator: Settings, vessel: Vessel | None, steps: dict[str, Settings],
                 pictures: bool) -> list[Markup]:
    """`steps` has the settings of a scan's stages, by tool. Empty if there is neither a vessel nor a step."""
    is_scan = bool(steps) or "Directions" in survey.notes[0]
    wall, mask = _pictures(survey, vessel, is_scan) if pictures and (vessel or is_scan) else ([], [])
    parts = [*wall, *(_table(vessel) + _charts(vessel) if vessel else []), *mask,
             *_steps(survey, estimator, vessel, steps)]
    if is_scan:
        parts.append(note("For research only. These steps were checked on simulated scans alone. The rest "
                          "of this page is for judging the result."))
    return parts
