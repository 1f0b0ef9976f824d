"""The report's text and tables."""
from typing import Any

import numpy as np

from .comparison import Method, Reference
from .drops import Drop
from .markup import Markup, line_chart, table, tag
from .proxies import settings_of
from .running import Proxy, upstream
from .survey import Survey

CHECKS = {"CheckDivergence": "Divergence, as a part of the velocity gradient",
          "CheckNoiseDivergence": "The same from noise alone",
          "CheckNoise": "Noise in a velocity component (m/s)",
          "CheckAliasingJumps": "Jumps that look like aliasing",
          "CheckPeakSpeed": "Greatest speed (m/s)",
          "CheckSize": "Length of the fluid (m)",
          "CheckReynoldsNumber": "Reynolds number, by that length",
          "CheckRegions": "Separate regions",
          "CheckThinFraction": "Part of the fluid in vessels under 3 voxels across"}
ALWAYS_LISTED = ("Velocity", "Mask", "LengthUnit", "VelocityUnit", "TimeUnit", "PressureUnit", "Density",
                 "ViscosityModel", "Viscosity", "TimeScheme", "Periodic", "Reference", "NoiseLevel")


def _number(value: Any, digits: int = 4) -> str:
    return "–" if value is None or not np.isfinite(value) else f"{value + 0.0:.{digits}g}"


def _percent(ratio: float | None) -> str:
    return "–" if ratio is None or not np.isfinite(ratio) else f"{100 * ratio:.1f}%"


def _relative_difference(values: np.ndarray | None, truth: np.ndarray | None) -> float | None:
    if values is None or truth is None or not np.any(truth):
        return None
    return float(np.linalg.norm(values - truth) / np.linalg.norm(truth))


def note(text: str) -> Markup:
    return tag("p", text, class_="note")


def warning(text: str) -> Markup:
    return tag("p", text, class_="warning")


def checks(result: Survey) -> list[Markup]:
    figures = {label: result.checks[name] for name, label in CHECKS.items()}
    count = 2 if len(result.times) == 1 else 4
    rows = [[label, *(_number(v, 3) for v in (values[result.shown], values.min(), values.max()))][:count]
            for label, values in figures.items()]
    return [tag("h2", "Data checks"), table(["", "Frame shown", "Least", "Greatest"][:count], rows)]


def flow_balance(drop: Drop, unit: str, pressure_unit: str) -> list[Markup]:
    rates = [values for name, values in drop.columns.items() if name.startswith("FlowRate_")]
    heading = tag("h2", "Flow balance")
    if drop.obstacle or not rates:
        return [heading, note("There is none without an inlet and an outlet that the fluid joins.")]
    planes = drop.proxy.Between == "Planes"
    names = ["First plane", "Second plane"] if planes else [
        "1 (inlet)", *(str(k + 1) for k in range(1, len(rates)))]
    rows = [[name, _number(rate.mean()), _number(rate[np.argmax(abs(rate))]),
             _number(drop.columns[f"PressureDrop_{k + 1}"].mean())]
            for k, (name, rate) in enumerate(zip(names, rates))]
    imbalance = _percent(_relative_difference(np.nansum(rates[1:], axis=0), rates[0]))
    return [heading, tag("p", "Outflow differs from inflow by ", tag("b", imbalance), " (root mean square)."),
            table(["Opening", f"Mean flow ({unit})", f"Peak flow ({unit})",
                   f"Mean drop to it ({pressure_unit})"], rows)]


def drops(result: Survey, drop: Drop, methods: list[Method]) -> list[Markup]:
    parts = [tag("h2", "Pressure drop"), *([note(drop.obstacle)] if drop.obstacle else [])]
    if drop.proxy is None:
        return parts
    unit, spread = result.unit("Pressure"), drop.columns.get("PressureDropUncertainty")
    lines = {method.name: method.drops for method in methods if method.drops is not None}
    peak = np.argmax(abs(lines["SVE"]))
    band = "" if spread is None else f" ± {_number(spread[peak], 2)}"
    labels = f"Time ({result.unit('Time')})", f"Pressure drop ({unit})"
    times = drop.columns["Time"]
    when = f" at its peak, at {_number(times[peak])} {result.unit('Time')}" if len(times) > 1 else ""
    value = tag("b", f"{_number(lines['SVE'][peak])}{band} {unit}")
    parts.append(tag("p", f"The drop {drop.place} is ", value, f"{when}."))
    if len(times) > 1:
        parts.append(line_chart(times, lines, spread, labels))
    parts.append(table(["Method", f"Mean ({unit})", f"At SVE's peak ({unit})", "Difference from SVE"],
                       [[name, _number(values.mean()), _number(values[peak]),
                         _percent(None if name == "SVE" else _relative_difference(values, lines["SVE"]))]
                        for name, values in lines.items()]))
    parts.append(note(("Set NoiseLevel for an uncertainty. " if spread is None else
                       "The uncertainty is one standard deviation, from noise alone. ") +
                      "SVE is the stress estimator, PPE the pressure Poisson equation, STE the Stokes "
                      "estimator and vWERP virtual work. They share the data and its derivatives, so they "
                      "can agree and all be wrong."))
    if len(times) > 1:
        rows = [[_number(value) for value in row] for row in zip(times, *lines.values())]
        parts.append(tag("details", tag("summary", "Each frame"), table([labels[0], *lines], rows)))
    return parts


def errors(methods: list[Method], reference: Reference) -> list[Markup]:
    truth = next((method.drops for method in methods if method.name == "Reference"), None)
    rows = [[method.name, _percent(method.field_error), _percent(_relative_difference(method.drops, truth))]
            for method in methods if method.name != "Reference"]
    return [tag("h2", "Error against the reference"), table(["Method", "Pressure field", "Drop"], rows),
            note(f"The reference is the array “{reference.choice[1]}” times {reference.factor:.6g}. Errors "
                 "are relative L² norms over all frames, with each frame's pressure level taken out.")]


def _setting(stage: Proxy, name: str) -> str:
    setting = stage.SMProxy.GetProperty(name)
    values = [setting.GetElement(k) for k in range(setting.GetNumberOfElements())]
    choices = setting.FindDomain("vtkSMEnumerationDomain")
    if setting.FindDomain("vtkSMArrayListDomain"):
        return str(values[-1]) if values else ""
    if setting.FindDomain("vtkSMBooleanDomain"):
        return "on" if values[0] else "off"
    if len(values) > 6:
        values = [*values[:2], "…", values[-1]]
    return ", ".join(f"{value:.12g}" if isinstance(value, float) else
                     str(choices.GetEntryTextForValue(value) if choices else value) for value in values)


def settings(last: Proxy, estimator: Proxy) -> list[Markup]:
    rows = []
    for stage in reversed(upstream(last)):
        names = [name for name, setting in settings_of(stage).items()
                 if (stage == estimator and name in ALWAYS_LISTED) or not setting.IsValueDefault()
                 or setting.FindDomain("vtkSMFileListDomain") and _setting(stage, name)]
        rows += [["" if k else stage.GetXMLLabel(), name, _setting(stage, name)]
                 for k, name in enumerate(names)]
    return [tag("h2", "Settings"), table(["Filter", "Property", "Value"], rows),
            note("All other properties have their defaults.")]
