"""gradebook.csv: one row for every student."""

from collections.abc import Sequence
from pathlib import Path

from ...errors import UserError
from ...lms.common import tables
from ...result import tidy
from ..record.facts import Grade

FORMAT = 1
HEADINGS = ["id", "name", "email", "score", "max_score", "status", "raw_score", "adjustments"]
SCORES = ("score", "max_score", "raw_score")


def as_csv(grades: Sequence[Grade], modules: Sequence[str]) -> str:
    rows: list[Sequence[object]] = [[*HEADINGS, *modules, "format", "attention"]]
    for grade in grades:
        who = grade.student.id, grade.student.name, grade.student.email
        total = grade.score, grade.max_score, grade.status, grade.raw_score, grade.adjustments
        parts = [grade.by_module.get(module) for module in modules]
        rows.append([*who, *total, *parts, FORMAT, " ".join(grade.attention)])
    return tables.as_csv(rows)


def read_scores(path: Path) -> dict[str, tuple[float, float]]:
    """Returns (score, max_score) by id, for the students who have a score."""
    scores = {}
    for row in read_cells(path):
        score, most = number_in(path, row, "score"), number_in(path, row, "max_score")
        if score is not None:
            scores[row["id"]] = score, most or 0
    return scores


def read_cells(path: Path) -> list[dict[str, str]]:
    """Returns each row by heading, even if a spreadsheet has saved the file."""
    if not path.exists():
        raise UserError(f"There is no {path} yet. Run `factorkit grade-class` first.")
    header, *body = tables.read(path, lambda row: len(set(row) & set(HEADINGS))).rows or [[]]
    if not {"id", "score", "max_score", "status"} <= set(header):
        raise UserError(f"{path} has lost its header line. Restore it from grades/history.")
    rows = [
        dict.fromkeys(header, "") | dict(zip(header, map(tables.plain, row), strict=False))
        for row in body
    ]
    if any((number_in(path, row, "format") or FORMAT) > FORMAT for row in rows):
        raise UserError(f"{path} was written by a newer factorkit. Upgrade to read it.")
    return rows


def number_in(path: Path, row: dict[str, str], heading: str) -> float | None:
    """Returns the number in one cell of a row, or None if the cell is empty."""
    try:
        return tidy(float(row[heading].replace(",", "."))) if row.get(heading) else None
    except (ValueError, OverflowError) as error:
        raise UserError(
            f"{path} is damaged: the {heading} of {row['id']} is no number. Correct that cell."
        ) from error
