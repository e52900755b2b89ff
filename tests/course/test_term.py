"""Several assignments, slip days, sections, and which attempt counts."""

import zipfile

import pytest
from exports import CANVAS
from support import (
    HALF,
    RIGHT,
    ROSTER,
    STUB,
    attempt,
    cli,
    configure,
    grade_class,
    gradebook,
    make_course,
    ok,
    refusal,
    rows,
    write,
)

from factorkit.grader.exercise.folder import built_in

TERM = """
timezone = "America/Los_Angeles"
worksheet = false
[late]
slip_days = 3
[assignments.hw1]
modules = ["euclid"]
deadline = "2026-03-04 23:59"
column = "Lab 1"
[assignments.hw2]
modules = ["trial_division"]
deadline = "2026-03-14 23:59"
late.percent_per_day = 25
"""
ONE = 'modules = ["euclid"]\nworksheet = false\ntimezone = "UTC"\ndeadline = "2026-03-04 23:59"\n'
TRIAL = built_in("trial_division").solution
USES_GCD = (
    TRIAL
    + """
from euclid import gcd
_smallest = smallest_factor
def smallest_factor(n): return gcd(_smallest(n), n)
"""
)


def hand_in(course, name, contents):
    return grade_class(course, contents, "--assignment", name)


def test_a_term_from_release_to_total(tmp_path):
    course = make_course(tmp_path, TERM.replace("worksheet = false", ""), CANVAS, release=True)
    for name, module, code in (("hw1", "euclid", RIGHT), ("hw2", "trial_division", TRIAL)):
        with zipfile.ZipFile(course / f"release/{name}/zn7.zip") as kit:
            assert [n for n in kit.namelist() if n.startswith("exercises")] == [
                f"exercises/{module}.py"
            ]
        key = (course / f"keys/{name}/zn7.txt").read_bytes()
        hand_in(course, name, {f"zn7/{module}.py": code, "zn7/answers.txt": key})
        assert (
            gradebook(course, "score", name)["zn7"] == gradebook(course, "max_score", name)["zn7"]
        )
    header, *_, (id_, first, second, total) = rows(course / "grades/term.csv")
    assert (header, id_, first) == (["id", "hw1", "hw2", "total"], "zn7", "16")
    assert int(total) == int(first) + int(second)
    ok("export", course, "--assignment", "HW1", "--to", "canvas")
    assert [row[-1] for row in rows(course / "export/hw1/canvas.csv")] == [
        "Lab 1 (90210)",
        "20.00",
        "20",
    ]
    assert "hw1, hw2" in refusal("export", course, "--to", "canvas")
    assert "Did you mean hw2" in refusal("release", course, "--assignment", "hw22")


def test_slip_days_are_spent_in_order_and_come_back(tmp_path):
    course = make_course(tmp_path, TERM)
    hand_in(course, "hw2", {attempt("zn7", 16, "trial_division.py"): TRIAL})
    assert gradebook(course, "score", "hw2")["zn7"] == "16"
    first = {attempt("zn7", 6): RIGHT}
    assert "hw2, score changed" in hand_in(course, "hw1", first)
    assert rows(course / "grades/term.csv")[-1] == ["zn7", "10", "12", "22"]
    assert "2 slip days used" in gradebook(course, "adjustments", "hw1")["zn7"]
    configure(course, "[assignments.hw1.extensions]\nzn7 = 2")
    hand_in(course, "hw1", first)
    assert rows(course / "grades/term.csv")[-1] == ["zn7", "10", "16", "26"]


def test_a_run_for_the_whole_term_names_each_assignment(tmp_path):
    course = make_course(tmp_path, TERM)
    assert "Assignment hw1:" not in hand_in(course, "hw1", {"zn7/euclid.py": RIGHT})
    assert ok("grade-class", course).startswith("Assignment hw1:")


@pytest.mark.parametrize("earlier", [RIGHT, "def gcd(a, b): return 1", None])
def test_a_later_assignment_builds_on_an_earlier_module_at_no_risk(tmp_path, earlier):
    course = make_course(tmp_path, TERM)
    work = {"zn7/trial_division.py": USES_GCD} | ({"zn7/euclid.py": earlier} if earlier else {})
    hand_in(course, "hw2", work)
    assert gradebook(course, "score", "hw2")["zn7"] == "16"


def test_a_later_kit_checks_and_packs_with_the_earlier_module(tmp_path, monkeypatch):
    kit = make_course(tmp_path, TERM, release=True) / "release/hw2/zn7"
    assert "copy `euclid.py` from your last kit" in (kit / "README.md").read_text("utf-8")
    monkeypatch.chdir(write(kit / "exercises", {"euclid.py": RIGHT, "trial_division.py": USES_GCD}))
    assert cli("check").code == 0
    assert "euclid.py" in ok("pack")


