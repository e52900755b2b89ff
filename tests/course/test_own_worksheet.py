"""A worksheet that course.toml chooses with [[problems]]."""

import json
import re

from support import RIGHT, configure, grade_class, gradebook, make_course, ok, refusal, write

from factorkit.grader.exercise.problems.drawing import draw_set

CHOSEN = """
[[problems]]
kind = "rho"
count = 2
digits = 6
points = 5

[[problems]]
kind = "dixon"
n = 629
"""


def stored(course, id_="zn7", folder=""):
    return json.loads((course / "problems" / folder / f"{id_}.json").read_text())["problems"]


def test_it_is_released_marked_and_practised(tmp_path):
    course = make_course(tmp_path, f'modules = ["euclid"]\n{CHOSEN}', release=True)
    own, other = stored(course), stored(course, "jberg")
    assert [each["name"] for each in own] == ["rho", "rho2", "dixon"]
    assert own[2] == other[2] and own[0] != other[0]
    key = (course / "keys/zn7.txt").read_text("utf-8")
    slip = re.sub(r"rho2.factor = .*", "", (course / "keys/jberg.txt").read_text("utf-8"))
    work = {"zn7/euclid.py": RIGHT, "zn7/answers.txt": key, "jberg/answers.txt": slip}
    grade_class(course, work)
    assert gradebook(course) == {"0042917": "", "jberg": "15.5", "zn7": "27"}

    ok("practice", course)
    page = (course / "practice/1.html").read_text("utf-8")
    assert page.count("Pollard&#39;s rho") == 2 and "Dixon" in page and "Euclid" not in page
    assert ">629<" not in page and "rho2." not in page


def test_released_worksheets_keep_their_numbers_and_a_dropped_problem_leaves_practice(tmp_path):
    course = make_course(tmp_path, f'modules = ["euclid"]\n{CHOSEN}', release=True)
    before = stored(course)
    write(course, {"course.toml": f'modules = ["euclid"]\n{CHOSEN.replace("ts = 6", "ts = 5")}'})
    configure(course, '[points]\n"worksheet.rho2" = 0')
    assert "are kept" in ok("release", course) and stored(course) == before
    assert "rho2" not in (course / "release/zn7/answers.txt").read_text("utf-8")
    ok("practice", course)
    assert (course / "practice/1.html").read_text("utf-8").count("Pollard&#39;s rho") == 1


def test_in_a_term_each_assignment_takes_its_own_modules_problems_or_its_own_list(tmp_path):
    tables = "".join(f'[assignments.{m}]\nmodules = ["{m}"]\n' for m in ("rho", "dixon", "euclid"))
    own = '[[assignments.euclid.problems]]\nkind = "rho"\ndigits = 6'
    course = make_course(tmp_path, CHOSEN + tables + own)
    ok("release", course, "--shared")
    kinds = [
        [p["kind"] for p in stored(course, folder=name)] for name in ("rho", "dixon", "euclid")
    ]
    assert kinds == [["rho", "rho"], ["dixon"], ["rho"]]
    assert stored(course, folder="euclid")[0]["given"] != stored(course, folder="rho")[0]["given"]


def test_a_slip_in_the_list_stops_release_before_anything_is_stored(tmp_path):
    course = make_course(tmp_path, '[[problems]]\nkind = "rho"\nn = 101')
    assert "problem 1 (rho)" in refusal("release", course)
    assert not (course / "problems").exists()


def test_hard_gives_rho_a_larger_n_in_a_new_course_only():
    def n(difficulty, edition):
        return draw_set("key", ["rho"], difficulty, edition=edition)[0]["given"]["n"]

    assert n("hard", 2) < 50_000 < 100_000 < n("hard", 3) and n("normal", 2) == n("normal", 3)
