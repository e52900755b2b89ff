"""The LMS's own exports. They link its numbers to people, and some say more of each hand-in."""

from pathlib import Path

from ... import lms
from ...lms.common.platform import Listed
from ..folder import Course
from . import roster
from .roster import Roster


def read_all(course: Course, given: Path | None) -> tuple[Roster, dict[str, Listed]]:
    """The roster with their details filled in, and what they list, by id."""
    if given:
        course.keep_lms_export(given)
    students, listed = course.roster, {}
    kept = (path for path in map(course.lms_export, sorted(lms.platforms())) if path.is_file())
    for path in filter(None, [*kept, given]):
        sheet = lms.read_sheet(path)
        people = [roster.student_in(sheet, row) for _, row in sheet.body]
        students, _ = students.completed_by(people)
        for person, (_, row) in zip(people, sheet.body, strict=True):
            student = students.same_as(person)
            if student and (facts := lms.platform_of(sheet).listed(sheet, row)):
                listed[student.id] = facts
    for student in students:
        for kind, name in listed.get(student.id, Listed()).names:
            students.also_known(student, kind, name)
    return students, listed
