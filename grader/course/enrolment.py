"""`init`: a course folder from a roster."""

import secrets
from pathlib import Path

from factorkit.exercises import TEACHING_ORDER

from .. import files
from ..reports.render import render
from ..text import counted
from . import roster
from .folder import ROSTER, SECRET, SETTINGS, Course
from .roster import Roster


def start(path: Path, roster_file: Path, encoding: str | None = None) -> list[str]:
    """Makes a course, or adds new students to one. Returns what there is to tell."""
    students, notes = roster.read(roster_file, encoding)
    if (path / ROSTER).exists():
        before, _ = roster.read(path / ROSTER)
        listed = {known.id for known in map(before.same_as, students) if known}
        kept, added = before.completed_by(students)
        students = Roster([*kept, *added])
        new = ", ".join(student.id for student in added) or "no one"
        notes.append(f"Added {new}. The settings and the secret are unchanged.")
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
    course = Course(path)
    with course.locked():
        if not (path / SECRET).exists():
            files.write(path / SECRET, secrets.token_hex(32) + "\n", mode=0o600)
        files.write(path / ROSTER, students.as_csv())
        course.keep_lms_export(roster_file, encoding)
    return [*notes, f"{path} has {counted(len(students), 'student')}."]
