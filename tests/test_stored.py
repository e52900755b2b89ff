"""What a release stored opens whole. Never remake these samples: a new format gets a new folder."""

import json
import shutil

import pytest
from support import PROJECT, RIGHT, gradebook, ok, rows, write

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
