"""The error that a user can put right."""

import difflib
from collections.abc import Iterable


class UserError(Exception):
    """Shown as one line that names the cause and the fix; the command exits with 2."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    known = list(choices)
    close = difflib.get_close_matches(word.lower(), known, n=1)
    if close:
        return f"Did you mean {close[0]}?"
    return f"Choose from: {', '.join(known[:12])}{', ...' if known[12:] else '.'}"
