"""Answers that a rerun need not work out again. Deleting the file loses nothing but time."""

import contextlib
import hashlib
from pathlib import Path
from typing import Any

from ... import files
from ...errors import UserError

FORMAT = 1


def key_of(*inputs: object) -> str:
    return hashlib.sha256(repr(inputs).encode(errors="replace")).hexdigest()[:32]


class Memo:
    """Only what a run uses is kept for the next."""

    def __init__(self, path: Path) -> None:
        self.path, self._old, self._used = path, dict[str, Any](), dict[str, Any]()
        with contextlib.suppress(OSError, UserError, KeyError):
            self._old = files.read_json(path, FORMAT)["answers"]

    def get(self, key: str) -> Any:
        if key in self._old:
            self._used.setdefault(key, self._old[key])
        return self._used.get(key)

    def put(self, key: str, answer: Any) -> None:
        self._used[key] = answer

    def save(self) -> None:
        files.write(self.path, files.as_json({"format": FORMAT, "answers": self._used}))
