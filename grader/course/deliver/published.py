"""The grades and reports of the last finished run. They are all that ever leaves the course."""

import contextlib
import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...errors import UserError
from ...notices import Kind, Notice, to_staff
from ...reports.terminal import show_result
from ...result import Result
from ..assignment import Assignment
from ..grading import marks_file
from ..record.facts import Grade
from ..settings.config_file import SETTINGS


class Feedback(NamedTuple):
    grade: Grade
    result: Result
    page: str

    @property
    def text(self) -> str:
        """The report as a terminal would show it."""
        with contextlib.redirect_stdout(io.StringIO()) as out:
            show_result(self.result)
        return out.getvalue()


def published_grades(assignment: Assignment) -> list[Grade]:
    """Returns the grades of the students who are still on the roster."""
    record = assignment.course.record
    if not record.has_grades(assignment.label):
        raise UserError(
            f"There is no {assignment.place('grades') / 'gradebook.csv'} yet. "
            "Run `factorkit grade-class` first."
        )
    return list(record.grades(assignment.label, assignment.course.roster).values())


def is_final(grade: Grade) -> bool:
    return grade.status == "graded" and grade.has_report


def feedback(assignment: Assignment, grade: Grade) -> Feedback:
    report = assignment.course.record.report(assignment.label, grade.student)
    return Feedback(grade, report.result, report.page)


def not_final(grades: Sequence[Grade]) -> list[Notice]:
    """Returns a notice of the students who have no report to be returned."""
    waiting = []
    for grade in (each for each in grades if not is_final(each)):
        why = "run grade-class again" if grade.status == "graded" else grade.status
        waiting.append(f"{grade.student.id} ({why})")
    return left_out("they have no final report", waiting)


def left_out(why: str, ids: Sequence[str], advice: str = "") -> list[Notice]:
    """Returns a notice that lists the students, if there are any."""
    return (
        [to_staff(Kind.LEFT_OUT, f"Left out, as {why}: {', '.join(ids)}.{advice}")] if ids else []
    )


def reminders(assignment: Assignment, grades: Sequence[Grade]) -> Iterator[Notice]:
    """Yields the scores that need attention, and the files that were edited after grading."""
    for grade in grades:
        if grade.score is not None and grade.attention:
            text = f"Needs attention: {grade.student.id}, with {grade.score:g}. "
            yield to_staff(Kind.LOOK_AT, text + " ".join(grade.attention), grade.student.id)
    course = assignment.course
    for path in filter(None, [course.path / SETTINGS, marks_file.find(course.path)]):
        if path.stat().st_mtime > course.record.graded_at:
            text = f"{path.name} has changed since grading. Run grade-class to apply it."
            yield to_staff(Kind.SETTINGS, text, file=path.name)
