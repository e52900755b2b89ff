"""Signs that a whole run has gone wrong. They are said before anything else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from ...text import counted
from .changes import Change
from .gradebook import AWAITING_MARKS, Entry

NEAR_ZERO = 0.1
NEAR_ZEROS = "Most of the class scored near zero."


def alarms(entries: Sequence[Entry], changes: Sequence[Change], kept_in: str) -> Iterator[str]:
    """Near zeros are also put under each such student's `attention`."""
    handed_in = [entry for entry in entries if entry.ledger]
    without = [entry for entry in handed_in if not entry.has_code]
    others = Counter(
        PurePosixPath(each.path).name.lower()
        for entry in without
        for each in entry.ledger
        if each.kind == "other module"
    )
    if 2 * len(without) > len(handed_in) and (others or without[1:]):
        held = f" They hold {', '.join(name for name, _ in others.most_common(4))}." * bool(others)
        yield (
            f"This looks like the download of another assignment: {len(without)} of "
            f"{counted(len(handed_in), 'hand-in')} have no code written for this one.{held} "
            "Check the download before you export."
        )
    graded = [entry for entry in entries if entry.raw_score is not None]
    low = [entry for entry in graded if (entry.raw_score or 0) < NEAR_ZERO * entry.max_score]
    if 2 * len(low) > len(graded) and low[1:]:
        for entry in low:
            entry.attention.append(NEAR_ZEROS)
        yield (
            f"{len(low)} of {counted(len(graded), 'student')} scored near zero, under "
            f"{NEAR_ZERO:.0%}. Check the download and `modules` before you export."
        )
    waiting = {entry.student.id for entry in entries if entry.status == AWAITING_MARKS}
    if blanked := [
        change.student.id
        for change in changes
        if change.after is None and change.student.id not in waiting
    ]:
        yield (
            f"This run leaves blank {counted(len(blanked), 'student')} who had a grade "
            f"({', '.join(blanked[:5])}{', ...' * bool(blanked[5:])}). If the download holds only "
            f"resubmissions, run it again with --add. The last gradebook is kept in {kept_in}."
        )
