"""Public checks for dixon.py."""

from factorkit.grader.checks import Student, assert_equal, assert_splits, each, edge, method, points

from .verifiers import (
    assert_basis,
    assert_certificate,
    is_smooth,
    planted_candidates,
    random_rows,
)

BASE = [2, 3, 5, 7, 11]
PICTURES = {"dixon": ("matrix", (629, 12, [73, 59, 62, 80, 87, 94]))}
ROWS = [
    [0, 3, 0, 0, 1],
    [4, 1, 0, 1, 0],
    [1, 0, 1, 1, 0],
    [1, 0, 1, 0, 1],
    [0, 1, 0, 1, 0],
    [1, 1, 1, 0, 0],
]


@points(1)
@each(
    (629, 472, 361, True),
    (629, 472, 157, False),
    (15, 4, 1, True),
    (15, 4, 4, False),
    (15, 4, 11, False),
    (15, 7, 1, False),
    (15, 2, 1, False),
    (15, 5, 2, False),
)
def test_split_by_squares(split_by_squares: Student, n: int, x: int, y: int, splits: bool) -> None:
    """split_by_squares on worked examples"""
    if splits:
        assert_splits(n, split_by_squares(n, x, y))
    else:
        assert_equal(split_by_squares(n, x, y), None)


@edge(lambda n, x, y: not (0 < x < n and 0 < y < n))
@each((15, 19, 4, False), (15, -4, 1, True), (15, 4, -4, False), (15, 0, 0, False))
def test_split_by_squares_out_of_range(
    split_by_squares: Student, n: int, x: int, y: int, splits: bool
) -> None:
    """split_by_squares when x or y is 0, negative or above n"""
    if splits:
        assert_splits(n, split_by_squares(n, x, y))
    else:
        assert_equal(split_by_squares(n, x, y), None)


@points(1)
@each(
    (629, [26, 27, 28], (27, 10)),
    (15, [2, 4], (4, 1)),
    (15, [14, 7, 4], (7, 2)),
    (629, [26, 28], None),
)
def test_square_search(square_search: Student, n: int, values: list[int], answer: object) -> None:
    """square_search on worked examples"""
    assert_equal(square_search(n, values), answer)


@edge(lambda candidates: len(candidates) < 2)
@each((629, [], None), (629, [27], (27, 10)))
def test_square_search_on_short_lists(
    square_search: Student, n: int, values: list[int], answer: object
) -> None:
    """square_search with one candidate, or none"""
    assert_equal(square_search(n, values), answer)


@edge(lambda n, candidates: max(candidates) > n)
@each((15, [17, 19], (19, 1)), (15, [28, 2], None))
def test_square_search_above_n(
    square_search: Student, n: int, values: list[int], answer: object
) -> None:
    """square_search with candidates above n"""
    assert_equal(square_search(n, values), answer)


@points(1)
@each(
    (297, BASE, [0, 3, 0, 0, 1]),
    (12, [2, 3], [2, 1]),
    (26, BASE, None),
)
def test_exponent_vector(
    exponent_vector: Student, value: int, base: list[int], answer: object
) -> None:
    """exponent_vector on worked examples"""
    assert_equal(exponent_vector(value, base), answer)


@edge(lambda value, base: value <= 1 or not base)
@each((1, [2, 3], [0, 0]), (0, [2], None), (2, [], None))
def test_exponent_vector_on_zero_and_one(
    exponent_vector: Student, value: int, base: list[int], answer: object
) -> None:
    """exponent_vector on 0, on 1 and over an empty base"""
    assert_equal(exponent_vector(value, base), answer)


@points(1)
@each(
    (ROWS, 3),
    ([[1, 0], [2, 1], [3, 1]], 1),
    ([[1], [1], [1]], 2),
    ([[1, 0], [0, 1]], 0),
)
def test_dependencies(dependencies: Student, rows: list[list[int]], size: int) -> None:
    """dependencies on worked examples"""
    assert_basis(rows, size, dependencies(rows))


@edge(lambda rows: len(rows) < 2)
@each(([], 0), ([[1, 2]], 0))
def test_dependencies_of_few_rows(dependencies: Student, rows: list[list[int]], size: int) -> None:
    """dependencies of one row, or none"""
    assert_basis(rows, size, dependencies(rows))


@edge(lambda rows: not all(any(e % 2 for e in row) for row in rows))
@each(([[2, 0], [1, 1]], 1), ([[1], [0], [1]], 2))
def test_dependencies_with_an_even_row(
    dependencies: Student, rows: list[list[int]], size: int
) -> None:
    """dependencies when a row is even by itself"""
    assert_basis(rows, size, dependencies(rows))


@method(1)
def test_dependencies_eliminates(dependencies: Student) -> None:
    """dependencies copes with 50 rows"""
    rows = random_rows(50, 44, seed=0)
    assert_basis(rows, 6, dependencies(rows))


@points(1)
@each(([73, 80, 94], (472, 361)), ([59, 87], (101, 84)), ([59, 62, 94], (418, 211)))
def test_congruence(congruence: Student, chosen: list[int], answer: object) -> None:
    """congruence on the rows for 629"""
    assert_equal(congruence(629, BASE, chosen), answer)


@edge(lambda chosen: len(chosen) < 2)
@each(([27], (27, 10)))
def test_congruence_of_one_candidate(
    congruence: Student, chosen: list[int], answer: object
) -> None:
    """congruence of a single candidate"""
    assert_equal(congruence(629, BASE, chosen), answer)


@points(1)
@each(
    (629, 12, [73, 59, 62, 80, 87, 94], True),
    (629, 12, [26, 73, 28, 80, 94], True),
    (629, 12, [59, 62, 94, 87], True),
    (629, 12, [26, 27, 73], True),
    (629, 12, [59, 62, 94], False),
    (629, 12, [73, 62, 80, 87], False),
)
def test_dixon(dixon: Student, n: int, bound: int, candidates: list[int], splits: bool) -> None:
    """dixon on 629"""
    assert_certificate(n, bound, candidates, splits, dixon(n, bound, candidates))


@edge(lambda n, bound, candidates: sum(is_smooth(a * a % n, bound) for a in candidates) < 2)
@each((629, 12, [27], True), (629, 12, [26], False), (629, 12, [], False))
def test_dixon_with_few_rows(
    dixon: Student, n: int, bound: int, candidates: list[int], splits: bool
) -> None:
    """dixon with one smooth candidate, or none"""
    assert_certificate(n, bound, candidates, splits, dixon(n, bound, candidates))


@edge(lambda bound: all(bound % d for d in range(2, bound)))
@each((629, 11, [26, 73, 28, 80, 94], True))
def test_dixon_on_a_prime_bound(
    dixon: Student, n: int, bound: int, candidates: list[int], splits: bool
) -> None:
    """dixon when the bound is prime"""
    assert_certificate(n, bound, candidates, splits, dixon(n, bound, candidates))


@method(1, seconds=3)
def test_dixon_at_size(dixon: Student) -> None:
    """dixon splits a 150-bit number whose first dependencies are useless"""
    p, q = 2**61 - 1, 2**89 - 1
    candidates = planted_candidates(p, q, bound=300, count=56, useful=[52], seed=0)
    assert_certificate(p * q, 300, candidates, True, dixon(p * q, 300, candidates))
