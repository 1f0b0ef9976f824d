"""The plugin that needs no compiler. Load this file in Tools > Manage Plugins, and keep it in its folder."""
import os
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from xml.etree import ElementTree

from paraview.modules.vtkRemotingCore import vtkProcessModule as Process
from paraview.modules.vtkRemotingCore import vtkPVPluginTracker
from vtkmodules.vtkCommonCore import vtkOutputWindow

OLDEST_PYTHON = (3, 10)
FOLDER = Path(os.path.abspath(__file__)).parent
PANELS = FOLDER / "stress_recovery_plugin/panels.xml"
TRACKER = vtkPVPluginTracker.GetInstance()

paraview_plugin_name = "StressRecoveryPython"
paraview_plugin_version = "0.1.0"


def _say(text: str) -> None:
    vtkOutputWindow.GetInstance().DisplayWarningText(f"StressRecovery: {text}\n")


def _loaded(name: str) -> str:
    """The file of a plugin; empty if it is not loaded."""
    return "".join(TRACKER.GetPluginFileName(k) for k in range(TRACKER.GetNumberOfPlugins())
                   if TRACKER.GetPluginLoaded(k) and TRACKER.GetPluginName(k) == name)


def _steps_aside(*_: Any) -> bool:
    """A plugin that ParaView loads later replaces the filters of the same names."""
    if compiled := _loaded("StressRecovery"):
        TRACKER.RemoveObserver(_observer)
        _say(f"The compiled plugin {compiled} is loaded, so the Python plugin in {FOLDER} steps aside. Both "
             "give the same results.")
    return bool(compiled)


def _panels() -> str:
    if sys.version_info < OLDEST_PYTHON:
        raise ImportError("StressRecovery needs Python {}.{}, which ParaView has from 5.12 on. Take a newer "
                          "ParaView.".format(*OLDEST_PYTHON))
    if not PANELS.exists():
        raise ImportError(f"{FOLDER} holds only a part of StressRecovery. Unpack the whole zip, and load "
                          "StressRecovery.py from there.")
    sys.path.insert(0, str(FOLDER))
    from stress_recovery.library import tools
    tools()  # Fails now if the library is for another system.
    # The Macros menu takes further folders from this variable alone.
    known = [folder for folder in os.environ.get("PV_MACRO_PATH", "").split(os.pathsep) if folder]
    os.environ["PV_MACRO_PATH"] = os.pathsep.join(dict.fromkeys([*known, str(FOLDER / "macros")]))
    root = ElementTree.parse(PANELS).getroot()
    # A display is also made on the client, which would abort if it had not loaded the plugin too.
    if Process.GetProcessType() not in (Process.PROCESS_CLIENT, Process.PROCESS_BATCH):
        root[:] = [group for group in root if group.get("name") != "representations"]
    return ElementTree.tostring(root, encoding="unicode")


_observer = TRACKER.AddObserver("RegisterEvent", _steps_aside)
# ParaView takes the XML from any object that has this attribute.
proxies = SimpleNamespace(_pvsm_proxy_xml="<ServerManagerConfiguration/>" if _steps_aside() else _panels())
