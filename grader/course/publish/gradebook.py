"""gradebook.csv: one row for every student. A score is blank unless it can be relied on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...errors import UserError
from ...lms.common import tables
from ...lms.common.student import Student
from ...reports.outline import modules
from ...result import BY_HAND, Filed, Result

FORMAT = 1
AWAITING_MARKS = "awaiting marks"
HEADINGS = ["id", "name", "email", "score", "max_score", "status", "raw_score", "adjustments"]


@dataclass
class Entry:
    student: Student
    status: str  # graded, missing, ambiguous, unreadable, grader fault or awaiting marks
    max_score: float
    score: float | None = None
    raw_score: float | None = None
    adjustments: str = ""
    by_module: dict[str, float] | None = None  # None where there is no report
    attention: list[str] = field(default_factory=list)
    ledger: list[Filed] = field(default_factory=list)
    has_code: bool = False

    def take(self, result: Result) -> None:
        self.score, self.raw_score = result.score, result.raw_score
        self.adjustments = "; ".join(change.reason for change in result.adjustments)
        self.by_module = {module.name: module.score for module in modules(result)}
        if result.unmarked:
            del self.by_module[BY_HAND]


class Row(NamedTuple):
    score: float
    max_score: float
    raw_score: float | None
    adjustments: str


def as_csv(entries: list[Entry], module_names: list[str]) -> str:
    rows: list[Sequence[object]] = [[*HEADINGS, *module_names, "format", "attention"]]
    for entry in entries:
        student, parts = entry.student, entry.by_module or {}
        rows.append(
            [student.id, student.name, student.email, entry.score, entry.max_score, entry.status]
            + [entry.raw_score, entry.adjustments, *map(parts.get, module_names), FORMAT]
            + [" ".join(entry.attention)]
        )
    return tables.as_csv(rows)


def read_scores(path: Path) -> dict[str, tuple[float, float]]:
    """(score, max_score) by id, for those who have one."""
    return {id_: (row.score, row.max_score) for id_, row in read_rows(path).items()}


def read_rows(path: Path) -> dict[str, Row]:
    """Of those who have a score."""
    scores = {}
    for number, cells in enumerate(read_cells(path), 2):
        try:
            if int(cells.get("format") or FORMAT) > FORMAT:
                raise UserError(f"{path} was written by a newer factorkit. Upgrade to read it.")
            if any(cells.values()) and cells["score"]:
                score, most = _number(cells["score"]), _number(cells["max_score"])
                raw = _number(cells["raw_score"]) if cells.get("raw_score") else None
                scores[cells["id"]] = Row(score, most, raw, cells.get("adjustments", ""))
        except (KeyError, ValueError) as error:
            raise UserError(f"{path}, row {number} is damaged. Run grade-class again.") from error
    return scores


def read_cells(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        raise UserError(f"There is no {path} yet. Run `factorkit grade-class` first.")
    header, *rows = tables.read(path, lambda row: len(set(row) & set(HEADINGS))).rows or [[]]
    return [dict(zip(header, map(tables.plain, row), strict=False)) for row in rows]


def _number(cell: str) -> float:
    return float(cell.replace(",", "."))
