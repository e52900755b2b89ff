"""What has been seen of one failing function, for the rules that name its mistake."""

from dataclasses import dataclass, field

from ..sandbox.calls import BRIEF, Call
from ..scoring.check_runner import CheckRunner
from ..scoring.inputs import Arguments
from ..scoring.scorer import Verdict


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
        if not drawn or self.runner.hopeless:
            return []
        case, original = min(drawn, key=lambda miss: miss.call.size)
        smaller = []

        def fails_alike(arguments: Arguments) -> bool:
            miss = self.runner.attempt(verdict.check, arguments, BRIEF)
            if not miss or miss.outcome.ending != original.outcome.ending:
                return False
            smaller.extend([miss] * (miss.error == original.error))
            return miss.error == original.error

        verdict.check.inputs.shrink(case, fails_alike)
        return sorted(smaller, key=lambda call: call.size)[:1]
