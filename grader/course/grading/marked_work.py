"""Remembers the work that each mark by hand was given to, so that a change of it is noticed."""

from pathlib import Path

from ... import files
from ...exercise.answers import ANSWERS
from ...intake.archives import Files
from ...intake.submission import assemble
from ...result import WORKSHEET, HandMark
from ..record.memo import key_of
from .manual_marks import HandMarks

FORMAT = 1
CHANGED = (
    "The work has changed since {} was marked by hand. Look again, and edit that row of marks.csv."
)


class MarkedWork:
    def __init__(self, marks: HandMarks, path: Path) -> None:
        self.marks, self.path = marks, path
        self.before = files.read_json(path, FORMAT)["marks"] if path.exists() else {}
        self.now: dict[str, list[str]] = {}  # by row: the digests of all files, and of the item's

    def outdated(self, id_: str, earlier: Files, contents: Files) -> list[str]:
        """A new row was written with the earlier work in view, not what this run has brought."""
        found = []
        for mark in self.marks.by_student.get(id_, ()):
            row, whole = (
                key_of([id_, mark.item, mark.points, mark.comment]),
                key_of(sorted(contents.items())),
            )
            seen = earlier or contents
            self.now[row] = self.before.get(row) or [
                key_of(sorted(seen.items())),
                self._part(mark, seen),
            ]
            if self.now[row][0] != whole and self.now[row][1] != self._part(mark, contents):
                found.append(CHANGED.format(mark.item))
        return found

    def _part(self, mark: HandMark, contents: Files) -> str:
        work, module = (
            assemble(contents, self.marks.course.rubric.exercises),
            mark.item.partition(".")[0],
        )
        texts = {**work.sources, ANSWERS: work.answers}
        name = ANSWERS if module == WORKSHEET else f"{module}.py"
        return key_of(texts[name] if name in texts else sorted(filter(None, contents.values())))

    def save(self) -> None:
        if self.now:
            files.write(
                self.path, files.as_json({"format": FORMAT, "marks": self.before | self.now})
            )
