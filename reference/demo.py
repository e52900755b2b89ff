"""`demo`: the whole job on an invented class, through the same commands that staff type."""

import re
import shlex
from pathlib import Path

from factorkit.grader import files
from factorkit.grader.cli import main
from factorkit.grader.console import say
from factorkit.grader.course.settings.selftest import submission_with
from factorkit.grader.errors import UserError
from factorkit.grader.exercise.catalogue import Entry, entries
from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.exercise.stubs import definitions
from factorkit.grader.intake.submission import Submission
from factorkit.grader.lms.common.tables import as_csv
from factorkit.grader.sandbox.host.probe import confinement

MARKER = "invented-roster.csv"
# Every student here is invented.
CLASS = {
    "complete": "Okonkwo, Mira",
    "half-done": "van der Berg, Joost",
    "typical-mistakes": "Núñez, Zoë",
    "endless-loop": "王, 小明",
    "copied-answers": "حداد, ليلى",
    "no-show": "Lindqvist, Åsa",
}
TYPICAL = {
    "smallest_factor": "bound-stops-short-of-the-root",
    "ceil_sqrt": "float-precision",
    "pollard_rho": "n-returned-as-factor",
    "congruence": "root-of-reduced-product",
}
TERM_CLASS = ("complete", "typical-mistakes")
TERM = """timezone = "Europe/Berlin"

[late]
slip_days = 2

[assignments.hw1]
modules = ["euclid"]
deadline = "2027-02-04 23:59"
submitted = { complete = "2027-02-05 09:30", typical-mistakes = "2027-02-04 18:00" }

[assignments.hw2]
modules = ["trial_division"]
deadline = "2027-02-18 23:59"
submitted = { complete = "2027-02-20 09:30", typical-mistakes = "2027-02-18 18:00" }

[assignments.hw2.by_hand.explanation]
points = 4
question = "Why may trial division stop at the square root?"
rubric = { "Pairs each divisor with its cofactor" = 3, "Includes the root itself" = 1 }
"""
MARKS = """id,item,points,comment
complete,explanation,4,
typical-mistakes,explanation,3,Say why the square root is far enough.
"""
ENDLESS = """
def fermat(n):
    x = ceil_sqrt(n)
    gap = x * x - n
    while not _is_square(gap):
        x += 1
    return x - isqrt(gap), x + isqrt(gap)
"""


def demo(folder: Path) -> None:
    if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
        raise UserError(f"{folder} holds other files. Give the demo a new or empty folder.")
    course, download = folder / "course", folder / "submissions.zip"
    say("An invented class of six, with a roster and a download laid out as Canvas does.")
    files.write(folder / MARKER, _roster())
    _run("init", course, "--roster", folder / MARKER)
    _run("release", course)
    files.write(download, _download(course))
    # The invented work is our own, so it may run where nothing can confine it.
    trusted = [] if confinement(None, (Path(__file__),))["reads"] else ["--unconfined"]
    _run("grade-class", course, download, *trusted)
    _run("export", course, "--to", "canvas")
    pages = _term(folder / "term", trusted)
    say("\nOpen these in a browser:", 1)
    pages = [course / "grades/index.html", *sorted(course.glob("grades/reports/*.html")), *pages]
    for page in (*pages, course / "release/complete/worksheet.html", course / "keys/complete.html"):
        say(f"  {page}")


def _term(folder: Path, trusted: list[str]) -> list[Path]:
    """Returns the pages worth opening."""
    say("\nNow a term of two assignments, with one kit for the class and feedback returned.")
    roster = folder.with_name("invented-term-roster.csv")
    people = [
        [id_, " ".join(CLASS[id_].split(", ")[::-1]), f"{id_}@example.edu"] for id_ in TERM_CLASS
    ]
    files.write(roster, as_csv([["id", "name", "email"], *people]))
    files.write(folder / "course.toml", TERM)
    files.write(folder / "marks.csv", MARKS)
    _run("init", folder, "--roster", roster)
    _run("release", folder, "--shared")
    for name in ("hw1", "hw2"):
        download = folder.with_name(f"{name}.zip")
        contents = {}
        for id_ in TERM_CLASS:
            work = _with_mistakes(id_ == "typical-mistakes")
            work.answers = (folder / f"keys/{name}/{id_}.txt").read_text("utf-8")
            contents[f"{id_}.zip"] = work.as_zip()
        files.write(download, files.as_zip(contents))
        _run("grade-class", folder, download, "--assignment", name, *trusted)
        _run("return", folder, "--assignment", name, "--to", "email")
    return [folder / "grades/term.html", folder / "grades/hw2/reports/typical-mistakes.html"]


def _with_mistakes(is_wanted: bool = True) -> Submission:
    typical = {
        e.function: e for e in entries() if e.mistake and TYPICAL.get(e.function) == e.mistake
    }
    return _in_place(*typical.values()) if is_wanted else submission_with()


def _in_place(*changes: Entry) -> Submission:
    """As a student's file would be, without the model's version of each function above theirs."""
    work = submission_with(*changes)
    for change in changes:
        source = work.sources[f"{change.module}.py"]
        model, lines = definitions(source, change.function)[0], source.split("\n")
        del lines[model.lineno - 1 : model.end_lineno]
        work.sources[f"{change.module}.py"] = "\n".join(lines)
    return work


def _run(*words: object) -> None:
    arguments = [str(word) for word in words]
    say(f"\n$ factorkit {shlex.join(arguments)}", 1)
    if main(arguments):
        raise UserError("The demo stopped at that command.")


def _roster() -> str:
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Integer factoring (901)"]
    rows = [header, ["    Points Possible", "", "", "", "", "100.00"]]
    for number, (id_, name) in enumerate(CLASS.items(), 4711):
        rows.append([name, str(number), id_, id_, "Invented students", ""])
    return as_csv(rows)


def _download(course: Path) -> bytes:
    contents = {}
    for number, (id_, name) in enumerate(CLASS.items(), 4711):
        if work := _work(course, id_):
            sortable = re.sub(r"\W", "", name.lower())
            contents[f"{sortable}_{number}_88{number}_submission.zip"] = work.as_zip()
    return files.as_zip(contents)


def _work(course: Path, id_: str) -> Submission | None:
    if id_ == "no-show":
        return None
    work = submission_with()
    owner = "complete" if id_ == "copied-answers" else id_
    answers = (course / f"keys/{owner}.txt").read_text("utf-8")
    if id_ == "half-done":
        work.sources |= {f"{each.name}.py": each.stub for each in default_exercises()[3:]}
        answers = answers[: answers.index("# 5.")]
    elif id_ == "typical-mistakes":
        work = _with_mistakes()
        answers = re.sub(r"(?<=fermat.start = )\d+", lambda x: str(int(x[0]) - 1), answers)
    elif id_ == "endless-loop":
        work = _in_place(Entry("fermat", "fermat", ENDLESS))
    work.answers = answers
    return work
