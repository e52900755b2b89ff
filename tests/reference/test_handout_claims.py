"""Every mathematical claim of the handouts, tried on small numbers without the model solutions.

`says` fails if the handout no longer has those words, so that a reworded claim is looked at again.
"""

import itertools
import math
import statistics
from fractions import Fraction
from math import comb, factorial, gcd, isqrt, log, prod

import sympy
from sympy import factorint, isprime, n_order, primerange

from factorkit.grader.exercise.folder import built_in

J = 8616460799
PRIMES = list(primerange(60))
PAIRS = list(itertools.combinations(PRIMES[1:], 2))
ODD_COMPOSITES = [n for n in range(9, 400, 2) if not isprime(n)]


def says(module, *claims):
    handout = " ".join(built_in(module).handout.split())
    for claim in claims:
        assert claim in handout


def is_square(n):
    return n >= 0 and isqrt(n) ** 2 == n


def divisors(n):
    return {d for d in range(1, 200) if n % d == 0}


def test_euclid():
    says("euclid", "same common divisors", "Two steps at least halve", "at most about $2L$")
    for a, b in itertools.product(range(1, 70), repeat=2):
        assert divisors(a) & divisors(b) == divisors(b) & divisors(a % b)
        chain = [max(a, b), min(a, b)]
        while chain[-1]:
            chain.append(chain[-2] % chain[-1])
        assert all(2 * later <= first for first, later in zip(chain, chain[2:], strict=False))
        assert chain[-2] == gcd(a, -b) and len(chain) - 2 <= 2 * chain[0].bit_length()
    assert (111 % 629, 629 % 111, 111 % 74, 74 % 37, 17 * 37) == (111, 74, 37, 0, 629)
    assert [gcd(a, 55) for a in (7, 55, 12, 33)] == [1, 55, 1, 11]
    for p, q in PAIRS:
        hits = sum(1 < gcd(a, p * q) < p * q for a in range(p * q))
        assert abs(hits - (p + q)) <= 2  # of pq guesses, which is 1/p + 1/q


def test_trial_division():
    says("trial_division", "The first divisor found is prime", "about one number in $\\ln x$")
    for n in range(2, 1500):
        first = next(d for d in range(2, n + 1) if n % d == 0)
        assert isprime(first) and (first == n or first * first <= n)
    assert factorint(1260, multiple=True) == [2, 2, 3, 3, 5, 7] and factorint(J).keys() == {
        89681,
        96079,
    }
    assert float(2**53 + 1) == 2**53 != float(2**53 - 1) and math.isinf(1e308 * 2)
    assert 0.95 < len(list(primerange(10**5, 11 * 10**4))) * log(10**5) / 10**4 < 1.05


def test_fermat():
    says("fermat", "meets the closest pair first", "$\\frac{(q - p)^2}{8 \\sqrt{n}}$")
    for n in range(3, 700, 2):
        x = next(x for x in itertools.count(isqrt(n - 1) + 1) if is_square(x * x - n))
        a = max(d for d in range(1, isqrt(n) + 1) if n % d == 0)
        assert 2 * x == a + n // a and isprime(n) == (2 * x == n + 1)
    assert [x * x - 5959 for x in (78, 79, 80)] == [125, 282, 21**2] and 77**2 < 5959 == 59 * 101
    assert (isqrt(J) + 1, 92880 - 92825 + 1, 92880**2 - J) == (92825, 56, 3199**2)
    for p, q in ((89681, 96079), (10007, 10909), (1000003, 1001003)):
        steps = (p + q) / 2 - math.sqrt(p * q)
        assert abs(steps / ((q - p) ** 2 / (8 * math.sqrt(p * q))) - 1) < 0.01
    assert (101 + 10007) / 2 - math.sqrt(101 * 10007) > 101  # slower than trial division


def test_golomb():
    def allowed(n, m):
        squares = {x * x % m for x in range(m)}
        return [x for x in range(m) if (x * x - n) % m in squares]

    assert {x * x % 10 for x in range(10)} == {0, 1, 4, 5, 6, 9}
    assert len({x * x % 100 for x in range(100)}) == 22
    assert allowed(5959, 20) == [0, 2, 8, 10, 12, 18]
    assert (len(allowed(J, 100)), allowed(J, 100)[0], len(allowed(J, 1000))) == (14, 0, 62)
    left = {m: [x for x in range(92825, 92881) if x % m in allowed(J, m)] for m in (100, 1000)}
    assert len(left[100]) == 8 and left[1000] == [92840, 92860, 92868, 92880]


