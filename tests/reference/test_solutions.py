"""The model solutions, held to independent oracles and to known values."""

import doctest
import itertools
import math
from fractions import Fraction

import gmpy2
import pytest
import sympy
import tomli
from hypothesis import assume, given
from hypothesis.strategies import integers, lists
from support import PROJECT
from sympy.polys.matrices import DomainMatrix

from factorkit.grader.checks import plain
from factorkit.grader.exercise.folder import built_in, built_in_exercises
from factorkit.grader.scoring.check_files import collect

binomial = built_in("binomial").module("solution")
dixon = built_in("dixon").module("solution")
euclid = built_in("euclid").module("solution")
fermat = built_in("fermat").module("solution")
rho = built_in("rho").module("solution")
trial_division = built_in("trial_division").module("solution")
J = 8616460799
BASE = [2, 3, 5, 7, 11]
CANDIDATES = [73, 59, 62, 80, 87, 94]
ROWS = [[0, 3, 0, 0, 1], [4, 1, 0, 1, 0], [1, 0, 1, 1, 0]]
ROWS += [[1, 0, 1, 0, 1], [0, 1, 0, 1, 0], [1, 1, 1, 0, 0]]
ORBIT = [1, 2, 5, 26, 17, 15, 6, 37, 50, 26]
odd = integers(1, 3000).map(lambda k: 2 * k + 1)
each_exercise = pytest.mark.parametrize("exercise", built_in_exercises(), ids=lambda e: e.name)


@each_exercise
def test_stub_on_disk_matches_the_solution(exercise):
    on_disk = (PROJECT / f"exercises/{exercise.name}.py").read_text("utf-8")
    assert on_disk == exercise.stub, "run `make stubs`"
    assert on_disk.count("raise NotImplementedError") == len(exercise.signatures)


@each_exercise
def test_every_function_has_examples_that_hold(exercise):
    module = exercise.module("solution")
    for name in exercise.signatures:
        (examples,) = doctest.DocTestFinder().find(getattr(module, name), name, False, vars(module))
        failed, attempted = doctest.DocTestRunner().run(examples)
        assert (failed, attempted > 0) == (0, True)


@each_exercise
def test_every_function_has_three_hints_and_a_place_in_the_handout(exercise):
    for name in exercise.signatures:
        assert len(tomli.loads(exercise.hints)[name]) == 3
        assert f"`{name}" in exercise.handout


@pytest.mark.parametrize(
    ("function", "args", "answer"),
    [
        (euclid.gcd, (-111, 629), 37),
        (euclid.gcd, (0, 0), 0),
        (euclid.gcd_search, (55, [7, 55, 12, 33]), (33, 11)),
        (trial_division.primes_up_to, (12,), BASE),
        (trial_division.smallest_factor, (629,), 17),
        (trial_division.smallest_factor, (J,), 89681),
        (trial_division.factorize, (1,), []),
        (trial_division.factorize, (3**40,), [3] * 40),
        (fermat.ceil_sqrt, (J,), 92825),
        (fermat.fermat, (J,), (89681, 96079)),
        (fermat.fermat, (9,), (3, 3)),
        (fermat.fermat, (7,), (1, 7)),
        (
            fermat.allowed_residues,
            (J, 100),
            [0, 10, 18, 20, 30, 32, 40, 50, 60, 68, 70, 80, 82, 90],
        ),
        (fermat.golomb, (J, 1000), [92840, 92860, 92868, 92880]),
        (fermat.golomb, (J, 100), [92830, 92832, 92840, 92850, 92860, 92868, 92870, 92880]),
        (rho.birthday, (365,), 23),
        (rho.birthday, (2,), 3),
        (rho.orbit, (55, 1, 1, 10), ORBIT),
        (rho.all_pairs, (55, ORBIT), (0, 3, 5)),
        (rho.floyd, (lambda x: (x * x + 1) % 55, 1), (3, 6)),
        (rho.rho_attempt, (55, 1, 1), (5, 3)),
        (rho.rho_attempt, (25, 2, 1), (25, 3)),
        (rho.rho_attempt, (J, 1, 1), (89681, 110)),
        (dixon.split_by_squares, (629, 472, 361), 37),
        (dixon.square_search, (629, [26, 27, 28]), (27, 10)),
        (dixon.exponent_vector, (297, BASE), ROWS[0]),
        (dixon.exponent_vector, (0, BASE), None),
        (dixon.congruence, (629, BASE, [73, 80, 94]), (472, 361)),
        (dixon.dixon, (629, 12, [59, 62, 94]), None),
        (binomial.central_binomial, (16,), 601080390),
        (binomial.newton_step, ([1], 101), [1, 2]),
        (binomial.newton_step, ([1, 2], 101), [1, 2, 6, 20, 16]),
        (binomial.binomial_factor, (629,), (17, 5)),
        (binomial.binomial_factor, (323,), (323, 5)),
        (binomial.terms_needed, (5,), 17),
    ],
)
def test_known_value(function, args, answer):
    assert function(*args) == answer


