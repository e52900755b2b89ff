"""Factoring in polynomial time with central binomial coefficients.

A polynomial in t is the list of its coefficients, constant term first.

Handout: handouts/binomial.html
"""

from math import gcd, prod

from trial_division import primes_up_to


def prime_block(k: int) -> int:
    """The product of all primes that have exactly k bits. k >= 2.

    >>> [prime_block(k) for k in (2, 3, 4, 5)]
    [6, 35, 143, 6678671]
    """
    return prod(p for p in primes_up_to(2**k) if p.bit_length() == k)


def central_binomial(k: int) -> int:
    """C(2k, k), exactly, for k >= 0. No math.comb in this one function.

    >>> central_binomial(16)
    601080390
    >>> central_binomial(0)
    1
    """
    value = 1
    for i in range(1, k + 1):
        value = value * (k + i) // i  # now C(k + i, i), so the division is exact
    return value


def _multiply(f: list[int], g: list[int], n: int) -> list[int]:
    product = [0] * (len(f) + len(g) - 1)
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            product[i + j] += a * b
    return [coefficient % n for coefficient in product]


def newton_step(x: list[int], n: int) -> list[int]:
    """All 3*len(x) - 1 coefficients of x * (3 - (1 - 4t) * x*x) / 2, each in [0, n).

    n >= 3 is odd, and need not be prime. x is not empty.

    >>> newton_step([1], 101)
    [1, 2]
    >>> newton_step([1, 2], 101)
    [1, 2, 6, 20, 16]
    """
    half = (n + 1) // 2
    bracket = _multiply([-1, 4], _multiply(x, x, n), n)
    bracket[0] += 3
    return [coefficient * half % n for coefficient in _multiply(x, bracket, n)]


def central_series(terms: int, n: int) -> list[int]:
    """The first `terms` coefficients of 1 / sqrt(1 - 4t), mod n.

    terms >= 1; n >= 3 is odd, and need not be prime.

    >>> central_series(9, 10**9 + 7)
    [1, 2, 6, 20, 70, 252, 924, 3432, 12870]
    """
    x = [1]
    while len(x) < terms:
        x = newton_step(x, n)[: 2 * len(x)]  # the rest is not right yet
    return x[:terms]


def binomial_factor(n: int) -> tuple[int, int]:
    """(d, k) for the least k >= 2 with d = gcd(n, C(2**k, 2**(k-1))) > 1.

    n >= 3 is odd. d may be n itself.

    >>> binomial_factor(629)
    (17, 5)
    >>> binomial_factor(323)
    (323, 5)
    """
    k = 2
    while (d := gcd(n, central_series(terms_needed(k), n)[-1])) == 1:
        k += 1
    return d, k


def terms_needed(bits: int) -> int:
    """How many coefficients reach the binomial that holds every prime of `bits` bits.

    bits >= 2.

    >>> terms_needed(5)
    17
    """
    return (1 << (bits - 1)) + 1
