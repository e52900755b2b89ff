"""Writes generated files again and again, without ever replacing one that staff have edited."""

import hashlib
from pathlib import Path

from ... import files
from ...notices import Kind, Notice, to_staff

FORMAT = 1


class Generated:
    """Remembers the hash of each file as it was written. Use it in a `with`."""

    def __init__(self, root: Path, name: str) -> None:
        self.root, self.ledger = root, root / f".generated/{name}.json"
        known = files.read_json(self.ledger, FORMAT)["files"] if self.ledger.exists() else {}
        self.hashes: dict[str, str] = known
        self.written: set[str] = set()
        self.notices: list[Notice] = []

    def __enter__(self) -> "Generated":
        return self

    def __exit__(self, *failure: object) -> None:
        files.write(self.ledger, files.as_json({"format": FORMAT, "files": self.hashes}))

    def write(self, name: str, content: str | bytes) -> None:
        data, path = content.encode() if isinstance(content, str) else content, self.root / name
        self.written.add(name)
        present = path.read_bytes() if path.exists() else None
        new = _hash(data)
        if present is not None and not _is_as_written(present, new, self.hashes.get(name)):
            text = f"Kept your edit of {name}."
            if self.hashes.get(name) not in (None, new):
                text += " It is now out of date, so it may not match the other files."
            text += " Delete the file to have it made anew."
            self.notices.append(to_staff(Kind.KEPT_EDIT, text, file=name))
            return
        if present != data:
            files.write(path, data)
        self.hashes[name] = new

    def drop_stale(self, folder: str) -> list[str]:
        """Removes and returns what only an earlier run wrote there, unless it was edited."""
        removed = []
        for name in [n for n in self.hashes if n.startswith(folder) and n not in self.written]:
            path = self.root / name
            if path.exists() and _is_as_written(path.read_bytes(), self.hashes[name]):
                path.unlink()
                removed.append(name)
            del self.hashes[name]
        return removed


def _is_as_written(present: bytes, *hashes: str | None) -> bool:
    """Says whether the file has one of the hashes. Line ends that Git changed are no edit."""
    return _hash(present) in hashes or _hash(present.replace(b"\r\n", b"\n")) in hashes


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]
