"""The command stress-recovery."""
import argparse
import os
import shutil
import signal
import sys
import warnings
from pathlib import Path
from typing import Any, Iterator

from .display import XVFB_RUN, can_draw
from .drops import table_of
from .opening import files_behind, open_files
from .options import assign, parser
from .outputs import Outputs
from .page import report
from .proxies import ESTIMATOR, create
from .running import FilterError, FilterWarning, Proxy, frame_times, update
from .stillness import warn_of_still_voxels
from .writing import write_data, write_series, write_table

RESTARTED = "STRESS_RECOVERY_UNDER_XVFB"


class Console:
    """Progress and warnings, on the standard error."""

    def __init__(self) -> None:
        self.quiet = False
        self.said: set[str] = set()

    def progress(self, text: str) -> None:
        if not self.quiet:
            print(text, file=sys.stderr, flush=True)

    def warn(self, message: Any, *_: Any) -> None:
        if str(message) not in self.said:
            self.said.add(str(message))
            print(f"stress-recovery: warning: {message}", file=sys.stderr, flush=True)


def _restart_with_display() -> None:
    if RESTARTED in os.environ or not all(map(shutil.which, ("xvfb-run", "Xvfb", "xauth"))):
        raise RuntimeError("The report's pictures need a display, and there is none. Install Xvfb (Debian "
                           "packages xvfb and xauth), or give --no-pictures.")
    os.execvpe(XVFB_RUN[0], [*XVFB_RUN, sys.executable, *sys.argv], {**os.environ, RESTARTED: "1"})


def _texts(options: argparse.Namespace, stage: str) -> dict[str, str]:
    return {name: text for given, name, text in options.set if given == stage}


def _estimator(options: argparse.Namespace) -> Proxy:
    flow = assign(open_files(options.inputs), _texts(options, "reader"))
    update(flow, frame_times(flow)[0])
    settings, preparation = _texts(options, "estimator"), _texts(options, "prepare")
    if options.mask_file:
        if "Mask" in settings:
            raise ValueError("Give --mask or --mask-file, not both.")
        mask = open_files([options.mask_file])
        flow = assign(create("FluidMask", Input=flow, Source=mask), _texts(options, "mask"))
        settings["Mask"] = "FluidFraction"
    elif _texts(options, "mask"):
        raise ValueError("The stage 'mask' needs --mask-file.")
    if preparation:
        shared = {name: settings[name] for name in ("Velocity", "Mask", "MaskThreshold", "InvertMask")
                  if name in settings}
        flow = assign(create("PrepareVelocity", Input=flow), shared | preparation)
        settings["Velocity"] = "PreparedVelocity"
    return assign(create(ESTIMATOR, Input=flow), settings)


def _frames(estimator: Proxy, times: list[float], console: Console) -> Iterator[tuple[float, Any]]:
    for index, time in enumerate(times):
        console.progress(f"Frame {index + 1} of {len(times)}")
        data = update(estimator, time)
        warn_of_still_voxels(data)
        yield time, data


def _run(options: argparse.Namespace, console: Console) -> None:
    if options.report and not options.no_pictures and not can_draw():
        _restart_with_display()
    estimator = _estimator(options)
    times = frame_times(estimator.Input)
    chosen = _texts(options, "drop")
    drop = assign(create("PressureDrop", Input=estimator), chosen)
    outputs = Outputs(options.output, is_series=len(times) > 1)
    named = [*options.inputs, options.mask_file, *map(Path, _texts(options, "reader").values())]
    outputs.check([file for path in named if path and os.path.isfile(path) for file in files_behind(path)],
                  options.overwrite)

    with outputs.drafts() as folder:
        frames = _frames(estimator, times, console)
        if outputs.fields.endswith(".pvd"):
            write_series(frames, folder / outputs.fields, outputs.frame_suffix)
        else:
            write_data(next(frames)[1], folder / outputs.fields)
        console.progress("Pressure drops")
        try:
            write_table(table_of(drop), folder / outputs.drops)
        except FilterError as error:
            if chosen:
                raise
            console.warn(f"No drops are written. {error}")
        if options.report:
            console.progress("Baselines and report")
            report(estimator, folder / outputs.report, drop=drop if chosen else None,
                   reference=options.true_pressure, pictures=not options.no_pictures,
                   title=f"Pressure from {options.inputs[0].name}")
        written = [str(outputs.folder / name) for name in outputs.names if (folder / name).is_file()]
    console.progress(f"Wrote {', '.join(written)}")


def main() -> int:
    """Returns the exit status."""
    console = Console()
    warnings.simplefilter("always", FilterWarning)
    setattr(warnings, "showwarning", console.warn)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    try:
        options = parser().parse_args()
        console.quiet = options.quiet
        _run(options, console)
    except (RuntimeError, ValueError, OSError) as error:
        print(f"stress-recovery: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("stress-recovery: stopped", file=sys.stderr)
        return 130
    return 0
