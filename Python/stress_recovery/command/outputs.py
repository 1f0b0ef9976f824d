"""Names the command's outputs, guards the files that exist, and puts all outputs in place together."""
import contextlib
import re
import shutil
import tempfile
from pathlib import Path
from typing import Iterable, Iterator

from ..library import FilterError

SUFFIXES = (".vti", ".vtr", ".vts", ".vtp", ".vtu", ".vtm")


class Outputs:
    """NAME.pvd or a single VTK file, the folder NAME of its parts, NAME_drops.csv and NAME.html."""

    def __init__(self, given: Path, is_series: bool) -> None:
        if given.is_dir() or not given.suffix:
            given = given / "result.pvd"
        if given.suffix not in (".pvd", *SUFFIXES):
            raise ValueError(f"The output must be a folder, or end in .pvd, {', '.join(SUFFIXES)}.")
        self.folder, self.stem = given.parent, given.stem
        self.frame_suffix = "" if given.suffix == ".pvd" else given.suffix
        self.fields = f"{self.stem}.pvd" if is_series else given.name
        self.drops, self.report = f"{self.stem}_drops.csv", f"{self.stem}.html"
        has_parts = self.fields.endswith((".pvd", ".vtm"))
        # The file that lists the others comes last.
        self.names = [self.stem] * has_parts + [self.drops, self.report, self.fields]

    def check(self, inputs: Iterable[Path], overwrite: bool) -> None:
        existing = [self.folder / name for name in self.names if (self.folder / name).exists()]
        for source in inputs:
            for path in existing:
                places = (source, *source.resolve().parents, *source.absolute().parents)
                if any(place.exists() and place.samefile(path) for place in places):
                    raise ValueError(f"Writing {path} would overwrite the input {source}. Change -o.")
        part = re.compile(re.escape(self.stem) + r"_\d+(\.vt.)?")
        for path in existing:
            if not overwrite:
                raise ValueError(f"{path} exists. Choose another name, or give --overwrite.")
            if path.is_dir() and not all(part.fullmatch(entry.name) for entry in path.iterdir()):
                raise ValueError(f"The folder {path} holds files that are not results. Choose another name.")

    @contextlib.contextmanager
    def drafts(self) -> Iterator[Path]:
        """A folder to write into. If the block succeeds, its files replace all those of an earlier run."""
        nearest = next(place for place in (self.folder, *self.folder.absolute().parents) if place.exists())
        try:
            scratch = Path(tempfile.mkdtemp(prefix=".stress-recovery-", dir=nearest))
        except OSError as error:
            raise FilterError(f"{self.folder / self.fields} could not be written: "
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
            name = error.filename or new / (self.report if (new / self.report).exists() else self.fields)
            raise FilterError(f"{str(name).replace(str(new), str(self.folder))} could not be written: "
                              f"{error.strerror}. Check the free space and the permissions.") from error
        except FilterError as error:
            raise FilterError(str(error).replace(str(new), str(self.folder))) from error
        finally:
            shutil.rmtree(scratch)


def _move_together(moves: list[tuple[Path, Path]]) -> None:
    with contextlib.ExitStack() as undo:
        for source, target in moves:
            if source.exists():
                source.rename(target)
                undo.callback(target.rename, source)
        undo.pop_all()
