"""Notebooks whose functions work in Jupyter score full here, whatever else is left in them."""

import json
import os
import random
import subprocess
import sys
import zipfile

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from nbclient import NotebookClient
from support import SLIP, grade_class, gradebook, make_course, write, zipped

from factorkit.grader.exercise.folder import built_in
from factorkit.grader.grade import Job, Rubric, grade
from factorkit.grader.intake.cell_labels import in_cell
from factorkit.grader.intake.notebooks import module_from
from factorkit.grader.intake.submission import assemble, read

EUCLID = built_in("euclid")
GCD = "def gcd(a, b):\n    while b:\n        a, b = b, a % b\n    return abs(a)"
SEARCH = EUCLID.solution[EUCLID.solution.index("def gcd_search") :]
WITH = GCD.replace("    return abs(a)", "    {}\n    return {}")
DRAFT = "def gcd(a, b):\n    return a"
NEEDS_ONE = WITH.format("pass", "abs(a) * ONE")

# Ways to write a right gcd, each as its cells.
RIGHT_WAYS = {
    "plain": [GCD],
    "shell command": [f"! echo pip install x\n{GCD}"],
    "help": [f"{GCD}\ngcd?"],
    "timed value": [
        "t = %timeit -o -n1 -r1 1\nfrom operator import abs as size",
        WITH.format("pass", "size(a)"),
    ],
    "indented": [" " + GCD.replace("\n", "\n ")],
    "display": [WITH.format("display(a)", "abs(a)")],
    "imported display": [
        "from IPython.display import Math, display",
        WITH.format("display(Math('a'))", "abs(a)"),
    ],
    "magic inside": [WITH.format("%time size = abs(a)", "size")],
    "written helper": [
        "%%writefile sizes.py\ndef size(a): return abs(a)",
        "from sizes import size",
        WITH.format("pass", "size(a)"),
    ],
    "run helper": ["%%writefile signs.py\nONE = 1", "%run signs.py", NEEDS_ONE],
    "filled table": [
        "SIGNS = {}\ndef fill():\n    SIGNS[True], SIGNS[False] = -1, 1",
        "fill()",
        WITH.format("pass", "a * SIGNS[a < 0]"),
    ],
    "table as an argument": [
        "T = []\ndef fill(t): t.append(1)",
        "fill(T)",
        WITH.format("pass", "abs(a) * T[0]"),
    ],
    "global": ["def start():\n    global ONE\n    ONE = 1\nstart()", NEEDS_ONE],
    "timed cell": ["%%time\nONE = 1", f"%%capture\n{NEEDS_ONE}"],
    "timed line": ["%time ONE = 1", NEEDS_ONE],
    "prompts": [">>> ONE = 1", NEEDS_ONE],
    "module": ["import math", WITH.format("math.floor(1)", "abs(a)")],
    "cached": [GCD, "from functools import cache\ngcd = cache(gcd)"],
}
# Cells that may stand below it. A count of 0 was run before it, and None never.
LEFT_BELOW = {
    "failed experiment": "import math\nmath.gcd(4.5, 3)",
    "input": "ONE = int(input())",
    "script": f"%%script false --no-raise-error\n{DRAFT}",
    "timeit": f"%%timeit -n1 -r1\n{DRAFT}",
    "draft never run": (None, DRAFT),
    "draft run earlier": (0, DRAFT),
    "unreadable draft": "def gcd(a, b)\n    return a",
    "import": "from math import gcd",
    "star import": "from math import *",
    "result under its name": "gcd = gcd(12, 18)",
    "loop": "for a in range(3): print(gcd(a, 6))",
    "automagic": "pwd",
    "question": "??gcd",
}
SPOIL_THE_KERNEL = ("result under its name",)  # so they are only tried without one


def as_notebook(cells):
    """A cell is its text, or a count and its text. The others were run from the top down."""
    numbered = [c if isinstance(c, tuple) else (at, c) for at, c in enumerate(cells, 1)]
    stored = [{"cell_type": "code", "source": s, "execution_count": n} for n, s in numbered]
    return json.dumps({"cells": stored})


