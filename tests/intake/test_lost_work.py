"""However work is handed in, it gets its marks or it is put before staff."""

import functools
import io
import sys
import zipfile

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import HALF, RIGHT, STUB, cli, gradebook, make_course, notebook, ok, write, zipped

from factorkit.grader.exercise.folder import built_in, default_exercises
from factorkit.grader.feedback.attention import needs_attention
from factorkit.grader.feedback.newer_python import too_new
from factorkit.grader.grade import Job, Rubric, grade
from factorkit.grader.intake import archives, submission

EUCLID = Rubric((built_in("euclid"),))
WRONG = RIGHT.replace("1 < d < n", "d > n")
GCD, SEARCH = (f"def {part}" for part in RIGHT.split("\ndef ")[1:])
UNWRITTEN = STUB[STUB.index("def gcd_search") :]
WITH_PRIMES = RIGHT + "\nfrom pathlib import Path\nassert {}.read_text() == '2 3 5'\n"


def found_in(contents, exercises=EUCLID.exercises):
    data, gatherer = zipped(contents), archives.Gatherer()
    gatherer.add("work.zip", len(data), functools.partial(io.BytesIO, data))
    return submission.assemble(gatherer.files, exercises)


def result_of(contents):
    return grade(Job(found_in(contents), EUCLID, locate=False))


SENSIBLE = {
    "another name": {"euclid.py": STUB, "euclid_ida.py": RIGHT},
    "above the stubs": {"exercises/euclid.py": STUB, "euclid.py": RIGHT},
    "no likeness": {"euclid.py": STUB, "docs/my homework": RIGHT},
    "conflict copy": {"euclid.py": STUB, "euclid (Ida's conflicted copy 2026-03-04).py": RIGHT},
    "one copy under its stubs": {"a/euclid.py": RIGHT, "b/euclid.py": f"{RIGHT}\n{UNWRITTEN}"},
    "a copy with experiments": {"euclid.py": RIGHT, "old.py": f"{RIGHT}\nn = int(input())"},
    "later draft": {"euclid.py": HALF, "euclid_final.py": RIGHT},
    "old zip": {"submission.zip": zipped({"exercises/euclid.py": WRONG}), "euclid.py": RIGHT},
    "in the environment": {"euclid.py": STUB, "venv/euclid.py": RIGHT},
    "notebook": {
        "euclid.py": STUB,
        "Untitled3.ipynb": notebook(
            "!pip install x\nimport matplotlib",
            "def gcd(a, b)\n    oops",
            f"%%time\nLEAST = 1\n{GCD}\nn = int(input())",
            SEARCH.replace("1 < d", "LEAST < d"),
            "while True: gcd(1, 2)\nassert gcd(1, 2) == 7",
        ),
    },
    "magic": {"euclid.py": f"{RIGHT}\n%timeit gcd(4, 6)\n"},
    "fences": {"euclid.py": f"Here is my code:\n```python\n{RIGHT}```\nThat is it."},
    "merge": {"euclid.py": f"{GCD}\n<<<<<<< HEAD\n{UNWRITTEN}=======\n{SEARCH}>>>>>>> b\n"},
    "re-exported": {"euclid.py": f"from tools import gcd\n{SEARCH}", "tools-1.py": GCD},
    "standard name": {
        "euclid.py": f"import queue\nfrom random import mine, seed\n{RIGHT}\nassert queue.MINE",
        "queue.py": "MINE = 1",
        "random.py": "import random\nmine = random.random",
    },
    "data": {
        "kit/exercises/euclid.py": WITH_PRIMES.format("(Path(__file__).parent / 'primes.txt')"),
        "kit/exercises/primes.txt": "2 3 5",
    },
    "data by the working folder": {
        "exercises/euclid.py": WITH_PRIMES.format("Path('data/primes.txt')"),
        "data/primes.txt": "2 3 5",
    },
}


@pytest.mark.parametrize("case", SENSIBLE)
def test_one_sensible_reading_is_graded_and_every_file_is_accounted_for(case):
    result = result_of(SENSIBLE[case])
    assert (result.score, result.attention) == (10, [])
    assert len(result.ledger) == len(SENSIBLE[case])


