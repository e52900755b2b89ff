"""What a release stored opens whole. Never remake these samples: a new format gets a new folder."""

import json
import shutil
import sys
import zipfile

import pytest
from support import PROJECT, RIGHT, gradebook, ok, rows, run, write

from factorkit.grader.reports.html import feedback_page
from factorkit.grader.result import Result


@pytest.fixture
def course(tmp_path):
    return shutil.copytree(PROJECT / "tests/stored/1", tmp_path / "course")


def test_released_problems_are_marked_as_they_were(course, tmp_path):
    before = (course / "problems/zn7.json").read_bytes()
    ok("release", course)
    assert (course / "problems/zn7.json").read_bytes() == before
    write(tmp_path / "work/zn7", {"answers.txt": (course / "kit/answers.txt").read_bytes()})
    ok("grade-class", course, tmp_path / "work")
    assert gradebook(course, "raw_score") == {"zn7": "44"}
    assert gradebook(course) == {"zn7": "41.6"}  # a day late, and two points added


def cut_to(old, new):
    """The new record without the fields that have been added since the old one."""
    if isinstance(old, dict):
        return {key: cut_to(value, new[key]) for key, value in old.items()}
    if isinstance(old, list):
        return [cut_to(*pair) for pair in zip(old, new, strict=True)]
    return new


def test_a_result_keeps_every_field(course):
    stored = json.loads((course / "grades/results/zn7.json").read_text())
    result = Result.from_json(stored)
    assert cut_to(stored, result.to_json()) == stored
    assert "Zoë Núñez" in feedback_page(result)


def test_a_gradebook_can_be_exported(course):
    ok("export", course, "--to", "brightspace")
    assert rows(course / "export/brightspace.csv")[1] == ["#zn7", gradebook(course)["zn7"], "#"]


def test_a_kit_can_be_checked(course, monkeypatch):
    monkeypatch.chdir(write(course / "kit", {"exercises/euclid.py": RIGHT}))
    assert "42 of 42" in ok("check", "worksheet")
    assert "4/4" in ok("check", "euclid")


@pytest.fixture
def own(tmp_path):
    """It has the docs' totient, and a rho of its own that has no problems.py."""
    return shutil.copytree(PROJECT / "tests/stored/1-own-exercises", tmp_path / "own")


def test_hand_ins_to_own_exercises_score_as_they_did(own):
    before = rows(own / "grades/gradebook.csv")
    ok("grade-class", own, own / "hand-ins")
    assert [row[:-1] for row in rows(own / "grades/gradebook.csv")] == before


def test_a_late_enrolment_gets_the_problems_that_release_1_gave(own, tmp_path):
    write(tmp_path, {"late.csv": "id,name\nlate,Mira Okonkwo"})
    ok("init", own, "--roster", tmp_path / "late.csv")
    ok("release", own)
    made, stored = (
        json.loads((own / d / "late.json").read_text()) for d in ("problems", "late-enrolment")
    )
    assert made["problems"] == stored["problems"]
    assert (own / "keys/late.txt").read_bytes() == (own / "late-enrolment/late.txt").read_bytes()
    assert "<svg" in (own / "release/late/handouts/rho.html").read_text("utf-8")


def test_a_kit_with_own_exercises_runs_under_its_own_pytest_ini(own):
    with zipfile.ZipFile(own / "hand-ins/zn7.zip") as work:
        work.extractall(own / "kit")
    assert "14 passed" in run(sys.executable, "-m", "pytest", "-q", cwd=own / "kit").out
