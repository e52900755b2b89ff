"""Dixon's method: build a congruence of squares out of smooth ones.

Candidates are always distinct, positive and coprime to n. The row of a
candidate a is the exponent vector of a*a mod n.

Handout: handouts/dixon.html
"""

from math import gcd, isqrt, prod

from trial_division import primes_up_to


def split_by_squares(n: int, x: int, y: int) -> int | None:
    """A divisor d with 1 < d < n if x*x = y*y but x != y and x != -y (all mod n), else None.

    n >= 2; x and y are any integers.

    >>> split_by_squares(629, 472, 361) in (17, 37)
    True
    >>> split_by_squares(629, 472, 157) is None
    True
    """
    if (x * x - y * y) % n or (x - y) % n == 0 or (x + y) % n == 0:
        return None
    return gcd(x - y, n)


def square_search(n: int, candidates: list[int]) -> tuple[int, int] | None:
    """(a, y) for the first candidate a whose a*a mod n is exactly y*y, or None.

    y >= 0, and a candidate with a = y or a = -y (mod n) does not count. n >= 2.

    >>> square_search(629, [26, 27, 28])
    (27, 10)
    """
    for a in candidates:
        y = isqrt(a * a % n)
        if split_by_squares(n, a, y):
            return a, y
    return None


def exponent_vector(value: int, base: list[int]) -> list[int] | None:
    """The exponent in value >= 0 of each prime of the base, in the base's order.

    None if value is not a product of those primes; 0 never is.

    >>> exponent_vector(297, [2, 3, 5, 7, 11])
    [0, 3, 0, 0, 1]
    >>> exponent_vector(26, [2, 3, 5, 7, 11]) is None
    True
    """
    if value == 0:
        return None
    exponents = []
    for p in base:
        exponent = 0
        while value % p == 0:
            value //= p
            exponent += 1
        exponents.append(exponent)
    return exponents if value == 1 else None


def dependencies(rows: list[list[int]]) -> list[list[int]]:
    """Any basis of the sets of row indices whose rows sum to even in every column.

    Rows hold exponents >= 0 and are equally long; there may be no rows at all.
    Use elimination: there will be too many rows to try subsets.

    >>> [sorted(indices) for indices in dependencies([[1, 0], [2, 1], [3, 1]])]
    [[0, 1, 2]]
    >>> dependencies([[1, 0], [0, 1]])
    []
    """
    # A row is the set of its odd columns, so adding rows mod 2 is ^ on sets.
    pivots: dict[int, tuple[set[int], set[int]]] = {}
    basis = []
    for index, row in enumerate(rows):
        odd = {column for column, exponent in enumerate(row) if exponent % 2}
        used = {index}
        while odd and min(odd) in pivots:
            pivot_odd, pivot_used = pivots[min(odd)]
            odd, used = odd ^ pivot_odd, used ^ pivot_used
        if odd:
            pivots[min(odd)] = odd, used
        else:
            basis.append(sorted(used))
    return basis


def congruence(n: int, base: list[int], chosen: list[int]) -> tuple[int, int]:
    """(x, y) for chosen candidates whose rows sum to even in every column.

    x is their product mod n; y is the product of the base's primes, each to half
    its summed exponent, mod n.

    >>> congruence(629, [2, 3, 5, 7, 11], [73, 80, 94])
    (472, 361)
    """
    # Multiplying the residues adds their rows.
    summed = exponent_vector(prod(a * a % n for a in chosen), base)
    assert summed is not None
    y = prod(p ** (exponent // 2) for p, exponent in zip(base, summed, strict=True))
    return prod(chosen) % n, y % n


def dixon(n: int, bound: int, candidates: list[int]) -> tuple[int, list[int]] | None:
    """(d, chosen): any distinct candidates whose congruence splits n, and d = gcd(x +- y, n).

    n is odd and composite; the base is the primes <= bound. `chosen` holds
    candidates, not indices. None if no subset of the candidates splits n.

    >>> d, chosen = dixon(629, 12, [73, 59, 62, 80, 87, 94])
    >>> d in (17, 37)
    True
    >>> dixon(629, 12, [59, 62, 94]) is None
    True
    """
    base = primes_up_to(bound)
    smooth, rows = [], []
    for a in candidates:
        row = exponent_vector(a * a % n, base)
        if row is not None:
            smooth.append(a)
            rows.append(row)
    # Sums of useless dependencies are useless, so trying a basis is enough.
    for indices in dependencies(rows):
        chosen = [smooth[i] for i in indices]
        d = split_by_squares(n, *congruence(n, base, chosen))
        if d is not None:
            return d, chosen
    return None
