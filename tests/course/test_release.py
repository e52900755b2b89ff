"""`init`, `release` and `practice`."""

import re
import shutil
import zipfile

import pypdf
from support import ROSTER, configure, make_course, ok, refusal, snapshot, write

SMALL = 'modules = ["euclid", "dixon"]'


def test_a_rerun_gives_the_same_bytes_and_so_does_a_fresh_start(tmp_path):
    course = make_course(tmp_path, SMALL, release=True)
    before = snapshot(course)
    ok("release", course)
    assert snapshot(course) == before
    for folder in ("release", "keys", "problems"):
        shutil.rmtree(course / folder)
    ok("release", course)
    assert snapshot(course) == before


def test_late_enrolments_are_added_and_change_no_one_else(tmp_path):
    course = make_course(tmp_path, SMALL, release=True)
    before = snapshot(course / "release"), (course / "secret.txt").read_text()
    late = "".join(f"late{i},Late {i},\n" for i in range(9))  # enough to use several processes
    write(tmp_path, {"new.csv": f"id,name,email\n{late}" + ROSTER.split("\n", 2)[2]})
    assert "0042917" in ok("init", course, "--roster", tmp_path / "new.csv")
    assert "12 kits" in ok("release", course)
    assert before[0].items() <= snapshot(course / "release").items()
    assert (course / "secret.txt").read_text() == before[1]


def test_each_course_gets_its_own_private_secret(tmp_path):
    write(tmp_path, {"r.csv": ROSTER})
    for name in "ab":
        ok("init", tmp_path / name, "--roster", tmp_path / "r.csv")
        ok("release", tmp_path / name)
    assert (tmp_path / "a/secret.txt").stat().st_mode & 0o077 == 0
    assert len({(tmp_path / f"{name}/problems/zn7.json").read_text() for name in "ab"}) == 2


def test_a_change_of_settings_leaves_released_problems_alone(tmp_path):
    course = make_course(tmp_path, SMALL, release=True)
    before = snapshot(course / "keys")
    configure(course, 'difficulty = "hard"')
    assert "are kept" in ok("release", course)
    assert snapshot(course / "keys") == before


def test_staff_edits_are_kept_and_zipped(tmp_path):
    course = make_course(tmp_path, SMALL, release=True)
    write(course, {"release/zn7/README.md": "Our own words", "course.toml": 'modules = ["euclid"]'})
    assert "Kept your edit of release/zn7/README.md" in ok("release", course)
    with zipfile.ZipFile(course / "release/zn7.zip") as kit:
        assert kit.read("README.md") == b"Our own words"
        assert "exercises/dixon.py" not in kit.namelist()


def test_zeros_lost_to_a_spreadsheet_are_noticed(tmp_path):
    course = make_course(tmp_path, SMALL, release=True)
    write(course, {"roster.csv": ROSTER.replace("0042917", "42917")})
    assert "leading zeros" in refusal("release", course)


def test_a_worksheet_shows_no_answer_and_its_key_does(released):
    factor = re.search(r"challenge.a = (\d+)", (released / "keys/zn7.txt").read_text("utf-8"))[1]
    assert factor in (released / "keys/zn7.html").read_text("utf-8")
    everyone = (released / "print/worksheets.html").read_text("utf-8")
    assert (everyone.count('class="sheet"'), factor in everyone) == (3, False)
    assert "<math" in everyone
    assert "&lt;sup" not in (released / "keys/zn7.html").read_text("utf-8")


def test_pdfs_hold_names_as_text_in_any_script(tmp_path):
    names = ["王小明", "Ζωή Иванова", '#panic("x") *$a_b$* \\', "\U0010fffd"]
    roster = "id\tname\n" + "".join(f"{i}\t{name}\n" for i, name in enumerate(names))
    course = make_course(tmp_path, SMALL, roster)
    out = ok("release", course, "--pdf")
    text = "".join(p.extract_text() for p in pypdf.PdfReader(course / "print/worksheets.pdf").pages)
    assert all(name in text for name in names[:3])
    assert out.count("No font here") == 1
    before = snapshot(course)
    ok("release", course, "--pdf")
    assert snapshot(course) == before


def test_practice_sets_keep_coming(course):
    ok("practice", course, "--count", 2)
    ok("practice", course)
    pages = snapshot(course / "practice")
    assert set(pages) == {f"{n}{kind}.html" for n in (1, 2, 3) for kind in ("", "-answers")}
    assert len({re.search(rb"<math.*?</math>", page)[0] for page in pages.values()}) == 3
