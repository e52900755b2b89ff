"""Grade files for each LMS."""

import pytest
from exports import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE
from support import HALF, RIGHT, ROSTER, make_course, ok, refusal, rows, write

from factorkit.grader.course.folder import Course
from factorkit.grader.lms.common.tables import as_csv


def graded_course(tmp_path, roster):
    """Out of 10, the first student has 10, the second 7, and the third no score."""
    course = make_course(
        tmp_path, 'title = "Lab 1"\nmodules = ["euclid"]\nworksheet = false', roster
    )
    first, second, _ = Course(course).roster
    write(tmp_path / "work", {f"{first.id}/euclid.py": RIGHT, f"{second.id}/euclid.py": HALF})
    ok("grade-class", course, tmp_path / "work", "--jobs", 1)
    return course


def test_canvas(tmp_path):
    course = graded_course(tmp_path, CANVAS.replace("Okonkwo, Mira", "=cmd(), Mira"))
    assert "scaled from 10 to the LMS's 20" in ok("export", course, "--to", "canvas")
    assert rows(course / "export/canvas.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Lab 1 (90210)"],
        ["    Points Possible", "", "", "", "", "20.00"],
        ["'=cmd(), Mira", "4711", "0042917", "mokonkwo", "CS1-A", "20"],
        ["van der Berg, Joost", "4712", "0042918", "jberg", "CS1-A", "14"],
    ]
    assert "'=cmd" not in str(rows(course / "grades/gradebook.csv"))  # it reads "Mira =cmd()"
    assert "Quiz, Lab 1" in ok("export", course, "--to", "canvas", "--column", "New")
    assert [row[-1] for row in rows(course / "export/canvas.csv")] == ["New", "10", "10", "7"]
    assert "ignores" in refusal("export", course, "--to", "canvas", "--column", "Final Score")


def test_canvas_keeps_an_excusal_and_a_roster_of_our_own_is_linked(tmp_path):
    course = graded_course(tmp_path, ROSTER)
    write(tmp_path, {"c.csv": CANVAS.replace("4.00,,", "4.00,EX,")})
    assert "excused" in ok("export", course, "--to", "canvas", "--gradebook", tmp_path / "c.csv")
    assert [row[1] for row in rows(course / "export/canvas.csv")] == ["ID", "", "4712"]


def test_moodle(tmp_path):
    course = graded_course(tmp_path, MOODLE)
    ok("export", course, "--to", "moodle")
    expected = rows(tmp_path / "roster.csv")[:3]
    expected[1][4], expected[2][4] = "20", "14"
    assert rows(course / "export/moodle.csv") == expected


def test_moodle_in_another_language(tmp_path):
    header = "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,a,b,c,Kommentar\n"
    body = MOODLE.partition("\n")[2].replace("Participant ", "Teilnehmer/in")
    course = graded_course(tmp_path, header + body.replace("Well done", "=1"))
    ok("export", course, "--to", "moodle")
    first = rows(course / "export/moodle.csv")[1]
    assert (first[0], first[4], first[-1]) == ("Teilnehmer/in73019", "20", "-")


@pytest.mark.parametrize(
    ("separator", "encoding", "kind"), [(",", "utf-8-sig", "csv"), ("\t", "utf-16", "xls")]
)
def test_blackboard(tmp_path, separator, encoding, kind):
    course = graded_course(tmp_path, BLACKBOARD.replace('","', f'"{separator}"').encode(encoding))
    ok("export", course, "--to", "blackboard")
    assert rows(course / f"export/blackboard.{kind}", encoding, delimiter=separator) == [
        [
            "Last Name",
            "First Name",
            "Username",
            "Student ID",
            "Lab 1 [Total Pts: 20 Score] |660001",
        ],
        ["Okonkwo", "Mira", "mokonkwo", "0042917", "20"],
        ["van der Berg", "Joost", "j_berg", "0042918", "14"],
    ]


def test_brightspace(tmp_path):
    course = graded_course(tmp_path, BRIGHTSPACE)
    ok("export", course, "--to", "brightspace")
    assert rows(course / "export/brightspace.csv") == [
        ["OrgDefinedId", "Username", "Lab 1 Points Grade", "End-of-Line Indicator"],
        ["#0042917", "#mokonkwo", "20", "#"],
        ["#0042918", "#jberg", "14", "#"],
    ]


def test_without_the_lms_export(tmp_path):
    course = graded_course(tmp_path, ROSTER)
    for lms in ("canvas", "blackboard", "brightspace"):
        assert "for 2 students" in ok("export", course, "--to", lms)
    assert "--gradebook" in refusal("export", course, "--to", "moodle")
    assert "not a gradebook" in refusal(
        "export", course, "--to", "canvas", "--gradebook", tmp_path / "roster.csv"
    )


def test_no_cell_can_start_a_formula():
    written = as_csv([["=1+1", "+x", "-x", "@x", " =x", "a;=x", "-2.5", "-"]])
    assert written == "'=1+1,'+x,'-x,'@x,' =x,a;'=x,-2.5,-\r\n"
