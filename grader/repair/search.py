"""The search for a few small edits that make a failing function pass.

Single edits are tried first, the likeliest first. Those that bring the results nearer to
right are then built on. Nothing is reported as a repair until the real checks have passed it.
"""

import ast
import contextlib
from collections.abc import Sequence
from dataclasses import replace

from ..exercise.stubs import definitions
from ..sandbox.host.calls import Caller
from ..scoring.check_runner import CheckRunner
from ..scoring.runs import run_checks
from ..scoring.scorer import Scorer
from .probes import OUT_OF_STEPS, Case, CaseRunner, Change, Trial, chosen_cases
from .repair import Repair
from .suspects import Suspects
from .unit import name_of

BUDGET = 4_800_000  # in the units of probes.py; about 1.3 s of CPU
COST_OF_LISTING, COST_OF_CONFIRMING, COST_OF_A_STALL = 150, 350_000, 1_500_000
MOST_EDITS = 3
CHUNK = 120  # edits tried before looking whether one has worked
FOLLOW_UP_COST = 3  # an edit after the first must be a likely one
PARTIAL_COST = 2.1  # and so must one that is pointed at for mending only some failures


class Search:
    def __init__(self, scorer: Scorer, name: str, runner: CheckRunner) -> None:
        self.scorer, self.name, self.runner = scorer, name, runner
        self.case_runner, self.cases = CaseRunner(runner), chosen_cases(runner.tried)
        self.counterexamples: list[Case] = []  # from repairs that the real checks refused
        self.steps: list[Repair] = []  # each does better than the code that it was made from
        self.mends_small: Repair | None = None

    def best(self) -> Repair | None:
        failing = [case.call for case in self.cases if not case.attempt.passed]
        if not failing:
            return None
        suspects = Suspects(failing[:3], set(self.scorer.names) - {self.name})
        start = self._measured(Repair(suspects.units, suspects.units))
        if not suspects.units or start.passes == len(start.trials):
            return None
        singles = self._listed(suspects, start)
        built_on: set[tuple[str, ...]] = set()
        found = self._one_more(start, singles, BUDGET * 0.4)
        while not found and self.case_runner.spent < BUDGET and not self.mends_small:
            fresh = [r for r in self.steps if _behaviour(r) not in built_on]
            fresh = [r for r in fresh if len(r.changes) < MOST_EDITS]
            if singles and (not fresh or len(built_on) >= 3):
                found = self._one_more(start, singles, self.case_runner.spent + BUDGET * 0.2)
                singles = singles if not fresh else []
            elif fresh:
                base = max(fresh, key=lambda repair: repair.merit - repair.cost / 20)
                built_on.add(_behaviour(base))
                changes = [c for c in self._listed(suspects, base) if c[1].cost <= FOLLOW_UP_COST]
                found = self._one_more(base, changes, self.case_runner.spent + BUDGET * 0.13)
            else:
                break
        return found or self.mends_small or self._most_mended(start)

    def _listed(self, suspects: Suspects, base: Repair) -> list[Change]:
        changes = suspects.changes(base)
        self.case_runner.spent += COST_OF_LISTING * len(changes)
        return changes

    def _measured(self, start: Repair) -> Repair:
        """Tries the code as it is. That drops the long cases, and sets the others' limits."""
        pairs = [(case, self._tried(start, [None], [case])[0][0]) for case in self.cases]
        kept = [(p, t) for p, t in pairs if t.error != OUT_OF_STEPS or p.call.endless]
        kept = [(p, t) for p, t in kept if t.passed == p.attempt.passed]
        kept += pairs[:1] * all(trial.passed for _, trial in kept)
        for case, trial in kept:
            case.limit = 2500 if trial.error == OUT_OF_STEPS else 1200 + 3 * trial.steps
        self.cases = [case for case, _ in kept]
        return replace(start, trials=tuple(trial for _, trial in kept))

    def _tried(
        self, base: Repair, changes: Sequence[Change | None], cases: Sequence[Case]
    ) -> list[list[Trial]]:
        return self.case_runner.tried(base.after, base.changed, changes, cases, BUDGET)

    def _one_more(self, base: Repair, changes: list[Change], until: float) -> Repair | None:
        """A confirmed repair, if one more edit makes one. What is tried is taken off `changes`."""
        failing = [index for index, trial in enumerate(base.trials) if not trial.passed]
        leading = sorted({failing[0], failing[len(failing) // 2]})
        before, cases = [base.trials[i] for i in leading], [self.cases[i] for i in leading]
        while changes and self.case_runner.spent < min(until, BUDGET) and not self.mends_small:
            chunk, changes[:CHUNK] = changes[:CHUNK], []
            rows = dict(zip(chunk, self._tried(base, chunk, cases), strict=True))
            mending = [change for change in chunk if all(trial.passed for trial in rows[change])]
            gains = {c: _gain(before, rows[c]) - c[1].cost / 20 for c in chunk if c not in mending}
            hopeful = [
                c for c in gains if _gain(before, rows[c]) > 0 and c[1].cost <= FOLLOW_UP_COST
            ]
            hopeful.sort(key=lambda change: -gains[change])
            for repair in self._in_full(base, self._sifted(base, mending) + hopeful[:8]):
                if repair.is_complete and (confirmed := self._confirmed(repair)):
                    return confirmed
                if base.merit < repair.merit and repair.passes < len(repair.trials):
                    self.steps.append(repair)
        return None

    def _sifted(self, base: Repair, changes: list[Change]) -> list[Change]:
        """Many edits pass two inputs by luck. A few more inputs leave few of them."""
        some = self.cases[:: max(1, len(self.cases) // 5)]
        rows = self._tried(base, changes, some)
        passes = {c: sum(t.passed for t in row) for c, row in zip(changes, rows, strict=True)}
        ranked = sorted(changes, key=lambda change: -passes[change])
        return [c for at, c in enumerate(ranked) if passes[c] == len(some) or at < 4][:12]

    def _in_full(self, base: Repair, changes: list[Change]) -> list[Repair]:
        roomy = [replace(case, limit=4 * case.limit) for case in self.cases]
        rows = self._tried(base, changes, roomy)
        repairs = [base.then(change, row) for change, row in zip(changes, rows, strict=True)]
        return sorted(repairs, key=lambda repair: (-repair.passes, repair.cost + repair.effort))

    def _confirmed(self, repair: Repair) -> Repair | None:
        """Runs the real checks on the edited files."""
        (row,) = self._tried(repair, [None], self.counterexamples)
        if self.case_runner.spent > BUDGET or not all(trial.passed for trial in row):
            return None
        self.case_runner.spent += COST_OF_CONFIRMING
        module, _, function = self.name.partition(".")
        program, sandbox = self.runner.caller.program, self.scorer.sandbox
        program = replace(program, sources=repair.applied_to(program.sources))
        # The limits have a tenfold margin.
        brisk = replace(sandbox, time_factor=sandbox.time_factor / 6)
        with contextlib.closing(Caller(program, brisk, module, self.scorer.seed)) as caller:
            if function not in caller.defined:
                return None
            runner = self.scorer.runner(caller, function)
            checks = self.scorer.checks(module, function)
            run = run_checks(checks, runner, self.scorer.seed, until_a_miss=True)
            is_mended = all(verdict.passed for verdict in run.verdicts)
            if is_mended and self._breaks_another(repair, caller):
                return None
        if is_mended:
            return replace(repair, reach="all")
        self.case_runner.spent += COST_OF_A_STALL * any(miss.call.hung for miss in run.misses)
        refused = [attempt for attempt in runner.tried if not attempt.passed]
        if refused and not refused[0].check.terms.is_method:
            self.counterexamples += [Case(attempt, 20_000) for attempt in refused[:2]]
        elif refused and any(not p.attempt.passed and not p.is_large for p in self.cases):
            self.mends_small = self.mends_small or replace(repair, reach="small")
        return None

    def _breaks_another(self, repair: Repair, edited: Caller) -> bool:
        """An edit of a helper must leave right the other functions that name it."""
        scorer, module = self.scorer, edited.module
        units = [repair.before[index] for index in repair.changed]
        helpers = {name_of(unit.tree.body[0]) for unit in units} - {self.name.partition(".")[2]}
        for function in scorer.exercises[module].signatures if helpers else ():
            found = definitions(edited.program.sources[f"{module}.py"], function)
            names = {getattr(node, "id", "") for each in found for node in ast.walk(each)}
            if helpers & names and not scorer.scored(f"{module}.{function}").run.misses:
                checks, runner = scorer.checks(module, function), scorer.runner(edited, function)
                if run_checks(checks, runner, scorer.seed, until_a_miss=True).misses:
                    return True
        return False

    def _most_mended(self, start: Repair) -> Repair | None:
        """Likely edits that break nothing, and mend inputs that have different answers."""
        sound = []
        for repair in self.steps:
            pairs = list(zip(start.trials, repair.trials, strict=True))
            mended = [new.value for old, new in pairs if new.passed and not old.passed]
            is_varied = len(set(mended)) >= max(2, len(mended) / 2)
            mends_half = 2 * len(mended) >= len(pairs) - start.passes
            most_cost = PARTIAL_COST if mends_half else PARTIAL_COST - 0.2
            is_likely = all(edit.cost <= most_cost for _, edit in repair.changes)
            if is_varied and is_likely and not any(a.passed and not b.passed for a, b in pairs):
                sound.append(repair)
        return max(sound, key=lambda r: r.passes / len(r.trials) - r.cost / 8, default=None)


def _gain(before: list[Trial], after: list[Trial]) -> float:
    def worth(old: Trial, new: Trial) -> float:
        got_further = old.error not in ("", OUT_OF_STEPS, new.error) and new.line > old.line
        return new.passed + new.nearness - old.nearness + 0.05 * got_further

    return sum(map(worth, before, after))


def _behaviour(repair: Repair) -> tuple[str, ...]:
    return tuple(trial.value or trial.error for trial in repair.trials)
