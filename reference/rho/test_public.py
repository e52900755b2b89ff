"""Public checks for rho.py."""

from factorkit.grader.checks import (
    Function,
    Growth,
    Student,
    assert_equal,
    assert_splits,
    each,
    method,
    points,
)

from .verifiers import lasso

ORBIT = [1, 2, 5, 26, 17, 15, 6, 37, 50, 26]
BIG_PRIME = 2**61 - 1
# Primes whose walks from the usual starts are of typical length, so that luck blurs little.
SAMPLE_PRIMES = {
    8: (193, 199, 227, 229),
    11: (1597, 1621, 1913, 2027),
    14: (14489, 14593, 14753, 15349),
    17: (127747, 129401, 129641, 130973),
    20: (1044397, 1044559, 1045469, 1046183),
}
PICTURES = {"orbit": ("orbit", (131, 2, 1, 20))}
GROWTH = [
    Growth(
        "pollard_rho",
        "bits in the smaller prime",
        {bits: [(p * BIG_PRIME,) for p in primes] for bits, primes in SAMPLE_PRIMES.items()},
        expected_per_bit=2**0.5,
    )
]


@points(1)
@each((365, 23), (1, 2), (2, 3), (3, 3), (10, 5), (100, 13))
def test_birthday(birthday: Student, days: int, answer: int) -> None:
    """birthday on worked examples"""
    assert_equal(birthday(days), answer)


@points(1)
@each(
    (55, 1, 1, 10, ORBIT),
    (7, 3, 2, 4, [3, 4, 4, 4]),
    (7, 0, -1, 3, [0, 6, 0]),
    (7, 3, 1, 1, [3]),
    (7, 3, 1, 0, []),
)
def test_orbit(orbit: Student, n: int, x0: int, c: int, count: int, answer: list[int]) -> None:
    """orbit on worked examples"""
    assert_equal(orbit(n, x0, c, count), answer)


@points(1)
@each(
    (55, ORBIT, (0, 3, 5)),
    (15, [1, 2, 5, 4], (1, 2, 3)),
    (15, [1, 2, 7], (0, 2, 3)),
    (15, [4, 4, 9], (0, 2, 5)),
    (15, [1, 2, 16], None),
)
def test_all_pairs(all_pairs: Student, n: int, values: list[int], answer: object) -> None:
    """all_pairs on worked examples"""
    assert_equal(all_pairs(n, values), answer)


@points(1)
@each(
    (Function("lambda x: (x * x + 1) % 55"), 1, (3, 6)),
    (Function("lambda x: x"), 4, (0, 1)),
    (Function("lambda x: (x + 1) % 5"), 0, (0, 5)),
    (Function("lambda x: x // 2"), 9, (4, 1)),
    (Function("lambda x: x + 1 if x < 6 else 5"), 0, (5, 2)),
)
def test_floyd(floyd: Student, f: Function, x0: int, answer: object) -> None:
    """floyd on worked examples"""
    assert_equal(floyd(f, x0), answer)


@method(1, seconds=4, megabytes=4)
def test_floyd_stores_nothing(floyd: Student) -> None:
    """floyd follows 150,000 terms in constant memory"""
    assert_equal(floyd(*lasso(tail=30_000, period=120_000)), (30_000, 120_000))


@points(1)
@each(
    (55, 1, 1, (5, 3)),
    (25, 2, 1, (25, 3)),
    (8051, 2, 1, (97, 3)),
    (91, 3, 2, (7, 1)),
    (8616460799, 1, 1, (89681, 110)),
)
def test_rho_attempt(rho_attempt: Student, n: int, x0: int, c: int, answer: object) -> None:
    """rho_attempt on worked examples"""
    assert_equal(rho_attempt(n, x0, c), answer)


@points(1)
@each(55, 8051, 4, 6, 9, 21, 25, 35, 49, 95, 289, 1241)
def test_pollard_rho(pollard_rho: Student, n: int) -> None:
    """pollard_rho splits small composites, awkward ones included"""
    assert_splits(n, pollard_rho(n))


@method(1, seconds=6)
@each(100025441077759, 2147483579 * BIG_PRIME)
def test_pollard_rho_walks(pollard_rho: Student, n: int) -> None:
    """pollard_rho finds a 31-bit prime beside a 61-bit one"""
    assert_splits(n, pollard_rho(n))
