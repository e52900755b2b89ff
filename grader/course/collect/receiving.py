"""What a download offers for one student, in place of the work held or, with --add, over it."""

import functools
import hashlib
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import PurePosixPath

from ...exercise.answers import ANSWERS
from ...exercise.folder import Exercise
from ...intake.archives import Files, Refused
from ...intake.submission import Submission, assemble, refused
from ...notices import Kind
from ...result import GRADED
from ..folder import Course
from ..record.held import GONE_BACK, Doubt, Held, Receipt
from ..record.memo import key_of
from .hand_ins import HandIn

EARLIER = "earlier/"


@dataclass
class Offer:
    """Files that could be graded. Finding the work in them is put off, since a rerun need not."""

    files: Files
    receipt: Receipt
    exercises: tuple[Exercise, ...]

    @functools.cached_property
    def found(self) -> Submission:
        return assemble(self.files, self.exercises)

    @functools.cached_property
    def digest(self) -> str:
        return key_of(sorted((n, d and hashlib.sha256(d).digest()) for n, d in self.files.items()))

    @property
    def work(self) -> Submission:
        """With what is known of how it was handed in."""
        work = replace(self.found, notes=self.found.notes + self.receipt.notes)
        for doubt in self.receipt.doubts:
            work.tell(Kind.RIVAL_FILES, doubt.text, doubt.file)
        return work


class Unusable(Exception):
    def __init__(self, why: str, work: Submission | None = None) -> None:
        self.why, self.work = why, work


class Receiving:
    def __init__(self, course: Course, held: Held, adding: bool) -> None:
        self.course, self.held, self.adding = course, held, adding

    def held_offer(self, id_: str) -> Offer:
        receipt = self.held.receipts.get(id_, Receipt())
        return Offer(self.held.files(id_), receipt, self.course.rubric.exercises)

    def is_gradable(self, work: Submission) -> bool:
        return bool(work.sources or (work.answers and self.course.config.worksheet))

    def offer(self, id_: str, hand_in: HandIn, receipt: Receipt) -> Offer:
        """It may raise Unusable."""
        try:
            new = Offer(hand_in.files(), receipt, self.course.rubric.exercises)
        except Refused as reason:
            raise Unusable(refused(reason).refusal, refused(reason)) from reason
        old = self.held_offer(id_)
        receipt.replaced = old.receipt.replaced | receipt.replaced
        if is_same := bool(old.files) and old.files == new.files:
            if new.digest in receipt.replaced:
                receipt.time = old.receipt.time
            receipt.doubts = list(dict.fromkeys(receipt.doubts + old.receipt.doubts))
        else:
            self.require_gradable(new)
            new = self._after(old, new) if old.files and old.found.worked_on else new
            is_same = self.adding or new.found.digest() == old.found.digest()
        # Work never becomes punctual by being sent again, or by a download that has no times.
        if is_same and not receipt.time:
            receipt.time = old.receipt.time
            receipt.flagged_late |= old.receipt.flagged_late
        if is_same and not receipt.platform:
            receipt.platform, receipt.pieces = old.receipt.platform, old.receipt.pieces
        return new

    def require_gradable(self, offer: Offer) -> None:
        if not self.is_gradable(offer.found):
            why = " ".join(dict.fromkeys(doubt.text for doubt in offer.found.doubts))
            raise Unusable(why or "It holds no file that the course grades.", offer.found)

    def _after(self, old: Offer, new: Offer) -> Offer:
        is_back = new.digest in new.receipt.replaced
        if first_time := new.receipt.replaced.get(new.digest):  # an export has only the last time
            new.receipt.time = datetime.fromisoformat(first_time)
        new.receipt.replaced[old.digest] = old.receipt.time.isoformat() if old.receipt.time else ""
        times = [self.course.config.placed(t) for t in (new.receipt.time, old.receipt.time) if t]
        is_older = len(times) == 2 and times[0] < times[1]
        if self.adding and (is_older or not new.found.worked_on):
            raise Unusable("What was added is older than the work held, or has nothing written.")
        if self.adding:
            new = Offer(_overlaid(new, old), new.receipt, new.exercises)
        if is_back or is_older:
            new.receipt.doubts += [Doubt(file, GONE_BACK) for file in old.found.worked_on]
        lacking = [] if is_older else new.found.lacking(old.found)
        text = f"An earlier hand-in had work in {', '.join(lacking)} that this one lacks."
        new.receipt.doubts += [Doubt(file, text) for file in lacking]
        return new


def _overlaid(new: Offer, old: Offer) -> Files:
    """Each module comes from the newest hand-in that has work in it."""
    redone, earlier = new.found.worked_on.keys(), old.found.worked_on
    replaced = {path for name, path in earlier.items() if name in redone}
    needed = {path for name, path in earlier.items() if name not in redone}
    names = {PurePosixPath(path).name for path in new.files} | ({ANSWERS} & redone)
    used = {each.path for each in old.found.ledger if each.fate == GRADED} - replaced
    kept = needed | {path for path in used if PurePosixPath(path).name not in names}
    return new.files | {EARLIER + path.removeprefix(EARLIER): old.files[path] for path in kept}
