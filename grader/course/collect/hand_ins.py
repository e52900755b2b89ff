"""What one student or group handed in, and which of their attempts counts."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ...exercise.folder import Exercise
from ...intake import submission
from ...intake.archives import Files, Gatherer, Refused, unwrapped
from ...intake.work import Submission
from ...lms.common.platform import Claim
from ...lms.common.student import Student
from ..folder import Course
from ..record.held import Doubt

HOW_TO_MATCH = 'Under [matches] in course.toml, add "{}" = "ID".'


class Issue(NamedTuple):
    """Something for staff to attend to."""

    kind: str
    subject: str
    advice: str


@dataclass
class HandIn:
    claims: list[Claim]
    group: list[Student]
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    others: list["HandIn"] = field(default_factory=list)  # attempts that a course may prefer
    is_by_hand: bool = False  # staff said whose it is

    @property
    def label(self) -> str:
        return self.claims[0].piece.name

    @property
    def time(self) -> datetime | None:
        return self.claims[0].time

    @property
    def flagged_late(self) -> bool:
        return any(claim.flagged_late for claim in self.claims)

    def attempts(self) -> list["HandIn"]:
        by_attempt = defaultdict(list)
        for claim in self.claims:
            by_attempt[claim.attempt].append(claim)
        return [HandIn(claims, self.group) for claims in by_attempt.values()]

    def files(self) -> Files:
        """It may raise Refused."""
        gatherer = Gatherer()
        for claim in self.claims:
            claim.piece.gather(gatherer, claim.file_name)
        return unwrapped(gatherer.files)

    def read(self, exercises: tuple[Exercise, ...]) -> Submission:
        try:
            return submission.assemble(self.files(), exercises)
        except Refused as reason:
            return submission.refused(reason)


def newest_with_work(attempts: list[HandIn], course: Course) -> tuple[HandIn, str]:
    """Also a warning, if an earlier attempt has work that this one lacks."""
    times = [course.config.placed(attempt.time or datetime.min) for attempt in attempts]
    newest_first = [attempts[i] for i in sorted(range(len(times)), key=times.__getitem__)[::-1]]
    works = [attempt.read(course.rubric.exercises) for attempt in newest_first]
    at = next((i for i, work in enumerate(works) if work.worked_on or work.refusal), 0)
    chosen, warning = newest_first[at], ""
    for work in works[:at]:  # a later attempt may have had work that could not be read
        chosen.doubts += [Doubt(file, d.text) for d in work.doubts for file in works[at].sources]
    for attempt, work in zip(newest_first[at + 1 :], works[at + 1 :], strict=True):
        if (lacking := works[at].lacking(work)) and not warning:
            text = f"An earlier attempt has work in {', '.join(lacking)} that this one lacks."
            chosen.doubts += [Doubt(file, text) for file in lacking]
            warning = f"{text} To choose another: {HOW_TO_MATCH.format(attempt.label)}"
    return chosen, warning
