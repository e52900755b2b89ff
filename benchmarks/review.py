"""How long the marking page takes with 1,000 students: `make review`.

They hand in as groups of 100, so that grading them first takes seconds. Each still has their own
grade, marks and page.
"""

import contextlib
import http.client
import io
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from factorkit.grader import files
from factorkit.grader.cli import main as factorkit
from factorkit.grader.exercise.folder import default_exercises

STUDENTS, GROUP, TIMED = 1000, 100, 40
SLIP = "while d * d <= n", "while d * d < n"


def make_course(folder: Path) -> Path:
    ids, course = [f"s{number}" for number in range(STUDENTS)], folder / "course"
    files.write(folder / "roster.csv", "id,name\n" + "".join(f"{i},Invented {i}\n" for i in ids))
    factorkit(["init", str(course), "--roster", str(folder / "roster.csv")])
    settings = "worksheet = false\n[by_hand]\nexplanation = 5\n[matches]\n"
    for first in range(0, STUDENTS, GROUP):
        settings += f"group{first} = {ids[first : first + GROUP]}\n"
        place = folder / f"download/group{first}"
        files.write(place / "explanation.md", "The remainders shrink. " * 50)
        for exercise in default_exercises():
            files.write(place / f"{exercise.name}.py", exercise.solution.replace(*SLIP))
    files.write(course / "course.toml", settings)
    marked = "".join(f"{id_},explanation,4,Good {id_}\n" for id_ in ids[: STUDENTS - TIMED - 1])
    files.write(course / "marks.csv", f"id,item,points,comment\n{marked}")
    factorkit(["grade-class", str(course), str(folder / "download")])
    return course


def timed(host: str, path: str, form: dict[str, str] | None = None) -> tuple[float, str]:
    """Returns the seconds that a request took, and the page or else the address that follows."""
    start, connection = time.perf_counter(), http.client.HTTPConnection(host)
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    connection.request("POST" if form else "GET", path, urlencode(form) if form else None, headers)
    reply = connection.getresponse()
    page = reply.read().decode()
    if reply.status not in (200, 303):
        raise RuntimeError(page)
    return time.perf_counter() - start, reply.headers.get("Location", page)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.redirect_stdout(io.StringIO()):
            course = make_course(Path(folder))
        command = [sys.executable, "-m", "factorkit", "review", str(course), "--no-browser"]
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            address = urlsplit(server.stdout.readline().split()[-1])
            print(f"Starting: {time.perf_counter() - start:.1f} s")
            times: dict[str, list[float]] = {"The next student": [], "Saving a mark": []}
            path = f"{address.path}a/-/s/{STUDENTS - TIMED}"
            try:
                for _ in range(TIMED):
                    seconds, page = timed(address.netloc, path)
                    times["The next student"].append(seconds)
                    version = re.findall(r'name="version" value="(\w+)"', page)[0]
                    form = {"item": "by hand.explanation", "points": "3", "version": version}
                    seconds, path = timed(address.netloc, path, form)
                    times["Saving a mark"].append(seconds)
            finally:
                server.kill()
    for what, each in times.items():
        print(f"{what}: median {statistics.median(each):.3f} s, slowest {max(each):.3f} s")


if __name__ == "__main__":
    main()
