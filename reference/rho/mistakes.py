from collections.abc import Callable
from math import gcd

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call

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
    """On six long walks, the gcd comes where a hare that is one term further on would find it.
    Here step i compares x_i with x_2i: where are your walkers at the first gcd?"""
    return _walks_like(call, lambda i: (i - 1, 2 * i - 1)) or _walks_like(
        call, lambda i: (i, 2 * i + 1)
    )


@symptom("rho_attempt")
def brent_instead_of_floyd(call: Call, n: int, x0: int, c: int) -> bool:
    """On six long walks, the gcd comes where Brent's variant would find it. That is fine in
    pollard_rho, but which two terms does rho_attempt's contract compare at step i?"""
    return _walks_like(call, lambda i: ((1 << (i.bit_length() - 1)) - 1, i))
