"""Pollard's p - 1 method.

Handout: handouts/p_minus_1.html
"""


def order(a: int, p: int) -> int:
    """The least k >= 1 with a**k = 1 mod p. p is a prime below 10**5, and does not divide a.

    >>> order(2, 13)
    12
    >>> order(2, 23)
    11
    """
    raise NotImplementedError


def least_factorial(m: int) -> int:
    """The least k >= 1 for which m divides k!. m >= 1, and the answer is at most 3000.

    >>> least_factorial(12)
    4
    >>> least_factorial(11)
    11
    """
    raise NotImplementedError


def p_minus_1_attempt(n: int, a: int, bound: int) -> tuple[int, int] | None:
    """(d, k) for the least k from 1 to bound with d = gcd(a**(k!) - 1, n) > 1, or else None.

    d may be n itself. n >= 2, a >= 1 and bound >= 1. Take one small power for each k.

    >>> p_minus_1_attempt(299, 2, 10)
    (13, 4)
    >>> p_minus_1_attempt(299, 2, 3) is None
    True
    >>> p_minus_1_attempt(1271, 2, 10)
    (1271, 5)
    """
    raise NotImplementedError


def p_minus_1(n: int, bound: int) -> int | None:
    """A divisor d with 1 < d < n, or None. n is a product of two different odd primes.

    It must find one if, for one of the primes p, every prime power that divides
    p - 1 is at most bound. Otherwise None is right too. bound >= 2.

    >>> p_minus_1(299, 4)
    13
    >>> p_minus_1(1271, 8) in (31, 41)
    True
    >>> p_minus_1(1019 * 1187, 100) is None
    True
    """
    raise NotImplementedError
