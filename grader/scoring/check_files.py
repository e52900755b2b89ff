"""Collects an exercise's checks from its test files."""

import functools
import inspect
from dataclasses import dataclass
from typing import Any

from ..checks import Terms
from ..exercise.folder import Exercise
from .inputs import Inputs

ORDINARY, EDGE, METHOD = range(3)


@dataclass(frozen=True)
class Check:
    """One test of one function, with what it is worth and the inputs that it tries."""

    id: str
    function: str
    title: str
    hidden: bool
    terms: Terms
    inputs: Inputs

    @property
    def tier(self) -> int:
        """ORDINARY, EDGE or METHOD, which is also the order in which checks are run."""
        if self.terms.is_method:
            return METHOD
        return EDGE if self.terms.edge else ORDINARY

    @property
    def case_count(self) -> int:
        drawn = self.terms.inputs if self.inputs.strategies else 0
        return len(self.inputs.listed) + drawn


@functools.cache
def collect(exercise: Exercise, hidden: bool) -> tuple[Check, ...]:
    """Returns the exercise's public checks, and with `hidden` its hidden ones too.

    Functions come in the stub's order. Each has its ordinary checks first, then those of edges,
    then those of the method. Within a tier, public checks come before hidden ones.
    """
    checks = _checks_in(exercise, "public")
    if hidden:
        checks += _checks_in(exercise, "hidden")
    with_edges = {check.function for check in checks if check.terms.edge}
    with_hidden = {check.function for check in checks if check.hidden}
    for function in sorted(with_edges & with_hidden):
        checks.append(_hidden_edges(exercise.name, function))
    order = list(exercise.signatures)
    return tuple(sorted(checks, key=lambda c: (order.index(c.function), c.tier)))


def _checks_in(exercise: Exercise, part: str) -> list[Check]:
    """Returns the checks of the "public" or the "hidden" test file."""
    return [
        _as_check(exercise, name, test, hidden=part == "hidden")
        for name, test in vars(exercise.module(part)).items()
        if name.startswith("test_") and callable(test)
    ]


def _as_check(exercise: Exercise, name: str, test: Any, hidden: bool) -> Check:
    """Returns the check that a test function defines. Raises ValueError if it is badly written."""
    inputs, title = Inputs(test), inspect.getdoc(test)
    function = inputs.parameters[0] if inputs.parameters else ""
    if not hasattr(test, "terms") or not title:
        raise ValueError(f"{name} needs @points and a docstring to serve as its title")
    if function not in exercise.signatures:
        raise ValueError(f"the first parameter of {name} must name a function of the stub")
    if not hidden and "reference" in inputs.parameters:
        raise ValueError(f"{name} is public, and students have no reference")
    known = {*exercise.signatures[function][0], "answer"}
    if test.terms.edge and not set(inspect.signature(test.terms.edge).parameters) <= known:
        raise ValueError(f"the @edge of {name} may take only {', '.join(sorted(known))}")
    return Check(check_id(exercise.name, hidden, name), function, title, hidden, test.terms, inputs)


def _hidden_edges(module: str, function: str) -> Check:
    """Returns a check without inputs, which is charged with what hidden checks miss at an edge."""
    title = f"no hidden check finds {function} wrong at an edge"
    terms = Terms(points=0, inputs=0, seconds=1, edge=lambda: False)
    no_inputs = Inputs(lambda **_: None)
    return Check(hidden_edges_id(module, function), function, title, True, terms, no_inputs)


def hidden_edges_id(module: str, function: str) -> str:
    """Returns the id of the check that is charged with hidden misses at an edge."""
    return check_id(module, True, f"{function}_at_edges")


def check_id(module: str, hidden: bool, test_name: str) -> str:
    """Returns a check's id, such as "euclid.public.gcd_small"."""
    return f"{module}.{'hidden' if hidden else 'public'}.{test_name.removeprefix('test_')}"
