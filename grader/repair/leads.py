"""Edited versions that do better than the student's code, and which of them to build on next."""

from collections.abc import Sequence
from dataclasses import dataclass

from . import own_work
from .probes import Case, Change
from .repair import MOST_EDITS, Repair

COST_PER_MERIT = 20  # in ranking edits, so much cost cancels one point of merit
MERIT_LOST_PER_TURN = 0.2  # by a lead that has been followed, and has not yet led to a repair


@dataclass(eq=False)
class Lead:
    """A version that is nearer to right, with the further edits that are still to be tried."""

    repair: Repair
    untried: list[Change] | None = None  # listed at its first turn
    turns: int = 0

    @property
    def promise(self) -> float:
        merit = self.repair.merit - self.repair.cost / COST_PER_MERIT
        return merit - MERIT_LOST_PER_TURN * self.turns


class Leads:
    """Keeps one lead for each way of behaving, since versions that behave alike mend alike."""

    def __init__(self) -> None:
        self.start: Repair | None = None  # the student's own code
        self._all: list[Repair] = []
        self._by_results: dict[tuple[str, ...], Lead] = {}

    def add(self, repair: Repair) -> None:
        self._all.append(repair)
        if len(repair.changes) >= MOST_EDITS:
            return
        results = tuple(trial.value or trial.error for trial in repair.trials)
        known = self._by_results.get(results)
        if not known or _is_shorter(repair, known):
            self._by_results[results] = Lead(repair)

    def best(self) -> Lead | None:
        """Returns the most promising lead that has edits left to try."""
        still_open = [lead for lead in self._by_results.values() if lead.untried != []]
        return max(still_open, key=lambda lead: lead.promise, default=None)

    def nearest(self, cases: Sequence[Case]) -> Repair | None:
        """Returns the version that gains most cases, if it gains half of those that failed."""
        if not self.start:
            return None
        ordinary = [at for at in range(len(self.start.trials)) if cases[at].matters]

        def failures(repair: Repair) -> int:
            return sum(not repair.trials[at].passed for at in ordinary)

        most_left = failures(self.start) / 2
        near = [each for each in self._all if failures(each) <= most_left and _is_a_slip(each)]
        return min(near, key=lambda each: (failures(each), each.cost), default=None)


def _is_a_slip(repair: Repair) -> bool:
    """Says whether the edits only correct the student's work, and supply no answer of their own."""
    is_few = len(repair.changes) <= MOST_EDITS
    gives_an_answer = any(edit.kind == "special case" for _, edit in repair.changes)
    return is_few and not gives_an_answer and own_work.is_small(repair)


def _is_shorter(repair: Repair, lead: Lead) -> bool:
    """Says whether the repair gets to the same place with fewer edits, or with likelier ones."""
    if len(repair.changes) != len(lead.repair.changes):
        return len(repair.changes) < len(lead.repair.changes)
    return not lead.turns and repair.cost < lead.repair.cost
