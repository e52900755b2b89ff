"""primality, p_minus_1, rsa and quadratic_sieve: against sympy, and in a course."""

import json
import math
import re

import gmpy2
import pytest
import sympy
from hypothesis import given
from hypothesis.strategies import binary, integers
from support import cli, make_course, needs_linux, ok, refusal, unwrapped, write
from sympy.ntheory.primetest import mr

from factorkit.exercises import OPTIONAL
from factorkit.grader.exercise.folder import built_in
from factorkit.grader.grade import Rubric, max_score

primality, p_minus_1, rsa, qs = (built_in(name).module("solution") for name in OPTIONAL)
LIARS = built_in("primality").module("verifiers")
J = 8616460799
odd = integers(2, 10**6).map(lambda k: 2 * k + 1)


def test_the_default_course_has_none_of_them(tmp_path):
    course = make_course(tmp_path, "", "id,name\nzn7,Zoë\n", release=True)
    stored = json.loads((course / "problems/zn7.json").read_text())["problems"]
    assert max_score(Rubric(), stored) == 168
    assert not {each["kind"] for each in stored} & {"power", "p_minus_1", "rsa", "sieve"}
    assert len(list((course / "release/zn7/exercises").glob("*.py"))) == 6


@given(integers(-(10**30), 10**30), integers(0, 10**30), integers(1, 10**30), odd)
def test_powers_and_witnesses(a, e, modulus, n):
    assert primality.power_mod(a, e, modulus) == pow(a, e, modulus)
    base = 2 + a % (n - 3)
    assert primality.strong_witness(base, n) == (not mr(n, [base]))
    assert primality.is_probable_prime(n) == sympy.isprime(n)


def test_the_published_pseudoprimes():
    least = (*LIARS.FOOL_A_FEW_BASES, *LIARS.FOOL_MORE_BASES)
    for n, count in zip(least, (1, 2, 3, 4, 5, 6, 8, 11, 12, 13), strict=True):
        verdicts = [primality.strong_witness(sympy.prime(k + 1), n) for k in range(count + 1)]
        assert verdicts == [False] * count + [True] and not primality.is_probable_prime(n)
    for n in LIARS.FOOL_EVERY_SMALL_BASE:
        assert n.bit_length() <= 1024 and mr(n, range(2, 200)) and not sympy.isprime(n)
    for n in (*LIARS.SMALL_CARMICHAELS, LIARS.chernick(10**9 + 511)):
        bases = (a for a in range(2, 100) if math.gcd(a, n) == 1)
        assert not any(primality.fermat_witness(a, n) for a in bases)
        assert not primality.is_probable_prime(n)


def test_p_minus_1_splits_every_small_product_at_the_least_bound():
    primes = list(sympy.primerange(3, 260))
    needs = {p: max(r**e for r, e in sympy.factorint(p - 1).items()) for p in primes}
    for p, q in ((p, q) for p in primes for q in primes if p < q):
        assert p_minus_1.p_minus_1(p * q, min(needs[p], needs[q])) in (p, q)
    assert [p_minus_1.order(2, p) for p in primes] == [sympy.n_order(2, p) for p in primes]
    assert p_minus_1.p_minus_1(J, 67) == 89681  # 89680 = 16 · 5 · 19 · 59


@given(integers(-(10**20), 10**20), integers(2, 10**20), binary(max_size=4))
def test_inverses_and_a_round_trip_under_jevons_number(a, n, message):
    assert rsa.inverse(a, n) == (sympy.mod_inverse(a, n) if math.gcd(a, n) == 1 else None)
    p, q = rsa.factors_from_totient(J, int(sympy.totient(J)))
    message = message.lstrip(b"\0")
    assert rsa.decrypt(rsa.encrypt(message, J, 17), J, rsa.private_exponent(p, q, 17)) == message