@pytest.mark.parametrize(
    ("contents", "said"),
    [
        ({"euclid.py": STUB}, "No written code"),
        ({"euclid.py": RIGHT + STUB}, "a stub of the same name"),
        ({"euclid.py": "{\\rtf1\\ansi def gcd(a, b):\\par}"}, "rich text"),
        ({"euclid.py": HALF, "work.docx": zipped({"a.xml": ""})}, "word processor"),
        ({"euclid.py": HALF, "work.ipynb": '{"cells": [{"cell_ty'}, "work.ipynb"),
        ({"euclid.py": WRONG, "backup/euclid.py": RIGHT}, "they differ"),
        ({"euclid.py": f"<<<<<<< a\n{WRONG}=======\n{RIGHT}>>>>>>> b\n"}, "merge conflict"),
        ({"euclid.py": HALF, "rest.py": SEARCH}, "they differ"),
        ({"euclid.py": RIGHT + "\ndef gcd(:"}, "does not load"),
        (
            {
                "euclid.py": RIGHT + "\ngcd = open('p.txt') and gcd\n" + WRONG,
                "p.txt": "2" * 3 * 2**20,
            },
            "too large",
        ),
    ],
)
def test_anything_else_is_put_before_staff(contents, said):
    result = result_of(contents)
    assert result.score < 10
    assert said in " ".join(result.attention)


def test_honest_faults_and_gaps_are_not():
    for code in (HALF, WRONG):
        assert result_of({"euclid.py": code, "notes.txt": "hard!", ".git/x": ""}).attention == []


def test_an_own_copy_of_an_earlier_function_is_only_a_helper():
    rho = built_in("rho").solution + GCD
    work = found_in({"euclid.py": STUB, "rho.py": rho}, default_exercises())
    assert work.sources["euclid.py"] == STUB and not work.doubts
    swapped = found_in(
        {"euclid.py": built_in("rho").solution, "rho.py": RIGHT}, default_exercises()
    )
    assert swapped.sources["euclid.py"] == RIGHT


def test_what_is_ignored_counts_towards_no_limit(tmp_path):
    with zipfile.ZipFile(tmp_path / "work.zip", "w") as archive:
        archive.writestr("kit/euclid.py", RIGHT)
        archive.writestr("kit/.venv/lib/python3.12/site-packages/big.so", bytes(60 * 2**20))
        for number in range(5100):
            archive.writestr(f"kit/env/lib/site-packages/{number}.py", "")
        archive.writestr("kit/env/pyvenv.cfg", "")
        link = zipfile.ZipInfo("kit/env/bin/python")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, "python3")
    work = submission.read(tmp_path / "work.zip", EUCLID.exercises)
    assert (work.sources, len(work.ledger)) == ({"euclid.py": RIGHT}, 3)
    assert not work.doubts


def test_the_ledger_is_in_the_report_and_the_summary(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]', release=True)
    blank, key = (course / name for name in ("release/zn7/answers.txt", "keys/zn7.txt"))
    work = {"euclid.py": STUB, "<b>ida.py": RIGHT, "answers.txt": blank.read_bytes()}
    work |= {"answers_kemal.txt": key.read_bytes(), "photo.png": b"\x89PNG"}
    ok("grade-class", course, write(tmp_path / "in/zn7", work).parent)
    assert (gradebook(course)["zn7"], gradebook(course, "attention")["zn7"]) == ("16", "")
    for page in ("index.html", "reports/zn7.html"):
        text = (course / "grades" / page).read_text("utf-8")
        assert "2 graded, 1 not understood, 2 passed over" in text
        assert "&lt;b&gt;ida.py" in text and "<b>ida" not in text


def test_pack_and_check_say_the_same_beforehand(tmp_path, monkeypatch):
    kit = make_course(tmp_path, 'modules = ["euclid"]', release=True) / "release/zn7"
    code = WITH_PRIMES.format("(Path(__file__).parent / 'primes.txt')")
    code += "def _later():\n    import itertools\n    return itertools.batched('ab', 1)\n"
    write(kit, {"exercises/mine.py": code, "exercises/primes.txt": "2 3 5", "a.pdf": "%PDF"})
    monkeypatch.chdir(kit)
    for command in ("check", "pack"):
        said = " ".join(cli(command).out.split())
        assert "exercises/mine.py was taken to be euclid.py" in said
        assert "a.pdf was not graded" in said
        assert "needs Python 3.12, but your work is graded on Python 3.10" in said
    assert "Score: 10/10" in ok("grade", kit / "submission.zip", "--only", "euclid")


