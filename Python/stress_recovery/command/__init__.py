"""The command stress-recovery."""
import signal
import sys

from .cohort import is_cohort, run_cohort
from .console import FAILURES, Console, cause, listening_console
from .job import run
from .options import parse


def main() -> int:
    """Returns the exit status."""
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    try:
        options = parse(sys.argv[1:])
        with listening_console(options.quiet) as console:
            if is_cohort(options):
                run_cohort(run, options, console)
            else:
                run(options, console)
    except FAILURES as error:
        Console.fail(cause(error))
        return 1
    except KeyboardInterrupt:
        print("stress-recovery: stopped", file=sys.stderr)
        return 130
    return 0