@pytest.mark.parametrize("digits", [2, 4, 5, 7, 9])
def test_the_sieve_splits_products_of_each_size(digits):
    p = sympy.nextprime(10**digits // 7)
    q = sympy.nextprime(10**digits)
    assert qs.quadratic_sieve(p * q) in (p, q)
    assert qs.square_roots(q, 1009) == sorted(sympy.sqrt_mod(q, 1009, all_roots=True))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("561 --method miller-rabin", "reaches 1 from 67"),
        ("2047 --method primality --a 2", "does not prove n composite"),
        ("2047 --method miller-rabin", "2047 is composite"),
        ("2^127-1 --method miller-rabin", "is probably prime"),
        ("4 --method miller-rabin", "4 is not prime"),
        ("1271 --method p-1", "So 1271 = 31 × 41"),
        ("2047 --method p_minus_1", "Take the next one"),
        (f"{J} --method rsa --e 17 --decrypt {pow(18537, 17, J)}", "which spells 'Hi'"),
        ("15347 --method qs", "So 15347 = "),
        (f"{J} --method quadratic_sieve", "89681"),
        ("1369 --method qs", "So 1369 = 37 × 37"),
        (f"{(10**8 + 7) * (10**8 + 37)} --method qs", "100000007"),
        (f"{(10**19 + 51) * (10**20 + 39)} --method qs", "10000000000000000051"),
    ],
)
def test_explain(words, said, tmp_path):
    assert said in unwrapped(ok("explain", *words.split(), "--html", tmp_path / "page.html"))


def test_explain_says_why_a_method_cannot_work():
    assert "Raise --bound" in refusal("explain", 1019 * 1187, "--method", "p-1", "--bound", 100)
    assert "is no key" in refusal("explain", 561, "--method", "rsa")
    assert "hours" in refusal("explain", "2^256+1", "--method", "qs")


@needs_linux
def test_the_rsa_working_has_a_row_for_each_multiplication():
    said = ok("explain", 3233, "--method", "rsa", "--e", 851, "--decrypt", 65)  # d = 11
    powers = re.findall(r"^\W*(\d+)\W+(\d+)\W*$", said.partition("Squaring")[2], re.MULTILINE)
    assert powers == [(str(k), str(65**k % 3233)) for k in (1, 2, 4, 5, 10, 11)]


def test_a_term_sets_them_and_the_model_breaks_the_personal_message(tmp_path, monkeypatch):
    term = '[assignments.a]\nmodules = ["euclid"]\n[assignments.b]\nmodules = ["rsa", "primality"]'
    course = make_course(tmp_path, term, "id,name\nzn7,Zoë\n")
    ok("release", course, "--assignment", "b")
    kit = course / "release/b/zn7"
    answers = (kit / "answers.txt").read_text("utf-8")
    keys = [tuple(map(int, pair)) for pair in re.findall(r"n = (\d+) and c = (\d+)", answers)]
    fermat, rho = built_in("fermat").module("solution"), built_in("rho").module("solution")
    for letter, (n, c) in zip("abcd", keys, strict=True):
        p = max(math.gcd(n, other) for other, _ in keys if other != n)
        if p == 1 and gmpy2.gcd(n, gmpy2.primorial(5 * 10**6)) > 1:
            p = rho.pollard_rho(n)
        p = p if p > 1 else fermat.fermat(n)[0]
        word, padding = rsa.decrypt(c, n, rsa.private_exponent(p, n // p, 65537)).decode().split()
        assert len(padding) == 18 and word not in (kit / "worksheet.html").read_text("utf-8")
        answers = answers.replace(f"message.{letter} = ", f"message.{letter} = {word.lower()}")
    write(kit, {f"exercises/{name}.py": built_in(name).solution for name in ("rsa", "primality")})
    write(kit, {"answers.txt": answers})
    flags = "--course", course, "--assignment", "b", "--student", "zn7"
    ok("grade", kit, *flags, "--json", tmp_path / "r.json")
    checks = json.loads((tmp_path / "r.json").read_text())["checks"]
    done = [each for each in checks if each["status"] != "todo"]
    assert {each["status"] for each in done} == {"passed"}
    assert sum(each["function"] == "worksheet.message" for each in done) == 4

    monkeypatch.chdir(kit)
    write(kit, {"exercises/rsa.py": "def inverse(a, n): return pow(a, -1, n)"})
    assert "used pow(a, e, n), which" in unwrapped(cli("check", "inverse").out)
