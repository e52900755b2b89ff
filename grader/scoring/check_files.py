"""Collects an exercise's checks from its test files."""

import functools
import inspect
from dataclasses import dataclass

from ..checks import Terms
from ..exercise.folder import Exercise
from .inputs import Inputs

ORDINARY, EDGE, METHOD = range(3)


@dataclass(frozen=True)
class Check:
    id: str
    function: str
    title: str
    hidden: bool
    terms: Terms
    inputs: Inputs

    @property
    def tier(self) -> int:
        return METHOD if self.terms.is_method else EDGE if self.terms.edge else ORDINARY


@functools.cache
def collect(exercise: Exercise, hidden: bool) -> tuple[Check, ...]:
    """In the stub's order; for each function ordinary, edge, method; public before hidden."""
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
            known = {*exercise.signatures[function][0], "answer"}
            if test.terms.edge and not set(inspect.signature(test.terms.edge).parameters) <= known:
                raise ValueError(f"the @edge of {name} may take only {', '.join(sorted(known))}")
            identifier = check_id(exercise.name, part == "hidden", name)
            checks.append(Check(identifier, function, title, part == "hidden", test.terms, inputs))
    with_edges = {check.function for check in checks if check.terms.edge}
    for function in sorted(with_edges & {check.function for check in checks if check.hidden}):
        checks.append(_hidden_edges(exercise.name, function))
    order = list(exercise.signatures)
    return tuple(sorted(checks, key=lambda c: (order.index(c.function), c.tier)))


def _hidden_edges(module: str, function: str) -> Check:
    """It has no inputs of its own, and is charged with what hidden checks meet at an edge."""
    title, terms = (
        f"{function} at the edges that hidden inputs meet",
        Terms(0, 0, 1, edge=lambda: False),
    )
    return Check(
        hidden_edges_id(module, function), function, title, True, terms, Inputs(lambda **_: None)
    )


def hidden_edges_id(module: str, function: str) -> str:
    return check_id(module, True, f"{function}_at_edges")


def check_id(module: str, hidden: bool, test_name: str) -> str:
    return f"{module}.{'hidden' if hidden else 'public'}.{test_name.removeprefix('test_')}"
