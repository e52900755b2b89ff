"""One kit for the whole class."""

import io
import zipfile

import pytest
from support import RIGHT, cli, gradebook, make_course, needs_linux, ok, refusal, write


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    course = make_course(tmp_path_factory.mktemp("shared"), 'modules = ["euclid"]')
    ok("release", course, "--shared")
    return course


@pytest.fixture
def kit(shared, tmp_path, monkeypatch):
    with zipfile.ZipFile(shared / "release/shared.zip") as archive:
        archive.extractall(tmp_path / "kit")
    monkeypatch.chdir(tmp_path / "kit")
    return tmp_path / "kit"


def everything_in(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            content = archive.read(name)
            yield name.encode()
            yield from everything_in(content) if content.startswith(b"PK") else [content]


def test_it_holds_nobodys_name_and_no_answer(shared):
    text = b"\n".join(everything_in((shared / "release/shared.zip").read_bytes())).decode(
        errors="ignore"
    )
    key = (shared / "keys/zn7.txt").read_text("utf-8")
    factor = key.rpartition("= ")[2].strip()
    for private in (
        "Okonkwo",
        "Joost",
        "jberg",
        "0042917",
        "zn7",
        "example.edu",
        "a secret for",
        factor,
    ):
        assert private not in text


@pytest.mark.parametrize("typed", ["0042917", " 42917", "MOkonkwo@example.edu"])
def test_start_sets_up_the_students_own_worksheet(shared, kit, typed):
    assert "factorkit start" in cli("check", "euclid").out
    assert "M. O." in ok("start", typed)
    key = (shared / "keys/0042917.txt").read_text("utf-8")
    prompts = [
        line for line in (kit / "answers.txt").read_text("utf-8").split("\n")[1:] if "#" in line
    ]
    assert len(prompts) > 5 and all(line in key for line in prompts)
    assert typed.strip() in (kit / "worksheet.html").read_text("utf-8")


@needs_linux
def test_from_start_to_full_marks(shared, kit, tmp_path):
    assert "no worksheet for zn8" in refusal("start", "zn8")
    ok("start", "zn7")
    key = (shared / "keys/zn7.txt").read_bytes()
    write(kit, {"answers.txt": key, "exercises/euclid.py": RIGHT})
    assert "has answers for zn7" in refusal("start", "jberg")
    ok("start", "zn7@example.edu")
    assert ((kit / "answers.txt").read_bytes(), cli("check").code) == (key, 0)
    ok("pack", "--output", tmp_path / "in/zn7.zip")
    assert "not released" not in ok("grade-class", shared, tmp_path / "in")
    assert gradebook(shared)["zn7"] == "16"


def test_ids_that_differ_only_in_leading_zeros_get_their_own_worksheets(tmp_path, monkeypatch):
    course = make_course(tmp_path, 'modules = ["euclid"]', "id,name\n042,Ada Ali\n42,Bo Berg")
    ok("release", course, "--shared")
    monkeypatch.chdir(course / "release/shared")
    for id_, initials in (("042", "A. A."), ("42", "B. B.")):
        assert initials in ok("start", id_)
        given, key = (
            [line for line in path.read_text("utf-8").split("\n")[1:] if "#" in line]
            for path in (course / "release/shared/answers.txt", course / f"keys/{id_}.txt")
        )
        assert given == key
