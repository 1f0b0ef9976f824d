"""Finds the proxy of a new algorithm, and gives it the behaviour that its XML asks for."""
import importlib
import pkgutil
from typing import Any, Callable, Iterator

import numpy as np
from paraview import modules
from paraview.modules.vtkRemotingServerManager import vtkSMPropertyIterator, vtkSMProxyManager
from vtkmodules.vtkCommonCore import vtkCollection

from . import inheriting
from .inheriting import override, values_of

THIN = 0.01  # The box widget cannot be flat, as a plane's bounds are: it gets this part of its length.

# Python keeps for good the class that it first finds for an object, so all classes of proxy must be known.
for module in pkgutil.iter_modules(modules.__path__):
    if module.name.startswith("vtkRemoting"):
        importlib.import_module(f"{modules.__name__}.{module.name}")


def new_proxies(name: str) -> Iterator[Any]:
    """Those of this name that it has not given before. A remote server has none."""
    session = vtkSMProxyManager.IsInitialized() and vtkSMProxyManager.GetProxyManager().GetActiveSession()
    if session:
        known = vtkCollection()
        session.GetAllRemoteObjects(known)
        for proxy in known:
            if proxy.IsA("vtkSMProxy") and proxy.GetXMLName() == name and not hasattr(proxy, "is_watched"):
                proxy.is_watched = True
                yield proxy


def now_and_on(subject: Any, event: str, observer: Callable[[Any, str], None]) -> None:
    """ParaView makes an algorithm only after the first writes to its proxy."""
    subject.AddObserver(event, observer)
    observer(subject, event)


def _hint(owner: Any, name: str) -> Any:
    return owner.GetHints() and owner.GetHints().FindNestedElementByName(name)


def _put(setting: Any, values: Any) -> None:
    setting.SetElements(list(map(float, values)))


def _start_inside(domain: Any, _: str) -> None:
    """A point starts in the middle of the input's bounds in y and z, and in x at the part `along` of them.
    Six numbers start as those bounds, less that part on each side."""
    setting = domain.GetProperty()
    proxy = setting.GetParent()
    proxies = proxy.GetSessionProxyManager()
    if proxies.GetInLoadXMLState() or proxies.GetProxyName("sources", proxy) or not setting.IsValueDefault():
        return
    along = float(_hint(setting, "InnerPoint").GetAttribute("along"))
    ends = np.array([[domain.GetMinimum(axis), domain.GetMaximum(axis)] for axis in range(3)
                     if domain.GetMinimumExists(axis) and domain.GetMaximumExists(axis)])
    if len(ends) == 3 and (ends[:, 0] <= ends[:, 1]).all():
        parts: Any = [[along], [0.5], [0.5]] if setting.GetNumberOfElements() == 3 else [along, 1 - along]
        _put(setting, (ends[:, :1] + np.diff(ends) * parts).ravel())


def _follow_box(changed: Any, _: str) -> None:
    """The filter has Bounds, but ParaView's widget has a corner and lengths: each follows the other."""
    proxy = changed.GetParent()
    if getattr(proxy, "is_following", False):
        return
    bounds, corner, length = map(proxy.GetProperty, ("Bounds", "BoxCorner", "BoxLength"))
    proxy.is_following = True
    if changed is bounds:
        low, high = np.reshape(values_of(bounds), (3, 2)).T
        edges = np.where(high == low, THIN * max(high - low), high - low)
        _put(corner, low - (edges - (high - low)) / 2)
        _put(length, edges)
    else:
        _put(bounds, np.cumsum([values_of(corner), values_of(length)], axis=0).T.ravel())
    proxy.is_following = False


def _choose_view(proxy: Any, _: str) -> None:
    """A line chart cannot draw the single row of steady data. ParaView reads the hint after an update."""
    is_steady = proxy.GetDataInformation(0).GetNumberOfRows() == 1
    _hint(proxy, "View").SetAttribute("type", "SpreadSheetView" if is_steady else "XYChartView")


def adopt(tool: str) -> bool:
    """Tells whether it found a proxy."""
    found = list(new_proxies(tool))
    for proxy in found:
        if proxy.GetProperty(inheriting.LIST):
            inheriting.watch(proxy)
        if _hint(proxy, "RowForEachFrame"):
            proxy.AddObserver("UpdateDataEvent", _choose_view)
        if proxy.GetProperty("BoxCorner"):
            now_and_on(proxy.GetProperty("Bounds"), "ModifiedEvent", _follow_box)
            for name in ("BoxCorner", "BoxLength"):
                proxy.GetProperty(name).AddObserver("ModifiedEvent", _follow_box)
        place = vtkSMPropertyIterator()  # Python would never free that of NewPropertyIterator().
        place.SetProxy(proxy)
        while not place.IsAtEnd():
            setting = place.GetProperty()
            if _hint(setting, "InnerPoint"):
                now_and_on(setting.GetDomain("range"), "DomainModifiedEvent", _start_inside)
            if _hint(setting, "PlainIfSingle"):  # Scripts read a list of one file as a text.
                override(setting, "GetRepeatable", lambda own: own.GetNumberOfElements() != 1)
            place.Next()
    return bool(found)
