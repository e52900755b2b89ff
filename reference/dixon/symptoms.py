from math import gcd, isqrt, prod

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.calls import Call

from .verifiers import is_smooth

Rows = list[list[int]]


@symptom("split_by_squares")
def minus_y_not_excluded(call: Call, n: int, x: int, y: int) -> bool:
    """Here x ≡ −y, which is as useless as x ≡ y. Which of x − y and x + y does n divide?"""
    return call.ask(15, 4, 11).got is not None and call.ask(15, 4, 4).got is None


@symptom("split_by_squares")
def trivial_congruence_accepted(call: Call, n: int, x: int, y: int) -> bool:
    """When x ≡ ±y the gcd is 1 or n. What does the contract want back in that case?"""
    return call.ask(15, 4, 4).got in (1, 15)


@symptom("split_by_squares")
def compared_without_reducing(call: Call, n: int, x: int, y: int) -> bool:
    """With x and y reduced mod n first, the answer is right. Are your comparisons made mod n?"""
    reduced = call.ask(n, x % n, y % n).got
    return (x % n, y % n) != (x, y) and (reduced is None) != (call.got is None)


@symptom("split_by_squares")
def congruence_not_checked(call: Call, n: int, x: int, y: int) -> bool:
    """These two squares differ mod n, so there is no congruence. Do you check that first?"""
    return call.got is not None and (x * x - y * y) % n != 0


@symptom("split_by_squares")
def difference_instead_of_gcd(call: Call, n: int, x: int, y: int) -> bool:
    """x − y shares a factor with n, but need not divide it. How do you get the shared part?"""
    return call.ask(629, 472, 361).got in (111, 833, 204, 472, 361)


@symptom("square_search")
def minus_y_accepted(call: Call, n: int, candidates: list[int]) -> bool:
    """Here a ≡ −y mod n, which reveals nothing. Do you rule out both signs?"""
    return bool(sum(call.got) % n == 0 and call.ask(15, [2]).got is None)


@symptom("square_search")
def trivial_square_accepted(call: Call, n: int, candidates: list[int]) -> bool:
    """Here a ≡ ±y mod n, so the two squares are the same one. Which candidates do not count, and
    is that tested mod n?"""
    a, y = call.got
    return bool((a - y) % n == 0 or (a + y) % n == 0)


@symptom("square_search")
def square_instead_of_root(call: Call, n: int, candidates: list[int]) -> bool:
    """The second number is a² mod n. What should it be?"""
    return bool(call.ask(629, [27]).got == [27, 100])


@symptom("square_search")
def root_not_exact(call: Call, n: int, candidates: list[int]) -> bool:
    """That residue is not a perfect square. After taking the root, do you square it to check?"""
    a, y = call.got
    return bool(n < 2**52 and y * y != a * a % n and abs(y - isqrt(a * a % n)) <= 1)


@symptom("square_search")
def not_the_first_square(call: Call, n: int, candidates: list[int]) -> bool:
    """An earlier candidate works. Do you go through the list in its own order, and stop at the
    first success but not at a failure?"""
    return n < 2**52 and call.ask(n, call.expected[:1]).got == call.expected


@symptom("exponent_vector")
def zero_divided_for_ever(call: Call, value: int, base: list[int]) -> bool:
    """Every prime divides 0, again and again. What does the contract say about 0?"""
    return value == 0 and call.endless


@symptom("exponent_vector")
def zero_or_one_mishandled(call: Call, value: int, base: list[int]) -> bool:
    """Only 0 or 1 goes wrong. 1 is the product of no primes; is 0 a product of any?"""
    return value <= 1 and call.ask(12, [2, 3, 5]).got == [2, 1, 0]


@symptom("exponent_vector")
def leftover_not_checked(call: Call, value: int, base: list[int]) -> bool:
    """This value has a prime outside the base. What must be left after all the dividing?"""
    return call.expected is None and isinstance(call.ask(26, [2, 3]).got, list)


