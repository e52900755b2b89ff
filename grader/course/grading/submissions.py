"""Finds the submission in a stored set of files, and lays added work over earlier work."""

from dataclasses import astuple, dataclass
from pathlib import PurePosixPath
from typing import Any

from ...exercise.answers import ANSWERS
from ...grade import checks_digest
from ...intake.submission import Submission, assemble
from ...notices import Notice
from ...result import GRADED, Filed
from ..assignment import Assignment
from ..record.cache import Cache
from ..record.facts import key_of

EARLIER = "earlier/"


@dataclass(frozen=True)
class Found:
    """What is in a set of files: all of the submission that a rerun needs, without the code."""

    files: str
    digest: str  # of the modules, answers and data
    is_gradable: bool
    worked_on: dict[str, str]
    written: set[tuple[str, str]]
    ledger: list[Filed]
    doubts: list[Notice]

    @property
    def has_code(self) -> bool:
        return bool(self.worked_on.keys() - {ANSWERS})


class Submissions:
    def __init__(self, assignment: Assignment, cache: Cache) -> None:
        self.assignment, self.cache = assignment, cache
        self.file_sets = assignment.course.record.file_sets
        names = [item.name for item in assignment.rubric.written if item.has_file]
        self.version = checks_digest(assignment.rubric.exercises), names  # of all that reads them

    def read(self, files: str) -> Submission:
        rubric = self.assignment.rubric
        return assemble(self.file_sets.for_grading(files), rubric.exercises, rubric.written)

    def found(self, files: str) -> Found:
        stored = self._outline(files)
        has_answers = stored["has_answers"] and self.assignment.config.worksheet
        return Found(
            files,
            stored["digest"],
            bool(stored["sources"] or has_answers),
            stored["worked_on"],
            {(file, part) for file, part in stored["written"]},
            [Filed(*each) for each in stored["ledger"]],
            [Notice.from_json(each) for each in stored["doubts"]],
        )

    def sources(self, files: str) -> dict[str, str]:
        return dict(self._outline(files)["sources"])

    def _outline(self, files: str) -> Any:
        key = key_of("submission", files, self.version)
        if (stored := self.cache.get(key)) is None:
            work = self.read(files)
            stored = {
                "digest": work.digest(),
                "sources": work.sources,
                "has_answers": bool(work.answers),
                "worked_on": work.worked_on,
                "written": sorted(work.written),
                "ledger": [astuple(each) for each in work.ledger],
                "doubts": [each.to_json() for each in work.doubts],
            }
            self.cache.put(key, stored)
        return stored

    def laid_over(self, new: Found, old: Found) -> Found:
        """Returns the new files together with what they lack of the old ones.

        Each module comes from the newest attempt that has work in it. Helpers, data and documents
        such as an essay stay, unless a new file has the same name.
        """
        listing, old_listing = self.file_sets.listing(new.files), self.file_sets.listing(old.files)
        names = {PurePosixPath(path).name for path in listing}
        for path in sorted(_carried_over(new, old, names) & old_listing.keys()):
            target = EARLIER + path.removeprefix(EARLIER)
            while target in listing:
                target = EARLIER + target
            listing[target] = old_listing[path]
        return self.found(self.file_sets.keep_listing(listing))


def _carried_over(new: Found, old: Found, new_names: set[str]) -> set[str]:
    """Returns the paths of the old files that stay."""
    needed = {path for name, path in old.worked_on.items() if name not in new.worked_on}
    redone = set(old.worked_on.values()) - needed
    if ANSWERS in new.worked_on:
        new_names = new_names | {ANSWERS}
    useful = {each.path for each in old.ledger if each.fate == GRADED or each.kind == "document"}
    return needed | {path for path in useful - redone if PurePosixPath(path).name not in new_names}
