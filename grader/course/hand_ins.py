"""What one student or group handed in, and which of their attempts counts."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ..exercise.answers import ANSWERS
from ..exercise.folder import Exercise
from ..intake import submission
from ..intake.archives import Gatherer, Refused
from ..lms.common.platform import Claim
from ..lms.common.student import Student
from .folder import Course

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

    def read(self, exercises: tuple[Exercise, ...]) -> submission.Submission:
        gatherer = Gatherer()
        try:
            for claim in self.claims:
                claim.piece.gather(gatherer, claim.file_name)
        except Refused as reason:
            return submission.refused(reason)
        work = submission.assemble(gatherer.files, exercises)
        work.notes += self.notes
        return work


def newest_with_work(attempts: list[HandIn], course: Course) -> tuple[HandIn, str]:
    """Also a warning, if an earlier attempt has a file that this one lacks."""
    times = [course.config.placed(attempt.time or datetime.min) for attempt in attempts]
    newest_first = [attempts[i] for i in sorted(range(len(times)), key=times.__getitem__)[::-1]]
    works = [attempt.read(course.rubric.exercises) for attempt in newest_first]
    modules = {f"{name}.py" for name in course.modules}
    held = [
        modules.intersection(work.sources).union([ANSWERS] * bool(work.answers)) for work in works
    ]
    at = next((i for i, work in enumerate(works) if held[i] or work.refusal), 0)
    lacking = ", ".join(sorted(set().union(*held[at:]) - held[at]))
    return newest_first[at], lacking and (
        f"The attempt that counts lacks {lacking}, which an earlier one has. To choose another: "
        + HOW_TO_MATCH.format(newest_first[at + 1].label)
    )
