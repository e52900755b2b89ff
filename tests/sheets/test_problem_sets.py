"""`problems`: the set file, and the printed formats."""

import json
import re
import shutil

import pypdf
import pytest
from support import ROSTER, make_course, ok, refusal, rows, run, snapshot, unwrapped, write

from factorkit.grader.exercise.problems.orders import known_kinds
from factorkit.grader.sheets.mathematics import as_plain_text

AWKWARD = r"50% & <b>x_{1}</b> $5 \input{x} #[a] ~^"
MIDTERM = f"""title = '{AWKWARD}'
seed = "spring"
versions = 2

[[problems]]
kind = "rho"
count = 2
digits = 6
points = 5

[[problems]]
kind = "dixon"
n = 629
"""
EVERY_KIND = "".join(f'[[problems]]\nkind = "{kind}"\n' for kind in known_kinds())
NAMES = ROSTER + 'x1,"=1+1 \\end{document} <i>",a@b.c\nx2,Nguyễn Łukasz 李,d@b.c\n'
TOTIENT = """
from factorkit.grader.exercise.problems import Kind
def draw(dice, level):
    return {"p": dice.prime(11, 99), "q": dice.prime(101, 10**(3 + level))}
def pose(problem, p, q):
    problem.title, problem.largest, problem.text = "Totient", p * q, [f"$n = {p * q}$"]
    problem.ask("phi", "The totient.", [(p - 1) * (q - 1)])
    problem.ask("factor", "A factor.", [p], accepts=lambda given: given in ([p], [q]))
PROBLEMS = [Kind("totient", draw, pose)]
"""


def made(folder, text, *flags):
    write(folder, {"set.toml": text})
    return ok("problems", folder / "set.toml", *flags), folder / "set"


def test_a_sheet_has_what_a_teacher_hands_out_and_the_key_has_the_rest(tmp_path):
    _, out = made(tmp_path, MIDTERM)
    sheet, key = ((out / name).read_text("utf-8") for name in ("sheets/B.html", "keys/B-key.html"))
    assert all(part in sheet for part in ("Name:", "Version B", "17 points", "Working:", "629"))
    assert "&lt;b&gt;" in sheet and "<b>" not in sheet and not re.search(r"rho2?\.\w|row_73", sheet)
    assert "472, 361" in key and "472, 361" not in sheet and "Steps: 4, one for each gcd" in key
    assert sheet != (out / "sheets/A.html").read_text("utf-8").replace("Version A", "Version B")


def test_a_rerun_gives_the_same_and_keeps_an_edit(tmp_path):
    _, out = made(tmp_path, MIDTERM, "--to", "latex")
    first = snapshot(out)
    write(out, {"sheets/A.tex": "mine"})
    said, _ = made(
        tmp_path,
        MIDTERM.upper().replace(AWKWARD.upper(), AWKWARD).replace("SPRING", "spring"),
        "--to",
        "LaTeX",
    )
    assert snapshot(out) == first | {"sheets/A.tex": b"mine"} and "Kept your edit" in said


def test_the_pdf_has_the_title_as_text(tmp_path):
    _, out = made(tmp_path, MIDTERM + EVERY_KIND, "--to", "pdf")
    pages = pypdf.PdfReader(out / "all-keys.pdf").pages
    text = unwrapped(" ".join(page.extract_text() for page in pages))
    assert AWKWARD in text and "Version B" in text and "472, 361" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="`make latex` runs it")
def test_pdflatex_compiles_every_kind_and_every_name(tmp_path):
    course = make_course(tmp_path, "", NAMES)
    said, out = made(tmp_path, MIDTERM + EVERY_KIND, "--to", "latex", "--course", course)
    assert "cannot set every letter of Nguyễn" in said and "Zoë" not in said
    for name in ("all-sheets", "all-keys"):
        ran = run("pdflatex", "-interaction=nonstopmode", f"{name}.tex", cwd=out, errors="replace")
        assert ran.code == 0 and "Overfull" not in ran.out, ran.out[-2000:]
        text = "".join(page.extract_text() for page in pypdf.PdfReader(out / f"{name}.pdf").pages)
        assert all(part in text for part in (r"\end{document}", r"\input{x}", "Núñez", "Łukasz"))


