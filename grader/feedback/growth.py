"""Measures how a student's work grows with the input, and what to draw of it."""

from typing import Any

from ..checks import Growth
from ..result import Exhibit, Measurement
from ..sandbox.calls import Session
from ..scoring.check_runner import integers_in

SECONDS = 0.3
ENOUGH_LINES = 20_000  # larger inputs would only slow the grading


def measure(session: Session, growth: Growth) -> Measurement | None:
    """Work is counted in lines of their code that ran, which is the same on any machine."""
    name = f"{session.module}.{growth.function}"
    found = Measurement(name, growth.size_label, [], [], growth.expected_per_bit, [])
    session.reseed("growth")
    for size, inputs in growth.inputs.items():
        lines, length = [], 0
        for args in inputs:
            match session.call(growth.function, args, SECONDS, count=True).got:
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


def exhibit(session: Session, function: str, picture: str, args: tuple[Any, ...]) -> Exhibit | None:
    numbers = integers_in(session.call(function, args, SECONDS).got)
    if not 0 < len(numbers) < 50 or max(map(abs, numbers)) > 10**6:
        return None
    return Exhibit(f"{session.module}.{function}", picture, list(args), numbers)
