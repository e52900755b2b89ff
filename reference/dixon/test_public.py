"""Public checks for dixon.py."""

from factorkit.grader.checks import Student, assert_equal, assert_splits, each, method, points

from .verifiers import (
    assert_basis,
    assert_certificate,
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
    (15, 19, 4, False),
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


@points(1)
@each(
    (297, BASE, [0, 3, 0, 0, 1]),
    (12, [2, 3], [2, 1]),
    (1, [2, 3], [0, 0]),
    (26, BASE, None),
    (0, [2], None),
)
def test_exponent_vector(
    exponent_vector: Student, value: int, base: list[int], answer: object
) -> None:
    """exponent_vector on worked examples"""
    assert_equal(exponent_vector(value, base), answer)


@points(1)
@each(
    (ROWS, 3),
    ([[1, 0], [2, 1], [3, 1]], 1),
    ([[2, 0], [1, 1]], 1),
    ([[1], [1], [1]], 2),
    ([[1, 0], [0, 1]], 0),
    ([], 0),
)
def test_dependencies(dependencies: Student, rows: list[list[int]], size: int) -> None:
    """dependencies on worked examples"""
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


@points(1)
@each(
    (629, 12, [73, 59, 62, 80, 87, 94], True),
    (629, 11, [26, 73, 28, 80, 94], True),
    (629, 12, [59, 62, 94, 87], True),
    (629, 12, [27], True),
    (629, 12, [59, 62, 94], False),
    (629, 12, [73, 62, 80, 87], False),
    (629, 12, [26], False),
)
def test_dixon(dixon: Student, n: int, bound: int, candidates: list[int], splits: bool) -> None:
    """dixon on 629"""
    assert_certificate(n, bound, candidates, splits, dixon(n, bound, candidates))


@method(1, seconds=3)
def test_dixon_at_size(dixon: Student) -> None:
    """dixon splits a 150-bit number whose first dependencies are useless"""
    p, q = 2**61 - 1, 2**89 - 1
    candidates = planted_candidates(p, q, bound=300, count=56, useful=[52], seed=0)
    assert_certificate(p * q, 300, candidates, True, dixon(p * q, 300, candidates))
