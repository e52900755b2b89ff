"""The record: every attempt is kept, and each grade is worked out afresh from it."""

import io
import os
import shutil
import sqlite3
import tarfile
import zipfile
from datetime import datetime, timezone

import pytest
import yaml
from exports import CANVAS, MOODLE
from support import (
    HALF,
    RIGHT,
    STUB,
    attempt,
    configure,
    files_kept,
    grade_class,
    gradebook,
    killed,
    mails,
    make_course,
    ok,
    refusal,
    rows,
    snapshot,
    unwrapped,
    write,
    zipped,
)

SMALL = 'modules = ["euclid"]\nworksheet = false\n'
DEADLINE = 'timezone = "UTC"\ndeadline = "2026-03-04 23:59"\n'
WORK = {"zn7/euclid.py": RIGHT, "jberg/euclid.py": HALF}
MIRA, LATE = "okonkwomira_4711_{}_euclid.py", "okonkwomira_LATE_4711_{}_euclid.py"


def test_the_views_are_made_again_from_the_record_alone(course, tmp_path):
    assert "No download" in refusal("grade-class", course)
    grade_class(course, WORK | {"0042917.zip": "junk"})
    ok("grade-class", course)
    before = snapshot(course / "grades")
    for gone in (course / "grades", tmp_path / "download0"):
        shutil.rmtree(gone)
    (course / "cache.sqlite").unlink()
    assert "0 graded anew" in ok("grade-class", course)
    assert snapshot(course / "grades") == before


def test_a_download_may_follow_an_option(course, tmp_path):
    ok("grade-class", course, "--jobs", 1, write(tmp_path / "in", WORK))
    assert gradebook(course)["zn7"] == "10"


def test_a_record_that_is_newer_or_damaged_is_refused_and_left_alone(course):
    grade_class(course, WORK)
    database = sqlite3.connect(course / "record.sqlite")
    database.execute("PRAGMA user_version = 99")
    database.close()
    assert "newer factorkit" in refusal("grade-class", course)
    write(course, {"record.sqlite": "not a database, by a long way"})
    assert "backup" in refusal("export", course, "--to", "canvas")
    assert (course / "record.sqlite").read_text() == "not a database, by a long way"


def latin_1_tar():
    with tarfile.open(
        fileobj=(data := io.BytesIO()), mode="w:gz", encoding="latin-1", format=tarfile.GNU_FORMAT
    ) as tar:
        for name, text in (("résumé.txt", "notes"), ("euclid.py", RIGHT)):
            (member := tarfile.TarInfo(name)).size = len(text.encode())
            tar.addfile(member, io.BytesIO(text.encode()))
    return data.getvalue()


@pytest.mark.parametrize(
    "work",
    [
        {"zn7/euclid.py": RIGHT, "zn7/C:\\temp\\out.txt": "notes"},
        {"zn7.zip": zipped({"euclid.py": RIGHT, "C:\\temp\\out.txt": "notes"})},
        {"zn7/euclid.py": RIGHT, "zn7/..\\a\nb.txt": "notes"},
        {"zn7/euclid.py": RIGHT, os.fsdecode(b"zn7/\xe9.txt"): "notes", os.fsdecode(b"\xe9"): ""},
        {"zn7.tar.gz": latin_1_tar()},
    ],
)
def test_an_odd_file_name_costs_nobody_anything(course, work):
    grade_class(course, {"jberg/euclid.py": HALF} | work)
    shutil.copytree(course / "grades/submissions", course.parent / "copy")
    other = make_course(course.parent / "other", SMALL)
    ok("grade-class", other, course.parent / "copy", "--jobs", 1)
    assert gradebook(course) == gradebook(other) == {"0042917": "", "jberg": "7", "zn7": "10"}
    assert b"notes" in files_kept(course / "grades")


