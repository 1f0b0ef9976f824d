"""Calls the library, and turns its failures, doubts and progress into Python's."""
import contextlib
import itertools
import signal
import sys
import threading
import warnings
from ctypes import byref
from typing import Any, Callable, Iterator, Sequence

from .native import PROGRESS, Handle, decoded, encoded, function

Progress = Callable[[str, float], Any]
OK, INPUT, CANCELLED, UNSUPPORTED = 0, 1, 5, 7
SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGALRM") if hasattr(signal, name)]
PACKAGE = __name__.partition(".")[0]
_thread = threading.local()
_NOTHING = contextlib.nullcontext()


class FilterError(RuntimeError):
    """A reader, filter or writer has failed."""


class Unsupported(FilterError):
    """The input may be sound, but this build cannot treat it."""


class BadFrame(FilterError):
    """A source cannot give one frame. The library fails only if it needs that frame, not in reading ahead."""


class FilterWarning(UserWarning):
    """A reader or filter doubts its input. `code` is the kind of doubt, and `frames` where it arose.

    Warnings of one `topic` say the same.
    """

    def __init__(self, text: str = "", code: str = "", frames: Sequence[int] = (),
                 by_text: bool = False) -> None:
        super().__init__(text)
        self.code, self.frames, self.topic = code, list(frames), code + text * by_text


def _warn(warning: FilterWarning) -> None:
    """Blames the first line outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in (PACKAGE, "contextlib"):
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


class Context:
    """Serves this thread's calls within a `with` block. A call outside any block gets a context of its own.

    progress  Is told each stage and the part of it that is done. What it raises cancels the call.
    quiet     Leaves the warnings in `warnings`. Otherwise they are also Python's at the end of the block.
    """

    def __init__(self, progress: Progress | None = None, quiet: bool = False) -> None:
        if progress is not None and not callable(progress):
            raise ValueError("`progress` must be a function of the stage and the part of it that is done.")
        self.handle, self._progress, self._quiet = Handle(), progress, quiet
        self._raised: BaseException | None = None
        self._calling = False
        self._doubts: list[FilterWarning] = []
        if function("context_create")(byref(self.handle)) != OK:
            raise MemoryError
        self.handle.own(function("context_destroy"))
        function("context_set_progress")(self.handle, _report, None)

    def __enter__(self) -> "Context":
        vars(_thread).setdefault("contexts", []).append(self)
        return self

    def __exit__(self, *_: Any) -> None:
        _thread.contexts.pop()
        if not self._quiet:
            for warning in self.take_warnings():
                _warn(warning)

    def take_warnings(self) -> list[FilterWarning]:
        taken = self.warnings if self._doubts or function("context_warning")(self.handle, 0) else []
        function("context_clear_warnings")(self.handle)
        self._doubts.clear()
        return taken

    @property
    def warnings(self) -> list[FilterWarning]:
        found = itertools.takewhile(bool, (function("context_warning")(self.handle, k)
                                           for k in itertools.count()))
        return self._doubts + [FilterWarning(decoded(c.text), decoded(c.code), c.frames[:c.n_frames],
                                             c.by_text) for c in (pointer.contents for pointer in found)]

    def _guard(self, action: Callable[..., Any], *arguments: Any) -> None:
        try:
            action(*arguments)
        except BaseException as error:
            if self._raised is None:
                self._raised = error

    @contextlib.contextmanager
    def guarding_signals(self) -> Iterator[None]:
        """A handler runs on entering a callback, before any `try`: ctypes would drop its exception. Each call
        guards against that, unless it lies within this block, which spares it the cost."""
        ours = threading.current_thread() is threading.main_thread()
        handlers: dict[int, Any] = {number: signal.getsignal(number) for number in SIGNALS if ours}
        handlers = {number: handler for number, handler in handlers.items() if callable(handler)}
        self._calling = True
        try:
            for number in handlers:
                signal.signal(number, lambda caught, frame: self._guard(handlers[caught], caught, frame))
            yield
        finally:
            self._calling = False
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def call(self, target: Any, *arguments: Any) -> None:
        try:
            with _NOTHING if self._calling else self.guarding_signals():
                status = target(self.handle, *arguments)
            if self._raised is not None:
                raise self._raised
        finally:
            self._raised = None
        if status != OK:
            kind = Unsupported if status == UNSUPPORTED else FilterError
            raise kind(decoded(function("context_message")(self.handle)))


def current() -> contextlib.AbstractContextManager[Context]:
    contexts = getattr(_thread, "contexts", None)
    if contexts:
        return contextlib.nullcontext(contexts[-1])
    return Context()


def call(name: str, *arguments: Any) -> None:
    """Calls sve_<name>(context, *arguments). Raises what a callback raised, or FilterError."""
    with current() as context:
        context.call(function(name), *arguments)


def doubt(code: str, text: str) -> None:
    """Adds a warning about a call's arguments to those of the library."""
    with current() as context:
        context._doubts.append(FilterWarning(text, code))


def in_callback(action: Callable[..., Any], *arguments: Any) -> int:
    """The status for the library. An exception cannot pass through C, so it waits until the call returns."""
    context = _thread.contexts[-1]
    if context._raised is None:
        context._guard(action, *arguments)
        if isinstance(failure := context._raised, BadFrame):
            context._raised = None
            return function("context_fail")(context.handle, INPUT, encoded(str(failure)))
    return OK if context._raised is None else CANCELLED


@PROGRESS
def _report(_: int, stage: bytes, fraction: float) -> bool:
    progress = _thread.contexts[-1]._progress
    return in_callback(progress or (lambda *_: None), decoded(stage), fraction) == OK
