"""`init`: a course folder from a roster."""

import secrets
from pathlib import Path

from factorkit.exercises import TEACHING_ORDER

from .. import files
from ..reports.render import render
from ..text import counted
from . import columns, roster
from .folder import LMS_EXPORT, ROSTER, SECRET, SETTINGS, Course
from .roster import Roster


def start(path: Path, roster_file: Path, encoding: str | None = None) -> list[str]:
    """Makes a course, or adds new students to one. Returns what there is to tell."""
    students, notes = roster.read(roster_file, encoding)
    if (path / ROSTER).exists():
        before, _ = roster.read(path / ROSTER)
        listed = {known.id for known in map(before.same_as, students) if known}
        kept, added = before.completed_by(students)
        students = Roster([*kept, *added])
        notes.append(f"Added {counted(len(added), 'student')}; settings and secret are unchanged.")
        if gone := [student.id for student in before if student.id not in listed]:
            notes.append(
                f"Kept, though not in the new file: {', '.join(gone)}. Drop them in {ROSTER}."
            )
    first_files = {
        SETTINGS: render("staff/course.toml", modules=TEACHING_ORDER),
        ".gitignore": f"{SECRET}\n.lock\n",
    }
    for name, content in first_files.items():
        if not (path / name).exists():
            files.write(path / name, content)
    with Course(path).locked():
        if not (path / SECRET).exists():
            files.write(path / SECRET, secrets.token_hex(32) + "\n", mode=0o600)
        files.write(path / ROSTER, students.as_csv())
        if lms := columns.read(roster_file, encoding).lms:
            files.write(path / f"{LMS_EXPORT}/{lms}", roster_file.read_bytes())
    return [*notes, f"{path} has {counted(len(students), 'student')}."]
