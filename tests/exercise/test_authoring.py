"""Writing an exercise: the scaffold, selftest, handouts, bytes and words."""

import base64
import json
import re
from xml.etree import ElementTree

import pytest
from support import cli, make_course, ok, refusal, unwrapped, write

from factorkit.grader.course.release.handouts import handout_page
from factorkit.grader.course.release.notebook import notebook_for
from factorkit.grader.errors import UserError
from factorkit.grader.exercise.folder import from_folder
from factorkit.grader.exercise.problems import Dice
from factorkit.grader.scoring.shares import Shares

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
)
SIX_EXAMPLES = '''from factorkit.grader.checks import assert_equal, each, points

@points(1)
@each((629, 17), (55, 10), (1001, 2), (0, 0), (7, 7), (99, 18))
def test_examples(digit_sum, n, answer):
    """digit_sum on examples"""
    assert_equal(digit_sum(n), answer)
'''


def problems(draw, pose):
    return f"""from factorkit.grader.exercise.problems import Kind
def draw(dice, level): return {draw}
def pose(problem, n):
    problem.title = "A problem"
    {pose}
PROBLEMS = [Kind("mine", draw, pose)]
"""


@pytest.fixture
def course(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]')
    ok("new-exercise", course, "digits")
    return write(course, {"course.toml": 'modules = ["digits"]'})


def edit(course, **files):
    names = {"handout": "handout.md"}
    write(course / "exercises/digits", {names.get(k, f"{k}.py"): v for k, v in files.items()})


def worksheet_score(course, answers):
    work = write(course.parent / "work", {"answers.txt": answers})
    out = ok("grade", work, "--course", course, "--student", "zn7", "--only", "worksheet")
    return re.search(r"Score: (\S+)", out)[1]


def test_a_new_exercise_passes_before_it_is_listed_and_then_releases(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]')
    assert "--only my_sums" in ok("new-exercise", course, "My-Sums")
    out = ok("selftest", course, "--only", "my_sums")
    caught, tried = map(int, re.search(r"catch (\d+) of (\d+)", out).groups())
    assert (out.count("✓"), "✗" in out) == (6, False) and caught >= tried - 2 > 20
    write(course, {"course.toml": 'modules = ["my_sums"]'})
    ok("release", course)
    assert worksheet_score(course, (course / "keys/zn7.txt").read_text("utf-8")) == "2/2"


@pytest.mark.parametrize(
    ("name", "why"),
    [("digits", "exists"), ("rsa", "copy-exercise"), ("math", "Rename"), ("2x", "Rename")],
)
def test_a_new_exercise_overwrites_and_shadows_nothing(course, name, why):
    assert why in refusal("new-exercise", course, name)
    assert [each.name for each in (course / "exercises").iterdir()] == ["digits"]


@pytest.mark.slow
def test_selftest_shows_that_a_table_and_some_edits_beat_weak_checks(course):
    solution = (course / "exercises/digits/solution.py").read_text()
    untested = solution.replace("    total = 0\n", "    total = 0\n    if n < 0:\n        n = -n\n")
    edit(course, test_public=SIX_EXAMPLES, test_hidden="", solution=untested)
    ran = cli("selftest", course)
    assert ran.code == 1 and "digits.digit_sum: such a table earns 100%" in unwrapped(ran.out)
    assert re.search(r"digits/solution.py:15: n = -n +→", ran.out)


def test_a_function_without_a_check_stops_a_first_release_only(course):
    solution = (course / "exercises/digits/solution.py").read_text()
    more = solution + '\n\ndef other(n):\n    """Any."""\n    return n\n'
    edit(course, solution=more)
    assert "digits.other has no check" in refusal("release", course)
    edit(course, solution=solution)
    ok("release", course)
    edit(course, solution=more)
    ran = cli("release", course)
    assert ran.code == 0 and "digits.other has no check" in unwrapped(ran.out + ran.err)