def result_of(files):
    contents = {name: text.encode() for name, text in files.items()}
    return grade(Job(assemble(contents, [EUCLID]), Rubric((EUCLID,)), locate=False))


def is_safely_full(files):
    result = result_of(files)
    return (result.score, result.attention) == (10, [])


@pytest.mark.parametrize("way", RIGHT_WAYS)
def test_ipythons_own_syntax_and_effects_are_read(way):
    assert is_safely_full({"euclid.ipynb": as_notebook([*RIGHT_WAYS[way], SEARCH])})


@pytest.mark.parametrize("left", LEFT_BELOW)
def test_what_is_left_below_a_right_function_costs_nothing(left):
    cells = ["import math\nONE = math.floor(1)", NEEDS_ONE, SEARCH, LEFT_BELOW[left]]
    assert is_safely_full({"work.ipynb": as_notebook(cells)})


@pytest.mark.parametrize(
    ("cells", "way"),
    [
        ([(2, GCD), (1, DRAFT)], "in the order that they were run"),
        ([(2, DRAFT), (1, GCD)], "top to bottom"),
        ([(None, GCD), (None, DRAFT)], "with the first definition"),
    ],
)
def test_the_reading_that_does_best_is_graded_and_named(cells, way):
    result = result_of({"euclid.ipynb": as_notebook([*cells, (None, SEARCH)])})
    assert result.score == 10
    assert any("can be read in" in note and way in note for note in result.notes)


def test_staff_are_told_of_code_that_was_left_out_only_if_points_are_lost():
    experiments = ["print(gcd(4, 6))", "def spare(): return 1"]
    (told,) = result_of({"euclid.ipynb": as_notebook([SLIP, SEARCH, *experiments])}).attention
    assert "cell 4 of euclid.ipynb was left out" in told
    assert not result_of({"euclid.ipynb": as_notebook([SLIP, SEARCH, experiments[0]])}).attention
    assert is_safely_full({"euclid.ipynb": as_notebook([GCD, SEARCH, *experiments])})


@pytest.mark.parametrize(("kind", "word"), [("markdown", "Markdown"), ("raw", "raw")])
def test_a_function_in_a_cell_that_is_not_code_is_flagged_with_its_cell(kind, word):
    cells = [{"cell_type": "code", "source": GCD}, {"cell_type": kind, "source": SEARCH}]
    result = result_of({"work.ipynb": json.dumps({"cells": cells})})
    said = f"gcd_search is in cell 2 of work.ipynb, which is a {word} cell"
    assert result.score == 7 and said in result.attention[0] and said in " ".join(result.notes)


def test_a_notebook_of_format_3_is_read():
    cells = [{"cell_type": "code", "input": [s], "prompt_number": 1} for s in (GCD, SEARCH)]
    assert is_safely_full({"euclid.ipynb": json.dumps({"worksheets": [{"cells": cells}]})})


def test_a_large_notebook_is_graded_and_one_past_the_limit_is_named(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]\nworksheet = false')
    large = as_notebook([GCD, SEARCH])[:-1] + f', "outputs": "{"x" * 25 * 2**20}"}}'
    grade_class(course, {"zn7.zip": zipped({"euclid.ipynb": large})})
    assert gradebook(course)["zn7"] == "10"
    (tmp_path / "huge").mkdir()
    with (tmp_path / "huge/euclid.ipynb").open("wb") as file:
        file.truncate(101 * 2**20)
    assert "100 MB for notebooks" in read(tmp_path / "huge", [EUCLID]).notes[0]


def as_nbconvert_exports(cells):
    parts = (f"# In[ ]:\n\n\n{TransformerManager().transform_cell(c)}\n\n" for c in cells)
    return "#!/usr/bin/env python\n# coding: utf-8\n\n" + "".join(parts)


