"""The marking page: a real server, a real browser, and the files that they leave."""

import http.client
import io
import re
import shutil
import signal
import subprocess
import zipfile
from urllib.parse import urlencode, urlsplit

import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect
from support import FACTORKIT, RIGHT, ROSTER, SLIP, gradebook, make_course, ok, rows, write

from factorkit.grader.course.grading.results import Machines
from factorkit.grader.errors import UserError
from factorkit.grader.review.desk import Desk
from factorkit.grader.review.saving_marks import Mark, save, version_of
from factorkit.grader.review.saving_settings import Settings

expect.set_options(timeout=60_000)
SETTINGS = """modules = ["euclid"]  # one is enough
deadline = "2027-02-04 23:59"
timezone = "Europe/Berlin"

[by_hand.explanation]
points = 5
question = "Why does it end?"
rubric = { "Remainders shrink" = 3, "Reaches zero" = 2 }

[Submitted]
jberg = "2027-02-05 10:00"  # he told us
"""
HOSTILE = (
    "<script>document.title='ran'</script><img src=x onerror=alert(1)> [a](javascript:alert(1))"
)
SEARCH = RIGHT[RIGHT.index("def gcd_search") :]


def pdf():
    Image.new("RGB", (60, 80), "red").save(data := io.BytesIO(), "PDF")
    return data.getvalue()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    course = make_course(
        folder, SETTINGS, ROSTER + "late1,Ngozi Late,nl@example.edu\n", release=True
    )
    work = {
        "0042917/euclid.py": RIGHT,
        "jberg/euclid.py": SLIP + SEARCH,
        "jberg/Explanation.PDF": pdf(),
        "zn7/euclid.py": f"{SLIP}{SEARCH}\n# Zoë Núñez {HOSTILE}",
        "zn7/explanation.md": f"They **shrink**. {HOSTILE}",
        "zn7/page.html": HOSTILE,
        "zn7/answers.txt": "euclid.gcd = 12345",
        "mystery/euclid.py": RIGHT,
    }
    ok("grade-class", course, write(folder / "download", work))
    return course


@pytest.fixture
def course(graded, tmp_path):
    return shutil.copytree(graded, tmp_path / "course")


