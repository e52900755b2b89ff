"""The faulty line: that it is found, how sure the claim is, and who sees the edit."""

import json

import pytest
from support import RIGHT, cli, explained, graded, ok, write

from factorkit.grader.exercise.folder import from_folder
from factorkit.grader.grade import Job, Rubric, grade
from factorkit.grader.intake.submission import Submission
from factorkit.grader.lms.gradescope import results_json
from factorkit.grader.reports.ci import junit, step_summary
from factorkit.grader.reports.html import feedback_page

SEARCH = """
def gcd_search(n, candidates):
    for guess in candidates:
        common = gcd(guess, n)
        if common > 1 and common != n:
            return guess, common
    return None
"""
SLIP = RIGHT.replace("1 < d < n", "1 < d <= n")


@pytest.mark.parametrize("hidden", [True, False])
@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("common > 1 and", "common > 1 or"),
        ("gcd(guess, n)", "gcd(guess, guess)"),
        ("in candidates:", "in candidates[1:]:"),
        ("    return None", "        return None"),
    ],
)
def test_a_slip_is_located_with_or_without_hidden_checks(right, wrong, hidden):
    found = explained("euclid.gcd_search", SEARCH.replace(right, wrong), hidden)
    assert wrong.strip() in found.line
    assert f"makes every {'' if hidden else 'public '}check pass for gcd_search." in found.text


def test_a_fault_is_followed_into_a_helper_in_another_file():
    tools = "def splits(d, n):\n    return d > 2 and d != n\n"
    code = "import tools" + SEARCH.replace("common > 1 and common != n", "tools.splits(common, n)")
    found = explained("euclid.gcd_search", code, tools=tools)
    assert found.checks[0].located == {"file": "tools.py", "line": 2}


def test_two_slips_get_two_lines():
    code = SEARCH.replace("in candidates", "in candidates[1:]").replace("!= n", "<= n")
    text = explained("euclid.gcd_search", code).text
    assert "candidates[1:]" in text and "common <= n" in text
    assert "Small changes to these lines make every check pass" in text


@pytest.mark.slow
def test_a_line_that_mends_only_some_failures_is_not_shown():
    code = "def squares_mod(m):\n    return sorted({(y + y) % m for y in (0, 1, 2, 3, 4, 5)})"
    assert not explained("fermat.squares_mod", code).line


def test_an_edit_that_gives_up_the_method_is_not_shown():
    code = """
def smallest_factor(n):
    if n % 2 == 0:
        return 2
    trial = 3
    while trial ** 2 <= n:
        if n % trial == 0:
            return trial
        trial = trial + 2
    return trial
"""
    # With `** 1` the loop runs on until trial is n.
    assert "while" not in explained("trial_division.smallest_factor", code, hidden=False).line


def test_edits_that_outnumber_the_failing_examples_are_not_shown(tmp_path):
    model = 'def area(w, h):\n    """Of a rectangle, with a border of 1."""\n'
    model += "    wide = w + 2\n    high = h + 2\n    return wide * high\n"
    checks = """
from factorkit.grader.checks import assert_equal, each, points

@points(1)
@each(ROWS)
def test_area(area, w, h):
    "area"
    assert_equal(area(w, h), (w + 2) * (h + 2))
"""
    work = Submission({"areas.py": model.replace("+ 2", "- 2")})

    def located(rows):
        files = {"solution.py": model, "test_public.py": checks.replace("ROWS", rows)}
        folder = write(tmp_path / str(len(rows)) / "areas", {**files, "handout.md": "# Areas"})
        return grade(Job(work, Rubric((from_folder(folder),)))).checks[0].located

    assert located("(170, 290), (410, 130), (53, 71)")
    assert not located("(170, 290)")


def test_a_missing_special_case_is_located_where_the_call_crashed():
    code = """
def orbit(n, x0, c, count):
    first = x0 % n
    terms = [0] * count
    terms[0] = first
    for i in range(1, count):
        terms[i] = (terms[i - 1] ** 2 + c) % n
    return terms
"""
    assert explained("rho.orbit", code).line == "terms[0] = first"


def test_staff_see_an_edit_that_earned_points_though_no_line_is_shown():
    either_line = "def terms_needed(bits):\n    m = 2\n    for _ in range(bits - 1):\n"
    either_line += "        m = m * 2\n    return m + 1"
    result = graded("binomial", either_line, locate=True)
    assert not any(check.located for check in result.checks)
    assert [edit.function for edit in result.edits] == ["binomial.terms_needed"]


def test_code_that_no_small_edit_mends_gets_no_line():
    assert not explained("euclid.gcd_search", "def gcd_search(n, candidates): return (0, 0)").line


