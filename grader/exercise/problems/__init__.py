"""What an exercise's problems.py is written with. Student kits do not have this package."""

from .dice import Dice
from .problem import ANY_LENGTH, Joint, Kind, Numbers, Problem, any_order, commas
from .working import Figure, Part, Table, listed

__all__ = [
    "ANY_LENGTH",
    "Dice",
    "Figure",
    "Joint",
    "Kind",
    "Numbers",
    "Part",
    "Problem",
    "Table",
    "any_order",
    "commas",
    "listed",
]
