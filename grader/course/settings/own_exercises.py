"""Reads a course's own exercises, and tells staff of a slip in one before it reaches anybody."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import tomli

from ... import files
from ...errors import UserError
from ...exercise.folder import PUBLIC_FILES, Exercise, built_in, from_folder
from ...exercise.problems import Kind
from ...exercise.problems.drawing import draw_set, kinds_of, pose, posers
from ...exercise.problems.problem import EDITION
from ...grade import Job, Rubric, grade
from ...result import WORKSHEET
from ...scoring.check_files import collect
from .selftest import submission_with


def read_own(folder: Path) -> Exercise:
    name = folder.name
    if not name.isidentifier() or name in (*sys.stdlib_module_names, WORKSHEET, "exercises"):
        raise UserError(f"{folder} cannot be imported under that name. Rename the folder.")
    exercise = from_folder(folder)
    with _reported(f"{folder}: the checks do not load"):
        collect(exercise, hidden=True)
    for part in ("symptoms", "mistakes", "problems", "pictures"):
        with _reported(f"{folder / part}.py does not load"):
            exercise.module(part)
    with _reported(f"{folder}: a kit has only {', '.join(PUBLIC_FILES)}"):
        for part in ("public", "symptoms", "pictures"):
            exercise.for_students().module(part)
    with _reported(str(folder / "hints.toml")):
        tomli.loads(exercise.hints)
    return exercise


def prove_models(rubric: Rubric) -> None:
    """Stops if an own model solution fails a check, as every right student then would."""
    own = tuple(each.name for each in rubric.exercises if not each.is_built_in)
    work = submission_with(exercises=rubric.earlier + rubric.exercises)
    for check in (
        grade(Job(work, rubric, only=own, unconfined=True, locate=False)).checks if own else ()
    ):
        if check.status != "passed":
            raise UserError(
                f"The model solution of exercises/{check.module} fails its own check {check.id}. "
                f"{' '.join(check.finding.split())} Correct the solution or the check."
            )


def try_problems(exercises: Sequence[Exercise]) -> None:
    """Stops if an own problem cannot be drawn, before a release stores any for good."""
    for exercise in exercises:
        if "problems.py" in exercise.files and not exercise.is_built_in:
            with _reported(f"exercises/{exercise.name}/problems.py"):
                for stored in draw_set(
                    "trial", [exercise.name], "normal", False, exercises, EDITION
                ):
                    list(pose(stored, exercises=exercises).working)


def copy_built_in(name: str, course: Path) -> Path:
    folder = course / "exercises" / name
    if folder.exists():
        raise UserError(f"{folder} exists already. Edit it, or move it away to start afresh.")
    for file, text in built_in(name).files.items():
        files.write(folder / file, text)
    return folder


def require_distinct_problems(exercises: Sequence[Exercise]) -> None:
    """Stops if two problems have one name, since a stored problem is known only by that."""
    if all(exercise.is_built_in for exercise in exercises):
        return
    owners: dict[str, str] = {}
    for module, exercise in posers(exercises).items():
        for kind in kinds_of(exercise):
            if isinstance(kind, Kind) and owners.get(kind.name, module) != module:
                raise UserError(
                    f"{owners[kind.name]} and {module} both have a problem named {kind.name}. "
                    f"Rename the one in {module}/problems.py."
                )
            owners[kind.name] = module


@contextlib.contextmanager
def _reported(where: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # whatever staff's own code raises
        raise UserError(f"{where}: {str(error).rstrip('.')}.") from error
