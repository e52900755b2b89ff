"""grades/history/N: whatever one run of grade-class replaced or took away."""

import functools
from pathlib import Path

from ... import files


class History:
    def __init__(self, grades: Path) -> None:
        self.grades = grades

    @functools.cached_property
    def folder(self) -> Path:
        taken = (int(path.name) for path in self.grades.glob("history/*") if path.name.isdecimal())
        return self.grades / f"history/{max(taken, default=0) + 1}"

    def replace(self, path: Path, content: bytes) -> None:
        old = path.read_bytes() if path.exists() else None
        if old is not None and old != content:
            files.write(self.folder / path.relative_to(self.grades), old)
        if old != content:
            files.write(path, content)

    def retire(self, path: Path) -> None:
        if path.exists():
            files.write(self.folder / path.relative_to(self.grades), path.read_bytes())
            path.unlink()
