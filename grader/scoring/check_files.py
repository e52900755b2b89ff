"""Collects an exercise's checks from its test files."""

import functools
import inspect
from dataclasses import dataclass

from ..checks import Terms
from ..exercise.folder import Exercise
from .inputs import Inputs


@dataclass(frozen=True)
class Check:
    id: str
    function: str
    title: str
    hidden: bool
    terms: Terms
    inputs: Inputs


@functools.cache
def collect(exercise: Exercise, hidden: bool) -> tuple[Check, ...]:
    """In the stub's order; for each function correctness before method, public before hidden."""
    checks = []
    for part in ("public", "hidden") if hidden else ("public",):
        for name, test in vars(exercise.module(part)).items():
            if not (name.startswith("test_") and callable(test)):
                continue
            inputs, title = Inputs(test), inspect.getdoc(test)
            function = inputs.parameters[0] if inputs.parameters else ""
            if not hasattr(test, "terms") or not title:
                raise ValueError(f"{name} needs @points and a docstring to serve as its title")
            if function not in exercise.signatures:
                raise ValueError(f"the first parameter of {name} must name a function of the stub")
            if part == "public" and "reference" in inputs.parameters:
                raise ValueError(f"{name} is public, and students have no reference")
            identifier = check_id(exercise.name, part == "hidden", name)
            checks.append(Check(identifier, function, title, part == "hidden", test.terms, inputs))
    order = list(exercise.signatures)
    return tuple(sorted(checks, key=lambda c: (order.index(c.function), c.terms.is_method)))


def check_id(module: str, hidden: bool, test_name: str) -> str:
    return f"{module}.{'hidden' if hidden else 'public'}.{test_name.removeprefix('test_')}"
