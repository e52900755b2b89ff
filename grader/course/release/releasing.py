"""`release` and `practice`: problems, kits and keys."""

import functools
import os
from pathlib import Path
from typing import Any

from ... import files
from ...console import tracked
from ...errors import UserError
from ...exercise.problems.drawing import PROBLEMS_FORMAT, draw_set
from ...lms.common.student import Student
from ...parallel import in_parallel
from ...reports.render import render
from ...result import WORKSHEET
from ...text import counted
from ..folder import Course
from ..settings.own_exercises import prove_models, try_problems
from . import kit
from .sheets import Sheet
from .staff_edits import Generated

FEW = 8  # students for whom starting processes would take longer than the work
KIT_LITTER = {"__pycache__", ".venv", ".git", ".pytest_cache", ".hypothesis", ".DS_Store"}
_course = functools.cache(Course)  # once in each helper process


def release(
    course: Course, pdf: bool = False, jobs: int | None = None, shared: bool = False
) -> list[str]:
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
        task = functools.partial(_release_one, course.path, course.assignment, pdf, shared)
        done = in_parallel(task, students, 1 if len(students) <= FEW else jobs)
        for _, told in tracked(done, len(students), "Releasing"):
            notes += told
        if course.config.worksheet:
            notes += _class_files(course, pdf)
        if shared:
            notes += _shared_kit(course)
    summary = f"{counted(len(students), 'kit')} in {course.place('release')}"
    summary = (
        f"One kit for everyone is {course.place('release') / 'shared.zip'}" if shared else summary
    )
    keys = f"; answer keys in {course.place('keys')}; one file to print in {course.place('print')}"
    return [*sorted(set(notes)), f"{summary}{keys * course.config.worksheet}."]


def _release_one(
    path: Path, assignment: str | None, pdf: bool, shared: bool, student: Student
) -> list[str]:
    course, notes = _course(path, assignment), []
    if course.config.worksheet:
        notes += _store_problems(course, student)
    sheet = _sheet(course, student)
    contents = {} if shared else kit.contents(course.rubric, sheet)
    keys: dict[str, str | bytes] = {}
    if sheet.problems:
        keys = {"html": sheet.page(key=True), "txt": sheet.answers_file(key=True)}
    folder = f"{course.within('release')}/{student.id}"
    # Once there are PDFs they are kept up to date.
    if sheet.problems and (pdf or (path / folder / "worksheet.pdf").exists()):
        from .pdf import as_pdf, unprintable

        contents["worksheet.pdf"] = as_pdf(course, [sheet])
        keys["pdf"] = as_pdf(course, [sheet], key=True)
        notes += unprintable(course, sheet)
    with Generated(path, f"{course.within('students')}/{student.id}") as out:
        if not shared:
            _write_kit(out, folder, contents)
        for extension, content in keys.items():
            out.write(f"{course.within('keys')}/{student.id}.{extension}", content)
    return notes + out.notes


def _write_kit(out: Generated, folder: str, contents: dict[str, bytes]) -> None:
    for name, data in contents.items():
        out.write(f"{folder}/{name}", data)
    out.drop_stale(f"{folder}/")
    out.write(f"{folder}.zip", files.as_zip(_as_it_stands(out.root / folder)))


def _shared_kit(course: Course) -> list[str]:
    if course.roster.having("id", "shared"):
        raise UserError("A student's id is `shared`, which the class's kit needs. Change that id.")
    sheets = ((student, _sheet(course, student)) for student in course.roster)
    with Generated(course.path, course.within("shared")) as out:
        _write_kit(out, f"{course.within('release')}/shared", kit.for_everyone(course, sheets))
    return out.notes


def _store_problems(course: Course, student: Student) -> list[str]:
    settings = {"difficulty": course.config.difficulty, "modules": course.modules}
    path = course.problems_file(student)
    if not path.exists():
        # A module that is set a second time must not have the numbers of the first.
        before = {module for name in course.earlier for module in course.sibling(name).modules}
        purpose = course.within("problems") if before & {*course.modules} else "problems"
        drawn = _draw(course, course.key(purpose, student.id))
        record = {"format": PROBLEMS_FORMAT, "student": student.id, "edition": course.edition}
        record |= {"purpose": purpose} if purpose != "problems" else {}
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
    rubric = course.rubric
    problems = [
        p for p in course.problems(student) if rubric.points.get(f"{WORKSHEET}.{p['kind']}") != 0
    ]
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
    folder = course.within("print")
    bodies = (_sheet(course, student).body() for student in course.roster)
    with Generated(course.path, course.within("class")) as out:
        out.write(
            f"{folder}/worksheets.html", render("staff/sheets.html", title=title, bodies=bodies)
        )
        if pdf or (course.path / folder / "worksheets.pdf").exists():
            from .pdf import as_pdf

            sheets = [_sheet(course, student) for student in course.roster]
            out.write(f"{folder}/worksheets.pdf", as_pdf(course, sheets))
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
