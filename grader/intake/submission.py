"""Finds the modules and the answers among whatever files were handed in."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ..errors import UserError
from ..exercise.answers import ANSWERS
from ..exercise.folder import Exercise
from ..files import as_zip
from ..text import decode
from .archives import MAX_TEXT_BYTES, Gatherer, Refused

# What browsers, file managers and LMSs add to a name: "a (1)", "a-2", "a - Copy", a UUID.
COPY_SUFFIX = r"(?:\s*\(\d+\)|[-_ ]\d+|[-_ ]+copy(?: \d+)?|-[0-9a-f-]{36})*"
CODING_LINE = re.compile(r"\A((?:.*\n)??[ \t\f]*#.*?)coding(?=[:=])")
NOT_HELPERS = re.compile(r"(^|/)(test_[^/]*|conftest|setup)\.py$")


@dataclass
class Submission:
    sources: dict[str, str] = field(default_factory=dict)  # by import path, such as "module.py"
    answers: str | None = None
    notes: list[str] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)  # why a wanted file was not taken
    refusal: str = ""

    def why_missing(self, name: str) -> str:
        return self.refusal or self.unusable.get(name, f"No file named {name} was found.")

    def as_zip(self) -> bytes:
        texts = {f"exercises/{name}": source for name, source in self.sources.items()}
        texts |= {} if self.answers is None else {ANSWERS: self.answers}
        return as_zip({name: text.encode() for name, text in texts.items()})

    def digest(self) -> str:
        content = [sorted(self.sources.items()), self.answers]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def read(path: Path, exercises: Sequence[Exercise]) -> Submission:
    if not path.exists():
        raise UserError(f"{path} does not exist. Give a folder or a zip that holds the modules.")
    gatherer = Gatherer()
    try:
        gatherer.add_path(path.resolve(), "" if path.is_dir() else path.name)
    except Refused as reason:
        return refused(reason)
    return assemble(gatherer.files, exercises)


def refused(reason: object) -> Submission:
    message = f"The submission was refused: {reason}. Hand in the zip that `factorkit pack` makes."
    return Submission(notes=[message], refusal=message)


def assemble(files: Mapping[str, bytes | None], exercises: Sequence[Exercise]) -> Submission:
    found = Submission()
    homes: list[PurePosixPath] = []
    for exercise in exercises:
        name = f"{exercise.name}.py"
        if chosen := _choose(name, files, exercise.stub, found):
            found.sources[name] = _source(files[chosen] or b"")
            homes.append(PurePosixPath(chosen).parent)
    if chosen := _choose(ANSWERS, files, "", found):
        found.answers = decode(files[chosen] or b"")
    wanted = {f"{exercise.name}.py" for exercise in exercises}
    for home in dict.fromkeys(homes):
        for path, data in files.items():
            if data is not None and PurePosixPath(path).is_relative_to(home):
                name = PurePosixPath(path).relative_to(home).as_posix()
                importable = re.fullmatch(r"(\w{1,60}/){0,3}\w{1,60}\.py", name, re.ASCII)
                if importable and name.lower() not in wanted and not NOT_HELPERS.search(name):
                    found.sources.setdefault(name, _source(data))
    return found


def _source(data: bytes) -> str:
    # The worker gets UTF-8, so a declaration of anything else would now be false.
    return CODING_LINE.sub(r"\1was", decode(data), count=1)


def _choose(
    wanted: str, files: Mapping[str, bytes | None], stub: str, found: Submission
) -> str | None:
    stem, _, extension = wanted.partition(".")
    spelling = stem.replace("_", "[-_ ]?")
    pattern = rf"{spelling}{COPY_SUFFIX}(\.{extension}{COPY_SUFFIX})+(\.txt)?"
    matches = [p for p in files if re.fullmatch(pattern, p.rpartition("/")[2][:120], re.IGNORECASE)]
    texts = {path: decode(data) for path in matches if (data := files[path]) is not None}
    if not texts:
        if matches:
            found.unusable[wanted] = (
                f"{matches[0]} is over the limit of {MAX_TEXT_BYTES // 1024} KB."
            )
        elif alike := [
            p for p in files if stem in p.rpartition("/")[2].lower() and ".html" not in p
        ]:
            if not alike[0].endswith(f"test_{wanted}"):
                found.unusable[wanted] = (
                    f"No file named {wanted} was found. If {alike[0]} is meant, save it as that."
                )
        return None

    def rank(path: str) -> tuple[bool, bool]:
        return texts[path].strip() != stub.strip(), path.rpartition("/")[2] == wanted

    ranked = sorted(texts, key=lambda path: (rank(path), -len(path)), reverse=True)
    best = ranked[0]
    rivals = [path for path in ranked if texts[path] != texts[best]]
    if rivals and rank(rivals[0]) == rank(best):
        found.unusable[wanted] = (
            f"Both {best} and {rivals[0]} could be {wanted}, and they differ. Hand in only one."
        )
        found.notes.append(found.unusable[wanted])
        return None
    if rivals:
        found.notes.append(f"Both {best} and {rivals[0]} could be {wanted}; {best} was graded.")
    elif best.rpartition("/")[2] != wanted:
        found.notes.append(f"{best} was taken to be {wanted}.")
    return best
