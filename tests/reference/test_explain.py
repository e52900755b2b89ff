"""`explain`."""

import gmpy2
import pytest
from hypothesis import given
from hypothesis.strategies import integers, sampled_from
from support import cli, ok, refusal

from factorkit.reference.rho.brent import brent
from factorkit.reference.shared.methods import METHODS

J = "8,616,460,799"


@pytest.mark.parametrize(
    ("n", "method", "expected"),
    [
        ("629", "trial", ["17 × 37"]),
        (
            "629",
            "dixon",
            ["73 297 3^3 · 11 0 3 0 0 1", "94 30", "x ≡ 472", "990 ≡ 361", "gcd(111, 629) = 37"],
        ),
        ("629", "binomial", ["5 17", "17 × 37"]),
        ("323", "binomial", ["together"]),
        (
            "55",
            "rho",
            ["1, 2, 5, 26, 17, 15, 6, 37, 50, 26", "1 2 5 1 2 5 17 1 3 26 6 5", "5 × 11"],
        ),
        (J, "fermat", ["92825", "92880² − 8616460799 = 3199²", "more"]),
        (J, "golomb", ["22 squares", "0, 10, 18, 20, 30, 32, 40,", "62 residues", "92868"]),
        (J, "rho", ["110 steps", "89681 × 96079"]),
        ("2^67-1", "rho", ["Brent", "193707721"]),
    ],
)
def test_worked_solutions(tmp_path, n, method, expected):
    text = " ".join(ok("explain", n, "--method", method, "--html", tmp_path / "a.html").split())
    assert [each for each in expected if each not in text] == []
    assert "<table" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("97 --method rho", "prime"),
        ("100 --method fermat", "even"),
        ("49 --method dixon", "power"),
        ("abc", "whole number"),
        ("9^9999", "4,096 bits"),
        ("2^256+1 --max-steps 9000", "--max-steps"),
        ("2^67-1 --method binomial --max-steps 999", "coefficients"),
    ],
)
def test_an_unsuitable_number_gets_a_reason(words, said):
    assert said in refusal("explain", *words.split())


@given(integers(2, 20_000), sampled_from(list(METHODS)))
def test_any_small_number_is_split_or_gets_a_reason(n, method):
    ran = cli("explain", n, "--method", method)
    assert (ran.code == 0 and str(n) in ran.out) or (ran.code == 2 and str(n) in ran.err)


@given(integers(10**3, 10**8), integers(10**9, 10**30))
def test_the_tuned_walk_finds_a_divisor(small, large):
    n = gmpy2.next_prime(small) * gmpy2.next_prime(large)
    d, _ = brent(n, 2, 1, 10**7)
    assert d > 1
    assert n % d == 0
