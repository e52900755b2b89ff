"""Follows docs/own-exercise.md."""

import json
import re
import sys

import pytest
from support import PROJECT, cli, make_course, ok, refusal, run, snapshot, unwrapped, write

from factorkit.grader.course.settings.selftest import submission_with

PAGE = (PROJECT / "docs/own-exercise.md").read_text("utf-8")
FILES = dict(re.findall(r"^`(\S+)`\n```\w+\n(.*?)```", PAGE, re.MULTILINE | re.DOTALL))


def test_the_walk(course, tmp_path, monkeypatch):
    write(course, FILES)
    assert "✗" not in ok("selftest", course, "--only", "totient")
    ok("release", course)
    kit = course / "release/zn7"
    assert "NotImplementedError" in (kit / "exercises/totient.py").read_text()
    assert "<math" in (kit / "handouts/totient.html").read_text("utf-8")
    assert not any(b"q - 1" in path.read_bytes() for path in kit.glob("*/*.json"))

    monkeypatch.chdir(kit)
    assert "multiples of p" in ok("hint", "totient")
    assert cli("check", "totient").code == 1
    write(kit, {"exercises/totient.py": "def totient(p, q): return (p - 1) * (q - 1)"})
    assert "only at an edge" in cli("check", "totient").out
    ok("grade", kit, "--course", course, "--only", "totient", "--json", tmp_path / "r.json")
    result = json.loads((tmp_path / "r.json").read_text())
    assert (result["score"], result["max_score"]) == (4, 5)
    assert "equal-primes-overlooked" in {check["mistake"] for check in result["checks"]}


def test_a_handout_states_what_is_forbidden_and_titles_a_theorem(course):
    public, handout = "exercises/totient/test_public.py", "exercises/totient/handout.md"
    banned = FILES[public] + 'FORBIDDEN = {"totient": ["math.gcd"]}'
    theorem = FILES[handout] + "\\begin{theorem}[Euler]\nIt holds.\n\\end{theorem}"
    write(course, {**FILES, public: banned, handout: theorem})
    ok("release", course)
    page = (course / "release/zn7/handouts/totient.html").read_text("utf-8")
    assert "must do without <code>math.gcd</code>" in page and "Theorem (Euler)." in page


@pytest.mark.parametrize(
    ("forbidden", "said"),
    [
        ('{"totient": ["math.gdc"]}', "names math.gdc, which cannot be found"),
        ('{"totient": ["maths.gcd"]}', "names maths.gcd, which cannot be found"),
        ('{"totient": "math.gcd"}', 'Write ["math.gcd"]'),
        ('{"totiant": ["math.gcd"]}', "Did you mean totient"),
    ],
)
def test_a_slip_in_what_is_forbidden_is_named(course, forbidden, said):
    public = "exercises/totient/test_public.py"
    write(course, {**FILES, public: f"{FILES[public]}FORBIDDEN = {forbidden}"})
    assert said in refusal("release", course)


@pytest.mark.parametrize("allowed", ["[]", '["gmpy2"]'])
def test_a_function_of_another_package_can_be_forbidden(course, tmp_path, allowed):
    public = "exercises/totient/test_public.py"
    settings = f'modules = ["totient"]\nworksheet = false\nallowed_imports = {allowed}'
    banned = FILES[public] + 'FORBIDDEN = {"totient": ["gmpy2.mul"]}'
    write(course, {**FILES, public: banned, "course.toml": settings})
    right = FILES["exercises/totient/solution.py"]
    work = write(tmp_path / "work", {"totient.py": right})
    assert "5/5" in ok("grade", work, "--course", course)
    if "gmpy2" in allowed:
        shortcut = "from gmpy2 import mul\ndef totient(p, q): return mul(p - (p != q), q - 1)"
        said = ok("grade", write(work, {"totient.py": shortcut}), "--course", course)
        assert "used gmpy2.mul" in unwrapped(said)
        assert "It uses a library function that it must do without, so" in unwrapped(said)


def test_a_slip_in_an_exercise_is_told_to_staff(course):
    write(course, {**FILES, "exercises/totient/test_public.py": "def test_a(totient): pass"})
    assert "@points" in refusal("release", course)
    write(course, {**FILES, "exercises/totient/hints.toml": "totient = ["})
    assert "hints.toml" in refusal("release", course)
    write(course, {**FILES, "exercises/totient/mistakes.py": "import nothing_such"})
    assert "nothing_such" in refusal("release", course)


