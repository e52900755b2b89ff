"""What the tests share. Every person in them is invented."""

import contextlib
import csv
import io
import os
import subprocess
import sys
import sysconfig
import time
import venv
from pathlib import Path
from typing import NamedTuple

from factorkit.grader.cli import main
from factorkit.grader.course.selftest import submission_with
from factorkit.grader.exercise.folder import built_in
from factorkit.grader.files import as_zip
from factorkit.grader.grade import Job, Rubric, grade
from factorkit.grader.reports.outline import modules
from factorkit.grader.sandbox.process import Sandbox

PROJECT = Path(__file__).parents[1]
FACTORKIT = [sys.executable, "-m", "factorkit"]
ROSTER = """id,name,email
0042917,Mira Okonkwo,mokonkwo@example.edu
jberg,Joost van der Berg,jberg@example.edu
zn7,Zoë Núñez,zn7@example.edu
"""
RIGHT = built_in("euclid").solution  # 10 points
HALF = RIGHT + "\n\ndef gcd_search(n, candidates):\n    raise NotImplementedError\n"  # 7 points
STUB = built_in("euclid").stub


class Ran(NamedTuple):
    code: int
    out: str
    err: str


def cli(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(word) for word in words])
    return Ran(code, out.getvalue(), err.getvalue())


def ok(*words):
    ran = cli(*words)
    assert ran.code == 0, ran.err
    return ran.out


def refusal(*words):
    ran = cli(*words)
    assert (ran.code, ran.err.count("\n")) == (2, 1), ran
    return ran.err


def run(*words, env=None, **options):
    command, env = [str(word) for word in words], {**os.environ, **(env or {})}
    done = subprocess.run(command, capture_output=True, text=True, env=env, timeout=400, **options)
    return Ran(done.returncode, done.stdout, done.stderr)


def write(folder, contents):
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def zipped(contents):
    return as_zip({k: v.encode() if isinstance(v, str) else v for k, v in contents.items()})


def snapshot(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def make_course(folder, settings, roster=ROSTER, release=False):
    write(folder, {"roster.csv": roster})
    ok("init", folder / "course", "--roster", folder / "roster.csv")
    write(folder / "course", {"secret.txt": "a secret for the tests only"})
    if settings:
        write(folder / "course", {"course.toml": settings + "\n"})
    if release:
        ok("release", folder / "course")
    return folder / "course"


def configure(course, lines):
    with (course / "course.toml").open("a", encoding="utf-8") as file:
        file.write(lines + "\n")


def rows(path, encoding="utf-8-sig", **options):
    return list(csv.reader(io.StringIO(path.read_bytes().decode(encoding)), **options))


def gradebook(course, column="score"):
    header, *body = rows(course / "grades/gradebook.csv")
    return {row[0]: row[header.index(column)] for row in body}


def graded(module, extra="", sandbox=None, **others):
    """The model solutions with `extra` appended to one, and whole files replaced by `others`."""
    work = submission_with()
    work.sources[f"{module}.py"] += f"\n{extra}\n"
    work.sources |= {f"{name}.py": source for name, source in others.items()}
    return grade(Job(work, Rubric(sandbox=sandbox or Sandbox()), only=(module,)))


def shares(result):
    functions = (function for module in modules(result) for function in module.functions)
    return {each.name: round(each.score / each.max_score, 2) for each in functions}


def unpassed(result):
    return [check for check in result.checks if check.status != "passed"]


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")


def environment_without_factorkit(folder):
    """It borrows this one's third-party packages, to save downloading them again."""
    venv.create(folder)
    packages = next(folder.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin/python"
