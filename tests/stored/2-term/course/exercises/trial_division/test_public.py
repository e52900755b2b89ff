"""Public checks for trial_division.py."""

from math import isqrt

from factorkit.grader.checks import Growth, Student, assert_equal, each, edge, method, points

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
@each(12, 6, 10, 30, 54)
def test_primes_up_to(primes_up_to: Student, bound: int) -> None:
    """primes_up_to on small bounds"""
    assert_equal(primes_up_to(bound), [p for p in PRIMES if p <= bound])


@edge(lambda bound: bound <= 2)
@each(0, 1, 2)
def test_primes_up_to_on_tiny_bounds(primes_up_to: Student, bound: int) -> None:
    """primes_up_to on 0, 1 and 2"""
    assert_equal(primes_up_to(bound), [p for p in PRIMES if p <= bound])


@edge(lambda bound, answer: bound in answer)
@each(3, 11, 53)
def test_primes_up_to_on_prime_bounds(primes_up_to: Student, bound: int) -> None:
    """primes_up_to when the bound is prime"""
    assert_equal(primes_up_to(bound), [p for p in PRIMES if p <= bound])


@edge(lambda bound: isqrt(bound) ** 2 == bound)
@each(4, 9, 25, 49)
def test_primes_up_to_on_squares(primes_up_to: Student, bound: int) -> None:
    """primes_up_to when the bound is a square"""
    assert_equal(primes_up_to(bound), [p for p in PRIMES if p <= bound])


@points(1)
@each((629, 17), (13, 13), (30, 2), (35, 5), (21, 3))
def test_smallest_factor(smallest_factor: Student, n: int, answer: int) -> None:
    """smallest_factor on worked examples"""
    assert_equal(smallest_factor(n), answer)


@edge(lambda n: n <= 3)
@each((2, 2), (3, 3))
def test_smallest_factor_on_two_and_three(smallest_factor: Student, n: int, answer: int) -> None:
    """smallest_factor on 2 and 3"""
    assert_equal(smallest_factor(n), answer)


@edge(lambda n, answer: answer * answer == n)
@each((25, 5), (4, 2), (9, 3), (49, 7))
def test_smallest_factor_on_squares(smallest_factor: Student, n: int, answer: int) -> None:
    """smallest_factor on squares of primes"""
    assert_equal(smallest_factor(n), answer)


@method(1)
@each((2**31 - 1, 2**31 - 1), (8616460799, 89681), (2**53 + 1, 3), (7 * (2**1279 - 1), 7))
def test_smallest_factor_stops_early(smallest_factor: Student, n: int, answer: int) -> None:
    """smallest_factor stops at the first divisor, or at the root"""
    assert_equal(smallest_factor(n), answer)


@points(1)
@each((360, [2, 2, 2, 3, 3, 5]), (12, [2, 2, 3]), (21, [3, 7]), (35, [5, 7]))
def test_factorize(factorize: Student, n: int, answer: list[int]) -> None:
    """factorize on worked examples"""
    assert_equal(factorize(n), answer)


@edge(lambda answer: len(answer) < 2)
@each((1, []), (2, [2]), (13, [13]))
def test_factorize_on_one_and_primes(factorize: Student, n: int, answer: list[int]) -> None:
    """factorize on 1 and on primes"""
    assert_equal(factorize(n), answer)


@edge(lambda answer: answer[-1] == answer[-2])
@each((8, [2, 2, 2]), (25, [5, 5]), (18, [2, 3, 3]))
def test_factorize_on_squares(factorize: Student, n: int, answer: list[int]) -> None:
    """factorize when the largest prime repeats"""
    assert_equal(factorize(n), answer)


@method(1)
@each((3**40, [3] * 40), (2**70, [2] * 70), (2**40 * (2**31 - 1), [2] * 40 + [2**31 - 1]))
def test_factorize_shrinks_n(factorize: Student, n: int, answer: list[int]) -> None:
    """factorize works on what is left of n"""
    assert_equal(factorize(n), answer)
