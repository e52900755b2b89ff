"""`release`: problems, kits and keys."""

import functools
import os
from pathlib import Path
from typing import Any

from ... import files
from ...console import tracked
from ...errors import UserError
from ...exercise.problems.drawing import FORMAT_WITHOUT_ORDERS, PROBLEMS_FORMAT
from ...lms.common.student import Student
from ...notices import Kind, Notice, to_staff
from ...parallel import in_parallel
from ...reports.render import render
from ...sheets.worksheet import Sheet
from ...text import counted
from ..assignment import Assignment
from ..course import Course
from ..settings.own_exercises import prove_models
from . import kit
from .kit_page import PAGE, page_for, prepare_pages
from .rehearsal import rehearse, require_sound_key, unchecked_functions
from .staff_edits import Generated
from .worksheets import drawn_for, try_orders, without_dropped

FEW = 8  # students for whom starting processes would take longer than the work
KIT_LITTER = {"__pycache__", ".venv", ".git", ".pytest_cache", ".hypothesis", ".DS_Store"}


def release(
    assignment: Assignment,
    pdf: bool = False,
    jobs: int | None = None,
    shared: bool = False,
    browser: bool = False,
) -> list[Notice]:
    """Writes each student's problems, kit and key. With `shared`, there is one kit for all.

    With `browser` each kit has kit.html too. Once a kit has had it, every later release keeps it.
    """
    if pdf:
        from .pdf import require_typst

        require_typst()
    course = assignment.course
    prove_models(assignment.rubric)
    rehearse(assignment.rubric.exercises, assignment.rubric, assignment.config.difficulty)
    notices = _require_checks(assignment) + try_orders(assignment)
    browser = browser or any(assignment.place("release").glob(f"*/{PAGE}"))
    if browser:
        notices += prepare_pages(assignment)
    _opened.cache_clear()
    with course.locked():
        with course.recording():  # which must commit before the helper processes read it
            course.note_secret()
        students = course.roster.students
        task = functools.partial(_release_one, course.path, assignment.name, pdf, shared, browser)
        done = in_parallel(task, students, 1 if len(students) <= FEW else jobs)
        for _, told in tracked(done, len(students), "Releasing"):
            notices += told
        if assignment.config.worksheet:
            notices += _class_files(assignment, pdf)
        if shared:
            notices += _shared_kit(assignment, browser)
    in_order = sorted(set(notices), key=lambda notice: notice.text)
    return [*in_order, to_staff(Kind.DONE, _where_it_is(assignment, shared))]


def _require_checks(assignment: Assignment) -> list[Notice]:
    """Stops if a function has no check. Once kits are out that is only a warning."""
    unchecked = list(unchecked_functions(assignment.rubric.exercises))
    if unchecked and not assignment.place("release").exists():
        raise UserError(unchecked[0])
    return [to_staff(Kind.WARNING, f"Warning: {text}") for text in unchecked]


def _where_it_is(assignment: Assignment, shared: bool) -> str:
    place = assignment.place
    if shared:
        parts = [f"One kit for everyone is {place('release') / 'shared.zip'}"]
    else:
        parts = [f"{counted(len(assignment.course.roster), 'kit')} in {place('release')}"]
    if assignment.config.worksheet:
        parts += [f"answer keys in {place('keys')}", f"one file to print in {place('print')}"]
    return "; ".join(parts) + "."


@functools.cache
def _opened(path: Path, name: str | None) -> Assignment:
    """Opens the assignment once in each helper process."""
    return Course(path).assignment(name)


def _release_one(
    path: Path, name: str | None, pdf: bool, shared: bool, browser: bool, student: Student
) -> list[Notice]:
    assignment, notices = _opened(path, name), []
    if assignment.config.worksheet:
        notices += _store_problems(assignment, student)
    sheet = _sheet(assignment, student)
    contents = {} if shared else kit.contents(assignment.rubric, sheet, has_page=browser)
    if browser and not shared:
        contents[PAGE] = page_for(assignment, contents, sheet)
    keys: dict[str, str | bytes] = {}
    if sheet.problems:
        keys = {"html": sheet.page(key=True), "txt": sheet.answers_file(key=True)}
    folder = f"{assignment.within('release')}/{student.id}"
    # Once there are PDFs they are kept up to date.
    if sheet.problems and (pdf or (path / folder / "worksheet.pdf").exists()):
        from .pdf import as_pdf, unprintable

        contents["worksheet.pdf"] = as_pdf(assignment, [sheet])
        keys["pdf"] = as_pdf(assignment, [sheet], key=True)
        notices += unprintable(assignment, sheet)
    with Generated(path, f"{assignment.within('students')}/{student.id}") as out:
        if not shared:
            _write_kit(out, folder, contents)
        for extension, content in keys.items():
            out.write(f"{assignment.within('keys')}/{student.id}.{extension}", content)
    return notices + out.notices


