"""ParaView's readers, for the command."""
from typing import Any

from paraview import simple

from .proxies import settings_of

SWITCHES = {"on": 1, "true": 1, "1": 1, "off": 0, "false": 0, "0": 0}


def _choices(setting: Any) -> list[str]:
    domain = setting.FindDomain("vtkSMEnumerationDomain")
    return [domain.GetEntryText(k) for k in range(domain.GetNumberOfEntries())] if domain else []


def _value(name: str, setting: Any, text: str) -> Any:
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


def paraview_reader(path: str, texts: dict[str, str]) -> Any:
    """The VTK object of the reader that ParaView chooses, with properties set from their texts."""
    proxy = simple.OpenDataFile(path)
    try:
        settings = settings_of(proxy)
        # The reader of CGNS starts with no array at all.
        for name in settings.keys() & {"PointArrayStatus", "CellArrayStatus"}:
            if not len(arrays := proxy.GetProperty(name)):
                arrays.SelectAll()
        for name, text in texts.items():
            if name not in settings:
                raise ValueError(f"{proxy.GetXMLLabel()} has no property {name}. "
                                 f"It has: {', '.join(settings)}.")
            proxy.SetPropertyWithName(name, _value(name, settings[name], text))
        return proxy.GetClientSideObject()
    finally:
        simple.Delete(proxy)
