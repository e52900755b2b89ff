"""Each system's download, matched to the roster."""

import pytest
from exports import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE
from support import (
    HALF,
    RIGHT,
    ROSTER,
    STUB,
    configure,
    gradebook,
    make_course,
    ok,
    refusal,
    write,
    zipped,
)

SMALL = 'modules = ["euclid"]\nworksheet = false'
DEADLINE = 'deadline = "2026-03-04 23:59"\ntimezone = "America/Los_Angeles"'
RECEIPT = """Name: Joost van der Berg (j_berg)
Comments:
Name: Mira Okonkwo (mokonkwo)
Files:
\tOriginal filename: euclid.py
\tFilename: Lab_1_j_berg_attempt_2026-03-04-21-07-11_eucl~1.py
"""
METADATA = """
submission_1:
  :submitters:
  - {:name: Mira Okonkwo, :sid: 0042917, :email: other@example.edu}
  :created_at: 2026-03-05 07:59:11.204518000 Z
  :results:
    output: |
      submission_2:
        :submitters: []
submission_2:
  :submitters:
  - :name: Joost van der Berg
    :email: JBerg@example.edu
  :created_at: 2026-03-04 21:07:11.204518000 -08:00
""".replace(
    "{:name: Mira Okonkwo, :sid: 0042917, :email: other@example.edu}",
    ":name: Mira Okonkwo\n    :sid: 0042917",
)
DOWNLOADS = {
    "a folder for each student": (
        ROSTER,
        {"all/0042917/src/euclid.py": RIGHT, "all/JBerg.zip": zipped({"euclid.py": HALF})},
    ),
    "Canvas": (
        CANVAS,
        {
            "okonkwomira_4711_880123_euclid-2.py": RIGHT,
            "okonkwomira_4711_text.html": "",
            "vanderbergjoost_4712_880456_my_1_work.zip": zipped({"euclid.py": HALF}),
        },
    ),
    "Moodle": (
        MOODLE,
        {
            "Participant_73019_assignsubmission_file/euclid.py": RIGHT,
            "Joost van der Berg_73020_assignsubmission_file_euclid.py": HALF,
            "Joost van der Berg_73020_assignsubmission_onlinetext_/a.html": "",
        },
    ),
    "Gradescope": (
        ROSTER,
        {
            "export/submission_metadata.yml": METADATA,
            "export/submission_1/euclid.py": RIGHT,
            "export/submission_2/euclid.py": HALF,
        },
    ),
    "Blackboard": (
        BLACKBOARD,
        {
            "Lab_1_mokonkwo_attempt_2026-03-03-21-07-11_euclid.py": STUB,
            "Lab_1_mokonkwo_attempt_2026-03-04-21-07-11_euclid.py": RIGHT,
            "Lab_1_j_berg_attempt_2026-03-04-21-07-11.txt": RECEIPT,
            "Lab_1_j_berg_attempt_2026-03-04-21-07-11_eucl~1.py": HALF,
        },
    ),
    "Brightspace": (
        BRIGHTSPACE,
        {
            "index.html": "",
            "51234-770042 - Mira Okonkwo - Mar 4, 2026 1107 AM/euclid.py": STUB,
            "51234-770042 - Mira Okonkwo - Mar 4, 2026 907 PM/euclid.py": RIGHT,
            "51235-770042 - van der Berg, Joost - Mar 4, 2026 9:07 PM - euclid.py": HALF,
        },
    ),
}


def graded_class(tmp_path, roster, contents, settings="", packed=True):
    course = make_course(tmp_path, f"{SMALL}\n{settings}", roster)
    write(tmp_path / "download", contents)
    write(tmp_path, {"download.zip": zipped(contents)})
    return course, ok("grade-class", course, tmp_path / f"download{'.zip' * packed}", "--jobs", 1)


@pytest.mark.parametrize("packed", [True, False])
@pytest.mark.parametrize("layout", DOWNLOADS)
def test_a_download_is_recognised_and_matched(tmp_path, layout, packed):
    course, out = graded_class(tmp_path, *DOWNLOADS[layout], packed=packed)
    assert f"Read as {layout}" in out
    assert list(gradebook(course).values()) == ["10", "7", ""]
    assert "unmatched" not in out
    assert "missing: Zoë Núñez" in out


@pytest.mark.parametrize(
    ("layout", "scores"), [("Gradescope", ["10", "7"]), ("Moodle", ["10", "5.6"])]
)
def test_times_in_a_download_count_in_the_courses_zone(tmp_path, layout, scores):
    course, _ = graded_class(tmp_path, *DOWNLOADS[layout], DEADLINE)
    assert list(gradebook(course).values())[:2] == scores


