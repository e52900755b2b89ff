"""The LMS's own exports. They link its numbers to people, and some say when work was handed in."""

from pathlib import Path
from typing import NamedTuple

from ... import files, lms
from ...lms.common.platform import Listed
from ...lms.common.student import Student
from ...text import decode
from ..assignment import Assignment
from .roster import Roster
from .roster_file import student_in

FOLDER = "lms-export"


class Directory(NamedTuple):
    """Everyone who was ever enrolled, with all that the exports add."""

    everyone: Roster
    listings: dict[int, Listed]  # by key

    def listed(self, student: Student) -> Listed:
        return self.listings.get(student.key, Listed())


def path_of(assignment: Assignment, platform: str) -> Path:
    """Returns where that platform's newest export is kept."""
    if lms.platforms()[platform].exports_one_assignment:
        return assignment.place(FOLDER) / platform
    return assignment.course.path / FOLDER / platform


def keep(assignment: Assignment, path: Path, encoding: str | None = None) -> None:
    """Keeps a copy of the file for later commands, if it is an LMS's export."""
    sheet, data = lms.read_sheet(path, encoding), path.read_bytes()
    if sheet.lms and not sheet.is_only_a_roster:
        is_workbook = data.startswith(b"PK")
        if encoding and not is_workbook:  # later commands will not be told the encoding
            data = decode(data, encoding).encode()
        files.write(path_of(assignment, sheet.lms), data)


def read_directory(assignment: Assignment, given: Path | None = None) -> Directory:
    """Reads the exports that were kept, and then the one that was given."""
    kept = (path_of(assignment, platform) for platform in sorted(lms.platforms()))
    paths = [path for path in kept if path.is_file()]
    if given:
        paths.append(given)
    directory = Directory(assignment.course.everyone, {})
    for path in paths:
        directory = _with_export(directory, path)
    for student in directory.everyone:
        for kind, name in directory.listed(student).names:
            directory.everyone.also_known(student, kind, name)
    return directory


def _with_export(directory: Directory, path: Path) -> Directory:
    sheet, listings = lms.read_sheet(path), dict(directory.listings)
    rows = [row for _, row in sheet.body]
    people = [student_in(sheet, row) for row in rows]
    for student, row in zip(directory.everyone.paired_with(people), rows, strict=True):
        if student and (listed := lms.platform_of(sheet).listed(sheet, row)):
            listings[student.key] = listed
    return Directory(directory.everyone.completed_by(people)[0], listings)
