"""Public checks for euclid.py."""

import math

from hypothesis import given
from hypothesis.strategies import integers

from factorkit.grader.checks import Student, assert_equal, each, method, points

FORBIDDEN = {"gcd": ["math.gcd", "math.lcm"]}


@points(1)
@given(a=integers(1, 300), b=integers(1, 300))
@each((12, 18), (18, 12), (7, 7), (111, 629))
def test_gcd_of_positive_numbers(gcd: Student, a: int, b: int) -> None:
    """gcd of positive numbers"""
    assert_equal(gcd(a, b), math.gcd(a, b))


@points(1)
@each((-111, 629), (4, -6), (-4, -6), (-3, 7), (0, 5), (5, 0), (0, 0))
def test_gcd_of_zero_and_negatives(gcd: Student, a: int, b: int) -> None:
    """gcd of zero and negative numbers"""
    assert_equal(gcd(a, b), math.gcd(a, b))


@method(1)
@each((10**15 + 2, 3), (3**70 * 7, 5**50 * 21))
def test_gcd_divides(gcd: Student, a: int, b: int) -> None:
    """gcd takes few steps on large numbers"""
    assert_equal(gcd(a, b), math.gcd(a, b))


@points(1)
@each(
    (55, [7, 55, 12, 33], (33, 11)),
    (55, [7, 55], None),
    (15, [3], (3, 3)),
    (15, [4, 10, 6], (10, 5)),
    (15, [0, 30, -9], (-9, 3)),
    (15, [2, 15], None),
    (15, [], None),
)
def test_gcd_search(gcd_search: Student, n: int, candidates: list[int], answer: object) -> None:
    """gcd_search on worked examples"""
    assert_equal(gcd_search(n, candidates), answer)
