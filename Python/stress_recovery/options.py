"""The command's options. Those of the estimator come from its panel, so the two cannot differ."""
import argparse
import re
from pathlib import Path
from typing import Any

from . import __version__
from .datasets import array_choice
from .proxies import ESTIMATOR, proxy_class, settings_of
from .running import Proxy, update

STAGES = {"reader": "the input's reader", "mask": "FluidMask", "prepare": "PrepareVelocity",
          "drop": "PressureDrop"}
SWITCHES = {"on": 1, "true": 1, "1": 1, "off": 0, "false": 0, "0": 0}
EXAMPLE = """example:
  stress-recovery scan_*.vti -o out/scan.pvd --mask mask --length-unit mm \\
      --time-step 0.04 --density 1060 --viscosity 0.0035 --report"""


def _choices(setting: Any) -> list[str]:
    domain = setting.FindDomain("vtkSMEnumerationDomain")
    return [domain.GetEntryText(k) for k in range(domain.GetNumberOfEntries())] if domain else []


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


def _add_setting(group: Any, name: str, setting: Any) -> None:
    text = " ".join(setting.GetDocumentation().GetDescription().split())
    shape: dict[str, Any] = {"metavar": "X"}
    if setting.FindDomain("vtkSMBooleanDomain"):
        shape = {"nargs": 0}
    elif setting.FindDomain("vtkSMArrayListDomain"):
        shape = {"metavar": "ARRAY"}
    elif _choices(setting):
        text += f" One of: {', '.join(_choices(setting))} (default: the first)."
    elif setting.GetNumberOfElements() == 3:
        shape = {"nargs": 3, "metavar": ("X", "Y", "Z")}
    else:
        text += f" Default: {setting.GetElement(0):g}."
    flag = "--" + re.sub(r"(?<=.)([A-Z])", r"-\1", name).lower()
    group.add_argument(flag, action=_Setting, dest=name, help=text.replace("%", "%%"), **shape)


def parser() -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        prog="stress-recovery", usage="%(prog)s INPUT [INPUT ...] -o OUTPUT [options]", epilog=EXAMPLE,
        description="Recovers pressure and stress from measured velocity.", allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = made.add_argument
    add("inputs", metavar="INPUT", nargs="+", type=Path,
        help="A file that ParaView or the plugin reads, the files of a series, or three NIfTI components.")
    add("-o", "--output", required=True, type=Path,
        help="NAME.pvd, a VTK file such as NAME.vtu, or a folder. The drops go to NAME_drops.csv.")
    add("--overwrite", action="store_true", help="Replace the results of an earlier run; never an input.")
    add("--mask-file", metavar="FILE", type=Path, help="A mask image or closed surface that marks the fluid.")
    add("--set", metavar="STAGE.Property=VALUE", type=_assignment, action="append", default=[],
        help="Set a property of " + ", ".join(f"{what} ({stage})" for stage, what in STAGES.items()) +
        "; for instance reader.FlipY=on, prepare.VENC=1.5,0,0 or drop.Between=Planes.")
    add("--report", action="store_true", help="Also write NAME.html, the page for judging the result.")
    add("--no-pictures", action="store_true", help="Leave the report's pictures out: they need an X server.")
    add("--true-pressure", metavar="ARRAY", help="The array, in Pa, that the report measures errors against.")
    add("-q", "--quiet", action="store_true", help="Show only warnings and errors.")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    group = made.add_argument_group("the estimator")
    for name, setting in settings_of(proxy_class(ESTIMATOR)(no_update=True)).items():
        _add_setting(group, name, setting)
    return made


def _value(proxy: Proxy, name: str, setting: Any, text: str) -> Any:
    if setting.FindDomain("vtkSMArrayListDomain"):
        return array_choice(update(proxy.Source if name == "SourceMask" else proxy.Input), text)
    choices: dict[str, Any] = {choice.lower(): choice for choice in _choices(setting)}
    if setting.FindDomain("vtkSMBooleanDomain"):
        choices = SWITCHES
    if choices:
        if text.lower() not in choices:
            raise ValueError(f"{name} cannot be '{text}'. Give one of: "
                             f"{', '.join(_choices(setting) or ['on', 'off'])}.")
        return choices[text.lower()]
    if setting.IsA("vtkSMStringVectorProperty"):
        return text.split(",") if setting.GetRepeatable() else text
    kind, count = float if setting.IsA("vtkSMDoubleVectorProperty") else int, setting.GetNumberOfElements()
    try:
        numbers = [kind(word) for word in text.replace(",", " ").split()]
    except ValueError:
        numbers = []
    if not numbers or (len(numbers) != count and not setting.GetRepeatable()):
        raise ValueError(f"{name} takes {count} {'whole ' * (kind is int)}number(s), not '{text}'.")
    return numbers


def assign(proxy: Proxy, texts: dict[str, str]) -> Proxy:
    """Sets properties from the texts of their values."""
    settings = settings_of(proxy)
    for name, text in texts.items():
        if name not in settings:
            raise ValueError(f"{proxy.GetXMLLabel()} has no property {name}. It has: {', '.join(settings)}.")
        setattr(proxy, name, _value(proxy, name, settings[name], text))
    return proxy
