"""Names the command's outputs, guards the files that exist, and puts all outputs in place together."""
import contextlib
import re
import shutil
import tempfile
from pathlib import Path
from typing import Iterable, Iterator

from ..library import FilterError
from ..library.source import export_suffixes
from .exports import FORMATS, IMAGES

SUFFIXES = (".vti", ".vtr", ".vts", ".vtp", ".vtu", ".vtm")
VESSEL_FILES = {"curves": "sections.csv", "summary": "summary.csv", "profile": "profile.csv",
                "planes": "planes.vtp", "line": "center_line.vtp"}
IMAGE_FILES = {name + ending for name in IMAGES for endings in FORMATS.values() for ending in endings}


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


class Placed:
    """Files and folders of these names in one folder. The last is the one that stands for all."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        self.folder, self.names = folder, names

    def _is_part(self, name: str) -> bool:
        return False

    def check(self, inputs: Iterable[Path], overwrite: bool) -> None:
        existing = [self.folder / name for name in self.names if (self.folder / name).exists()]
        # A scan has thousands of files, so each file and each folder above them is looked at once.
        files = {source: source for source in inputs if existing}
        folders = {folder: source for source in files
                   for folder in (source.resolve().parent, source.absolute().parent)}
        places = files | {above: source for folder, source in folders.items()
                          for above in (folder, *folder.parents)}
        guarded = {_identity(place): source for place, source in places.items() if place.exists()}
        for path in existing:
            if source := guarded.get(_identity(path)):
                raise ValueError(f"Writing {path} would overwrite the input {source}. Change -o.")
        for path in existing:
            if not overwrite:
                raise ValueError(f"{path} exists. Choose another name, or give --overwrite.")
            if path.is_dir() and not all(self._is_part(entry.name) for entry in path.iterdir()):
                raise ValueError(f"The folder {path} holds files that are not results. Choose another name.")

    @contextlib.contextmanager
    def drafts(self) -> Iterator[Path]:
        """A folder to write into. If the block succeeds, its files replace all those of an earlier run."""
        nearest = next(place for place in (self.folder, *self.folder.absolute().parents) if place.exists())
        try:
            scratch = Path(tempfile.mkdtemp(prefix=".stress-recovery-", dir=nearest))
        except OSError as error:
            raise FilterError(f"{self.folder / self.names[-1]} could not be written: "
                              f"{error.strerror}.") from error
        new, old = scratch / "new", scratch / "old"
        try:
            new.mkdir()
            old.mkdir()
            yield new
            self.folder.mkdir(parents=True, exist_ok=True)
            _move_together([(self.folder / name, old / name) for name in reversed(self.names)] +
                           [(new / name, self.folder / name) for name in self.names])
        except OSError as error:
            name = error.filename or next(new.glob("*.html"), new / self.names[-1])
            raise FilterError(f"{str(name).replace(str(new), str(self.folder))} could not be written: "
                              f"{error.strerror}. Check the free space and the permissions.") from error
        except FilterError as error:
            raise FilterError(str(error).replace(str(new), str(self.folder))) from error
        finally:
            shutil.rmtree(scratch)


class Outputs(Placed):
    """NAME.pvd or a single file, the folder NAME of its parts, NAME_drops.csv, NAME_loads.csv, NAME.html.

    A vessel's files and the folder of images are among them if this run writes them, or an earlier one has.
    """

    def __init__(self, given: Path, is_series: bool, has_vessel: bool, has_images: bool) -> None:
        if given.is_dir() or not given.suffix:
            given = given / "result.pvd"
        if given.suffix not in (known := (".pvd", *SUFFIXES, *export_suffixes())):
            raise ValueError(f"The output must be a folder, or end in {', '.join(known)}.")
        folder, self.stem = given.parent, given.stem
        self.frame_suffix = "" if given.suffix == ".pvd" else given.suffix
        self.fields = f"{self.stem}.pvd" if is_series and given.suffix in SUFFIXES else given.name
        self.loads = f"{self.stem}_loads.csv"
        self.drops, self.report = f"{self.stem}_drops.csv", f"{self.stem}.html"
        self.vessel = {part: f"{self.stem}_{ending}" for part, ending in VESSEL_FILES.items()}
        self.images = f"{self.stem}_images"
        has_parts = self.fields.endswith((".pvd", ".vtm"))
        has_vessel |= (folder / self.vessel["planes"]).exists()
        has_images |= any((folder / self.images / name).exists() for name in IMAGE_FILES)
        # The file that lists the others comes last.
        super().__init__(folder, [self.stem] * has_parts + [*self.vessel.values()] * has_vessel +
                         [self.images] * has_images + [self.drops, self.loads, self.report, self.fields])

    def _is_part(self, name: str) -> bool:
        return name in IMAGE_FILES or bool(re.fullmatch(re.escape(self.stem) + r"_\d+(\.vt.)?", name))


def _move_together(moves: list[tuple[Path, Path]]) -> None:
    with contextlib.ExitStack() as undo:
        for source, target in moves:
            if source.exists():
                source.rename(target)
                undo.callback(target.rename, source)
        undo.pop_all()
