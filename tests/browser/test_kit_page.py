"""kit.html, in a real Chromium that is offline, from file://."""

import ast
import base64
import gzip
import hashlib
import re
import zipfile

import pytest
from playwright.sync_api import expect
from support import RIGHT, SLIP, cli, make_course, ok, unwrapped, write

from factorkit.grader.exercise.folder import built_in
from factorkit.grader.feedback.newer_python import undefined_annotations
from factorkit.grader.student.start import pbkdf2_without_openssl

expect.set_options(timeout=90_000)
TERM = """
allowed_imports = ["numpy"]
[assignments.first]
modules = ["euclid", "digits"]
by_hand = { essay = { points = 2, question = "Why <b>so</b>?" } }
[assignments.second]
modules = ["rho"]
"""
SEARCH = RIGHT[RIGHT.index("def gcd_search") :]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = make_course(tmp_path_factory.mktemp("page"), "")
    ok("new-exercise", course, "digits")
    write(course, {"course.toml": TERM})
    ran = cli("release", course, "--assignment", "first", "--browser")
    assert "kit.html does not have numpy" in unwrapped(ran.out + ran.err)
    ok("release", course, "--assignment", "second", "--browser", "--shared")
    return course


@pytest.fixture
def browser(chromium):
    """A fresh profile, in which no page may ask for anything or raise an error."""
    context, trouble = chromium.new_context(offline=True), []
    context.on("request", lambda r: r.url.startswith(("file:", "blob:")) or trouble.append(r.url))
    context.on("weberror", lambda error: trouble.append(error.error))
    yield context
    context.close()
    assert trouble == []


def opened(browser, course, kit="first/zn7"):
    page = browser.new_page()
    page.goto((course / "release" / kit / "kit.html").as_uri())
    return page


def type_code(page, code):
    page.get_by_role("textbox", name="Your code").click()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(code)


def checked(page, code):
    expect(page.locator("#status")).to_contain_text("functions pass")
    type_code(page, code)
    page.keyboard.press("Control+Enter")
    expect(page.locator("#status")).to_contain_text("functions pass")
    return page.locator("#feedback").inner_text()


def ran(page, text):
    page.get_by_label("Try your functions").fill(text)
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("functions pass")
    return page.locator("#printed").inner_text()


def test_from_a_slip_to_full_marks(browser, course, tmp_path):
    page = opened(browser, course)
    expect(page.get_by_role("heading", name="Euclid's algorithm")).to_be_visible()
    assert "One small change" in checked(page, SLIP + SEARCH)
    expect(page.locator(".faulty")).to_have_text("return abs(b)")
    page.get_by_role("button", name="gcd: failed").click()
    page.get_by_role("button", name="Hint").click()
    expect(page.locator("#hints")).to_contain_text("gcd, hint 1 of 3")
    assert "Public checks: 4/4" in checked(page, RIGHT)
    assert ran(page, "print('<b>hi</b>'); gcd(111, 629)") == "<b>hi</b>\n37\n"

    page.reload()  # which opens at the first unfinished module
    expect(page.get_by_role("heading", name="Sums of digits")).to_be_visible()
    solution = (course / "exercises/digits/solution.py").read_text()
    assert "Public checks: 1/1" in checked(page, solution)
    page.get_by_role("button", name="Worksheet").click()
    page.get_by_label("The sum of the digits.").fill("twelve")
    expect(page.locator("[aria-invalid=true] + .remark")).to_contain_text("Cannot read `twelve`")
    key = (course / "keys/first/zn7.txt").read_text("utf-8")
    for name, answer in re.findall(r"(?m)^(\w+\.\w+) = (.*)", key):
        page.locator(f'[id="answer-{name}"]').fill(answer)
    page.get_by_role("button", name="Written work").click()
    expect(page.get_by_text("Why <b>so</b>?")).to_be_visible()
    page.get_by_label("Type your answer").fill("Parce que ça décroît.")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download submission").click()
    download.value.save_as(tmp_path / "submission.zip")
    assert zipfile.ZipFile(download.value.path()).read("essay.md").decode().endswith("décroît.")
    expect(page.locator("#message")).to_contain_text("euclid passes every public check")
    flags = "--course", course, "--assignment", "first", "--student", "zn7"
    write(course, {"marks.csv": "id,item,points\nzn7,essay,2\n"})
    assert re.search(r"Score: (\d+)/\1\b", ok("grade", tmp_path / "submission.zip", *flags))

    classmate = opened(browser, course, "first/jberg")  # on the same computer
    expect(classmate.locator(".cm-content")).to_contain_text("NotImplementedError")
    classmate.locator("#picker").set_input_files(tmp_path / "submission.zip")
    expect(classmate.locator("#message")).to_contain_text("euclid.py")
    expect(classmate.locator("#status")).to_have_text("2 of 2 functions pass.")


