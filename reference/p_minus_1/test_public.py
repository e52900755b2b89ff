"""Public checks for p_minus_1.py."""

from factorkit.grader.checks import Growth, Student, assert_equal, each, edge, method, points

from .verifiers import SAFE_PRIME, assert_found, assert_honest

WEAK_PRIME = 138611710347132563246895971  # no prime in p - 1 is above 997, and none comes twice
GROWTH = [
    Growth(
        "p_minus_1_attempt",
        "bits in the bound",
        {bits: [(SAFE_PRIME, 3, 2**bits - 1)] for bits in (3, 5, 7, 9, 11)},
        expected_per_bit=2,
    )
]


@points(1)
@each((2, 13, 12), (2, 23, 11), (2, 31, 5), (3, 11, 5), (25, 7, 3))
def test_order(order: Student, a: int, p: int, answer: int) -> None:
    """order on worked examples"""
    assert_equal(order(a, p), answer)


@edge(lambda a, answer: answer == 1 or a < 0)
@each((1, 7, 1), (8, 7, 1), (3, 2, 1), (-1, 7, 2))
def test_order_of_one(order: Student, a: int, p: int, answer: int) -> None:
    """order of a number that is 1 mod p already, or is negative"""
    assert_equal(order(a, p), answer)


@points(1)
@each((12, 4), (11, 11), (20, 5), (16, 6), (27, 9), (98, 14))
def test_least_factorial(least_factorial: Student, m: int, answer: int) -> None:
    """least_factorial on worked examples"""
    assert_equal(least_factorial(m), answer)


@edge(lambda m: m <= 2)
@each((1, 1), (2, 2))
def test_least_factorial_of_one(least_factorial: Student, m: int, answer: int) -> None:
    """least_factorial of 1 and of 2"""
    assert_equal(least_factorial(m), answer)


@method(0.5)
@each((WEAK_PRIME - 1, 997))
def test_least_factorial_at_size(least_factorial: Student, m: int, answer: int) -> None:
    """least_factorial is exact on a number of 27 digits"""
    assert_equal(least_factorial(m), answer)


@points(1)
@each(
    (299, 2, 10, (13, 4)),
    (1271, 2, 10, (1271, 5)),
    (299, 2, 3, None),
    (1019 * 1187, 2, 6, None),
    (13 * 1019, 3, 7, (13, 3)),
    (41 * 1187, 3, 8, (41, 4)),
)
def test_attempt(p_minus_1_attempt: Student, n: int, a: int, bound: int, answer: object) -> None:
    """p_minus_1_attempt on worked examples"""
    assert_equal(p_minus_1_attempt(n, a, bound), answer)


@edge(lambda bound, answer: answer is not None and answer[1] in (1, bound))
@each((299, 2, 4, (13, 4)), (1271, 32, 5, (31, 1)), (15, 1, 1, (15, 1)))
def test_attempt_at_either_end(
    p_minus_1_attempt: Student, n: int, a: int, bound: int, answer: object
) -> None:
    """p_minus_1_attempt when the first or the last k succeeds"""
    assert_equal(p_minus_1_attempt(n, a, bound), answer)


@method(1)
@each((WEAK_PRIME * SAFE_PRIME, 2, 1000, (WEAK_PRIME, 997)), (SAFE_PRIME, 2, 8000, None))
def test_attempt_at_size(
    p_minus_1_attempt: Student, n: int, a: int, bound: int, answer: object
) -> None:
    """p_minus_1_attempt takes one small power for each k"""
    assert_equal(p_minus_1_attempt(n, a, bound), answer)


@points(1)
@each((299, 4), (41 * 1187, 9), (211 * 1019, 8), (1271, 8), (2047, 12), (61 * 181, 10))
def test_p_minus_1(p_minus_1: Student, n: int, bound: int) -> None:
    """p_minus_1 splits small products, even when a gcd is n"""
    assert_found(n, p_minus_1(n, bound))


@edge(lambda n: n % 3 == 0)
@each((15, 2), (21, 6), (3 * 1019, 2))
def test_p_minus_1_with_three(p_minus_1: Student, n: int, bound: int) -> None:
    """p_minus_1 when one of the primes is 3"""
    assert_found(n, p_minus_1(n, bound))


@method(1, seconds=4)
@each((WEAK_PRIME * SAFE_PRIME, 1000), (967824179881591 * 10025411020284139, 110))
def test_p_minus_1_at_size(p_minus_1: Student, n: int, bound: int) -> None:
    """p_minus_1 finds a prime that rho cannot reach, even when both come out together"""
    assert_found(n, p_minus_1(n, bound))


@method(0.5, seconds=4)
@each((SAFE_PRIME * (2**64 - 1469), 500), (1019 * 1187, 100))
def test_p_minus_1_gives_up(p_minus_1: Student, n: int, bound: int) -> None:
    """p_minus_1 gives up on two safe primes"""
    assert_honest(n, p_minus_1(n, bound))
