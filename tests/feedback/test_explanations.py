"""What a student is told about a failure."""

from dataclasses import replace

import pytest
from support import RIGHT, STUB, graded, unpassed

from factorkit.grader.course.settings.selftest import submission_with
from factorkit.grader.exercise.folder import built_in
from factorkit.grader.grade import Job, Rubric, grade
from factorkit.grader.intake.submission import Submission


def test_a_failure_shows_a_small_call_and_the_students_line():
    code = "_g = gcd\ndef gcd(a, b):\n    return _g(a, b) if max(a, b) < 700 else 1 // 0"
    failure = next(c for c in unpassed(graded("euclid", code)) if c.id == "euclid.hidden.gcd")
    assert "ZeroDivisionError" in failure.finding
    assert "else 1 // 0" in failure.lines[-1]


@pytest.mark.parametrize("broken", [STUB, RIGHT + "\ndef gcd(a, b): return 1", "def gcd(:"])
def test_a_function_that_only_relies_on_a_broken_one_is_blocked(broken):
    code = "from euclid import gcd\ndef rho_attempt(*_): raise NotImplementedError"
    work = submission_with()
    work.sources["rho.py"] += f"{code}\ndef pollard_rho(n): raise NotImplementedError"
    result = grade(
        Job(
            replace(work, sources={**work.sources, "euclid.py": broken}),
            only=("rho",),
            hidden=False,
        )
    )
    blocked = [check for check in unpassed(result) if check.function == "rho.all_pairs"]
    assert blocked
    assert all(check.status == "blocked" and "euclid" in check.advice for check in blocked)


@pytest.mark.parametrize(
    ("source", "line", "said"),
    [
        ("def gcd(a, b)\n    return a", 1, "SyntaxError"),
        ("def gcd(a, b):\n    print a", 2, "Python 2"),
        ("\nfrom fractions import gcd", 2, "math"),
        ("n = int(input())\ndef gcd(a, b): return n", 1, "__main__"),
        ("import sys\nn = int(sys.argv[1])\ndef gcd(a, b): return n", 2, "__main__"),
        (RIGHT.replace("def gcd(", "def GCD("), 7, "GCD"),
        ("def gcd(a):\n    return a", 1, "gcd(a, b)"),
    ],
)
def test_a_file_that_does_not_load_gets_the_line_and_the_fix(source, line, said):
    message = graded("euclid", euclid=source).checks[0].message
    assert f"line {line}" in message
    assert said in message


def test_a_rule_that_breaks_changes_no_point():
    rule = (
        "from factorkit.grader.checks import symptom\n@symptom('gcd')\ndef slip(*_): raise OSError"
    )
    work = Submission({"euclid.py": RIGHT.replace("abs(a)", "a")})
    sound, broken = (
        grade(Job(work, Rubric((replace(built_in("euclid"), mistakes=text),))))
        for text in ("", rule)
    )
    assert [c.score for c in broken.checks] == [c.score for c in sound.checks]
    assert not broken.faulty
    assert "but the answer is" in unpassed(broken)[0].finding
