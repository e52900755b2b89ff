"""Courses that releases 1.0 and 1.1 really made move into a record with nothing changed."""

import itertools
import json
import shutil

import pytest
from support import (
    PROJECT,
    files_kept,
    gradebook,
    killed,
    mails,
    ok,
    rows,
    snapshot,
    write,
)

STORED = PROJECT / "tests/stored"
NAMES = ("hw1", "hw2")


@pytest.fixture
def term(tmp_path):
    return shutil.copytree(STORED / "2-term", tmp_path / "term") / "course"


def assert_same_grades(term):
    """Apart from the id that was corrected after hw1 was graded."""
    for name in NAMES:
        old = rows(STORED / f"2-term/course/grades/{name}/gradebook.csv")
        new = rows(term / f"grades/{name}/gradebook.csv")
        assert [row[1:-1] for row in new] == [row[1:-1] for row in old]
        assert [bool(row[-1]) for row in new] == [bool(row[-1]) for row in old]
    assert rows(term / "grades/term.csv") == rows(STORED / "2-term/course/grades/term.csv")


def assert_nothing_lost(term):
    kept = set(snapshot(term).values())
    assert [
        name for name, data in snapshot(STORED / "2-term/course").items() if data not in kept
    ] == []
    views = [term / f"grades/{n}/{f}" for n in NAMES for f in ("submissions", "attempts")]
    assert files_kept(STORED / "2-term/course") <= set().union(*map(files_kept, views))


@pytest.mark.parametrize("source", ["", "course/grades/{}/submissions", "downloads/{}.zip"])
def test_a_term_has_the_same_grades_and_mails_nobody_again(term, mail_server, source):
    for name in NAMES:
        given = [term.parent / source.format(name)] if source else []
        assert "score changed" not in ok("grade-class", term, *given, "--assignment", name)
    assert_same_grades(term)
    assert_nothing_lost(term)
    settings = (term / "course.toml").read_text().replace("8025", str(mail_server.port))
    write(term, {"course.toml": settings})
    for name, count in zip(NAMES, (3, 2), strict=True):
        said = ok("return", term, "--assignment", name, "--to", "email", "--send")
        assert f"Sent 0; {count} had been mailed" in said
    write(term, {"marks.csv": (term / "marks.csv").read_text() + "jberg,explanation,2,\n"})
    ok("grade-class", term, "--assignment", "hw2")
    ok("return", term, "--assignment", "hw2", "--to", "email", "--send")
    assert mail_server.received == ["jberg@example.edu"]


def test_a_term_can_be_exported_and_returned_before_it_is_graded_again(term):
    ok("export", term, "--assignment", "hw1", "--to", "brightspace")
    exported = rows(term / "export/hw1/brightspace.csv")[1:]
    assert [row[:2] for row in exported] == [["#mira", "15"], ["#jberg", "14"], ["#zn7", "14.5"]]
    ok("return", term, "--assignment", "hw1", "--to", "email")
    page = mails(term / "export/hw1/mail")["mokonkwo@example.edu"][1]
    assert page == (term / "grades/hw1/reports/0042917.html").read_text("utf-8")


def test_a_student_who_was_dropped_before_the_upgrade_comes_back_with_their_work(term):
    write(term, {"roster.csv": (term / "roster.csv").read_text("utf-8") + "gone,Kemal Aydin,\n"})
    ok("grade-class", term, "--assignment", "hw1")
    assert gradebook(term, "score", "hw1")["gone"] == "10"


@pytest.mark.slow
def test_a_migration_that_is_killed_again_and_again_loses_nothing(term):
    for after in itertools.chain((0, 1, 3, 7, 1, 12, 30), itertools.count(50, 20)):
        if not killed(after, "grade-class", term, "--jobs", 1):
            break
    assert_same_grades(term)
    assert_nothing_lost(term)


def test_a_report_that_a_stopped_regrade_left_out_of_step_is_not_returned(term):
    path = term / "grades/hw1/results/zn7.json"
    result = json.loads(path.read_text())
    result["checks"][0]["score"] += 1
    path.write_text(json.dumps(result))
    assert "zn7 (run grade-class again)" in ok(
        "return", term, "--assignment", "hw1", "--to", "email"
    )


def test_a_bundle_knows_the_slip_days_and_the_corrected_id(term, tmp_path):
    ok("export", term, "--assignment", "hw2", "--to", "github")
    bundle = write(
        term / "export/hw2/github/course", {"secret.txt": (term / "secret.txt").read_text()}
    )
    ok("grade-class", bundle, term.parent / "downloads/hw2.zip", "--assignment", "hw2")
    assert gradebook(bundle, "score", "hw2") == gradebook(term, "score", "hw2")


@pytest.mark.parametrize("source", [[], ["course/grades/submissions"], ["download.zip"]])
def test_a_class_of_release_1_has_the_same_grades(tmp_path, source):
    folder = shutil.copytree(STORED / "1-class", tmp_path / "class")
    ok("grade-class", folder / "course", *(folder / each for each in source))
    new = rows(folder / "course/grades/gradebook.csv")
    assert [row[:-1] for row in new] == rows(STORED / "1-class/course/grades/gradebook.csv")
