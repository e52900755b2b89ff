"""Some edits to a student's code, and how the edited code did."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from .probes import OUT_OF_STEPS, Change, Trial
from .unit import Unit

Reach = Literal["all", "small", "some"]  # it mends every check, every small input, or some of them
LEAST_PASSING_SHARE = 0.75  # of the cases, for a repair whose other cases ran out of steps


@dataclass(frozen=True)
class Repair:
    """The units before and after some changes, and the trials of the changed code."""

    before: tuple[Unit, ...]
    after: tuple[Unit, ...]
    changes: tuple[Change, ...] = ()
    trials: tuple[Trial, ...] = ()  # of every case
    reach: Reach = "some"

    def then(self, change: Change, trials: Sequence[Trial] = ()) -> "Repair":
        """Returns this repair with one more change, and the trials of the outcome."""
        index, edit = change
        after = (*self.after[:index], self.after[index].edited(edit), *self.after[index + 1 :])
        return Repair(self.before, after, (*self.changes, change), tuple(trials))

    @property
    def changed(self) -> list[int]:
        """Returns the indices of the edited units."""
        return sorted({index for index, _ in self.changes})

    @property
    def cost(self) -> float:
        return sum(edit.cost for _, edit in self.changes)

    @property
    def effort(self) -> float:
        """Returns the log of the steps taken. Many times more suggests a change of method."""
        return math.log(1 + sum(max(trial.steps, 0) for trial in self.trials))

    @property
    def passes(self) -> int:
        """Returns the number of cases that pass."""
        return sum(trial.passed for trial in self.trials)

    @property
    def is_complete(self) -> bool:
        """Says whether most cases pass and none goes wrong.

        A case may run out of steps, since a mended function can need more than it allows.
        """
        wrong = [t for t in self.trials if not t.passed and t.error != OUT_OF_STEPS]
        return not wrong and self.passes >= LEAST_PASSING_SHARE * len(self.trials)

    @property
    def merit(self) -> float:
        """Returns the mean merit of the trials."""
        return sum(trial.merit for trial in self.trials) / len(self.trials)

    def applied_to(self, sources: Mapping[str, str]) -> dict[str, str]:
        """Returns the student's files with the changes made."""
        edited = dict(sources)
        for index in sorted(self.changed, key=lambda index: -self.before[index].line):
            old, lines = self.before[index], edited[self.before[index].file].split("\n")
            lines[old.line - 1 : old.line - 2 + len(old.lines)] = self.after[index].lines[:-1]
            edited[old.file] = "\n".join(lines)
        return edited
