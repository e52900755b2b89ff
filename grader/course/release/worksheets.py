"""Draws an assignment's worksheets, and practice sets that are like them."""

from collections.abc import Sequence
from pathlib import Path

from ... import files
from ...console import tracked
from ...errors import UserError
from ...exercise.problems.drawing import Stored, draw_set, name_of
from ...exercise.problems.orders import Order
from ...exercise.problems.to_order import Drawer, cautions, is_the_same_for_all, like
from ...notices import Kind, Notice, to_staff
from ...result import WORKSHEET
from ...sheets.papers import Paper, items_of
from ...sheets.printed import document
from ..assignment import Assignment
from .rehearsal import require_sound_key


def drawn_for(assignment: Assignment, key: str, practice: bool = False) -> list[Stored]:
    """Returns the problems that belong to this key: the usual ones, or those of [[problems]]."""
    config, exercises = assignment.config, assignment.rubric.exercises
    if not config.problems:
        modules, edition = assignment.modules, assignment.edition
        return draw_set(key, modules, config.difficulty, practice, exercises, edition)
    orders = assignment.orders
    if practice:
        orders = [order for order in map(like, orders) if not is_the_same_for_all(order)]
    return _drawer(assignment, orders, practice).sheet(key)


def _drawer(assignment: Assignment, orders: Sequence[Order], practice: bool) -> Drawer:
    shared_key = assignment.course.key(assignment.within("fixed problems"), "")
    fixed = [str(order.fixed["n"]) for order in assignment.orders if "n" in order.fixed]
    barred = fixed if practice else []
    return Drawer(orders, shared_key, assignment.rubric.exercises, practice, barred)


def try_orders(assignment: Assignment) -> list[Notice]:
    """Stops if [[problems]] cannot be drawn, and warns of any that is too much for a pencil."""
    if not (assignment.config.worksheet and assignment.config.problems):
        return []
    orders = [order for order in assignment.orders for _ in range(order.count)]
    drawn = drawn_for(assignment, "trial")
    require_sound_key(drawn, assignment.rubric.exercises)
    items = items_of(drawn, assignment.rubric.exercises)
    pairs = zip(orders, items, strict=True)
    texts = (text for order, item in pairs for text in cautions(order, item.stored, item.problem))
    return [to_staff(Kind.WARNING, f"Warning: {text}") for text in texts]


def without_dropped(assignment: Assignment, problems: list[Stored]) -> list[Stored]:
    """Leaves out the problems that [points] makes worth nothing."""
    points = assignment.rubric.points
    return [each for each in problems if points.get(f"{WORKSHEET}.{name_of(each)}") != 0]


def practice(assignment: Assignment, count: int, pdf: bool = False) -> list[Path]:
    """Writes the next `count` practice sets, each with a page of answers."""
    course, exercises = assignment.course, assignment.rubric.exercises
    folder = course.path / "practice"
    taken = [int(path.stem) for path in folder.glob("*.html") if path.stem.isdecimal()]
    first, written = max(taken, default=0) + 1, []
    for number in tracked(range(first, first + count), count, "Drawing"):
        drawn = drawn_for(assignment, course.key("practice", str(number)), practice=True)
        if not (items := items_of(without_dropped(assignment, drawn), exercises)):
            raise UserError("The worksheet has no problems, so there are none to practise.")
        paper = Paper(
            f"{assignment.config.title}: practice", str(number), items, exercises=exercises
        )
        for name, key in ((f"{number}-answers", True), (f"{number}", False)):
            for format_ in ("pdf", "html") if pdf else ("html",):
                content = document([paper], format_, key, course.path / "fonts")
                files.write(folder / f"{name}.{format_}", content)
        written.append(folder / f"{number}.html")
    return written
