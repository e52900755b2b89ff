"""Every answer of every kind, worked out again with sympy and none of the model solutions."""

import itertools
import os

import pytest
import sympy
from sympy import factorint, gcd, integer_nthroot, primerange, prod
from sympy.ntheory.primetest import is_square

from factorkit.grader.exercise.problems.drawing import pose
from factorkit.grader.exercise.problems.orders import known_kinds, read_orders
from factorkit.grader.exercise.problems.to_order import Drawer

VERSIONS = int(os.environ.get("VERSIONS", 3))
BASE = [2, 3, 5, 7, 11]


def ceil_root(n):
    return int(sympy.ceiling(sympy.sqrt(n)))


def euclid(shown, n, a):
    chain = [n, a]
    while chain[-1]:
        chain.append(sympy.Mod(chain[-2], chain[-1]))
    return {"remainders": chain[2:], "gcd": [gcd(n, a)]}


def trial(shown, n):
    p, q = factorint(n, multiple=True)
    last = sympy.prevprime(integer_nthroot(q, 2)[0] + 1)
    return {
        "remainders": [n % d for d in primerange(p + 1)],
        "factors": [p, q],
        "last_prime": [last],
    }


def through_the_first_square(n):
    last = next(x for x in itertools.count(ceil_root(n)) if is_square(x * x - n))
    return range(ceil_root(n), last + 1), last, int(sympy.sqrt(last * last - n))


def fermat(shown, n):
    xs, x, y = through_the_first_square(n)
    gaps = [each * each - n for each in xs]
    return {"start": [xs[0]], "gaps": gaps, "x_y": [x, y], "factors": [x - y, x + y]}


def golomb(shown, n, m):
    xs, x, y = through_the_first_square(n)
    allowed = [r for r in range(m) if sympy.is_quad_residue((r * r - n) % m, m)]
    tested = [each for each in xs if each % m in allowed]
    return {"residues": allowed, "tested": tested, "factors": [x - y, x + y]}


def walk(n, x0, c):
    terms, gcds = [x0], []
    while not gcds or gcds[-1] == 1:
        for _ in "ab":
            terms.append(sympy.Mod(terms[-1] ** 2 + c, n))
        gcds.append(gcd(terms[len(gcds) + 1] - terms[-1], n))
    return terms[1:], gcds


def rho(shown, n, x0, c):
    terms, gcds = walk(n, x0, c)
    assert gcds[-1] < n
    return {"terms": terms, "gcds": gcds, "factor": gcds[-1:]}


def restart(shown, n, x0, c):
    (terms, gcds), again = walk(n, x0, c), rho(shown, n, x0, c + 1)
    assert gcds[-1] == n
    new = {"new_terms": again["terms"], "new_gcds": again["gcds"], "factor": again["factor"]}
    return {"terms": terms, "gcds": gcds} | new


def congruence(n, chosen):
    y, is_exact = integer_nthroot(prod(a * a % n for a in chosen), 2)
    assert is_exact
    return [prod(chosen) % n, y % n]


def dixon(shown, n, candidates):
    assert all(set(factorint(a * a % n)) <= set(BASE) for a in candidates)
    rows = {f"row_{a}": [sympy.multiplicity(p, a * a % n) for p in BASE] for a in candidates}
    assert {*shown["useless"], *shown["useful"]} <= set(candidates)
    x, y = congruence(n, shown["useless"])
    assert y in (x, n - x)
    x, y = congruence(n, shown["useful"])
    assert 1 < gcd(x - y, n) < n
    chosen = {name: shown[name] for name in ("useless", "useful")}
    return rows | chosen | {"x_y": [x, y], "factor": [gcd(x - y, n)]}


def error(shown, n, chosen, slip):
    """The first wrong line is found from the values that the problem's own text gives."""
    x, y = congruence(n, chosen)
    line_2, line_3 = shown["text"][2:4]
    is_x_right = line_2.endswith(f"\\equiv {x}$.")
    is_y_right = line_3.endswith(f"\\equiv {y}$.") or f"$y = {y}$" in line_3
    assert not (is_x_right and is_y_right) or x + y == n
    return {"line": [2 if not is_x_right else 3 if not is_y_right else 4], "x_y": [x, y]}


def newton(shown, n, a):
    t = sympy.Symbol("t")
    x = 1 + a * t
    bracket = 3 - (1 - 4 * t) * x**2
    parts = {"square": x**2, "bracket": bracket, "step": x * bracket * sympy.mod_inverse(2, n)}
    return {k: [c % n for c in sympy.Poly(v, t).all_coeffs()[::-1]] for k, v in parts.items()}


def trap(shown, n, p, bits, claims, reasons):
    def number_of(label, words):
        (line,) = (each for each in shown["text"] if each.startswith(label) and words in each)
        return [int(line.split()[1].rstrip("."))]

    k = next(k for k in itertools.count(1) if gcd(sympy.binomial(2**k, 2 ** (k - 1)), n) > 1)
    return {
        "step": number_of("Step", "three multiplications"),
        "formula": [2 ** (length - 1) + 1 for length in range(2, 41)],
        "terms": [2 ** (bits - 1) + 1],
        "k_gcd": [k, gcd(sympy.binomial(2**k, 2 ** (k - 1)), n)],
        "reason": number_of("Reason", "Both primes lie"),
    }