def test_canvas_late_flag_is_listed_and_costs_what_staff_say(tmp_path):
    contents = {"okonkwomira_LATE_4711_880123_euclid.py": RIGHT}
    course, out = graded_class(tmp_path, CANVAS, contents, "[late]\ndays_if_flagged = 2")
    assert "late: 0042917" in out
    assert gradebook(course)["0042917"] == "8"


def test_numbers_that_the_roster_lacks_fall_back_on_names_and_say_so(tmp_path):
    course, out = graded_class(tmp_path, ROSTER, DOWNLOADS["Canvas"][1])
    assert "matched by name: 0042917, jberg" in out
    write(tmp_path, {"canvas.csv": CANVAS})
    again = ok("grade-class", course, tmp_path / "download", "--gradebook", tmp_path / "canvas.csv")
    assert "matched by name" not in again
    assert gradebook(course)["0042917"] == "10"


def test_doubtful_work_is_listed_and_can_be_assigned(tmp_path):
    twin = "1-7 - Mira Okonkwo - Mar 4, 2026 907 PM"
    contents = {f"{twin}/euclid.py": RIGHT, "2-7 - No Body - Mar 4, 2026 907 PM/euclid.py": HALF}
    course, out = graded_class(tmp_path, ROSTER + "twin,Mira Okonkwo,", contents)
    assert f"ambiguous: {twin}" in out
    assert "unmatched: 2-7 - No Body" in out
    assert set(gradebook(course).values()) == {""}
    configure(course, f'[matches]\n"{twin}" = ["twin", "zn7"]')
    ok("grade-class", course, tmp_path / "download")
    assert gradebook(course) == {"0042917": "", "jberg": "", "zn7": "10", "twin": "10"}


def test_rival_folders_are_not_guessed_between(tmp_path):
    course, out = graded_class(tmp_path, ROSTER, {"zn7/euclid.py": RIGHT, "zn7.zip": zipped({})})
    assert "zn7 and zn7.zip" in out
    assert gradebook(course, "status")["zn7"] == "ambiguous"


def test_a_moodle_worksheet_from_another_assignment_misplaces_no_one(tmp_path):
    contents = {"Joost van der Berg_73019_assignsubmission_file/euclid.py": RIGHT}
    course, out = graded_class(tmp_path, MOODLE, contents)
    assert "ambiguous" in out
    assert set(gradebook(course).values()) == {""}


def test_classroom_repositories_are_matched_by_login(tmp_path):
    contents = {"cs1-lab-jberg/euclid.py": RIGHT, "cs1-lab-zn7/euclid.py": HALF}
    assert list(gradebook(graded_class(tmp_path, ROSTER, contents)[0]).values()) == ["", "10", "7"]


def test_a_bad_archive_affects_only_its_student(tmp_path):
    course = make_course(tmp_path, SMALL)
    contents = {"zn7/euclid.py": RIGHT, "jberg/../../x.py": "", "0042917.zip": b"junk", "../y": ""}
    write(tmp_path, {"d.zip": zipped(contents)})
    assert "unmatched: .." in ok("grade-class", course, tmp_path / "d.zip")
    assert list(gradebook(course, "status").values()) == ["unreadable", "unreadable", "graded"]


def test_the_wrong_download_leaves_the_grades_alone(tmp_path):
    course, _ = graded_class(tmp_path, ROSTER, {"zn7/euclid.py": RIGHT})
    assert "Nothing in" in refusal("grade-class", course, write(tmp_path / "x", {"a/b.py": ""}))
    assert gradebook(course)["zn7"] == "10"


def test_an_attempt_with_no_work_is_passed_over_and_a_partial_one_is_listed(tmp_path):
    contents = {
        "Lab_zn7_attempt_2026-03-03-21-07-11_euclid.py": RIGHT,
        "Lab_zn7_attempt_2026-03-04-21-07-11.txt": "Name: Zoë Núñez (zn7)\nComments: sorry",
        "Lab_jberg_attempt_2026-03-03-21-07-11_euclid.py": RIGHT,
        "Lab_jberg_attempt_2026-03-04-21-07-11_answers.txt": "a = 1",
    }
    course, out = graded_class(tmp_path, ROSTER, contents)
    assert list(gradebook(course).values()) == ["", "10", "10"]
    assert "unreadable: Joost" in out and "Other work of theirs was graded" in out


def test_a_moodle_worksheet_once_given_is_remembered(tmp_path):
    course, out = graded_class(tmp_path, ROSTER, DOWNLOADS["Moodle"][1], DEADLINE)
    assert "time unknown" in out
    write(tmp_path, {"w.csv": MOODLE.replace("Submitted", "Draft (not submitted)")})
    ok("grade-class", course, tmp_path / "download", "--gradebook", tmp_path / "w.csv")
    assert "draft: Joost" in ok("grade-class", course, tmp_path / "download")
    assert gradebook(course)["jberg"] == "5.6"
