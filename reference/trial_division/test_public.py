"""Public checks for trial_division.py."""

from factorkit.grader.checks import Growth, Student, assert_equal, each, method, points

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53]
GROWTH = [
    Growth(
        "smallest_factor",
        "bits in a prime n",
        {8: [(251,)], 12: [(4093,)], 16: [(65521,)], 20: [(1048573,)], 24: [(16777213,)]},
        expected_per_bit=2**0.5,
    )
]


@points(1)
@each(12, 0, 1, 2, 3, 4, 9, 11, 25, 49, 53)
def test_primes_up_to(primes_up_to: Student, bound: int) -> None:
    """primes_up_to on small bounds"""
    assert_equal(primes_up_to(bound), [p for p in PRIMES if p <= bound])


@points(1)
@each((629, 17), (2, 2), (3, 3), (4, 2), (9, 3), (13, 13), (25, 5), (30, 2), (35, 5), (49, 7))
def test_smallest_factor(smallest_factor: Student, n: int, answer: int) -> None:
    """smallest_factor on worked examples"""
    assert_equal(smallest_factor(n), answer)


@method(1)
@each((2**31 - 1, 2**31 - 1), (8616460799, 89681), (2**53 + 1, 3), (7 * (2**1279 - 1), 7))
def test_smallest_factor_stops_early(smallest_factor: Student, n: int, answer: int) -> None:
    """smallest_factor stops at the first divisor, or at the root"""
    assert_equal(smallest_factor(n), answer)


@points(1)
@each((360, [2, 2, 2, 3, 3, 5]), (1, []), (2, [2]), (8, [2, 2, 2]), (21, [3, 7]), (25, [5, 5]))
def test_factorize(factorize: Student, n: int, answer: list[int]) -> None:
    """factorize on worked examples"""
    assert_equal(factorize(n), answer)


@method(1)
@each((3**40, [3] * 40), (2**70, [2] * 70), (2**40 * (2**31 - 1), [2] * 40 + [2**31 - 1]))
def test_factorize_shrinks_n(factorize: Student, n: int, answer: list[int]) -> None:
    """factorize works on what is left of n"""
    assert_equal(factorize(n), answer)
