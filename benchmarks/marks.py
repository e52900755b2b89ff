"""Whether programs that did not shape the marking get the marks of their kind: `make marks`."""

from collections import Counter, defaultdict

import tomli

from factorkit.grader.course.settings.selftest import submission_with
from factorkit.grader.exercise.catalogue import BANDS, Entry
from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.grade import Grading
from factorkit.grader.parallel import in_parallel
from factorkit.grader.sandbox.host.process import Sandbox

from .lines import UNSEEN


def marks(entry: Entry) -> tuple[float, bool]:
    """The share that the function keeps, and whether every other one keeps all."""
    name = f"{entry.module}.{entry.function}"
    with Grading(submission_with(entry), default_exercises(), Sandbox(), "marks", True) as grading:
        others = (grading.scored(other) for other in grading.names if other != name)
        return grading.scored(name).mark.share, all(each.mark.share == 1 for each in others)


def main() -> None:
    tables = tomli.loads((UNSEEN / "marks.toml").read_text("utf-8"))["program"]
    entries = [Entry(t["module"], t["function"], t["code"], kind=t["kind"]) for t in tables]
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for entry, (share, spares_others) in in_parallel(marks, entries):
        least, most = BANDS[entry.kind]
        tally[entry.kind].update(all=1, banded=least <= share <= most, costly=not spares_others)
        if not (least <= share <= most and spares_others):
            print(
                f"{entry.module}.{entry.function}, {entry.kind}, keeps {share:.0%}:\n{entry.code}"
            )
    for kind, counts in sorted(tally.items()):
        print(
            f"{kind}: {counts['banded']} of {counts['all']} in their band; "
            f"{counts['costly']} cost another function points"
        )


if __name__ == "__main__":
    main()
