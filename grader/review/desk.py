"""The course as the marking page sees it, kept in step with its files.

A change of marks.csv is applied to the students that it concerns, by the code that grade-class
uses. Any other change runs grade-class itself.
"""

from collections import Counter
from pathlib import Path

from ..course.class_run import ClassRun, Request, finished_runs
from ..course.course import Course
from ..course.grading import marks_file
from ..course.grading.grades import Graded
from ..course.grading.marks_file import Row
from ..course.grading.results import Machines
from ..course.people.roster_file import ROSTER
from ..course.record.facts import Grade
from ..course.settings.config_file import SETTINGS
from ..lms.common.student import Student
from ..notices import Audience, Kind, Notice
from ..result import BY_HAND

OF_THE_CLASS = (Kind.COPIED_ANSWERS, Kind.NEAR_ZERO)  # which only a whole run can find
MOST_COMMENTS = 30  # that are offered for reuse
UNNAMED = "-"  # in an address, the assignment of a course that has only one


class Book:
    """One assignment's grades, as they stand now."""

    def __init__(self, run: ClassRun, rows: list[Row]) -> None:
        self.rows = rows  # of marks.csv, as it last was when all of it could be used
        self.run, self.assignment, self.marks = run, run.assignment, run.grader.marks
        self.name = run.assignment.name or UNNAMED
        self.grades = {grade.student.key: grade for grade in run.summary.grades}
        run.grader.results.last = dict(self.grades)

    def graded(self, key: int) -> Graded:
        """Works out one student's grade again, with the result that it rests on."""
        graded = self.run.grader.grade(self.run.facts[key])
        graded.grade.notices += [n for n in self.grades[key].notices if n.kind in OF_THE_CLASS]
        self.grades[key] = graded.grade
        return graded

    def take_marks(self, rows: list[Row]) -> None:
        students = [grade.student for grade in self.grades.values()]
        before = [self.marks.of(student) for student in students]
        try:
            self.marks.load(rows)
        except Exception:
            self.marks.load(self.rows)
            raise
        self.rows = rows
        for student, marks in zip(students, before, strict=True):
            if self.marks.of(student) != marks:
                self.graded(student.key)

    @property
    def manual_items(self) -> list[str]:
        return [f"{BY_HAND}.{item.name}" for item in self.assignment.rubric.written]

    def awaiting(self, item: str) -> list[Student]:
        """Returns the students who have no points for that manual item yet."""
        waiting = (g.student for g in self.grades.values() if g.status == "awaiting marks")
        return [student for student in waiting if not self._has_points(student, item)]

    def _has_points(self, student: Student, item: str) -> bool:
        marks = self.marks.of(student)
        return any(mark.item in (item, BY_HAND) and mark.points is not None for mark in marks)

    def flagged(self) -> list[Grade]:
        return [grade for grade in self.grades.values() if to_settle(grade)]

    def comments(self, item: str) -> list[str]:
        """Returns the comments that have been given on the item, the commonest first."""
        rows = (row for (_, its), rows in self.marks.rows.items() if its == item for row in rows)
        counts = Counter(row.comment for row in rows if row.comment)
        return [comment for comment, _ in counts.most_common(MOST_COMMENTS)]


def to_settle(grade: Grade) -> list[Notice]:
    """Returns the notices that a person must look at, but for the want of a mark."""
    quiet = (Kind.AWAITING_MARKS, Kind.NEAR_ZERO)
    return [n for n in grade.notices if n.audience == Audience.MARKER and n.kind not in quiet]


class Desk:
    def __init__(self, path: Path, machines: Machines) -> None:
        self.path, self.machines, self.names_hidden = path, machines, False
        self.course = Course(path)
        self.books: dict[str, Book] = {}
        self._settings_seen: list[bytes] | None = None
        self._marks_seen: bytes | None = None
        self._marks_published: bytes | None = None
        self._graded_at = 0.0

    def publish(self) -> None:
        """Runs grade-class, which also writes the gradebook and the reports."""
        self._settings_seen = None  # until the run has succeeded
        settings, marks = self._settings(), self._marks()
        self.course = Course(self.path)
        runs = finished_runs(self.course, None, Request(), self.machines)
        rows = marks_file.read(self.path).rows
        books = [Book(run, rows) for run in runs]
        self.books = {book.name: book for book in books}
        self._settings_seen, self._graded_at = settings, self.course.record.graded_at
        self._marks_seen = self._marks_published = marks

    def refresh(self) -> None:
        """Catches up with whatever has changed in the course's folder."""
        is_current = self._settings() == self._settings_seen
        if not (is_current and self.course.record.graded_at == self._graded_at):
            self.publish()
        elif (marks := self._marks()) != self._marks_seen:
            self.take_marks(marks_file.read(self.path).rows, marks)

    def take_marks(self, rows: list[Row], content: bytes | None) -> None:
        for book in self.books.values():
            book.take_marks(rows)
        self._marks_seen = content

    @property
    def is_gradebook_behind(self) -> bool:
        return self._marks() != self._marks_published or self._settings() != self._settings_seen

    def _settings(self) -> list[bytes]:
        return [(self.path / name).read_bytes() for name in (SETTINGS, ROSTER)]

    def _marks(self) -> bytes | None:
        path = marks_file.find(self.path)
        return path.read_bytes() if path else None
