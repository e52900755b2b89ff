"""Rosters as people have them."""

import io
import tempfile
from pathlib import Path

import openpyxl
import pytest
from exports import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE
from hypothesis import given
from hypothesis import strategies as st
from support import ROSTER, ok, refusal, write

from factorkit.grader.course.folder import Course
from factorkit.grader.course.people import roster_file
from factorkit.grader.errors import UserError

PEOPLE = [("0042917", "Mira Okonkwo"), ("jberg", "Joost van der Berg"), ("zn7", "Zoë Núñez")]


def people(folder, content, encoding=None):
    students, _ = roster_file.read(write(folder, {"roster": content}) / "roster", encoding)
    return [(student.id, student.name) for student in students]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", " , "])
def test_any_encoding_and_separator(tmp_path, encoding, separator):
    untidy = "Class list, spring\n\n" + ROSTER.replace("id,name", " ID , NAME").replace(
        "\n", "\r\n,,\r\n"
    )
    assert people(tmp_path, untidy.replace(",", separator).encode(encoding)) == PEOPLE


def test_a_stray_byte_spoils_no_name(tmp_path):
    assert people(tmp_path, ROSTER.encode().replace(b"jberg@", b"jberg\x92@")) == PEOPLE


def test_an_unmarked_encoding_can_be_named(tmp_path):
    assert people(tmp_path, "id,name\n1,Łucja".encode("cp1250"), "cp1250") == [("1", "Łucja")]


def test_a_workbook_keeps_leading_zeros(tmp_path):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["Spring"], [], ["ID", "Name"], [42917, "Mira Okonkwo"], *PEOPLE[1:]):
        book.active.append(row)
    book.active["A4"].number_format = "0000000"
    book.save(buffer)
    assert people(tmp_path, buffer.getvalue()) == PEOPLE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("007\n\n b8 \n", [("007", ""), ("b8", "")]),
        ("Student ID\n007\n", [("007", "")]),
        (ROSTER + "Total,,3", PEOPLE),
        ("Section,SIS User ID,ID,Student\n,,,Points Possible\nA,7.0,1,Al", [("7", "Al")]),
        (CANVAS, [PEOPLE[0], ("0042918", "Joost van der Berg"), ("zn7", "Zoë Núñez")]),
        (
            MOODLE,
            [
                (f"{login}@example.edu", name)
                for login, (_, name) in zip(("mokonkwo", "jberg", "zn7"), PEOPLE, strict=True)
            ],
        ),
        (BLACKBOARD, [("mokonkwo", "Mira Okonkwo"), ("j_berg", "Joost van der Berg"), PEOPLE[2]]),
        (BRIGHTSPACE, [PEOPLE[0], ("0042918", "Joost van der Berg"), ("0042919", "Zoë Núñez")]),
        (
            "First Name,Last Name,SID,Email,Role\n"
            "Mira,Okonkwo,0042917,m@example.edu,Student\nT,A,,t@example.edu,TA",
            PEOPLE[:1],
        ),
        (
            "Vorname,Nachname,ID-Nummer,E-Mail-Adresse\nMira,Okonkwo,0042917,m@example.edu",
            PEOPLE[:1],
        ),
        (
            '"identifier","github_username","github_id","name"\n"Mira Okonkwo","","",""',
            [("Mira-Okonkwo", "Mira Okonkwo")],
        ),
        (
            "username,first_name,last_name,email,section,github_id,role\nzn7,Zoë,Núñez,,A,1,student\nboss,B,C,,,2,instructor",
            PEOPLE[2:],
        ),
        (
            "id,name,email,section,status\ns 1,A,,,\n".replace("s 1", "student001"),
            [("student001", "A")],
        ),
    ],
)
def test_each_systems_export(tmp_path, content, expected):
    assert people(tmp_path, content) == expected
    ok("init", tmp_path / "course", "--roster", tmp_path / "roster")
    assert [(s.id, s.name) for s in Course(tmp_path / "course").roster] == expected


def test_skipped_rows_are_noted(tmp_path):
    _, notes = roster_file.read(write(tmp_path, {"r.csv": CANVAS}) / "r.csv")
    assert [note.partition(":")[0] for note in notes] == [f"r.csv, row {n}" for n in (2, 3, 7)]


@pytest.mark.parametrize(
    "id_", ["JBERG", "../x", "a/b", "a\\b", ".", "", "CON", "x.", "zn7.zip", "4.29E+06", "x" * 101]
)
def test_a_bad_id_is_refused_by_row(tmp_path, id_):
    write(tmp_path, {"r.csv": f"{ROSTER}{id_},Someone,s@example.edu"})
    assert "row 5" in refusal("init", tmp_path / "course", "--roster", tmp_path / "r.csv")
    assert not (tmp_path / "course").exists()


def test_an_unclosed_quote_cannot_swallow_students(tmp_path):
    with pytest.raises(UserError, match="row 2: a quote"):
        people(tmp_path, ROSTER.replace("Mira", '"Mira'))


def test_a_name_that_looks_like_a_formula_survives_as_text(tmp_path):
    write(tmp_path, {"r.csv": "id,name\n1,=1+1\n"})
    ok("init", tmp_path / "course", "--roster", tmp_path / "r.csv")
    assert "'=1+1" in (tmp_path / "course/roster.csv").read_text("utf-8")
    assert Course(tmp_path / "course").roster.named("1").name == "=1+1"


words = st.sampled_from(
    [*',;\t"\n\r\0 /#@', "id", "name", "email", "role", "a", "B", "..", "7", "é"]
)


@given(st.binary() | st.lists(words, max_size=40).map(lambda parts: "".join(parts).encode()))
def test_any_file_gives_safe_ids_or_a_refusal(content):
    with tempfile.TemporaryDirectory() as folder:
        try:
            ids = [id_ for id_, _ in people(Path(folder), content)]
        except UserError as error:
            assert "roster" in str(error)
            return
    assert len({id_.casefold() for id_ in ids}) == len(ids) > 0
    assert all(Path(id_).name == id_ and id_ != ".." for id_ in ids)
