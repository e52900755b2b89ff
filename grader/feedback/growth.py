"""Measures how a student's work grows with the input, and what to draw of it."""

from typing import Any

from ..checks import Growth
from ..notices import dispensable
from ..result import Exhibit, Measurement, Result
from ..sandbox.host.calls import Caller
from ..scoring.scorer import Scorer
from ..values import integers_in

SECONDS = 0.3
ENOUGH_LINES = 20_000  # larger inputs would only slow the grading


def add_pictures(scorer: Scorer, module: str, names: list[str], result: Result) -> None:
    """Only of functions that give right answers."""

    def is_correct(function: str) -> bool:
        if f"{module}.{function}" not in names:
            return False
        verdicts = scorer.scored(f"{module}.{function}").run.verdicts
        return all(each.passed or each.check.terms.is_method for each in verdicts)

    public = scorer.exercises[module].module("public")
    with dispensable(f"measuring {module} for its pictures"):
        for each in getattr(public, "GROWTH", ()):
            if is_correct(each.function):
                result.growth += filter(None, [measure(scorer.caller(module), each)])
        for function, (picture, args) in getattr(public, "PICTURES", {}).items():
            if is_correct(function):
                shown = exhibit(scorer.caller(module), function, picture, args)
                result.exhibits += filter(None, [shown])


def measure(caller: Caller, growth: Growth) -> Measurement | None:
    """Work is counted in lines of their code that ran, which is the same on any machine."""
    name = f"{caller.module}.{growth.function}"
    found = Measurement(name, growth.size_label, [], [], growth.expected_per_bit, [])
    caller.reseed("growth")
    for size, inputs in growth.inputs.items():
        lines, length = [], 0
        for args in inputs:
            match caller.call(growth.function, args, SECONDS, count=True).got:
                case [value, int(count)] if 0 < count < 10**9:
                    lines.append(count)
                    length = len(value) if isinstance(value, list) else 0
                case _:
                    break
        if len(lines) < len(inputs):
            break
        found.sizes.append(size)
        found.steps.append(sum(lines) // len(lines))
        if growth.expected_per_bit is None:
            found.lengths.append(max(length, 1))
        if sum(lines) > ENOUGH_LINES and len(found.sizes) >= 3:
            break
    if len(found.sizes) < 3:
        return None
    found.caption = growth.caption(found) if growth.caption else ""
    return found


def exhibit(caller: Caller, function: str, picture: str, args: tuple[Any, ...]) -> Exhibit | None:
    numbers = integers_in(caller.call(function, args, SECONDS).got)
    if not 0 < len(numbers) < 50 or max(map(abs, numbers)) > 10**6:
        return None
    return Exhibit(f"{caller.module}.{function}", picture, list(args), numbers)
