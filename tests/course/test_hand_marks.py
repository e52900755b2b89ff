"""marks.csv, items marked only by hand, and the worth of one function or problem."""

import openpyxl
import pytest
from support import HALF, RIGHT, configure, grade_class, gradebook, make_course, ok, refusal, write

WORK = {"zn7/euclid.py": RIGHT, "jberg/euclid.py": HALF}
HEADER = "id,item,points,comment\n"


def report(course, id_):
    return (course / f"grades/reports/{id_}.html").read_text("utf-8")


def test_an_appeal_replayed_does_not_give_the_graders_reason_for_a_manual_mark(course, tmp_path):
    write(course, {"marks.csv": HEADER + "jberg,gcd,6,Appeal"})
    work = write(tmp_path / "work", {"euclid.py": RIGHT.replace("abs(a)", "a")})
    junit, summary = tmp_path / "junit.xml", tmp_path / "summary.md"
    outputs = "--junit", junit, "--summary", summary
    said = ok("grade", work, "--course", course, "--student", "jberg", *outputs)
    assert "6/7" in said
    for text in (said, junit.read_text("utf-8"), summary.read_text("utf-8")):
        assert "Staff set these points" in text and "80%" not in text


def test_a_mark_replaces_a_score_survives_regrading_and_can_be_taken_back(course):
    grade_class(course, WORK)
    untouched = course / "grades/reports/zn7.html"
    stamp = untouched.stat().st_mtime_ns
    write(course, {"marks.csv": HEADER + "jberg,euclid.gcd_search,1.5,<b>Right idea</b>, on paper"})
    for _ in range(2):
        assert "0 graded anew" in grade_class(course, WORK)
        assert gradebook(course)["jberg"] == "8.5"
    assert untouched.stat().st_mtime_ns == stamp
    assert "&lt;b&gt;Right idea&lt;/b&gt;, on paper" in report(course, "jberg")
    configure(course, "[limits]\ntime_factor = 2")
    assert "2 graded anew" in grade_class(course, WORK)
    assert (gradebook(course)["jberg"], gradebook(course, "attention")["jberg"]) == ("8.5", "")
    write(course, {"marks.csv": HEADER + "jberg,gcd_search,,Only a comment"})
    grade_class(course, WORK)
    assert gradebook(course)["jberg"] == "7" and "Only a comment" in report(course, "jberg")


@pytest.mark.parametrize("is_applied_first", [True, False])
def test_a_mark_is_flagged_once_the_work_changes(course, is_applied_first):
    grade_class(course, WORK)
    write(course, {"marks.csv": HEADER + "jberg,euclid.gcd_search,1,"})
    if is_applied_first:
        grade_class(course, WORK)
    for _ in range(2):
        grade_class(course, {"jberg/euclid.py": RIGHT}, "--add")
        assert "has changed since" in gradebook(course, "attention")["jberg"]
    write(course, {"marks.csv": HEADER + "jberg,euclid.gcd_search,1,Looked again"})
    grade_class(course, {"jberg/euclid.py": RIGHT}, "--add")
    assert (gradebook(course)["jberg"], gradebook(course, "attention")["jberg"]) == ("8", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_marks_as_a_spreadsheet_saves_them(course, encoding):
    text = (
        "Week 1;;;\r\n;;;\r\nID;Item;Points;Comment\r\n42917;Euclid.GCD;6,5;Très bien\r\nTotal;;6,5"
    )
    write(course, {"marks.csv": text.encode(encoding)})
    grade_class(course, {"0042917/euclid.py": RIGHT})
    assert gradebook(course)["0042917"] == "9.5" and "Très bien" in report(course, "0042917")


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("jburg,gcd,1,", "Did you mean jberg?"),
        ("jberg,euclid.gdc,1,", "Did you mean euclid.gcd?"),
        ("jberg,gcd,70,", "from 0 to 7"),
        ("jberg,gcd,nan,", "from 0 to 7"),
        ("jberg,gcd,1,\njberg,gcd,2,", "two marks"),
    ],
)
def test_a_slip_in_a_row_is_named(course, tmp_path, row, said):
    write(course, {"marks.csv": HEADER + row})
    assert said in refusal("grade-class", course, write(tmp_path / "in", WORK))