def test_a_damaged_resubmission_is_flagged_until_it_is_settled(course):
    grade_class(course, WORK)
    grade_class(course, {"jberg.zip": "junk"}, "--add")
    grade_class(course, {"zn7/euclid.py": RIGHT + "# again"}, "--add")
    for source in ([], [course / "grades/submissions"], [course.parent / "download0"]):
        ok("grade-class", course, *source)
        assert "damaged" in gradebook(course, "attention")["jberg"]
    assert gradebook(course)["jberg"] == "7" and b"junk" in files_kept(course / "grades")
    grade_class(course, {"jberg/euclid.py": RIGHT}, "--add")
    assert gradebook(course, "attention")["jberg"] == ""


def test_unreadable_work_stays_unreadable(course):
    grade_class(course, {"zn7/euclid.py": RIGHT, "jberg.zip": "junk"})
    ok("grade-class", course, course / "grades/submissions")
    assert gradebook(course, "status")["jberg"] == "unreadable"


def test_unmatched_work_is_kept_and_can_be_matched_and_unmatched_without_its_download(course):
    grade_class(course, {"zn7/euclid.py": RIGHT, "final.zip": zipped({"euclid.py": HALF})})
    assert HALF.encode() in files_kept(course / "grades/unmatched")
    for id_, scores in (("jberg", ["", "7", "10"]), ("0042917", ["7", "", "10"])):
        write(course, {"course.toml": f'{SMALL}[matches]\n"final.zip" = "{id_}"'})
        assert "unmatched:" not in ok("grade-class", course)
        assert list(gradebook(course).values()) == scores
    write(course, {"course.toml": SMALL})
    assert "unmatched: final.zip" in ok("grade-class", course)
    renamed = {"zn7/euclid.py": RIGHT, "jberg.zip": zipped({"euclid.py": HALF})}
    assert "unmatched:" not in grade_class(course, renamed)


def test_rival_work_is_settled_by_taking_one_away(course):
    grade_class(course, {"zn7/euclid.py": RIGHT, "zn7.zip": zipped({"euclid.py": HALF})})
    grade_class(course, {"zn7/euclid.py": RIGHT})
    assert (gradebook(course)["zn7"], gradebook(course, "attention")["zn7"]) == ("10", "")


def test_staff_can_choose_an_earlier_attempt(course):
    grade_class(course, {attempt("zn7", 1): HALF})
    grade_class(course, {attempt("zn7", 1): HALF, attempt("zn7", 2): RIGHT})
    configure(course, f'[matches]\n"{attempt("zn7", 1)}" = "zn7"')
    ok("grade-class", course)
    assert gradebook(course)["zn7"] == "7"


def test_wherever_a_regrade_is_killed_all_that_leaves_the_course_agrees(course):
    grade_class(course, {"zn7/euclid.py": RIGHT})
    seen = set()
    for after in (0, 3, 6, 7, 8):
        configure(course, "" if after else "[points]")
        settings = (course / "course.toml").read_text().partition("[points]")[0]
        write(course, {"course.toml": f"{settings}[points]\neuclid = {20 + after}"})
        before = gradebook(course)["zn7"]
        assert killed(after, "grade-class", course, course.parent / "download0")
        ok("return", course, "--to", "email")
        ok("export", course, "--to", "brightspace")
        score, ((text, page),) = gradebook(course)["zn7"], mails(course / "export/mail").values()
        assert f"is {score} of" in text and rows(course / "export/brightspace.csv")[1][1] == score
        assert page == (course / "grades/reports/zn7.html").read_text("utf-8")
        seen.add(score == before)
    assert seen == {True, False}  # some were killed before the commit, and some after


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (attempt("0042917", 3), attempt("0042917", 6)),
        (MIRA.format(880123), LATE.format(880124)),
    ],
)
@pytest.mark.parametrize("flags", [(), ("--add",)])
@pytest.mark.parametrize("order", [1, -1])
def test_an_extension_makes_the_later_attempt_count(tmp_path, first, second, flags, order):
    course = make_course(tmp_path, f'{SMALL}{DEADLINE}attempt = "last_on_time"', CANVAS)
    for download in [{first: HALF}, {second: RIGHT}][::order]:
        grade_class(course, download, *flags)
    assert gradebook(course)["0042917"] == "7"
    configure(course, '[extensions]\n"0042917" = 3')
    ok("grade-class", course, course / "grades/submissions")
    assert gradebook(course)["0042917"] == "10"


