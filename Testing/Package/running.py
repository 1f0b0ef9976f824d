"""Runs the command in this process, and reads what it writes."""
import contextlib
import csv
import io
import re
import resource
import sys
import tempfile
import unittest
from html.parser import HTMLParser
from pathlib import Path
from unittest import mock

import numpy as np
from channel import CHANNEL, STEP

from stress_recovery import command
from stress_recovery.library import Data, Geometry, Kind, Source, write_series


def image(step=STEP, **arrays):
    """Of arrays [x, y] or [x, y, component]; by default the channel's velocity."""
    arrays = {name: values[:, :, None] for name, values in (arrays or {"Velocity": CHANNEL}).items()}
    return Data(Geometry(Kind.IMAGE, next(iter(arrays.values())).shape[:3], spacing=[step] * 3), (arrays, {}))


def write_frames(path, frames):
    write_series(path, Source(len(frames), frames.__getitem__, 0.1 * np.arange(len(frames))))


def column(path, name):
    with open(path) as file:
        return np.array([float(row[name]) for row in csv.DictReader(file)])


@contextlib.contextmanager
def files_up_to(size):
    """A write beyond that size fails, as on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data

    def number(self, pattern):
        return float(re.search(pattern, self.text)[1])


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(contextlib.chdir(self.folder))

    def files(self):
        return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    def call(self, *words):
        with (mock.patch.object(sys, "argv", ["stress-recovery", *map(str, words)]),
              contextlib.redirect_stderr(io.StringIO()) as said):
            return command.main(), said.getvalue()

    def succeeds(self, *words):
        status, said = self.call(*words)
        self.assertEqual(status, 0, said)
        return said

    def refuses(self, pattern, *words):
        before = self.files()
        status, said = self.call(*words)
        self.assertEqual(status, 1, said)
        self.assertRegex(said, f"stress-recovery: error: .*{pattern}")
        self.assertEqual(self.files(), before)
