"""Files as recordings."""
import os
from pathlib import Path
from typing import Any, Iterable

import numpy as np

from .arrays import Layout
from .library import CELLS, POINTS, Settings, Source, open_files, reader_for
from .library.source import FileName


class Recording:
    """Frames that are read when they are needed. estimate() takes it in place of arrays.

    recording[k] gives a frame's arrays by name, recording[name] an array of all frames, and a slice another
    recording. Arrays are [x, y, z, component], with no z if there is one layer, or [point, component].

    times  None if the files have none.
    names  Of the first frame's arrays. Of a name that points and cells both have, the points' is given.
    grid   The first frame's: kind, counts, origin, spacing, axes; or points and cells.
    """

    def __init__(self, source: Source) -> None:
        first = source.read(0)
        self.source, self.times, self.files = source, source.times, list(source.files)
        self.grid, self.notes = first.geometry, first.notes
        self.names = list(first.arrays[POINTS] | first.arrays[CELLS])
        self._planar = self.grid.shape()[2:] == (1,)
        shapes = {at: self.grid.shape(at)[:2 if self._planar else 3] for at in (POINTS, CELLS)}
        self.layout = Layout(shapes, timed=True)

    def _arranged(self, values: np.ndarray) -> np.ndarray:
        return values[:, :, 0] if self._planar and values.shape[2:3] == (1,) else values

    @property
    def positions(self) -> np.ndarray:
        """Of the first frame's points."""
        return self._arranged(self.grid.positions())

    def __len__(self) -> int:
        return self.source.n_frames

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, key: int | slice | str) -> Any:
        if isinstance(key, slice):
            source, chosen = self.source, range(len(self))[key]
            if not chosen:
                raise IndexError(f"That slice holds none of the {len(self)} frames.")
            times = None if self.times is None else self.times[key]
            return Recording(Source(len(chosen), lambda k: source.read(chosen[k]), times, self.files))
        if not isinstance(key, str):
            points, cells = self.source.read(range(len(self))[key]).arrays
            return {name: self._arranged(values) for name, values in (cells | points).items()}
        if key not in self:
            raise KeyError(f"The recording has no array {key}. It has: {', '.join(self.names)}.")
        return np.stack([self[k][key] for k in range(len(self))])

    def __repr__(self) -> str:
        size = " x ".join(map(str, self.layout.shapes[POINTS]))
        return f"<Recording of {len(self)} frame(s) of {size} points, with {', '.join(self.names)}>"


def read(path: FileName | Iterable[FileName], **settings: Any) -> Recording:
    """Opens a file, the files of a series in any order, or those of a velocity's components in theirs.

    settings  The reader's, such as FrameInterval. Raises FilterError if the files cannot be read.
    """
    paths = [Path(each) for each in ([path] if isinstance(path, (str, os.PathLike)) else path)]
    if not paths:
        raise ValueError("The list of files is empty.")
    tool = reader_for(paths[0])
    return Recording(open_files(paths, Settings(tool, **settings) if tool else None))
