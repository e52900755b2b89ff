"""The quadratic sieve: Dixon's method, with a fast way to find smooth values.

Handout: handouts/quadratic_sieve.html
"""

from math import exp, isqrt, log, prod, sqrt

from dixon import dependencies, exponent_vector, split_by_squares
from trial_division import primes_up_to

LEAST_BOUND = 1000
SPARE_ROWS = 10


def square_roots(n: int, p: int) -> list[int]:
    """Every r from 0 to p - 1 with r*r = n mod p, ascending. n >= 0, and p is a prime below 20,000.

    >>> square_roots(15347, 23)
    [11, 12]
    >>> square_roots(15347, 2)
    [1]
    >>> square_roots(15347, 3)
    []
    """
    residue = n % p
    for r in range(p // 2 + 1):
        if r * r % p == residue:
            return sorted({r, (p - r) % p})
    return []


def factor_base(n: int, bound: int) -> list[int]:
    """The primes up to bound that divide x*x - n for some x, ascending. n >= 0 and bound >= 0.

    >>> factor_base(15347, 30)
    [2, 17, 23, 29]
    """
    # Euler's criterion. A prime that divides n has the root 0.
    return [p for p in primes_up_to(bound) if pow(n, (p - 1) // 2, p) in (0, 1)]


def sieve(n: int, base: list[int], start: int, length: int) -> list[int]:
    """Each x in range(start, start + length) whose x*x - n is a product of the base's primes.

    The list is ascending. start*start > n >= 0 and length >= 0, and the base has
    different primes below 20,000. The value 1 is such a product. Do not try every prime on every x.

    >>> sieve(15347, [2, 17, 23, 29], 124, 100)
    [124, 126, 127, 195]
    """
    values = [x * x - n for x in range(start, start + length)]
    for p in base:
        for root in square_roots(n, p):
            for index in range((root - start) % p, length, p):
                value = values[index] // p
                while value % p == 0:
                    value //= p
                values[index] = value
    return [start + index for index, value in enumerate(values) if value == 1]


def quadratic_sieve(n: int) -> int:
    """Any divisor d with 1 < d < n, of a product of two different odd primes, up to 30 digits.

    >>> quadratic_sieve(15347) in (103, 149)
    True
    >>> quadratic_sieve(8616460799) in (89681, 96079)
    True
    """
    bound = max(LEAST_BOUND, round(exp(sqrt(log(n) * log(log(n))) / 2)))
    base = factor_base(n, bound)
    for p in base:
        if n % p == 0:
            return p
    start, length = isqrt(n) + 1, 20 * bound
    smooth: list[int] = []
    wanted = len(base) + SPARE_ROWS
    while True:
        while len(smooth) < wanted:
            smooth += sieve(n, base, start, length)
            start += length
        rows = [exponent_vector(x * x - n, base) for x in smooth[:wanted]]
        for indices in dependencies([row for row in rows if row is not None]):
            chosen = [smooth[index] for index in indices]
            d = split_by_squares(n, prod(chosen), isqrt(prod(x * x - n for x in chosen)))
            if d is not None:
                return int(d)
        wanted += SPARE_ROWS
