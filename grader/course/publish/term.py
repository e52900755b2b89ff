"""grades/term.csv and its page: each student across the assignments."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ... import files
from ...lms.common import tables
from ...lms.common.student import Student
from ...reports.render import render
from ...result import tidy
from ..class_run import ClassRun, Options
from ..folder import Course
from ..grading.slip_days import days_late
from . import gradebook
from .summary import Summary

Cells = dict[str, str]  # a row of one assignment's gradebook; empty before that is graded


class Line(NamedTuple):
    student: Student
    assignments: list[Cells]
    slip_days_used: int

    @property
    def total(self) -> float | None:
        """None while work that was handed in has no score, since the sum would then mislead."""
        if any(
            not row.get("score") and row.get("status", "missing") != "missing"
            for row in self.assignments
        ):
            return None
        scores = [
            float(row["score"].replace(",", ".")) for row in self.assignments if row.get("score")
        ]
        return tidy(sum(scores)) if scores else None


def update(course: Course, options: Options, summary: Summary) -> Iterator[str]:
    """After one assignment's run. Slip days that it spends or frees change the later ones."""
    later = course.in_order[len(course.earlier) + 1 :] * summary.moves_slip_days
    for sibling in map(course.sibling, later):
        if (sibling.place("grades") / "gradebook.csv").exists():
            again = ClassRun(sibling, replace(options, gradebook=None, add=True)).run(None)
            yield from (f"{sibling.assignment}, score changed: {each}" for each in again.changes)
    _write(course)
    yield f"The term so far is in {course.path / 'grades/term.html'} and term.csv."


def _write(course: Course) -> None:
    grades, names = course.path / "grades", course.assignments
    books = [_by_id(course, name) for name in names]
    late = [days_late(course, name) for name in names]
    budget = max(course.term[name].late.slip_days for name in names)
    lines = [
        Line(
            s,
            [book.get(s.id, {}) for book in books],
            min(budget, sum(d.get(s.id, 0) for d in late)),
        )
        for s in course.roster
    ]
    rows = (
        [each.student.id, *(row.get("score") for row in each.assignments), each.total]
        for each in lines
    )
    files.write(grades / "term.csv", tables.as_csv([["id", *names, "total"], *rows]))
    graded = [name for name, book in zip(names, books, strict=True) if book]
    page = render(
        "staff/term.html",
        title=course.term[None].title,
        names=names,
        graded=graded,
        lines=lines,
        budget=budget,
    )
    files.write(grades / "term.html", page)


def _by_id(course: Course, name: str) -> dict[str, Cells]:
    path = course.path / f"grades/{name}/gradebook.csv"
    rows = gradebook.read_cells(path) if path.exists() else []
    return {
        student.id: row for row in rows if row.get("id") and (student := course.whom(row["id"]))
    }