@pytest.mark.parametrize(
    ("draw", "pose", "why"),
    [
        (
            '{"n": dice.between(1, 99)}',
            'problem.ask("x", "X.", [n + 0.5])',
            "mine.x does not score",
        ),
        (
            '{"n": dice.between(1, 99)}',
            'problem.ask("x", "X.", [n], accepts=lambda given: False)',
            "mine.x does not score",
        ),
        ('{"n": dice.gauss(1, 99)}', "pass", "only between, randint, prime"),
        ('{"n": dice.prime(24, 28)}', "pass", "no prime from 24 to 28"),
        ("None", "pass", "never gives any numbers"),
    ],
)
def test_a_problem_that_cannot_work_is_refused_before_anything_is_written(course, draw, pose, why):
    edit(course, problems=problems(draw, pose))
    error = refusal("release", course)
    assert why in error and "exercises/digits/problems.py" in error
    assert not (course / "problems").exists() and not (course / "release").exists()


@pytest.mark.slow
def test_selftest_finds_what_would_stop_a_release(course):
    lazy = 'def digit_sum(n):\n    """Any."""\n    return 0\n'  # which spares trying small edits
    edit(course, handout="# T\n\n$\\nosuch$", solution=lazy)
    ran = cli("selftest", course)
    assert "✗ Nothing would stop a release" in ran.out and "handout.md, line 3" in ran.out


def test_an_answer_may_be_a_word(course, tmp_path):
    pose = 'problem.ask("message", "Which?", "HELLO World", also=["Grüß dich"])'
    edit(course, problems=problems('{"n": dice.randint(1, 99)}', pose))
    ok("release", course)
    assert "mine.message = HELLO World" in (course / "keys/zn7.txt").read_text("utf-8")
    for typed in ("hello world", "“Hello  World”", "b'HELLO WORLD'", "GRÜSS DICH"):
        assert worksheet_score(course, f"mine.message = {typed}") == "1/1"
    for typed in ("hello worle", "hello", "17"):
        assert worksheet_score(course, f"mine.message = {typed}") == "0/1"
    write(tmp_path, {"set.toml": 'seed = 1\n[[problems]]\nkind = "mine"'})
    ok("problems", tmp_path / "set.toml", "--course", course, "--to", "moodle", "--out", tmp_path)
    (quiz,) = tmp_path.glob("*.xml")
    text = ElementTree.parse(quiz).find(".//questiontext/text").text
    assert "{1:SHORTANSWER:=HELLO World~=Grüß dich}" in text


@pytest.mark.parametrize("n", [629, 55, 8616460799, 91])
def test_a_textbooks_number_is_set_for_all_and_is_never_practised(course, n):
    edit(course, problems=problems(f'{{"n": {n}}}', 'problem.ask("x", "X.", n)'))
    write(course, {"course.toml": 'modules = ["euclid", "digits"]'})
    ok("release", course)
    for id_ in ("zn7", "jberg"):
        assert f"mine.x = {n}" in (course / f"keys/{id_}.txt").read_text("utf-8")
    ok("practice", course)
    assert "A problem" not in (course / "practice/1.html").read_text("utf-8")


def test_dice_answer_to_the_random_modules_names():
    ours, theirs = Dice("key", "a"), Dice("key", "a")
    assert [ours.between(1, 6) for _ in range(9)] == [theirs.randint(1, 6) for _ in range(9)]
    assert {ours.choice("abc") for _ in range(40)} == set("abc")


def test_an_own_exercise_keeps_a_name_that_an_optional_module_has_too(course):
    (course / "exercises/digits").rename(course / "exercises/rsa")
    (course / "exercises/rsa/problems.py").unlink()
    write(course, {"course.toml": 'modules = ["rsa", "euclid"]'})
    ok("release", course)
    stored = json.loads((course / "problems/zn7.json").read_text())
    assert [each["kind"] for each in stored["problems"]] == ["euclid", "challenge"]
    assert "digit_sum" in (course / "release/zn7/exercises/rsa.py").read_text()


