"""Inside the worker: what floats do, without rounding. scoring/exactness.py makes code use it.

Small numbers stay floats, which are quick and lose nothing there.
"""

import fractions
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .replaced_builtins import MATH_WITHOUT_TRIPWIRES

SMALL = 2**48
# Fractions call math.gcd, which an exercise may forbid to the student.
vars(fractions)["math"] = MATH_WITHOUT_TRIPWIRES


class Exact(Fraction):
    """Stands in for a float. It stays exact when it meets one."""

    def is_integer(self) -> bool:
        return self.denominator == 1

    def __index__(self) -> int:
        if self.denominator != 1:
            raise TypeError("'float' object cannot be interpreted as an integer")
        return self.numerator


def _staying_exact(name: str) -> Callable[[Exact, Any], Any]:
    def operate(self: Exact, other: Any) -> Any:
        exact_other = Fraction(other) if isinstance(other, float) else other
        result = getattr(Fraction, name)(self, exact_other)
        return Exact(result) if type(result) is Fraction else result

    return operate


for _operation in ("add", "sub", "mul", "truediv", "mod", "pow"):
    for _name in (f"__{_operation}__", f"__r{_operation}__"):
        setattr(Exact, _name, _staying_exact(_name))


class Small(float):
    """A float that becomes exact when it meets a huge number, as y does in Fermat's x - y."""


def _exact_once_huge(name: str) -> Callable[[Small, Any], Any]:
    def operate(self: Small, other: Any) -> Any:
        if not isinstance(other, int | float):
            return NotImplemented
        if abs(other) < SMALL and abs(result := getattr(float, name)(self, other)) < SMALL:
            return Small(result)
        return getattr(Exact(self), name)(other)

    return operate


for _operation in ("add", "sub", "mul"):
    for _name in (f"__{_operation}__", f"__r{_operation}__"):
        setattr(Small, _name, _exact_once_huge(_name))


def number(value: Any) -> Any:
    """Does the work of float()."""
    if isinstance(value, int | Fraction) and not -SMALL < value < SMALL:
        return Exact(value)
    return Small(value)


def divide(top: Any, bottom: Any) -> Any:
    if isinstance(top, int | float) and isinstance(bottom, int | float):
        if abs(top) >= SMALL or abs(bottom) >= SMALL:
            return Exact(Fraction(top) / Fraction(bottom))
    return top / bottom


def root(value: Any) -> Any:
    """Returns the square root, with digits enough to tell it from a whole number."""
    if value < SMALL:
        return Small(math.sqrt(value))
    digits = int(value).bit_length() + 8
    return Exact(math.isqrt(int(value * 4**digits)), 2**digits)


def power(base: Any, exponent: Any) -> Any:
    if isinstance(base, float) and type(exponent) is int:
        return number(Fraction(base) ** exponent)
    if type(exponent) is int or base < 0 or (2 * exponent) % 1:
        return base**exponent
    if exponent % 1:
        return root(base ** int(2 * exponent))
    return number(base ** int(exponent))
