"""Properties that are either set, or follow the record of the filter's input.

The hidden property LIST names those that are set. A script sets one by any write. A panel writes all its
widgets on Apply, so it sets only what it changes. While one is not set, the GUI shows the value in use.
"""
import contextlib
import functools
import sys
import traceback
from typing import Any, Callable, Iterator

import numpy as np
from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager
from stress_recovery.library import Settings, SettingType
from vtkmodules.vtkCommonCore import vtkWeakReference

# ParaView copies and restores properties in the order of their names, and this one must come last.
LIST = "userSettings"
HEADING = "set:"  # Without it, as from a remote client, those are set that differ from their defaults.
_writing: list[Any] = []


@functools.cache
def _defaults(tool: str) -> dict[str, list[float]]:
    settings = Settings(tool)
    return {name: settings.numbers(name) for name, row in settings.rows.items()
            if row.inherited and row.type != SettingType.ARRAY}


def is_set(tool: str, name: str, values: list[float], listed: str) -> bool:
    return name in listed.split() if listed else values != _defaults(tool)[name]


def values_of(setting: Any) -> list[float]:
    return list(map(setting.GetElement, range(setting.GetNumberOfElements())))


def _is_set(setting: Any) -> bool:
    proxy = setting.GetParent()
    return is_set(proxy.GetXMLName(), setting.GetXMLName(), values_of(setting),
                  proxy.GetProperty(LIST).GetElement(0) or "")


@contextlib.contextmanager
def _muted(setting: Any) -> Iterator[None]:
    _writing.append(setting)
    try:
        yield
    finally:
        _writing.pop()


def _show(setting: Any, values: list[float]) -> None:
    """Writes without setting. ParaView skips a write of the present values, unless it follows a resize."""
    with _muted(setting):
        for index, value in enumerate(values):
            setting.SetElement(index, type(setting.GetElement(index))(value))
        if not _is_set(setting):
            setting.SetNumberOfElements(len(values) + 1)
            setting.SetNumberOfElements(len(values))
            setting.ClearUncheckedElements()
    setting.shown = values


def _inherited(proxy: Any) -> dict[str, Any]:
    return {name: proxy.GetProperty(name) for name in _defaults(proxy.GetXMLName())}


def _list(proxy: Any, **changes: bool) -> None:
    names = [name for name, setting in _inherited(proxy).items() if changes.get(name, _is_set(setting))]
    with _muted(listed := proxy.GetProperty(LIST)):
        listed.SetElement(0, " ".join([HEADING, *names]))


def _is_loading(proxy: Any) -> bool:
    return proxy.GetSessionProxyManager().GetInLoadXMLState()


def _on_write(setting: Any, _: str) -> None:
    if _writing:
        return
    by_script = sys._getframe().f_back is not None
    if not _is_loading(setting.GetParent()) and (by_script or values_of(setting) != setting.shown):
        _list(setting.GetParent(), **{setting.GetXMLName(): True})
    _show(setting, values_of(setting))


def _on_list(listed: Any, _: str) -> None:
    proxy = listed.GetParent()
    for name, setting in _inherited(proxy).items() if not _writing else ():
        keeps = _is_set(setting) or _is_loading(proxy)
        _show(setting, values_of(setting) if keeps else _defaults(proxy.GetXMLName())[name])


def _reset(setting: Any) -> None:
    proxy = setting.GetParent()
    _list(proxy, **{setting.GetXMLName(): False})
    _show(setting, _defaults(proxy.GetXMLName())[setting.GetXMLName()])


def _follow(proxy: Any, _: str) -> None:
    algorithm = proxy.GetClientSideObject()
    if _is_loading(proxy) or not hasattr(algorithm, "settings_in_use"):
        return
    _list(proxy)
    in_use = algorithm.settings_in_use()
    for name, setting in _inherited(proxy).items():
        edited = list(map(setting.GetUncheckedElement, range(setting.GetNumberOfUncheckedElements())))
        values = np.where(np.isnan(in_use.numbers(name)), _defaults(in_use.tool)[name], in_use.numbers(name))
        if not _is_set(setting) and edited == setting.shown != values.tolist():
            _show(setting, values.tolist())


def override(setting: Any, method: str, action: Callable[[Any], Any]) -> None:
    """For callers in Python. The reference is weak, since collecting a cycle would drop the attribute."""
    reference = vtkWeakReference()
    reference.Set(setting)
    setattr(setting, method, lambda: action(reference.Get()))


def _being_written(proxy: Any) -> dict[str, bool]:
    """A script's first write makes the algorithm, and so comes before our observers."""
    callers = (frame.f_locals.get("self") for frame, _ in traceback.walk_stack(sys._getframe())
               if frame.f_code.co_name == "_UpdateProperty")
    return {caller.SMProperty.GetXMLName(): True for caller in callers
            if caller is not None and caller.SMProperty.GetParent() is proxy}


def watch(proxy: Any) -> None:
    if not _is_loading(proxy):
        _list(proxy, **_being_written(proxy))
    for setting in _inherited(proxy).values():
        _show(setting, values_of(setting))
        setting.AddObserver("ModifiedEvent", _on_write)
        # Traces and Python states take the properties for which this is false.
        override(setting, "IsValueDefault", lambda own: not _is_set(own))
        for method in ("ResetToDefault", "ResetToXMLDefaults"):
            override(setting, method, _reset)
    proxy.GetProperty(LIST).AddObserver("ModifiedEvent", _on_list)
    # Only the GUI can undo. Scripts outside it go on reading the default.
    if vtkSMProxyManager.GetProxyManager().GetUndoStackBuilder():
        for event in ("UpdateInformationEvent", "UpdateDataEvent"):
            proxy.AddObserver(event, _follow)
