"""Looks for a simpler failing call than the ones that were drawn."""

from ..sandbox.host.calls import BRIEF, Call
from ..scoring.check_runner import CheckRunner, Miss
from ..scoring.inputs import Arguments


def simplest(miss: Miss, runner: CheckRunner) -> Call:
    check, case, original, edge = miss
    found = [original]

    def fails_alike(arguments: Arguments) -> bool:
        call = runner.attempt(check, arguments, BRIEF)
        if not call or (call.outcome.ending, call.error) != (
            original.outcome.ending,
            original.error,
        ):
            return False
        alike = runner.edges.of(call.args, call.expected) == edge
        found.extend([call] * alike)
        return alike

    if not (original.endless or check.terms.is_method):
        check.inputs.shrink(case, fails_alike)
    return min(found, key=lambda call: call.size)
