"""Many scans, each in a process of its own, and one table of all their sections."""
import argparse
import copy
import csv
import multiprocessing
import sys
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from pathlib import Path
from typing import Any, Callable

from ..library import FilterWarning
from .console import FAILURES, Console, cause, listening_console
from .options import section
from .outputs import Outputs, Placed
from .privacy import without_paths

TABLE, FAILED = "cohort.csv", "cohort_failed.csv"
Run = Callable[[argparse.Namespace, Console], None]


def is_cohort(options: argparse.Namespace) -> bool:
    return len(options.inputs) > 1 and any(path.is_dir() for path in options.inputs)


def _own_sections(path: Path | None, scans: list[Path]) -> dict[Path, list[Any]]:
    """From rows of a scan's folder, a name and a point."""
    found: dict[Path, list[Any]] = {scan: [] for scan in scans}
    rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines() if path else [])
    for number, row in enumerate(rows, 1):
        if not row or (number == 1 and row[0].strip().lower() == "scan"):
            continue
        owners = [scan for scan in scans if row[0].strip() in (str(scan), scan.resolve().name)]
        try:
            if len(owners) != 1 or len(row) != 5:
                raise argparse.ArgumentTypeError("give the folder of one of the scans, a name, X, Y and Z")
            found[owners[0]].append(section(f"{row[1]}={','.join(row[2:])}"))
        except argparse.ArgumentTypeError as error:
            raise ValueError(f"{path}, line {number}: {error}.") from None
    return found


def _labels(options: argparse.Namespace) -> list[str]:
    if not options.folder_names:
        return [f"scan_{k + 1}" for k in range(len(options.inputs))]
    names = [path.resolve().name for path in options.inputs]
    if len({*names, TABLE, FAILED}) < len(names) + 2:
        raise ValueError("Two folders have one name. Rename them, or leave out --folder-names.")
    return names


def _one_scan(run: Run, options: argparse.Namespace) -> tuple[list[FilterWarning], str]:
    """Its warnings, and why it has failed."""
    with listening_console(quiet=True, silent=True) as console:
        try:
            run(options, console)
        except FAILURES as error:
            return console.all(), cause(error)
        except Exception as error:
            return console.all(), f"An unforeseen {type(error).__name__}: {error}"
        return console.all(), ""


def _apart(run: Run, options: argparse.Namespace) -> tuple[list[FilterWarning], str]:
    """A decoder may crash on a damaged file. Windows cannot fork, and the libraries of macOS forbid it."""
    start = "fork" if sys.platform == "linux" else "spawn"
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        try:
            return pool.submit(_one_scan, run, options).result()
        except BrokenProcessPool:
            return [], "Its process crashed, or ran out of memory. Run this scan by itself."


def _write(path: Path, rows: list[dict[str, str]]) -> None:
    """A spreadsheet would run a text that starts like a formula."""
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        table = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        table.writeheader()
        table.writerows(row | {name: "'" + row[name] for name in ("Scan", "Error")
                               if row.get(name, " ")[0] in "=+-@\t\r"} for row in rows)


def run_cohort(run: Run, options: argparse.Namespace, console: Console) -> None:
    """Fails at the end if a scan has."""
    if options.output.suffix and not options.output.is_dir():
        raise ValueError("The output of several scans must be a folder.")
    if options.mask_file and options.mask_file.is_absolute():
        raise ValueError("With several scans, --mask-file is a name within each scan's folder.")
    if options.seed_point:
        raise ValueError("A seed point belongs to one scan. Run that scan by itself.")
    labels, sections = _labels(options), _own_sections(options.section_file, options.inputs)
    tables = Placed(options.output, [FAILED, TABLE])
    outputs = [Outputs(options.output / label / "result.pvd", True, True, True) for label in labels]
    for each in (tables, *outputs):
        each.check([*options.inputs, *filter(None, [options.section_file])], options.overwrite)
    with tables.drafts() as folder:
        rows, failed = [], []
        for label, scan, output in zip(labels, options.inputs, outputs):
            console.progress(f"{label} is {scan}")
            own = copy.copy(options)
            own.inputs, own.output = [scan.absolute()], output.folder / output.fields
            own.section = list((dict(options.section) | dict(sections[scan])).items())
            own.mask_file = options.mask_file and scan.absolute() / options.mask_file
            own.section_file, own.needs_sections = None, True
            doubts, failure = _apart(run, own)
            console.warn(*(f"{label}: {doubt}" for doubt in doubts))
            if failure:
                console.fail(f"{label} ({scan}): {failure}")
                failed.append({"Scan": label, "Error": without_paths(failure, own)})
                if output.folder.exists():
                    with output.drafts():  # An earlier run's results would pass for this one's.
                        pass
                continue
            codes = "; ".join(dict.fromkeys(doubt.code for doubt in doubts))
            with (output.folder / output.vessel["summary"]).open(newline="", encoding="utf-8") as file:
                rows += [{"Scan": label, **row, "Warnings": codes} for row in csv.DictReader(file)]
        for name, table in ((TABLE, rows), (FAILED, failed)):
            if table:
                _write(folder / name, table)
    if rows:
        console.progress(f"Wrote {options.output / TABLE}")
    if failed:
        raise ValueError(f"{len(failed)} of {len(labels)} scans failed: "
                         f"{', '.join(row['Scan'] for row in failed)}. See {options.output / FAILED}.")
