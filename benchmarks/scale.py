"""Time and memory for 100 and 1,000 students, and scores on a busy machine: `make scale`."""

import contextlib
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from factorkit.grader.course.publish.gradebook import read_scores
from factorkit.grader.course.settings.selftest import submission_with
from factorkit.grader.exercise.catalogue import entries
from factorkit.grader.parallel import cores

from .measure import (
    FACTORKIT,
    forget_grades,
    invented_class,
    machine,
    seconds,
    seconds_and_megabytes,
    write_all,
)


def scale(folder: Path, size: int) -> None:
    course, work = invented_class(folder, size, submission_with().sources)
    grading, times = ["grade-class", course, work], []

    def timed(label: str, *words: object) -> None:
        elapsed, megabytes = seconds_and_megabytes(FACTORKIT, *words)
        times.append(elapsed)
        print(f"{label}, {size:,} students: {elapsed:.1f} s, {megabytes:.0f} MB", flush=True)

    timed("release", "release", course)
    for key in course.glob("keys/*.txt"):
        shutil.copy(key, work / key.stem / "answers.txt")
    timed("grade-class", *grading)
    write_all(course, {"marks.csv": "id,item,points,comment\ns0007,rho.floyd,7,Seen by staff"})
    timed("grade-class after one changed mark", *grading)
    print(f"That rerun took {times[2] / times[1]:.1%} of the first run (target for 1,000: 2%)")
    scores = read_scores(course / "grades/gradebook.csv").values()
    print(f"Full marks: {sum(score == most for score, most in scores):,} of {size:,}", flush=True)


def steady(folder: Path) -> bool:
    """Each student has eight catalogue entries, right and wrong, slow ones included."""
    course, work = invented_class(folder, 12, {})
    for number in range(12):
        chosen = random.Random(number).sample(list(entries()), 8)
        write_all(work / f"s{number:04}", submission_with(*chosen).sources)
    gradebooks = set()
    for jobs, rivals in ((1, 0), (2, 0), (6, 0), (2, cores())):
        forget_grades(course)
        with contextlib.ExitStack() as stack:
            for _ in range(rivals):
                stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
            seconds(FACTORKIT, "grade-class", course, work, "--jobs", jobs)
        gradebooks.add((course / "grades/gradebook.csv").read_bytes())
    print(f"Different gradebooks at --jobs 1, 2 and 6, and with every core busy: {len(gradebooks)}")
    return len(gradebooks) == 1


def main() -> int:
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        for size in map(int, sys.argv[1:] or (100, 1000)):
            scale(Path(scratch, str(size)), size)
        return int(not steady(Path(scratch, "steady")))


if __name__ == "__main__":
    sys.exit(main())
