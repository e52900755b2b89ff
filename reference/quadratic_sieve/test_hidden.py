from math import isqrt

from hypothesis import assume, given
from hypothesis.strategies import integers, lists, sampled_from

from factorkit.grader.checks import Student, assert_equal, assert_splits, each, method, points
from factorkit.reference.shared.strategies import numbers, primes

from .verifiers import assert_smooth_values, usable_primes
from trial_division import primes_up_to

PRIMES = primes_up_to(60)
# Products of two safe primes of 15 digits. Every prime up to 101 is in their bases, which makes
# them quick work for a sieve, and does nothing for any other method.
THIRTY_DIGITS = [
    924654930190024260947652000721,
    892938011951691219880921038961,
    894171172864504768872324797329,
    970072021182573255043816824361,
    707314955196069353435571968689,
    935951491430518575190352823289,
]


@points(1.5, inputs=40)
@given(n=integers(0, 10**5), p=sampled_from(primes_up_to(200)))
@each((1, 3), (1, 5), (4, 5), (2, 17), (10**30 + 57, 19997), (10**30 + 56, 12289))
def test_square_roots(square_roots: Student, reference: Student, n: int, p: int) -> None:
    """square_roots mod any prime"""
    assert_equal(square_roots(n, p), reference(n, p))


@points(1.5, inputs=30)
@given(n=integers(0, 10**7), bound=integers(0, 100))
@each((1649, 40), (10403, 50))
def test_factor_base(factor_base: Student, reference: Student, n: int, bound: int) -> None:
    """factor_base for any number"""
    assert_equal(factor_base(n, bound), reference(n, bound))


@method(0.5, inputs=1, seconds=3)
@given(n=numbers(99))
def test_factor_base_at_size(factor_base: Student, reference: Student, n: int) -> None:
    """factor_base is exact and quick for 30 digits"""
    assert_equal(factor_base(n, 3000), reference(n, 3000))


@points(2, inputs=30)
@given(
    n=integers(0, 5000),
    base=lists(sampled_from(PRIMES), min_size=5, max_size=12, unique=True).map(sorted),
    skipped=integers(0, 20),
    length=integers(0, 60),
)
@each(
    (629, PRIMES, 0, 50), (1649, PRIMES[:4], 0, 3), (1649, PRIMES[:4], 2, 2), (1001, PRIMES, 3, 40)
)
def test_sieve(sieve: Student, n: int, base: list[int], skipped: int, length: int) -> None:
    """sieve finds every smooth value, and no other"""
    start = isqrt(n) + 1 + skipped
    assert_smooth_values(n, base, range(start, start + length), sieve(n, base, start, length))


@method(2, seconds=4)
@each(THIRTY_DIGITS[0])
def test_sieve_skips(sieve: Student, reference: Student, n: int) -> None:
    """sieve touches only the values that each prime divides"""
    arguments = n, usable_primes(n, 12_000), isqrt(n) + 1000, 150_000
    assert_equal(sieve(*arguments), reference(*arguments))


@points(3, inputs=8, seconds=4)
@given(p=integers(4, 20).flatmap(primes), q=integers(11, 24).flatmap(primes))
@each((3, 5), (101, 103), (1009, 1013), (1031, 999983), (999979, 999983))
def test_quadratic_sieve(quadratic_sieve: Student, p: int, q: int) -> None:
    """quadratic_sieve splits any small product"""
    assume(p != q)
    assert_splits(p * q, quadratic_sieve(p * q))


@method(4, inputs=2, seconds=15)
@given(n=sampled_from(THIRTY_DIGITS))
def test_quadratic_sieve_at_size(quadratic_sieve: Student, n: int) -> None:
    """quadratic_sieve splits numbers that rho cannot"""
    assert_splits(n, quadratic_sieve(n))
