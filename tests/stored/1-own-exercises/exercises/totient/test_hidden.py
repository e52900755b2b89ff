from hypothesis import given
from hypothesis.strategies import sampled_from

from factorkit.grader.checks import assert_equal, each, method, points

PRIMES = sampled_from([2, 3, 5, 7, 11, 13])


@points(2)
@given(p=PRIMES, q=PRIMES)
@each((3, 3))
def test_small(totient, reference, p, q):
    """totient for any two primes"""
    assert_equal(totient(p, q), reference(p, q))


@method(2, seconds=1)
@each((2**61 - 1, 2**89 - 1))
def test_large(totient, reference, p, q):
    """totient does not count one by one"""
    assert_equal(totient(p, q), reference(p, q))