@symptom("exponent_vector")
def smooth_read_as_divisible_by_all(call: Call, value: int, base: list[int]) -> bool:
    """A value was refused because some base prime does not divide it. May an exponent be 0?"""
    return call.ask(6, [2, 3]).got == [1, 1] and call.ask(6, [2, 3, 5]).got is None


@symptom("exponent_vector")
def exponents_reduced_mod_two(call: Call, value: int, base: list[int]) -> bool:
    """These are only the parities. What will you need later, to halve the exponents?"""
    return bool(call.got == [e % 2 for e in call.expected])


@symptom("exponent_vector")
def each_prime_divided_once(call: Call, value: int, base: list[int]) -> bool:
    """A prime that divides twice is not counted twice. Do you keep dividing while you can?"""
    return call.ask(6, [2, 3]).got == [1, 1] and call.ask(12, [2, 3]).got in (None, [1, 1])


@symptom("exponent_vector")
def vector_shorter_than_base(call: Call, value: int, base: list[int]) -> bool:
    """Zero exponents are missing. How long must every vector be, for the columns to line up?"""
    return [e for e in call.got if e] == [e for e in call.expected if e]


@symptom("exponent_vector")
def factors_everything_first(call: Call, value: int, base: list[int]) -> bool:
    """The work grows with the primes outside the base. Do you need to know what they are?"""
    return call.stalled and value > 2**50


def _even(rows: Rows, indices: list[int]) -> bool:
    return all(sum(column) % 2 == 0 for column in zip(*(rows[i] for i in indices), strict=True))


@symptom("dependencies")
def no_rows_mishandled(call: Call, rows: Rows) -> bool:
    """Only the empty list goes wrong. Do you look at rows[0] before you know that it exists?"""
    return not rows


@symptom("dependencies")
def tries_subsets(call: Call, rows: Rows) -> bool:
    """The work doubles with each row, as when subsets are tried. How can adding one row to
    another clear a column for good?"""
    return call.stalled and len(rows) > 20


@symptom("dependencies")
def flags_instead_of_indices(call: Call, rows: Rows) -> bool:
    """These look like a 0 or 1 for each row, or a bit mask. What should each list hold?"""
    return call.ask([[1, 0], [0, 1], [1, 0]]).got in ([[1, 0, 1]], [5])


@symptom("dependencies")
def rows_numbered_from_one(call: Call, rows: Rows) -> bool:
    """The indices are one too high. Which index does the first row have?"""
    return [sorted(each) for each in call.ask([[1, 0], [0, 1], [1, 0]]).got] == [[1, 3]]


@symptom("dependencies")
def exponents_not_reduced_mod_two(call: Call, rows: Rows) -> bool:
    """Rows of 0s and 1s work, but larger exponents do not. To a square, what is the difference
    between an exponent of 1 and one of 3?"""
    bits = [[e % 2 for e in row] for row in rows]
    reduced = call.ask(bits).got
    return reduced != call.got and all(_even(rows, each) for each in reduced)


@symptom("dependencies")
def all_dependencies_not_a_basis(call: Call, rows: Rows) -> bool:
    """Some of these sets are sums of the others, or empty. How many sets does a basis need?"""
    return "sum of earlier" in call.reason or "empty set" in call.reason


@symptom("dependencies")
def only_first_dependency(call: Call, rows: Rows) -> bool:
    """One set came back, and it may turn out to be useless. Do you go on to the remaining rows?"""
    return len(call.got) == 1 == len(call.ask([[1], [1], [1]]).got) and _even(rows, call.got[0])


@symptom("dependencies")
def even_row_overlooked(call: Call, rows: Rows) -> bool:
    """A row that is even already is a dependency all by itself. Do you look for those?"""
    triple = call.ask([[1, 0], [0, 1], [1, 1]]).got
    return (
        call.ask([[2, 0], [1, 1]]).got == [] and len(triple) == 1 and "a basis for" in call.reason
    )


@symptom("dependencies")
def only_small_sets_combined(call: Call, rows: Rows) -> bool:
    """Pairs are found, but not sets that need many rows. How does elimination combine any number
    of them?"""
    chain = [[int(i == j) for j in range(6)] for i in range(6)] + [[1] * 6]
    return len(call.ask([[1], [1]]).got) == 1 and call.ask(chain).got == []


