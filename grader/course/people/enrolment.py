"""`init`: a course folder from a roster."""

import secrets
from dataclasses import replace
from pathlib import Path

from factorkit.exercises import TEACHING_ORDER

from ... import files
from ...reports.render import render
from ...text import counted
from ..folder import ROSTER, SETTINGS, Course
from ..settings.secret import SECRET
from . import roster
from .roster import Roster


def start(path: Path, roster_file: Path, encoding: str | None = None) -> list[str]:
    """Makes a course, or adds new students to one. Returns what there is to tell."""
    students, notes = roster.read(roster_file, encoding)
    if (path / ROSTER).exists():
        students, told = _merged(roster.read(path / ROSTER)[0], students)
        notes += told
    first_files = {
        SETTINGS: render("staff/course.toml", modules=TEACHING_ORDER),
        ".gitignore": f"{SECRET}\n.lock\n",
    }
    for name, content in first_files.items():
        if not (path / name).exists():
            files.write(path / name, content)
    course = Course(path)
    with course.locked():
        if course.records.secret or any(path.glob("problems/*")) or (path / "grades").exists():
            course.secret  # noqa: B018 (it is in use, so it must be there, and the same)
        elif not (path / SECRET).exists():
            files.write(path / SECRET, secrets.token_hex(32) + "\n", mode=0o600)
            notes.append(f"Made a new secret, {path / SECRET}. Keep it private, and back it up.")
        files.write(path / ROSTER, students.as_csv())
        course.records.save(students)
        course.keep_lms_export(roster_file, encoding)
    return [*notes, f"{path} has {counted(len(students), 'student')}."]


def _merged(before: Roster, newer: Roster) -> tuple[Roster, list[str]]:
    """Ids stay. Names and addresses are corrected, and newcomers added."""
    kept, added = before.completed_by(newer)
    theirs = {
        known.id: each for each in newer if each not in added and (known := kept.same_as(each))
    }
    students, notes = [], []
    for student in kept:
        for detail in ("name", "email", "section"):
            old, new = getattr(student, detail), getattr(theirs.get(student.id), detail, "")
            if new and new != old:
                notes.append(f"Corrected the {detail} of {student.id} from {old} to {new}.")
                student = replace(student, **{detail: new})  # type: ignore[arg-type]
        students.append(student)
    notes.append(f"Added {', '.join(s.id for s in added) or 'no one'}. The settings are unchanged.")
    if gone := [student.id for student in before if student.id not in theirs]:
        notes.append(f"Kept, though not in the new file: {', '.join(gone)}. Drop them in {ROSTER}.")
    return Roster([*students, *added]), notes
