"""From the options to the estimator's input: the reader, FluidMask, PrepareVelocity, SegmentVessel."""
import argparse
import dataclasses
import functools
import os
import pickle
import tempfile
import weakref
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..judging.comparison import array_choice
from ..judging.sections import ALWAYS_LISTED, Stage
from ..library import Data, FilterError, Settings, SettingType, Source, preparer, reader_for, unit_size
from ..library.series import masker
from ..library.workup import worked_up
from .opening import DICOM, open_input
from .options import ESTIMATOR

SHARED = ("Velocity", "Mask", "MaskThreshold", "InvertMask")  # By the estimator with PrepareVelocity.


def _settings(tool: str, texts: dict[str, str], frame: Data, is_complete: bool = True) -> Settings:
    """The frame tells where the arrays lie."""
    settings = Settings(tool)
    for name, text in texts.items():
        settings[name] = array_choice(frame, text) if settings.row(name).type == SettingType.ARRAY else text
    settings.check()
    if is_complete:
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


def _spooled(source: Source) -> Source:
    """Keeps each frame in a temporary file, since a scan's are costly to make and are needed many times."""
    file, starts = tempfile.TemporaryFile(), dict[int, int]()

    def read(index: int) -> Data:
        if index in starts:
            file.seek(starts[index])
            return pickle.load(file)
        frame, start = source.read(index), file.seek(0, 2)
        pickle.dump(frame, file, pickle.HIGHEST_PROTOCOL)
        starts[index] = start
        return frame

    weakref.finalize(read, file.close)
    return _remembering(dataclasses.replace(source, read=read))


class Stages:
    """`source` gives frames with the arrays that the stages have `made`; `files` is all that it reads.

    `steps` has the settings of a scan's stages by tool; `sections` those of VesselSections, if it runs.
    """

    def __init__(self, options: argparse.Namespace) -> None:
        self._set, self.made, self.steps = options.set, set[str](), dict[str, Settings]()
        self.is_scan = reader_for(options.inputs[0]) == DICOM
        self._point_scale = unit_size("length", "mm") if self.is_scan else 1
        texts = self.texts("estimator")
        self.input = _timed_input(self._paths(options.inputs), self.texts("reader"), texts)
        self.source, self._listed = _remembering(self.input.source), [self.input.stage]
        self.files = [*options.inputs, *self.source.files,
                      *map(Path, filter(os.path.isfile, self.texts("reader").values()))]
        has_moving_mask = self._add_mask(options.mask_file, texts) > 1
        wants_segment = bool(options.seed_point or self.texts("segment"))
        if wants_segment and options.segment is False:
            raise ValueError("--no-segment leaves out the stage that --seed-point and --set segment are for.")
        if options.no_corrections and self.texts("prepare"):
            raise ValueError("--no-corrections leaves out the stage that --set prepare is for.")
        segments = options.segment or wants_segment or (options.segment is None and self.is_scan and
                                                        not has_moving_mask)
        if self.is_scan or segments:
            self._work_up(options, texts, segments)
        else:
            self._prepare(texts)
        self.drop = _settings("PressureDrop", self.texts("drop"), self.source.read(0))
        self._place_sections(options)
        self._place_box(options.loads)

    def _paths(self, paths: list[Path]) -> list[Path]:
        """A scan's are absolute, so that they can be found in a message and taken out."""
        return [path.absolute() for path in paths] if self.is_scan else paths

    def _add_mask(self, path: Path | None, texts: dict[str, str]) -> int:
        """Returns the number of its frames."""
        if not path:
            if self.texts("mask"):
                raise ValueError("The stage 'mask' needs --mask-file.")
            return 0
        if "Mask" in texts:
            raise ValueError("Give --mask or --mask-file, not both.")
        mask = open_input(self._paths([path]), {})
        settings = _settings("FluidMask", self.texts("mask"), mask.source.read(0))
        self._add(masker(self.source, mask.source, settings))
        self._listed += [mask.stage, _listed(settings)]
        self.files += mask.source.files
        texts["Mask"] = "FluidFraction"
        return mask.source.n_frames

    def _prepare(self, texts: dict[str, str]) -> None:
        if given := self.texts("prepare"):
            shared = {name: texts[name] for name in SHARED if name in texts}
            preparation = _settings("PrepareVelocity", shared | given, self.source.read(0))
            self._add(preparer(self.source, preparation))
            self._listed.append(_listed(preparation))
            texts["Velocity"] = "PreparedVelocity"
        self.estimator = _settings(ESTIMATOR, texts, self.source.read(0))

    def _work_up(self, options: argparse.Namespace, texts: dict[str, str], segments: bool) -> None:
        first, preparation, segmentation = self.source.read(0), None, None
        self.estimator = _settings(ESTIMATOR, texts, first)
        # The library completes these two, so it is too early to tell which of their values are idle.
        if self.texts("prepare") or (self.is_scan and not options.no_corrections):
            preparation = _settings("PrepareVelocity", self.texts("prepare"), first, False)
        if segments:
            segmentation = _settings("SegmentVessel", self.texts("segment"), first, False)
            if options.seed_point:
                segmentation["SeedPoint"] = np.multiply(options.seed_point, self._point_scale)
        self.source = _spooled(worked_up(_spooled(self.source), preparation, segmentation, self.estimator))
        for settings in filter(None, (preparation, segmentation)):
            settings.warn_of_idle()
            self.steps[settings.tool] = settings
            self._listed.append(_listed(settings))
        after = self.source.read(0)
        self.made |= {"Velocity", "FluidFraction", *after.notes.keys() - first.notes.keys()}
        self.made.update(*(new.keys() - old.keys() for new, old in zip(after.arrays, first.arrays)))

    def _place_sections(self, options: argparse.Namespace) -> None:
        texts = self.texts("sections")
        if options.section and "Sections" in texts:
            raise ValueError("Give --section or --set sections.Sections, not both.")
        if len(dict(options.section)) < len(options.section):
            raise ValueError("Two sections have one name. Give each its own.")
        if options.section:
            texts["Sections"] = ";".join(f"{name}={','.join(f'{x * self._point_scale:.15g}' for x in point)}"
                                         for name, point in options.section)
        self.needs_sections = bool(texts) or options.needs_sections
        wanted = self.needs_sections or self.is_scan
        self.sections = _settings("VesselSections", texts, self.source.read(0)) if wanted else None

    def _place_box(self, limits: list[float] | None) -> None:
        texts = self.texts("loads")
        if limits and (len(limits) not in (4, 6) or "Bounds" in texts):
            raise ValueError("--loads takes XMIN XMAX YMIN YMAX, in 3D also ZMIN ZMAX, in place of "
                             "loads.Bounds.")
        if limits:
            texts["Bounds"] = ",".join(map(repr, [*limits, 0, 0][:6]))
        self.loads = _settings("ControlVolumeLoads", texts, self.source.read(0)) if texts else None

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
        stages = [*self._listed, _listed(estimator, ALWAYS_LISTED),
                  *map(_listed, filter(None, (self.drop, self.sections, self.loads)))]
        return [(tool, values | {"FileName": "withheld"} if self.is_scan and "FileName" in values else values)
                for tool, values in stages]
