"""From the options to the estimator's input: the reader, then FluidMask and PrepareVelocity if asked for."""
import argparse
import dataclasses
import functools
import os
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..judging.comparison import array_choice
from ..judging.sections import ALWAYS_LISTED, Stage
from ..library import Data, FilterError, Settings, SettingType, Source, preparer
from ..library.series import masker
from .opening import open_input
from .options import ESTIMATOR

SHARED = ("Velocity", "Mask", "MaskThreshold", "InvertMask")  # By the estimator with PrepareVelocity.


def _settings(tool: str, texts: dict[str, str], frame: Data) -> Settings:
    """The frame tells where the arrays lie."""
    settings = Settings(tool)
    for name, text in texts.items():
        settings[name] = array_choice(frame, text) if settings.row(name).type == SettingType.ARRAY else text
    settings.check()
    settings.warn_of_idle()
    return settings


def _timed_input(paths: list[Path], reader: dict[str, str], estimator: dict[str, str]) -> Any:
    """The reader needs TimeStep to place the frames around a missing file, and then takes its place."""
    timing = Settings(ESTIMATOR, **{name: estimator.get(name) for name in ("TimeStep", "TimeScheme")})
    timing.check()
    step = timing["TimeStep"]
    try:
        files = open_input(paths, reader, step)
    except FilterError:
        if step or timing["TimeScheme"] != "Steady":
            raise
        return open_input(paths, reader, 1)  # A missing file does steady frames no harm.
    if step and np.allclose(np.diff(files.source.times) / step, 1):
        # The output keeps the input's times, unless ParaView would take two of its frames for one.
        own = files.own_times
        files.source.times = own if own is not None and np.all(np.diff(own) > 0) else None
    elif step:
        del estimator["TimeStep"]
    return files


def _remembering(source: Source) -> Source:
    """Keeps the latest frame, so that steady data is read once."""
    return dataclasses.replace(source, read=functools.lru_cache(1)(source.read))


def _listed(settings: Settings, always: tuple[str, ...] = ()) -> Stage:
    return settings.tool, {name: settings[name] for name in settings.rows
                           if name in always or settings.is_set(name)}


class Stages:
    """`source` gives frames with the arrays that the stages have `made`; `files` is all that it reads."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._set, self.made = options.set, set[str]()
        texts = self.texts("estimator")
        self.input = _timed_input(options.inputs, self.texts("reader"), texts)
        self.source, self._listed = _remembering(self.input.source), [self.input.stage]
        self.files = [*options.inputs, *self.source.files,
                      *map(Path, filter(os.path.isfile, self.texts("reader").values()))]
        if options.mask_file:
            if "Mask" in texts:
                raise ValueError("Give --mask or --mask-file, not both.")
            mask = open_input([options.mask_file], {})
            settings = _settings("FluidMask", self.texts("mask"), mask.source.read(0))
            self._add(masker(self.source, mask.source, settings))
            self._listed += [mask.stage, _listed(settings)]
            self.files += mask.source.files
            texts["Mask"] = "FluidFraction"
        elif self.texts("mask"):
            raise ValueError("The stage 'mask' needs --mask-file.")
        if given := self.texts("prepare"):
            shared = {name: texts[name] for name in SHARED if name in texts}
            preparation = _settings("PrepareVelocity", shared | given, self.source.read(0))
            self._add(preparer(self.source, preparation))
            self._listed.append(_listed(preparation))
            texts["Velocity"] = "PreparedVelocity"
        self.estimator = _settings(ESTIMATOR, texts, self.source.read(0))
        self.drop = _settings("PressureDrop", self.texts("drop"), self.source.read(0))

    def texts(self, stage: str) -> dict[str, str]:
        return {name: text for given, name, text in self._set if given == stage}

    def _add(self, stage: Callable[[int, Data], Data]) -> None:
        def staged(index: int, frame: Data) -> Data:
            added = stage(index, frame)
            self.made.update(*added.arrays)
            return frame.merged(added)

        self.source = _remembering(self.source.map(staged))

    def listed(self, estimator: Settings) -> list[Stage]:
        """For the report, with the estimator's settings in use."""
        return [*self._listed, _listed(estimator, ALWAYS_LISTED), _listed(self.drop)]
