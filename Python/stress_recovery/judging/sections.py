"""The report's text and tables."""
from typing import Any, Sequence

import numpy as np

from .comparison import Method, Reference
from .drops import PLACES, Drop
from .markup import Markup, line_chart, table, tag
from .survey import Survey

Stage = tuple[str, dict[str, Any]]  # A reader or filter, and the settings to list.
CHECKS = {"CheckDivergence": "Divergence, as a part of the velocity gradient",
          "CheckNoiseDivergence": "The same from noise alone",
          "CheckNoise": "Deviation of a velocity component from a smooth field (m/s)",
          "CheckAliasingJumps": "Jumps that look like aliasing",
          "CheckPeakSpeed": "Greatest speed (m/s)",
          "CheckSize": "Length of the fluid (m)",
          "CheckReynoldsNumber": "Reynolds number, by that length",
          "CheckRegions": "Separate regions",
          "CheckThinFraction": "Part of the fluid in vessels under 3 voxels across"}
NOISE = {"VelocityNoise": "Noise in a velocity component (m/s)",
         "RelativeNoise": "The same, as a part of the speed",
         "NoiseWidth": "Its width, in samples: 1 is white, 4 is an overlap of 75%",
         "NoiseTimeCorrelation": "Its correlation from frame to frame",
         "WindowWidth": "Width of the windows whose hidden stress is added, in samples",
         "MedianOutliers": "Vectors that the median test rejected",
         "AccelerationNoise": "Noise in the acceleration (m/s²)"}
STRENGTHS = {"DenoiseStrength": "Smoothing in space, from 0 to 1",
             "DivergenceFilterStrength": "Filtering of the divergence, from 0 to 1",
             "TimeFilterStrength": "Smoothing in time, from 0 to 1",
             "FrameFilterStrength": "Part of the noise's variance that the filter over frames removes"}
ALWAYS_LISTED = ("Velocity", "Mask", "LengthUnit", "VelocityUnit", "TimeUnit", "PressureUnit", "Preset",
                 "Density", "ViscosityModel", "Viscosity", "TimeScheme", "Periodic", "Denoise", "Reference",
                 "NoiseLevel")


def _number(value: Any, digits: int = 4) -> str:
    return "–" if value is None or not np.isfinite(value) else f"{value + 0.0:.{digits}g}"


def _percent(ratio: float | None) -> str:
    return "–" if ratio is None or not np.isfinite(ratio) else f"{100 * ratio:.1f}%"


def _relative_difference(values: np.ndarray | None, truth: np.ndarray | None) -> float | None:
    """Over the frames that have both: one may lack an opening."""
    if values is None or truth is None or not np.any(truth[both := np.isfinite(values + truth)]):
        return None
    return float(np.linalg.norm((values - truth)[both]) / np.linalg.norm(truth[both]))


def _peak(values: np.ndarray) -> int:
    return int(np.argmax(np.nan_to_num(abs(values), nan=-1)))


def note(text: str) -> Markup:
    return tag("p", text, class_="note")


def warning(text: str, frames: Sequence[int] = (), count: int = 0) -> Markup:
    where = f" Found in {len(frames)} of {count} frames." if 0 < len(frames) < count else ""
    return tag("p", text + where, class_="warning")


def _figures(survey: Survey, labels: dict[str, str]) -> Markup:
    figures = {label: survey.figure(name) for name, label in labels.items()}
    count = 2 if len(survey.notes) == 1 else 4
    rows = [[label, *(_number(v, 3) for v in (values[survey.shown], values.min(), values.max()))][:count]
            for label, values in figures.items() if not np.isnan(values).all()]
    return table(["", "Frame shown", "Least", "Greatest"][:count], rows)


def checks(survey: Survey) -> list[Markup]:
    return [tag("h2", "Data checks"), _figures(survey, CHECKS)]


def noise(survey: Survey, denoise: str) -> list[Markup]:
    heading = tag("h2", "Noise")
    if np.isnan(survey.figure("VelocityNoise")).all():
        return [heading, tag("p", "Denoise did not act: it neither measures nor filters velocity at the "
                                  "corners of boxes, or with the formulation Paper.")]
    acted = np.any([survey.figure(name) > 0 for name in STRENGTHS], axis=0)
    text = ("Denoise is off: the velocity is taken as it is." if denoise == "Off" else
            "Denoise did not act: the data counts as clean." if not acted.any() else
            "Denoise acted." if len(acted) == 1 else
            f"Denoise acted in {acted.sum()} of {len(acted)} frames.")
    return [heading, tag("p", text), _figures(survey, NOISE | STRENGTHS)]


