"""What is said of a failure must hold for that very code."""

import pytest
from support import STUB, explained, graded

BODY = "def squares_mod(m):\n    found = list({x * x % m for x in range(m)})\n"


@pytest.mark.parametrize(
    ("code", "mistake", "line"),
    [
        (
            "def squares_mod(m):\n    raise NotImplementedError\n    return [0]",
            "code-below-the-raise",
            "raise NotImplementedError",
        ),
        (BODY + "    raise NotImplementedError", "leftover-raise", "raise NotImplementedError"),
        (
            "def squares_mod(m):\n    raise NotImplementedError",
            "defined-twice",
            "def squares_mod(m):",
        ),
        (BODY + "    return found.sort()", "method-returns-none", "return found.sort()"),
        (BODY + "    sorted(found)", "missing-return", "sorted(found)"),
    ],
)
def test_written_code_has_its_line_and_its_own_message(code, mistake, line):
    found = explained("fermat.squares_mod", code, hidden=False)
    assert (found.mistakes, found.line) == ({mistake}, line)
    assert {check.status for check in found.checks} == {"failed"}


def test_only_an_untouched_stub_is_to_do():
    assert {check.status for check in graded("euclid", euclid=STUB).checks} == {"todo"}


def test_a_loop_that_repeats_is_called_endless_and_its_step_is_located():
    code = "def gcd(a, b):\n    while b:\n        rest = a % b\n        a = b\n"
    code += "        if rest < 0:\n            pass\n            b = rest\n    return abs(a)"
    found = explained("euclid.gcd", code, hidden=False)
    assert "can never end" in found.text and "still running" not in found.text
    assert found.line == "b = rest"


def test_a_loop_that_moves_on_is_not_called_endless_and_gets_no_guess():
    code = "def gcd(a, b):\n    k = 1\n    while k:\n        k += 1\n    return a"
    found = explained("euclid.gcd", code, hidden=False)
    assert "kept moving" in found.text and "never" not in found.text
    assert not found.mistakes


def test_two_faults_do_not_make_a_third():
    code = "def primes_up_to(bound):\n    return [k for k in range(1, bound)\n"
    code += "            if all(k % j for j in range(2, k))]"
    found = explained("trial_division.primes_up_to", code)
    assert not found.mistakes
    assert "range(1, bound)" in found.line


DIXON = """
import itertools
def dixon(n, bound, candidates):
    primes = [p for p in range(2, bound + 1) if all(p % q for q in range(2, p))]
    smooth = [x for x in candidates if x * x % n and pow(math.prod(primes), 200, x * x % n) == 0]
    for size in SIZES:
        for chosen in itertools.combinations(smooth, size):
            square = math.prod(x * x % n for x in chosen)
            x, y = math.prod(chosen) % n, math.isqrt(square)
            if y * y == square and 1 < math.gcd(x - y, n) < n:
                return math.gcd(x - y, n), list(chosen)
    return None
"""


@pytest.mark.parametrize(
    ("sizes", "mistake"), [("(1, 2)", "only-pairs-combined"), ("(1,)", "no-relations-combined")]
)
def test_the_common_dixon_shortcuts_are_named(sizes, mistake):
    code = "import math" + DIXON.replace("SIZES", sizes)
    assert explained("dixon.dixon", code, hidden=False).mistakes == {mistake}
