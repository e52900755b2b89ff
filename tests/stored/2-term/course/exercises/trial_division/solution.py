"""Trial division.

Handout: handouts/trial_division.html
"""


def primes_up_to(bound: int) -> list[int]:
    """The primes <= bound, ascending. bound >= 0.

    >>> primes_up_to(12)
    [2, 3, 5, 7, 11]
    >>> primes_up_to(1)
    []
    """
    primes = []
    crossed_out: set[int] = set()
    for p in range(2, bound + 1):
        if p not in crossed_out:
            primes.append(p)
            crossed_out.update(range(p * p, bound + 1, p))
    return primes


def smallest_factor(n: int) -> int:
    """The least prime factor of n >= 2, which is n itself for a prime.

    Stop at the first divisor, and try none past the square root of n.

    >>> smallest_factor(629)
    17
    >>> smallest_factor(8616460799)
    89681
    >>> smallest_factor(13)
    13
    """
    d = 2
    while d * d <= n:
        if n % d == 0:
            return d
        d += 1
    return n


def factorize(n: int) -> list[int]:
    """The prime factors of n >= 1, ascending, with repeats.

    The work must follow what is left of n as factors come out, not the original n.

    >>> factorize(360)
    [2, 2, 2, 3, 3, 5]
    >>> factorize(1)
    []
    >>> factorize(3**40) == [3] * 40
    True
    """
    factors = []
    while n > 1:
        p = smallest_factor(n)
        factors.append(p)
        n //= p
    return factors
