"""Telling primes from composites, without factoring.

Handout: handouts/primality.html
"""

import random

ROUNDS = 20


def power_mod(a: int, e: int, n: int) -> int:
    """a**e mod n, by repeated squaring. a is any integer, e >= 0 and n >= 1.

    The result is from 0 to n - 1, and 0**0 is 1. Do not use pow(a, e, n) in this one function.

    >>> power_mod(3, 13, 100)
    23
    >>> power_mod(5, 0, 1)
    0
    """
    result, square = 1 % n, a
    while e > 0:
        if e % 2 == 1:
            result = result * square % n
        square = square * square % n
        e //= 2
    return result


def fermat_witness(a: int, n: int) -> bool:
    """True if a proves n composite by Fermat's test, and else False.

    n is odd and at least 5, and 2 <= a <= n - 2.

    >>> fermat_witness(2, 15)
    True
    >>> fermat_witness(2, 341)
    False
    """
    return power_mod(a, n - 1, n) != 1


def split_twos(m: int) -> tuple[int, int]:
    """(s, d) with m = 2**s * d, where d is odd. m >= 1.

    >>> split_twos(560)
    (4, 35)
    """
    s = 0
    while m % 2 == 0:
        m //= 2
        s += 1
    return s, m


def strong_witness(a: int, n: int) -> bool:
    """True if a proves n composite by Miller and Rabin's test, and else False.

    n is odd and at least 5, and 2 <= a <= n - 2.

    >>> strong_witness(2, 561)
    True
    >>> strong_witness(2, 2047)
    False
    """
    s, d = split_twos(n - 1)
    x = power_mod(a, d, n)
    if x == 1:
        return False
    for _ in range(s):
        if x == n - 1:
            return False
        x = x * x % n
    return True


def is_probable_prime(n: int) -> bool:
    """True if n is prime, and else False. n is any integer of up to 1,024 bits.

    For every composite n, the chance of a wrong answer must be below one in a million.

    >>> [n for n in range(-3, 12) if is_probable_prime(n)]
    [2, 3, 5, 7, 11]
    >>> is_probable_prime(561)
    False
    """
    if n < 5 or n % 2 == 0:
        return n in (2, 3)
    bases = [random.randint(2, n - 2) for _ in range(ROUNDS)]
    return not any(strong_witness(a, n) for a in bases)