def challenge(shown, numbers):
    answers = {letter: shown[letter] for letter, _ in zip("abcde", numbers, strict=True)}
    for (p,), number in zip(answers.values(), numbers, strict=True):
        assert number["n"] % p == 0 and sympy.isprime(p) and sympy.isprime(number["n"] // p)
    return answers


def power(shown, n, a, e):
    squares = [sympy.Mod(a**2**k, n) for k in range(1, e.bit_length())]
    return {"squares": squares, "power": [sympy.Mod(a**e, n)]}


def witness(shown, n, a):
    s = sympy.multiplicity(2, n - 1)
    terms = [sympy.Mod(sympy.Pow(a, (n - 1) // 2**k, evaluate=False), n) for k in range(s, -1, -1)]
    last = terms.index(1)
    assert terms[last - 1] not in (1, n - 1) and not sympy.isprime(n)
    chain = {"chain": terms[1 : last + 1], "factor": [gcd(terms[last - 1] - 1, n)]}
    return {"twos": [s, (n - 1) // 2**s]} | chain


def attempt(n, a):
    powers = []
    while not powers or gcd(powers[-1] - 1, n) == 1:
        powers.append(pow(a, int(sympy.factorial(len(powers) + 2)), n))
    return powers, [gcd(each - 1, n) for each in powers]


def p_minus_1(shown, n, a):
    powers, gcds = attempt(n, a)
    assert gcds[-1] < n
    return {"powers": powers, "gcds": gcds, "factor": gcds[-1:]}


def together(shown, n, a):
    powers, gcds = attempt(n, a)
    start = pow(a, len(powers) + 1, n)
    again = p_minus_1(shown, n, start)
    assert gcds[-1] == n
    new = {"new_powers": again["powers"], "new_gcds": again["gcds"], "factor": again["factor"]}
    return {"powers": powers, "gcds": gcds, "start": [start]} | new


def inverse(shown, n, a):
    quotients = sympy.continued_fraction(sympy.Rational(n, a))[:-1]
    convergents = sympy.continued_fraction_convergents(quotients)
    ys = [(-1) ** (k + 1) * each.p for k, each in enumerate(convergents)]
    return {"quotients": quotients, "y": ys, "inverse": [sympy.mod_inverse(a, n)]}


def rsa(shown, n, p, e, c):
    primes, d = factorint(n, multiple=True), sympy.mod_inverse(e, sympy.totient(n))
    assert pow(shown["m"][0], e, n) == c
    return {"sum": [sum(primes)], "primes": primes, "d": [d], "m": shown["m"]}


def message(shown, keys):
    words = {}
    for letter, key in zip("abcd", keys, strict=True):
        n, p = key["n"], key["p"]
        assert sympy.isprime(p) and sympy.isprime(n // p) and n % p == 0
        m = pow(key["c"], sympy.mod_inverse(65537, (p - 1) * (n // p - 1)), n)
        words[letter] = list(m.to_bytes(40, "big").lstrip(b"\0").split()[0].lower())
    return words


def sieve(shown, n, bound, length):
    base = [p for p in primerange(bound + 1) if sympy.is_quad_residue(n % p, p)]
    xs = range(ceil_root(n), ceil_root(n) + length)
    smooth = [x for x in xs if set(factorint(x * x - n)) <= set(base)]
    y, is_exact = integer_nthroot(prod(x * x - n for x in shown["chosen"]), 2)
    d = gcd(prod(shown["chosen"]) - y, n)
    assert is_exact and set(shown["chosen"]) <= set(smooth) and 1 < d < n
    roots = sorted(sympy.sqrt_mod(n, base[-1], all_roots=True))
    return {
        "base": base,
        "roots": roots,
        "smooth": smooth,
        "chosen": shown["chosen"],
        "factor": [d],
    }


OF_ONE_SIZE = ("challenge", "together", "message")
ORDERS = [{"kind": kind} for kind in known_kinds()]
ORDERS += [{"kind": kind, "digits": 6} for kind in known_kinds() if kind not in OF_ONE_SIZE]
ORDERS += [{"kind": "witness", "n": 561, "a": 2}, {"kind": "p_minus_1", "n": 299}]
ORDERS += [{"kind": kind, "n": 15347} for kind in ("power", "inverse", "rsa", "sieve")]
ORDERS += [{"kind": kind, "steps": 12} for kind in ("euclid", "trial", "fermat", "golomb", "rho")]
ORDERS += [
    {"kind": kind, "n": n}
    for kind in ("euclid", "fermat", "golomb", "rho", "dixon", "error", "newton")
    for n in (55, 629, 8616460799)
]


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: "-".join(map(str, order.values())))
def test_each_answer_is_what_sympy_finds_and_versions_are_equally_hard(order):
    drawer, steps = Drawer(read_orders([order], "set"), "seed"), []
    for version in range(1 if "n" in order else VERSIONS):
        (stored,) = drawer.sheet(str(version))
        problem = pose(stored)
        answers = {question.name: question.answer for question in problem.questions}
        assert answers == globals()[order["kind"]](
            answers | {"text": problem.text}, **stored["given"]
        )
        n = stored["given"].get("n")
        assert order.get("n", n) == n and order.get("digits", len(str(n))) == len(str(n))
        steps.append(problem.steps)
    assert max(steps) <= max(1.25 * min(steps), min(steps) + 1)
    assert "steps" not in order or set(steps) == {order["steps"]}