def walk(n, x0, c, count):
    return list(itertools.accumulate(range(count - 1), lambda x, _: (x * x + c) % n, initial=x0))


def first_gcd(n, x0, c):
    slow = fast = x0
    for i in itertools.count(1):
        slow, fast = (slow**2 + c) % n, ((fast**2 + c) ** 2 + c) % n
        if gcd(slow - fast, n) > 1:
            return gcd(slow - fast, n), i


def test_birthdays():
    says("rho", "about $1.18 \\sqrt{d}$")
    for days, least in ((365, 23), (10_000, 119)):
        apart = [prod(Fraction(days - i, days) for i in range(k)) for k in (least - 1, least)]
        assert apart[1] < Fraction(1, 2) <= apart[0] and abs(least - 1.18 * days**0.5) < 1.1


def test_rho():
    says("rho", "at most $t + \\lambda$", "*no* start splits 25", "is enough for the odd ones")
    assert walk(55, 1, 1, 10) == [1, 2, 5, 26, 17, 15, 6, 37, 50, 26]
    for n, c in itertools.product(range(2, 90), (1, 2)):
        x = walk(n, 1, c, 4 * n + 1)
        repeat = next(j for j in range(n + 1) if x[j] in x[:j])
        tail, period = x.index(x[repeat]), repeat - x.index(x[repeat])
        meetings = [i for i in range(1, 2 * n) if x[i] == x[2 * i]]
        assert meetings == [i for i in range(1, 2 * n) if i >= tail and i % period == 0]
        assert meetings[0] <= tail + period
        assert next(k for k in range(n) if x[k] == x[meetings[0] + k]) == tail
    assert [first_gcd(*each) for each in ((55, 1, 1), (25, 2, 1))] == [(5, 3), (25, 3)]
    assert {first_gcd(25, x0, 1)[0] for x0 in range(25)} == {25}
    assert {first_gcd(4, x0, c)[0] for x0 in range(4) for c in range(4)} == {4}
    assert all(any(first_gcd(n, 2, c)[0] < n for c in range(1, n)) for n in ODD_COMPOSITES)
    assert first_gcd(J, 1, 1) == (89681, 110) and (2**256 + 1) % 1238926361552897 == 0
    ratios = [first_gcd(p, 2, 1)[1] / p**0.5 for p in primerange(10_000, 12_000)]
    assert 0.8 < statistics.mean(ratios) < 1.3


def test_congruences_of_squares():
    says("dixon", "is odd and has two different prime factors, a square that is coprime to $n$")
    says("dixon", "a power of one odd prime and the candidates are coprime to it")
    for n in ODD_COMPOSITES[:50]:
        for y in range(n):
            roots = {x for x in range(n) if (x * x - y * y) % n == 0}
            for x in roots - {y, -y % n}:
                assert 1 < gcd(x - y, n) < n and 1 < gcd(x + y, n) < n
            if gcd(y, n) == 1:
                assert len(roots) == 2 ** len(factorint(n))


def test_dixons_example():
    def ratio(chosen):
        return prod(chosen) * pow(isqrt(prod(a * a % 629 for a in chosen)), -1, 629) % 629

    candidates = [73, 59, 62, 80, 87, 94]
    assert (27**2 % 629, gcd(17, 629), 73**2 % 629, 26**2 % 629) == (100, 17, 3**3 * 11, 47)
    subsets = (set(each) for k in range(1, 7) for each in itertools.combinations(candidates, k))
    found = [each for each in subsets if is_square(prod(a * a % 629 for a in each))]
    assert (len(found), sum(ratio(each) not in (1, 628) for each in found)) == (7, 4)
    assert (ratio({59, 62, 94}), ratio({73, 62, 80, 87})) == (628, 1)
    assert (73 * 80 * 94 % 629, 990 % 629, 990**2 % 629, gcd(111, 629)) == (472, 361, 118, 37)
    basis = [{candidates[i] for i in each} for each in ((0, 1, 2, 3), (1, 4), (1, 2, 5))]
    assert all(each in found for each in basis) and basis[0] ^ basis[1] != basis[2]
    for one, other in itertools.combinations(found, 2):
        assert ratio(one ^ other) == ratio(one) * ratio(other) % 629
    for rows in itertools.combinations_with_replacement(range(8), 4):  # more rows than columns
        sums = {0}
        for row in rows:
            sums |= {row ^ each for each in sums}
        assert len(sums) < 2 ** len(rows)


