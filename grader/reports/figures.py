"""Growth charts, and the pictures that exercises draw for themselves."""

import functools
import math
from collections.abc import Sequence
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from ..errors import UserError
from ..exercise.folder import Exercise, built_in_exercises
from ..result import Measurement
from . import trends

PICTURES = "pictures.html.j2"
WIDTH, HEIGHT = 300, 160  # of a growth chart's plot


def growth_chart(measured: Measurement) -> dict[str, Any]:
    """Returns the points, ticks and caption of a plot whose vertical axis is logarithmic."""
    sizes, logs = measured.sizes, [math.log10(steps) for steps in measured.steps]
    if measured.expected_per_bit is None:
        other = [math.log10(length) for length in measured.lengths]
    else:
        slope = math.log10(measured.expected_per_bit)
        other = [logs[1] + slope * (size - sizes[1]) for size in sizes]
    low = math.floor(min(logs + other))
    high = max(math.ceil(max(logs + other)), low + 2)

    def x(size: int) -> float:
        return WIDTH * (size - sizes[0]) / (sizes[-1] - sizes[0])

    def y(log: float) -> float:
        return HEIGHT * (high - log) / (high - low)

    return {
        "own": [(x(size), y(log)) for size, log in zip(sizes, logs, strict=True)],
        "other": [(x(size), y(log)) for size, log in zip(sizes, other, strict=True)],
        "x_ticks": [(x(size), size) for size in sizes],
        "y_ticks": [(y(power), f"{10**power:,}") for power in range(low, high + 1)],
        "caption": trends.sentence(measured),
    }


def picture(env: Environment, exercises: Sequence[Exercise], macro: str, *args: Any) -> Markup:
    """Draws with the first of the exercises, or of the built-in ones, that has the macro."""
    for exercise in (*exercises, *built_in_exercises()):
        if PICTURES in exercise.files and (draw := getattr(_macros(env, exercise), macro, None)):
            return Markup(draw(*args))
    raise UserError(f"No exercise's {PICTURES} has the macro {macro}. Add it.")


@functools.cache
def _macros(env: Environment, exercise: Exercise) -> Any:
    values = {"pictures": exercise.module("pictures")}
    return env.from_string(exercise.files[PICTURES], values).module