def test_known_counts():
    assert (len(fermat.squares_mod(100)), len(fermat.allowed_residues(J, 1000))) == (22, 62)
    assert [dixon.exponent_vector(a * a % 629, BASE) for a in CANDIDATES] == ROWS
    assert len(dixon.dependencies(ROWS)) == 3
    assert dixon.dixon(629, 12, CANDIDATES)[0] in (17, 37)
    assert [binomial.prime_block(k) for k in range(2, 6)] == [6, 35, 143, 6678671]
    assert binomial.central_series(9, 10**9 + 7)[-2:] == [3432, 12870]
    x = [1]
    for _ in range(3):
        x = binomial.newton_step(x, 10**9 + 7)
    assert x[8] == 8496


@given(integers(), integers())
def test_gcd(a, b):
    assert euclid.gcd(a, b) == gmpy2.gcd(a, b)


@given(integers(2, 500), lists(integers(-999, 999)))
def test_gcd_search(n, candidates):
    hits = [(a, sympy.igcd(a, n)) for a in candidates if sympy.igcd(a, n) not in (1, n)]
    assert euclid.gcd_search(n, candidates) == next(iter(hits), None)


@given(integers(2, 10**7))
def test_trial_division(n):
    assert trial_division.factorize(n) == sympy.factorint(n, multiple=True)
    assert trial_division.smallest_factor(n) == sympy.primefactors(n)[0]
    assert trial_division.primes_up_to(n % 900) == list(sympy.primerange(n % 900 + 1))


@given(integers(0, 2**1200), integers(-1, 1))
def test_ceil_sqrt(root, offset):
    n = abs(root * root + offset)
    floor, remainder = gmpy2.isqrt_rem(n)
    assert fermat.ceil_sqrt(n) == floor + (remainder > 0)


