"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from math import gcd

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call


@symptom("gcd")
def negative_gcd(call: Call, a: int, b: int) -> bool:
    """The size is right, but a gcd is never negative. Which sign does Python's % give when a
    number is negative?"""
    return bool(call.expected > 0 and call.got == -call.expected)


@symptom("gcd")
def tries_every_divisor(call: Call, a: int, b: int) -> bool:
    """Measured on small inputs, the work grows with the numbers themselves and not with their
    length, as when divisors are tried in turn. What smaller pair has the same common divisors?"""
    return call.endless and call.growth((144, 89), (1597, 987)) > 6  # every quotient is 1


@symptom("gcd")
def repeated_subtraction(call: Call, a: int, b: int) -> bool:
    """Measured on small inputs, the work grows with a / b, as when b is taken away one copy at a
    time. Which single operation takes away all the copies at once?"""
    return call.endless and call.growth((100, 3), (1000, 3)) > 6


@symptom("gcd_search")
def accepts_n_itself(call: Call, n: int, candidates: list[int]) -> bool:
    """A gcd equal to n was taken for a success. Does it split n?"""
    return bool(call.got[1] == n == gcd(call.got[0], n) and call.got[0] in candidates)


@symptom("gcd_search")
def tests_divisibility_not_gcd(call: Call, n: int, candidates: list[int]) -> bool:
    """A candidate that divides n is noticed, and one that only shares a factor is not. How can 6
    reveal a factor of 15?"""
    divisors = [call.ask(35, [a]).got == [a, a] for a in (5, 7)]
    return all(divisors) and all(call.ask(35, [a]).got is None for a in (10, 14, 40))
