"""Makes and deletes ParaView's proxies, however the plugin was loaded."""
from typing import Any

from paraview import servermanager

from ..library import FilterError
from ..vtk_guards import checked
from .running import Proxy

# A proxy must be registered by the controller that initialized it.
CONTROLLER = servermanager.ParaViewPipelineController()


def proxy_class(name: str) -> Any:
    for module in (servermanager.filters, servermanager.sources):
        if hasattr(module, name):
            return getattr(module, name)
    raise FilterError(f"ParaView has no {name}. Load the StressRecovery plugin, or set PV_PLUGIN_PATH to the "
                      "folder that holds StressRecovery.so.")


def settings_of(proxy: Proxy) -> dict[str, Any]:
    """The vtkSMProperty of each value that a user can set, by name."""
    found = {}
    iterator = servermanager.vtkSMOrderedPropertyIterator()
    iterator.SetProxy(proxy.SMProxy)
    iterator.Begin()
    while not iterator.IsAtEnd():
        setting = iterator.GetProperty()
        if setting.IsA("vtkSMVectorProperty") and not setting.GetInformationOnly():
            found[iterator.GetKey()] = setting
        iterator.Next()
    return found


def set_properties(proxy: Proxy, **properties: Any) -> None:
    for name, value in properties.items():
        setattr(proxy, name, value)


def create(kind: str, **properties: Any) -> Proxy:
    """A filter that the pipeline browser does not list."""
    proxy = proxy_class(kind)(no_update=True)
    CONTROLLER.PreInitializeProxy(proxy)
    with checked():
        set_properties(proxy, **properties)
        CONTROLLER.PostInitializeProxy(proxy)
    return proxy


def register(proxy: Proxy, name: str) -> Proxy:
    """Lists a filter in the pipeline browser, and so in saved states."""
    CONTROLLER.RegisterPipelineProxy(proxy, name)
    return proxy