def test_central_binomials():
    says("binomial", "divides the top and not the bottom", "\\frac{3e^2 + e^3}{4}")
    for m in range(1, 130):
        assert all(comb(2 * m, m) % p == 0 for p in (2, *primerange(m + 1, 2 * m + 1)))
    assert factorint(comb(16, 8), multiple=True) == [2, 3, 3, 5, 11, 13]
    assert [comb(2**k, 2 ** (k - 1)) % 629 for k in (2, 3, 4, 5)] == [6, 70, 290, 442]
    for n in ODD_COMPOSITES:
        k = next(k for k in range(2, 10) if gcd(n, comb(2**k, 2 ** (k - 1))) > 1)
        assert k == min(factorint(n)).bit_length()
    assert gcd(323, comb(32, 16)) == 323 and gcd(629, 442) == 17
    t = sympy.Symbol("t")
    x = sympy.Poly(1, t, domain="QQ")
    for steps in range(1, 5):
        error = 1 - (1 - 4 * t) * x**2
        x = x * (3 - (1 - 4 * t) * x**2) * sympy.Rational(1, 2)
        assert 4 * (1 - (1 - 4 * t) * x**2) == 3 * error**2 + error**3
        coefficients = x.all_coeffs()[::-1]
        assert coefficients[: 2**steps] == [comb(2 * m, m) for m in range(2**steps)]
        assert steps not in (2, 3) or coefficients[2**steps] == {2: 16, 3: 8496}[steps]


def chain(a, n):
    s = sympy.multiplicity(2, n - 1)
    return [pow(a, (n - 1) >> (s - k), n) for k in range(s + 1)]


def is_witness(a, n):
    return chain(a, n)[0] != 1 and n - 1 not in chain(a, n)[:-1]


def test_primality():
    says("primality", "at least three quarters of the bases from 2 to $n - 2$", "The least is $561")
    assert [pow(3, e, 100) for e in (1, 2, 4, 8, 13)] == [3, 9, 81, 61, 23]
    for p in PRIMES[2:]:
        assert all(sorted(a * k % p for k in range(1, p)) == [*range(1, p)] for a in range(1, p))
        assert all(pow(a, p - 1, p) == 1 and not is_witness(a, p) for a in range(1, p))
        assert [x for x in range(p) if x * x % p == 1] == [1, p - 1]
    assert (pow(2, 14, 15), pow(2, 340, 341), pow(3, 340, 341) != 1) == (4, 1, True)
    composites = (n for n in range(4, 600) if not isprime(n))
    passing = [
        n for n in composites if all(pow(a, n - 1, n) == 1 for a in range(n) if gcd(a, n) == 1)
    ]
    assert passing == [561] and all(560 % (p - 1) == 0 for p in (3, 11, 17))
    for n in ODD_COMPOSITES:
        assert 4 * sum(is_witness(a, n) for a in range(2, n - 1)) >= 3 * (n - 3)
    drawn = built_in("primality").files["pictures.html.j2"]
    assert all(f"(2, {n}, {chain(2, n)})" in drawn for n in (97, 561, 15, 2047))
    assert gcd(66, 561) == 33 and 23 * 89 == 2047 and 4**10 > 10**6
    assert not any(is_witness(a, 3215031751) for a in (2, 3, 5, 7)) and not isprime(3215031751)


def comes_out(a, p):
    return next(k for k in itertools.count(1) if pow(a, factorial(k), p) == 1)


