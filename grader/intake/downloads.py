"""The top-level files and folders of a download, whether it is a zip or has been unpacked."""

import contextlib
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import UserError
from . import archives
from .archives import Gatherer, Refused
from .litter import is_litter

MAX_ENTRIES = 1_000_000
CUT_SHORT = "{} is not a whole zip: it was cut short or is damaged. Download it again."
Entries = list[tuple[zipfile.ZipInfo, str]]  # each with its path below the piece


@dataclass
class Piece:
    """One file or folder of a download, on disk or inside its zip."""

    name: str
    path: Path | None = None
    archive: zipfile.ZipFile | None = None
    entries: Entries = field(default_factory=list)

    @property
    def is_folder(self) -> bool:
        if self.path:
            return self.path.is_dir() and not self.path.is_symlink()
        return any(below or entry.is_dir() for entry, below in self.entries)

    def children(self) -> list["Piece"]:
        """Returns what the folder holds, by name, without hidden files and litter."""
        if self.path:
            paths = sorted(self.path.iterdir())
            return [
                Piece(archives.readable_name(path.name), path)
                for path in paths
                if not _is_hidden(path.name)
            ]
        found: dict[str, Piece] = {}
        for entry, below in self.entries:
            name, _, rest = below.partition("/")
            if below and (name == ".." or not _is_hidden(name)):
                piece = found.setdefault(
                    name, Piece(archives.readable_name(name), archive=self.archive)
                )
                piece.entries.append((entry, rest))
        return sorted(found.values(), key=lambda piece: piece.name)

    def gather(self, gatherer: Gatherer, name: str) -> None:
        """Adds this file, or all that this folder holds, to the gatherer under that name."""
        if self.path:
            gatherer.add_path(self.path, name)
        for entry, below in self.entries:
            assert self.archive
            archives.safe_name(archives.entry_name(entry))
            if not entry.filename.endswith(("/", "\\")):
                gatherer.add_zip_entry(self.archive, entry, f"{name}/{below}".strip("/"))

    def each_file(self, name: str) -> Iterator[tuple["Piece", str]]:
        """Yields each file in it as a piece of its own, with the name to gather it under."""
        if not self.is_folder:
            yield self, name
            return
        for child in self.children():
            yield from child.each_file(f"{name}/{child.name}".lstrip("/"))

    def read(self, most: int) -> bytes:
        """Returns the start of a file that describes the download, or b"" if it is unreadable."""
        try:
            if self.path:
                with self.path.open("rb") as file:
                    return file.read(most)
            assert self.archive
            archives.require_plain(self.entries[0][0], self.name)
            with self.archive.open(self.entries[0][0]) as member:
                return member.read(most)
        except (*archives.DAMAGE, Refused):
            return b""


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or is_litter(name)


def _open_zip(path: Path) -> zipfile.ZipFile:
    """Opens the zip, or raises a UserError that says whether it is damaged or no zip at all."""
    try:
        return zipfile.ZipFile(path)
    except archives.DAMAGE as error:
        with path.open("rb") as file:
            if file.read(2) in (b"PK", b""):
                raise UserError(CUT_SHORT.format(path)) from error
        raise UserError(
            f"{path} is not a zip. Give the download of submissions, or a folder."
        ) from error


@contextlib.contextmanager
def opened(path: Path) -> Iterator[Piece]:
    """Yields the whole download as one piece. Raises UserError if it cannot be read."""
    if path.is_dir():
        yield Piece(path.name, path.resolve())
        return
    if not path.is_file():
        raise UserError(f"{path} does not exist. Give the LMS's zip, or a folder of ID/ folders.")
    with _open_zip(path) as archive:
        if archives.is_cut_short(archive):
            raise UserError(CUT_SHORT.format(path))
        if len(archive.infolist()) > MAX_ENTRIES:
            raise UserError(f"{path} holds more than {MAX_ENTRIES:,} files. Unpack it first.")
        names = (re.split(r"[/\\]", archives.entry_name(entry)) for entry in archive.infolist())
        below = ("/".join(part for part in parts if part not in ("", ".")) for parts in names)
        yield Piece(path.name, None, archive, list(zip(archive.infolist(), below, strict=True)))