def flow_balance(drop: Drop, unit: str) -> list[Markup]:
    rates = [values for name, values in drop.columns.items() if name.startswith("FlowRate_")]
    heading = tag("h2", "Flow balance")
    if drop.obstacle or not rates:
        return [heading, note("There is none without an inlet and an outlet that the fluid joins.")]
    planes = drop.settings["Between"] == "Planes"
    names = ["First plane", "Second plane"] if planes else [
        "1 (inlet)", *(str(k + 1) for k in range(1, len(rates)))]
    rows = [[name, _number(np.nanmean(rate)), _number(rate[_peak(rate)]),
             _number(np.nanmean(drop.columns[f"PressureDrop_{k + 1}"]))]
            for k, (name, rate) in enumerate(zip(names, rates))]
    imbalance = _percent(_relative_difference(np.nansum(rates[1:], axis=0), rates[0]))
    return [heading, tag("p", "Outflow differs from inflow by ", tag("b", imbalance), " (root mean square)."),
            table(["Opening", f"Mean flow ({unit})", f"Peak flow ({unit})",
                   f"Mean drop to it ({drop.unit})"], rows)]


def drops(drop: Drop, methods: list[Method]) -> list[Markup]:
    parts = [tag("h2", "Pressure drop"), *([note(drop.obstacle)] if drop.obstacle else [])]
    if not drop.columns:
        return parts
    unit, spread = drop.unit, drop.columns.get("PressureDropUncertainty")
    lines = {method.name: method.drops for method in methods if method.drops is not None}
    peak = _peak(lines["SVE"])
    band = "" if spread is None else f" ± {_number(spread[peak], 2)}"
    labels = f"Time ({drop.time_unit})", f"Pressure drop ({unit})"
    times = drop.columns["Time"]
    when = f" at its peak, at {_number(times[peak])} {drop.time_unit}" if len(times) > 1 else ""
    value = tag("b", f"{_number(lines['SVE'][peak])}{band} {unit}")
    parts.append(tag("p", f"The drop {PLACES[drop.settings['Between']]} is ", value, f"{when}."))
    if (known := np.isfinite(lines["SVE"]).sum()) < len(times):
        parts.append(warning(f"The peak and the means rest on {known} of {len(times)} frames."))
    if len(times) > 1:
        parts.append(line_chart(times, lines, spread, labels))
    parts.append(table(["Method", f"Mean ({unit})", f"At SVE's peak ({unit})", "Difference from SVE"],
                       [[name, _number(np.nanmean(values)), _number(values[peak]),
                         _percent(None if name == "SVE" else _relative_difference(values, lines["SVE"]))]
                        for name, values in lines.items()]))
    parts.append(note(("Set EstimateNoise or NoiseLevel for an uncertainty. " if spread is None else
                       "The uncertainty is one standard deviation, from noise alone. ") +
                      ("SVE is the stress estimator, PPE the pressure Poisson equation, STE the Stokes "
                       "estimator and vWERP virtual work. They share the data and its derivatives, so they "
                       "can agree and all be wrong." if "PPE" in (method.name for method in methods) else
                       "SVE is the stress estimator. The command's --baselines adds three other methods.")))
    if len(times) > 1:
        rows = [[_number(value) for value in row] for row in zip(times, *lines.values())]
        parts.append(tag("details", tag("summary", "Each frame"), table([labels[0], *lines], rows)))
    return parts


def errors(methods: list[Method], reference: Reference) -> list[Markup]:
    truth = next((method.drops for method in methods if method.name == "Reference"), None)
    rows = [[method.name, _percent(method.field_error), _percent(_relative_difference(method.drops, truth))]
            for method in methods if method.name != "Reference"]
    return [tag("h2", "Error against the reference"), table(["Method", "Pressure field", "Drop"], rows),
            note(f"The reference is the array “{reference.choice[1]}” times {reference.scale:.6g}, in Pa. "
                 "Errors are relative L² norms over all frames, with each frame's pressure level taken out.")]


def _setting(value: Any) -> str:
    values = list(value) if isinstance(value, (list, tuple)) else [value]
    if len(values) > 6:
        values = [*values[:2], "…", values[-1]]
    return ", ".join(("off", "on")[each] if isinstance(each, bool) else
                     f"{each:.12g}" if isinstance(each, float) else str(each) for each in values)


def settings(stages: list[Stage]) -> list[Markup]:
    rows = [["" if k else label, name, _setting(value)] for label, values in stages
            for k, (name, value) in enumerate(values.items())]
    return [tag("h2", "Settings"), table(["Filter", "Property", "Value"], rows),
            note("All other properties have their defaults.")]
