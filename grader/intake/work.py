"""The submission: the modules and answers found in an attempt, with an account of every file."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ..exercise.answers import ANSWERS
from ..files import as_zip
from ..notices import Audience, Kind, Notice, texts_for, to_student
from ..result import Filed
from .companions import CODE_FOLDER
from .readings import Reading

ANY_FILE = ""
# A doubt goes to a marker if its file loses points; one about ANY_FILE, if any work is absent.
DOUBTS = (Kind.RIVAL_FILES, Kind.SEVERAL_MODULES, Kind.NOT_UNDERSTOOD, Kind.CODE_LEFT_OUT)


@dataclass
class Submission:
    sources: dict[str, str] = field(default_factory=dict)  # by import path, such as "module.py"
    answers: str | None = None
    notes: list[str] = field(default_factory=list)  # the texts of `notices`; add to it with `tell`
    unusable: dict[str, str] = field(default_factory=dict)  # why a wanted file was not taken
    refusal: str = ""
    data: dict[str, bytes] = field(default_factory=dict)  # by their path in a kit
    ledger: list[Filed] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    worked_on: dict[str, str] = field(default_factory=dict)  # the path of each file with work in it
    written: set[tuple[str, str]] = field(default_factory=set)  # (file, function or question)
    # For a module from a notebook that can be read in several ways. The first is in `sources`.
    readings: dict[str, list[Reading]] = field(default_factory=dict)
    # What staff will read, by path. One that is too large for grading to have loaded is None.
    documents: dict[str, bytes | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        known = texts_for(Audience.STUDENT, self.notices)
        plain = [to_student(Kind.NOTE, text) for text in self.notes if text not in known]
        self.notices = self.notices + plain
        self.notes = texts_for(Audience.STUDENT, self.notices)

    def tell(self, kind: Kind, text: str, file: str = ANY_FILE) -> None:
        """Adds a notice for the student. `file` is the name that the work is graded under."""
        self.notices.append(to_student(kind, text, file))
        if text not in self.notes:
            self.notes.append(text)

    def with_notices(self, notices: Iterable[Notice]) -> "Submission":
        """Returns a copy that has these notices in place of its own."""
        return replace(self, notes=[], notices=list(notices))

    def read_as(self, file: str, reading: Reading) -> "Submission":
        """Returns a copy in which that reading of the file is the only one, and that says so."""
        others = {name: each for name, each in self.readings.items() if name != file}
        work = self.with_notices(self.notices)
        work = replace(work, sources=self.sources | {file: reading.text}, readings=others)
        path, count = self.worked_on.get(file, file), len(self.readings[file])
        text = f"{path} can be read in {count} ways. It did best {reading.how}, so that counts."
        work.tell(Kind.READING_CHOSEN, text, file)
        return work

    def with_module_from(self, other: "Submission", file: str) -> "Submission":
        """Returns a copy that has the other's version of one module, and what came with it."""
        kept = [notice for notice in self.notices if notice.file != file]
        work = self.with_notices(kept + other.notices)
        readings = {name: each for name, each in self.readings.items() if name != file}
        return replace(
            work,
            sources=self.sources | other.sources,
            data=self.data | other.data,
            worked_on=other.worked_on | self.worked_on,
            readings=readings | other.readings,
        )

    @property
    def all_code(self) -> list[str]:
        """The text of every module and helper, in each of its readings."""
        others = [each.text for readings in self.readings.values() for each in readings]
        return [*self.sources.values(), *others]

    @property
    def doubts(self) -> list[Notice]:
        """The notices that some work may not have been graded as it was meant."""
        return [notice for notice in self.notices if notice.kind in DOUBTS]

    def about(self, files: set[str]) -> "Submission":
        """Returns a copy without the doubts about other files."""
        return self.with_notices(n for n in self.notices if n.kind not in DOUBTS or n.file in files)

    def why_missing(self, name: str) -> str:
        """Returns the sentence that tells a student why that file was not graded."""
        return self.refusal or self.unusable.get(name, f"No file named {name} was found.")

    def is_absent(self, name: str) -> bool:
        """Says whether nothing at all was handed in for that file, not even something unusable."""
        return not self.refusal and name not in self.unusable and name not in self.sources

    def lacking(self, earlier: "Submission") -> list[str]:
        """Returns the files in which the earlier submission has work that this one has not."""
        return sorted({file for file, _ in earlier.written - self.written})

    def as_zip(self) -> bytes:
        """Returns a zip of the modules, data, answers and written files, laid out as in a kit."""
        texts = {f"{CODE_FOLDER}/{name}": source for name, source in self.sources.items()}
        if self.answers is not None:
            texts[ANSWERS] = self.answers
        encoded = {name: text.encode(errors="replace") for name, text in texts.items()}
        documents = {path: data for path, data in self.documents.items() if data is not None}
        return as_zip(self.data | documents | encoded)

    def digest(self) -> str:
        """Returns a hash of all that is graded: the modules, the answers and the data."""
        content: list[object] = [sorted(self.sources.items()), self.answers]
        content += [[name, hashlib.sha256(d).hexdigest()] for name, d in sorted(self.data.items())]
        content += sorted(self.readings.items())
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()
