"""The quadratic sieve: Dixon's method, with a fast way to find smooth values.

Handout: handouts/quadratic_sieve.html
"""


def square_roots(n: int, p: int) -> list[int]:
    """Every r from 0 to p - 1 with r*r = n mod p, ascending. n >= 0, and p is a prime below 20,000.

    >>> square_roots(15347, 23)
    [11, 12]
    >>> square_roots(15347, 2)
    [1]
    >>> square_roots(15347, 3)
    []
    """
    raise NotImplementedError


def factor_base(n: int, bound: int) -> list[int]:
    """The primes up to bound that divide x*x - n for some x, ascending. n >= 0 and bound >= 0.

    >>> factor_base(15347, 30)
    [2, 17, 23, 29]
    """
    raise NotImplementedError


def sieve(n: int, base: list[int], start: int, length: int) -> list[int]:
    """Each x in range(start, start + length) whose x*x - n is a product of the base's primes.

    The list is ascending. start*start > n >= 0 and length >= 0, and the base has
    different primes below 20,000. The value 1 is such a product. Do not try every prime on every x.

    >>> sieve(15347, [2, 17, 23, 29], 124, 100)
    [124, 126, 127, 195]
    """
    raise NotImplementedError


def quadratic_sieve(n: int) -> int:
    """Any divisor d with 1 < d < n, of a product of two different odd primes, up to 30 digits.

    >>> quadratic_sieve(15347) in (103, 149)
    True
    >>> quadratic_sieve(8616460799) in (89681, 96079)
    True
    """
    raise NotImplementedError
