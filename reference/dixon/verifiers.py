"""Inputs and verifiers that the checks share. They confirm an answer but cannot find one."""

from math import factorial, gcd, isqrt, prod
from random import Random
from typing import Any

from factorkit.grader.checks import Wrong, assert_equal, assert_splits, distinct_integers
from factorkit.grader.text import counted
from factorkit.grader.values import show

ENOUGH_PRIMES = 5


def random_rows(height: int, width: int, seed: int) -> list[list[int]]:
    random = Random(seed)
    return [[int(random.random() ** 2 * 4) for _ in range(width)] for _ in range(height)]


def usable_primes(p: int, q: int, bound: int) -> list[int]:
    """Those that are squares mod both p and q, or mod neither."""
    primes = [r for r in range(2, bound + 1) if gcd(r, factorial(r - 1)) == 1]
    return [r for r in primes if (pow(r, p // 2, p) == 1) == (pow(r, q // 2, q) == 1)]


def planted_candidates(
    p: int, q: int, bound: int, count: int, useful: list[int], seed: int
) -> list[int]:
    """Candidates for p*q (both 3 mod 4) of which `count` are smooth.

    Their square roots are chosen so consistently that a dependency splits p*q only if it
    holds an odd number of those at the positions in `useful`.
    """
    random, n, primes = Random(seed), p * q, usable_primes(p, q, bound)
    if len(primes) < ENOUGH_PRIMES:
        raise ValueError("so few primes have too few products to choose from")
    candidates: dict[int, int] = {}
    while len(candidates) < count:
        value = 1
        while value * bound < n:
            value *= random.choice(primes)
        if pow(value, p // 2, p) == 1 and value not in candidates:
            at_p, at_q = pow(value, (p + 1) // 4, p), pow(value, (q + 1) // 4, q)
            at_p = p - at_p if len(candidates) in useful else at_p
            candidates[value] = at_p + p * ((at_q - at_p) * pow(p, -1, q) % q)
    mixed = list(candidates.values())
    for _ in range(count // 8):  # these are not smooth
        mixed.insert(random.randrange(len(mixed)), random.randrange(2, n))
    return mixed


def assert_basis(rows: list[list[int]], size: int, got: Any) -> None:
    """`size` is how many sets a basis has."""
    if not isinstance(got, list):
        raise Wrong("but it should return a list of lists of row indices")
    sets = [distinct_integers(each, range(len(rows)), "row indices") for each in got]
    for indices in sets:
        if not indices:
            raise Wrong("but the empty set is never part of a basis")
        totals = [sum(column) for column in zip(*(rows[i] for i in indices), strict=True)]
        if odd := [column for column, total in enumerate(totals) if total % 2]:
            raise Wrong(f"but rows {show(indices, 60)} have an odd sum in column {odd[0]}")
    span = {0}
    for number, indices in enumerate(sets, 1):
        mask = sum(1 << i for i in indices)
        if mask in span:
            raise Wrong(f"but set number {number} is a sum of earlier sets, so this is no basis")
        span |= {mask ^ other for other in span}
    if len(sets) < size:
        raise Wrong(f"but a basis for these rows has {counted(size, 'set')}")


def is_smooth(value: int, bound: int) -> bool:
    return pow(factorial(bound), value.bit_length(), value) == 0


def assert_certificate(n: int, bound: int, candidates: list[int], splits: bool, got: Any) -> None:
    """`splits` is whether some subset of the candidates splits n."""
    if got is None and splits:
        raise Wrong("but some of these candidates do split n")
    if got is None:
        return
    if not (isinstance(got, list) and len(got) == 2 and type(got[0]) is int):
        if not splits:
            assert_equal(got, None)
        raise Wrong("but it should return a pair: the divisor, and the list of chosen candidates")
    d, chosen = got[0], distinct_integers(got[1], candidates, "candidates")
    for a in chosen:
        if not is_smooth(a * a % n, bound):
            raise Wrong(f"but {show(a)} squared is {show(a * a % n)} mod n, which is not smooth")
    residues = prod(a * a % n for a in chosen)
    x, y = prod(chosen) % n, isqrt(residues)
    if y * y != residues:
        raise Wrong("but the chosen candidates' rows do not sum to even")
    pair = f"x = {show(x)} and y = {show(y % n)}"
    if (x - y) % n == 0 or (x + y) % n == 0:
        raise Wrong(f"but those candidates give {pair}, which split nothing")
    if d not in (gcd(x - y, n), gcd(x + y, n)):
        raise Wrong(f"but those candidates give {pair}, and {show(d)} is not gcd(x ± y, n)")
    assert_splits(n, d)
