"""What a notebook adds to a submission besides its module: other readings, files and notices."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from ..notices import Kind, to_staff
from .archives import MAX_TEXT_BYTES
from .candidates import Candidate
from .cells import is_export
from .companions import CODE_FOLDER, IMPORTABLE, PLAIN_PATH
from .readings import Reading
from .work import Submission

MOST_READINGS, MOST_CELLS_NAMED = 4, 8


def exports_among(
    options: Sequence[Candidate], texts: Mapping[str, str]
) -> dict[Candidate, Candidate]:
    """Returns each .py export that was handed in beside its notebook, with that notebook."""
    notebooks = [each for each in options if each.notebook and each.written]
    exports = [each for each in notebooks if is_export(texts[each.path])]
    originals = {_stem(each): each for each in notebooks if each not in exports}
    return {each: originals[_stem(each)] for each in exports if _stem(each) in originals}


def _stem(candidate: Candidate) -> str:
    return re.sub(r"\W|_", "", PurePosixPath(candidate.path).stem.lower())


def add_to(work: Submission, name: str, chosen: Candidate, exports: Sequence[Candidate]) -> None:
    """Adds what the notebook that was chosen for a module brings with it."""
    if not chosen.notebook:
        return
    readings = list(chosen.notebook.readings)
    for export in exports:
        if not chosen.holds(export):
            readings.append(Reading(export.text, f"as it was exported to {export.path}"))
    if len(readings) > 1:
        work.readings[name] = readings[:MOST_READINGS]
    for file, content in chosen.notebook.files.items():
        _add_written_file(work, file.removeprefix("./"), content)
    if cells := chosen.notebook.left_out[:MOST_CELLS_NAMED]:
        listed = f"cell{'s' if cells[1:] else ''} {', '.join(map(str, cells))}"
        text = f"Code in {listed} of {chosen.path} was left out, as no function seemed to need it."
        work.notices.append(to_staff(Kind.CODE_LEFT_OUT, text, file=name))


def _add_written_file(work: Submission, file: str, content: str) -> None:
    if len(content) > MAX_TEXT_BYTES:
        return
    if IMPORTABLE.fullmatch(file):
        work.sources.setdefault(file, content)
    elif PLAIN_PATH.fullmatch(file) and not file.endswith(".py"):
        work.data.setdefault(f"{CODE_FOLDER}/{file}", content.encode(errors="replace"))


def tell_of_cells_that_are_not_code(
    work: Submission, name: str, chosen: Candidate, options: Sequence[Candidate]
) -> None:
    """Names each function in a Markdown or raw cell. A student is told if it is their only one."""
    for option in options:
        for function, number, kind in option.notebook.not_code if option.notebook else ():
            text = (
                f"{function} is in cell {number} of {option.path}, which is a {kind} cell and does "
                "not run. Make it a code cell."
            )
            if function in chosen.written:
                work.notices.append(to_staff(Kind.CODE_LEFT_OUT, text, file=name))
            else:
                work.tell(Kind.NOT_UNDERSTOOD, text, name)
