"""Some edits to a student's code, and how the edited code did."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from .probes import OUT_OF_STEPS, Change, Trial
from .unit import Unit

Reach = Literal["all", "small", "some"]  # it mends every check, every small input, or some of them


@dataclass(frozen=True)
class Repair:
    before: tuple[Unit, ...]
    after: tuple[Unit, ...]
    changes: tuple[Change, ...] = ()
    trials: tuple[Trial, ...] = ()  # of every case
    reach: Reach = "some"

    def then(self, change: Change, trials: Sequence[Trial] = ()) -> "Repair":
        index, edit = change
        after = (*self.after[:index], self.after[index].edited(edit), *self.after[index + 1 :])
        return Repair(self.before, after, (*self.changes, change), tuple(trials))

    @property
    def changed(self) -> list[int]:
        return sorted({index for index, _ in self.changes})

    @property
    def cost(self) -> float:
        return sum(edit.cost for _, edit in self.changes)

    @property
    def effort(self) -> float:
        """A repair that takes many times the steps has probably changed the method."""
        return math.log(1 + sum(max(trial.steps, 0) for trial in self.trials))

    @property
    def passes(self) -> int:
        return sum(trial.passed for trial in self.trials)

    @property
    def is_complete(self) -> bool:
        """A mended function may need more steps than a case allows."""
        wrong = [t for t in self.trials if not t.passed and t.error != OUT_OF_STEPS]
        return not wrong and self.passes >= 0.75 * len(self.trials)

    @property
    def merit(self) -> float:
        return sum(trial.passed + trial.nearness for trial in self.trials) / len(self.trials)

    def applied_to(self, sources: Mapping[str, str]) -> dict[str, str]:
        edited = dict(sources)
        for index in sorted(self.changed, key=lambda index: -self.before[index].line):
            old, lines = self.before[index], edited[self.before[index].file].split("\n")
            lines[old.line - 1 : old.line - 2 + len(old.lines)] = self.after[index].lines[:-1]
            edited[old.file] = "\n".join(lines)
        return edited
