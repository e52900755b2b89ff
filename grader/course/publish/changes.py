"""Says why a score differs from the one that the last run gave."""

from typing import NamedTuple

from ...lms.common.student import Student
from ...reports.outline import modules
from ...result import Result
from ..record.facts import Grade

CAUSES = {
    "submission_sha256": "other work was handed in",
    "checks_sha256": "the checks or the marking changed",
    "marking": "the shares under [marking] changed",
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


def why_changed(old: Grade, new: Grade, raw_results: tuple[Result, Result] | None) -> str:
    """`raw_results` are the old result and the new one, if the work was graded again."""
    reasons = []
    if new.status != "graded":
        reasons.append(f"the status is now {new.status}")
    elif old.raw_score != new.raw_score:
        reasons.append(_why_raw_score_changed(raw_results))
    if new.score is not None and (old.adjustments != new.adjustments or not reasons):
        reasons.append(f"the adjustments are now: {new.adjustments or 'none'}")
    return "; ".join(reasons)


def _why_raw_score_changed(raw_results: tuple[Result, Result] | None) -> str:
    if not raw_results or not (moved := _functions_that_moved(*raw_results)):
        return "the marks by hand changed"
    if len(moved) > FUNCTIONS_NAMED:
        moved = [*moved[:FUNCTIONS_NAMED], "and more"]
    old, new = (result.provenance for result in raw_results)
    causes = (why for key, why in CAUSES.items() if old.get(key) != new.get(key))
    return f"{next(causes, 'the settings changed')} ({', '.join(moved)})"


def _functions_that_moved(old: Result, new: Result) -> list[str]:
    before, after = _by_function(old), _by_function(new)
    return [
        f"{name} {before.get(name, 0):g} to {after.get(name, 0):g}"
        for name in before | after
        if before.get(name, 0) != after.get(name, 0)
    ]


def _by_function(result: Result) -> dict[str, float]:
    return {f"{m.name}.{f.name}": f.score for m in modules(result) for f in m.functions}
