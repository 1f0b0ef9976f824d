"""Hands an estimator's frames and settings to the code that judges them, and writes the report."""
import os
import tempfile
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..judging.comparison import find_reference
from ..judging.drops import Drop
from ..judging.page import page
from ..judging.sections import ALWAYS_LISTED, Stage
from ..judging.survey import Survey, listening
from ..library import Settings, SettingType, Source
from ..vtk_data import from_vtk
from .proxies import settings_of
from .running import Proxy, frame_times, run_again, update, upstream


def find_estimator(proxy: Proxy) -> Proxy:
    """The nearest StressVelocityEstimator at or before a filter."""
    for stage in upstream(proxy) if proxy is not None else []:
        if stage.GetXMLName() == "StressVelocityEstimator":
            return stage
    raise ValueError("Select a Stress Velocity Estimator in the pipeline, or a filter after one.")


def _value(setting: Any) -> Any:
    """Of a vtkSMProperty. An array is its name, and a choice its text."""
    values = [setting.GetElement(k) for k in range(setting.GetNumberOfElements())]
    if setting.FindDomain("vtkSMArrayListDomain"):
        return values[-1] if values else ""
    if setting.FindDomain("vtkSMBooleanDomain"):
        return bool(values[0])
    if choices := setting.FindDomain("vtkSMEnumerationDomain"):
        return choices.GetEntryTextForValue(values[0])
    return values[0] if len(values) == 1 else values


def _settings(proxy: Proxy) -> Settings:
    settings = Settings(proxy.GetXMLName())
    for name, setting in settings_of(proxy).items():
        if name in settings.rows and not setting.IsValueDefault():
            is_array = settings.rows[name].type == SettingType.ARRAY
            settings[name] = tuple(getattr(proxy, name)) if is_array else _value(setting)
    return settings


def _stage(proxy: Proxy, estimator: Proxy) -> Stage:
    return proxy.GetXMLLabel(), {
        name: _value(setting) for name, setting in settings_of(proxy).items()
        if (proxy == estimator and name in ALWAYS_LISTED) or not setting.IsValueDefault()
        or setting.FindDomain("vtkSMFileListDomain") and _value(setting)}


def drop_of(proxy: Proxy, estimator: Proxy) -> Drop:
    """That of a PressureDrop; for None, that between the openings."""
    if proxy is None:
        return Drop(Settings("PressureDrop"))
    if proxy.GetXMLName() != "PressureDrop" or proxy.Input != estimator:
        raise ValueError("`drop` must be a PressureDrop whose input is the estimator.")
    return Drop(_settings(proxy), proxy.LabelledSurface and from_vtk(update(proxy.LabelledSurface)))


def survey_of(estimator: Proxy, file: IO[bytes], drop: Drop, time: float | None) -> Survey:
    times, given = np.array(frame_times(estimator)), estimator.Input

    def read(index: int) -> Any:
        # The library holds several frames at once, and a source may write the next into the same arrays.
        frame = update(given, times[index])
        copy = frame.NewInstance()
        copy.DeepCopy(frame)
        return from_vtk(copy)

    survey = Survey(Source(len(times), read, times), file, drop.settings["Pressure"],
                    None if time is None else int(np.argmin(abs(times - time))))
    for instant in times:
        survey.add(from_vtk(update(estimator, instant)))
    return survey


def report(estimator: Proxy, path: str | os.PathLike[str], *, drop: Proxy = None, time: float | None = None,
           reference: str | None = None, reference_scale: float = 1.0, title: str = "Pressure from velocity",
           pictures: bool = True) -> Path:
    """Writes the page for judging a result to `path`, which ends in .html, and returns that.

    estimator, drop, time  As for qa_view.
    reference              The input's array with the true pressure; by default one named so.
    reference_scale        The factor that brings that array to Pa.
    pictures               False needs no Matplotlib.
    """
    target = Path(path)
    if target.suffix.lower() not in (".html", ".htm") or not target.parent.is_dir():
        raise ValueError(f"The report must end in .html, in a folder that exists: not {target}.")
    estimator = find_estimator(estimator)
    stages = upstream(estimator if drop is None else drop)
    with (tempfile.TemporaryDirectory(prefix=".", dir=target.parent) as folder,
          tempfile.TemporaryFile(dir=folder) as file, listening() as doubts):
        run_again(upstream(estimator))  # Filters give each warning only once.
        found = drop_of(drop, estimator)
        survey = survey_of(estimator, file, found, time)
        found = (found.tried if drop is None else found.taken)(survey.solved)
        truth = find_reference(survey.inputs.read(survey.shown), reference, reference_scale)
        draft = Path(folder, target.name)
        draft.write_bytes(page(title, survey, _settings(estimator), found, reference=truth, doubts=doubts,
                               stages=[_stage(stage, estimator) for stage in reversed(stages)],
                               pictures=pictures))
        draft.replace(target)
    return target
