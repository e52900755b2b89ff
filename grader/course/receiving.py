"""Takes a download's work into the held work, in place of it or, with --add, over it."""

from dataclasses import replace
from pathlib import PurePosixPath

from ..exercise.answers import ANSWERS
from ..intake.archives import Files, Refused
from ..intake.submission import Submission, assemble, refused
from ..intake.work import Doubt
from ..result import GRADED
from .folder import Course
from .hand_ins import HandIn
from .held import Held, Receipt

EARLIER = "earlier/"


class Receiving:
    def __init__(self, course: Course, held: Held, adding: bool) -> None:
        self.course, self.held, self.adding = course, held, adding
        self.exercises = course.rubric.exercises

    def is_gradable(self, work: Submission) -> bool:
        return bool(work.sources or (work.answers and self.course.config.worksheet))

    def held_work(self, id_: str) -> Submission:
        return self._with_receipt(id_, assemble(self.held.files(id_), self.exercises))

    def _with_receipt(self, id_: str, work: Submission) -> Submission:
        receipt = self.held.receipts.get(id_, Receipt())
        work.notes += receipt.notes
        for doubt in receipt.doubts:
            work.doubt(*doubt)
        return work

    def take(self, id_: str, hand_in: HandIn, receipt: Receipt) -> Submission:
        """Work that cannot be graded is returned as it is, and replaces nothing."""
        try:
            new = hand_in.files()
        except Refused as reason:
            return refused(reason)
        work, old = assemble(new, self.exercises), self.held.files(id_)
        if not self.is_gradable(work):
            return work
        before = self.held.receipts.get(id_, Receipt())
        earlier = work if old == new else assemble(old, self.exercises)
        if earlier.worked_on and old != new:
            if self.adding and (self._is_older(receipt, before) or not work.worked_on):
                raise Superseded
            if self.adding:
                new = _overlaid(new, work, old, earlier)
                work = assemble(new, self.exercises)
            lacking = work.lacking(earlier)
            text = f"An earlier hand-in had work in {', '.join(lacking)} that this one lacks."
            receipt.doubts += [Doubt(file, text) for file in lacking]
        if old == new:
            receipt = replace(receipt, doubts=list(dict.fromkeys(receipt.doubts + before.doubts)))
        # Work never becomes punctual by being sent again, or by a download that has no times.
        if old and not receipt.time and (self.adding or work.digest() == earlier.digest()):
            receipt.time, receipt.flagged_late = (
                before.time,
                receipt.flagged_late or before.flagged_late,
            )
        self.held.keep(id_, new, receipt)
        return self._with_receipt(id_, work)

    def _is_older(self, receipt: Receipt, before: Receipt) -> bool:
        placed = self.course.config.placed
        return bool(receipt.time and before.time and placed(receipt.time) < placed(before.time))


class Superseded(Exception):
    """The work that is held is newer than what is being added, or that has nothing written."""


def _overlaid(new: Files, work: Submission, old: Files, earlier: Submission) -> Files:
    """Each module comes from the newest hand-in that has work in it."""
    replaced = {path for name, path in earlier.worked_on.items() if name in work.worked_on}
    needed = {path for name, path in earlier.worked_on.items() if name not in work.worked_on}
    names = {PurePosixPath(path).name for path in new} | ({ANSWERS} & work.worked_on.keys())
    used = {each.path for each in earlier.ledger if each.fate == GRADED} - replaced
    kept = needed | {path for path in used if PurePosixPath(path).name not in names}
    return new | {EARLIER + path.removeprefix(EARLIER): old[path] for path in kept}
