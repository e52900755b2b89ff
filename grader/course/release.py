"""`release` and `practice`: problems, kits and keys."""

import functools
import os
from pathlib import Path
from typing import Any

from .. import files
from ..console import tracked
from ..exercise.problems.drawing import draw_set
from ..lms.common.student import Student
from ..parallel import in_parallel
from ..reports.render import render
from ..text import counted
from . import kit
from .folder import PROBLEMS_FORMAT, Course
from .own_exercises import prove_models, try_problems
from .sheets import Sheet
from .staff_edits import Generated

FEW = 8  # students for whom starting processes would take longer than the work
KIT_LITTER = {"__pycache__", ".venv", ".git", ".pytest_cache", ".hypothesis", ".DS_Store"}
_course = functools.cache(Course)  # once in each helper process


def release(course: Course, pdf: bool = False, jobs: int | None = None) -> list[str]:
    """Returns what there is to tell."""
    if pdf:
        from .pdf import require_typst

        require_typst()
    students, notes = course.roster.students, []
    course.secret  # noqa: B018 (fail before any process starts)
    prove_models(course.rubric)
    try_problems(course.rubric.exercises)
    _course.cache_clear()
    with course.locked():
        course.keep_records()
        task = functools.partial(_release_one, course.path, pdf)
        done = in_parallel(task, students, 1 if len(students) <= FEW else jobs)
        for _, told in tracked(done, len(students), "Releasing"):
            notes += told
        if course.config.worksheet:
            notes += _class_files(course, pdf)
    summary = f"{counted(len(students), 'kit')} in {course.path / 'release'}"
    keys = f"; answer keys in {course.path / 'keys'}; one file to print in {course.path / 'print'}"
    return [*sorted(set(notes)), f"{summary}{keys * course.config.worksheet}."]


def _release_one(path: Path, pdf: bool, student: Student) -> list[str]:
    course, notes = _course(path), []
    if course.config.worksheet:
        notes += _store_problems(course, student)
    sheet = _sheet(course, student)
    contents: dict[str, bytes] = kit.contents(course.rubric, sheet)
    keys: dict[str, str | bytes] = {}
    if sheet.problems:
        keys = {"html": sheet.page(key=True), "txt": sheet.answers_file(key=True)}
    folder = f"release/{student.id}/"
    # Once there are PDFs they are kept up to date.
    if sheet.problems and (pdf or (path / folder / "worksheet.pdf").exists()):
        from .pdf import as_pdf, unprintable

        contents["worksheet.pdf"] = as_pdf(course, [sheet])
        keys["pdf"] = as_pdf(course, [sheet], key=True)
        notes += unprintable(course, sheet)
    with Generated(path, f"students/{student.id}") as out:
        for name, data in contents.items():
            out.write(folder + name, data)
        out.drop_stale(folder)
        out.write(f"release/{student.id}.zip", files.as_zip(_as_it_stands(path / folder)))
        for extension, content in keys.items():
            out.write(f"keys/{student.id}.{extension}", content)
    return notes + out.notes


def _store_problems(course: Course, student: Student) -> list[str]:
    settings = {"difficulty": course.config.difficulty, "modules": course.modules}
    path = course.problems_file(student)
    if not path.exists():
        drawn = _draw(course, course.key("problems", student.id))
        record = {"format": PROBLEMS_FORMAT, "student": student.id, "edition": course.edition}
        files.write(path, files.as_json({**record, **settings, "problems": drawn}))
    elif not settings.items() <= files.read_json(path, PROBLEMS_FORMAT).items():
        return [
            "Worksheets that were released under other settings are kept, less any removed module. "
            f"If no student has one yet, delete {path.parent} and release again."
        ]
    return []


def _draw(course: Course, key: str, practice: bool = False) -> list[dict[str, Any]]:
    difficulty, exercises = course.config.difficulty, course.rubric.exercises
    return draw_set(key, course.modules, difficulty, practice, exercises, course.edition)


def _sheet(course: Course, student: Student) -> Sheet:
    rubric, problems = course.rubric, course.problems(student)
    return Sheet.posing(rubric.title, student.name, student.id, problems, rubric.exercises)


def _as_it_stands(folder: Path) -> dict[str, bytes]:
    """The kit with staff's edits and additions."""
    found = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = set(folders) - KIT_LITTER
        for path in (Path(parent, name) for name in names):
            if path.name not in KIT_LITTER and path.suffix != ".part":
                found[path.relative_to(folder).as_posix()] = path.read_bytes()
    return found


def _class_files(course: Course, pdf: bool) -> list[str]:
    title = f"{course.config.title}: worksheets"
    bodies = (_sheet(course, student).body() for student in course.roster)
    with Generated(course.path, "class") as out:
        out.write("print/worksheets.html", render("staff/sheets.html", title=title, bodies=bodies))
        if pdf or (course.path / "print/worksheets.pdf").exists():
            from .pdf import as_pdf

            sheets = [_sheet(course, student) for student in course.roster]
            out.write("print/worksheets.pdf", as_pdf(course, sheets))
    return out.notes


def practice(course: Course, count: int, pdf: bool = False) -> list[Path]:
    """The next `count` practice sets, each with a page of answers."""
    folder = course.path / "practice"
    taken = [int(path.stem) for path in folder.glob("*.html") if path.stem.isdecimal()]
    first, written = max(taken, default=0) + 1, []
    for number in tracked(range(first, first + count), count, "Drawing"):
        drawn = _draw(course, course.key("practice", str(number)), practice=True)
        label = f"practice set {number}"
        sheet = Sheet.posing(course.config.title, "", label, drawn, course.rubric.exercises)
        sheet.is_practice = True
        for name, key in ((f"{number}-answers", True), (f"{number}", False)):
            if pdf:
                from .pdf import as_pdf

                files.write(folder / f"{name}.pdf", as_pdf(course, [sheet], key))
            files.write(folder / f"{name}.html", sheet.page(key))
        written.append(folder / f"{number}.html")
    return written
