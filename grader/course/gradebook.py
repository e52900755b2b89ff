"""gradebook.csv: one row for every student. A score is blank unless it can be relied on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .. import files
from ..errors import UserError
from ..lms.common import tables
from ..lms.common.student import Student
from ..reports.outline import modules
from ..result import Result

FORMAT = 1
HEADINGS = ["id", "name", "email", "score", "max_score", "status", "raw_score", "adjustments"]


@dataclass
class Entry:
    student: Student
    status: str  # graded, missing, ambiguous, unreadable or grader fault
    max_score: float
    score: float | None = None
    raw_score: float | None = None
    adjustments: str = ""
    by_module: dict[str, float] | None = None  # None where there is no report

    def take(self, result: Result) -> None:
        self.score, self.raw_score = result.score, result.raw_score
        self.adjustments = "; ".join(change.reason for change in result.adjustments)
        self.by_module = {module.name: module.score for module in modules(result)}


class Row(NamedTuple):
    score: float
    max_score: float
    raw_score: float | None
    adjustments: str


def write(path: Path, entries: list[Entry], module_names: list[str]) -> None:
    rows: list[Sequence[object]] = [[*HEADINGS, *module_names, "format"]]
    for entry in entries:
        student, parts = entry.student, entry.by_module or {}
        rows.append(
            [student.id, student.name, student.email, entry.score, entry.max_score, entry.status]
            + [entry.raw_score, entry.adjustments, *map(parts.get, module_names), FORMAT]
        )
    files.write(path, tables.as_csv(rows))


def read_scores(path: Path) -> dict[str, tuple[float, float]]:
    """(score, max_score) by id, for those who have one."""
    return {id_: (row.score, row.max_score) for id_, row in read_rows(path).items()}


def read_rows(path: Path) -> dict[str, Row]:
    """Of those who have a score."""
    if not path.exists():
        raise UserError(f"There is no {path} yet. Run `factorkit grade-class` first.")
    header, *rows = tables.read(path, lambda row: len(set(row) & set(HEADINGS))).rows or [[]]
    scores = {}
    for number, row in enumerate(rows, 2):
        cells = dict(zip(header, map(tables.plain, row), strict=False))
        try:
            if int(cells.get("format") or FORMAT) > FORMAT:
                raise UserError(f"{path} was written by a newer factorkit. Upgrade to read it.")
            if any(row) and cells["score"]:
                score, most = (float(cells[k].replace(",", ".")) for k in ("score", "max_score"))
                raw = (
                    float(cells["raw_score"].replace(",", ".")) if cells.get("raw_score") else None
                )
                scores[cells["id"]] = Row(score, most, raw, cells.get("adjustments", ""))
        except (KeyError, ValueError) as error:
            raise UserError(f"{path}, row {number} is damaged. Run grade-class again.") from error
    return scores