@pytest.mark.parametrize("flags", [(), ("--add",)])
def test_a_corrected_due_date_in_canvas_lifts_the_penalty(tmp_path, flags):
    course = make_course(tmp_path, SMALL + "late.days_if_flagged = 1", CANVAS)
    grade_class(course, {LATE.format(880123): RIGHT})
    grade_class(course, {"0042917/euclid.py": RIGHT}, *flags)  # which says nothing of lateness
    assert gradebook(course)["0042917"] == "9"
    grade_class(course, {MIRA.format(880123): RIGHT}, *flags)
    assert gradebook(course)["0042917"] == "10"


@pytest.mark.parametrize("size", [10, 3 * 2**20])
@pytest.mark.parametrize("is_essay_first", [True, False])
def test_an_essay_and_a_code_fix_are_both_kept(course, is_essay_first, size):
    configure(course, f"{DEADLINE}[by_hand]\nessay = 5")
    essay = {attempt("zn7", 2 if is_essay_first else 9, "essay.pdf"): b"%PDF" + bytes(size)}
    grade_class(course, {attempt("zn7", 2): HALF} | (essay if is_essay_first else {}))
    grade_class(course, {attempt("zn7", 3): RIGHT}, "--add")
    if not is_essay_first:
        grade_class(course, essay, "--add")
    assert {*essay.values(), RIGHT.encode()} <= files_kept(course / "grades/submissions")
    write(course, {"marks.csv": "id,item,points\nzn7,essay,4"})
    ok("grade-class", course)
    assert gradebook(course)["zn7"] == "14"
    grade_class(course, {attempt("zn7", 4): RIGHT + "# tidied"}, "--add")
    assert "has changed" not in gradebook(course, "attention")["zn7"]


def test_stubs_beside_an_essay_replace_no_work(course):
    grade_class(course, WORK)
    grade_class(course, {"zn7/euclid.py": STUB, "zn7/essay.pdf": "%PDF"}, "--add")
    assert gradebook(course)["zn7"] == "10"
    assert b"%PDF" in files_kept(course / "grades/submissions")


def test_a_group_under_matches_holds_when_its_sender_hands_in_again(tmp_path):
    matches = f'[matches]\n"{MIRA.format(880123)}" = ["0042917", "0042918"]'
    course = make_course(tmp_path, SMALL + matches, CANVAS)
    grade_class(course, {MIRA.format(880123): HALF})
    grade_class(course, {MIRA.format(880124): RIGHT, "nunezzoe_4713_1_euclid.py": HALF})
    assert gradebook(course)["0042917"] == gradebook(course)["0042918"] == "10"
    grade_class(course, {"vanderbergjoost_4712_880125_euclid.py": HALF})
    assert gradebook(course)["0042917"] == "10"
    assert "was a group's" in gradebook(course, "attention")["0042918"]
    ok("return", course, "--to", "canvas")
    (feedback,) = (course / "export").rglob("*.zip")
    assert [name[:8] for name in zipfile.ZipFile(feedback).namelist()] == ["nunezzoe"]


@pytest.mark.parametrize("rule", ["best", "last_on_time"])
def test_a_time_for_late_work_leaves_earlier_punctual_work_on_time(tmp_path, rule):
    course = make_course(tmp_path, f'{SMALL}{DEADLINE}attempt = "{rule}"', CANVAS)
    grade_class(course, {MIRA.format(880123): HALF})
    on_time = gradebook(course)["0042917"]
    configure(course, '[submitted]\n"0042917" = "2026-03-09 10:00"')
    grade_class(course, {LATE.format(880124): RIGHT})
    assert gradebook(course)["0042917"] == on_time


