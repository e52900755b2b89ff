"""How equal, and how different, the worksheets of 1,000 students are: `make spread`."""

import functools
import sys
from collections import defaultdict

from factorkit.exercises import TEACHING_ORDER
from factorkit.grader.exercise.problems.drawing import DIFFICULTIES, draw_set, pose
from factorkit.grader.exercise.problems.problem import EDITION
from factorkit.grader.parallel import in_parallel

STUDENTS = 1000


def is_fair(difficulty: str) -> bool:
    draw = functools.partial(
        draw_set, modules=list(TEACHING_ORDER), difficulty=difficulty, edition=EDITION
    )
    sets = [drawn for _, drawn in in_parallel(draw, map(str, range(STUDENTS)))]
    steps, versions, numbers = defaultdict(list), defaultdict(set), []
    for *pencil, challenge in sets:
        for stored in pencil:
            steps[stored["kind"]].append(pose(stored).steps)
            versions[stored["kind"]].add(str(stored))
        for number in challenge["given"]["numbers"]:
            steps[number["weakness"]].append(number["steps"])
            versions[number["weakness"]].add(number["n"])
            numbers.append(number["n"])
    for name, counts in steps.items():
        print(
            f"{difficulty}, {name}: {min(counts):,} to {max(counts):,} steps;",
            f"{len(versions[name]):,} versions",
        )
    narrow = all(max(each) <= max(1.25 * min(each), min(each) + 1) for each in steps.values())
    distinct = len({str(each[:-1]) for each in sets}) == STUDENTS and len(set(numbers)) == len(
        numbers
    )
    print(f"{difficulty}: every band narrow: {narrow}; no set or challenge shared: {distinct}")
    return narrow and distinct


if __name__ == "__main__":
    verdicts = [is_fair(difficulty) for difficulty in DIFFICULTIES]
    sys.exit(not all(verdicts))
