"""Progress, warnings and errors, on the standard error."""
import contextlib
import sys
from typing import Callable, Iterator

from ..judging.survey import listening
from ..library import FilterWarning

FAILURES = (RuntimeError, ValueError, OSError, ImportError, MemoryError)


def cause(error: Exception) -> str:
    return str(error) or "There is not enough memory."


class Console:
    """`quiet` leaves out the progress, and `silent` the warnings too."""

    def __init__(self, quiet: bool, silent: bool, doubts: Callable[[], list[FilterWarning]]) -> None:
        self.quiet, self.silent, self.doubts = quiet, silent, doubts
        self._said: dict[str, FilterWarning] = {}

    def warn(self, *more: str, code: str = "") -> None:
        """Gives the warnings that are new."""
        for doubt in (*self.doubts(), *(FilterWarning(text, code) for text in more)):
            if str(doubt) not in self._said and not self.silent:
                print(f"stress-recovery: warning: {doubt}", file=sys.stderr, flush=True)
            self._said[str(doubt)] = doubt

    def all(self) -> list[FilterWarning]:
        self.warn()
        return list(self._said.values())

    def progress(self, text: str) -> None:
        self.warn()
        if not self.quiet:
            print(text, file=sys.stderr, flush=True)

    @staticmethod
    def fail(text: str) -> None:
        print(f"stress-recovery: error: {text}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def listening_console(quiet: bool, silent: bool = False) -> Iterator[Console]:
    with listening() as doubts:
        console = Console(quiet, silent, doubts)
        try:
            yield console
        finally:
            console.warn()
