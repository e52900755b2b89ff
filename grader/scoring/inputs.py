"""Draws inputs from hypothesis strategies, and shrinks the ones that fail.

This is the only file that touches hypothesis's internals. Its own runner takes ten times as
long per input, and mixes in constants from whichever modules happen to be imported, so one
submission could meet different inputs in `grade` and in `grade-class`.
"""

import contextlib
import copy
import inspect
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from hypothesis import settings
from hypothesis.control import BuildContext
from hypothesis.errors import Flaky, StopTest, UnsatisfiedAssumption
from hypothesis.internal.conjecture.data import ConjectureData, ConjectureResult
from hypothesis.internal.conjecture.engine import ConjectureRunner
from hypothesis.internal.conjecture.providers import HypothesisProvider
from hypothesis.internal.escalation import InterestingOrigin
from hypothesis.strategies._internal.lazy import unwrap_strategies
from hypothesis.strategies._internal.numbers import IntegersStrategy

# A check may call `assume`. Its exception skips the case here just as in hypothesis's own runner.
warnings.filterwarnings("ignore", "Using `(assume|reject)` outside")

SHRINK_CALLS = 80
SHRINK_SECONDS = 0.5
SET_UPS_PER_CASE = 20  # before the strategies are taken to reject nearly everything
ROOMY = 60  # what a set-up may hold before the next case, far below hypothesis's own limit
Arguments = dict[str, Any]


@dataclass(frozen=True)
class Case:
    """One input of a check."""

    arguments: Arguments
    choices: tuple[Any, ...] | None = None  # how it was drawn; None for a listed input


class _Uniform(HypothesisProvider):
    def _maybe_draw_constant(self, *args: Any, **options: Any) -> None:
        return None

    def draw_integer(
        self, min_value: int | None = None, max_value: int | None = None, **options: Any
    ) -> int:
        if min_value is None or max_value is None:
            return super().draw_integer(min_value, max_value, **options)
        assert self._random is not None
        return self._random.randint(min_value, max_value)


def _is_range(strategy: Any) -> bool:
    """Says whether the strategy draws integers between two bounds."""
    return type(strategy) is IntegersStrategy and None not in (strategy.start, strategy.end)


def _listed_cases(test: Any, parameters: list[str]) -> list[Case]:
    """Returns the cases that a test lists with @each, and then those with @example."""
    names = [name for name in parameters[1:] if name != "reference"]
    rows = [dict(zip(names, row, strict=True)) for row in getattr(test, "rows", ())]
    for example in reversed(getattr(test, "hypothesis_explicit_examples", ())):
        rows.append({**dict(zip(names, example.args, strict=False)), **example.kwargs})
    return [Case(row) for row in rows]


class Inputs:
    """The listed and generated inputs of one test function."""

    def __init__(self, test: Any) -> None:
        handle = getattr(test, "hypothesis", None)
        self.body: Callable[..., None] = handle.inner_test if handle else test
        given = handle._given_kwargs if handle else {}
        unwrap: Callable[[Any], Any] = unwrap_strategies  # once here, and not at every draw
        self.strategies = {name: unwrap(strategy) for name, strategy in given.items()}
        self._are_ranges = bool(given) and all(map(_is_range, self.strategies.values()))
        self._last: tuple[object, list[Case]] = None, []
        self.parameters = list(inspect.signature(self.body).parameters)
        self.listed = _listed_cases(test, self.parameters)
        if not self.listed and not handle:  # a test that takes no inputs is run once
            self.listed = [Case({})]

    def _draw(self, data: ConjectureData) -> Arguments:
        return {name: data.draw(strategy) for name, strategy in self.strategies.items()}

    def cases(self, seed: str, count: int) -> Iterator[Case]:
        """Yields the listed cases, and then `count` cases that the seed decides."""
        yield from self.listed
        if self._are_ranges:
            yield from self._plain_integers(Random(seed), count)
            return
        if self._last[0] != (seed, count):  # a public check has one seed for the whole class
            self._last = (seed, count), list(self._drawn(Random(seed), count))
        yield from (replace(c, arguments=copy.deepcopy(c.arguments)) for c in self._last[1])

    def _plain_integers(self, random: Random, count: int) -> Iterator[Case]:
        """Yields the very cases that `_drawn` would, without hypothesis's bookkeeping."""
        for _ in range(count):
            numbers = tuple(random.randint(s.start, s.end) for s in self.strategies.values())
            yield Case(dict(zip(self.strategies, numbers, strict=True)), numbers)

    def _drawn(self, random: Random, count: int) -> Iterator[Case]:
        """Yields `count` cases from the strategies. Raises ValueError if they reject too many."""
        if not self.strategies or not count:
            return
        drawn: list[Case] = []
        for _ in range(SET_UPS_PER_CASE * count):
            # Setting up costs more than drawing a number, so one set-up serves several cases.
            data = ConjectureData(random=random, provider=_Uniform)
            context = BuildContext(data, wrapped_test=self.body)
            with contextlib.suppress(StopTest, UnsatisfiedAssumption), context:
                while len(drawn) < count and not data._shared_strategy_draws:
                    start = len(data.nodes)
                    drawn.append(Case(self._draw(data), data.choices[start:]))
                    if data.length > ROOMY or len(data.nodes) > ROOMY:
                        break
            if len(drawn) == count:
                yield from drawn
                return
        raise ValueError("the check's strategies reject nearly every input")

    def shrink(self, case: Case, fails: Callable[[Arguments], bool]) -> None:
        """Offers `fails` ever simpler inputs, within a budget of calls and of time."""
        if case.choices is None:
            return
        calls, deadline = 0, time.monotonic() + SHRINK_SECONDS

        def attempt(data: ConjectureData) -> None:
            nonlocal calls
            calls += 1
            try:
                with BuildContext(data, wrapped_test=self.body):
                    arguments = self._draw(data)
            except UnsatisfiedAssumption:
                data.mark_invalid()
            # Only after drawing: hypothesis objects to a test that stops short of its inputs.
            if calls > SHRINK_CALLS or time.monotonic() > deadline:
                raise TimeoutError
            if calls == 1 or fails(arguments):  # the first is the known failure
                data.mark_interesting(InterestingOrigin.from_exception(AssertionError()))

        runner = ConjectureRunner(attempt, settings=settings(database=None), random=Random(0))
        with contextlib.suppress(TimeoutError, Flaky):
            start = runner.cached_test_function(case.choices)
            if isinstance(start, ConjectureResult) and start.interesting_origin:
                runner.shrink(start, lambda data: bool(getattr(data, "interesting_origin", None)))
