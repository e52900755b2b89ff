"""How other programs open a course."""

from contextlib import AbstractContextManager
from pathlib import Path

from ..lms.common.student import Student
from . import course
from .assignment import Assignment
from .people.roster import Roster


class Course(Assignment):
    """One assignment of the course at `path`, or without a name the course as a whole.

    It also offers what the assignments share, such as the roster.
    """

    def __init__(self, path: Path, assignment: str | None = None) -> None:
        whole = course.Course(path)
        super().__init__(whole, whole.assignment(assignment).name)
        self.path, self.term = path, whole.term
        self.assignment, self.assignments, self.in_order = self.name, whole.names, whole.in_order

    @classmethod
    def one_assignment(cls, path: Path, assignment: str | None) -> "Course":
        """Opens the named assignment, or the only one."""
        return cls(path, course.Course(path).one_assignment(assignment).name)

    def sibling(self, assignment: str | None) -> "Course":
        return Course(self.path, assignment)

    @property
    def roster(self) -> Roster:
        return self.course.roster

    @property
    def secret(self) -> str:
        return self.course.secret

    def key(self, purpose: str, who: str) -> str:
        return self.course.key(purpose, who)

    def whom(self, label: str, where: str = "") -> Student | None:
        return self.course.whom(label, where)

    def locked(self) -> AbstractContextManager[None]:
        return self.course.locked()