def test_a_score_is_not_final_until_the_hand_items_are_marked(course):
    configure(course, "[by_hand]\nexplanation = 5")
    write(course, {"marks.csv": HEADER + "zn7,explanation,4,Clear"})
    grade_class(course, WORK)
    assert list(gradebook(course).values()) == ["", "", "14"]
    assert set(gradebook(course, "max_score").values()) == {"15"}
    assert gradebook(course, "status")["jberg"] == "awaiting marks"
    assert "not final" in report(course, "jberg") and "not final" not in report(course, "zn7")
    assert "jberg (awaiting marks)" in ok("return", course, "--to", "email")


def test_a_function_or_a_problem_is_reweighted_or_dropped_for_everyone(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]', release=True)
    configure(
        course, '[points]\neuclid.gcd = 14\n"euclid.gcd_search" = 0\n"worksheet.challenge" = 0'
    )
    grade_class(
        course,
        {"jberg/euclid.py": HALF, "jberg/answers.txt": (course / "keys/jberg.txt").read_bytes()},
    )
    assert (gradebook(course, "euclid")["jberg"], gradebook(course)["jberg"]) == ("14", "16")
    assert set(gradebook(course, "max_score").values()) == {"16"}
    configure(course, '"worksheet.euclid.gcd" = 0\n"worksheet.euclid.nothing" = 0')
    out = ok("grade-class", course, course / "grades/submissions")
    assert out.count("no such question") == 1 and gradebook(course)["jberg"] == "15"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("marks.csv", "id,item,score\njberg,gcd_search,2.5"),
        ("marks.csv", 'Student,ID,Item,Mark,Feedback\nJoost,jberg,gcd_search,"2,5",Good'),
        ("marks.csv", "id,item,points,score,comment,remark\njberg,gcd_search,2.5,9,,"),
        ("Marks.CSV", HEADER + "jberg,gcd_search,2.5,"),
        ("marks.xlsx", HEADER + "jberg,gcd_search,2.5,"),
    ],
)
def test_marks_under_other_names(course, name, text):
    write(course, {name: text})
    if name.endswith("xlsx"):
        book = openpyxl.Workbook()
        for line in text.splitlines():
            book.active.append(line.split(","))
        book.save(course / name)
    grade_class(course, WORK)
    assert gradebook(course)["jberg"] == "9.5"


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"marks.csv": HEADER + "jberg,gcd_search,2,5"}, "write 2.5"),
        ({"marks.csv": HEADER + "jberg,gcd_search,2,5,Good"}, "write 2.5"),
        ({"marks.csv": "id,item,points\njberg,gcd_search,2,5"}, "write 2.5"),
        ({"marks.csv": "id,item,Punkte\njberg,gcd_search,2"}, "'Punkte' is not read"),
        ({"marks.csv": "id,item,points,score\njberg,gcd_search,,2"}, "'score' is not read"),
        ({"marks.csv": "id,item,mark,score\njberg,gcd_search,1,2"}, "two columns"),
        ({"marks.csv": HEADER, "marks.xlsx": ""}, "both"),
        ({"marks.ods": ""}, "Save it as"),
        ({"marks (1).csv": HEADER}, "Save it as"),
    ],
)
def test_marks_that_could_be_misread_stop_the_run(course, tmp_path, files, said):
    write(course, files)
    assert said in refusal("grade-class", course, write(tmp_path / "in", WORK))


def test_a_mark_for_unreadable_work_counts_and_is_flagged(course):
    write(course, {"marks.csv": HEADER + "jberg,euclid,8,Read on paper"})
    grade_class(course, {"jberg.zip": "junk"})
    assert gradebook(course)["jberg"] == "8"
    assert "Only their marks by hand" in gradebook(course, "attention")["jberg"]


@pytest.mark.parametrize("is_applied_first", [True, False])
def test_a_mark_is_flagged_once_its_item_is_reweighted(course, is_applied_first):
    grade_class(course, WORK)
    write(course, {"marks.csv": HEADER + "jberg,gcd_search,3,"})
    if is_applied_first:
        ok("grade-class", course)
    configure(course, "[points]\neuclid = 100")
    ok("grade-class", course)
    assert "3 of 3 by hand, but is now worth 30" in gradebook(course, "attention")["jberg"]
    write(course, {"marks.csv": HEADER + "jberg,gcd_search,30,"})
    ok("grade-class", course)
    assert (gradebook(course)["jberg"], gradebook(course, "attention")["jberg"]) == ("100", "")
