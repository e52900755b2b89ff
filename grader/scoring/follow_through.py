"""Which earlier functions a failing one leans on, so that the model can answer for them."""

import re
from collections.abc import Mapping

from factorkit.exercises import TEACHING_ORDER

from ..exercise.folder import Exercise
from ..sandbox.host.calls import BRIEF, Caller
from .runs import Run

MISSES_FOLLOWED = 3  # of each check


def earlier_than(name: str, exercises: Mapping[str, Exercise]) -> list[str]:
    """Built-in modules come in their teaching order, whatever order a course lists them in.

    LEANS_ON in test_public.py adds later functions of the same module.
    """
    modules = sorted(exercises, key=lambda module: _position(module, list(exercises)))
    names = [
        f"{module}.{function}" for module in modules for function in exercises[module].signatures
    ]
    module, _, function = name.partition(".")
    declared = getattr(exercises[module].module("public"), "LEANS_ON", {}).get(function, ())
    return names[: names.index(name)] + [f"{module}.{later}" for later in declared]


def _position(module: str, listed: list[str]) -> int:
    built_in = [name for name in TEACHING_ORDER if name in listed]
    places = [index for index, name in enumerate(listed) if name in built_in]
    return places[built_in.index(module)] if module in built_in else listed.index(module)


def used_in(run: Run, caller: Caller, names: list[str]) -> set[str]:
    """Those of the "module.function"s that its failing calls entered, or that an error names."""
    outcomes = [caller.loaded] if caller.loaded.ending != "returned" else []
    caller.close()  # a cache would hide the calls
    for verdict in run.verdicts:
        for miss in verdict.misses[:MISSES_FOLLOWED]:
            call, seconds = miss.call, BRIEF if miss.call.hung else miss.check.terms.seconds
            again = caller.call(call.function, call.args, seconds, entered=names)
            outcomes += [call.outcome, again.outcome]
            if again.hung:
                break
    found = {name for outcome in outcomes for name, _, _ in outcome.seen}
    missing = set()
    for outcome in outcomes:
        for frame in outcome.frames:
            module = frame.file.removesuffix(".py")
            found.add(f"{module}.{frame.function}")
            missing |= {module} if frame.function == "<module>" else set()
        missing.update(re.findall(r"\w+", outcome.detail))
    missing.discard(caller.module)
    return {name for name in names if name in found or missing.intersection(name.split("."))}