def _write_kit(out: Generated, folder: str, contents: dict[str, bytes]) -> None:
    for name, data in contents.items():
        out.write(f"{folder}/{name}", data)
    out.drop_stale(f"{folder}/")
    edited = {notice.file for notice in out.notices}
    known = {name: data for name, data in contents.items() if f"{folder}/{name}" not in edited}
    out.write(f"{folder}.zip", files.as_zip(_as_it_stands(out.root / folder, known)))


def _shared_kit(assignment: Assignment, browser: bool) -> list[Notice]:
    if assignment.course.roster.having("id", "shared"):
        raise UserError("A student's id is `shared`, which the class's kit needs. Change that id.")
    sheets = ((student, _sheet(assignment, student)) for student in assignment.course.roster)
    contents = kit.for_everyone(assignment, sheets, browser)
    if browser:
        contents[PAGE] = page_for(assignment, contents, None)
    with Generated(assignment.course.path, assignment.within("shared")) as out:
        _write_kit(out, f"{assignment.within('release')}/shared", contents)
    return out.notices


def _store_problems(assignment: Assignment, student: Student) -> list[Notice]:
    """Draws the student's problems, unless they have been released already."""
    config = assignment.config
    settings: dict[str, Any] = {"difficulty": config.difficulty, "modules": assignment.modules}
    if config.problems:
        settings["orders"] = config.problems
    path, course = assignment.problems_file(student), assignment.course
    if path.exists():
        released = files.read_json(path, PROBLEMS_FORMAT)
        if settings.items() <= released.items() and released.get("orders", []) == config.problems:
            return []
        text = (
            "Worksheets that were released under other settings are kept. They lose only the "
            "problems of a module that you removed. "
            f"If no student has one yet, delete {path.parent} and release again."
        )
        return [to_staff(Kind.SETTINGS, text)]
    version = PROBLEMS_FORMAT if config.problems else FORMAT_WITHOUT_ORDERS
    stored = {"format": version, "student": path.stem, "edition": assignment.edition}
    purpose = "problems"
    before = {module for name in assignment.earlier for module in course.assignment(name).modules}
    # A kind that is set again must have other numbers.
    if before.intersection(assignment.modules) or (before and config.problems):
        purpose = stored["purpose"] = assignment.within("problems")
    drawn = drawn_for(assignment, course.key(purpose, path.stem))
    require_sound_key(drawn, assignment.rubric.exercises)
    files.write(path, files.as_json({**stored, **settings, "problems": drawn}))
    return []


def _sheet(assignment: Assignment, student: Student) -> Sheet:
    rubric, problems = assignment.rubric, without_dropped(assignment, assignment.problems(student))
    return Sheet.posing(rubric.title, student.name, student.id, problems, rubric.exercises)


def _as_it_stands(folder: Path, known: dict[str, bytes]) -> dict[str, bytes]:
    """Returns the kit with staff's edits and additions. What is `known` is not read again."""
    found = dict(known)
    for parent, folders, names in os.walk(folder):
        folders[:] = set(folders) - KIT_LITTER
        for path in (Path(parent, name) for name in names):
            name = path.relative_to(folder).as_posix()
            if name not in known and path.name not in KIT_LITTER and path.suffix != ".part":
                found[name] = path.read_bytes()
    return found


def _class_files(assignment: Assignment, pdf: bool) -> list[Notice]:
    title = f"{assignment.config.title}: worksheets"
    folder = assignment.within("print")
    bodies = (_sheet(assignment, student).body() for student in assignment.course.roster)
    with Generated(assignment.course.path, assignment.within("class")) as out:
        out.write(
            f"{folder}/worksheets.html", render("staff/sheets.html", title=title, bodies=bodies)
        )
        if pdf or (assignment.course.path / folder / "worksheets.pdf").exists():
            from .pdf import as_pdf

            sheets = [_sheet(assignment, student) for student in assignment.course.roster]
            out.write(f"{folder}/worksheets.pdf", as_pdf(assignment, sheets))
    return out.notices
