"""Euclid's algorithm, and factoring by lucky guesses.

Handout: handouts/euclid.html
"""


def gcd(a: int, b: int) -> int:
    """The greatest common divisor of any two integers, never negative.

    Divide, so that huge inputs take few steps. No library gcd in this one function.

    >>> gcd(-111, 629)
    37
    >>> gcd(0, 0)
    0
    """
    while b:
        a, b = b, a % b
    return abs(a)


def gcd_search(n: int, candidates: list[int]) -> tuple[int, int] | None:
    """(a, d) for the first candidate a whose d = gcd(a, n) has 1 < d < n, else None.

    n >= 2; the candidates are any integers.

    >>> gcd_search(55, [7, 55, 12, 33])
    (33, 11)
    >>> gcd_search(55, [7, 55]) is None
    True
    """
    for a in candidates:
        d = gcd(a, n)
        if 1 < d < n:
            return a, d
    return None