def as_colab_exports(cells):
    def exported(cell):
        if not cell.startswith("%%"):
            return cell
        commented = "".join(f"# {line}\n" for line in cell.split("\n"))
        return f"# Commented out IPython magic to ensure Python compatibility.\n{commented}"

    heading = '# -*- coding: utf-8 -*-\n"""euclid.ipynb\n\nAutomatically generated by Colab.\n"""'
    text = '"""## Text\n\nWith $\\underline{x}$ and a list:\n\ndef is a word\n"""'
    return "\n\n".join([heading, text, *map(exported, cells)])


@pytest.mark.parametrize("export", [as_nbconvert_exports, as_colab_exports])
def test_the_kits_notebook_exported_as_python_is_read_alone_or_beside_itself(export, released):
    kit = zipfile.ZipFile(released / "release/zn7.zip")
    stored = json.loads(kit.read("notebooks/euclid.ipynb"))["cells"]
    cells = ["".join(each["source"]) for each in stored if each["cell_type"] == "code"]
    solved = {"def gcd(": f"%%time\n{GCD}", "def gcd_s": SEARCH, "# Import": "!pip install x"}
    cells = [next((v for k, v in solved.items() if c.startswith(k)), c) for c in cells]
    assert is_safely_full({"euclid.py": export(cells)})
    assert is_safely_full({"euclid.py": export(cells), "euclid.ipynb": as_notebook(cells)})


def test_lines_keep_their_numbers_under_ipythons_syntax():
    source = module_from([f"\n\n%%time\n\n!echo a \\\n  b\n{GCD}"], ["gcd"])
    assert in_cell(source, source.split("\n").index("    return abs(a)") + 1)[1] == 10


def test_without_ipython_the_commonest_commands_are_still_read(tmp_path):
    write(tmp_path, {"IPython.py": "raise ImportError"})
    code = "from factorkit.grader.intake.notebooks import module_from as m\n"
    code += "exec(m(['%%time\\n!ls\\nK = 2', ' def f(): return K'], ['f'])); print(f())"
    ran = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout == "2\n", ran.stderr


def drawn_notebook(dice):
    """Returns the cells from top to bottom, and the positions of those that are run, in order."""
    lefts = dice.sample(sorted(LEFT_BELOW.keys() - {*SPOIL_THE_KERNEL}), dice.randint(1, 4))
    cells = [*RIGHT_WAYS[dice.choice(sorted(RIGHT_WAYS))], SEARCH]
    order = list(range(len(cells)))
    for left in map(LEFT_BELOW.get, lefts):
        count, source = left if isinstance(left, tuple) else (1, left)
        if count is not None:
            order.insert(dice.randint(0, len(order)) if count else 0, len(cells))
        cells.append(source)
    places = (
        dice.sample(range(len(cells)), len(cells)) if dice.random() < 0.5 else range(len(cells))
    )
    return [cells[at] for at in places], [list(places).index(at) for at in order]


def test_whatever_works_on_a_real_kernel_scores_full(tmp_path):
    new = nbformat.v4.new_code_cell
    probe = "assert (gcd(-12, 18), gcd(0, -5)) == (6, 5) and gcd_search(91, [2, 91, 26])"
    rounds, worked = int(os.environ.get("NOTEBOOKS", 12)), 0
    client = NotebookClient(nbformat.v4.new_notebook(), allow_errors=True, timeout=60)
    with client.setup_kernel(cwd=str(tmp_path)):
        for seed in range(rounds):
            cells, order = drawn_notebook(random.Random(seed))
            client.nb.cells = [*map(new, cells), new("%reset -f"), new(probe)]
            for count, at in enumerate([len(cells), *order, len(cells) + 1], 1):
                client.execute_cell(client.nb.cells[at], at, execution_count=count)
            if any(output.output_type == "error" for output in client.nb.cells[-1].outputs):
                continue
            worked += 1
            del client.nb.cells[len(cells) :]
            assert is_safely_full({"euclid.ipynb": nbformat.writes(client.nb)}), (
                seed,
                cells,
                order,
            )
    assert worked >= 0.75 * rounds