def test_a_course_that_becomes_a_term_keeps_its_numbers(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]', release=True)
    configure(course, "[assignments.first]\n[assignments.resit]")
    ok("release", course)
    plain, first, resit = (
        (course / "keys" / name / "zn7.txt").read_text("utf-8").partition("\n")[2]
        for name in ("", "first", "resit")
    )
    assert plain == first != resit


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[assignments."../a"]', "cannot name an assignment"),
        ("[assignments.total]", "cannot name an assignment"),
        ("[assignments.a]\nmoduls = []", "[assignments.a]: there is no key moduls"),
        ('timezone = "UTC"\n[sections]\nTuesday = "2026-03-04"', "nobody is in the section"),
        ('[points]\n"euclid.gdc" = 1', "Did you mean gcd?"),
    ],
)
def test_a_slip_in_the_settings_is_named(course, tmp_path, text, said):
    configure(course, text)
    assert said in refusal("grade-class", course, write(tmp_path / "in", {"zn7/euclid.py": RIGHT}))


def test_sections_have_their_deadlines_and_their_summary(tmp_path):
    course = make_course(tmp_path, ONE + '[sections."cs1-b"]\ndeadline = "2026-03-06"', CANVAS)
    grade_class(course, {attempt("zn7", 6): RIGHT, attempt("jberg", 6): RIGHT})
    assert list(gradebook(course).values()) == ["", "8", "10"]
    by_section = (course / "grades/index.html").read_text("utf-8").partition("By section")[2]
    assert (
        by_section.index("median 80%") < by_section.index("CS1-B") < by_section.index("median 100%")
    )


@pytest.mark.parametrize("in_one_download", [True, False])
@pytest.mark.parametrize(
    ("rule", "scores"), [("last", ["5", "9"]), ("Last on time", ["7", "7"]), ("best", ["7", "9"])]
)
def test_which_attempt_counts(tmp_path, rule, scores, in_one_download):
    course = make_course(tmp_path, f'{ONE}attempt = "{rule}"', ROSTER)
    first = {attempt("jberg", 4): HALF, attempt("zn7", 3): HALF}
    later = {attempt("jberg", 9): RIGHT, attempt("zn7", 5): RIGHT}
    for contents in [first | later] if in_one_download else [first, later]:
        grade_class(course, contents, *["--add"] * (not in_one_download))
    assert list(gradebook(course).values())[1:] == scores
    assert "0 graded anew" in grade_class(course, contents, "--add")
    assert list(gradebook(course).values())[1:] == scores


def test_the_best_attempt_is_chosen_with_the_penalty_on_manual_marks_too(tmp_path):
    course = make_course(tmp_path, f'{ONE}attempt = "best"\n[by_hand]\nviva = 10', ROSTER)
    write(course, {"marks.csv": "id,item,points\nzn7,viva,10"})
    grade_class(course, {attempt("zn7", 3): HALF, attempt("zn7", 6): RIGHT})
    assert gradebook(course)["zn7"] == "17"  # and not 80% of 20


def test_staff_are_told_if_one_submitted_time_makes_two_attempts_late(tmp_path):
    course = make_course(tmp_path, f'{ONE}attempt = "last_on_time"', ROSTER)
    grade_class(course, {"zn7/euclid.py": HALF})
    configure(course, '[submitted]\nzn7 = "2026-03-06 10:00"')
    ok("grade-class", course)
    assert not gradebook(course, "attention")["zn7"]
    grade_class(course, {"zn7/euclid.py": RIGHT}, "--add")
    assert "was used for 2 attempts" in gradebook(course, "attention")["zn7"]


@pytest.mark.parametrize("rule", ["last", "last_on_time", "best"])
def test_a_later_attempt_that_cannot_be_read_is_flagged_under_every_rule(tmp_path, rule):
    course = make_course(tmp_path, f'{ONE}attempt = "{rule}"', ROSTER)
    earlier = {attempt("jberg", 1): HALF, attempt("jberg", 2): HALF + "# again"}
    grade_class(course, earlier | {attempt("jberg", 3, "euclid.rtf"): "{\\rtf1 def gcd}"})
    assert gradebook(course)["jberg"] == "7"
    assert "euclid.rtf was not graded" in gradebook(course, "attention")["jberg"]