def test_the_zip_is_the_one_that_pack_makes(browser, course, tmp_path, monkeypatch):
    page = opened(browser, course)
    type_code(page, SLIP)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download submission").click()
    expect(page.locator("#message")).to_contain_text("Missing from answers.txt")
    with zipfile.ZipFile(course / "release/first/zn7.zip") as kit:
        kit.extractall(tmp_path)
    monkeypatch.chdir(write(tmp_path, {"exercises/euclid.py": SLIP}))
    said = unwrapped(ok("pack")).partition(" Hand in ")[0]
    assert unwrapped(page.locator("#message-text").inner_text().partition("\n")[2]) == said
    with zipfile.ZipFile(download.value.path()) as ours, zipfile.ZipFile("submission.zip") as packs:
        assert {n: ours.read(n) for n in ours.namelist()} == {
            n: packs.read(n) for n in packs.namelist()
        }


QUICK_ENDS = {
    "while True: pass": "would never end",
    "return gcd(a, b)": "recursed too deeply",
    "raise ValueError('<img src=x>')": "ValueError: <img src=x>",
    "return len(range(10**12))": "limit of this browser: a range",
}
SLOW_ENDS = {
    "return len(bytearray(10**9))": "ran out of memory",
    "import numpy": "your course allows numpy",
    "import functools; f = functools.cache(lambda n: n and f(n - 1)); f(9000)": "limit of",
    "import itertools; return sum(itertools.count())": "stopped from outside",
}


@pytest.mark.parametrize("ends", [QUICK_ENDS, pytest.param(SLOW_ENDS, marks=pytest.mark.slow)])
def test_code_that_runs_away_costs_only_its_own_check(browser, course, ends):
    page = opened(browser, course)
    search = "import math\n" + SEARCH.replace("= gcd(", "= math.gcd(")
    for body, said in ends.items():
        assert said in checked(page, f"def gcd(a, b):\n    {body}\n{search}")
        assert page.get_by_role("button", name="gcd_search: passed").is_visible()
        assert page.locator("#feedback img").count() == 0


@pytest.mark.slow
def test_a_recursion_that_never_ends_gets_only_its_faulty_line(browser, course):
    code = "def gcd(a, b):\n    if b == 0:\n        return abs(a)\n    else:\n"
    said = checked(opened(browser, course), f"{code}        return gcd(b, a // b)\n")
    assert set(re.findall(r"Look at euclid.py, line (\d+)", said)) == {"5"}


def test_the_shared_kit_asks_who_it_is_and_two_tabs_agree(browser, course):
    page = opened(browser, course, "second/shared")
    for typed, said in (
        ("nobody", "no worksheet for nobody"),
        ("ZN7@example.edu", "initials Z. N."),
    ):
        page.get_by_label("Your student id").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("#message")).to_contain_text(said)
    other = opened(browser, course, "second/shared")
    other.get_by_label("Your student id").fill("zn7")
    other.keyboard.press("Enter")
    checked(other, built_in("rho").solution)
    expect(other.get_by_role("img", name=re.compile("The walk mod"))).to_have_count(2)
    expect(page.locator("#message")).to_contain_text("in another tab")
    expect(page.get_by_role("button", name="✓ rho")).to_be_visible()
    page.get_by_role("button", name="Worksheet").click()
    n = re.search(
        r"n = (\d+)",
        re.sub("<.*?>", "", (course / "keys/second/zn7.html").read_text()).replace("n=", "n = "),
    )
    expect(page.locator("#worksheet")).to_contain_text(n[1])


def test_a_browser_that_stores_nothing_is_announced(browser, course):
    browser.add_init_script("Storage.prototype.setItem = () => { throw new Error('no') }")
    page = opened(browser, course)
    expect(page.get_by_role("alert")).to_contain_text("not saving your work")
    type_code(page, "# mine")
    expect(page.locator("#saved")).to_have_text("Not saved")


def test_the_page_holds_nothing_secret_and_later_releases_keep_it(course):
    page = (course / "release/first/zn7/kit.html").read_bytes()
    packed = re.findall(rb'(?:id="payload">|"files": ")([\w+/=]+)', page)
    everything = page + b"".join(gzip.decompress(base64.b64decode(each)) for each in packed)
    assert len(packed) == 2 and len(page) < 16e6 and b"test_public" in everything
    prime = re.search(r"challenge.a = (\d+)", (course / "keys/first/zn7.txt").read_text())[1]
    for secret in ("total += n % 10", "exact on long numbers", "a secret for the tests", prime):
        assert secret.encode() not in everything
    assert b"/site/factorkit/reference" not in everything and b"Mozilla Public License" in page
    ok("release", course, "--assignment", "first")
    assert (course / "release/first/zn7/kit.html").read_bytes() == page


def test_a_course_that_does_not_ask_gets_no_page(tmp_path):
    course = make_course(tmp_path, 'modules = ["euclid"]', release=True)
    assert not list(course.rglob("kit.html"))
    assert "kit.html" not in (course / "release/zn7/README.md").read_text()


def test_what_stands_in_for_an_older_python():
    arguments = "sha256", b"zn7", b"salt", 50
    assert pbkdf2_without_openssl(*arguments) == hashlib.pbkdf2_hmac(*arguments)
    tree = ast.parse("from typing import Any\ndef f(a: Integer, b: list[Any]) -> int: pass")
    assert [(need.line, need.what[-7:]) for need in undefined_annotations(tree)] == [(2, "Integer")]
