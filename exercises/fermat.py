"""Fermat's difference of squares, and Golomb's sieve for it.

Handout: handouts/fermat.html
"""


def ceil_sqrt(n: int) -> int:
    """The least x >= 0 with x*x >= n, exact at any size. n >= 0; math.isqrt is allowed.

    >>> ceil_sqrt(8616460799)
    92825
    >>> ceil_sqrt(49)
    7
    """
    raise NotImplementedError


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
    raise NotImplementedError


def squares_mod(m: int) -> list[int]:
    """The values that a square can take mod m >= 1, ascending, each once.

    >>> squares_mod(10)
    [0, 1, 4, 5, 6, 9]
    >>> len(squares_mod(100))
    22
    """
    raise NotImplementedError


def allowed_residues(n: int, m: int) -> list[int]:
    """The x in [0, m) for which x*x - n is a square mod m, ascending. n >= 1, m >= 1.

    >>> allowed_residues(8616460799, 100)
    [0, 10, 18, 20, 30, 32, 40, 50, 60, 68, 70, 80, 82, 90]
    >>> allowed_residues(7, 4)
    [0, 2]
    """
    raise NotImplementedError


def golomb(n: int, m: int) -> list[int]:
    """The x that Fermat's method still has to test after sieving mod m. Odd n >= 3, m >= 1.

    List every x >= sqrt(n) whose residue mod m is allowed, ascending, up to and
    including the first for which x*x - n is a square.

    >>> golomb(8616460799, 1000)
    [92840, 92860, 92868, 92880]
    """
    raise NotImplementedError
