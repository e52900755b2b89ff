"""The result as one self-contained page."""

from collections.abc import Sequence

from markupsafe import Markup

from ..exercise.folder import Exercise
from ..result import Result
from .render import render


def feedback_page(result: Result, exercises: Sequence[Exercise] = (), worked: str = "") -> str:
    """Returns a student's feedback as HTML.

    `exercises` are a course's own, which may draw pictures. `worked` is HTML already.
    """
    return render("feedback.html", result=result, exercises=exercises, worked=Markup(worked))
