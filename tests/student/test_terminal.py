"""`check`, `hint` and `pack` as a student at a terminal meets them."""

import json
import os
import re
import sys
from pathlib import Path

import pytest
from support import FACTORKIT, RIGHT, SLIP, cli, ok, refusal, run, unwrapped, write

from factorkit.grader import console
from factorkit.grader.exercise.folder import built_in

UNTIDY = """
def gcd_search(n, candidates):
    print("far too long " * 30)
    a_long_name_for_a_number = another_long_name_for_a_number = yet_another_name = 10**200
    return a_long_name_for_a_number + another_long_name_for_a_number + yet_another_name + nothing
"""


@pytest.mark.parametrize("columns", [40, 80])
@pytest.mark.slow
def test_every_line_fits(kit, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    write(kit, {"exercises/euclid.py": SLIP + UNTIDY, "answers.txt": "euclid.gcd = " + "z" * 90})
    write(kit, {"exercises/binomial.py": built_in("binomial").solution})
    out = cli("check").out + ok("hint", "gcd") + ok("pack")
    assert all(text in out for text in ("Where to look", "printed |", "lines run", "Not finished"))
    assert max(map(len, out.splitlines())) == columns - 1


@pytest.mark.parametrize("typed", ["gcd", "GCD()", "euclid.gcd", "gcd(12, 18)"])
def test_check_takes_a_function(kit, typed):
    write(kit, {"exercises/euclid.py": RIGHT.partition("def gcd_search")[0]})
    out = ok("check", typed)
    assert "Public checks: 3/3" in out and "gcd_search" not in out


def test_a_name_that_is_both_means_the_module(kit):
    assert "ceil_sqrt" in cli("check", "fermat").out
    assert "ceil_sqrt" not in cli("check", "fermat.fermat").out
    assert "Did you mean gcd?" in refusal("check", "gdc")


@pytest.mark.parametrize("folder", [".", "exercises", "handouts"])
def test_a_place_is_a_path_from_wherever_the_student_is(kit, monkeypatch, folder):
    write(kit, {"exercises/euclid.py": SLIP})
    monkeypatch.chdir(folder)
    path, line = re.search(r"Look at (\S+):(\d+)\n", cli("check", "gcd").out).groups()
    assert (Path(path).resolve(), line) == ((kit / "exercises/euclid.py").resolve(), "4")


def test_a_wrong_function_of_another_module_is_named(kit):
    sieve = built_in("trial_division").solution.replace("range(2, bound + 1)", "range(2, bound)")
    write(kit / "exercises", {"trial_division.py": sieve, "dixon.py": built_in("dixon").solution})
    out = unwrapped(cli("check", "dixon").out)
    assert "Next: Start with primes_up_to in trial_division.py" in out


def test_a_blank_worksheet_is_to_do_and_no_worksheet_has_passed(kit):
    blank = cli("check", "worksheet")
    write(kit, {"answers.txt": "euclid.gcd = 1"})
    begun = ok("check", "worksheet")
    assert blank.code == 1 and "to do" in blank.out and "readable" in begun
    assert "passed" not in blank.out + begun


@pytest.mark.parametrize("module", ["euclid", ".euclid", "exercises.euclid"])
def test_play_loads_every_spelling_of_an_import(kit, module):
    fermat = f"from {module} import gcd\ndef ceil_sqrt(n): return gcd(n, 12)"
    write(kit / "exercises", {"euclid.py": RIGHT, "fermat.py": fermat, "rho.py": "def"})
    command = re.search(r"`python (-i .*?)`", (kit / "README.md").read_text("utf-8"))[1]
    out = run(sys.executable, *command.split(), input="print(ceil_sqrt(18) * 111)\n").out
    assert "666" in out and "rho.py does not load" in out


def test_the_readmes_commands_have_no_comments_for_zsh_to_misread(kit):
    commands = re.findall(r"(?m)^    \S.*", (kit / "README.md").read_text("utf-8"))
    assert len(commands) == 6 and "#" not in "".join(commands)


@pytest.mark.parametrize(
    ("folder", "words"), [("exercises", []), (".", ["exercises/euclid.py"]), (".", None)]
)
def test_pytest_finds_the_checks_from_anywhere_and_as_vs_code_asks(kit, folder, words):
    settings = json.loads((kit / ".vscode/settings.json").read_bytes())
    words = settings["python.testing.pytestArgs"] if words is None else words
    out = run(sys.executable, "-m", "pytest", "--collect-only", "-q", *words, cwd=folder).out
    assert out.count("test_euclid.py::test_gcd_search\n") == 1


@pytest.mark.parametrize(("marks", "clears"), [({}, False), ({"WT_SESSION": "1"}, True)])
def test_an_old_windows_console_gets_no_escape_codes(capsys, monkeypatch, marks, clears):
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(os, "environ", marks)
        windows.setattr(sys.stdout, "isatty", lambda: True)
        console.start_afresh()
        console.say("done", 32)
    assert ("\x1b" in capsys.readouterr().out) == clears


@pytest.mark.parametrize(
    ("body", "said"),
    [("import time; time.sleep(600)", "wait"), ("return gcd(a, b)", "RecursionError|recurs")],
)
def test_sleep_and_endless_recursion_cost_only_the_check(kit, body, said):
    write(kit, {"exercises/euclid.py": f"def gcd(a, b):\n    {body}"})
    ran = run(*FACTORKIT, "check", "gcd")
    assert ran.code == 1 and re.search(said, ran.out) and "euclid.py:2" in ran.out