class Server:
    def __init__(self, course):
        command = [*FACTORKIT, "review", str(course), "--no-browser"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = re.search(r"http\S+", self.process.stdout.readline())[0]
        self.parts = urlsplit(self.address)

    def ask(self, path, form=None, **headers):
        connection = http.client.HTTPConnection(self.parts.netloc)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        path = path if path.startswith("/") else self.parts.path + path
        connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode(errors="replace"), reply.headers


@pytest.fixture
def server(course):
    server = Server(course)
    with server.process:
        yield server
        server.process.kill()


@pytest.fixture
def page(chromium, server):
    page = chromium.new_page()
    page.goto(server.address)
    yield page
    page.close()


def test_a_class_is_marked_by_keyboard_and_the_export_has_the_marks(course, server, page):
    expect(page.get_by_role("heading", name="explanation: 3 left")).to_be_visible()
    page.keyboard.press("m")
    expect(page.get_by_text("They handed in no file for explanation")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("For no points, type 0")
    page.keyboard.type("p0\n")

    expect(page.get_by_role("heading", name="Joost")).to_be_visible()
    expect(page.locator("img.document")).to_have_js_property("naturalWidth", 1100)
    expect(page.locator(".code .faulty")).to_have_text("return abs(b)")
    page.keyboard.type("1c=Say why, in full.")
    page.keyboard.press("Control+Enter")

    expect(page.get_by_role("heading", name="Zoë")).to_be_visible()
    expect(page.locator(".document strong")).to_have_text("shrink")
    expect(page.locator(".answers .faulty")).to_contain_text("12345")
    assert page.locator("main script, main img, main a[href^=javascript]").count() == 0
    page.get_by_role("button", name="Hide names").click()
    expect(page.get_by_role("heading", name="Student")).to_be_visible()
    assert not re.search("Zoë|Núñez|zn7", page.content())
    page.keyboard.type("12r")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", name="explanation: 0 left")).to_be_visible()
    page.get_by_role("button", name="Show names").click()
    page.get_by_text("Its rubric").click()
    page.get_by_label("Points for Remainders shrink").fill("2.5")
    page.keyboard.press("Enter")
    page.get_by_role("link", name=re.compile("slip in euclid.gcd")).click()
    page.get_by_label("Comment").fill("Which of the two is left?")
    page.get_by_role("button", name="Give it to all").click()
    expect(page.get_by_role("heading", name="Everyone")).to_be_visible()
    shown = dict(re.findall(r"\((\w+)\)\s+([\d.]+)/", page.locator("table").inner_text()))

    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(timeout=60) == 0
    assert gradebook(course, "by hand") == {
        "0042917": "0",
        "jberg": "2.5",
        "zn7": "4.5",
        "late1": "",
    }
    ok("export", course, "--to", "brightspace")
    (exported,) = (course / "export").glob("*.csv")
    assert len(shown) == 3 and set(shown.values()) <= {c for row in rows(exported) for c in row}
    report = (course / "grades/reports/zn7.html").read_text("utf-8")
    assert "Remainders shrink (+2.5)\nReaches zero (+2)\n=Say why, in full." in report
    assert "Which of the two is left?" in report and "by staff, as explanation" in report
    assert '<strong>−0.5</strong></td><td class="digits"><a href="#explanation">' in report
    assert "'=Say why" in (course / "marks.csv").read_text("utf-8")


def test_notices_are_settled_without_editing_toml(course, page):
    page.get_by_label("Student's id").fill("nobody")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("nobody is not the id")
    page.get_by_role("link", name="the queue").click()
    page.get_by_role("link", name="Ngozi").first.click()
    page.get_by_role("button", name="settle it").click()
    page.get_by_role("link", name="Queue").click()
    expect(page.get_by_role("heading", name="Notices: 1 left")).to_be_visible()
    page.get_by_label("Student's id").fill("late1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="explanation: 4 left")).to_be_visible()

    page.get_by_role("link", name="Joost").click()
    expect(page.get_by_text("1 day late")).to_be_visible()
    page.get_by_text("Extension", exact=True).click()
    page.get_by_label("Days, or a time").fill("2")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 day late")).to_be_hidden()
    page.get_by_text("Override or excuse").click()
    page.get_by_label("Kind of override").select_option("Excuse")
    page.get_by_role("button", name="Set the override").click()
    expect(page.locator("#score")).to_have_text("excused")

    text = (course / "course.toml").read_text("utf-8")
    assert text.startswith(SETTINGS) and 'mystery = "late1"' in text and "jberg = 2\n" in text
    assert gradebook(course, "status")["jberg"] == "excused"


def test_the_guards(course, server):
    port, token = server.parts.port, server.parts.path
    listening = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
    status, body, headers = server.ask("a/-/s/3")
    assert status == 200 and "script-src 'self';" in headers["Content-Security-Policy"]
    form = {"item": "by hand.explanation", "points": "4"}
    form["version"] = re.search(r'name="version" value="(\w+)"', body)[1]
    for path, wrong in (
        ("/a/-/s/3", {}),
        (f"{token[:-2]}/a/-/s/3", {}),
        ("a/-/s/3", {"Host": f"example.org:{port}"}),
        ("a/-/s/3", {"Origin": "http://example.org"}),
        ("a/-/s/3", {"Origin": "null"}),
        ("a/-/s/3", {"Sec_Fetch_Site": "same-site"}),
    ):
        assert server.ask(path, **wrong)[0] == server.ask(path, form, **wrong)[0] == 403
    assert not (course / "marks.csv").exists()

    files = re.search(r"a/-/files/\w+", body)[0]
    for number in range(4):
        status, _, headers = server.ask(f"{files}/{number}?show")
        assert (status, headers["Content-Type"]) == (200, "application/octet-stream")
        assert re.fullmatch(
            r'attachment; filename="handed-in.(txt|md)"', headers["Content-Disposition"]
        )
    for path in (f"{files}/4", f"{files}/../../../secret.txt", "a/-/files/%2e%2e/0", "secret.txt"):
        assert server.ask(path)[0] == 404

    write(course, {"marks.csv": "id,item,points\nzn7,explanation,1\n"})
    status, body, _ = server.ask("a/-/s/3", form)
    assert status == 409 and "changed elsewhere" in body and "It is now: 1" in body
    form["version"] = re.search(r'name="version" value="(\w+)"', body)[1]
    assert "from 0 to 5" in server.ask("a/-/s/3", form | {"points": "6"})[1]
    assert server.ask("a/-/s/3", form)[0] == 303
    server.process.kill()
    assert (course / "marks.csv").read_text() == "id,item,points\nzn7,explanation,4\n"


def opened(course):
    desk = Desk(course, Machines())
    desk.publish()
    return desk, next(iter(desk.books.values())), desk.course.roster.named("zn7")


@pytest.mark.parametrize(
    ("before", "encoding", "after"),
    [
        (
            "Week 3\r\n\r\nID;Item;Points;Who;Comment\r\njberg;explanation;2,5;Ann;Très; bien\r\n"
            "ZN7;Explanation;1;Bo;old\r\n",
            "cp1252",
            "Week 3\r\n\r\nID;Item;Points;Who;Comment;rubric_lines\r\n"
            'jberg;explanation;2,5;Ann;"Très; bien"\r\n'
            'zn7;explanation;;Bo;"a\r\né";Reaches zero\r\n',
        ),
        (
            'id\titem\trubric lines\tcomment\njberg\texplanation\t\t"two\nlines"',
            "utf-16",
            'id\titem\trubric lines\tcomment\njberg\texplanation\t\t"two\nlines"\n'
            'zn7\texplanation\tReaches zero\t"a\né"\n',
        ),
    ],
)
def test_marks_csv_keeps_its_layout(course, before, encoding, after):
    write(course, {"marks.csv": before.encode(encoding)})
    desk, book, zoe = opened(course)
    item = "by hand.explanation"
    save(desk, book, item, Mark("", ["Reaches zero"], "a\r\né"), {zoe: version_of(book, zoe, item)})
    assert (course / "marks.csv").read_bytes().decode(encoding) == after
    assert book.grades[zoe.key].by_module["by hand"] == 2


def test_a_file_in_a_guessed_encoding_is_never_converted(course):
    before = "id,item,points,comment\njberg,explanation,2,Très bien\n".encode("cp1252")
    write(course, {"marks.csv": before})
    desk, book, zoe = opened(course)
    item = "by hand.explanation"
    with pytest.raises(UserError, match="as UTF-8"):
        save(desk, book, item, Mark("1", [], "很好"), {zoe: version_of(book, zoe, item)})
    assert (course / "marks.csv").read_bytes() == before


def test_a_setting_that_is_wrong_or_out_of_date_changes_nothing(course):
    desk, book, zoe = opened(course)
    settings = Settings(desk, book)
    keys = settings.of_student("overrides", zoe)
    with pytest.raises(UserError, match="needs `reason"):
        settings.change(keys, {"add": 1})
    assert (course / "course.toml").read_text("utf-8") == SETTINGS + "\n"
    write(course, {"course.toml": SETTINGS + "# a colleague's note\n"})
    with pytest.raises(UserError, match="changed elsewhere"):
        settings.change(keys, {"add": 1, "reason": "Appeal"})
    assert (course / "course.toml").read_text("utf-8").endswith("note\n")


def test_in_a_term_each_change_goes_to_its_own_assignment(tmp_path):
    term = "worksheet = false\nby_hand = { essay = 4 }\n"
    term += '[assignments.a]\nmodules = ["euclid"]\n[assignments.b]\nmodules = ["euclid"]'
    course = make_course(tmp_path, term)
    for name in "ab":
        ok(
            "grade-class",
            course,
            write(tmp_path / "in", {"zn7/euclid.py": RIGHT}),
            "--assignment",
            name,
        )
    desk, book, zoe = opened(course)
    assert "no file for essay" in gradebook(course, "attention", "a")["zn7"]
    summary = (course / "grades/a/index.html").read_text("utf-8")
    assert "tenth of the marks: 0, 0, 0, 0, 0, 0, 0, 1, 0, 0" in summary
    save(desk, book, "by hand.essay", Mark("3"), {zoe: version_of(book, zoe, "by hand.essay")})
    settings = Settings(desk, book)
    settings.change(settings.of_student("overrides", zoe), {"add": 1, "reason": "Appeal"})
    assert [gradebook(course, "score", name)["zn7"] for name in "ab"] == ["14", ""]
    page = (course / "grades/term.html").read_text("utf-8")
    assert all(words in page for words in ("zn7", "of 14", "Average", "100%"))


def test_the_kit_shows_the_question_and_the_deadline_and_pack_takes_the_file(course, monkeypatch):
    kit = course / "release/zn7"
    for name in ("README.md", "notebooks/euclid.ipynb"):
        text = (kit / name).read_text("utf-8")
        assert "Why does it end?" in text and "Due Thursday 4 February 2027, 23:59" in text
        assert "Remainders shrink" not in text
    monkeypatch.chdir(kit)
    assert "Missing: explanation" in ok("pack")
    write(kit, {"explanation.pdf": pdf() + bytes(3 * 2**20)})
    said = ok("pack")
    assert "explanation.pdf" in said and not re.search("Missing: expl|[Nn]ot graded", said)
    assert zipfile.ZipFile("submission.zip").read("explanation.pdf").startswith(b"%PDF")
