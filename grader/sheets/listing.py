"""`problems --list`: the kinds, and what each can be told."""

from collections.abc import Iterator, Sequence

from ..exercise.folder import Exercise
from ..exercise.problems import Joint
from ..exercise.problems.orders import Order, known_kinds, sizes_of
from ..exercise.problems.to_order import Drawer
from .papers import items_of, worth


def kinds_described(exercises: Sequence[Exercise]) -> Iterator[str]:
    """Yields the lines of the list. What is usual comes from drawing one of each kind."""
    for name, (kind, module) in known_kinds(exercises).items():
        drawn = Drawer([Order(kind, module, name)], "list", exercises).sheet("list")
        (item,) = items_of(drawn, exercises)
        yield f"{name}: {item.problem.title}"
        if isinstance(kind, Joint):
            yield f"    It needs a program, and is usually worth {worth(item.points)}."
            continue
        steps = f" It takes about {item.problem.steps} steps." if item.problem.steps else ""
        yield f"    Usually {worth(item.points)}.{steps}"
        offered = [size for size in sizes_of(kind) if size != "steps" or item.problem.steps]
        sizes, numbers = ", ".join(offered), ", ".join(kind.numbers)
        yield f"    Size: {sizes or 'none'}. Fixed numbers: {numbers or 'none'}."
    yield ""
    yield "After Size and Fixed numbers are the options that you can write under [[problems]]."
    yield "Every kind also takes count, points, difficulty, and space (centimetres for working)."
