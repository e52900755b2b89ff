"""The calls on which edits are tried, and the trying. The checks judge each result, as ever."""

import contextlib
import difflib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hypothesis.errors import UnsatisfiedAssumption

from ..sandbox import wire
from ..sandbox.host.calls import Call
from ..sandbox.host.outcome import Outcome
from ..scoring.check_runner import Attempt, CheckRunner
from ..values import UNKNOWN, plain
from .unit import Edit, Unit

BATCH = 100  # variants in one request
BATCH_SECONDS = 0.45
FAILING_CASES, PASSING_CASES = 12, 14
OUT_OF_STEPS = "OutOfSteps"
# Work is counted and not timed, so that a search always ends in the same place. One is a step.
COST_OF_COMPILING, COST_OF_CALL, COST_OF_TIMEOUT, COST_OF_RESTART = 700, 120, 100_000, 2_000_000


class Trial(NamedTuple):
    passed: bool
    nearness: float = 0  # of a wrong result to the right one, from 0 to 1
    error: str = ""
    line: int = 0  # of the error
    steps: int = 0
    value: str = ""


@dataclass(eq=False)
class Case:
    attempt: Attempt
    limit: int = 4000  # steps
    judged: dict[str, tuple[bool, float]] = field(default_factory=dict)

    @property
    def call(self) -> Call:
        return self.attempt.calls[-1]

    @property
    def is_large(self) -> bool:
        return self.attempt.check.terms.is_method


def chosen_cases(attempts: list[Attempt]) -> list[Case]:
    """A spread of the calls that failed and of those that passed. Large ones only if need be."""
    once = {str(attempt.calls[-1]): Case(attempt) for attempt in attempts if attempt.calls}
    ordered = sorted(once.values(), key=lambda case: case.call.size)
    failing = [p for p in ordered if not p.attempt.passed and not p.call.too_much_memory]
    failing = [p for p in failing if not p.is_large] or failing
    passing = [p for p in ordered if p.attempt.passed and not p.is_large]
    return [*_spread(failing, FAILING_CASES), *_spread(passing, PASSING_CASES)]


def _spread(cases: list[Case], most: int) -> list[Case]:
    """From among the smaller ones, which take few steps."""
    cases = cases[: max(most, len(cases) * 2 // 3)]
    return cases[:: -(-len(cases) // most) or 1]


Change = tuple[int, Edit]  # with the index of its unit


class CaseRunner:
    def __init__(self, runner: CheckRunner) -> None:
        self.caller, self.runner, self.spent = runner.caller, runner, 0

    def tried(
        self,
        units: Sequence[Unit],
        changed: Sequence[int],
        changes: Sequence[Change | None],
        cases: Sequence[Case],
        budget: float,
    ) -> list[list[Trial]]:
        """For each change, a trial of each case. `changed` are the units edited already."""
        found: list[list[Trial]] = []
        request = {
            "units": [[unit.file, unit.line, unit.source] for unit in units],
            "changed": list(changed),
            "inputs": [[wire.encode(list(p.call.args)), p.limit] for p in cases],
        }
        while cases and len(found) < len(changes) and self.spent <= budget:
            batch = changes[len(found) : len(found) + max(1, BATCH * 3 // max(len(cases), 3))]
            variants = [[[c[0], c[1].start, c[1].end, c[1].text]] if c else [] for c in batch]
            call = self.caller.call(
                self.runner.function, (), BATCH_SECONDS, variants=variants, **request
            )
            rows = [row for _, _, row in call.outcome.seen][: len(batch)]
            if not (rows and call.returned):  # the next one took the worker with it
                rows.append([])
                self.spent += COST_OF_RESTART
            found += [self._trials(row, cases) for row in rows[: len(batch)]]
        return found + [self._trials([], cases)] * (len(changes) - len(found))

    def _trials(self, row: Any, cases: Sequence[Case]) -> list[Trial]:
        self.spent += COST_OF_COMPILING
        found = []
        for case, result in zip(cases, row if isinstance(row, list) else [], strict=False):
            match result:
                case [str(value), str(error), int(line), int(steps)]:
                    self.spent += COST_OF_CALL + (steps if steps >= 0 else COST_OF_TIMEOUT)
                    self.spent += 3 * COST_OF_TIMEOUT * (error == "MemoryError")
                    key = value or error
                    if key not in case.judged:
                        case.judged[key] = self._judged(case, value, error)
                    found.append(Trial(*case.judged[key], error, line, steps, value))
        return found + [Trial(False, error=OUT_OF_STEPS)] * (len(cases) - len(found))

    def _judged(self, case: Case, value: str, error: str) -> tuple[bool, float]:
        """Replays the check's input, with this outcome in place of that of its last call."""
        check, arguments, calls, _ = case.attempt
        with contextlib.suppress(Exception):  # a variant can return anything at all
            outcome = Outcome("raised", error=error, built_in_error=error)
            if not error:
                outcome = Outcome("returned", wire.decode(json.loads(value)))
            last = Call(case.call.function, case.call.args, outcome, self.caller)
            replies = [last, *reversed(calls[:-1])]

            def reply(args: tuple[Any, ...]) -> Call:
                if not replies:
                    raise UnsatisfiedAssumption
                return replies.pop()

            self.spent += COST_OF_CALL
            miss = self.runner.judge(check, arguments, reply)
            return (True, 1) if miss is None else (False, _nearness(last.got, miss.expected))
        return False, 0


def _nearness(got: Any, expected: Any) -> float:
    """It guides the search where two faults hide each other, and is never grounds for a claim."""
    expected = plain(expected)
    if got is UNKNOWN:
        return 0
    if type(got) is not type(expected) or isinstance(got, bool):
        return 0.1
    if isinstance(got, int):
        return 0.3 + 0.5 / (1 + min(abs(got - expected), 1000))
    if isinstance(got, dict):
        got, expected = (
            [*map(repr, each), *sorted(map(repr, each.items()))] for each in (got, expected)
        )
    if isinstance(got, list | str):
        ours, theirs = (re.findall(r"\w+|[][]", repr(each))[:60] for each in (got, expected))
        return 0.2 + 0.6 * difflib.SequenceMatcher(None, ours, theirs).ratio()
    return 0.2
