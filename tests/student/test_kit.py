"""A real kit, opened and used as a student would."""

import subprocess
import sys

import yaml
from support import HALF, RIGHT, cli, needs_linux, ok, run, wait_until, write

from factorkit.grader.course.settings.selftest import submission_with


@needs_linux
def test_a_kit_installs_and_works_where_factorkit_is_absent(kit, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", kit / ".venv"], check=True)
    tools = kit / ".venv/bin"
    summary = tmp_path / "summary.md"
    env = {"PATH": f"{tools}:/usr/bin:/bin", "GITHUB_STEP_SUMMARY": str(summary)}
    workflow = yaml.safe_load((kit / ".github/workflows/feedback.yml").read_text())
    install, check = (s["run"] for s in workflow["jobs"]["check"]["steps"] if "run" in s)
    assert run("bash", "-c", install, env=env).code == 0
    for absent in ("factorkit.reference", "IPython", "nbformat"):
        assert "No module" in run(tools / "python", "-c", f"import {absent}").err
    assert "invalid choice" in run(tools / "factorkit", "explain", "629").err
    assert run("bash", "-c", check, env=env).code == 1
    assert " failed, 1 skipped" in run(tools / "pytest", "-q").out

    write(kit / "exercises", submission_with().sources)
    assert run(tools / "pytest", "-q").code == 0
    gitlab = yaml.safe_load((kit / ".gitlab-ci.yml").read_text())["feedback"]["script"]
    assert gitlab[0] == install
    assert [run("bash", "-c", line, env=env).code for line in (check, gitlab[1])] == [0, 0]
    assert "Public checks: 39/39" in summary.read_text("utf-8")
    assert "age of the universe" in (kit / "report.html").read_text("utf-8")


def test_check_tests_the_form_of_answers_and_not_their_truth(kit):
    write(kit, {"answers.txt": "euclid.gcd = 1"})
    assert cli("check", "worksheet").code == 0
    write(kit, {"answers.txt": "euclid.gcd = one"})
    assert "line 1" in cli("check", "worksheet").out


@needs_linux
def test_what_pack_makes_scores_full(kit, released):
    assert "Not finished in euclid: gcd" in ok("pack")
    write(kit / "exercises", submission_with().sources)
    write(kit, {"answers.txt": (released / "keys/zn7.txt").read_bytes()})
    assert "Not finished" not in ok("pack")
    assert "168/168" in ok("grade", "submission.zip", "--course", released, "--student", "ZN7")
    other = cli(
        "grade", "submission.zip", "--course", released, "--student", "jberg", "--only", "worksheet"
    )
    assert "right for the numbers of zn7" in other.err
    assert "zn7" not in other.out


def test_hints_grow_stronger_and_follow_the_work(kit):
    assert "gcd, hint 1 of 3" in ok("hint")
    assert "gcd, hint 2 of 3" in ok("hint")
    write(kit, {"exercises/euclid.py": HALF})
    assert "gcd_search, hint 1 of 3" in ok("hint")


def test_watch_checks_again_on_each_save(kit, tmp_path):
    log = tmp_path / "log"
    command = [sys.executable, "-m", "factorkit", "check", "--watch"]
    with log.open("wb") as out, subprocess.Popen(command, stdout=out) as watcher:
        try:
            wait_until(lambda: b"Watching" in log.read_bytes())
            write(kit, {"exercises/euclid.py": RIGHT})
            wait_until(lambda: b"Public checks: 4/39" in log.read_bytes())
        finally:
            watcher.terminate()
    assert b"Write gcd in euclid.py" in log.read_bytes()
