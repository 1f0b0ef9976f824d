"""Runs a script's tests so that a second run, with the public data, repeats none."""
import os
import re
import sys
import unittest
from pathlib import Path

SKIPPED = 77


def main():
    """Runs the script's tests, and exits with CTest's code for 'skipped' if all of them were.

    With a folder in SVE_SKIP_LISTS, it lists there the tests that it skips, and the next run has only those.
    """
    folder = os.environ.get("SVE_SKIP_LISTS")
    skip_list = folder and Path(folder, "-".join(Path(sys.argv[0]).resolve().parts[-2:]))
    chosen = skip_list.read_text().split() if skip_list and skip_list.exists() else None
    result = unittest.main(exit=False, defaultTest=chosen).result
    names = {name for test, _ in result.skipped for name in re.findall(r"__main__\.([\w.]+)", test.id())}
    if skip_list and names:
        skip_list.write_text("\n".join(sorted(names)))
    if not result.wasSuccessful():
        sys.exit(1)
    skipped = sum(isinstance(test, unittest.TestCase) and not hasattr(test, "test_case")
                  for test, _ in result.skipped)
    sys.exit(SKIPPED if skipped == result.testsRun else 0)