def test_with_a_course_each_student_has_a_version_and_none_is_graded(tmp_path):
    small = '[[problems]]\nkind = "trial"\ndigits = 4\ncount = 6\n'
    course = make_course(tmp_path, f'modules = ["euclid"]\n{small}', release=True)
    stored = (json.loads(path.read_text()) for path in course.glob("problems/*.json"))
    graded = {each["given"]["n"] for sheet in stored for each in sheet["problems"]}
    write(tmp_path, {"n.csv": "{% for p in problems %}{{ id }},{{ p.given.n }}\n{% endfor %}"})
    _, out = made(tmp_path, small, "--course", course, "--template", tmp_path / "n.csv")
    drawn = [row for path in out.glob("sheets/*") for row in rows(path)]
    assert {id_ for id_, _ in drawn} == {"0042917", "jberg", "zn7"} and len(drawn) == 18
    assert graded.isdisjoint(int(n) for _, n in drawn)
    write(tmp_path, {"set.toml": f'[[problems]]\nkind = "trial"\nn = {min(graded)}'})
    assert "a graded worksheet has" in refusal(
        "problems", tmp_path / "set.toml", "--course", course
    )


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("t.html.j2", r"=1+1 \end{document} &lt;i&gt;"),
        ("t.tex", r"=1+1 \textbackslash{}end\{document\} \textless{}i\textgreater{}"),
        ("t.csv", r"'=1+1 \end{document} <i>"),
        ("t.txt", r"=1+1 \end{document} <i>"),
    ],
)
def test_an_own_template_gets_names_as_text_of_its_type(tmp_path, name, written):
    course = make_course(tmp_path, "", NAMES)
    template = "{{ name }}|{% if key %}{{ problems[2].questions[-1].answer }}{% endif %}"
    write(tmp_path, {name: template})
    _, out = made(tmp_path, MIDTERM, "--course", course, "--template", tmp_path / name)
    assert next(out.glob("sheets/x1.*")).read_text() == f"{written}|"
    assert next(out.glob("keys/x1-key.*")).read_text() == f"{written}|37"


@pytest.mark.parametrize(
    ("template", "said"),
    [("\n{{ title.__class__.__mro__ }}", "unsafe"), ("\n{{ tilte }}", "tilte"), ("\n{% if %}", "")],
)
def test_a_faulty_template_is_named_with_its_line(tmp_path, template, said):
    write(tmp_path, {"set.toml": MIDTERM, "t.txt": template})
    error = refusal("problems", tmp_path / "set.toml", "--template", tmp_path / "t.txt")
    assert "t.txt, line 2" in error and said in error


def test_an_own_problem_can_be_printed_in_lettered_versions(tmp_path):
    course = make_course(tmp_path, "")
    ok("copy-exercise", course, "euclid")
    template = "{% for p in problems %}{{ version }},{{ p.given.p * p.given.q }}\n{% endfor %}"
    write(course, {"exercises/euclid/problems.py": TOTIENT, "n.csv": template})
    wanted = 'versions = 2\n[[problems]]\nkind = "totient"\n'
    flags = "--course", course, "--unnamed", "--template", course / "n.csv"
    _, out = made(tmp_path, wanted, *flags)
    drawn = dict(row for path in out.glob("sheets/*") for row in rows(path))
    assert drawn.keys() == {"A", "B"} and drawn["A"] != drawn["B"]
    first = snapshot(out)
    made(tmp_path, wanted, *flags)
    assert snapshot(out) == first


def test_an_own_problem_takes_a_size_or_its_numbers_and_goes_into_a_quiz(tmp_path):
    course = make_course(tmp_path, "")
    ok("copy-exercise", course, "euclid")
    write(course, {"exercises/euclid/problems.py": TOTIENT})
    assert "Fixed numbers: p, q" in ok("problems", "--list", "--course", course)
    text = (
        '[[problems]]\nkind = "totient"\ndigits = 5\n[[problems]]\nkind = "totient"\np = 3\nq = 7'
    )
    said, out = made(tmp_path, text, "--course", course, "--to", "moodle")
    quiz = (out / "moodle.xml").read_text("utf-8")
    assert len(re.findall(r"n = \d{5}\\", quiz)) == 3 and "NUMERICAL:=3:0~=7:0" in quiz
    assert "may have right answers that the quiz lacks" in said


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ('kind = "roh"', "Did you mean rho?"),
        ('kind = "rho"\ndigts = 4', "Did you mean digits?"),
        ('kind = "rho"\nversions = 4', "above the first"),
        ('kind = "rho"\ndigits = 40', "absurd"),
        ('kind = "rho"\nn = 101', "not a prime"),
        ('kind = "rho"\nn = 25\nx0 = 2\nc = 1', "restart"),
        ('kind = "rho"\nn = "many"', "cannot be set"),
        ('kind = "rho"\ncount = 0', "from 1 to 100"),
        ('kind = "trial"\nn = 8616460799', "8,687 steps, which is absurd"),
        ('kind = "fermat"\nn = 3000009', "absurd"),
        ('kind = "fermat"\nn = 629\ncount = 2', "only one problem"),
        ('kind = "trial"\ndigits = 2\ncount = 30', "too few"),
    ],
)
def test_a_set_that_cannot_be_made_is_refused_and_nothing_is_written(tmp_path, lines, said):
    write(tmp_path, {"set.toml": f"[[problems]]\n{lines}"})
    assert said in refusal("problems", tmp_path / "set.toml")
    assert not (tmp_path / "set").exists()