@given(odd, integers(1, 60))
def test_fermat_and_golomb(n, m):
    p = max(d for d in sympy.divisors(n) if d * d <= n)
    squares = sympy.ntheory.quadratic_residues(m)
    allowed = [x for x in range(m) if (x * x - n) % m in squares]
    assert fermat.fermat(n) == (p, n // p)
    assert (fermat.squares_mod(m), fermat.allowed_residues(n, m)) == (squares, allowed)
    tested = [x for x in range((p + n // p) // 2 + 1) if x * x >= n and x % m in allowed]
    assert fermat.golomb(n, m) == tested


@given(integers(1, 3000))
def test_birthday(days):
    k = rho.birthday(days)
    apart = [Fraction(int(sympy.ff(days, size)), days**size) for size in (k - 1, k)]
    assert apart[0] >= Fraction(1, 2) > apart[1]


@given(integers(2, 5000), integers(0, 5000), integers(-9, 9))
def test_walks(n, x0, c):
    def f(x):
        return int(gmpy2.powmod(x, 2, n) + c) % n

    x0 %= n
    period, _ = next(sympy.cycle_length(f, x0))
    x = rho.orbit(n, x0, c, 1000)
    assert x[1:] == list(map(f, x[:-1]))
    assert rho.floyd(f, x0) == (len(set(x)) - period, period)
    gcds = ((gmpy2.gcd(x[i] - x[2 * i], n), i) for i in itertools.count(1))
    assert rho.rho_attempt(n, x0, c) == next(pair for pair in gcds if pair[0] > 1)
    pairs = [(j, i, gmpy2.gcd(x[i] - x[j], n)) for i, j in itertools.combinations(range(9), 2)]
    first = min((pair for pair in pairs if 1 < pair[2] < n), default=None)
    assert rho.all_pairs(n, x[:9]) == (first and (first[1], first[0], first[2]))


def test_pollard_rho_splits_every_small_composite():
    for n in [*range(4, 5000), 100025441077759]:
        if not gmpy2.is_prime(n):
            assert rho.pollard_rho(n) in sympy.divisors(n)[1:-1]


@given(lists(lists(integers(0, 5), min_size=4, max_size=4), min_size=1, max_size=9))
def test_dependencies_are_a_basis(rows):
    def rank(matrix):
        return DomainMatrix.from_Matrix(sympy.Matrix(matrix)).convert_to(sympy.GF(2)).rank()

    basis = dixon.dependencies(rows)
    assert len(basis) == len(rows) - rank(rows)
    assert all(sum(rows[i][j] for i in chosen) % 2 == 0 for chosen in basis for j in range(4))
    assert not basis or rank([[int(i in s) for i in range(len(rows))] for s in basis]) == len(basis)


@given(odd, integers(2, 300))
def test_dixon_agrees_with_trying_every_subset(n, start):
    assume(not gmpy2.is_prime(n))
    coprime = [a for a in range(start, start + 300) if gmpy2.gcd(a, n) == 1]
    smooth = [a for a in coprime if set(sympy.factorint(a * a % n)) <= set(BASE)][:6]

    def divisor(chosen):
        root, remainder = gmpy2.isqrt_rem(math.prod(a * a % n for a in chosen))
        d = gmpy2.gcd(math.prod(chosen) - root, n)
        return d if remainder == 0 and 1 < d < n else None

    subsets = (s for size in range(1, 7) for s in itertools.combinations(smooth, size))
    found = dixon.dixon(n, 12, smooth)
    assert bool(found) == any(map(divisor, subsets))
    assert not found or found[0] == divisor(found[1])
    exact = [(a, gmpy2.isqrt(a * a % n)) for a in coprime if divisor([a])]
    assert dixon.square_search(n, coprime) == next(iter(exact), None)


@given(lists(integers(0, 99), min_size=1, max_size=5), odd)
def test_newton_step(x, n):
    t = sympy.Symbol("t")
    p = sympy.Poly(x[::-1], t)
    doubled = p * (3 - sympy.Poly(1 - 4 * t) * p * p)
    expected = [gmpy2.divm(int(doubled.nth(i)), 2, n) for i in range(3 * len(x) - 1)]
    assert binomial.newton_step(x, n) == expected


@given(integers(1, 50), integers(1, 100).map(lambda k: 2 * k + 1), integers(2, 9))
def test_binomials(terms, n, bits):
    assert binomial.central_binomial(terms) == gmpy2.comb(2 * terms, terms)
    assert binomial.central_series(terms, n) == [gmpy2.comb(2 * k, k) % n for k in range(terms)]
    assert binomial.prime_block(bits) == math.prod(sympy.primerange(2 ** (bits - 1), 2**bits))
    assert (
        binomial.central_binomial(binomial.terms_needed(bits) - 1) % binomial.prime_block(bits) == 0
    )
    gcds = ((gmpy2.gcd(n, gmpy2.comb(2**k, 2 ** (k - 1))), k) for k in itertools.count(2))
    assert binomial.binomial_factor(n) == next(pair for pair in gcds if pair[0] > 1)


@each_exercise
def test_the_public_checks_make_every_call_that_a_stub_shows(exercise):
    module = exercise.module("solution")

    def recording(name, calls):
        def stand_in(*args):
            calls.add((name, str([arg for arg in args if not callable(arg)])))
            return plain(getattr(module, name)(*args))

        return stand_in

    shown, checked = set(), set()
    spies = {name: recording(name, shown) for name in exercise.signatures}
    for example in doctest.DocTestParser().get_examples(exercise.stub):
        exec(example.source, spies)
    for check in collect(exercise, hidden=False):
        for case in check.inputs.listed:
            check.inputs.body(recording(check.function, checked), **case.arguments)
    assert shown - checked == set()
