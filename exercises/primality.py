"""Telling primes from composites, without factoring.

Handout: handouts/primality.html
"""


def power_mod(a: int, e: int, n: int) -> int:
    """a**e mod n, by repeated squaring. a is any integer, e >= 0 and n >= 1.

    The result is from 0 to n - 1, and 0**0 is 1. Do not use pow(a, e, n) in this one function.

    >>> power_mod(3, 13, 100)
    23
    >>> power_mod(5, 0, 1)
    0
    """
    raise NotImplementedError


def fermat_witness(a: int, n: int) -> bool:
    """True if a proves n composite by Fermat's test, and else False.

    n is odd and at least 5, and 2 <= a <= n - 2.

    >>> fermat_witness(2, 15)
    True
    >>> fermat_witness(2, 341)
    False
    """
    raise NotImplementedError


def split_twos(m: int) -> tuple[int, int]:
    """(s, d) with m = 2**s * d, where d is odd. m >= 1.

    >>> split_twos(560)
    (4, 35)
    """
    raise NotImplementedError


def strong_witness(a: int, n: int) -> bool:
    """True if a proves n composite by Miller and Rabin's test, and else False.

    n is odd and at least 5, and 2 <= a <= n - 2.

    >>> strong_witness(2, 561)
    True
    >>> strong_witness(2, 2047)
    False
    """
    raise NotImplementedError


def is_probable_prime(n: int) -> bool:
    """True if n is prime, and else False. n is any integer of up to 1,024 bits.

    For every composite n, the chance of a wrong answer must be below one in a million.

    >>> [n for n in range(-3, 12) if is_probable_prime(n)]
    [2, 3, 5, 7, 11]
    >>> is_probable_prime(561)
    False
    """
    raise NotImplementedError
