"""Modules that are unusually alike. None of this changes a score or reaches a student."""

import functools
import itertools
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...exercise.folder import Exercise
from ...intake import submission
from ...lms.common.student import Student
from ...parallel import in_parallel
from ..folder import Course

NOISE = 25  # characters of normalised code in one fingerprint
LEAST_SHARED = 120  # fingerprints; short functions come out alike however honestly written
THRESHOLD = 0.8
COMMON = 10  # a fingerprint in more different solutions than this is an idiom
MODEL = "the model solution"
PASSES = 16  # the class's fingerprints are indexed a part at a time, to keep memory flat


class Likeness(NamedTuple):
    share: float  # of the weakest link that joins them
    module: str
    who: list[str]


def similar_code(
    course: Course, groups: dict[str, list[Student]], jobs: int | None
) -> list[Likeness]:
    """One member stands for each group."""
    ids = sorted({min(s.id for s in group if s.id in groups) for group in groups.values()})
    task = functools.partial(_similar_modules, course.place("grades") / "submissions", ids)
    done = in_parallel(task, course.rubric.exercises, 1 if len(ids) < 50 else jobs)
    found = [likeness for _, in_module in done for likeness in in_module]
    return sorted(found, key=lambda each: (-each.share, each.module, each.who))


def _fingerprints(source: str, stub: str) -> "array[int]":
    """A hash of every stretch of the student's own code, in order of size."""
    given = {line.strip() for line in stub.split("\n")} - {'"""'}
    own = "\n".join(
        line for line in source.split("\n") if line.strip() not in given or '"""' in line
    )
    code = "".join(_anonymous(own[:30_000]))
    return array("q", sorted({hash(code[i : i + NOISE]) for i in range(len(code) - NOISE + 1)}))


def _anonymous(source: str) -> Iterator[str]:
    """The tokens without what a copier would change. This lexer also reads broken code."""
    from pygments.lexers.python import PythonLexer
    from pygments.token import Comment, Name, String, Text

    for kind, text in PythonLexer().get_tokens(source):
        if kind is Name or kind in Name.Function or kind in Name.Class:
            yield "V" if kind is Name else "F"
        elif kind in String:
            yield '"' if text in ("'", '"') else "S"
        elif kind not in Text and kind not in Comment:
            yield text


def _similar_modules(folder: Path, ids: list[str], exercise: Exercise) -> list[Likeness]:
    copies: dict[bytes, list[str]] = defaultdict(list)  # alike but for names, comments and spacing
    prints: dict[str, Sequence[int]] = {}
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


def _overlaps(prints: dict[str, Sequence[int]]) -> Iterator[tuple[tuple[str, str], int]]:
    """Pairs are found through their rare fingerprints, so the work is linear in the class."""
    pairs: Counter[tuple[str, str]] = Counter()
    for part in range(PASSES):
        owners = defaultdict(list)
        for id_, found in prints.items():
            for fingerprint in found:
                if fingerprint % PASSES == part:
                    owners[fingerprint].append(id_)
        for ids in owners.values():
            if len(ids) <= COMMON:
                pairs.update(itertools.combinations(ids, 2))
    suspects = {pair for pair, shared in pairs.items() if shared >= LEAST_SHARED / 5}
    suspects |= {(MODEL, id_) for id_ in prints if MODEL in prints and id_ != MODEL}
    for first, second in suspects:
        yield (first, second), len(set(prints[first]).intersection(prints[second]))
