"""Public checks for fermat.py."""

from math import isqrt

from factorkit.grader.checks import Growth, Student, assert_equal, each, edge, method, points

TEACHES_EXACTNESS = ["ceil_sqrt"]
JEVONS = 8616460799
# Two primes so close that x takes 9 steps, although they are 2**103 apart.
P, Q = 2**200 + 235, 2**200 + 2**103 + 557
GROWTH = [
    Growth(
        "fermat",
        "bits in n, its two factors close",
        {4 * k: [((4**k + 1) * (4**k + 2 ** (k + 3) + 1),)] for k in (4, 6, 8, 10, 12)},
        expected_per_bit=1,
    )
]


@points(1)
@each((50, 8), (8, 3), (10, 4), (48, 7), (JEVONS, 92825))
def test_ceil_sqrt(ceil_sqrt: Student, n: int, answer: int) -> None:
    """ceil_sqrt on worked examples"""
    assert_equal(ceil_sqrt(n), answer)


@edge(lambda n: n <= 3)
@each((0, 0), (1, 1), (2, 2), (3, 2))
def test_ceil_sqrt_on_tiny_numbers(ceil_sqrt: Student, n: int, answer: int) -> None:
    """ceil_sqrt on 0 to 3"""
    assert_equal(ceil_sqrt(n), answer)


@edge(lambda n: isqrt(n) ** 2 == n)
@each((49, 7), (4, 2))
def test_ceil_sqrt_on_squares(ceil_sqrt: Student, n: int, answer: int) -> None:
    """ceil_sqrt on exact squares"""
    assert_equal(ceil_sqrt(n), answer)


@method(1)
@each((4**30 + 1, 2**30 + 1), (9**40, 3**40), (10**400 - 1, 10**200))
def test_ceil_sqrt_is_exact(ceil_sqrt: Student, n: int, answer: int) -> None:
    """ceil_sqrt is exact and quick on huge numbers"""
    assert_equal(ceil_sqrt(n), answer)


@points(1)
@each((21, (3, 7)), (15, (3, 5)), (45, (5, 9)), (33, (3, 11)))
def test_fermat(fermat: Student, n: int, answer: object) -> None:
    """fermat on worked examples"""
    assert_equal(fermat(n), answer)


@edge(lambda n: isqrt(n) ** 2 == n)
@each((9, (3, 3)), (49, (7, 7)))
def test_fermat_on_squares(fermat: Student, n: int, answer: object) -> None:
    """fermat on exact squares"""
    assert_equal(fermat(n), answer)


@edge(lambda answer: answer[0] == 1)
@each((3, (1, 3)), (7, (1, 7)))
def test_fermat_on_primes(fermat: Student, n: int, answer: object) -> None:
    """fermat on primes"""
    assert_equal(fermat(n), answer)


@method(1)
@each((JEVONS, (89681, 96079)), (P * Q, (P, Q)))
def test_fermat_on_close_factors(fermat: Student, n: int, answer: object) -> None:
    """fermat splits Jevons's number, and close factors of 200 bits"""
    assert_equal(fermat(n), answer)


@points(1)
@each(
    (10, [0, 1, 4, 5, 6, 9]),
    (7, [0, 1, 2, 4]),
    (24, [0, 1, 4, 9, 12, 16]),
    (100, [0, 1, 4, 9, 16, 21, 24, 25, 29, 36, 41, 44, 49, 56, 61, 64, 69, 76, 81, 84, 89, 96]),
    (48, [0, 1, 4, 9, 16, 25, 33, 36]),
)
def test_squares_mod(squares_mod: Student, m: int, answer: list[int]) -> None:
    """squares_mod on worked examples"""
    assert_equal(squares_mod(m), answer)


@edge(lambda m: m <= 2)
@each((1, [0]), (2, [0, 1]))
def test_squares_mod_on_tiny_moduli(squares_mod: Student, m: int, answer: list[int]) -> None:
    """squares_mod mod 1 and mod 2"""
    assert_equal(squares_mod(m), answer)


@points(1)
@each(
    (21, 10, [0, 1, 4, 5, 6, 9]),
    (7, 4, [0, 2]),
    (5959, 20, [0, 2, 8, 10, 12, 18]),
    (JEVONS, 100, [0, 10, 18, 20, 30, 32, 40, 50, 60, 68, 70, 80, 82, 90]),
)
def test_allowed_residues(allowed_residues: Student, n: int, m: int, answer: list[int]) -> None:
    """allowed_residues on worked examples"""
    assert_equal(allowed_residues(n, m), answer)


@edge(lambda n, m: min(n, m) <= 2)
@each((5, 1, [0]), (3, 2, [0, 1]), (1, 4, [1, 3]))
def test_allowed_residues_on_tiny_numbers(
    allowed_residues: Student, n: int, m: int, answer: list[int]
) -> None:
    """allowed_residues when n or m is 1 or 2"""
    assert_equal(allowed_residues(n, m), answer)


@edge(lambda n: isqrt(n) ** 2 == n)
@each((9, 5, [0, 2, 3]), (25, 8, [1, 3, 5, 7]))
def test_allowed_residues_on_squares(
    allowed_residues: Student, n: int, m: int, answer: list[int]
) -> None:
    """allowed_residues when n is a square"""
    assert_equal(allowed_residues(n, m), answer)


@points(1)
@each((5959, 20, [78, 80]), (33, 4, [7]), (69, 4, [9, 11, 13]), (111, 10, [11, 14, 15, 16, 19, 20]))
def test_golomb(golomb: Student, n: int, m: int, answer: list[int]) -> None:
    """golomb on worked examples"""
    assert_equal(golomb(n, m), answer)


@edge(lambda m: m <= 2)
@each((11, 1, [4, 5, 6]), (33, 2, [6, 7]))
def test_golomb_on_tiny_moduli(golomb: Student, n: int, m: int, answer: list[int]) -> None:
    """golomb mod 1 and mod 2"""
    assert_equal(golomb(n, m), answer)


@edge(lambda n: isqrt(n) ** 2 == n)
@each((9, 10, [3]), (49, 3, [7]))
def test_golomb_on_squares(golomb: Student, n: int, m: int, answer: list[int]) -> None:
    """golomb on exact squares"""
    assert_equal(golomb(n, m), answer)


@edge(lambda n, answer: 2 * answer[-1] == n + 1)
@each((23, 4, [6, 8, 10, 12]), (3, 5, [2]))
def test_golomb_on_primes(golomb: Student, n: int, m: int, answer: list[int]) -> None:
    """golomb on primes"""
    assert_equal(golomb(n, m), answer)


@points(1, seconds=5)
def test_golomb_on_jevons(golomb: Student) -> None:
    """golomb repeats Golomb's own calculation"""
    assert_equal(golomb(JEVONS, 1000), [92840, 92860, 92868, 92880])
