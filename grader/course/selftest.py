"""Proves the grader: the model scores full, stubs nothing, and the catalogue comes out right."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import replace

from factorkit.grader.console import say
from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.feedback.explainer import Grading
from factorkit.grader.grade import Job, Rubric, grade, require_confinement
from factorkit.grader.intake.submission import Submission
from factorkit.grader.parallel import in_parallel
from factorkit.grader.progress import tracked
from factorkit.grader.result import CheckResult
from factorkit.grader.sandbox.probe import GUARANTEES
from factorkit.grader.sandbox.process import Sandbox

from .catalogue import Entry, entries, submission_with


def selftest(rubric: Rubric, seeds: int = 1, only: tuple[str, ...] = ()) -> bool:
    job = Job(Submission(), rubric, only=only, unconfined=True)
    held = require_confinement(job)
    states = ", ".join(f"{name} {'blocked' if held[name] else 'OPEN'}" for name in GUARANTEES)
    say(f"Sandbox: {held['route']}. Outside its folder: {states}.")
    modules = only or [exercise.name for exercise in rubric.exercises]
    built_in = {exercise.name for exercise in rubric.exercises if exercise.is_built_in}
    catalogue = [entry for entry in entries() if entry.module in built_in.intersection(modules)]
    wrong = [entry for entry in catalogue if entry.mistake]
    right = [entry for entry in catalogue if not entry.mistake]
    names = [f"selftest-{number}" for number in range(seeds)]
    verdicts = [
        _report("The model solutions score full", _off_target(job, "solution", "passed", names)),
        _report("The stubs are all to do", _off_target(job, "stub", "todo", names[:1])),
    ]
    if catalogue:
        verdicts += [
            _report(f"{len(right)} unusual right solutions score full", _sweep(right, names)),
            _report(f"{len(wrong)} wrong solutions are caught and named", _sweep(wrong, names)),
        ]
    return all(verdicts)


def _report(claim: str, failures: Iterable[str]) -> bool:
    found = list(failures)
    say(f"{'✗' if found else '✓'} {claim}")
    for failure in found:
        say(f"    {failure}")
    return not found


def _off_target(job: Job, part: str, status: str, seeds: list[str]) -> Iterator[str]:
    # A model solution may import a built-in module that the course leaves out.
    everything = (*default_exercises(), *job.rubric.exercises)
    sources = {f"{exercise.name}.py": getattr(exercise, part) for exercise in everything}
    for seed in seeds:
        result = grade(replace(job, submission=Submission(sources), seed=seed))
        yield from (f"{c.id}: {c.status}. {c.message}" for c in result.checks if c.status != status)
        graded = {check.function for check in result.checks}
        for exercise in job.rubric.exercises:
            for name in (f"{exercise.name}.{function}" for function in exercise.signatures):
                if name not in graded and (not job.only or exercise.name in job.only):
                    yield f"{name} has no check"


def _sweep(catalogue: list[Entry], seeds: list[str]) -> Iterator[str]:
    done = in_parallel(functools.partial(complaint, seeds=seeds), catalogue)
    complaints = (text for _, text in done)
    yield from filter(None, tracked(complaints, len(catalogue), "Grading the catalogue"))


def complaint(entry: Entry, seeds: list[str]) -> str:
    """What the grader gets wrong about one catalogue entry, or ""."""
    for seed in seeds:
        checks = _until_named(entry, seed)
        lost = [check for check in checks if check.status != "passed"]
        if checks[-1].mistake != entry.mistake or (lost and not entry.mistake):
            seen = " | ".join(f"{c.status} as {c.mistake}: {c.finding[:160]}" for c in lost)
            return f"{entry} (seed {seed}): {seen or 'not caught'}"
        if not any(check.hidden for check in checks):
            break  # public checks are the same under every seed
    return ""


def _until_named(entry: Entry, seed: str) -> list[CheckResult]:
    checks = []
    with Grading(submission_with(entry), default_exercises(), Sandbox(), seed, True) as grading:
        for check in grading.results(f"{entry.module}.{entry.function}"):
            checks.append(check)
            if check.mistake:  # a function is given one name at most
                break
    return checks
