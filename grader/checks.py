"""The vocabulary in which checks are written.

A check is a test function. Its first parameter is named after the student's function and
stands in for it, `reference` stands in for the model solution, and the rest are inputs.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from .result import Measurement
from .values import UNKNOWN, Function, difference, plain, show

__all__ = [
    "Function",
    "Growth",
    "Student",
    "Wrong",
    "assert_equal",
    "assert_splits",
    "each",
    "edge",
    "method",
    "plain",
    "points",
    "symptom",
]

Student = Callable[..., Any]
Test = TypeVar("Test", bound=Callable[..., object])


class Wrong(AssertionError):
    """The last call's result is wrong. `reason` continues "f(x) returned y, ..."."""

    def __init__(self, reason: str, expected: Any = UNKNOWN) -> None:
        super().__init__(reason)
        self.expected = expected


@dataclass(frozen=True)
class Terms:
    """What a check is worth, and how it is run. @points, @method and @edge set these."""

    points: float
    inputs: int
    seconds: float
    is_method: bool = False
    megabytes: float | None = None
    edge: Callable[..., bool] | None = None


@dataclass(frozen=True)
class Growth:
    """How to chart a function's work. List these under GROWTH in a public check file."""

    function: str
    size_label: str
    inputs: dict[int, list[tuple[Any, ...]]]  # size in bits: arguments to average over
    expected_per_bit: float | None  # None charts the result's length instead
    caption: Callable[[Measurement], str] | None = None


def _marked(name: str, value: object) -> Callable[[Test], Test]:
    def mark(test: Test) -> Test:
        setattr(test, name, value)
        return test

    return mark


def points(worth: float, inputs: int = 20, seconds: float = 1) -> Callable[[Test], Test]:
    """Marks a check on ordinary inputs: `inputs` draws from @given, `seconds` of CPU a call."""
    return _marked("terms", Terms(worth, inputs, seconds))


def method(
    worth: float, inputs: int = 3, seconds: float = 2, megabytes: float | None = None
) -> Callable[[Test], Test]:
    """Marks a check whose inputs only the intended method can finish, in time or in memory."""
    return _marked("terms", Terms(worth, inputs, seconds, True, megabytes))


def edge(
    where: Callable[..., bool], worth: float = 0, inputs: int = 20, seconds: float = 1
) -> Callable[[Test], Test]:
    """Marks a check of one kind of unusual input. Any check's miss of that kind is charged to it.

    `where` tells that kind from any of the function's parameters, by name, and from `answer`.
    """
    return _marked("terms", Terms(worth, inputs, seconds, edge=where))


def each(*rows: Any) -> Callable[[Test], Test]:
    """Lists inputs that are always tried: a tuple per call, or a bare value for a single input."""
    return _marked("rows", [row if isinstance(row, tuple) else (row,) for row in rows])


def symptom(*functions: str) -> Callable[[Test], Test]:
    """Marks a test `rule(call, *args)` of a failed call to one of the functions.

    The rule's name is the mistake's name, and its docstring is what the student reads.
    """
    return _marked("functions", functions)


def assert_equal(got: Any, expected: Any) -> None:
    """Raises Wrong unless the result is the expected one. A list may stand for a tuple."""
    if got != expected and got != plain(expected):
        reason = f"but the answer is {show(expected)}. {difference(got, plain(expected))}"
        raise Wrong(reason, plain(expected))


def assert_splits(n: int, d: Any) -> None:
    """Raises Wrong unless `d` is a divisor of `n` strictly between 1 and `n`."""
    if type(d) is not int:
        raise Wrong("but it should return one integer, a divisor of n")
    if d == n:
        raise Wrong("which is n itself")
    if not 1 < d < n:
        raise Wrong("which is not strictly between 1 and n")
    if n % d:
        raise Wrong(f"which does not divide n: the remainder is {show(n % d)}")


def distinct_integers(values: Any, allowed: Iterable[int], what: str) -> list[int]:
    """Returns the values, sorted. Raises Wrong unless they are different members of `allowed`.

    They must come as a list or a set. `what` names the allowed values in the message.
    """
    if not isinstance(values, list | frozenset) or any(type(v) is not int for v in values):
        raise Wrong(f"but {show(values, 60)} should be a list of {what}")
    if strangers := set(values) - set(allowed):
        raise Wrong(f"but {show(min(strangers))} is not one of the {what}")
    if len(set(values)) < len(values):
        raise Wrong(f"but {show(values, 60)} uses one of the {what} twice")
    return sorted(values)
