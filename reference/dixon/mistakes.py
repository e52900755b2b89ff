from math import prod

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call

from .solution import exponent_vector


def _columns(n: int, base: list[int], chosen: list[int]) -> list[tuple[int, tuple[int, ...]]]:
    rows = [exponent_vector(a * a % n, base) or [] for a in chosen]
    return list(zip(base, zip(*rows, strict=True), strict=True))


@symptom("congruence")
def exponent_vectors_multiplied(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """This y is what the rows give when they are multiplied entry by entry. When numbers are
    multiplied, what happens to their exponents?"""
    y = prod(pow(p, prod(column) // 2, n) for p, column in _columns(n, base, chosen))
    return bool(call.got == [call.expected[0], y % n])


@symptom("congruence")
def halved_before_summing(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """This y is what comes of halving each row by itself, so that odd exponents lose a half.
    Which numbers are sure to be even?"""
    y = prod(p ** (e // 2) for p, column in _columns(n, base, chosen) for e in column)
    return bool(call.got == [call.expected[0], y % n])


@symptom("congruence")
def rows_reduced_mod_two(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """This y is what the rows give once they are reduced mod 2. Parities choose the set, but which
    exponents give y?"""
    y = prod(p ** (sum(e % 2 for e in column) // 2) for p, column in _columns(n, base, chosen))
    return bool(call.got == [call.expected[0], y % n])