def exercise_with(tmp_path, handout, **files):
    needed = {"solution.py": "", "test_public.py": "", "handout.md": f"# Title\n\n{handout}\n"}
    return from_folder(write(tmp_path / "mine", needed | files))


def shown(tmp_path, handout):
    """The handout's own part of the page, as the text that a reader sees, without spaces."""
    page = handout_page(exercise_with(tmp_path, handout), Shares())
    body = page.partition("</h1>")[2].partition("<h2>")[0]
    return re.sub(r"<[^>]*>|\s", "", body)


@pytest.mark.parametrize(
    ("handout", "text"),
    [
        (r"$$\begin{aligned} a &= b \\[2pt] c &= d \end{aligned}$$", "a=bc=d"),
        ("\\begin{align}\na &= b \\label{x} \\nonumber\n\\end{align}", "a=b"),
        (r"\begin{equation} a \not= b \end{equation}", "a≠b"),
        (r"\[ a \equiv b \pmod n \] and \(x_1\)", "a≡b(modn)andx1"),
        (r"\newcommand{\Z}{\mathbb{Z}} In $\Z_n$ or \Z.", "Inℤnorℤ."),
        (r"$\newcommand{\f}[2]{\frac{#1}{#2}}$ $\f{a}{b} + \f12$", "ab+12"),
        (r"\DeclareMathOperator{\ord}{ord} \def\N{\mathbb N} $\ord a \in \N$", "orda∈ℕ"),
        (r"$\begin{cases} 1 & \text{if $x<2$} \end{cases}$", "{1ifx&lt;2"),
        (r"\begin{proof} It is \emph{plain}. \end{proof}", "Proof.Itisplain.∎"),
        (r"It costs $5 or $10, or \$20, in C:\Users.", r"Itcosts$5or$10,or$20,inC:\Users."),
        ("`\\foo{$}` <!-- a note --> <b>x</b>", r"\foo{$}&lt;b&gt;x&lt;/b&gt;"),
    ],
)
def test_a_handout_takes_latex_as_people_write_it(tmp_path, handout, text):
    assert shown(tmp_path, handout) == text


@pytest.mark.parametrize(
    ("handout", "why"),
    [
        (r"$\nosuch x$", r"\nosuch is not known"),
        (r"\[ \begin{tikzcd} a \end{tikzcd} \]", "tikzcd is not known"),
        (r"$\frac{1}{$", "braces"),
        (r"$a & b$", "stray &"),
        (r"$x + 1 and so on", "never closed"),
        (r"\begin{itemize}", "in Markdown"),
        (r"Let \alpha be", "between dollar signs"),
        (r"\def\x{\x} $\x$", "itself"),
        ("![](missing.png)", "missing.png cannot go"),
        ("![](https://example.org/a.png)", "in the exercise's folder"),
        (r"\includegraphics{plot.pdf}", "PNG, JPEG"),
    ],
)
def test_anything_else_names_the_file_and_the_line(tmp_path, handout, why):
    with pytest.raises(UserError, match="exercises/mine/handout.md, line 5: .*" + re.escape(why)):
        shown(tmp_path, f"$x$\n\n{handout}")


@pytest.mark.parametrize(
    "written",
    [
        "![A dot](images/Dot.png)",
        '![](images/dot.PNG "title")',
        r"\includegraphics[width=3cm]{images/Dot}",
        '<img src="images/Dot.png" alt="A dot" width=30>',
        "![A dot][dot]\n\n[dot]: images/Dot.png",
    ],
)
def test_an_image_goes_into_the_page_and_the_notebook(tmp_path, written):
    exercise = exercise_with(tmp_path, written, **{"images/Dot.png": PNG})
    address = "data:image/png;base64," + base64.b64encode(PNG).decode()
    assert f'<img src="{address}"' in handout_page(exercise, Shares())
    assert f"]({address})" in notebook_for(exercise, (), Shares())
