"""The files under grades/. A run drafts them, commits, and only then puts them in place."""

import hashlib
import shutil
from pathlib import Path

from ... import files
from .store import Record

DRAFTS = ".generated/drafts"


class Views:
    """The views in one folder of grades. Whatever is worth keeping goes to its history/N."""

    def __init__(self, record: Record, course: Path, folder: str) -> None:
        self._record, self._course, self._folder = record, course, folder
        self._wanted: set[str] = set()
        taken = [int(p.name) for p in course.glob(f"{folder}/history/*") if p.name.isdecimal()]
        self._history = f"{folder}/history/{max(taken, default=0) + 1}"

    def is_current(self, name: str, inputs: str) -> bool:
        """Says whether the file was made from these inputs, and has not been touched since."""
        self._wanted.add(name)
        path = f"{self._folder}/{name}"
        stored = self._record.run("SELECT inputs, stamp FROM views WHERE path = ?", path)
        return stored == [(inputs, _stamp(self._course / path))]

    def has_written(self, name: str) -> bool:
        return bool(
            self._record.one("SELECT 1 FROM views WHERE path = ?", f"{self._folder}/{name}")
        )

    def wrote(self, name: str, content: bytes) -> bool:
        """Says whether the file had exactly that content when it was last written."""
        query = "SELECT sha256 FROM views WHERE path = ?"
        return bool(self._record.one(query, f"{self._folder}/{name}") == _hash(content))

    def write(
        self, name: str, content: str | bytes, inputs: str = "", keep_old: bool = False
    ) -> None:
        self._wanted.add(name)
        data = content.encode() if isinstance(content, str) else content
        path = f"{self._folder}/{name}"
        file = self._course / path
        if not (file.is_file() and file.read_bytes() == data):
            draft = f"{DRAFTS}/{_hash(path.encode())}"
            file = self._course / draft
            files.write(file, data)
            self._schedule(name, draft, keep_old)
        row = path, inputs, _hash(data), _stamp(file)  # moving a file keeps its stamp
        self._record.run("INSERT OR REPLACE INTO views VALUES (?, ?, ?, ?)", *row)

    def retire_others(self, pattern: str) -> None:
        """Moves to the history each file that fits the pattern and that this run did not want."""
        folder = self._course / self._folder
        for file in folder.glob(pattern):
            name = file.relative_to(folder).as_posix()
            if name not in self._wanted and name.isprintable() and file.is_file():
                self._schedule(name, "", keep_old=True)
                self._record.run("DELETE FROM views WHERE path = ?", f"{self._folder}/{name}")

    def _schedule(self, name: str, draft: str, keep_old: bool) -> None:
        row = f"{self._folder}/{name}", draft, f"{self._history}/{name}" if keep_old else ""
        self._record.run("INSERT OR REPLACE INTO pending_views VALUES (?, ?, ?)", *row)


def put_in_place(record: Record, course: Path) -> None:
    """Carries out the committed changes, and throws away the drafts of a run that was stopped.

    It is safe to stop this at any point and call it again.
    """
    # Removals go first, because on some disks a new name can differ from an old one only in case.
    pending = record.run("SELECT path, draft, keep_as FROM pending_views ORDER BY draft")
    for path, draft, keep_as in pending:
        if draft and not (course / draft).exists():
            continue  # it is in place already
        if keep_as and (course / path).is_file():
            files.write(course / keep_as, (course / path).read_bytes())
        if draft:
            (course / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(course / draft, course / path)
        else:
            (course / path).unlink(missing_ok=True)
    if pending:
        record.run("DELETE FROM pending_views")
    shutil.rmtree(course / DRAFTS, ignore_errors=True)


def _stamp(file: Path) -> str:
    if not file.is_file():
        return ""
    status = file.stat()
    return f"{status.st_mtime_ns} {status.st_size}"


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
