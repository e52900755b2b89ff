"""marks.csv: points and comments from staff. Like lateness, they are applied anew on each run."""

import math
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ...errors import UserError, suggestion
from ...grade import unanswered
from ...lms.common import tables
from ...lms.common.columns import squashed
from ...lms.common.student import Student
from ...result import BY_HAND, CheckResult, HandMark, Result
from ...scoring.weights import shared_out
from ...text import folded
from ..folder import Course

MARKS = "marks.csv"
HEADINGS = {"id": "id", "item": "item", "points": "points", "comment": "comment"}
HEADINGS |= {"comments": "comment", "assignment": "assignment", "format": "format"}
FORMAT = 1


class Row(NamedTuple):
    where: str
    student: Student
    cells: dict[str, str]


class HandMarks:
    def __init__(self, course: Course) -> None:
        self.course, self.by_student = course, defaultdict[str, list[HandMark]](list)
        self._blanks: dict[tuple[str | None, str | bool], Result] = {}
        table = _table(course.path / MARKS) if (course.path / MARKS).exists() else tables.Table([])
        self.guessed_encoding = table.encoding if table.guessed else ""
        for row in _rows(course, table.rows):
            if item := self._item_here(row):
                self._add(row, item)
        for marks in self.by_student.values():
            marks.sort(
                key=lambda mark: mark.item.count(".")
            )  # a part's mark comes after its whole's

    def _blank(self, course: Course, row: Row) -> Result:
        """All worksheets have the same problems, but a question's name can be personal."""
        student, is_question = row.student, row.cells.get("item", "").count(".") > 1
        key = (
            course.assignment,
            student.id if is_question else course.problems_file(student).exists(),
        )
        if key not in self._blanks:
            self._blanks[key] = unanswered(course.rubric, course.problems(student))
            self._blanks[key].checks += _hand_items(course)
        return self._blanks[key]

    def _named(self, course: Course, row: Row) -> dict[str, str]:
        """Every name for each item, the short ones such as `floyd` included."""
        checks = self._blank(course, row).checks
        short = {folded(c.function.partition(".")[2]): c.function for c in reversed(checks)}
        return short | {folded(name): name for c in checks for name in (c.id, c.function, c.module)}

    def _item_here(self, row: Row) -> str | None:
        """None if the row is of another assignment."""
        typed, stated = folded(row.cells.get("item", "")), row.cells.get("assignment", "")
        names: list[str | None] = [*self.course.assignments] or [None]
        try:
            courses = [self.course.sibling(name) for name in ([stated] if stated else names)]
        except UserError as error:
            raise UserError(f"{row.where}: {error}") from error
        having = [course for course in courses if typed in self._named(course, row)]
        if not having and self.course.rubric.points.get(typed) != 0:
            known = (name for course in courses for name in self._named(course, row).values())
            raise UserError(
                f"{row.where}: there is no item {typed[:60]!r}. {suggestion(typed, known)}"
            )
        if having[1:]:
            raise UserError(
                f"{row.where}: several assignments have {typed}. Add a column `assignment`."
            )
        is_here = having and having[0].assignment == self.course.assignment
        return self._named(having[0], row)[typed] if is_here else None

    def _add(self, row: Row, item: str) -> None:
        typed, comment = row.cells.get("points", ""), row.cells.get("comment", "")
        worth = sum(c.max_score for c in self._blank(self.course, row).checks_of(item))
        try:
            points = float(typed.replace(",", ".")) if typed else None
        except ValueError:
            points = math.nan
        if points is not None and not 0 <= points <= worth + 1e-9:
            raise UserError(
                f"{row.where}: the points must be a number from 0 to {worth:g}, not "
                f"{typed[:20]!r}. For extra credit, use [overrides]."
            )
        marks = self.by_student[row.student.id]
        if points is not None and any(
            m.item == item and m.points not in (None, points) for m in marks
        ):
            raise UserError(f"{row.where}: {row.student.id} has two marks for {item}. Keep one.")
        if points is not None or comment:
            marks.append(HandMark(item, points, comment))

    def apply(self, result: Result, student: Student) -> None:
        """First undoes what an earlier run applied to this stored result."""
        for mark in reversed(result.marks):
            for check, score in zip(result.checks_of(mark.item), mark.replaced, strict=False):
                check.score = score
        result.checks = [check for check in result.checks if check.module != BY_HAND]
        result.checks += _hand_items(self.course)
        result.marks = []
        for mark in self.by_student.get(student.id, ()):
            if not (checks := result.checks_of(mark.item)):
                continue  # `grade --only` left it out
            result.marks.append(
                HandMark(mark.item, mark.points, mark.comment, [c.score for c in checks])
            )
            parts = [] if mark.points is None else shared_out(mark.points, checks)
            for check, part in zip(checks, parts, strict=False):
                check.score = part
                if check.module == BY_HAND:
                    check.status = "passed" if part >= check.max_score else "failed"


def _hand_items(course: Course) -> list[CheckResult]:
    return [
        CheckResult(f"{BY_HAND}.{name}", f"{BY_HAND}.{name}", name, "todo", 0, worth)
        for name, worth in course.config.by_hand.items()
        if worth
    ]


def _table(path: Path) -> tables.Table:
    return tables.read(path, lambda row: sum(squashed(cell) in HEADINGS for cell in row))


def _rows(course: Course, rows: list[tables.Row]) -> list[Row]:
    path, found = course.path / MARKS, []
    filled = [(number, row) for number, row in enumerate(rows, 1) if any(map(tables.plain, row))]
    headers = (at for at, (_, row) in enumerate(filled) if {"id", "item"} <= {*map(squashed, row)})
    if (at := next(headers, None)) is None:
        if filled:
            raise UserError(f"{path} needs the header line: id,item,points,comment")
        return []
    header = [HEADINGS.get(squashed(cell), "") for cell in filled[at][1]]
    for number, row in filled[at + 1 :]:
        where = f"{path}, row {number}"
        cells = {name: tables.plain(cell) for name, cell in zip(header, row, strict=False)}
        if header[-1] == "comment":  # which may have line breaks, and commas without quotes
            cells["comment"] = ",".join(row[len(header) - 1 :]).strip(" ,\n")
        if cells.get("format", "") not in ("", str(FORMAT)):
            raise UserError(f"{path} was written for a newer factorkit. Upgrade to read it.")
        if not cells.get("item") and not course.roster.known_as(cells.get("id", "")):
            continue  # such as a spreadsheet's line of totals
        if student := course.whom(cells.get("id", "").removesuffix(".0"), f"{where}: "):
            found.append(Row(where, student, cells))
    return found
