"""Runs a submission's functions through their checks, and gives the points."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..exercise.folder import Exercise
from ..intake.submission import Submission
from ..sandbox.calls import Caller
from ..sandbox.process import Program, Sandbox
from .check_files import Check, collect
from .check_runner import CheckRunner, Miss, is_unwritten
from .watchdog import watchdog


@dataclass(frozen=True)
class Verdict:
    check: Check
    passed: bool = False
    misses: list[Miss] = field(default_factory=list)
    fault: Exception | None = None  # of the grader

    @property
    def score(self) -> float:
        return self.check.terms.points if self.passed else 0


@dataclass(frozen=True)
class Scored:
    """One function's verdicts, and what they rest on."""

    exercise: Exercise
    function: str
    verdicts: list[Verdict]
    runner: CheckRunner | None = None  # None if the function could not be called

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)


class Scorer(contextlib.ExitStack):
    """Functions are scored on demand, and once."""

    def __init__(
        self,
        submission: Submission,
        exercises: Sequence[Exercise],
        sandbox: Sandbox,
        seed: str,
        hidden: bool,
    ) -> None:
        super().__init__()
        self.submission, self.sandbox, self.seed, self.hidden = submission, sandbox, seed, hidden
        self.exercises = {exercise.name: exercise for exercise in exercises}
        self._callers: dict[str, Caller] = {}
        self._scored: dict[str, Scored] = {}
        self.callback(self.stop_workers)

    def scored(self, name: str) -> Scored:
        """`name` is "module.function"."""
        if name not in self._scored:
            module, _, function = name.partition(".")
            self._scored[name] = self._score(self.exercises[module], function)
        return self._scored[name]

    def caller(self, module: str) -> Caller:
        if module not in self._callers:
            forbidden = getattr(self.exercises[module].module("public"), "FORBIDDEN", {})
            program = Program(self.submission.sources, forbidden)
            self._callers[module] = Caller(program, self.sandbox, module, self.seed)
        return self._callers[module]

    def stop_workers(self) -> None:
        for caller in self._callers.values():
            caller.close()

    def _score(self, exercise: Exercise, function: str) -> Scored:
        checks = [check for check in collect(exercise, self.hidden) if check.function == function]
        try:
            runner = self._runner(exercise, function)
        except Exception as fault:
            return Scored(exercise, function, [Verdict(check, fault=fault) for check in checks])
        verdicts: list[Verdict] = []
        for check in checks:
            earlier = verdicts[-1].misses if verdicts else []
            if not runner:
                verdicts.append(Verdict(check))
            elif earlier and is_unwritten(earlier[0].call) and not runner.has_returned:
                verdicts.append(Verdict(check, misses=earlier))
            else:
                verdicts.append(self._verdict(check, runner))
        return Scored(exercise, function, verdicts, runner)

    def _runner(self, exercise: Exercise, function: str) -> CheckRunner | None:
        if f"{exercise.name}.py" not in self.submission.sources:
            return None
        caller = self.caller(exercise.name)
        if function not in caller.defined:
            return None
        model = getattr(exercise.module("solution"), function, None) if self.hidden else None
        return CheckRunner(caller, function, exercise.signatures[function][1], model)

    def _verdict(self, check: Check, runner: CheckRunner) -> Verdict:
        try:
            with watchdog():
                misses = runner.run(check, f"{self.seed}/{check.id}" if check.hidden else check.id)
        except Exception as fault:
            return Verdict(check, fault=fault)
        if misses and not is_unwritten(misses[0].call):
            runner.caller.close()  # what a failure left behind must not reach the next check
        return Verdict(check, not misses, misses)
