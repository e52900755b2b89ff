"""Says why a file was not graded, and which of those files might have been work."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from factorkit.exercises import BUILT_IN

from ..exercise.answers import ANSWERS
from ..notices import Kind
from ..result import GRADED, NOT_UNDERSTOOD, PASSED_OVER, Filed, FileKind
from . import companions
from .archives import ARCHIVE, MAX_DATA_BYTES, MAX_NOTEBOOK_BYTES, MAX_TEXT_BYTES, MB
from .candidates import naming
from .litter import OF_THE_KIT, is_litter
from .readings import format_of
from .work import ANY_FILE, Submission

TOO_LARGE = f"a link, or over the limit of {MAX_TEXT_BYTES // 1024} KB for code and "
TOO_LARGE += f"{MAX_DATA_BYTES // MB} MB for data"
LARGE_NOTEBOOK = f"over the limit of {MAX_NOTEBOOK_BYTES // MB} MB for notebooks; clear its outputs"
NOT_CARRIED = "The code names {}, which is too large or too far from the modules to be taken along."
MOST_DOUBTS = 10


def is_worth_saying(filed: Filed) -> bool:
    """Says whether a student would want to know that this file was not graded."""
    return filed.fate != GRADED and filed.kind != "routine"


def unused(path: str, data: bytes | None, text: str) -> Filed:
    """Returns the ledger's entry for a file that was no candidate for a module or the answers."""
    if why := _why_routine(path, data):
        return Filed(path, PASSED_OVER, why, "routine")
    if data is None and ".ipynb" in path.lower():
        return Filed(path, NOT_UNDERSTOOD, LARGE_NOTEBOOK, "code")
    if data is None or (len(data) > MAX_TEXT_BYTES and re.search(r"\.py|answers", path)):
        return Filed(path, NOT_UNDERSTOOD, TOO_LARGE, "document")
    if file_format := format_of(data):
        return Filed(path, NOT_UNDERSTOOD, f"{file_format}, not plain text", "document")
    return Filed(path, *_fate_of_text(path, text))


def _why_routine(path: str, data: bytes | None) -> str:
    if OF_THE_KIT.search(path):
        return "part of the kit"
    if data is None and (path.endswith("/") or is_litter(path) or is_litter(f"{path}/a.py")):
        return "an editor's, a tool's or an environment's"
    if ARCHIVE.search(path):
        return "an archive, which only grading opens"
    return ""


def _fate_of_text(path: str, text: str) -> tuple[str, str, FileKind]:
    if any(naming(path, f"{name}.py") for name in BUILT_IN):
        return PASSED_OVER, "a module that this assignment does not grade", "other module"
    if companions.NOT_HELPERS.search(path):
        return PASSED_OVER, "a test or set-up file", "code"
    if re.search(r"\bdef\s+\w+\s*\(|\blambda\b", text) or ".ipynb" in path.lower():
        return NOT_UNDERSTOOD, "code in which no function of this assignment could be read", "code"
    if "\0" in text or "\ufffd" in text:
        return NOT_UNDERSTOOD, "not plain text", "document"
    return PASSED_OVER, "it holds no work, and no code names it", "document"


def doubt_what_was_left(work: Submission, modules: Sequence[str]) -> None:
    """Tells the student of each ungraded file that the code needs, or that may hold work."""
    left = list(filter(is_worth_saying, work.ledger))
    if not left:
        return
    mentions = companions.Mentions(work.sources.values())
    needed = [each for each in left if mentions.include(each.path)]
    for each in needed[:MOST_DOUBTS]:
        for name in modules:
            work.tell(Kind.NOT_UNDERSTOOD, NOT_CARRIED.format(each.path), name)
    for at, each in enumerate(each for each in left if each.fate == NOT_UNDERSTOOD):
        _doubt_unread_file(work, each, modules, is_listed=at < MOST_DOUBTS)


def _doubt_unread_file(
    work: Submission, filed: Filed, modules: Sequence[str], is_listed: bool
) -> None:
    file = PurePosixPath(filed.path).name.lower()
    meant = [name for name in (*modules, ANSWERS) if name.partition(".")[0] in file]
    fix = f"If it is meant as {meant[0]}" if meant else "If it is work"
    text = f"{filed.path} was not graded: it is {filed.why}. {fix}, copy it into the kit's file."
    if is_listed:
        work.tell(Kind.NOT_UNDERSTOOD, text, ANY_FILE)
    for name in meant:
        work.unusable[name] = text
        work.tell(Kind.NOT_UNDERSTOOD, text, name)
