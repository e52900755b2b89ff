"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from collections.abc import Sequence
from math import isqrt

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call

Rows = list[list[int]]
TRIPLE, PAIR, SINGLE = (629, 12, [73, 80, 94]), (629, 12, [59, 87]), (629, 12, [27])
USELESS = [1, 2, 4, 3, 5, 6]  # each is a dependency by itself, with x = y


@symptom("split_by_squares")
def minus_y_not_excluded(call: Call, n: int, x: int, y: int) -> bool:
    """Here x ≡ −y, which is as useless as x ≡ y. Which of x − y and x + y does n divide?"""
    return call.returned and (x + y) % n == 0


@symptom("split_by_squares")
def congruence_not_checked(call: Call, n: int, x: int, y: int) -> bool:
    """These two squares differ mod n, so there is no congruence. What should come back then?"""
    return call.returned and (x * x - y * y) % n != 0


@symptom("square_search")
def trivial_square_accepted(call: Call, n: int, candidates: list[int]) -> bool:
    """Here a ≡ ±y mod n, which reveals nothing. Do you rule out both signs, and mod n?"""
    a, y = call.got
    return a in candidates and y * y == a * a % n and 0 in ((a - y) % n, (a + y) % n)


@symptom("exponent_vector")
def leftover_not_checked(call: Call, value: int, base: list[int]) -> bool:
    """This value has a prime outside the base. What must be left after all the dividing?"""
    return call.expected is None and value > 1 and len(call.got) == len(base)


@symptom("exponent_vector")
def exponents_reduced_mod_two(call: Call, value: int, base: list[int]) -> bool:
    """These are only the parities. What will you need later, to halve the exponents?"""
    return bool(call.got == [e % 2 for e in call.expected])


@symptom("dependencies")
def tries_subsets(call: Call, rows: Rows) -> bool:
    """Measured on small matrices, the work doubles with each row, as when subsets are tried. How
    can adding one row to another clear a column for good?"""
    small, large = ([[int(i == j) for j in range(9)] for i in range(k)] for k in (4, 9))
    return call.stalled and call.growth((small,), (large,)) > 20


@symptom("congruence")
def root_of_reduced_product(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """y is the rounded root of the product after it was reduced mod n, and that is no longer the
    square that the rows describe. What can you halve before anything is reduced?"""
    x, y = call.got
    return bool(x == call.expected[0] and y - isqrt(x * x % n) in (0, 1))


@symptom("congruence")
def exponents_not_halved(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """You gave y², not y. What happens to the exponents when you take a square root?"""
    x, y = call.expected
    return bool(call.got == [x, y * y % n])


@symptom("congruence")
def x_is_product_of_squares(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """You gave x², not x. Which numbers are multiplied: the candidates, or their residues?"""
    x, y = call.expected
    return bool(call.got == [x * x % n, y])


def _finds(
    call: Call,
    run: tuple[int, int, list[int]],
    before: Sequence[int] = (),
    after: Sequence[int] = (),
) -> bool | None:
    """True if it splits n with just that set, False if it says that none does."""
    n, bound, chosen = run
    got = call.ask(n, bound, [*before, *chosen, *after]).got
    if got is None:
        return False
    return True if got[0] in (17, 37) and set(chosen) <= set(got[1]) else None


def _sizes_found(call: Call, after: list[int]) -> list[bool | None]:
    return [_finds(call, run, after=after) for run in (SINGLE, PAIR, TRIPLE)]


@symptom("dixon")
def trivial_gcd_returned(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """That gcd is 1 or n, so it splits nothing. What should happen after a useless dependency?"""
    return call.got[0] in (1, n) and _finds(call, TRIPLE) is True


@symptom("dixon")
def factor_found_another_way(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It gives a divisor of 629 even when no candidate is smooth, so that divisor does not come
    from a congruence. Which gcd should it be?"""
    return call.returned and call.ask(629, 12, [26]).got[0] in (17, 37)


@symptom("dixon")
def no_relations_combined(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It finds a residue that is a square by itself, but not two or three that make one together.
    What happens to their rows when residues are multiplied?"""
    found = [True, False, False]
    return call.got is None and _sizes_found(call, []) == _sizes_found(call, USELESS) == found


@symptom("dixon")
def only_pairs_combined(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It combines two rows that make a square, but not three. Which of your functions finds sets
    of any size?"""
    found = [True, False]
    return (
        call.got is None and _sizes_found(call, [])[1:] == _sizes_found(call, USELESS)[1:] == found
    )


@symptom("dixon")
def waits_for_more_rows_than_primes(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It misses a dependency among three rows, and finds it once there are more rows than primes.
    More rows make a dependency certain, but can fewer have one too?"""
    return call.got is None and (_finds(call, TRIPLE), _finds(call, TRIPLE, after=USELESS)) == (
        False,
        True,
    )


@symptom("dixon")
def stops_at_useless_dependency(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It finds a useful dependency by itself, and misses it among useless ones. What do you do
    when x ≡ ±y?"""
    among = _finds(call, TRIPLE, before=USELESS), _finds(call, TRIPLE, after=USELESS)
    return call.got is None and _finds(call, TRIPLE) is True and False in among


@symptom("dixon")
def tries_subsets_of_candidates(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """Measured on a few useless candidates, the work doubles with each, as when subsets are tried.
    If no set of a basis splits n, can any sum of them?"""
    return call.stalled and call.growth((629, 5, USELESS[:3]), (629, 5, [*USELESS, 8, 9])) > 12
