"""Reads a course's own exercises, and tells staff of a slip in one before it reaches anybody."""

import contextlib
import keyword
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import tomli

from factorkit.exercises import BUILT_IN, OPTIONAL

from ... import files
from ...errors import UserError
from ...exercise.folder import PUBLIC_FILES, Exercise, built_in, from_folder, submission_sources
from ...exercise.problems import Kind
from ...exercise.problems.drawing import kinds_of, posers
from ...exercise.problems.orders import known_kinds
from ...grade import Job, Rubric, grade
from ...intake.submission import Submission
from ...reports.render import render
from ...result import WORKSHEET
from ...scoring.check_files import collect


def read_own(folder: Path) -> Exercise:
    _require_importable(folder)
    exercise = from_folder(folder)
    with reported(f"{folder}: the checks do not load"):
        collect(exercise, hidden=True)
    for part in ("symptoms", "mistakes", "problems", "pictures"):
        with reported(f"{folder / part}.py does not load"):
            exercise.module(part)
    with reported(f"{folder}: a kit has only {', '.join(PUBLIC_FILES)}"):
        for part in ("public", "symptoms", "pictures"):
            exercise.for_students().module(part)
    with reported(str(folder / "hints.toml")):
        tomli.loads(exercise.hints)
    return exercise


def prove_models(rubric: Rubric) -> None:
    """Stops if an own model solution fails a check, as every right student then would."""
    own = tuple(each.name for each in rubric.exercises if not each.is_built_in)
    work = Submission(submission_sources(rubric.earlier + rubric.exercises))
    for check in (
        grade(Job(work, rubric, only=own, unconfined=True, locate=False)).checks if own else ()
    ):
        if check.status != "passed":
            raise UserError(
                f"The model solution of exercises/{check.module} fails its own check {check.id}. "
                f"{' '.join(check.finding.split())} Correct the solution or the check."
            )


def new_exercise(name: str, course: Path) -> Path:
    """Writes a small exercise that passes every test, and returns its folder."""
    folder = course / "exercises" / name
    _require_importable(folder)
    if name in BUILT_IN:
        raise UserError(f"{name} is built in. Choose another name, or use copy-exercise.")
    if name in known_kinds():
        raise UserError(f"A built-in worksheet problem is called {name}. Choose another name.")
    _require_new(folder)
    for template in sorted((files.ROOT / "templates/exercise").glob("*.j2")):
        files.write(folder / template.stem, render(f"exercise/{template.stem}", name=name))
    return folder


def _require_importable(folder: Path) -> None:
    name, taken = folder.name, (*sys.stdlib_module_names, *keyword.kwlist, WORKSHEET, "exercises")
    if not name.isidentifier() or name in taken:
        raise UserError(
            f"{folder} cannot be imported under that name. Rename it: use letters, digits and _, "
            "and no name that Python has already."
        )


def _require_new(folder: Path) -> None:
    if folder.exists():
        raise UserError(f"{folder} exists already. Edit it, or move it away to start afresh.")


def unlisted_exercises(course: Path, listed: Sequence[Exercise]) -> list[Path]:
    """Returns the folders of the course's own exercises that course.toml does not list yet."""
    names = {exercise.name for exercise in listed}
    folders = (path.parent for path in course.glob("exercises/*/solution.py"))
    return sorted(each for each in folders if each.name.isidentifier() and each.name not in names)


def copy_built_in(name: str, course: Path) -> Path:
    folder = course / "exercises" / name
    _require_new(folder)
    for file, text in built_in(name).files.items():
        files.write(folder / file, text)
    return folder


def require_distinct_problems(exercises: Sequence[Exercise]) -> None:
    """Stops if two problems have one name, since a stored problem is known only by that."""
    if all(exercise.is_built_in for exercise in exercises):
        return
    owners: dict[str, str] = {}
    unlisted = set(OPTIONAL) - {exercise.name for exercise in exercises}
    for module, exercise in posers(exercises).items():
        if module in unlisted:
            continue
        for kind in kinds_of(exercise):
            if isinstance(kind, Kind) and owners.get(kind.name, module) != module:
                raise UserError(
                    f"{owners[kind.name]} and {module} both have a problem named {kind.name}. "
                    f"Rename the one in {module}/problems.py."
                )
            owners[kind.name] = module


@contextlib.contextmanager
def reported(where: str) -> Iterator[None]:
    """Turns whatever staff's own code raises into an error that says where it is."""
    try:
        yield
    except Exception as error:
        reason = str(error).rstrip(".") or type(error).__name__
        raise UserError(f"{where}: {reason}.") from error
