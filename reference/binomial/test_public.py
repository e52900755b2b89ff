"""Public checks for binomial.py."""

import math

from factorkit.grader.checks import Growth, Student, assert_equal, each, edge, method, points

from .pictures import cost_of_a_real_key

TEACHES_EXACTNESS = ["central_binomial"]
FORBIDDEN = {"central_binomial": ["math.comb"]}
LEANS_ON = {"binomial_factor": ["terms_needed"]}
GROWTH = [
    Growth(
        "central_series",
        "bits in the prime to be found",
        {bits: [(2 ** (bits - 1) + 1, 10**9 + 7)] for bits in range(2, 9)},
        expected_per_bit=None,
        caption=cost_of_a_real_key,
    )
]


@points(1)
@each((3, 35), (4, 143), (5, 6678671))
def test_prime_block(prime_block: Student, k: int, answer: int) -> None:
    """prime_block on worked examples"""
    assert_equal(prime_block(k), answer)


@edge(lambda k: k == 2)
@each((2, 6))
def test_prime_block_of_two_bits(prime_block: Student, k: int, answer: int) -> None:
    """prime_block for 2 bits"""
    assert_equal(prime_block(k), answer)


@points(0.5)
@each(3, 4, 7, 16)
def test_central_binomial(central_binomial: Student, k: int) -> None:
    """central_binomial on worked examples"""
    assert_equal(central_binomial(k), math.comb(2 * k, k))


@edge(lambda k: k <= 2)
@each(2, 0, 1)
def test_central_binomial_of_tiny_k(central_binomial: Student, k: int) -> None:
    """central_binomial for 0, 1 and 2"""
    assert_equal(central_binomial(k), math.comb(2 * k, k))


@method(0.5)
@each(31, 40)
def test_central_binomial_is_exact(central_binomial: Student, k: int) -> None:
    """central_binomial is exact where floats are not"""
    assert_equal(central_binomial(k), math.comb(2 * k, k))


@points(1)
@each(([1, 2], 101, [1, 2, 6, 20, 16]), ([1, 2], 15, [1, 2, 6, 5, 1]), ([1, 1], 9, [1, 2, 0, 1, 2]))
def test_newton_step(newton_step: Student, x: list[int], n: int, answer: list[int]) -> None:
    """newton_step on worked examples"""
    assert_equal(newton_step(x, n), answer)


@edge(lambda x: len(x) == 1)
@each(([1], 101, [1, 2]))
def test_newton_step_from_a_constant(
    newton_step: Student, x: list[int], n: int, answer: list[int]
) -> None:
    """newton_step from a constant"""
    assert_equal(newton_step(x, n), answer)


@edge(lambda x, answer: 0 in x or answer[-1] == 0)
@each(([1, 0], 7, [1, 2, 0, 0, 0]), ([0, 1], 7, [0, 5, 0, 3, 2]))
def test_newton_step_with_zeros(
    newton_step: Student, x: list[int], n: int, answer: list[int]
) -> None:
    """newton_step with coefficients of 0"""
    assert_equal(newton_step(x, n), answer)


@points(1)
@each((4, 101), (5, 101), (9, 10**9 + 7), (7, 15))
def test_central_series(central_series: Student, terms: int, n: int) -> None:
    """central_series gives the central binomials mod n"""
    assert_equal(central_series(terms, n), [math.comb(2 * k, k) % n for k in range(terms)])


@edge(lambda terms: terms <= 2)
@each((1, 3), (2, 101))
def test_central_series_of_few_terms(central_series: Student, terms: int, n: int) -> None:
    """central_series of 1 or 2 terms"""
    assert_equal(central_series(terms, n), [math.comb(2 * k, k) % n for k in range(terms)])


@points(1)
@each((55, (5, 3)), (629, (17, 5)), (323, (323, 5)), (3737, (37, 6)))
def test_binomial_factor(binomial_factor: Student, n: int, answer: object) -> None:
    """binomial_factor on worked examples"""
    assert_equal(binomial_factor(n), answer)


@edge(lambda answer: answer[1] == 2)
@each((3, (3, 2)), (15, (3, 2)))
def test_binomial_factor_at_the_first_k(binomial_factor: Student, n: int, answer: object) -> None:
    """binomial_factor when k = 2 succeeds"""
    assert_equal(binomial_factor(n), answer)


@edge(lambda n: n < 10**6 and sum(n % d == 0 for d in range(2, n)) < 2)
@each((7, (7, 3)), (25, (5, 3)))
def test_binomial_factor_on_primes_and_squares(
    binomial_factor: Student, n: int, answer: object
) -> None:
    """binomial_factor on primes and their squares"""
    assert_equal(binomial_factor(n), answer)


@points(1)
@each((5, 17), (3, 5))
def test_terms_needed(terms_needed: Student, bits: int, answer: int) -> None:
    """terms_needed on worked examples"""
    assert_equal(terms_needed(bits), answer)


@edge(lambda bits: bits == 2)
@each((2, 3))
def test_terms_needed_for_two_bits(terms_needed: Student, bits: int, answer: int) -> None:
    """terms_needed for 2 bits"""
    assert_equal(terms_needed(bits), answer)