def test_heavy_work_and_a_missing_seed_are_warned_of(tmp_path):
    said, _ = made(tmp_path, '[[problems]]\nkind = "fermat"\nn = "8,616,460,799"')
    assert "56 steps" in said and "add seed = " in said


def test_a_later_run_says_what_it_removed_and_what_no_longer_matches(tmp_path):
    said, out = made(tmp_path, MIDTERM, "--to", "latex")
    assert "Warning: the" not in made(tmp_path, MIDTERM)[0] and "points) to" in unwrapped(said)
    write(out, {"sheets/A.tex": "mine"})
    assert "out of date" not in made(tmp_path, MIDTERM, "--to", "latex")[0]
    changed = MIDTERM.replace("spring", "autumn").replace("versions = 2", "versions = 1")
    said = unwrapped(made(tmp_path, changed, "--to", "latex")[0])
    assert "Kept your edit of sheets/A.tex. It is now out of date" in said
    assert "removed 4 files" in said and "the html files that were written here earlier" in said


def test_letter_paper_and_paragraphs_of_instructions(tmp_path):
    top = 'paper = "Letter"\ninstructions = """No\nphones.\n\nShow your work."""\n'
    _, out = made(tmp_path, top + MIDTERM, "--to", "pdf")
    page = pypdf.PdfReader(out / "sheets/A.pdf").pages[0]
    assert page.mediabox.width == 612 and "No phones.\nShow your work." in page.extract_text()
    made(tmp_path, top + MIDTERM, "--to", "latex")
    source = (out / "sheets/A.tex").read_text("utf-8")
    assert "letterpaper" in source and "No phones.\n\nShow your work." in source
    write(tmp_path, {"set.toml": 'paper = "a3"\n' + MIDTERM})
    assert 'paper = "letter"' in refusal("problems", tmp_path / "set.toml")


OWN_KIND = """
from factorkit.grader.exercise.problems import Kind, Table

def pose(problem, n):
    problem.title, problem.text = "Divisors", [f"Let $n = {n}$."]
    table = Table("q_j", "ℵ")
    table.add(1, 2)
    problem.working = ["σ(p_i) is p^(k+1) in sum_of, ∑ ∏ ∈ ∤ ÷ Ω.", table]
    problem.working += ["n = p_1^(e_1) · p_(i+1)^(2(k+1)), σ_0 < 2^(<b>"]
    problem.ask("n", "Write $n$.", [n])

PROBLEMS = [Kind("sigma", lambda dice, level: {"n": dice.between(100, 999)}, pose)]
"""


def test_an_own_kinds_working_has_indices_and_signs_and_no_sign_is_lost_in_silence(tmp_path):
    course, wanted = make_course(tmp_path, ""), '[[problems]]\nkind = "sigma"'
    ok("new-exercise", course, "sigma")
    write(course, {"exercises/sigma/problems.py": OWN_KIND})
    _, out = made(tmp_path, wanted, "--course", course)
    page = (out / "all-keys.html").read_text("utf-8")
    assert "p<sub>i</sub>" in page and "q<sub>j</sub>" in page and "sum_of" in page
    assert "<sup>e<sub>1</sub></sup> · p<sub>i+1</sub><sup>2(k+1)</sup>, σ<sub>0</sub>" in page
    assert "2^(&lt;b&gt;" in page
    made(tmp_path, wanted, "--course", course, "--to", "pdf")
    text = pypdf.PdfReader(out / "all-keys.pdf").pages[0].extract_text()
    assert "sum_of" in text and "p_i" not in text
    said, _ = made(tmp_path, wanted, "--course", course, "--to", "latex")
    source = (out / "all-keys.tex").read_text("utf-8")
    assert r"\(\sigma\)(p\textsubscript{i})" in source and r"sum\_of" in source
    assert "cannot set ℵ in problem 1" in said
    assert "--course" in refusal("problems", tmp_path / "set.toml")
    listed = unwrapped(ok("problems", "--list", "--course", course))
    assert "Divisors Usually 1 point. Size: digits. " in listed
    write(tmp_path, {"set.toml": f"{wanted}\nsteps = 4"})
    assert "problem.steps" in refusal("problems", tmp_path / "set.toml", "--course", course)
    write(tmp_path, {"set.toml": f"{wanted}\ndigits = 5"})
    assert "counts those of the n" in refusal("problems", tmp_path / "set.toml", "--course", course)


def test_a_prompt_reads_as_plain_text_in_an_answers_file():
    prompt = r"$e_1, \dots, e_k \geq \frac{n+1}{2} \cdot \sigma(n)$"
    assert as_plain_text(prompt) == "e_1, ..., e_k >= (n+1)/(2) * sigma(n)"
    assert as_plain_text(r"$\dfrac{a}{n} + \binom{n}{k}$") == "(a)/(n) + binomial(n, k)"
