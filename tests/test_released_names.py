"""Programs written against a release keep working."""

import re
import sys
from importlib import import_module

import pytest
from support import PROJECT, RIGHT, run, write

LISTS = sorted(PROJECT.glob("tests/stored/*-names.txt"))
LINES = [line for path in LISTS for line in path.read_text().splitlines()[1:]]
PROGRAM = """
from factorkit.grader import seam, submission
from factorkit.grader.engine import Grading
from factorkit.grader.library import Exercise, built_in, default_exercises
from factorkit.grader.result import Result
from factorkit.grader.sandbox.process import Sandbox
from factorkit.reference.catalogue import Entry, submission_with
from factorkit.reference.problems import draw_set, known_answers, pose
from factorkit.reference.problems.marking import mark
from factorkit.reference.solutions import dixon, rho

work = submission_with(Entry("euclid", "gcd_search", "def gcd_search(n, candidates): pass"))
with Grading(work, default_exercises(), Sandbox(), "seed", True) as grading:
    print(next(grading.results("euclid.gcd_search")).mistake)
stored, result = draw_set("key", ["euclid"], "normal")[0], Result()
typed = "".join(f"{key} = {answer}\\n" for key, answer in known_answers(stored))
mark([stored], submission.Submission(answers=typed), result)
print(result.score, pose(stored).title, rho.pollard_rho(25), dixon.dixon(629, 12, [27]))
print(Exercise("own", built_in("euclid").stub, "", "hints").hints, seam.has_reference())
"""


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.split()[1])
def test_a_released_name_still_imports(line):
    names = {}
    exec(line, names)
    assert set(line.partition(" import ")[2].split(", ")) - {"*"} <= set(names)


def test_a_program_for_release_1_prints_what_it_did(tmp_path):
    ran = run(sys.executable, "-c", PROGRAM, cwd=tmp_path)
    assert ran.out == "missing-return\n2 Euclid's algorithm 5 (17, [27])\nhints True\n", ran.err


def test_the_interface_that_the_docs_give_exists(tmp_path):
    page = (PROJECT / "docs/python.md").read_text("utf-8")
    for homes, names in re.findall(r"^\| [^|]+ \| (`\..+?) \| (`.+) \|$", page, re.MULTILINE):
        modules = [import_module(f"factorkit.grader{m}") for m in re.findall(r"\.[\w.]+", homes)]
        assert all(any(hasattr(m, n) for m in modules) for n in re.findall(r"\w+", names))
    write(tmp_path, {"work/euclid.py": RIGHT})
    example = page.partition("```python")[2].partition("```")[0]
    assert run(sys.executable, "-c", example, cwd=tmp_path).out == "10 5\n"


def test_a_module_that_moved_whole_is_the_same_object():
    from factorkit.grader import watchdog as old
    from factorkit.grader.scoring import watchdog as new

    assert old is new


def test_the_old_autograder_can_be_started(tmp_path):
    write(tmp_path, {"submission/euclid.py": RIGHT})
    run(sys.executable, "-m", "factorkit.grader.course.gradescope", tmp_path)
    assert "has no course.toml" in (tmp_path / "results/results.json").read_text()
