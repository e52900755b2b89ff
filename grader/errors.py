"""The error that a user can put right."""

import difflib
from collections.abc import Iterable


class UserError(Exception):
    """Shown as one line that names the cause and the fix; the command exits with 2."""


def suggestion(word: str, choices: Iterable[str], examples: str = "") -> str:
    spellings = {choice.lower(): choice for choice in choices}
    known = list(spellings.values())
    close = difflib.get_close_matches(word.lower(), spellings, n=1)
    if close or len(known) == 1:
        return f"Did you mean {spellings[close[0]] if close else known[0]}?"
    if examples:
        return f"Write one such as {examples}."
    return f"Choose from: {', '.join(known[:12])}{', ...' if known[12:] else '.'}"
