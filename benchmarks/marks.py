"""Whether programs that did not shape the marking get fair marks: `make marks`."""

import statistics
from collections import Counter, defaultdict

import tomli

from factorkit.grader.course.settings.selftest import submission_with
from factorkit.grader.exercise.catalogue import Entry
from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.grade import Grading
from factorkit.grader.parallel import in_parallel
from factorkit.grader.sandbox.host.process import Sandbox
from factorkit.grader.scoring.marks import Mark

from .lines import UNSEEN, Program, exercises_in, programs, work_with

NEAR_MISS = 0.45


def marks(entry: Entry) -> tuple[Mark, bool]:
    """Returns the function's mark, and whether every other one keeps all."""
    name = f"{entry.module}.{entry.function}"
    with Grading(submission_with(entry), default_exercises(), Sandbox(), "marks", True) as grading:
        others = (grading.scored(other) for other in grading.names if other != name)
        return grading.scored(name).mark, all(each.mark.share == 1 for each in others)


def share_kept(program: Program) -> float:
    exercises = exercises_in(UNSEEN)
    work, _ = work_with(program, exercises)
    with Grading(work, exercises, Sandbox(), "marks", True) as grading:
        return grading.scored(f"{program.module}.{program.function}").mark.share


def report_near_misses() -> None:
    failing = [(each, kept) for each, kept in in_parallel(share_kept, programs(UNSEEN)) if kept < 1]
    slips = [kept for program, kept in failing if program.fair is None]
    credited = sum(kept >= NEAR_MISS for kept in slips)
    print(f"One-line slips: {credited} of {len(slips)} keep {NEAR_MISS:.0%} or more")
    pairs = [(100 * kept, program.fair) for program, kept in failing if program.fair is not None]
    given, fair = map(statistics.mean, zip(*pairs, strict=True))
    distance = statistics.mean(abs(one - other) for one, other in pairs)
    print(
        f"Several faults: {len(pairs)} programs keep {given:.1f}% on average, where {fair:.1f}% is "
        f"fair. The mean distance from the fair mark is {distance:.1f} points."
    )


def report_bands() -> None:
    tables = tomli.loads((UNSEEN / "marks.toml").read_text("utf-8"))["program"]
    entries = [Entry(t["module"], t["function"], t["code"], kind=t["kind"]) for t in tables]
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for entry, (mark, spares_others) in in_parallel(marks, entries):
        share, is_banded = mark.share, entry.allows(mark.share, mark.band)
        tally[entry.kind].update(all=1, banded=is_banded, costly=not spares_others)
        if not (is_banded and spares_others):
            print(
                f"{entry.module}.{entry.function}, {entry.kind}, keeps {share:.0%}:\n{entry.code}"
            )
    for kind, counts in sorted(tally.items()):
        print(
            f"{kind}: {counts['banded']} of {counts['all']} in their band; "
            f"{counts['costly']} cost another function points"
        )


if __name__ == "__main__":
    report_bands()
    report_near_misses()
