"""`demo`: the whole job on an invented class, through the same commands that staff type."""

import re
import shlex
from pathlib import Path

from factorkit.grader import files
from factorkit.grader.cli import main
from factorkit.grader.console import say
from factorkit.grader.course.selftest import submission_with
from factorkit.grader.errors import UserError
from factorkit.grader.exercise.catalogue import Entry, entries
from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.intake.submission import Submission
from factorkit.grader.lms.common.tables import as_csv
from factorkit.grader.sandbox.probe import confinement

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
    say("\nOpen these in a browser:", 1)
    pages = [course / "grades/index.html", *sorted(course.glob("grades/reports/*.html"))]
    for page in (*pages, course / "release/complete/worksheet.html", course / "keys/complete.html"):
        say(f"  {page}")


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
        wrong = {
            e.function: e for e in entries() if e.mistake and TYPICAL.get(e.function) == e.mistake
        }
        work = submission_with(*wrong.values())
        answers = re.sub(r"(?<=fermat.start = )\d+", lambda x: str(int(x[0]) - 1), answers)
    elif id_ == "endless-loop":
        work = submission_with(Entry("fermat", "fermat", ENDLESS))
    work.answers = answers
    return work
