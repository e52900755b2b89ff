"""Roughly how many steps each method takes to split a number whose primes are known."""

import itertools
import math
from collections.abc import Sequence

import gmpy2

from .primes import largest_power_in

COLUMNS = ("trial_steps", "fermat_steps", "rho_steps", "p_minus_1_steps", "dixon_steps")
SEARCHED = 10_000  # the primes that are looked for in each p - 1
FLOYD = 1.03  # Floyd's walkers meet after this many steps, on average, for each one in √p
MOST_IN_FULL = 10**6


def efforts(primes: Sequence[int], bound: int = 0) -> list[str]:
    """Returns a cell for each of the COLUMNS. `bound` is one that a p - 1 is known to be within."""
    least, n = min(primes), math.prod(primes)
    return [
        _rounded(least // 2 + 1),  # 2, and then the odd numbers
        _rounded(_fermat(primes, n)),
        _rounded(math.isqrt(least) * round(100 * FLOYD) // 100 + 1),
        _p_minus_1(primes, max(bound, SEARCHED)),
        "never" if len(set(primes)) == 1 else _rounded(_dixon(n)),
    ]


def _fermat(primes: Sequence[int], n: int) -> int:
    """Fermat's method ends at the pair of divisors that is nearest to the root."""
    if len(set(primes)) == 1:
        divisor = primes[0] ** (len(primes) // 2)
    else:
        lengths = range(1, len(primes))
        products = (math.prod(some) for k in lengths for some in itertools.combinations(primes, k))
        divisor = max(each for each in products if each * each <= n)
    return int((divisor + n // divisor) // 2 - math.isqrt(n - 1))


def _p_minus_1(primes: Sequence[int], searched: int) -> str:
    """Returns the least bound at which some p - 1 is smooth, as far as that can be found."""
    bounds = [largest_power_in(p - 1, searched)[0] for p in set(primes)]
    least = min(filter(None, bounds), default=0)
    if all(bounds) or 0 < least <= searched:
        return _rounded(least)
    return f"over {searched}"


def _dixon(n: int) -> int:
    """Returns the candidates to try from √n up, which grow like exp(√(ln n ln ln n))."""
    return int(gmpy2.exp(math.sqrt(math.log(n) * math.log(math.log(n)))))


def _rounded(steps: int) -> str:
    if steps < MOST_IN_FULL:
        return str(steps)
    digits = str(steps)
    return f"{digits[0]}.{digits[1]}e+{len(digits) - 1}"
