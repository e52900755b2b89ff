"""The secret, and changes to who and what is in a course."""

import openpyxl
import pytest
from support import (
    RIGHT,
    ROSTER,
    configure,
    gradebook,
    make_course,
    ok,
    refusal,
    rows,
    snapshot,
    write,
)

ZOE = "zn7,Zoë Núñez,zn7@example.edu\n"


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path, 'modules = ["euclid"]', release=True)


def hand_in(course, *ids):
    for id_ in ids:
        key = course / f"keys/{id_}.txt"
        answers = key.read_bytes() if key.exists() else ""
        write(course.parent / f"in/{id_}", {"euclid.py": RIGHT, "answers.txt": answers})
    return ok("grade-class", course, course.parent / "in", "--jobs", 1)


def test_a_lost_secret_is_not_replaced(course, tmp_path):
    (course / "secret.txt").unlink()
    assert "Restore" in refusal("init", course, "--roster", tmp_path / "roster.csv")
    assert not (course / "secret.txt").exists()


@pytest.mark.parametrize("has_record", [True, False])
def test_a_changed_secret_is_noticed_and_can_be_accepted(course, has_record):
    if not has_record:
        (course / "record.sqlite").unlink()
    write(course, {"secret.txt": "another secret, as long"})
    said = refusal("release", course)
    assert "has changed" in said
    configure(course, said[said.index("new_secret") : said.index(" first in")])
    hand_in(course, "zn7")
    assert gradebook(course)["zn7"] == "16"


def test_someone_with_no_kit_does_not_pass_for_full_marks(course):
    write(course, {"roster.csv": ROSTER + "late,Late Comer,\n"})
    hand_in(course, "zn7", "late")
    assert "No worksheet" in gradebook(course, "attention")["late"]
    ok("export", course, "--to", "canvas")
    assert [row[-1] for row in rows(course / "export/canvas.csv")[1:]] == ["16", "16", "10"]


def test_a_removed_module_takes_its_problems_with_it(tmp_path):
    both, alone = (
        make_course(tmp_path / name, f"modules = {modules}", release=True)
        for name, modules in (("a", ["euclid", "fermat"]), ("b", ["euclid"]))
    )
    write(both, {"course.toml": 'modules = ["euclid"]'})
    for course in (both, alone):
        hand_in(course, "zn7", "jberg")
    assert gradebook(both) == gradebook(alone) == {"0042917": "", "jberg": "16", "zn7": "16"}
    assert gradebook(both, "max_score") == gradebook(alone, "max_score")


def test_dropping_and_adding_again(course):
    configure(course, '[extensions]\n"zn7@example.edu" = 2')
    hand_in(course, "zn7", "jberg")
    write(course, {"roster.csv": ROSTER.replace(ZOE, "")})
    assert "left the roster: zn7" in ok("export", course, "--to", "canvas")
    assert "dropped: zn7" in hand_in(course)
    assert not (course / "grades/reports/zn7.html").exists()
    write(course, {"roster.csv": ROSTER})
    assert "0 graded anew" in hand_in(course)
    assert gradebook(course)["zn7"] == "16"


def test_a_corrected_name_is_taken(course, tmp_path):
    write(tmp_path, {"new.csv": ROSTER.replace("Zoë Núñez", "Zoë Núñez-Ito")})
    assert "to Zoë Núñez-Ito" in ok("init", course, "--roster", tmp_path / "new.csv")
    assert "Núñez-Ito" in (course / "roster.csv").read_text("utf-8")


def test_a_corrected_id_keeps_its_worksheet_and_its_settings(course):
    configure(course, '[overrides]\nzn7 = { add = 1, reason = "x" }')
    write(course, {"roster.csv": ROSTER.replace("zn7,", "znunez,")})
    write(course, {"keys/znunez.txt": (course / "keys/zn7.txt").read_bytes()})
    hand_in(course, "znunez")
    assert gradebook(course)["znunez"] == "17"


def test_line_ends_that_git_changed_are_not_edits(course):
    texts = {
        n: d for n, d in snapshot(course).items() if n.endswith((".py", ".html", ".txt", ".md"))
    }
    write(course, {name: data.replace(b"\n", b"\r\n") for name, data in texts.items()})
    configure(course, 'title = "A new title"')
    assert "Kept your edit" not in ok("release", course)
    assert "A new title" in (course / "release/zn7/worksheet.html").read_text("utf-8")


def test_an_id_with_combining_marks(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]\nworksheet = false', "id,name\nअनिल,Anil")
    hand_in(course, "अनिल")
    assert gradebook(course) == {"अनिल": "10"}


def test_a_roster_on_a_second_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Exported for the spring term"])
    sheet = book.create_sheet()
    for line in ROSTER.splitlines():
        sheet.append(line.split(","))
    book.save(tmp_path / "roster.xlsx")
    assert "3 students" in ok("init", tmp_path / "course", "--roster", tmp_path / "roster.xlsx")
