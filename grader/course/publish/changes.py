"""Which scores a run has changed since the last gradebook, and why."""

import contextlib
from pathlib import Path
from typing import NamedTuple

from ...errors import UserError
from ...lms.common.student import Student
from ...reports.outline import modules
from ...result import Result
from . import gradebook
from .gradebook import Entry

CAUSES = {
    "submission_sha256": "other work was handed in",
    "checks_sha256": "the checks or the marking changed",
}
FUNCTIONS_NAMED = 6


class Change(NamedTuple):
    student: Student
    before: float
    after: float | None
    why: str

    def __str__(self) -> str:
        after = "no score" if self.after is None else f"{self.after:g}"
        return f"{self.student}, from {self.before:g} to {after}: {self.why}."


class Changes:
    def __init__(self, last_gradebook: Path) -> None:
        self.found: list[Change] = []
        self._regraded: dict[str | None, str] = {}
        self._rows: dict[str, gradebook.Row] = {}
        with contextlib.suppress(UserError):  # there is none yet, or none that can be read
            self._rows = gradebook.read_rows(last_gradebook)

    def note_regrade(self, old: Result, new: Result) -> None:
        causes = (
            why for key, why in CAUSES.items() if old.provenance.get(key) != new.provenance.get(key)
        )
        before, after = _by_function(old), _by_function(new)
        moved = [
            f"{name} {before.get(name, 0):g} to {after.get(name, 0):g}"
            for name in before | after
            if before.get(name, 0) != after.get(name, 0)
        ]
        listed = ", ".join(moved[:FUNCTIONS_NAMED]) + ", and more" * (len(moved) > FUNCTIONS_NAMED)
        self._regraded[new.student] = f"{next(causes, 'the settings changed')} ({listed})"

    def compare(self, entry: Entry) -> None:
        old = self._rows.get(entry.student.id)
        if not old or old.score == entry.score:
            return
        reasons = []
        if entry.status != "graded":
            reasons.append(f"the status is now {entry.status}")
        elif old.raw_score != entry.raw_score:
            reasons.append(self._regraded.get(entry.student.id, "the marks by hand changed"))
        if entry.score is not None and (old.adjustments != entry.adjustments or not reasons):
            reasons.append(f"the adjustments are now: {entry.adjustments or 'none'}")
        self.found.append(Change(entry.student, old.score, entry.score, "; ".join(reasons)))


def _by_function(result: Result) -> dict[str, float]:
    return {f"{m.name}.{f.name}": f.score for m in modules(result) for f in m.functions}
