"""The frames of a recording, from Python or from files, and the writers."""
import dataclasses
import os
import threading
from ctypes import byref, c_char_p, c_double
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np

from . import native
from .context import call, current, in_callback
from .data import Data, lend, received, to_c, view
from .native import Handle, decoded, encoded, function
from .settings import Settings, listed

FileName = str | os.PathLike
# The libraries of some formats, HDF5's among them, serve one thread at a time.
_reading = threading.RLock()


@dataclasses.dataclass(eq=False)
class Source:
    """As sve_source. What `read` raises comes out of the call that needed the frame."""
    n_frames: int
    read: Callable[[int], Data]
    times: np.ndarray | None = None
    files: Sequence[Path] = ()  # All that it reads.
    stamp: int = 0

    def map(self, change: Callable[[int, Data], Data]) -> "Source":
        """A source whose frames are change(index, frame)."""
        return dataclasses.replace(self, read=lambda index: change(index, self.read(index)))

    def to_c(self) -> Any:
        def read(index: int, frame: int) -> None:
            lend(self.read(index), frame)

        c = native.sve_source(self.n_frames, read=native.READ(lambda _, __, *rest: in_callback(read, *rest)),
                              stamp=self.stamp)
        if self.times is not None:
            c.kept = np.array(self.times, float).reshape(self.n_frames)
            c.times = c.kept.ctypes.data
        return c

    @classmethod
    def from_c(cls, c: Any, owner: Handle, lock: Any) -> "Source":
        def read(index: int) -> Data:
            if not 0 <= index < c.n_frames:
                raise IndexError(f"There is no frame {index}: they count from 0 to {c.n_frames - 1}.")
            with lock, current() as context:
                return received(lambda frame: context.call(c.read, c.user_data, index, frame), owner)

        return cls(c.n_frames, read, view(c.times, (c.n_frames,), float).copy() if c.times else None)


def _path(path: FileName) -> bytes:
    return encoded(os.fsdecode(path))


def reader_for(path: FileName) -> str | None:
    """The tool that reads a file, if any does."""
    with _reading:
        return decoded(function("reader_for")(_path(path))) or None


def is_piv_file(path: FileName) -> bool:
    return function("is_piv_file")(_path(path))


def snapped(times: np.ndarray, time: float) -> float:
    """A frame's own time if only rounding keeps `time` from it."""
    return function("time_snap")(len(times), times.ctypes.data, time)


def only_count(times: np.ndarray) -> bool:
    return function("times_only_count")(len(times), times.ctypes.data)


def _close(recording: int) -> None:
    with _reading:
        function("recording_destroy")(recording)


def open_files(paths: Sequence[FileName], settings: Settings | None = None) -> Source:
    """One file, the files of a series in any order, or those of a velocity's components."""
    handle = Handle()
    with _reading:
        call("recording_open", len(paths), (c_char_p * len(paths))(*map(_path, paths)),
             settings and settings.handle, byref(handle))
    handle.own(_close)
    source = Source.from_c(function("recording_source")(handle), handle, _reading)
    source.files = [Path(decoded(name)) for name in listed(lambda k: function("recording_file")(handle, k))]
    return source


def check_series(frame_files: Sequence[FileName], n_frames: int, stored: Any, interval: float) -> np.ndarray:
    """The times of frames that the caller reads, after the check that open_files() makes of a series."""
    times, own = np.empty(n_frames), None if stored is None else np.array(stored, float).reshape(n_frames)
    call("check_series", n_frames, (c_char_p * n_frames)(*map(_path, frame_files)) if frame_files else None,
         None if own is None else own.ctypes.data, interval, times.ctypes.data)
    return times


def check_grid_size(counts: Sequence[float]) -> None:
    call("check_grid_size", (c_double * 3)(*counts))


def write_data(path: FileName, data: Data) -> None:
    """VTK XML of the type that the name ends in, or a table as .csv."""
    call("write_data", _path(path), byref(to_c(data)))


def write_image(path: FileName, source: Source, array: str) -> None:
    """One array of an image's frames, as NIfTI or NRRD."""
    call("write_image", _path(path), byref(source.to_c()), encoded(array))


def write_series(path: FileName, source: Source, suffix: str | None = None) -> None:
    """NAME.pvd, and a file for each frame in the folder NAME."""
    call("write_series", _path(path), byref(source.to_c()), encoded(suffix) if suffix else None)


def export_suffixes() -> list[str]:
    return [decoded(suffix) for suffix in listed(function("export_suffix"))]


def export(path: FileName, given: Source | Data) -> None:
    """All frames, or a table, as one file with units: CSV, Tecplot, MATLAB or NetCDF."""
    source = Source(1, [given].__getitem__) if isinstance(given, Data) else given

    def read(index: int) -> Data:
        """Another thread may hold what makes the frame, and wait to read a file."""
        _reading.release()
        try:
            return source.read(index)
        finally:
            _reading.acquire()

    with _reading:
        call("export", _path(path), byref(dataclasses.replace(source, read=read).to_c()))


def array_units(data: Data) -> dict[str, str]:
    """By the data's record; empty where that does not tell."""
    c = to_c(data)
    return {name: decoded(function("array_unit")(byref(c), encoded(name))) for own in data.arrays
            for name in own}
