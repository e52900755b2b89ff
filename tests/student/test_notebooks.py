"""A kit's notebooks, run on a real kernel and handed in."""

import ast
import base64
import re
import shutil
from xml.etree import ElementTree

import nbformat
import pytest
from nbclient import NotebookClient
from support import FACTORKIT, RIGHT, SLIP, cli, needs_linux, ok, run, unwrapped, write

from factorkit.grader.exercise.folder import built_in, default_exercises
from factorkit.grader.intake import submission
from factorkit.grader.intake.cell_labels import in_cell
from factorkit.grader.intake.notebooks import module_from


def opened(kit, module):
    return nbformat.read(kit / f"notebooks/{module}.ipynb", nbformat.NO_CONVERT)


def cell(notebook, start):
    return next(each for each in notebook.cells if each.source.startswith(start))


def solve(notebook, source):
    """Puts each function in its cell, and all else in the cell for imports and helpers."""
    for node in ast.parse(source).body:
        text, start = ast.get_source_segment(source, node), f"def {getattr(node, 'name', '')}("
        if any(each.source.startswith(start) for each in notebook.cells):
            cell(notebook, start).source = text
        else:
            cell(notebook, "# Imports").source += f"\n{text}"
    return notebook


def run_all(notebook, folder):
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": folder}}).execute()


def shown(cell, view="text/plain"):
    return unwrapped("".join(each.get("text") or each.data[view] for each in cell.outputs))


def test_each_is_valid_and_holds_the_handout_and_the_stubs(kit):
    for exercise in default_exercises():
        notebook = opened(kit, exercise.name)
        nbformat.validate(notebook)
        text = "".join(each.source for each in notebook.cells if each.cell_type == "markdown")
        assert notebook.cells[0].source.startswith(exercise.handout.partition("\n")[0])
        assert all(
            part in text for part in re.split("<!--.*?-->", exercise.handout.split(".py`")[1])
        )
        assert f"in `{exercise.name}.py`" not in text and notebook.cells[-1].source == "kit.pack()"
        for picture in re.findall(r"base64,([^\"]+)", text):
            assert ElementTree.fromstring(base64.b64decode(picture)).tag.endswith("svg")
        assert text.count("<img ") == exercise.handout.count("<!-- figure")
        for function in exercise.signatures:
            stub = cell(notebook, f"def {function}(")
            assert stub.source in exercise.stub and stub.source.endswith("NotImplementedError")
            assert notebook.cells[notebook.cells.index(stub) + 1].source.endswith(f'"{function}")')


def test_a_slip_and_an_endless_loop_are_found_and_mended_in_one_kernel(kit):
    notebook, new = opened(kit, "euclid"), nbformat.v4.new_code_cell
    cell(notebook, "def gcd(").source = "# mine\n" + SLIP
    loop = "def gcd_search(n, candidates):\n    print('<b>hi</b>')\n    while n: n = 1"
    cell(notebook, "def gcd_search(").source = loop
    mended = [new(ast.unparse(node)) for node in ast.parse(RIGHT).body]
    notebook.cells += [
        new("kit.hint()"),
        *mended,
        new("kit.check('gdc')"),
        new("kit.pack()"),
        new("kit.check()"),
    ]
    run_all(notebook, kit / "notebooks")
    slip, stall = (cell(notebook, f'kit.check("{name}")') for name in ("gcd", "gcd_search"))
    for view in ("text/plain", "text/html"):
        assert "Look at the gcd cell, line 5" in shown(slip, view)
        assert "line 5 the call ends" in shown(slip, view)
        assert "the gcd_search cell, line 3 can never end" in shown(stall, view)
    assert "5 return abs(b)" in shown(slip, "text/html")
    assert 'download="submission.zip"' in shown(notebook.cells[-2], "text/html")
    assert "&lt;b&gt;hi" in shown(stall, "text/html")
    assert "&amp;" not in shown(stall, "text/html").partition("</style>")[0]
    assert "No written code" not in shown(notebook.cells[-2])
    assert "gcd, hint 1" in shown(cell(notebook, "kit.hint()"))
    assert "Did you mean gcd?" in shown(notebook.cells[-3])
    assert "Public checks: 4/4" in shown(notebook.cells[-1])
    packed = submission.read(kit / "submission.zip", default_exercises())
    assert ("euclid.py", "gcd_search") in packed.written and "mine" not in packed.sources[
        "euclid.py"
    ]


