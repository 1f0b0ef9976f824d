"""One input, from its files to all outputs."""
import argparse
import dataclasses
import importlib
import math
import tempfile
from pathlib import Path

import numpy as np

from ..judging.comparison import Reference, find_reference
from ..judging.drops import Drop, like
from ..judging.page import page
from ..judging.survey import Pressures, Survey
from ..judging.vessel import Vessel, vessel_parts
from ..library import (CELLS, POINTS, Data, FilterError, FilterWarning, Geometry, Kind, Series, Settings,
                       Source, write_data)
from ..library.context import Unsupported
from ..library.data import laid_out
from ..library.settings import LOCATIONS
from ..library.source import export, export_suffixes
from .console import Console
from .exports import FORMATS, write_images
from .opening import write_frames
from .outputs import Outputs
from .privacy import without_paths
from .stages import Stages

FOR_THE_EYE = ("RawVelocity", "BackgroundOffset", "Magnitude", "Angiogram")


def _lean(frame: Data) -> Data:
    """A scan's results lie at its voxels alone, and what is only there to be looked at needs few digits."""
    points = {name: values.astype(np.float32) if name in FOR_THE_EYE else values
              for name, values in frame.arrays[POINTS].items() if name != "VelocityWeight"}
    return dataclasses.replace(frame, arrays=(points, {}))


def _unabridged(stages: Stages, series: Series, index: int, frame: Data, names: dict[str, int]) -> Data:
    """The frame on the whole input and with these results in Float64, whatever the files are to hold."""
    settings = series.settings
    if settings["ResultsOn"] == "Fluid":
        notes = {name: note for name, note in frame.notes.items() if name != "FluidAloneOfVoxels"}
        frame = Data(stages.source.read(index).geometry, notes=notes)
    elif not settings["Results"] and settings["ResultPrecision"] == "Float64":
        return frame
    wanted = [(name, at, components, float) for name, components in names.items()
              for at in ((POINTS,) if frame.geometry.is_scattered() else (POINTS, CELLS))]
    if settings["EstimateNoise"] or settings["NoiseLevel"]:
        wanted.append(("PressureNoiseSamples", LOCATIONS.index(frame.notes["SVE_Velocity"][0]),
                       settings["NoiseSamples"], np.float32))
    added = Data(frame.geometry)
    for name, at, components, dtype in wanted:
        shape = frame.geometry.shape(at)
        values = np.empty((math.prod(shape), components)[:1 + (components > 1)], dtype)
        added.arrays[at][name] = laid_out(series.result_at(index, name, at, None, values), shape)
    return frame.merged(added)


def _write_fields(stages: Stages, series: Series, kept: Pressures, path: Path, suffix: str,
                  console: Console) -> None:
    output, added = series.output(), stages.made | {name for name, _ in series.results}
    gridded = None  # The report has no pictures of loose points.
    settings = series.settings
    if (isinstance(kept, Survey) and settings["ResultsOn"] != "Grid"
            and stages.source.read(0).geometry.is_scattered()):
        on_grid = like(settings.tool, settings, ResultsOn="Grid", Results=None, ResultPrecision=None)
        gridded = Series(stages.source, on_grid).output()

    def solve(index: int) -> Data:
        console.progress(f"Frame {index + 1} of {output.n_frames}")
        frame = output.read(index)
        kept.add(gridded.read(index) if gridded else _unabridged(stages, series, index, frame, kept.NEEDS))
        added.update(series.notes(index))
        return _lean(frame) if stages.is_scan else frame

    if path.suffix in export_suffixes():
        export(path, dataclasses.replace(output, read=solve))
    elif settings["ResultsOn"] == "Fluid":
        write_frames(path, suffix, dataclasses.replace(output, read=solve))
    else:
        stages.input.write(path, suffix, solve, added)


def _write_drops(stages: Stages, solved: Source, path: Path, console: Console) -> Drop:
    console.progress("Pressure drops")
    drop = Drop(stages.drop)
    drop = drop.taken(solved) if stages.texts("drop") else drop.tried(solved)
    if drop.columns:
        write_data(path, Data(Geometry(Kind.TABLE, (solved.n_frames, 1, 1)), (drop.columns, {})))
    else:
        console.warn(f"No drops are written. {drop.obstacle}", code="no drops")
    return drop


