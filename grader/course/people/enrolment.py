"""`init`: a course folder from a roster."""

import secrets
from dataclasses import replace
from pathlib import Path

from factorkit.exercises import TEACHING_ORDER

from ... import files
from ...lms.common.student import Student
from ...notices import Kind, Notice, to_staff
from ...reports.render import render
from ...text import counted
from ..course import Course
from ..record.cache import CACHE
from ..settings.config_file import SETTINGS
from ..settings.secret import SECRET
from . import lms_exports, roster_file
from .roster import Roster
from .roster_file import ROSTER


def start(path: Path, given: Path, encoding: str | None = None) -> list[Notice]:
    """Makes a course from the roster in `given`, or adds its new students to a course."""
    students, said = roster_file.read(given, encoding)
    if (path / ROSTER).exists():
        students, changes = _merged(roster_file.read(path / ROSTER)[0], students)
        said += changes
    first_files = {
        SETTINGS: render("staff/course.toml", modules=TEACHING_ORDER),
        ".gitignore": f"{SECRET}\n.lock\n{CACHE}\n",
        ROSTER: roster_file.as_csv(students),
    }
    for name, content in first_files.items():
        if not (path / name).exists():
            files.write(path / name, content)
    course = Course(path)
    with course.locked():
        if course.is_secret_in_use:
            course.secret  # noqa: B018 (it must be there, and the same)
        elif not (path / SECRET).exists():
            files.write(path / SECRET, secrets.token_hex(32) + "\n", mode=0o600)
            said.append(f"Made a new secret, {path / SECRET}. Keep it private, and back it up.")
        files.write(path / ROSTER, roster_file.as_csv(students))
        course.update_record()
        lms_exports.keep(course.assignment(None), given, encoding)
    said.append(f"{path} has {counted(len(students), 'student')}.")
    return [to_staff(Kind.ROSTER, text) for text in said]


def _merged(before: Roster, newer: Roster) -> tuple[Roster, list[str]]:
    """Adds the newcomers, and corrects the others' names, emails and sections. Ids stay."""
    kept, added = before.completed_by(newer)
    pairs = zip(before.paired_with(newer.students), newer, strict=True)
    rows = {known.id: row for known, row in pairs if known and row not in added}
    said: list[str] = []
    students = [_corrected(each, rows.get(each.id, each), said) for each in kept]
    said.append(f"Added {', '.join(s.id for s in added) or 'no one'}. The settings are unchanged.")
    if gone := [student.id for student in before if student.id not in rows]:
        said.append(
            f"These students are not in the new file, but were kept: {', '.join(gone)}. "
            f"To drop one, delete their row of {ROSTER}."
        )
    return Roster([*students, *added]), said


def _corrected(student: Student, row: Student, said: list[str]) -> Student:
    for detail in ("name", "email", "section"):
        old, new = getattr(student, detail), getattr(row, detail)
        if new and new != old:
            said.append(f"Corrected the {detail} of {student.id} from {old} to {new}.")
            student = replace(student, **{detail: new})
    return student
