"""Runs the checks of one function and gathers the calls that went wrong."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from hypothesis.errors import UnsatisfiedAssumption

from ..checks import Wrong
from ..sandbox.calls import BRIEF, Call, Caller
from ..values import UNKNOWN, Opaque
from .check_files import Check
from .inputs import Arguments, Case

ENOUGH_MISSES = 10
CHECK_SECONDS = 20  # for all the calls of one check together
TYPE_FAULTS = {
    float: "a float. Floats are exact only up to 2**53, so the answer must be an integer",
    bool: "a boolean. True and False do not count as integers here",
    str: "text, where a number is wanted",
    dict: "a dictionary, which the contract does not ask for",
}


class Miss(NamedTuple):
    case: Case
    call: Call


class CheckRunner:
    def __init__(self, caller: Caller, function: str, returns: str, reference: Any) -> None:
        self.caller, self.function, self.reference = caller, function, reference
        self.returns_tuple = returns.startswith("tuple")
        self.declared = {
            kind for kind in TYPE_FAULTS if re.search(rf"\b{kind.__name__}\b", returns)
        }
        self.has_passed = self.has_answered = self.has_returned = self.has_hung = False

    @property
    def hopeless(self) -> bool:
        """It has hung and never yet returned, so it gets little time until it does."""
        return self.has_hung and not self.has_returned

    def run(self, check: Check, seed: str) -> list[Miss]:
        """The failing calls; none if the check passed."""
        self.caller.reseed(seed)
        budget = self.caller.seconds_used + CHECK_SECONDS * self.caller.sandbox.time_factor
        found: list[Miss] = []
        hangs = 0
        for case in check.inputs.cases(seed, check.terms.inputs):
            was_hopeless = self.hopeless
            brief = was_hopeless or hangs > 0  # the verdict is in; the rest is explanation
            miss = self.attempt(
                check, case.arguments, BRIEF if brief else check.terms.seconds, budget
            )
            if miss is None:
                self.has_passed = True
                continue
            found.append(Miss(case, miss))
            hung = miss.outcome.ending not in ("returned", "raised")
            hangs += hung
            if hung and (was_hopeless or check.terms.is_method or hangs > 2):
                break
            if is_unwritten(miss) and not self.has_returned:
                break
            if len(found) == ENOUGH_MISSES or self.caller.seconds_used > budget:
                break
        return found

    def attempt(
        self, check: Check, arguments: Arguments, seconds: float, budget: float = float("inf")
    ) -> Call | None:
        calls: list[Call] = []

        def student(*args: Any) -> Any:
            call = self._measured(args, seconds, check.terms.megabytes)
            calls.append(call)
            self.has_returned |= call.returned
            self.has_answered |= call.returned and call.got is not None
            self.has_hung |= call.outcome.ending in ("stalled", "slept")
            if not call.returned:
                raise Wrong("")
            self._reject_other_types(call.got, "which is")
            if call.too_much_memory:
                raise Wrong("but the memory it used grew with the input")
            if self.caller.seconds_used > budget:
                raise Wrong("but this check's small inputs had by then used up all of its time")
            return call.got

        stand_ins: dict[str, Callable[..., Any]] = {self.function: student}
        if "reference" in check.inputs.parameters:
            stand_ins["reference"] = self.reference
        try:
            check.inputs.body(**stand_ins, **arguments)
        except UnsatisfiedAssumption:
            pass
        except AssertionError as failure:
            if not calls:
                raise
            calls[-1].reason = str(failure).strip() or "which is not right"
            calls[-1].expected = getattr(failure, "expected", UNKNOWN)
            return calls[-1]
        return None

    def _measured(self, args: tuple[Any, ...], seconds: float, megabytes: float | None) -> Call:
        if megabytes is None:
            return self.caller.call(self.function, args, seconds)
        self.caller.close()  # an old peak would hide a new one
        before = self.caller.peak_memory()
        call = self.caller.call(self.function, args, seconds)
        if call.returned:
            call.too_much_memory = self.caller.peak_memory() - before > megabytes * 2**20
        return call

    def _reject_other_types(self, value: Any, verb: str) -> None:
        if isinstance(value, list | frozenset | tuple):
            for item in value:
                if type(item) is not int:
                    self._reject_other_types(item, "which holds")
        elif isinstance(value, Opaque):
            raise Wrong(f"{verb} not plain data: use integers, lists and tuples")
        elif type(value) in TYPE_FAULTS and type(value) not in self.declared:
            raise Wrong(f"{verb} {TYPE_FAULTS[type(value)]}")


def is_unwritten(call: Call) -> bool:
    return call.error == "NotImplementedError" and len(call.outcome.frames) <= 1