@pytest.mark.parametrize(
    ("code", "is_too_new"),
    [
        ("from itertools import batched", True),
        ("d = {'a': 1}\nf'{d['a']}'", True),
        ("import tomllib", True),
        ("try: pass\nexcept* OSError: pass", sys.version_info >= (3, 11)),
        ("try:\n    from itertools import batched\nexcept ImportError:\n    pass", False),
        ("import math\ndef f(n): return math.sqrt(n).is_integer(), (n**0.5).is_integer()", False),
        ("d = {'a': 1}\nf\"{d['a']}\" + f'{d}' + 'a' +", False),
    ],
)
def test_code_that_needs_a_later_python(code, is_too_new):
    assert bool(list(too_new({"a.py": code}, "3.10"))) == is_too_new


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="it needs a Python that is too old")
@pytest.mark.parametrize("line", ["from itertools import batched", "f'{dict(a=1)['a']}'"])
def test_a_failure_that_the_version_causes_names_it(line):
    assert "needs Python 3.12" in " ".join(result_of({"euclid.py": f"{RIGHT}\n{line}"}).attention)


MODULES = default_exercises()[:2]
RUBRIC, FILES = Rubric(MODULES), [f"{each.name}.py" for each in MODULES]
NAMES = "{}.py {}_ida.py {}.py.txt {}(1).PY final.py .{}.py {} {}.ipynb rho.py euclid.py README.md"
NAMES += " test_{}.py setup.py answers.txt {}.docx"
FOLDERS = "a exercises venv .old x.zip checks"
names = st.sampled_from(NAMES.split())
folders = st.lists(st.sampled_from(FOLDERS.split()), max_size=3)
copies = st.lists(st.tuples(folders, names), min_size=1, max_size=2)


def nested(path, text):
    outer, is_packed, inner = path.partition(".zip/")
    return {f"{outer}.zip": zipped(nested(inner, text))} if is_packed else {path: text}


@functools.cache
def score_of(sources):
    return grade(Job(submission.Submission(dict(sources)), RUBRIC, hidden=False, locate=False))


def place(contents, text, module, places):
    """Adds a copy of the text in each of the places."""
    for folder, name in places:
        body = notebook(text) if name.endswith("ipynb") else text
        ((path, data),) = nested("/".join([*folder, name.format(module)]), body).items()
        contents[f"copy{len(contents)}/{path}" if path in contents else path] = data


@settings(max_examples=80)
@given(st.tuples(*[st.tuples(copies, copies | st.just([]))] * len(MODULES)), st.just([]) | copies)
@example([([([], "{}.py")], [])] * 2, [(["a"], "{}.py")])  # the right draft is graded
@example([([(["a"], "{}.py")], [])] * 2, [([], "{}.py")])  # the wrong one is
@example([([(["x.zip"] * 3, "{}.py")], [])] * 2, [])
def test_right_work_is_never_quietly_marked_down(placings, wrong_drafts):
    """Right copies and stubs have one sensible reading. Only a wrong draft makes a second."""
    contents, places = {}, list(wrong_drafts)
    for exercise, (solutions, stubs) in zip(MODULES, placings, strict=True):
        place(contents, exercise.solution, exercise.name, solutions)
        place(contents, exercise.stub, exercise.name, stubs)
        places += solutions + stubs
    place(contents, WRONG, "euclid", wrong_drafts)
    if any(folder.count("x.zip") == 3 for folder, _ in places):  # and work.zip is a fourth
        with pytest.raises(archives.Refused, match="nested"):
            found_in(contents, MODULES)
        return
    work = found_in(contents, MODULES)
    result = score_of(
        tuple(sorted((n, t) for n, t in work.sources.items() if n in FILES or "/" in n))
    )
    flags = needs_attention(result, work)
    if result.score == result.max_score:
        assert flags == []
    else:
        assert wrong_drafts
        assert "they differ" in " ".join(flags)
