"""grades/term.csv and its page: each student across the assignments."""

import statistics
from collections.abc import Iterable
from typing import NamedTuple

from ...lms.common import tables
from ...lms.common.student import Student
from ...reports.render import render
from ...result import tidy
from ..course import Course
from ..grading.policy import by_key
from ..record.facts import Grade
from ..record.views import Views


class Progress(NamedTuple):
    """One student's term."""

    student: Student
    grades: list[Grade | None]  # None for an assignment that has not been graded
    slip_days_left: int

    @property
    def counted(self) -> list[Grade]:
        return [grade for grade in self.grades if grade and grade.status != "excused"]

    @property
    def total(self) -> float | None:
        """None while work that was handed in has no score, since the sum would then mislead."""
        if any(grade.score is None and grade.status != "missing" for grade in self.counted):
            return None
        scores = [grade.score for grade in self.counted if grade.score is not None]
        return tidy(sum(scores)) if scores else None

    @property
    def maximum(self) -> float:
        return tidy(sum(grade.max_score for grade in self.counted))

    @property
    def percentage(self) -> float | None:
        return None if self.total is None else 100 * self.total / (self.maximum or 1)


class Column(NamedTuple):
    """One assignment, over the whole class."""

    maximum: float
    average: float | None  # of the scores that there are, as a percentage


def _column(grades: list[Grade]) -> Column:
    percentages = (100 * g.score / (g.max_score or 1) for g in grades if g.score is not None)
    return Column(max((grade.max_score for grade in grades), default=0), _average(percentages))


def _average(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.mean(known) if known else None


def publish(course: Course) -> None:
    names = course.names
    books = [course.record.grades(name, course.roster) for name in names]
    usual = max(course.term[name].late.slip_days for name in names)
    extra = by_key(course, "[extra_slip_days]", course.term[None].extra_slip_days)
    students = []
    for student in course.roster:
        grades = [book.get(student.key) for book in books]
        used = sum(grade.slip_days_used for grade in grades if grade)
        students.append(Progress(student, grades, max(0, usual + extra.get(student.key, 0) - used)))
    page = render(
        "staff/term.html",
        title=course.term[None].title,
        names=names,
        graded=[name for name, book in zip(names, books, strict=True) if book],
        students=students,
        columns=[_column(list(book.values())) for book in books],
        term_average=_average(each.percentage for each in students),
        has_slip_days=bool(usual or extra),
    )
    views = Views(course.record, course.path, "grades")
    views.write("term.csv", tables.as_csv([["id", *names, "total"], *map(_row, students)]))
    views.write("term.html", page)


def _row(progress: Progress) -> list[object]:
    scores = [grade.score if grade else None for grade in progress.grades]
    return [progress.student.id, *scores, progress.total]
