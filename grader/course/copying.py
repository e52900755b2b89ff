"""Things for staff to look at. None of this changes a score or reaches a student."""

import functools
import io
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..exercise.folder import Exercise
from ..exercise.problems.drawing import known_answers
from ..intake import submission
from ..lms.common.student import Student
from ..parallel import in_parallel
from ..result import Result
from .folder import Course

TELLING_DIGITS = 6  # shorter answers agree by chance
NOISE = 25  # characters of normalised code in one fingerprint
LEAST_SHARED = 120  # fingerprints; short functions come out alike however honestly written
THRESHOLD = 0.8
COMMON = 10  # a fingerprint in more different solutions than this is an idiom
MODEL = "the model solution"


class Classmates:
    """Finds answers that are wrong for a student's own numbers and right for somebody else's."""

    def __init__(self, course: Course) -> None:
        self.course = course

    @functools.cached_property
    def _owners(self) -> dict[str, list[str]]:
        owners = defaultdict(list)
        for student in self.course.roster:
            for stored in self.course.problems(student):
                for key, numbers in known_answers(stored, self.course.rubric.exercises):
                    if sum(len(str(number)) for number in numbers) >= TELLING_DIGITS:
                        owners[_signature(key, numbers)].append(student.id)
        return owners

    def notes(self, result: Result, group: Iterable[Student] = ()) -> list[str]:
        own = {result.student, *(student.id for student in group)}
        keys_by_classmate = defaultdict(list)
        for key, numbers in result.answers.items():
            for id_ in set(self._owners.get(_signature(key, numbers), ())) - own:
                keys_by_classmate[id_].append(key)
        ranked = sorted(keys_by_classmate.items(), key=lambda pair: (-len(pair[1]), pair[0]))
        return [
            f"Wrong for {result.student}, but right for the numbers of {id_}: {', '.join(keys)}."
            for id_, keys in ranked[:3]
        ]


def _signature(key: str, numbers: Iterable[object]) -> str:
    # Without the question's name, which can differ between students.
    return f"{key.partition('.')[0]}:{','.join(sorted(map(str, numbers)))}"


class Likeness(NamedTuple):
    share: float  # of the weakest link that joins them
    module: str
    who: list[str]


def similar_code(
    course: Course, groups: dict[str, list[Student]], jobs: int | None
) -> list[Likeness]:
    """One member stands for each group."""
    ids = sorted({min(s.id for s in group if s.id in groups) for group in groups.values()})
    task = functools.partial(_similar_modules, course.path / "grades/submissions", ids)
    done = in_parallel(task, course.rubric.exercises, 1 if len(ids) < 50 else jobs)
    found = [likeness for _, in_module in done for likeness in in_module]
    return sorted(found, key=lambda each: (-each.share, each.module, each.who))


def _fingerprints(source: str, stub: str) -> Any:
    import numpy

    given = {line.strip() for line in stub.split("\n")} - {'"""'}
    own = "\n".join(
        line for line in source.split("\n") if line.strip() not in given or '"""' in line
    )
    if len("".join(own.split())) < LEAST_SHARED:
        return numpy.array([], dtype="int64")
    import copydetect  # takes a second

    found = copydetect.CodeFingerprint(
        "a.py", NOISE, 1, fp=io.StringIO(own[:30_000]), language="python"
    )
    return numpy.array(sorted(found.hashes), dtype="int64")


def _similar_modules(folder: Path, ids: list[str], exercise: Exercise) -> list[Likeness]:
    copies: dict[bytes, list[str]] = defaultdict(list)  # alike but for names, comments and spacing
    prints: dict[str, Any] = {}
    for id_ in [MODEL, *ids]:
        source = exercise.solution
        if id_ != MODEL:
            work = submission.read(folder / f"{id_}.zip", [exercise])
            source = work.sources.get(f"{exercise.name}.py", "")
        found = _fingerprints(source, exercise.stub)
        if len(found) >= LEAST_SHARED:
            copies[found.tobytes()].append(id_)
            prints.setdefault(copies[found.tobytes()][0], found)
    circles = {who[0]: Likeness(1, exercise.name, who) for who in copies.values()}
    for (first, second), shared in sorted(_overlaps(prints), key=lambda pair: (-pair[1], pair[0])):
        share = shared / min(len(prints[first]), len(prints[second]))
        one, other = circles[first], circles[second]
        if shared >= LEAST_SHARED and share >= THRESHOLD and one is not other:
            joined = Likeness(
                min(share, one.share, other.share), exercise.name, one.who + other.who
            )
            circles.update(dict.fromkeys(joined.who, joined))
    return list({circle.who[0]: circle for circle in circles.values() if circle.who[1:]}.values())


def _overlaps(prints: dict[str, Any]) -> Iterator[tuple[tuple[str, str], int]]:
    """Pairs are found through their rare fingerprints, so the work is linear in the class."""
    import numpy

    if len(prints) < 2:
        return
    ids = list(prints)
    everything = numpy.concatenate(list(prints.values()))
    owners = numpy.repeat(range(len(ids)), [len(each) for each in prints.values()])
    order = numpy.argsort(everything, kind="stable")
    _, starts, counts = numpy.unique(everything[order], return_index=True, return_counts=True)
    rare = (counts > 1) & (counts <= COMMON)
    pairs: Counter[tuple[int, int]] = Counter()
    for start, count in zip(starts[rare], counts[rare], strict=True):
        pairs.update(itertools.combinations(owners[order[start : start + count]].tolist(), 2))
    suspects = {(ids[a], ids[b]) for (a, b), shared in pairs.items() if shared >= LEAST_SHARED / 5}
    suspects |= {(MODEL, id_) for id_ in ids[1:] if MODEL in prints}
    for first, second in suspects:
        yield (first, second), len(numpy.intersect1d(prints[first], prints[second], True))
