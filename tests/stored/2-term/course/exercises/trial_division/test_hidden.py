from math import prod

from hypothesis import given
from hypothesis.strategies import integers, lists, sampled_from

from factorkit.grader.checks import Student, assert_equal, each, method, points
from factorkit.reference.shared.strategies import primes

# Squares, products of twins, and composites that fool quick primality tests.
AWKWARD = (121, 143, 169, 289, 323, 341, 361, 529, 561, 841, 899, 961, 1105, 1369, 1729, 2047)
STRONG_PSEUDOPRIMES = (1373653, 25326001, 3215031751, 2152302898747, 3474749660383)
HARD_TO_SPLIT = (2**521 - 1) * (2**607 - 1)


@points(2, inputs=8)
@given(bound=integers(0, 400))
@each(5, 6, 7, 8, 24, 120, 121, 127, 169, 289, 1009, 2050)
def test_primes_up_to(primes_up_to: Student, reference: Student, bound: int) -> None:
    """primes_up_to lists every prime, and only primes"""
    assert_equal(primes_up_to(bound), reference(bound))


@points(2, inputs=30)
@given(n=integers(2, 10_000))
@each(*range(2, 80), *AWKWARD, 101 * 103, 10007)
def test_smallest_factor(smallest_factor: Student, reference: Student, n: int) -> None:
    """smallest_factor finds the least prime factor"""
    assert_equal(smallest_factor(n), reference(n))


@method(2, inputs=1)
@given(n=primes(33))
@each(10007**2, *STRONG_PSEUDOPRIMES, 65521 * 65537)
def test_smallest_factor_stops_at_root(
    smallest_factor: Student, reference: Student, n: int
) -> None:
    """smallest_factor goes as far as the square root and no further"""
    assert_equal(smallest_factor(n), reference(n))


@method(1)
@given(p=primes(12), cofactor=sampled_from([2**61 - 1, HARD_TO_SPLIT]))
@each((5, 2**61 - 1), (11, HARD_TO_SPLIT))
def test_smallest_factor_at_size(smallest_factor: Student, p: int, cofactor: int) -> None:
    """smallest_factor finds a small prime in a number of any size"""
    assert_equal(smallest_factor(p * cofactor), p)


@points(2, inputs=30)
@given(n=integers(1, 10_000))
@each(*range(1, 50), *AWKWARD, 2 * 3 * 5 * 7 * 11, 9 * 25 * 49, 2**13, *STRONG_PSEUDOPRIMES)
def test_factorize(factorize: Student, reference: Student, n: int) -> None:
    """factorize lists the primes in order, with repeats"""
    assert_equal(factorize(n), reference(n))


@method(2, inputs=2)
@given(
    small=lists(sampled_from([2, 3, 5, 7, 11, 13, 97, 251]), min_size=30, max_size=40),
    last=primes(24),
)
@each(([2] + [3] * 35, 5), ([3] * 20 + [1009] * 105, 1013), ([3], 2**32 - 5))
def test_factorize_at_size(factorize: Student, small: list[int], last: int) -> None:
    """factorize is exact and quick on huge numbers with small factors"""
    assert_equal(factorize(prod(small) * last), [*sorted(small), last])
