"""Reads one student's work from a folder or an archive."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..errors import UserError
from ..exercise.folder import Exercise
from ..result import GRADED, Filed
from .archives import Gatherer, Refused, unwrapped
from .finding import Finder
from .litter import without_environments
from .work import Submission
from .written import Written, written_among

__all__ = ["Submission", "assemble", "read", "refused"]


def read(path: Path, exercises: Sequence[Exercise], written: Sequence[Written] = ()) -> Submission:
    """Returns the submission in a folder or an archive. It has a `refusal` if it is unreadable."""
    if not path.exists():
        raise UserError(f"{path} does not exist. Give a folder or a zip that holds the modules.")
    gatherer = Gatherer()
    try:
        gatherer.add_path(path.resolve(), "" if path.is_dir() else path.name)
    except Refused as reason:
        return refused(reason)
    return assemble(gatherer.files, exercises, written)


def refused(reason: object) -> Submission:
    """Returns an empty submission that says why the files could not be read."""
    message = f"The submission was refused: {reason}. Hand in the zip that `factorkit pack` makes."
    return Submission(notes=[message], refusal=message)


def assemble(
    files: Mapping[str, bytes | None],
    exercises: Sequence[Exercise],
    written: Sequence[Written] = (),
) -> Submission:
    """Returns the submission that is found among these files."""
    files = without_environments(unwrapped(files))
    modules = {exercise.name for exercise in exercises}  # rho.txt may be the module rho
    items = written_among(files, [each for each in written if each.name.lower() not in modules])
    work = Finder({path: data for path, data in files.items() if path not in items}, exercises).work
    work.documents = {path: files[path] for path in items}
    work.ledger += [
        Filed(path, GRADED, f"by staff, as {items[path]}", "document") for path in items
    ]
    return work
