"""Turns VTK's errors and warnings into Python's: VTK only logs them."""
import contextlib
import re
import warnings
from typing import Any, Iterator

from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow

from .library import FilterError, FilterWarning

MESSAGE = re.compile(r"(?:ERROR|Warning|Generic Warning): In [^\n]*\n(?:\w+ ?\(\w+\): )?(.*)", re.DOTALL)


@contextlib.contextmanager
def checked(*algorithms: Any) -> Iterator[None]:
    """Raises VTK's first error in the block, and passes its warnings on. Neither is logged."""
    heard: dict[str, list[str]] = {"ErrorEvent": [], "WarningEvent": []}

    def listen(_: Any, event: str, text: Any) -> None:
        # pvpython sends sys.stderr to the output window too.
        match = MESSAGE.match(text.decode(errors="replace") if isinstance(text, bytes) else text or "")
        if match:
            heard[event].append(match[1].strip())

    setattr(listen, "CallDataType", "string0")
    # The window hears the readers inside readers; an observed algorithm stays out of the GUI's log.
    observers = [(source, source.AddObserver(event, listen))
                 for source in (vtkOutputWindow.GetInstance(), *algorithms) for event in heard]
    verbosity = vtkLogger.GetCurrentVerbosityCutoff()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        yield
    finally:
        vtkLogger.SetStderrVerbosity(verbosity)
        for source, observer in observers:
            source.RemoveObserver(observer)
        for text in heard["WarningEvent"]:
            warnings.warn(text, FilterWarning, stacklevel=4)
    if heard["ErrorEvent"]:
        raise FilterError(heard["ErrorEvent"][0])