def test_alone_beside_the_kits_zip_it_sets_itself_up_and_draws(kit, released, tmp_path_factory):
    alone = tmp_path_factory.mktemp("alone")
    notebook = solve(opened(kit, "rho"), built_in("rho").solution)
    notebook.cells[:] = [
        each for each in notebook.cells if not each.source.startswith('kit.check("r')
    ]
    notebook.cells[-1].source = "kit.check()"
    shutil.copy(released / "release/zn7.zip", alone)
    run_all(notebook, alone)
    page = shown(notebook.cells[-1], "text/html")
    assert "orbit 1/1" in shown(cell(notebook, 'kit.check("orbit")'))
    assert "Public checks: 8/8" in page and "Your walk mod" in page and page.count("<svg") > 1


def test_a_later_notebook_imports_from_an_earlier_one_and_its_stubs_hide_no_file(kit):
    earlier = solve(opened(kit, "trial_division"), built_in("trial_division").solution)
    nbformat.write(earlier, kit / "notebooks/trial_division.ipynb")
    notebook = opened(kit, "dixon")
    trying = "from trial_division import primes_up_to\nprint(primes_up_to(8))"
    notebook.cells[2:] = map(nbformat.v4.new_code_cell, [trying, "kit.pack()"])
    write(kit, {"exercises/dixon.py": built_in("dixon").solution})
    run_all(notebook, kit / "notebooks")
    assert shown(notebook.cells[2]) == "[2, 3, 5, 7]"
    assert "dixon passes every public check" in shown(notebook.cells[3])


def test_the_terminal_checks_and_packs_a_saved_notebook(kit):
    nbformat.write(solve(opened(kit, "euclid"), SLIP), kit / "notebooks/euclid.ipynb")
    assert "Look at the gcd cell, line 4" in cli("check", "gcd").out
    assert "Not graded" not in ok("pack")


@needs_linux
def test_handed_in_as_they_are_they_score_as_the_modules_would(kit, tmp_path):
    sources = {each.name: each.solution for each in default_exercises()}
    sources["euclid"] = RIGHT.replace("abs(a)", "a")
    for name, source in sources.items():
        write(tmp_path, {f"as-files/{name}.py": source})
        write(
            tmp_path, {f"as-cells/{name}.ipynb": nbformat.writes(solve(opened(kit, name), source))}
        )
    as_files, as_cells = (
        re.findall(r"(?m)[\d.]+/\d+$", ok("grade", tmp_path / way))
        for way in ("as-files", "as-cells")
    )
    assert as_files == as_cells and as_files[-1] != "124/124"


def test_statements_that_share_a_line_are_parted_and_lines_keep_their_numbers():
    source = module_from(["K = 3; print(K)\nf(1)\ndef f(x):  # é\n    return K * x"], ["f"])
    scope = {}
    exec(source, scope)
    assert "print" not in source and scope["f"](2) == 6
    assert in_cell(source, source.split("\n").index("    return K * x") + 1) == ("the f cell", 4)


def test_work_in_a_new_cell_above_the_stub_counts(kit):
    notebook = opened(kit, "euclid")
    notebook.cells.insert(1, nbformat.v4.new_code_cell(RIGHT))
    nbformat.write(notebook, kit / "notebooks/euclid.ipynb")
    assert "Public checks: 4/4" in ok("check", "euclid")


def test_the_debugger_counts_lines_within_the_cell(kit):
    nbformat.write(solve(opened(kit, "euclid"), SLIP), kit / "notebooks/euclid.ipynb")
    assert "<the gcd cell>(2)gcd()" in run(*FACTORKIT, "debug", "gcd", input="q").out


@pytest.mark.parametrize(
    ("cells", "value"),
    [
        (["@cache\ndef f(): return 1", "from functools import cache"], 1),
        (["K = g()\ndef f(): return K", "def g(): return isqrt(9)", "from math import isqrt"], 3),
        (["def f(): return g()", "def g(): return 1\ndef f(): return g() + 1"], 2),
    ],
)
def test_cells_that_were_run_out_of_order_still_load(cells, value):
    scope = {}
    exec(module_from(cells, ["f"]), scope)
    assert scope["f"]() == value
