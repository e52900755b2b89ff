"""Looks for a simpler failing call than the ones that were drawn."""

from ..sandbox.host.calls import BRIEF, Call
from ..scoring.check_runner import CheckRunner, Miss
from ..scoring.inputs import Arguments


def simplest(miss: Miss, runner: CheckRunner) -> Call:
    """Returns the simplest call found that fails in the same way as the given one."""
    check, case, original, edge = miss
    found = [original]

    def fails_alike(arguments: Arguments) -> bool:
        call = runner.attempt(check, arguments, BRIEF)
        if not call or call.outcome.ending != original.outcome.ending:
            return False
        if call.error != original.error or runner.edges.of(call.args, call.expected) != edge:
            return False
        found.append(call)
        return True

    if not (original.endless or check.terms.is_method):
        check.inputs.shrink(case, fails_alike)
    return min(found, key=lambda call: call.size)
