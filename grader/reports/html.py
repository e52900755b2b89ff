"""The result as one self-contained page."""

from ..public.test_dixon import BASE, ROWS
from ..result import Result
from .render import render


def feedback_page(result: Result) -> str:
    return render("feedback.html", result=result, dixon_base=BASE, dixon_rows=ROWS)