def _write_vessel(stages: Stages, solved: Source, paths: dict[str, Path], console: Console) -> Vessel | None:
    if not stages.sections:
        return None
    console.progress("Sections")
    try:
        vessel = Vessel(solved, stages.sections)
    except FilterError as error:
        if stages.needs_sections:
            raise
        console.warn(f"No sections are written. {error}", code="no sections")
        return None
    for part, path in paths.items():
        write_data(path, vessel.parts[part])
    return vessel


def _export(kinds: list[str], asked: bool, solved: Source, estimator: Settings, folder: Path,
            console: Console) -> None:
    for kind in kinds:
        try:
            write_images(folder, kind, solved, estimator)
        except Unsupported as error:
            if asked:
                raise
            console.warn(f"Some images are not written. {error}", code="no images")


def _page(options: argparse.Namespace, stages: Stages, survey: Survey, estimator: Settings, drop: Drop,
          vessel: Vessel | None, reference: Reference | None, console: Console) -> bytes:
    def doubts() -> list[FilterWarning]:
        return [FilterWarning(without_paths(str(each), options), each.code, each.frames) if stages.is_scan
                else each for each in console.doubts()]

    baselines = not stages.is_scan if options.baselines is None else options.baselines
    if "FitGridCounts" in survey.notes[0]:
        if options.baselines or options.true_pressure:
            console.warn("The report on points without cells has no baselines and no true pressure.",
                         code="no baselines")
        baselines, reference = False, None
    console.progress("Baselines and report" if baselines else "Report")
    title = "Pressure and flow from a scan" if stages.is_scan else f"Pressure from {options.inputs[0].name}"
    parts = vessel_parts(survey, estimator, vessel, stages.steps, not options.no_pictures)
    return page(title, survey, estimator, drop, reference=reference, doubts=doubts, baselines=baselines,
                stages=stages.listed(estimator), vessel=parts,
                pictures=not options.no_pictures and not (stages.is_scan and vessel))


def run(options: argparse.Namespace, console: Console) -> None:
    if options.report and not options.no_pictures:
        importlib.import_module("..judging.pictures", __package__)  # Fails before the work, not after it.
    if options.section_file or options.folder_names and not options.needs_sections:
        raise ValueError("--section-file and --folder-names are for the folders of several scans.")
    stages = Stages(options)
    asked = options.export or [list(FORMATS) * stages.is_scan]
    kinds = [kind for kind in FORMATS if any(kind in each for each in asked)]
    outputs = Outputs(options.output, stages.source.n_frames > 1, bool(stages.sections), bool(kinds))
    outputs.check(stages.files, options.overwrite)
    if kinds and stages.source.read(0).geometry.kind != Kind.IMAGE:
        raise ValueError("NIfTI and NRRD hold only images, with even steps. Leave out --export.")
    reference = find_reference(stages.source.read(0), options.true_pressure) if options.report else None
    series = Series(stages.source, stages.estimator)
    estimator = series.settings

    with outputs.drafts() as folder, tempfile.TemporaryFile(dir=folder) as file:
        kept = (Survey if options.report else Pressures)(stages.source, file, stages.drop["Pressure"])
        _write_fields(stages, series, kept, folder / outputs.fields, outputs.frame_suffix, console)
        del series  # The factor is the greatest part of the memory, and the baselines have their own.
        drop = _write_drops(stages, kept.solved, folder / outputs.drops, console)
        if stages.loads:
            console.progress("Loads")
            export(folder / outputs.loads, Series(kept.solved, stages.loads).control_volume_loads())
        paths = {part: folder / name for part, name in outputs.vessel.items()}
        vessel = _write_vessel(stages, kept.solved, paths, console)
        _export(kinds, bool(options.export), kept.solved, estimator, folder / outputs.images, console)
        if isinstance(kept, Survey):
            (folder / outputs.report).write_bytes(
                _page(options, stages, kept, estimator, drop, vessel, reference, console))
        written = [str(outputs.folder / name) for name in outputs.names
                   if (folder / name).exists() and name != outputs.stem]
    console.progress(f"Wrote {', '.join(written)}")
