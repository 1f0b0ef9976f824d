"""The command stress-recovery."""
import argparse
import importlib
import signal
import sys
import tempfile
from pathlib import Path
from typing import Callable

from ..judging.comparison import find_reference
from ..judging.drops import Drop
from ..judging.page import page
from ..judging.survey import Pressures, Survey, listening
from ..library import Data, FilterWarning, Geometry, Kind, Series, write_data
from .options import parser
from .outputs import Outputs
from .stages import Stages


class Console:
    """Progress and warnings, on the standard error."""

    def __init__(self, quiet: bool, doubts: Callable[[], list[FilterWarning]]) -> None:
        self.quiet, self.doubts = quiet, doubts
        self._said: set[str] = set()

    def warn(self, *more: str) -> None:
        """Gives the warnings that are new."""
        for text in (*map(str, self.doubts()), *more):
            if text not in self._said:
                self._said.add(text)
                print(f"stress-recovery: warning: {text}", file=sys.stderr, flush=True)

    def progress(self, text: str) -> None:
        self.warn()
        if not self.quiet:
            print(text, file=sys.stderr, flush=True)


def _write_fields(stages: Stages, series: Series, kept: Pressures, path: Path, suffix: str,
                  console: Console) -> None:
    output, added = series.output(), stages.made | {name for name, _ in series.results}

    def solve(index: int) -> Data:
        console.progress(f"Frame {index + 1} of {output.n_frames}")
        kept.add(frame := output.read(index))
        added.update(series.notes(index))
        return frame

    stages.input.write(path, suffix, solve, added)


def _run(options: argparse.Namespace, console: Console) -> None:
    pictures = options.report and not options.no_pictures
    if pictures:
        importlib.import_module("..judging.pictures", __name__)  # Fails before the work, not after it.
    stages = Stages(options)
    outputs = Outputs(options.output, is_series=stages.source.n_frames > 1)
    outputs.check(stages.files, options.overwrite)
    reference = find_reference(stages.source.read(0), options.true_pressure) if options.report else None
    series, drop = Series(stages.source, stages.estimator), Drop(stages.drop)
    estimator = series.settings

    with outputs.drafts() as folder, tempfile.TemporaryFile(dir=folder) as file:
        kept = (Survey if options.report else Pressures)(stages.source, file, stages.drop["Pressure"])
        _write_fields(stages, series, kept, folder / outputs.fields, outputs.frame_suffix, console)
        del series  # The factor is the greatest part of the memory, and the baselines have their own.
        console.progress("Pressure drops")
        drop = drop.taken(kept.solved) if stages.texts("drop") else drop.tried(kept.solved)
        if drop.columns:
            table = Geometry(Kind.TABLE, (stages.source.n_frames, 1, 1))
            write_data(folder / outputs.drops, Data(table, (drop.columns, {})))
        else:
            console.warn(f"No drops are written. {drop.obstacle}")
        if isinstance(kept, Survey):
            console.progress("Baselines and report")
            (folder / outputs.report).write_bytes(
                page(f"Pressure from {options.inputs[0].name}", kept, estimator, drop, reference=reference,
                     doubts=console.doubts, stages=stages.listed(estimator), pictures=pictures))
        written = [str(outputs.folder / name) for name in outputs.names if (folder / name).is_file()]
    console.progress(f"Wrote {', '.join(written)}")


def main() -> int:
    """Returns the exit status."""
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    try:
        options = parser().parse_args()
        with listening() as doubts:
            console = Console(options.quiet, doubts)
            try:
                _run(options, console)
            finally:
                console.warn()
    except (RuntimeError, ValueError, OSError, ImportError, MemoryError) as error:
        print(f"stress-recovery: error: {str(error) or 'There is not enough memory.'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("stress-recovery: stopped", file=sys.stderr)
        return 130
    return 0
