"""Which of a student's attempts counts, in a course that does not simply take the last."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ...grade import Job
from ...lms.common.platform import Listed
from ...lms.common.student import Student
from ...result import CheckResult, Result
from ..collect.receiving import Offer
from ..record.held import Doubt
from ..record.memo import Memo
from .policy import Policy

WHICH = {
    "last_on_time": "last that was on time, or else the first",
    "best": "best after any penalty",
}


class Attempts:
    def __init__(self, policy: Policy, memo: Memo, job: Callable[[Student, Offer], Job]) -> None:
        self.policy, self.memo, self.job, self.rule = policy, memo, job, policy.config.attempt

    def unscored(self, student: Student, offers: Sequence[Offer]) -> Iterator[Job]:
        """What must be graded before the best can be chosen."""
        jobs = (self._bare_job(student, offer) for offer in offers if offers[1:])
        return (job for job in jobs if self.memo.get(job.fingerprint()) is None)

    def note_score(self, job: Job, result: Result) -> None:
        if not result.faulty:
            self.memo.put(job.fingerprint(), result.raw_score)

    def _bare_job(self, student: Student, offer: Offer) -> Job:
        return replace(self.job(student, offer), submission=offer.found, locate=False)

    def choose(self, student: Student, listed: Listed, offers: Sequence[Offer]) -> Offer:
        """The offers come newest first, and of two that are as good the newer counts."""
        if self.rule == "last" or not offers[1:]:
            return offers[0]

        def days_late(offer: Offer) -> int:
            receipt = offer.receipt
            return self.policy.lateness(
                student, receipt.time, receipt.flagged_late, listed.due
            ).days

        def score(offer: Offer) -> tuple[float, int]:
            job = self._bare_job(student, offer)
            raw = self.memo.get(job.fingerprint())
            if raw is None:  # the grader failed on it, which choosing it will show, or else mend
                return math.inf, 0
            result = Result([CheckResult("", "", "", "passed", raw, raw)])
            self.policy.apply(
                result, student, offer.receipt.time, offer.receipt.flagged_late, listed.due
            )
            return result.score, -days_late(offer)

        if self.rule == "best":
            chosen = max(offers, key=score)
        else:
            on_time = (
                o
                for o in offers
                if not (days_late(o) or o.receipt.flagged_late and not o.receipt.time)
            )
            chosen = next(on_time, offers[-1])
        chosen.receipt.notes = [f"Of your attempts, the {WHICH[self.rule]} was graded."]
        # That another attempt has more work is no surprise here, but one that was not read is.
        doubts = [d for o in offers for d in o.receipt.doubts if not d.compares_attempts]
        unread = (item for o in offers if o is not chosen for item in o.found.unusable.items())
        doubts += [Doubt(*item) for item in unread]
        chosen.receipt.doubts = list(dict.fromkeys(doubts))
        return chosen
