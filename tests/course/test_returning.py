"""Feedback in bulk: each report reaches its own student, and nobody else."""

import io
import tarfile
import zipfile

import pytest
from exports import BRIGHTSPACE, CANVAS, MOODLE
from support import (
    HALF,
    RIGHT,
    ROSTER,
    configure,
    grade_class,
    make_course,
    ok,
    refusal,
    zipped,
)

SMALL = 'modules = ["euclid"]\nworksheet = false'
WORK = {f"{id_}/euclid.py": RIGHT for id_ in ("0042917", "jberg", "zn7")}


def returned(tmp_path, roster, contents, platform, settings=""):
    course = make_course(tmp_path, f"{SMALL}\n{settings}", roster)
    grade_class(course, contents)
    said = ok("return", course, "--to", platform)
    with zipfile.ZipFile(course / f"export/{platform}-feedback.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}, said


def test_canvas_gets_each_students_own_name_and_type_back(tmp_path):
    mira, joost = "okonkwomira_LATE_4711_880123_work.zip", "vanderbergjoost_4712_880456_euclid.py"
    files, _ = returned(
        tmp_path, CANVAS, {mira: zipped({"euclid.py": RIGHT}), joost: HALF}, "canvas"
    )
    page = zipfile.ZipFile(io.BytesIO(files[mira])).read("feedback.html").decode()
    assert "Mira" in page and "Joost" not in page
    assert b"# Score: 7/10" in files[joost] and b"Mira" not in files[joost]


@pytest.mark.parametrize(
    ("platform", "roster", "given"),
    [
        ("moodle", MOODLE, "Mira Okonkwo_73019_assignsubmission_file{}"),
        ("brightspace", BRIGHTSPACE, "51234-770042 - Mira Okonkwo - Mar 4, 2026 907 PM{}"),
    ],
)
def test_folders_keep_the_downloads_names(tmp_path, platform, roster, given):
    files, _ = returned(tmp_path, roster, {given.format("/euclid.py"): RIGHT}, platform)
    assert list(files) == [given.format("/feedback.html")]
    assert b"Mira" in files.popitem()[1]


def test_a_file_that_several_share_gets_nobodys_report(tmp_path):
    team = "okonkwomira_4711_880123_euclid.py"
    contents = {team: RIGHT, "nunezzoe_4713_880999_euclid.py": RIGHT}
    files, said = returned(
        tmp_path, CANVAS, contents, "canvas", f'[matches]\n"{team}" = ["0042917", "jberg"]'
    )
    assert team not in files and "0042917, 0042918" in said


def test_a_plain_folder_cannot_be_uploaded(course):
    grade_class(course, WORK)
    assert "--to email" in refusal("return", course, "--to", "canvas")


def test_a_canvas_group_that_nobody_listed_gets_no_members_report(tmp_path):
    contents = {"teamrho_4711_880123_euclid.py": RIGHT, "nunezzoe_4713_880999_euclid.py": RIGHT}
    override = '[overrides]\n0042917 = { add = -1, reason = "private" }'
    files, said = returned(tmp_path, CANVAS, contents, "canvas", override)
    assert list(files) == ["nunezzoe_4713_880999_euclid.py"]
    assert "others might get the report: 0042917." in said
    warned = ok("export", tmp_path / "course", "--to", "canvas")
    assert "0042917 may be in groups" in warned and "Each Student Individually" in warned


def test_one_canvas_upload_under_two_names_is_a_groups(tmp_path):
    names = "okonkwomira_4711_880123", "vanderbergjoost_4712_880123", "núñezzoë_4713_880999"
    files, _ = returned(tmp_path, CANVAS, {f"{name}_euclid.py": RIGHT for name in names}, "canvas")
    assert list(files) == [f"{names[2]}_euclid.py"]


def test_export_warns_only_if_members_scores_differ(tmp_path):
    team = "teamrho_4711_880123_euclid.py"
    course = make_course(tmp_path, f'{SMALL}\n[matches]\n"{team}" = ["0042917", "jberg"]', CANVAS)
    grade_class(course, {team: RIGHT})
    assert "Individually" not in ok("export", course, "--to", "canvas")
    configure(course, '[overrides]\njberg = { add = -1, reason = "private" }')
    ok("grade-class", course)
    assert "Each Student Individually" in ok("export", course, "--to", "canvas")


def as_canvas_reads(name):
    fields = name.split("_")
    assert not fields[-1].startswith("link")
    return [field for field in fields if field.isdecimal()][:2]


def as_tar(source):
    entry, packed = tarfile.TarInfo("euclid.py"), io.BytesIO()
    entry.size = len(source.encode())
    with tarfile.open(fileobj=packed, mode="w:gz") as tar:
        tar.addfile(entry, io.BytesIO(source.encode()))
    return packed.getvalue()


def test_canvas_gets_feedback_whatever_the_file_was_called(tmp_path):
    contents = {
        "okonkwomira_4711_880123_hw_1_bob.zip": zipped({"euclid.py": RIGHT}),
        "vanderbergjoost_4712_880456_x.tar.gz": as_tar(RIGHT),
        "nunezzoe_4713_880999_linked work": RIGHT,
    }
    files, _ = returned(tmp_path, CANVAS, contents, "canvas")
    by_user = {tuple(as_canvas_reads(name)): content for name, content in files.items()}
    assert b"Mira" in zipfile.ZipFile(io.BytesIO(by_user["4711", "880123"])).read("feedback.html")
    with tarfile.open(fileobj=io.BytesIO(by_user["4712", "880456"])) as tar:
        assert b"Joost" in tar.extractfile("feedback.html").read()
    assert "Zoë" in by_user["4713", "880999"].decode()


def test_the_best_attempts_report_goes_on_the_file_that_canvas_now_holds(tmp_path):
    course = make_course(tmp_path, f'{SMALL}\nattempt = "best"', CANVAS)
    grade_class(course, {"okonkwomira_4711_880123_euclid.py": RIGHT})
    grade_class(course, {"okonkwomira_4711_880500_euclid-1.py": HALF}, "--add")
    ok("return", course, "--to", "canvas")
    archive = zipfile.ZipFile(course / "export/canvas-feedback.zip")
    assert b"Score: 10/10" in archive.read("okonkwomira_4711_880500_euclid-1.py")


def test_a_moodle_group_of_one_is_not_returned_under_the_groups_number(tmp_path):
    roster = MOODLE.replace("Status,", "Status,Group,").replace("No submission,", "No submission,,")
    roster = roster.replace("Submitted,", "Submitted,Solo,", 1).replace(
        "Submitted,,", "Submitted,,,"
    )
    own = "Joost van der Berg_73020_assignsubmission_file"
    contents = {"Solo_73021_assignsubmission_file/euclid.py": RIGHT, f"{own}/euclid.py": RIGHT}
    files, said = returned(tmp_path, roster, contents, "moodle")
    assert list(files) == [f"{own}/feedback.html"] and "get the report: mokonkwo" in said


def test_moodle_drops_the_apostrophe_of_a_name(tmp_path):
    roster = ROSTER.replace("Okonkwo", "O'Brien")
    folder = "Mira OBrien_73019_assignsubmission_file"
    files, _ = returned(tmp_path, roster, {f"{folder}/euclid.py": RIGHT}, "moodle")
    assert list(files) == [f"{folder}/feedback.html"]


def test_a_brightspace_folder_with_a_groups_name_gets_no_report(tmp_path):
    folder = "{}-770042 - {} - Mar 4, 2026 907 PM/euclid.py"
    team, own = folder.format(5, "Blue - Mira Okonkwo 0042917"), folder.format(6, "Zoë Núñez")
    files, _ = returned(tmp_path, BRIGHTSPACE, {team: RIGHT, own: RIGHT}, "brightspace")
    assert list(files) == [own.replace("euclid.py", "feedback.html")]