@symptom("dependencies")
def history_not_tracked(call: Call, rows: Rows) -> bool:
    """A set came back whose rows are not even. When you add or swap rows, does the record of which
    original rows each one contains get the same treatment? A row used twice cancels."""
    return "odd sum" in call.reason or "twice" in call.reason


@symptom("dependencies")
def elimination_incomplete(call: Call, rows: Rows) -> bool:
    """Each set is right, but some are missing. After one addition, is the row checked again
    against every pivot, in every column?"""
    return "a basis for" in call.reason and len(call.ask([[1], [1]]).got) == 1


@symptom("congruence")
def result_not_reduced(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """The values are right mod n, but too large. Are both reduced?"""
    return bool([value % n for value in call.got] == call.expected)


@symptom("congruence")
def root_of_reduced_product(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """y is the ordinary root of a product that was already reduced mod n, and that is no longer a
    perfect square. What can you halve before anything is reduced?"""
    x, y = call.got
    return bool(x == call.expected[0] and y - isqrt(x * x % n) in (0, 1))


@symptom("congruence")
def exponents_not_halved(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """That is y², not y. What happens to the exponents when you take a square root?"""
    x, y = call.expected
    return bool(call.got == [x, y * y % n])


@symptom("congruence")
def x_is_product_of_squares(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """That is x², not x. Which numbers are multiplied: the candidates, or their residues?"""
    x, y = call.expected
    return bool(call.got == [x * x % n, y])


@symptom("congruence")
def x_is_a_sum(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """x is the sum of the candidates. Which operation on them makes their rows add?"""
    return bool(call.got == [sum(chosen) % n, call.expected[1]])


@symptom("congruence")
def other_square_root(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """That is −y. It has the same square, but which product exactly does the contract ask for?"""
    return bool(call.got == [call.expected[0], -call.expected[1] % n])


@symptom("congruence")
def exponent_halved_in_floats(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """y is right until a prime power passes 2**53, where floats start to round. Is the exponent
    halved with / or with //?"""
    small, large = (call.ask(2**521 - 1, [3], [3**k]).got == [3**k, 3**k] for k in (5, 50))
    return small and not large


@symptom("congruence")
def parities_instead_of_exponents(call: Call, n: int, base: list[int], chosen: list[int]) -> bool:
    """y is always 1, as if every summed exponent were 0. Were the rows reduced mod 2 first?"""
    return bool(call.got == [call.expected[0], 1] and call.ask(629, [2, 5], [27]).got == [27, 1])


ALL_SIX = 629, 12, [73, 59, 62, 80, 87, 94]


def _works(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    got = call.ask(n, bound, candidates).got
    return isinstance(got, list) and 1 < got[0] < n and sorted(got[1]) == sorted(candidates)


@symptom("dixon")
def divisor_without_certificate(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """A divisor alone does not show how it was found. What else does the contract ask for?"""
    return type(call.got) is int and 1 < call.got < n and n % call.got == 0


@symptom("dixon")
def indices_instead_of_candidates(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """`chosen` holds positions. Which numbers should it hold?"""
    return sorted(call.ask(629, 12, [73, 80, 94]).got[1]) == [0, 1, 2]


@symptom("dixon")
def residues_instead_of_candidates(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """`chosen` holds the squares mod n. Which numbers should it hold?"""
    return sorted(call.ask(629, 12, [73, 80, 94]).got[1]) == [30, 110, 297]


@symptom("dixon")
def trivial_gcd_returned(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """That dependency has x ≡ ±y, so its gcd is 1 or n. What should happen after a useless one?"""
    return call.got[0] in (1, n) and _works(call, 629, 12, [73, 80, 94])


@symptom("dixon")
def gcd_step_missing(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """That number does not divide n. Once you have x and y, what is the last step?"""
    return bool(n < 2**52 and n % call.got[0])


@symptom("dixon")
def factor_found_another_way(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """That is a divisor, but these candidates do not lead to it. Does it come from the gcd of a
    congruence, and is `chosen` exactly the set that made the congruence?"""
    return bool(1 < call.got[0] < n and n % call.got[0] == 0) and (
        not call.got[1] or call.ask(629, 12, [26]).got is not None
    )


@symptom("dixon")
def waits_for_more_rows_than_primes(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """With few smooth candidates it gives up untried. More rows than primes make a dependency
    certain, but can fewer rows have one too?"""
    few = call.ask(629, 12, [73, 80, 94]).got, call.ask(629, 12, [27]).got
    return call.got is None and few == (None, None) and isinstance(call.ask(*ALL_SIX).got, list)


@symptom("dixon")
def rough_square_accepted(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """A residue that is a square is used although it does not factor over the base. Which
    candidates may enter a congruence?"""
    return _works(call, 629, 3, [27]) and call.ask(629, 3, [73, 80, 94]).got is None


@symptom("dixon")
def bound_left_out_of_base(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """With the bound one higher, it works. Is a prime equal to the bound in your base?"""
    return _works(call, 629, 12, [73, 80, 94]) and call.ask(629, 11, [73, 80, 94]).got is None


@symptom("dixon")
def rough_candidates_mishandled(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It works when every candidate is smooth. When one is dropped, do your rows and your
    candidates still line up?"""
    mixed = call.ask(629, 12, [26, 73, 28, 80, 94]).got
    lined_up = isinstance(mixed, list) and sorted(mixed[1]) == [73, 80, 94]
    return _works(call, 629, 12, [73, 80, 94]) and not lined_up


@symptom("dixon")
def bound_ignored(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """The base does not follow the bound. Which primes belong in it?"""
    small = call.ask(629, 3, [73, 80, 94]).got is not None
    large = not _works(call, 629, 13, [98])  # its residue is 13 * 13
    return (small or (large and _works(call, 629, 12, [27]))) and _works(
        call, 629, 12, [73, 80, 94]
    )


@symptom("dixon")
def no_relations_combined(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """It works only when one residue is a square by itself. How can several that are not squares
    make one together?"""
    pair = _works(call, 1649, 5, [41, 43])
    return _works(call, 629, 12, [27]) and not pair and not _works(call, 629, 12, [73, 80, 94])


@symptom("dixon")
def only_pairs_combined(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """Two candidates are combined, but never three or more. Which of your functions finds sets of
    any size?"""
    return _works(call, 1649, 5, [41, 43]) and not _works(call, 629, 12, [73, 80, 94])


@symptom("dixon")
def tries_subsets_of_candidates(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """The work doubles with each candidate, as when subsets or sums of dependencies are tried. If
    no set of a basis splits n, can any sum of them?"""
    return call.stalled and len(candidates) > 20 and call.ask(n, bound, candidates[:4]).returned


@symptom("dixon")
def stops_at_useless_dependency(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """Not every dependency gets its turn, and here the first ones are useless. What do you do when
    x ≡ ±y, and are all the smooth candidates used?"""
    useless_first = [1, 2, 4, 628, 627, 625, 8, 16, 621, 613, 3, 9, 5, 6, 10, 12, 15, 18, 20]
    probes = [*useless_first, 27], [27, *useless_first]
    missed = any(not isinstance(call.ask(629, 5, probe).got, list) for probe in probes)
    return (call.got is None or call.endless) and missed and _works(call, 629, 5, [27])


@symptom("dixon")
def rows_not_checked_for_evenness(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """The chosen residues do not multiply to a square. Is `chosen` exactly one dependency?"""
    residues = [a * a % n for a in call.got[1]]
    smooth = all(is_smooth(r, bound) and gcd(r, n) == 1 for r in residues)
    return smooth and isqrt(prod(residues)) ** 2 != prod(residues)


@symptom("dixon")
def no_smooth_candidate_mishandled(call: Call, n: int, bound: int, candidates: list[int]) -> bool:
    """Here no candidate is smooth, so there are no rows. What should come back?"""
    return bool(call.error) and not any(is_smooth(a * a % n, bound) for a in candidates)
