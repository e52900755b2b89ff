"""Who is who: dropping, renaming, shared addresses and sections."""

import pytest
from support import (
    HALF,
    RIGHT,
    ROSTER,
    attempt,
    configure,
    grade_class,
    gradebook,
    mails,
    make_course,
    ok,
    refusal,
    rows,
    write,
)

SMALL = 'modules = ["euclid"]\nworksheet = false\n'
LI = "li,Wei Li,{}\n"
CLASS = "id,name,email\n" + LI + "li2,Na Li,li@example.edu\n"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Integer factoring (1)
"Li, Wei",11,li,li,A,
"Li, Na",12,li2,li2,A,
"""
TERM = """timezone = "UTC"
worksheet = false
modules = ["euclid"]
late.slip_days = 2
[assignments.hw1]
deadline = "2026-03-04 23:59"
[assignments.hw2]
deadline = "2026-03-14 23:59"
"""


@pytest.mark.parametrize("email", ["wei@example.edu", "li@example.edu"])
@pytest.mark.parametrize("is_graded_again", [False, True])
def test_nothing_of_a_dropped_student_reaches_a_classmate(tmp_path, email, is_graded_again):
    settings = SMALL + '[overrides]\nli = { add = -9, reason = "Copied" }'
    course = make_course(tmp_path, settings, CLASS.format(email))
    work = {"li/euclid.py": RIGHT, "li2/euclid.py": HALF}
    grade_class(course, work)
    write(course, {"roster.csv": CLASS.replace(LI, ""), "canvas.csv": CANVAS})
    if is_graded_again:
        grade_class(course, work)
        assert gradebook(course) == {"li2": "7"}
    ok("export", course, "--to", "canvas", "--gradebook", course / "canvas.csv")
    assert [(row[1], row[-1]) for row in rows(course / "export/canvas.csv")[1:]] == [("12", "7")]
    ok("return", course, "--to", "email")
    ((text, page),) = mails(course / "export/mail").values()
    assert "is 7 of 10" in text and "Na Li" in page and "Copied" not in page


def test_a_strangers_row_in_an_export_gets_nobodys_score(tmp_path):
    course = make_course(tmp_path, SMALL, "id,email\nli2,li@example.edu")
    grade_class(course, {"li2/euclid.py": HALF})
    write(course, {"canvas.csv": CANVAS})
    ok("export", course, "--to", "canvas", "--gradebook", course / "canvas.csv")
    assert [row[1] for row in rows(course / "export/canvas.csv")[1:]] == ["12"]


@pytest.mark.parametrize("email", ["wei@example.edu", "li@example.edu"])
def test_init_does_not_take_a_newcomer_for_a_classmate(tmp_path, email):
    course = make_course(tmp_path, SMALL, CLASS.replace(LI, ""))
    write(tmp_path, {"late.csv": "id,name,email\n" + LI.format(email)})
    assert "Added li." in ok("init", course, "--roster", tmp_path / "late.csv")
    assert [row[1] for row in rows(course / "roster.csv")[1:]] == ["Na Li", "Wei Li"]


def test_a_newcomer_with_a_dropped_students_address_or_id_gets_none_of_their_work(course):
    grade_class(course, {"zn7/euclid.py": RIGHT, "jberg/euclid.py": HALF})
    write(course, {"roster.csv": "id,name,email\nsibling,Ana Núñez,zn7@example.edu"})
    assert "[renamed]" in ok("grade-class", course)
    later = (course / "roster.csv").read_text("utf-8") + "\njberg,Jo Berg,jo@example.edu"
    write(course, {"roster.csv": later})
    ok("grade-class", course)
    assert gradebook(course, "status") == {"sibling": "missing", "jberg": "missing"}


def test_ids_that_were_swapped_follow_their_students(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]', release=True)
    work = {
        f"{id_}/answers.txt": (course / f"keys/{id_}.txt").read_bytes() for id_ in ("zn7", "jberg")
    }
    grade_class(course, work | {"zn7/euclid.py": RIGHT, "jberg/euclid.py": HALF})
    swapped = ROSTER.replace("zn7,Z", "jberg,Z").replace("jberg,J", "zn7,J")
    write(course, {"roster.csv": swapped})
    ok("grade-class", course)
    assert gradebook(course) == {"0042917": "", "zn7": "13", "jberg": "16"}
    assert "Zoë" in (course / "grades/reports/jberg.html").read_text("utf-8")


@pytest.mark.parametrize("has_email", [True, False])
def test_a_corrected_id_keeps_the_slip_days_that_it_spent(tmp_path, has_email):
    roster = ROSTER if has_email else "id\nzn7\njberg"
    course = make_course(tmp_path, TERM, roster)
    grade_class(course, {attempt("zn7", 6): RIGHT}, "--assignment", "hw1")
    write(course, {"roster.csv": roster.replace("\nzn7", "\nznunez")})
    grade_class(course, {attempt("znunez", 15): RIGHT}, "--assignment", "hw2")
    if not has_email:  # nothing shows that the two are one, until staff say so
        configure(course, '[renamed]\nzn7 = "znunez"')
        for _ in range(2):
            ok("grade-class", course)
    assert ["znunez", "10", "9", "19"] in rows(course / "grades/term.csv")
    assert not (course / "grades/hw1/reports/zn7.html").exists()


def test_a_rename_of_someone_who_is_still_enrolled_is_refused(course):
    configure(course, '[renamed]\nzn7 = "jberg"')
    assert "zn7 is not the id of someone who has left" in refusal("release", course)


@pytest.mark.parametrize(
    ("rows_of_zoe", "section"),
    [
        (["Maths and Computing and Lecture"], "Maths and Computing"),
        (["Lab, Maths and Computing, and Lecture"], "Maths and Computing"),
        (["Lecture and Lab, Tuesday"], "Lab, Tuesday"),
        (["Lecture", "Lab, Tuesday", "Lecture"], "Lab, Tuesday"),
    ],
)
def test_a_sections_deadline_applies_however_it_is_listed(tmp_path, rows_of_zoe, section):
    roster = "id,name,section\n" + "".join(f'zn7,Zoë,"{each}"\n' for each in rows_of_zoe)
    settings = f'timezone = "UTC"\n[sections]\n"{section}" = "2026-03-05"\nMaths = "2026-03-20"'
    course = make_course(tmp_path, SMALL + settings, roster + "jberg,Joost,Maths\nasa,Åsa,")
    out = grade_class(course, {attempt(id_, 6): RIGHT for id_ in ("zn7", "jberg", "asa")})
    assert gradebook(course) == {"zn7": "9", "jberg": "10", "asa": "10"}
    assert "no deadline: Åsa" in out and "no section" in gradebook(course, "attention")["asa"]


def test_two_people_under_one_id_are_not_merged(tmp_path):
    write(tmp_path, {"r.csv": "id,name,section\na,Ada Ali,A\na,Bo Berg,B"})
    assert "repeats" in refusal("init", tmp_path / "course", "--roster", tmp_path / "r.csv")


def test_a_shared_mailbox_alone_passes_no_grade_to_a_new_student(tmp_path):
    course = make_course(tmp_path, SMALL, "id,name,email\nann,,family@example.edu")
    grade_class(course, {"ann/euclid.py": RIGHT})
    write(course, {"roster.csv": "id,name,email\nzed,Zed Quill,family@example.edu"})
    assert "[renamed]" in ok("grade-class", course)
    assert gradebook(course) == {"zed": ""}


def test_namesakes_who_were_enrolled_together_are_never_said_to_be_one(tmp_path):
    other = "al,Sam Lee,al@example.edu"
    course = make_course(tmp_path, SMALL, f"id,name,email\nann,Sam Lee,ann@example.edu\n{other}")
    grade_class(course, {"ann/euclid.py": RIGHT})
    write(course, {"roster.csv": f"id,name,email\n{other}"})
    assert "[renamed]" not in ok("grade-class", course)
