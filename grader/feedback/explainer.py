"""Grades a submission's code, function by function."""

import contextlib
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..exercise.folder import Exercise
from ..intake.submission import Submission
from ..result import CheckResult, Result, Status
from ..sandbox.calls import Call, Session
from ..sandbox.process import Program, Sandbox, WorkerFault
from ..scoring.check_files import Check, collect
from ..scoring.check_runner import Trial
from ..scoring.watchdog import watchdog
from ..values import show_call
from . import blame, findings, growth, loading
from .diagnosis import diagnose, diagnose_memory_of_calls


class Grading(contextlib.ExitStack):
    """One submission being graded. Results are worked out on demand, and once."""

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
        self._sessions: dict[str, Session] = {}
        self._results: dict[str, list[CheckResult]] = {}

    def add_module(self, module: str, result: Result) -> None:
        exercise = self.exercises[module]
        checks = [r for name in exercise.signatures for r in self.function(f"{module}.{name}")]
        result.checks += checks
        failed = {check.id for check in checks if check.status != "passed"}
        incorrect = {
            check.function
            for check in collect(exercise, self.hidden)
            if check.id in failed and not check.terms.is_method
        }
        public = exercise.module("public")
        with contextlib.suppress(OSError, WorkerFault):  # no points depend on the pictures
            for each in getattr(public, "GROWTH", ()):
                if each.function not in incorrect:
                    result.growth += filter(None, [growth.measure(self._session(module), each)])
            for function, (picture, args) in getattr(public, "PICTURES", {}).items():
                if function not in incorrect:
                    shown = growth.exhibit(self._session(module), function, picture, args)
                    result.exhibits += filter(None, [shown])
        for session in self._sessions.values():
            session.close()

    def function(self, name: str) -> list[CheckResult]:
        if name not in self._results:
            self._results[name] = []  # so that two functions cannot blame each other for ever
            self._results[name] = list(self.results(name))
        return self._results[name]

    def results(self, name: str) -> Iterator[CheckResult]:
        module, _, function = name.partition(".")
        exercise = self.exercises[module]
        trial, settled = None, None
        for check in collect(exercise, self.hidden):
            if check.function != function:
                continue
            blank = CheckResult(
                check.id, name, check.title, "failed", 0, check.terms.points, check.hidden
            )
            try:
                settled = settled or self._obstacle(exercise, function)
                if settled:
                    yield replace(blank, **settled)
                    continue
                returns = exercise.signatures[function][1]
                model = (
                    getattr(exercise.module("solution"), function, None) if self.hidden else None
                )
                trial = trial or Trial(self._session(module), function, returns, model)
                verdict = self._verdict(exercise, check, trial)
                if verdict["status"] == "todo" and not trial.has_returned:
                    settled = verdict
            except Exception as fault:
                verdict = _fault(fault)
            yield replace(blank, **verdict)

    def _session(self, module: str) -> Session:
        if module not in self._sessions:
            forbidden = getattr(self.exercises[module].module("public"), "FORBIDDEN", {})
            program = Program(self.submission.sources, forbidden)
            self._sessions[module] = Session(program, self.sandbox, module, self.seed)
            self.callback(self._sessions[module].close)
        return self._sessions[module]

    def _obstacle(self, exercise: Exercise, function: str) -> dict[str, Any] | None:
        """Why the function cannot even be called, if so."""
        module, sources = exercise.name, self.submission.sources
        if f"{module}.py" not in sources:
            return {"finding": self.submission.why_missing(f"{module}.py")}
        loaded = self._session(module).loaded
        if loaded.ending == "returned":
            defined = loaded.value if isinstance(loaded.value, dict) else {}
            problem = loading.function_problem(
                module, function, exercise.signatures, defined, sources
            )
            return problem._asdict() if problem else None
        problem = loading.load_problem(module, loaded, sources)
        for frame in loaded.frames:
            other = frame.file.removesuffix(".py")
            if other != module and other in self.exercises and frame.function == "<module>":
                if self._session(other).loaded.ending != "returned":
                    advice = f"{module}.py imports {other}.py, which does not load. Fix that first."
                    return {**problem._asdict(), **_blocked(advice)}
        return problem._asdict()

    def _verdict(self, exercise: Exercise, check: Check, trial: Trial) -> dict[str, Any]:
        with watchdog():
            misses = trial.run(check, f"{self.seed}/{check.id}" if check.hidden else check.id)
        if not misses:
            return {"status": "passed", "score": check.terms.points}
        first, sources = misses[0], self.submission.sources
        todo = {
            "status": "todo",
            "finding": f"{exercise.name}.{check.function} is not written yet.",
        }
        if _is_own_stub(first):
            return todo
        # What explaining does to the worker must not reach the next check.
        with contextlib.closing(trial.session):
            everything = list(self.exercises.values())
            if cause := blame.culprit(first, everything, self.function, trial.hopeless):
                done = self.function(cause)[0].status != "todo"
                state = "fails its own checks" if done else "is not written yet"
                advice = f"{check.function} relies on {cause}, which {state}. Start there."
                return {**(self._evidence(first) if done else {}), **_blocked(advice)}
            if first.error == "NotImplementedError":
                return todo
            parameters = exercise.signatures[check.function][0]
            where = trial.session.loaded.value[check.function]
            if problem := loading.parameter_problem(
                exercise.name, check.function, parameters, first.outcome, where, sources
            ):
                return {"status": "failed", **problem._asdict()}
            call, mistake, advice = diagnose_memory_of_calls(trial, misses) or diagnose(
                exercise, trial, misses
            )
            if check.terms.is_method and trial.is_incorrect and mistake != trial.mistake:
                mistake, advice = None, ""  # large inputs say little while small ones go wrong
            elif check.terms.is_method and call.stalled and not mistake:
                if trial.mistake in (None, "too-slow") and not trial.is_incorrect:
                    mistake, advice = "too-slow", TOO_SLOW
            trial.mistake = trial.mistake or mistake
        return {"status": "failed", "mistake": mistake, "advice": advice, **self._evidence(call)}

    def _evidence(self, call: Call) -> dict[str, Any]:
        sources, module = self.submission.sources, call.session.module
        where = call.session.loaded.value[call.function]
        in_full = show_call(call.function, call.args, 20_000)
        return {
            "finding": findings.finding(call),
            "lines": findings.own_lines(call.outcome.frames, sources)
            or loading.definition_line(module, where, sources),
            "printed": call.outcome.printed,
            "call": "" if in_full == str(call) else in_full,
        }


TOO_SLOW = (
    "The handout's method finishes this input at once. Which of your loops grows with the size "
    "of the input faster than the handout's section on cost allows?"
)


def _is_own_stub(call: Call) -> bool:
    return call.error == "NotImplementedError" and len(call.outcome.frames) <= 1


def _blocked(advice: str) -> dict[str, Any]:
    status: Status = "blocked"
    return {"status": status, "mistake": None, "advice": advice}


def _fault(fault: Exception) -> dict[str, Any]:
    where = traceback.extract_tb(fault.__traceback__)[-1]
    return {
        "status": "error",
        "finding": f"The grader itself failed here ({type(fault).__name__} in {where.name}: "
        f"{str(fault)[:200]}). This is not your fault, and staff must regrade it.",
    }
