"""The command's options. Those of the estimator come from the library's table of settings."""
import argparse
import re
from pathlib import Path
from typing import Any

from .. import __version__
from ..library import Settings, SettingType

ESTIMATOR = "StressVelocityEstimator"
STAGES = {"reader": "the input's reader", "mask": "FluidMask", "prepare": "PrepareVelocity",
          "drop": "PressureDrop"}
EXAMPLE = """example:
  stress-recovery scan_*.vti -o out/scan.pvd --mask mask --length-unit mm \\
      --time-step 0.04 --density 1060 --viscosity 0.0035 --report"""


def _assignment(text: str) -> tuple[str, str, str]:
    match = re.fullmatch(rf"({'|'.join(STAGES)})\.(\w+)=(.*)", text)
    if not match:
        raise argparse.ArgumentTypeError(f"'{text}' is not STAGE.Property=VALUE, with one of the stages "
                                         f"{', '.join(STAGES)}")
    return match[1], match[2], match[3]


class _Setting(argparse.Action):
    """Adds an estimator's option to those of --set."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        text = values if isinstance(values, str) else " ".join(values) or "on"
        namespace.set = [*namespace.set, ("estimator", self.dest, text)]


def _add_setting(group: Any, name: str, defaults: Settings) -> None:
    row = defaults.rows[name]
    text = row.help + (f" In {row.unit}." if row.unit else "")
    shape: dict[str, Any] = {"metavar": "ARRAY" if row.type == SettingType.ARRAY else "X"}
    if row.type == SettingType.SWITCH:
        shape = {"nargs": 0}
    elif row.choices:
        text += f" One of: {', '.join(row.choices)} (default: {defaults[name]})."
    elif row.size == 3:
        shape = {"nargs": 3, "metavar": ("X", "Y", "Z")}
    elif row.type <= SettingType.INTEGER and row.size == 1:
        text += f" Default: {defaults[name]:g}."
    flag = "--" + re.sub(r"(?<=.)([A-Z])", r"-\1", name).lower()
    group.add_argument(flag, action=_Setting, dest=name, help=text.replace("%", "%%"), **shape)


def parser() -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        prog="stress-recovery", usage="%(prog)s INPUT [INPUT ...] -o OUTPUT [options]", epilog=EXAMPLE,
        description="Recovers pressure and stress from measured velocity.", allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = made.add_argument
    add("inputs", metavar="INPUT", nargs="+", type=Path,
        help="A file, the files of a series, or three NIfTI components.")
    add("-o", "--output", required=True, type=Path,
        help="NAME.pvd, a VTK file such as NAME.vtu, or a folder. The drops go to NAME_drops.csv.")
    add("--overwrite", action="store_true", help="Replace the results of an earlier run; never an input.")
    add("--mask-file", metavar="FILE", type=Path, help="A mask image or closed surface that marks the fluid.")
    add("--set", metavar="STAGE.Property=VALUE", type=_assignment, action="append", default=[],
        help="Set a property of " + ", ".join(f"{what} ({stage})" for stage, what in STAGES.items()) +
        "; for instance reader.FlipY=on, prepare.VENC=1.5,0,0 or drop.Between=Planes.")
    add("--report", action="store_true", help="Also write NAME.html, the page for judging the result.")
    add("--no-pictures", action="store_true", help="Leave the report's pictures out: they need Matplotlib.")
    add("--true-pressure", metavar="ARRAY", help="The array, in Pa, that the report measures errors against.")
    add("-q", "--quiet", action="store_true", help="Show only warnings and errors.")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    defaults, groups = Settings(ESTIMATOR), {}
    for name, row in defaults.rows.items():
        if row.group not in groups:
            groups[row.group] = made.add_argument_group(f"the estimator: {row.group.lower()}")
        _add_setting(groups[row.group], name, defaults)
    return made
