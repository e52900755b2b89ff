"""One run of a function through all its checks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..values import show
from .check_files import METHOD, Check, hidden_edges_id
from .check_runner import BadCheck, CheckRunner, Miss, is_unwritten
from .watchdog import watchdog


@dataclass
class Verdict:
    check: Check
    was_run: bool = False
    misses: list[Miss] = field(default_factory=list)
    fault: BaseException | None = None  # of the grader

    @property
    def passed(self) -> bool:
        return self.was_run and not self.misses and not self.fault


@dataclass
class Run:
    verdicts: list[Verdict]
    runner: CheckRunner | None = None  # None if the function could not be called

    @property
    def misses(self) -> list[Miss]:
        return [miss for verdict in self.verdicts for miss in verdict.misses]

    @property
    def unwritten(self) -> bool:
        is_silent = self.runner and not self.runner.has_returned
        return bool(is_silent and self.misses and is_unwritten(self.misses[0].call))


def run_checks(
    checks: Sequence[Check], runner: CheckRunner, seed: str, doubt_checks: bool = False
) -> Run:
    """With `doubt_checks`, a drawn input counts against a student only if the model passes it."""
    verdicts = {check.id: Verdict(check) for check in checks}
    run = Run(list(verdicts.values()), runner)
    for check in checks:
        # One method check that fails settles the mark, and each more would cost seconds.
        if run.unwritten or any(m.check.tier == METHOD and not m.edge for m in run.misses):
            break
        verdict = verdicts[check.id]
        verdict.was_run = True
        try:
            with watchdog(patience=10 if runner.caller.lender else 1):
                misses = runner.run(check, f"{seed}/{check.id}" if check.hidden else check.id)
                drawn = [miss.case.arguments for miss in misses if miss.case.choices is not None]
                if doubt_checks and drawn and runner.fails_the_model(check, drawn[0]):
                    raise BadCheck(show(drawn[0]))
        except KeyboardInterrupt:
            raise
        except BaseException as fault:  # nothing that a check raises may stop a class
            verdict.fault = fault
            continue
        for miss in misses:
            _charged(miss, verdicts).misses.append(miss)
    return run


def _charged(miss: Miss, verdicts: dict[str, Verdict]) -> Verdict:
    """A miss at a declared edge goes to that edge's check, but never from hidden to public."""
    check, edge = miss.check, verdicts.get(miss.edge or "")
    if edge and edge.check.hidden == check.hidden:
        return edge
    if edge and check.hidden:
        return verdicts[hidden_edges_id(miss.call.caller.module, check.function)]
    return verdicts[check.id]
