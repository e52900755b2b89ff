from collections.abc import Callable
from math import gcd

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.calls import Call

from .solution import orbit

PROBES: tuple[tuple[int, int, int], ...] = (
    (8616460799, 1, 1),
    (1000036000099, 2, 3),
    (8051, 2, 1),
    (10403, 5, 2),
)
# Mod the smaller prime the tail is a whole number of laps, so a head start costs a lap more.
PROBES += ((311000933, 2, 1), (641001923, 2, 1))


def _walks_like(call: Call, positions: Callable[[int], tuple[int, int]]) -> bool:
    """On every probe, the gcd comes where comparing the terms at positions(i) would find it."""
    for n, x0, c in PROBES:
        terms, i, d = [x0], 0, 1
        while d == 1 and i < 5000:
            i += 1
            slow, fast = positions(i)
            while len(terms) <= fast:
                terms.append((terms[-1] ** 2 + c) % n)
            d = gcd(terms[slow] - terms[fast], n)
        if call.ask(n, x0, c).got not in ([d, i - 1], [d, i], [d, i + 1]):
            return False
    return True


@symptom("rho_attempt")
def hare_starts_one_step_ahead(call: Call, n: int, x0: int, c: int) -> bool:
    """This is a valid rho, and would be fine in pollard_rho, but the numbering differs: your walk
    is numbered from x_1. Here step i compares x_i with x_2i. Where are your walkers at the first
    gcd?"""
    return _walks_like(call, lambda i: (i - 1, 2 * i - 1)) or _walks_like(
        call, lambda i: (i, 2 * i + 1)
    )


@symptom("rho_attempt")
def brent_instead_of_floyd(call: Call, n: int, x0: int, c: int) -> bool:
    """This is Brent's variant, which is fine in pollard_rho. Which two terms does rho_attempt's
    contract compare at step i?"""
    return _walks_like(call, lambda i: ((1 << (i.bit_length() - 1)) - 1, i))


@symptom("rho_attempt")
def mishandles_negative_difference(call: Call, n: int, x0: int, c: int) -> bool:
    """Things go wrong exactly when x_i − x_2i changes sign. What does the gcd that you use do
    with a negative number?"""

    probes = [(n, x0, 1) for n in (8051, 10403, 1189) for x0 in (2, 3, 400, 900)]
    return any(
        all(call.ask(*probe).got == _with_faulty_gcd(*probe, sign, fault) for probe in probes)
        for sign in (1, -1)
        for fault in ("n", "negated", "one")
    )


def _with_faulty_gcd(n: int, x0: int, c: int, sign: int, fault: str) -> list[int]:
    terms = orbit(n, x0, c, 800)
    for i in range(1, 400):
        difference = sign * (terms[i] - terms[2 * i])
        d = gcd(difference, n)
        if difference < 0:
            d = {"n": n, "negated": -d, "one": 1}[fault]
        if d != 1:
            return [d, i]
    return []
