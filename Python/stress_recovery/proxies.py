"""Makes and deletes ParaView's proxies, however the plugin was loaded."""
import contextlib
from typing import Any, Iterator, Sequence

from paraview import servermanager, simple

from .running import FilterError, Proxy, checked

ESTIMATOR = "StressVelocityEstimator"
# A proxy must be registered by the controller that initialized it.
CONTROLLER = servermanager.ParaViewPipelineController()


def proxy_class(name: str) -> Any:
    for module in (servermanager.filters, servermanager.sources):
        if hasattr(module, name):
            return getattr(module, name)
    raise FilterError(f"ParaView has no {name}. Load the StressRecovery plugin, or set PV_PLUGIN_PATH to the "
                      "folder that holds StressRecovery.so.")


def settings_of(proxy: Proxy, kind: str = "vtkSMVectorProperty") -> dict[str, Any]:
    """The vtkSMProperty of each value that a user can set, by name."""
    found = {}
    iterator = servermanager.vtkSMOrderedPropertyIterator()
    iterator.SetProxy(proxy.SMProxy)
    iterator.Begin()
    while not iterator.IsAtEnd():
        setting = iterator.GetProperty()
        if setting.IsA(kind) and not setting.GetInformationOnly():
            found[iterator.GetKey()] = setting
        iterator.Next()
    return found


def create(kind: str, like: Sequence[Proxy] = (), **properties: Any) -> Proxy:
    """A filter or reader that the pipeline browser does not list.

    It starts from the settings and inputs that it shares with each of `like` in turn.
    """
    proxy = proxy_class(kind)(no_update=True)
    CONTROLLER.PreInitializeProxy(proxy)
    for model in like:
        given = settings_of(model, "vtkSMProperty")
        for name, setting in settings_of(proxy, "vtkSMProperty").items():
            if name in given:
                setting.Copy(given[name])
    with checked():
        for name, value in properties.items():
            if proxy.GetProperty(name) is None:
                raise ValueError(f"{kind} has no property {name}. It has: {', '.join(settings_of(proxy))}.")
            setattr(proxy, name, value)
        CONTROLLER.PostInitializeProxy(proxy)
    return proxy


def register(proxy: Proxy, name: str) -> Proxy:
    """Lists a filter in the pipeline browser, and so in saved states."""
    CONTROLLER.RegisterPipelineProxy(proxy, name)
    return proxy


@contextlib.contextmanager
def keeping_selection() -> Iterator[None]:
    """Restores the active source and view."""
    source, view = simple.GetActiveSource(), simple.GetActiveView()
    try:
        yield
    finally:
        simple.SetActiveSource(source)
        simple.SetActiveView(view)
