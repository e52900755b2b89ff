"""Reads a course's own exercises, and tells staff of a slip in one before it reaches anybody."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import tomli

from ..errors import UserError
from ..exercise.folder import PUBLIC_FILES, Exercise, from_folder
from ..exercise.problems import Kind
from ..exercise.problems.drawing import kinds_of, posers
from ..result import WORKSHEET
from ..scoring.check_files import collect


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


def require_distinct_problems(exercises: Sequence[Exercise]) -> None:
    """A stored problem is known by its kind's name alone."""
    if all(exercise.is_built_in for exercise in exercises):
        return
    owners: dict[str, str] = {}
    for module, exercise in posers(exercises).items():
        for kind in kinds_of(exercise):
            if isinstance(kind, Kind) and kind.name in owners:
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
        raise UserError(f"{where}: {error}.") from error
