"""Public checks for euclid.py."""

import math

from hypothesis import given
from hypothesis.strategies import integers

from factorkit.grader.checks import Student, assert_equal, each, edge, method, points

FORBIDDEN = {"gcd": ["math.gcd", "math.lcm"]}


@points(1)
@given(a=integers(1, 300), b=integers(1, 300))
@each((12, 18), (18, 12), (111, 629))
def test_gcd_of_positive_numbers(gcd: Student, a: int, b: int) -> None:
    """gcd of positive numbers"""
    assert_equal(gcd(a, b), math.gcd(a, b))


@edge(lambda a, b: a == b > 0 or min(a, b) in (1, 2))
@each((7, 7), (1, 9), (9, 1), (2, 6), (1, 1))
def test_gcd_of_small_and_equal_numbers(gcd: Student, a: int, b: int) -> None:
    """gcd of 1, of 2 and of equal numbers"""
    assert_equal(gcd(a, b), math.gcd(a, b))


@edge(lambda a, b: min(a, b) <= 0, worth=1)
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
    (15, [4, 10, 6], (10, 5)),
    (15, [2, 15], None),
    (15, [3, 5], (3, 3)),
)
def test_gcd_search(gcd_search: Student, n: int, candidates: list[int], answer: object) -> None:
    """gcd_search on worked examples"""
    assert_equal(gcd_search(n, candidates), answer)


@edge(lambda candidates: len(candidates) < 2)
@each((15, [], None), (15, [3], (3, 3)))
def test_gcd_search_on_short_lists(
    gcd_search: Student, n: int, candidates: list[int], answer: object
) -> None:
    """gcd_search with one candidate, or none"""
    assert_equal(gcd_search(n, candidates), answer)


@edge(lambda candidates: min(candidates) <= 0)
@each((15, [0, 30, -9], (-9, 3)), (15, [-5, 3], (-5, 5)))
def test_gcd_search_on_zero_and_negatives(
    gcd_search: Student, n: int, candidates: list[int], answer: object
) -> None:
    """gcd_search with zero and negative candidates"""
    assert_equal(gcd_search(n, candidates), answer)
