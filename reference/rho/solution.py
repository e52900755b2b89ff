"""Pollard's rho with Floyd's cycle finding.

The walk is x_0, x_1, x_2, ... where x_(i+1) = (x_i * x_i + c) mod n.

Handout: handouts/rho.html
"""

from collections.abc import Callable
from math import gcd


def birthday(days: int) -> int:
    """The least group size whose chance of a shared birthday is above 1/2. days >= 1.

    >>> birthday(365)
    23
    >>> birthday(2)
    3
    """
    people, all_different, all_ways = 0, 1, 1
    while 2 * all_different >= all_ways:
        all_different *= days - people
        all_ways *= days
        people += 1
    return people


def orbit(n: int, x0: int, c: int, count: int) -> list[int]:
    """The first `count` terms of the walk, from x0. 0 <= x0 < n, count >= 0, any integer c.

    >>> orbit(55, 1, 1, 10)
    [1, 2, 5, 26, 17, 15, 6, 37, 50, 26]
    """
    terms, x = [], x0
    for _ in range(count):
        terms.append(x)
        x = (x * x + c) % n
    return terms


def all_pairs(n: int, values: list[int]) -> tuple[int, int, int] | None:
    """(i, j, d) with i < j, where d = gcd(values[i] - values[j], n) has 1 < d < n.

    Take the least j, and for that j the least i. None if no pair works. n >= 2.

    >>> all_pairs(55, [1, 2, 5, 26, 17, 15, 6, 37, 50, 26])
    (0, 3, 5)
    """
    for j in range(len(values)):
        for i in range(j):
            d = gcd(values[i] - values[j], n)
            if 1 < d < n:
                return i, j, d
    return None


def floyd(f: Callable[[int], int], x0: int) -> tuple[int, int]:
    """(tail, period) of x0, f(x0), f(f(x0)), ..., in constant memory.

    The tail counts the terms before the cycle, the period the terms on it.

    >>> floyd(lambda x: (x * x + 1) % 55, 1)
    (3, 6)
    """
    tortoise, hare = f(x0), f(f(x0))
    while tortoise != hare:
        tortoise, hare = f(tortoise), f(f(hare))

    # The hare is a whole number of laps from x0, so at equal speeds they meet at the entrance.
    tail, tortoise = 0, x0
    while tortoise != hare:
        tortoise, hare = f(tortoise), f(hare)
        tail += 1

    period, hare = 1, f(tortoise)
    while tortoise != hare:
        hare = f(hare)
        period += 1
    return tail, period


def rho_attempt(n: int, x0: int, c: int) -> tuple[int, int]:
    """(d, i) for the least i >= 1 with d = gcd(x_i - x_2i, n) > 1. d may be n itself.

    n >= 2, 0 <= x0 < n, any integer c. The work must be proportional to i.

    >>> rho_attempt(55, 1, 1)
    (5, 3)
    >>> rho_attempt(25, 2, 1)
    (25, 3)
    >>> rho_attempt(8616460799, 1, 1)
    (89681, 110)
    """
    tortoise = hare = x0
    d, i = 1, 0
    while d == 1:
        tortoise = (tortoise * tortoise + c) % n
        hare = (hare * hare + c) % n
        hare = (hare * hare + c) % n
        d = gcd(tortoise - hare, n)
        i += 1
    return d, i


def pollard_rho(n: int) -> int:
    """Any divisor d of the composite n with 1 < d < n.

    A failed walk is retried with a new start or constant. Even n and prime
    powers are composite too. Brent's variant and batched gcds are fine.

    >>> pollard_rho(1241) in (17, 73)
    True
    >>> pollard_rho(25)
    5
    >>> pollard_rho(4)
    2
    """
    if n % 2 == 0:  # no walk splits 4
        return 2
    c = 1
    while (d := rho_attempt(n, 2, c)[0]) == n:
        c += 1
    return d
