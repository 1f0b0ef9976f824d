"""The command's options. Those of the estimator come from the library's table of settings."""
import argparse
import glob
import math
import os
import re
from pathlib import Path
from typing import Any

from .. import __version__
from ..library import Settings, SettingType
from .exports import FORMATS

ESTIMATOR = "StressVelocityEstimator"
STAGES = {"reader": "the input's reader", "mask": "FluidMask", "prepare": "PrepareVelocity",
          "segment": "SegmentVessel", "drop": "PressureDrop", "sections": "VesselSections",
          "loads": "ControlVolumeLoads"}
EXAMPLE = """examples:
  stress-recovery DICOM_FOLDER -o out --section ascending=6,-31,-7 --report
  stress-recovery scan_*.vti -o out/scan.pvd --mask mask --length-unit mm \\
      --time-step 0.04 --density 1060 --viscosity 0.0035 --report"""


def _assignment(text: str) -> tuple[str, str, str]:
    match = re.fullmatch(rf"({'|'.join(STAGES)})\.(\w+)=(.*)", text)
    if not match:
        raise argparse.ArgumentTypeError(f"'{text}' is not STAGE.Property=VALUE, with one of the stages "
                                         f"{', '.join(STAGES)}")
    return match[1], match[2], match[3]


def point(text: str) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, text.split(",")))
    except ValueError:
        numbers = ()
    if len(numbers) not in (2, 3) or not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"'{text}' is no point: give X,Y,Z, such as 6,-31,-7")
    return (*numbers, 0.0)[:3]


def section(text: str) -> tuple[str, tuple[float, ...]]:
    name, _, place = text.partition("=")
    if not name.strip() or ";" in name or not place:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=X,Y,Z, with a name that holds no semicolon")
    return name.strip(), point(place)


def _formats(text: str) -> list[str]:
    names = [] if text.lower() == "none" else text.lower().split(",")
    if not FORMATS.keys() >= set(names):
        raise argparse.ArgumentTypeError(f"'{text}' is not 'none', or some of {','.join(FORMATS)}")
    return names


class _Setting(argparse.Action):
    """Adds an estimator's option to those of --set."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        text = values if isinstance(values, str) else " ".join(values) or self.const or "on"
        namespace.set = [*namespace.set, ("estimator", self.dest, text)]


def _add_setting(group: Any, name: str, defaults: Settings) -> None:
    row = defaults.rows[name]
    text = row.help + (f" In {row.unit}." if row.unit else "")
    shape: dict[str, Any] = {"metavar": "ARRAY" if row.type == SettingType.ARRAY else "X"}
    if row.type == SettingType.SWITCH:
        shape = {"nargs": 0}
    elif row.choices and not row.size:
        text += f" Some of: {', '.join(row.choices)}."
        shape = {"nargs": "+", "metavar": "NAME"}
    elif row.choices:
        text += f" One of: {', '.join(row.choices)} (default: {defaults[name]})."
    elif row.size == 3:
        shape = {"nargs": 3, "metavar": ("X", "Y", "Z")}
    elif row.type <= SettingType.INTEGER and row.size == 1:
        text += f" Default: {defaults[name]:g}."
    flag = "--" + re.sub(r"(?<=.)([A-Z])", r"-\1", name).lower()
    group.add_argument(flag, action=_Setting, dest=name, help=text.replace("%", "%%"), **shape)
    if name == "Periodic":
        group.add_argument("--no-periodic", action=_Setting, dest=name, nargs=0, const="off",
                           help="Keep the preset from turning that on.")


def _add_scan_options(group: Any) -> None:
    add = group.add_argument
    add("--section", metavar="NAME=X,Y,Z", type=section, action="append", default=[],
        help="A section across the vessel, through the nearest point of its centre line. For DICOM the point "
        "is in LPS mm, and otherwise in the length unit. Drops are from the first. May be repeated.")
    add("--segment", action=argparse.BooleanOptionalAction,
        help="Find the vessel, or refine the wall of the mask. DICOM turns it on.")
    add("--seed-point", metavar="X,Y,Z", type=point, help="A point in the vessel to find, as for --section.")
    add("--no-corrections", action="store_true", help="Leave a scan's background phase and aliasing in.")
    add("--export", metavar="FORMAT[,FORMAT]", type=_formats, action="append",
        help=f"Also write images into NAME_images: {', '.join(FORMATS)} or none. DICOM gets both.")
    add("--section-file", metavar="FILE", type=Path,
        help="For several scans: a CSV file whose rows are a scan's folder, a section's name, X, Y and Z.")
    add("--folder-names", action="store_true",
        help="Name several scans by their folders, and not scan_1, scan_2. Only if those name no patient.")


def parser() -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        prog="stress-recovery", usage="%(prog)s INPUT [INPUT ...] -o OUTPUT [options]", epilog=EXAMPLE,
        description="Recovers pressure and stress from measured velocity.", allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = made.add_argument
    add("inputs", metavar="INPUT", nargs="+", type=Path,
        help="A file, the files of a series, three NIfTI components, or a DICOM folder for each scan.")
    add("-o", "--output", required=True, type=Path,
        help="NAME.pvd, a VTK file such as NAME.vtu, a folder, or for other programs NAME.csv, .dat "
             "(Tecplot), "
        ".mat or .nc. The drops go to NAME_drops.csv.")
    add("--loads", metavar="LIMIT", nargs="+", type=float,
        help="XMIN XMAX YMIN YMAX [ZMIN ZMAX] of a box round a body, in the length unit (m for PIV files). "
             "The "
        "force and moment on it go to NAME_loads.csv.")
    add("--overwrite", action="store_true", help="Replace the results of an earlier run; never an input.")
    add("--mask-file", metavar="FILE", type=Path, help="A mask image or closed surface that marks the fluid.")
    add("--set", metavar="STAGE.Property=VALUE", type=_assignment, action="append", default=[],
        help="Set a property of " + ", ".join(f"{what} ({stage})" for stage, what in STAGES.items()) +
        "; for instance reader.FlipY=on, prepare.VENC=1.5,0,0 or drop.Between=Planes.")
    add("--report", action="store_true", help="Also write NAME.html, the page for judging the result.")
    add("--no-pictures", action="store_true", help="Leave the report's pictures out: they need Matplotlib.")
    add("--baselines", action=argparse.BooleanOptionalAction,
        help="Compare with the other methods in the report, which takes most of the time. On but for DICOM.")
    add("--true-pressure", metavar="ARRAY", help="The array, in Pa, that the report measures errors against.")
    add("-q", "--quiet", action="store_true", help="Show only warnings and errors.")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    _add_scan_options(made.add_argument_group("scans and vessels"))
    made.set_defaults(needs_sections=False)
    defaults, groups = Settings(ESTIMATOR), {}
    for name, row in defaults.rows.items():
        if row.group not in groups:
            groups[row.group] = made.add_argument_group(f"the estimator: {row.group.lower()}")
        _add_setting(groups[row.group], name, defaults)
    return made


def parse(words: list[str]) -> argparse.Namespace:
    """argparse would take a point that starts with a minus for an option."""
    words = list(words)
    while "--seed-point" in words[:-1]:
        at = words.index("--seed-point")
        words[at:at + 2] = ["=".join(words[at:at + 2])]
    options = parser().parse_args(words)
    if os.name == "nt":  # Its shells leave * and ? to the program. A [ is part of a name.
        options.inputs = [Path(found) for path in options.inputs
                          for found in sorted(glob.glob(str(path).replace("[", "[[]"))) or [str(path)]]
    return options