@pytest.mark.parametrize(
    ("table", "line"),
    [
        ("overrides", 'zn7 = { score = 0, reason = "Copied" }'),
        ("submitted", 'zn7 = "2026-03-05 09:30"'),
        ("extensions", 'zn7 = "2026-03-20"'),
        ("sections", 'A = "2026-03-20"'),
    ],
)
def test_what_is_meant_for_one_assignment_may_not_stand_above_all(tmp_path, table, line):
    course = make_course(tmp_path, TERM)
    assert "[assignments.hw1.overrides]" in hand_in(course, "hw1", {"zn7/euclid.py": RIGHT})
    configure(course, f"[{table}]\n{line}")
    for command in (["grade-class"], ["export", "--to", "canvas"]):
        assert f"[assignments.hw1.{table}]" in refusal(*command, course, "--assignment", "hw1")


def test_a_match_for_the_whole_term_that_fits_twice_is_flagged(tmp_path):
    course = make_course(tmp_path, TERM + '[matches]\nfinal = "zn7"')
    assert "more than one" not in hand_in(course, "hw1", {"final/euclid.py": RIGHT})
    hand_in(course, "hw2", {"final/trial_division.py": TRIAL})
    assert "more than one assignment" in gradebook(course, "attention", "hw2")["zn7"]


@pytest.mark.parametrize("first", [{attempt("zn7", 6): STUB}, {attempt("zn7", 28): RIGHT}])
def test_slip_days_that_would_save_nothing_are_not_used(tmp_path, first):
    course = make_course(tmp_path, TERM)
    hand_in(course, "hw1", first)
    hand_in(course, "hw2", {attempt("zn7", 17, "trial_division.py"): TRIAL})
    assert rows(course / "grades/term.csv")[-1] == ["zn7", "0", "16", "16"]


def test_extra_slip_days_and_a_cap_on_them(tmp_path):
    settings = TERM.replace('"Lab 1"', '"Lab 1"\nmax_slip_days = 1') + "[extra_slip_days]\nzn7 = 2"
    course = make_course(tmp_path, settings)
    hand_in(course, "hw1", {attempt(id_, 6): RIGHT for id_ in ("jberg", "zn7")})
    hand_in(course, "hw2", {attempt(i, 17, "trial_division.py"): TRIAL for i in ("jberg", "zn7")})
    assert rows(course / "grades/term.csv")[2:] == [
        ["jberg", "9", "12", "21"],
        ["zn7", "9", "16", "25"],
    ]
    for report, left in (("hw1/reports/zn7", "4 slip days"), ("hw2/reports/zn7", "1 slip day")):
        assert f"You have {left} left" in (course / f"grades/{report}.html").read_text("utf-8")


def test_an_excused_student_has_no_score_no_notice_and_a_smaller_term(tmp_path):
    excused = "[assignments.hw1.overrides]\nzn7.excused = true\njberg = { excused = true }"
    course = make_course(tmp_path, TERM + excused)
    out = hand_in(course, "hw1", {attempt("zn7", 7): HALF, attempt("0042917", 1): RIGHT})
    assert "Joost" not in out and "Zoë" not in out
    assert rows(course / "grades/hw1/gradebook.csv")[-1][3:] == [
        "",
        "10",
        "excused",
        "",
        "",
        "",
        "1",
        "",
    ]
    hand_in(course, "hw2", {attempt("zn7", 17, "trial_division.py"): TRIAL})
    assert rows(course / "grades/term.csv")[-1] == ["zn7", "", "16", "16"]
    assert "<strong>16</strong>/16" in (course / "grades/term.html").read_text("utf-8")
    said = ok("export", course, "--assignment", "hw1", "--to", "canvas")
    assert "excused: jberg, zn7" in said and "for 1 student" in said
    assert "Wrote 1 mail" in ok("return", course, "--assignment", "hw1", "--to", "email")


def test_a_run_for_one_assignment_regrades_another_only_for_a_new_maximum(tmp_path):
    course, second = make_course(tmp_path, TERM), {"zn7/trial_division.py": TRIAL}
    hand_in(course, "hw1", {"zn7/euclid.py": HALF})
    configure(course, '[assignments.hw1.points]\n"euclid.gcd" = 3\n"euclid.gcd_search" = 7')
    assert "hw1 keeps results" in hand_in(course, "hw2", second)
    assert gradebook(course, "score", "hw1")["zn7"] == "7"
    assert "from 7 to 3" in ok("grade-class", course)
    write(course, {"course.toml": TERM + "[assignments.hw1.points]\neuclid = 50"})
    assert "hw1, score changed" in hand_in(course, "hw2", second)
    assert gradebook(course, "score", "hw1")["zn7"] == "35"
