"""A right function loses nothing for an earlier one, or for an import that it does not use."""

import json

import pytest
from support import RIGHT, STUB, graded, shares, unpassed

from factorkit.grader.course.settings.selftest import submission_with
from factorkit.grader.exercise.folder import built_in
from factorkit.grader.grade import Job, grade
from factorkit.grader.reports.html import feedback_page

WALKS_ALONE = """
import math
def rho_attempt(n, x0, c):
    x = y = x0
    for i in range(1, 10**9):
        x, y = (x * x + c) % n, ((y * y + c) ** 2 + c) % n
        if (d := math.gcd(x - y, n)) > 1:
            return d, i
"""
UNWRITTEN = "def smallest_factor(n):\n    raise NotImplementedError\n"


@pytest.mark.parametrize(
    "euclid", [STUB, RIGHT.replace("abs(a)", "-a"), "def gcd(:", "", "def gcd(a, b):\n while 1: 0"]
)
def test_across_modules(euclid):
    result = graded("rho", f"from euclid import gcd\n{WALKS_ALONE}", euclid=euclid)
    assert (result.score, unpassed(result)) == (28, [])
    assert "marked with a correct euclid.gcd" in feedback_page(result)


# It calls its helper only once, after a long start. A wrong answer makes it hang in its own code.
ASKS_LATE = """
import time
{line}
_attempt, _answers = rho_attempt, []
def rho_attempt(n, x0, c):
    if not _answers:
        start = time.process_time()
        while time.process_time() - start < 0.25:
            pass
        _answers.append({name}(12, 18))
    while _answers != [6]:
        pass
    return _attempt(n, x0, c)
"""


@pytest.mark.parametrize(
    ("line", "name"),
    [("import euclid", "euclid.gcd"), ("from euclid import gcd as hcf", "hcf")],
)
def test_a_helper_that_is_first_called_late_in_a_call_that_hangs(line, name):
    code = WALKS_ALONE + ASKS_LATE.format(line=line, name=name)
    result = graded("rho", code, euclid="def gcd(a, b): return 1")
    assert (result.score, unpassed(result)) == (28, [])


def test_when_the_earlier_module_was_not_handed_in():
    work = submission_with()
    del work.sources["trial_division.py"]
    assert grade(Job(work, only=("dixon", "binomial"))).score == 29 + 18


def test_through_a_right_function_with_keywords_and_as_the_file_loads():
    source = built_in("fermat").solution.replace("squares_mod(m))", "squares_mod(m=m))")
    source = source.replace("    return sorted({y * y % m for y in range(m)})", "    return [0]")
    result = graded("fermat", fermat=source + "\nNINE = squares_mod(10)[-1]\n")
    assert [name for name, share in shares(result).items() if share < 1] == ["squares_mod"]


def test_its_own_slip_still_counts():
    code = UNWRITTEN + "_f = factorize\ndef factorize(n): return _f(n) or [1]"
    result = graded("trial_division", code)
    assert shares(result) == {"primes_up_to": 1, "smallest_factor": 0, "factorize": 0.8}


@pytest.mark.slow
def test_a_later_stub_or_a_circle_earns_nothing():
    forward = "def smallest_factor(n): return factorize(n)[0]\n"
    for code in (forward, forward + "def factorize(n): raise NotImplementedError"):
        found = shares(graded("trial_division", code))
        assert (found["smallest_factor"], found["factorize"]) == (0, 0)


@pytest.mark.parametrize(
    "leak", ["print(p, 0, sep=',')", "raise ValueError(p, 0)", "return [p, 0]", "open(f'{p},')"]
)
def test_nothing_that_the_model_answers_is_shown(leak):
    secret = 10_067 * 20_011
    code = f"{UNWRITTEN}def factorize(n):\n    p = smallest_factor({secret})\n    {leak}"
    assert "10067," not in json.dumps(graded("trial_division", code).to_json())


def test_the_model_is_not_in_the_students_worker():
    search = """
import gc, glob, types
def gcd_search(n, candidates):
    found = [(a, gcd(a, n)) for a in candidates if 1 < gcd(a, n) < n]
    codes = [f.__code__ for f in gc.get_objects() if isinstance(f, types.FunctionType)]
    assert not [code for code in codes if code.co_name == "gcd" and "abs" in code.co_names]
    assert not [name for name in glob.glob("*/*.py") if "a %" + " b" in open(name).read()]
    return found[0] if found else None
"""
    assert shares(graded("euclid", euclid=STUB + search)) == {"gcd": 0, "gcd_search": 1}


def test_a_kit_says_that_the_credit_is_to_come():
    work = submission_with()
    work.sources["trial_division.py"] += UNWRITTEN
    checks = grade(Job(work, only=("trial_division",), hidden=False)).checks
    blocked = next(check for check in checks if check.status == "blocked")
    assert (blocked.score, blocked.function) == (0, "trial_division.factorize")
    assert "Staff grading will give follow-through credit" in blocked.advice


@pytest.mark.parametrize(
    "code",
    [
        "import gmpy2\ndef squares_mod(m): return [gmpy2.powmod(y, 2, m) for y in range(m)]",
        "from sympy.ntheory import quadratic_residues as squares_mod",
        "import numpy as np\nK = np.int8(1) + 1\ndef squares_mod(m) -> np.ndarray: return K * m",
        "from numba import jit\nsquares_mod = jit(cache=True)(squares_mod)",
    ],
)
def test_an_import_that_is_not_allowed_costs_only_its_users(code):
    result = graded("fermat", code)
    assert {name: share for name, share in shares(result).items() if share < 1} == {
        "squares_mod": 0
    }
    first, line = unpassed(result)[0], code.partition("\n")[0]
    assert first.mistake == "import-not-allowed"
    assert line in first.lines[-1]
    assert "imports" in " ".join(result.notes)


def test_an_unused_import_costs_nothing_and_spoils_no_fallback():
    fallback = "try:\n    from gmpy2 import isqrt\nexcept ImportError:\n    from math import isqrt"
    assert unpassed(graded("fermat", f"import gmpy2\n{fallback}")) == []
