"""What has been seen of one failing function, for the rules that name its mistake."""

from dataclasses import dataclass, field

from ..sandbox.calls import BRIEF, Call
from ..scoring.check_runner import CheckRunner
from ..scoring.inputs import Arguments
from ..scoring.runs import Verdict


@dataclass
class Evidence:
    runner: CheckRunner
    all_misses: list[Call] = field(default_factory=list)
    mistake: str | None = None
    is_incorrect: bool = False  # it has failed a check on small inputs

    def take(self, verdict: Verdict) -> list[Call]:
        """One more check's failing calls, with a simpler one where that can be found."""
        misses = [miss.call for miss in verdict.misses]
        if not verdict.check.terms.is_method:
            self.is_incorrect = True
            misses += self._shrunk(verdict)
        self.all_misses += misses
        return misses

    def _shrunk(self, verdict: Verdict) -> list[Call]:
        drawn = [miss for miss in verdict.misses if miss.case.choices is not None]
        drawn = [miss for miss in drawn if not miss.check.terms.is_method]
        if not drawn or self.runner.hopeless:
            return []
        check, case, original, edge = min(drawn, key=lambda miss: miss.call.size)
        smaller = []

        def fails_alike(arguments: Arguments) -> bool:
            miss = self.runner.attempt(check, arguments, BRIEF)
            if not miss or miss.outcome.ending != original.outcome.ending:
                return False
            alike = miss.error == original.error and self.runner.edges.of(miss.args) == edge
            smaller.extend([miss] * alike)
            return alike

        check.inputs.shrink(case, fails_alike)
        return sorted(smaller, key=lambda call: call.size)[:1]