@pytest.mark.parametrize(("name", "content"), [("euclid.py", STUB), ("essay.pdf", "%PDF")])
def test_a_corrected_time_is_for_the_work_though_something_else_follows(course, name, content):
    configure(course, f'{DEADLINE}[submitted]\nzn7 = "2026-03-04 10:00"')
    grade_class(course, {attempt("zn7", 7): RIGHT, attempt("zn7", 8, name): content})
    assert gradebook(course)["zn7"] == "10"


def test_a_moodle_worksheet_can_be_corrected_and_a_stale_one_is_noticed(tmp_path):
    course = make_course(tmp_path, SMALL + DEADLINE, MOODLE)
    work = "Mira Okonkwo_73019_assignsubmission_file/euclid.py"
    sheets = {"wrong.csv": MOODLE.replace("Wednesday, 4", "Saturday, 14"), "right.csv": MOODLE}
    write(tmp_path, sheets)
    grade_class(course, {work: RIGHT}, "--gradebook", tmp_path / "wrong.csv")
    (mira,) = (id_ for id_, score in gradebook(course).items() if score == "0")
    ok("grade-class", course, "--gradebook", tmp_path / "right.csv")
    assert (gradebook(course)[mira], gradebook(course, "attention")[mira]) == ("10", "")
    grade_class(course, {work: RIGHT}, "--gradebook", tmp_path / "right.csv")
    grade_class(course, {work: RIGHT + "# again"})
    assert "time of their earlier work" in gradebook(course, "attention")[mira]


@pytest.mark.parametrize("name", ["old.py", "old.zip"])
def test_ignoring_one_file_leaves_the_rest_of_the_attempt(tmp_path, name):
    old = f"okonkwomira_4711_880124_{name}"
    course = make_course(tmp_path, f'{SMALL}[matches]\n"{old}" = []', CANVAS)
    content = zipped({"euclid.py": HALF}) if name.endswith(".zip") else HALF
    grade_class(course, {MIRA.format(880123): RIGHT, old: content})
    assert gradebook(course)["0042917"] == "10"
    assert HALF.encode() not in files_kept(course / "grades/submissions")
    assert HALF.encode() in files_kept(course / "grades/unmatched")


def test_a_new_name_for_an_assignment_takes_its_whole_record(course):
    grade_class(course, WORK | {"0042917.zip": "junk"})
    before = gradebook(course, "status")
    configure(course, "[assignments.hw1]\n[assignments.hw2]")
    said = grade_class(course, WORK, "--assignment", "hw2")
    assert "no longer names" in unwrapped(said)
    said = ok("grade-class", course, course / "grades/submissions", "--assignment", "hw1")
    assert "no longer names" not in unwrapped(said)
    assert gradebook(course, "status", "hw1") == before
    assert before["0042917"] == "unreadable"


def test_nobody_in_a_download_is_said_to_be_absent_from_it(course):
    grade_class(course, WORK)
    grade_class(course, {"jberg/euclid.py": RIGHT}, "--add")
    assert "--withdraw" not in grade_class(course, WORK | {"0042917/euclid.py": RIGHT})
    write(course / "grades/submissions", {"zn7.zip": zipped({"euclid.py": HALF})})
    assert "--withdraw" not in ok("grade-class", course, course / "grades/submissions")


def test_a_member_whom_gradescope_moves_to_another_group_has_that_groups_work(course):
    def export(*groups):
        listing = {}
        for number, (day, members) in enumerate(zip((3, 2), groups, strict=True)):
            submitters = [{":name": id_, ":sid": id_} for id_ in members]
            listing[f"submission_{number}"] = {
                ":submitters": submitters,
                ":created_at": datetime(2026, 3, day, tzinfo=timezone.utc),
            }
        return {
            "submission_metadata.yml": yaml.safe_dump(listing),
            "submission_0/euclid.py": RIGHT,
            "submission_1/euclid.py": HALF,
        }

    grade_class(course, export(["zn7", "jberg"], ["0042917"]))
    assert gradebook(course)["jberg"] == "10"
    grade_class(course, export(["zn7"], ["0042917", "jberg"]))
    assert gradebook(course)["jberg"] == gradebook(course)["0042917"] != gradebook(course)["zn7"]
