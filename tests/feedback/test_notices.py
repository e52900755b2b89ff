"""Notices in a result."""

import json

from support import RIGHT, SLIP, make_course, needs_linux, ok, write

from factorkit.grader.exercise.folder import built_in
from factorkit.grader.notices import Kind, to_marker, to_staff, to_student
from factorkit.grader.result import Result

BROKEN_RULE = """
@symptom("gcd")
def slips(call, a, b):
    raise RuntimeError("a slip in a rule")
"""


def test_each_audience_reads_only_its_own_notices():
    result = Result(notes=["given"])
    result.tell([to_student(Kind.NOTE, "a"), to_marker(Kind.LATE, "b"), to_staff(Kind.NOTE, "c")])
    stored = Result.from_json(json.loads(json.dumps(result.to_json())))
    assert (stored.notes, stored.attention, stored.staff_notes) == (["given", "a"], ["b"], ["c"])
    assert stored.notices == result.notices


@needs_linux
def test_an_exception_in_the_explainer_is_recorded_for_staff_only(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]\nworksheet = false')
    rules = f"from factorkit.grader.checks import symptom\n{BROKEN_RULE}"
    write(course / "exercises/euclid", {**built_in("euclid").files, "mistakes.py": rules})
    ok("grade-class", course, write(tmp_path / "in", {"zn7/euclid.py": f"{RIGHT}\n{SLIP}"}))
    said = "The grader failed while explaining euclid.gcd (RuntimeError: a slip in a rule"
    assert said in (course / "grades/results/zn7.json").read_text("utf-8")
    assert said in (course / "grades/index.html").read_text("utf-8")
    assert "RuntimeError" not in (course / "grades/reports/zn7.html").read_text("utf-8")
