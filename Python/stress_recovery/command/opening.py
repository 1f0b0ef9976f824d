"""Opens files with the library's readers, or else with ParaView's or VTK's."""
import contextlib
import dataclasses
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..library import (Context, Data, FilterError, Settings, Source, open_files, reader_for, write_data,
                       write_series)
from ..library.context import Unsupported

DICOM = "FlowDICOMReader"
# ParaView has no other reader for these.
OWN_FORMATS = ("PIVReader", "FlowNIfTIReader", "FlowHDF5Reader", DICOM)


def write_frames(path: Path, suffix: str, frames: Source) -> None:
    """As NAME.pvd with files of that suffix, or the only one as a file of its own."""
    if path.suffix != ".pvd":
        return write_data(path, frames.read(0))
    write_series(path, frames, suffix)


class Files:
    """Files that the library reads, and whose results it writes. `stage` describes them for the report.

    A `step` overrules the times of the source; `own_times` are those that it would have without.
    """

    def __init__(self, paths: list[Path], texts: dict[str, str], step: float) -> None:
        tool = reader_for(paths[0])
        try:
            settings = Settings(tool, **texts) if tool else None
        except ValueError as error:
            if tool in OWN_FORMATS or texts.keys() <= Settings(str(tool)).rows.keys():
                raise
            raise Unsupported(error) from error  # ParaView's reader may have the property.
        self.own_times: np.ndarray | None = None
        if settings and step:
            with contextlib.suppress(FilterError), Context(quiet=True):
                self.own_times = open_files(paths, settings).times
            settings["FrameInterval"] = step
        self.source = open_files(paths, settings)
        self.stage = str(tool), {"FileName": paths} | texts

    def write(self, path: Path, suffix: str, solve: Callable[[int], Data], added: set[str]) -> None:
        """Writes the frames that `solve` gives, in their order. `added` names the new arrays and notes."""
        suffix = suffix or ".vtp" * (self.source.files[-1].suffix.lower() == ".vtp")
        write_frames(path, suffix, dataclasses.replace(self.source, read=solve))


def open_input(paths: list[Path], texts: dict[str, str], step: float = 0) -> Any:
    """Files, or its like for other formats. `texts` are the reader's properties."""
    for path in paths:
        if path.is_dir() and reader_for(path) != DICOM:
            raise ValueError(f"The folder {path} holds no DICOM file. For other formats, name the files.")
        if not path.is_file() and not path.is_dir():
            raise ValueError(f"There is no file {path}.")
    is_mixed = len({path.suffix.lower() for path in paths}) > 1
    if is_mixed and reader_for(paths[0]) not in ("FlowNIfTIReader", DICOM):
        raise ValueError("The files of a series must be of one kind.")
    try:
        return Files(paths, texts, step)
    except Unsupported as reason:
        if reader_for(paths[0]) == DICOM:
            raise
        try:
            from .foreign import ForeignFiles
            return ForeignFiles(paths, texts, step)
        except ImportError:
            raise ValueError(f"{reason} For that, install ParaView's Python modules (Debian's "
                             "python3-paraview) or VTK's (the package vtk).") from None
