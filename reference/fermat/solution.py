"""Fermat's difference of squares, and Golomb's sieve for it.

Handout: handouts/fermat.html
"""

from math import isqrt


def ceil_sqrt(n: int) -> int:
    """The least x >= 0 with x*x >= n, exact at any size. n >= 0; math.isqrt is allowed.

    >>> ceil_sqrt(8616460799)
    92825
    >>> ceil_sqrt(49)
    7
    """
    root = isqrt(n)
    return root if root * root == n else root + 1


def _is_square(value: int) -> bool:
    return isqrt(value) ** 2 == value


def fermat(n: int) -> tuple[int, int]:
    """(x - y, x + y) for the least x >= sqrt(n) with x*x - n = y*y, y >= 0. Odd n >= 3.

    Step through x, so that close factors are found at once at any size.

    >>> fermat(8616460799)
    (89681, 96079)
    >>> fermat(9)
    (3, 3)
    >>> fermat(7)
    (1, 7)
    """
    x = ceil_sqrt(n)
    while not _is_square(x * x - n):
        x += 1
    y = isqrt(x * x - n)
    return x - y, x + y


def squares_mod(m: int) -> list[int]:
    """The values that a square can take mod m >= 1, ascending, each once.

    >>> squares_mod(10)
    [0, 1, 4, 5, 6, 9]
    >>> len(squares_mod(100))
    22
    """
    return sorted({y * y % m for y in range(m)})


def allowed_residues(n: int, m: int) -> list[int]:
    """The x in [0, m) for which x*x - n is a square mod m, ascending. n >= 1, m >= 1.

    >>> allowed_residues(8616460799, 100)
    [0, 10, 18, 20, 30, 32, 40, 50, 60, 68, 70, 80, 82, 90]
    >>> allowed_residues(7, 4)
    [0, 2]
    """
    squares = set(squares_mod(m))
    return [x for x in range(m) if (x * x - n) % m in squares]


def golomb(n: int, m: int) -> list[int]:
    """The x that Fermat's method still has to test after sieving mod m. Odd n >= 3, m >= 1.

    List every x >= sqrt(n) whose residue mod m is allowed, ascending, up to and
    including the first for which x*x - n is a square.

    >>> golomb(8616460799, 1000)
    [92840, 92860, 92868, 92880]
    """
    allowed = set(allowed_residues(n, m))
    tested = []
    x = ceil_sqrt(n)
    while True:
        if x % m in allowed:
            tested.append(x)
            if _is_square(x * x - n):
                return tested
        x += 1