def test_the_trace_shows_the_variables_of_the_smallest_call():
    code = "def smallest_factor(n):\n    p = 2\n    while p * p < n:\n        if n % p == 0:\n"
    code += "            return p\n        p += 1\n    return n"
    found = explained("trial_division.smallest_factor", code, hidden=False)
    traced = next(check for check in found.checks if check.trace)
    root = int(traced.finding.split("the answer is ")[1].split(".")[0])
    assert traced.trace[0].endswith(f"p = {', '.join(map(str, range(2, root + 1)))}")
    assert found.line == "while p * p < n:"


def test_the_search_changes_no_point_and_repeats():
    without, first, second = (graded("euclid", locate=bool(n), euclid=SLIP) for n in range(3))
    assert first.to_json() == second.to_json()
    assert [c.score for c in first.checks] == [c.score for c in without.checks]
    assert any(c.located for c in first.checks) and not any(c.located for c in without.checks)


def test_every_view_has_the_line_and_none_has_the_edit():
    result = graded("euclid", locate=True, euclid=SLIP)
    assert [edit.diff for edit in result.edits] == ["- if 1 < d <= n:\n+ if 1 < d < n:"]
    views = feedback_page(result), junit(result).decode(), step_summary(result)
    for view in (*views, json.dumps(results_json(result))):
        assert f"Look at euclid.py, line {result.edits[0].line}" in view
        assert "if 1 < d < n" not in view.replace("&lt;", "<")


def test_check_gives_the_verdict_first_and_keeps_no_edit(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, {"euclid.py": SLIP}))
    said = cli("check", "euclid", "--json", "result.json").out
    assert said.index("Public checks:") < said.index("Look at euclid.py")
    record = json.loads((tmp_path / "result.json").read_text("utf-8"))
    assert record["edits"] == [] and any(check["located"] for check in record["checks"])


def test_the_class_summary_groups_alike_faults_and_shows_the_edit(course, tmp_path):
    respelt = RIGHT.replace("1 < d < n", "n >= d > 1")
    work = {"jberg": SLIP, "zn7": respelt, "0042917": RIGHT.replace("gcd(a, n)\n", "gcd(a, a)\n")}
    write(tmp_path / "in", {f"{who}/euclid.py": code for who, code in work.items()})
    ok("grade-class", course, tmp_path / "in")
    page = (course / "grades/index.html").read_text("utf-8")
    alike = page.split("Faults that are alike")[1].split("</details>")
    assert "2 students" in alike[0] and "jberg.html" in alike[0] and "zn7.html" in alike[0]
    assert "+ if n &gt; d &gt; 1:" in alike[0]
    assert "1 student" in alike[1]
    assert "n &gt; d &gt; 1" not in (course / "grades/reports/zn7.html").read_text("utf-8")


def test_an_own_exercise_needs_no_rule(tmp_path):
    model = 'def longest(words):\n    """The first of the longest."""\n    best = ""\n'
    model += "    for word in words:\n        if len(word) > len(best):\n            best = word\n"
    model += "    return best\n"
    checks = """
from factorkit.grader.checks import assert_equal, each, points

@points(1)
@each((["ab", "cd"],), (["a", "bcd", "ef"],), (["x", "y", "z"],))
def test_longest(longest, words):
    "longest"
    assert_equal(longest(words), max(words, key=len))
"""
    files = {"solution.py": model, "test_public.py": checks, "handout.md": "# Words"}
    rubric = Rubric((from_folder(write(tmp_path / "words", files)),))
    result = grade(Job(Submission({"words.py": model.replace(") > len", ") >= len")}), rubric))
    assert result.checks[0].located == {"file": "words.py", "line": 5}


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("    return 1 < d < n", "    1 < d < n"),
        ("if (d := gcd(a, n)) > 1", "if d := gcd(a, n) > 1"),
    ],
)
def test_slips_of_expression_are_located(right, wrong):
    code = "def _proper(d, n):\n    return 1 < d < n\ndef gcd_search(n, candidates):\n"
    code += "    for a in candidates:\n        if (d := gcd(a, n)) > 1:\n"
    code += "            if _proper(d, n):\n                return a, d"
    assert wrong.strip() in explained("euclid.gcd_search", code.replace(right, wrong)).line


@pytest.mark.slow
def test_a_missing_import_is_not_mended_by_doing_without_the_name():
    found = explained("rho.all_pairs", "del gcd", hidden=False)
    assert "or imported?" in found.text and "mend" not in found.text


SHARED_HELPER = """
def step(x, c, n):
    return (x * x + c) % n

def orbit(n, x0, c, count):
    terms = [x0]
    while len(terms) < count:
        terms.append(step(terms[-1], c, n))
    return terms[:count]

def pollard_rho(n):
    if n % 2 == 0:
        return 2
    c = 1
    while True:
        x, y, d = 2, 2, 1
        while d == 1:
            x, y = step(x, c, n), step(step(y, c, n), c, n)
            d = gcd(x - y, n)
        if d != n:
            return d
"""


@pytest.mark.slow
def test_no_edit_is_pointed_at_that_would_break_a_right_function():
    assert "x * x" not in str(explained("rho.pollard_rho", SHARED_HELPER, hidden=False).line)