def test_its_worksheet_problem_is_personal_worked_and_marked(course, tmp_path):
    write(course, FILES)
    ok("release", course)
    keys = {id_: (course / f"keys/{id_}.txt").read_text("utf-8") for id_ in ("zn7", "jberg")}
    phis = {id_: int(re.search(r"totient.phi = (\d+)", key)[1]) for id_, key in keys.items()}
    assert phis["zn7"] != phis["jberg"]
    assert "leaves" in (course / "keys/zn7.html").read_text("utf-8")
    assert "leaves" not in (course / "release/zn7/worksheet.html").read_text("utf-8")
    for typed, score in (
        (keys["zn7"], "8/8"),
        (keys["zn7"].replace(f"= {phis['zn7']}", "= 1"), "7/8"),
    ):
        work = write(tmp_path / "work", {"answers.txt": typed})
        flags = "--course", course, "--student", "zn7", "--only", "worksheet"
        assert f"Score: {score}" in ok("grade", work, *flags)


@pytest.mark.slow
def test_its_growth_is_charted_and_its_catalogue_tested(course, tmp_path):
    write(course, FILES)
    work = write(tmp_path / "work", {"totient.py": FILES["exercises/totient/solution.py"]})
    ok("grade", work, "--course", course, "--only", "totient", "--html", tmp_path / "r.html")
    assert "bits in p" in (tmp_path / "r.html").read_text("utf-8")
    assert "✓ 1 wrong" in ok("selftest", course, "--only", "totient")
    rule = "exercises/totient/mistakes.py"
    write(course, {rule: FILES[rule].replace("return ", "return False and ")})
    assert "✗ 1 wrong" in cli("selftest", course, "--only", "totient").out
    write(course, {"exercises/totient/catalogue.toml": ""})
    assert 'mistake = "equal-primes-overlooked"' in unwrapped(
        ok("selftest", course, "--only", "totient")
    )


def test_a_copy_of_a_built_in_folder_changes_it_for_everyone(tmp_path, monkeypatch):
    plain, edited = (make_course(tmp_path / name, 'modules = ["dixon"]') for name in "ab")
    assert "exercises/dixon" in ok("copy-exercise", edited, "Dixon")
    folder = edited / "exercises/dixon"
    for name, (old, new) in {
        "handout.md": ("## The idea", "## Our idea"),
        "hints.toml": ("dixon = [", 'dixon = ["Ask in the lab.",'),
        "test_public.py": ("dixon on 629", "dixon on our number"),
    }.items():
        write(folder, {name: (folder / name).read_text("utf-8").replace(old, new)})
    assert "exists" in refusal("copy-exercise", edited, "dixon")
    for course in (plain, edited):
        ok("release", course)
    assert snapshot(edited / "keys") == snapshot(plain / "keys")
    kit = edited / "release/zn7"
    assert "Our idea" in (kit / "handouts/dixon.html").read_text("utf-8")
    monkeypatch.chdir(write(kit / "exercises", submission_with().sources))
    assert "Ask in the lab." in ok("hint", "dixon", "--level", 1)
    ok("check", "dixon", "--html", tmp_path / "r.html", "--json", tmp_path / "r.json")
    assert "dixon on our number" in (tmp_path / "r.json").read_text()
    assert "rows that your code chose" in (tmp_path / "r.html").read_text("utf-8")
    assert "29/29" in ok("grade", kit, "--course", edited)


def test_a_model_solution_may_import_another_module(course, tmp_path):
    solution = FILES["exercises/totient/solution.py"] + "\nfrom euclid import gcd\n"
    write(course, {**FILES, "exercises/totient/solution.py": solution})
    assert "✗" not in ok("selftest", course, "--only", "totient")


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        (
            "test_public.py",
            "from factorkit",
            "from .solution import totient\nfrom factorkit",
            "a kit",
        ),
        ("problems.py", 'Kind("totient"', 'Kind("rho"', "both have a problem named rho"),
        ("problems.py", "return {", "return None and {", "never gives any numbers"),
        ("problems.py", "problem.ask(", "problem.asks(", "asks"),
    ],
)
def test_what_could_not_work_for_students_is_refused(course, name, old, new, said):
    path = f"exercises/totient/{name}"
    write(course, {**FILES, path: FILES[path].replace(old, new)})
    assert said in refusal("release", course)


def test_plain_pytest_runs_an_exercises_folder(course, tmp_path):
    write(course, FILES)
    work = write(tmp_path / "work", {"totient.py": "def totient(p, q): return (p - 1) * (q - 1)"})
    plugin = "-p", "factorkit.grader.student.pytest_plugin"
    ran = run(sys.executable, "-m", "pytest", *plugin, course / "exercises/totient", cwd=work)
    assert "2 failed, 3 passed" in ran.out