def test_p_minus_1():
    says("p_minus_1", "only about two bases in $k$", "comes out only at $k = \\frac{p - 1}{2}$")
    assert [pow(2, factorial(k), 299) for k in range(1, 5)] == [2, 4, 64, 27] and gcd(26, 299) == 13
    for p in PRIMES[1:]:
        for a in range(1, p):
            r = n_order(a, p)
            assert (p - 1) % r == 0 and all((pow(a, m, p) == 1) == (m % r == 0) for m in range(70))
            assert comes_out(a, p) == next(k for k in range(1, p) if factorial(k) % r == 0)
            assert comes_out(a, p) <= max(q**e for q, e in factorint(p - 1).items())
            if isprime(p // 2) and p > 5 and a not in (1, p - 1):
                assert r in (p // 2, p - 1) and comes_out(a, p) == p // 2
    orders = [(2, 13), (2, 23), (2, 31), (2, 41), (32, 31), (32, 41), (2, 89)]
    assert [n_order(a, p) for a, p in orders] == [12, 11, 5, 20, 1, 4, 11]
    assert (comes_out(2, 31), comes_out(2, 41), comes_out(2, 23)) == (5, 5, 11)
    assert all(isprime(p) and isprime(p // 2) for p in (23, 1019, 1187))
    bases = [a for a in range(47 * 139) if gcd(a, 47 * 139) == 1]  # 23 divides 46 and 138
    apart = sum(comes_out(a % 47, 47) != comes_out(a % 139, 139) for a in bases)
    assert 1.8 < 23 * apart / len(bases) < 2.1


def test_rsa():
    says("rsa", "an inverse mod their least common multiple works too", "| 1 | 1 | −9 | 47 |")
    rows = [(120, 1, 0), (23, 0, 1), (5, 1, -5), (3, -4, 21), (2, 5, -26), (1, -9, 47)]
    assert all(r == 120 * x + 23 * y for r, x, y in rows)
    assert (pow(2, 23, 143), pow(85, 47, 143), int.from_bytes(b"Hi", "big")) == (85, 2, 18537)
    for n in range(2, 40):
        assert all(any(a * x % n == 1 for x in range(n)) == (gcd(a, n) == 1) for a in range(n))
    for p, q in PAIRS[:40]:
        n, phi = p * q, (p - 1) * (q - 1)
        assert n - phi + 1 == p + q and (p + q) ** 2 - 4 * n == (q - p) ** 2
        e = next(e for e in range(3, n) if gcd(e, phi) == 1)
        for d in (pow(e, -1, phi), pow(e, -1, math.lcm(p - 1, q - 1))):
            assert all(pow(m, e * d, n) == m for m in range(n))


def test_quadratic_sieve():
    says("quadratic_sieve", "two of those or none", "For 30 digits it is about 5000")

    def roots(n, p):
        return [r for r in range(p) if (r * r - n) % p == 0]

    for n, p in itertools.product(range(1, 80), PRIMES):
        assert len(roots(n, p)) in ((1,) if p == 2 or n % p == 0 else (0, 2))
        assert p == 2 or n % p == 0 or bool(roots(n, p)) == (pow(n, p // 2, p) == 1)
        assert all(((x * x - n) % p == 0) == (x % p in roots(n, p)) for x in range(100))
    base = {p: roots(15347, p) for p in primerange(31) if roots(15347, p)}
    assert base == {2: [1], 17: [8, 9], 23: [11, 12], 29: [8, 21]}
    values = {x: x * x - 15347 for x in range(124, 224)}
    smooth = {x: value for x, value in values.items() if factorint(value).keys() <= base.keys()}
    assert smooth.pop(126) == 23**2
    assert smooth == {124: 29, 127: 782, 195: 22678} and prod(smooth.values()) == 22678**2
    assert prod(smooth) == 3070860 and gcd(3070860 - 22678, 15347) == 103 == 15347 // 149
    assert 0.99 < ((isqrt(J) + 1000) ** 2 - J) / (2000 * J**0.5) < 1.01
    usable = [p for p in primerange(5000) if pow(J, p // 2, p) == 1]
    assert 0.45 < len(usable) / sympy.primepi(5000) < 0.55 and sum(2 / p for p in usable) < 4
    assert 4500 < math.exp(math.sqrt(log(5e29) * log(log(5e29))) / 2) < 5500
