"""Inputs that the public and the hidden checks share."""

from factorkit.grader.checks import Function


def lasso(tail: int, period: int, stride: int = 1_000_003) -> tuple[Function, int]:
    """A map and a start with the given tail and period, on values too sparse to index by."""
    last, entrance = (tail + period) * stride, (tail + 1) * stride
    return Function(f"lambda x: x + {stride} if x < {last} else {entrance}"), stride
