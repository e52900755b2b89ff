"""Reads a folder or an archive into memory, within limits. Nothing is ever unpacked to disk."""

import functools
import io
import os
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

MAX_BYTES = 50 * 2**20
MAX_FILES = 5000
MAX_NESTING = 3
MAX_TEXT_BYTES = 256 * 2**10
ARCHIVE = re.compile(r"\.(zip|tar|tar\.gz|tgz)$", re.IGNORECASE)
WANTED = re.compile(r"\.(py|txt)(?![a-z0-9])", re.IGNORECASE)
LITTER = {"__macosx", "__pycache__", "site-packages", "node_modules", "venv"}
DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error),
    *(EOFError, OSError, ValueError, RuntimeError, OverflowError),
)


class Refused(Exception):
    """Why one piece of work cannot be read."""


def safe_name(name: str) -> str:
    """The name as a plain relative path, or Refused."""
    parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]
    if ".." in parts or re.match(r"[/\\]|[A-Za-z]:[/\\]", name) or "\0" in name:
        raise Refused(f"it holds a path outside its own folder, {name[:80]!r}")
    return "/".join(parts)


def is_litter(name: str) -> bool:
    return any(p.startswith(".") or p.lower() in LITTER for p in PurePosixPath(name).parts)


def require_plain(entry: zipfile.ZipInfo, name: str) -> None:
    if stat.S_ISLNK(entry.external_attr >> 16):
        raise Refused(f"{name} is a link")
    if entry.flag_bits & 1:
        raise Refused(f"{name} is locked with a password")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python inflates the other kinds without regard to any size limit.
        raise Refused(f"{name} is not packed with ordinary zip compression")


def entry_name(entry: zipfile.ZipInfo) -> str:
    """Many tools write UTF-8 names without saying so."""
    try:
        return (
            entry.filename if entry.flag_bits & 0x800 else entry.filename.encode("cp437").decode()
        )
    except UnicodeError:
        return entry.filename


def walk(folder: Path) -> Iterator[Path]:
    """Files and links below a folder, in a fixed order, leaving out litter and environments."""
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        links = [name for name in folders if (here / name).is_symlink()]
        folders[:] = sorted(
            name
            for name in folders
            if not is_litter(name) and not os.path.lexists(here / name / "pyvenv.cfg")
        )
        yield from (here / name for name in sorted(names + links) if not is_litter(name))


class Gatherer:
    """Collects one student's Python and text files; other files are only listed."""

    def __init__(self) -> None:
        self.files: dict[str, bytes | None] = {}
        self._bytes = self._count = 0

    def add_path(self, path: Path, name: str) -> None:
        if path.is_dir() and not path.is_symlink():
            for file in walk(path):
                self.add_path(file, f"{name}/{file.relative_to(path).as_posix()}".lstrip("/"))
        elif path.is_symlink() or not path.is_file():
            raise Refused(f"{name} is a link or a device, not a plain file")
        else:
            self.add(name, path.stat().st_size, lambda: path.open("rb"))

    def add_zip_entry(
        self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str, depth: int = 0
    ) -> None:
        if not is_litter(name):
            require_plain(entry, name)
        self.add(name, entry.file_size, lambda: archive.open(entry), depth)

    def add(self, name: str, size: int, opener: Callable[[], IO[bytes]], depth: int = 0) -> None:
        self._tally(size)
        if is_litter(name):
            return
        nested = ARCHIVE.search(name)
        if not nested and (size > MAX_TEXT_BYTES or not WANTED.search(name.rpartition("/")[2])):
            self.files[name] = None
            return
        if nested and depth == MAX_NESTING:
            raise Refused(f"its archives are nested more than {MAX_NESTING} deep")
        try:
            with opener() as file:
                data = file.read(size)
            if nested:
                self._unpack(name, data, depth + 1)
            else:
                while self.files.get(name, data) != data:  # an archive may repeat a name
                    name = f"again/{name}"
                self.files[name] = data
        except DAMAGE as error:
            raise Refused(f"{name} is damaged or cannot be read ({error})") from error

    def _tally(self, size: int) -> None:
        self._bytes, self._count = self._bytes + size, self._count + 1
        if self._bytes > MAX_BYTES:
            raise Refused(f"it is larger than {MAX_BYTES // 2**20} MB")
        if self._count > MAX_FILES:
            raise Refused(f"it holds more than {MAX_FILES:,} files")

    def _unpack(self, name: str, data: bytes, depth: int) -> None:
        if name.lower().endswith(".zip"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for entry in archive.infolist():
                    inner = f"{name}/{safe_name(entry_name(entry))}"
                    if not entry.filename.endswith(("/", "\\")):
                        self.add_zip_entry(archive, entry, inner, depth)
            return
        if data.startswith(b"\x1f\x8b"):
            data = zlib.decompressobj(wbits=31).decompress(data, MAX_BYTES + 1)
            if len(data) > MAX_BYTES:
                self._tally(len(data))
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
            for member in tar:
                inner = f"{name}/{safe_name(member.name)}"
                if member.isfile():
                    start = member.offset_data
                    content = data[start : start + min(member.size, MAX_BYTES)]
                    self.add(inner, member.size, functools.partial(io.BytesIO, content), depth)
                elif member.isdir() or is_litter(inner):
                    self._tally(0)
                else:
                    raise Refused(f"{inner} is a link")
