"""Verifiers that the checks share. They confirm an answer but cannot find one."""

from math import gcd, lcm
from typing import Any

from factorkit.grader.checks import Wrong, assert_equal
from factorkit.grader.values import show


def assert_combination(a: int, b: int, got: Any) -> None:
    if not (isinstance(got, list) and len(got) == 3 and all(type(each) is int for each in got)):
        raise Wrong("but it should return three integers: g, x and y")
    g, x, y = got
    if g != gcd(a, b):
        raise Wrong(f"but the gcd is {show(gcd(a, b))}")
    if a * x + b * y != g:
        raise Wrong(f"but with that x and y, a*x + b*y is {show(a * x + b * y)}")


def assert_undoes(p: int, q: int, e: int, got: Any) -> None:
    phi = (p - 1) * (q - 1)
    if gcd(e, phi) > 1:
        assert_equal(got, None)
    elif type(got) is not int:
        raise Wrong("but there is such a d, and it is an integer")
    elif not 1 <= got <= phi:
        raise Wrong(f"which is not from 1 to {show(phi)}")
    elif (e * got - 1) % lcm(p - 1, q - 1):
        raise Wrong("but raising to the power e and then to that one does not restore every m")
