"""The quizzes, read back by the rules of Moodle's and Canvas's importers."""

import re
import zipfile
from xml.etree import ElementTree

import pytest
from support import ok, write

SET = """title = "A/B <i> {1:SA:=x} [part_a]"
seed = "s"
versions = 3
[[problems]]
kind = "rho"
count = 2
points = 4
[[problems]]
kind = "dixon"
n = 629
[[problems]]
kind = "fermat"
n = 5959
[[problems]]
kind = "fermat"
digits = 16
[[problems]]
kind = "trap"
[[problems]]
kind = "challenge"
"""
CLOZE = re.compile(r"\{(\d+):(NUMERICAL|SHORTANSWER):([^}]+)\}")


def written(folder, format_):
    write(folder, {"set.toml": SET})
    said = ok("problems", folder / "set.toml", "--to", format_, "--out", folder / "quiz")
    assert "Problem 6 (trap), part (b) is left out" in said
    return folder / "quiz"


def from_moodle(folder):
    """Each pool, as its questions. A question is its blanks' right answers, and its feedback."""
    pools = []
    for question in ElementTree.parse(written(folder, "moodle") / "moodle.xml").getroot():
        if question.get("type") == "category":
            levels = question.findtext("category/text").replace("//", "|").split("/")
            assert levels[:3] == ["$course$", "top", "A|B <i> {1:SA:=x} [part_a]"]
            pools.append([])
            continue
        blanks = []
        for _, kind, answers in CLOZE.findall(question.findtext("questiontext/text")):
            assert all(each.startswith("=") for each in answers.split("~"))
            blanks.append({each[1:].removesuffix(":0") for each in answers.split("~")})
            assert kind == "SHORTANSWER" or all(re.fullmatch(r"\d{1,12}", a) for a in blanks[-1])
        pools[-1].append((blanks, question.findtext("generalfeedback/text")))
    return pools


def from_canvas(folder):
    archive = zipfile.ZipFile(written(folder, "qti") / "qti.zip")
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    files = (archive.read(each.get("href")) for each in manifest.iterfind(".//{*}file"))
    quiz, meta = map(ElementTree.fromstring, files)
    assert quiz[0].get("title") == meta.findtext("{*}title") == "A/B <i> {1:SA:=x} [part_a]"
    groups = quiz.findall(".//{*}section/{*}section")
    points = [group.findtext(".//{*}points_per_item") for group in groups]
    assert (
        points == ["4", "4", "7", "4", "4", "3", "10"]
        and meta.findtext("{*}points_possible") == "36"
    )
    assert {group.findtext(".//{*}selection_number") for group in groups} == {"1"}
    return [[_canvas_question(item) for item in group.iterfind("{*}item")] for group in groups]


def _canvas_question(item):
    text, blanks = item.findtext("{*}presentation/{*}material/{*}mattext"), []
    assert item.findtext(".//{*}fieldentry") == "fill_in_multiple_blanks_question"
    for blank in item.iterfind(".//{*}response_lid"):
        assert text.count(f"[{blank.get('ident').removeprefix('response_')}]") == 1
        blanks.append({each.text for each in blank.iterfind(".//{*}response_label//{*}mattext")})
    return blanks, item.findtext("{*}itemfeedback//{*}mattext")


@pytest.mark.parametrize("read", [from_moodle, from_canvas])
def test_each_problem_is_a_pool_and_every_right_answer_is_accepted(tmp_path, read):
    pools = read(tmp_path)
    assert [len(pool) for pool in pools] == [3, 3, 1, 1, 3, 3, 3]
    assert [len(pool[0][0]) for pool in pools] == [3, 3, 10, 4, 4, 4, 5]
    (*_, useless, useful, x_y, factor), feedback = pools[2][0]
    assert {"73, 80, 94", "94,73,80", "59 87", "62, 87, 94", "59, 62, 73, 80"} <= useful
    assert "59, 62, 94" in useless and useless.isdisjoint(useful)
    assert {"472, 361", "472, 268", "101, 84"} <= x_y and "361, 472" not in x_y
    assert (
        {"17", "37", "37, 17"} <= factor and "629" not in factor and "So 629 = 37 × 17" in feedback
    )
    (start, _, x_y, factors), _ = pools[3][0]
    assert start == {"78"} and "21, 80" not in x_y and {"59, 101", "101, 59"} <= factors
    assert all(len([a for a in blank if a.isdecimal()]) == 2 for blank in pools[6][0][0])
