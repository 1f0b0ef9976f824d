"""Makes VTK's failures Python's. It only logs most of them, and ends the process on some."""
import contextlib
import os
import re
import signal
import warnings
from typing import Any, Callable, Iterator

from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow

from .library import FilterError, FilterWarning

MESSAGE = re.compile(r"(?:ERROR|Warning|Generic Warning): In [^\n]*\n(?:\w+ ?\(\w+\): )?(.*)", re.DOTALL)
# The pipeline's own error, which follows the cause and goes on to print the whole request.
DUMP = re.compile(r"(?<=returned failure) for request.*", re.DOTALL)
# Some readers only warn of a file that is cut short, and leave the rest of an array as memory had it.
CUT_SHORT = re.compile(r"error reading (ascii|binary)|premature|end of file|\bEOF\b|truncated|too short|"
                       r"read(ing)? (operation )?failed|not enough data", re.IGNORECASE)


@contextlib.contextmanager
def checked(*algorithms: Any) -> Iterator[None]:
    """Raises VTK's first error in the block, and passes its warnings on. Neither is logged."""
    heard: dict[str, list[str]] = {"ErrorEvent": [], "WarningEvent": []}

    def listen(_: Any, event: str, text: Any) -> None:
        # pvpython sends sys.stderr to the output window too.
        match = MESSAGE.match(text.decode(errors="replace") if isinstance(text, bytes) else text or "")
        if match:
            is_error = event == "ErrorEvent" or CUT_SHORT.search(match[1])
            heard["ErrorEvent" if is_error else event].append(DUMP.sub(".", match[1].strip()))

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


def in_a_child(action: Callable[[], None]) -> int:
    """Acts in a silent copy of this process, where the system can make one.

    Returns 0 for success, 1 for an exception, and a negative number for a crash.
    """
    child = os.fork() if hasattr(os, "fork") else None
    if child:
        try:
            return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        except KeyboardInterrupt:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
            raise
    status = 1
    try:
        for stream in (1, 2) if child == 0 else ():
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        with contextlib.suppress(Exception):
            action()
            status = 0
    finally:
        if child == 0:
            os._exit(status)
    return status
