"""Turns a handout's Markdown into an offline page."""

import functools
import re

from markdown_it import MarkdownIt
from markupsafe import Markup

from ...exercise.folder import Exercise
from ...reports.figures import picture
from ...reports.render import environment, render
from ...scoring.check_files import collect
from ...scoring.shares import Shares
from ...sheets.mathematics import formula

# Code comes first so that a $ inside it is left alone.
SPECIAL = re.compile(
    r"(```.*?```|`[^`]*`)|\$\$(.+?)\$\$|\$([^$]+)\$|<!-- figure: (\w+) -->", re.DOTALL
)


@functools.cache
def handout_page(exercise: Exercise, shares: Shares) -> str:
    pieces: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        code, block, inline, figure = match.groups()
        if code:
            return code
        if figure:
            pieces.append(picture(environment(), [exercise], f"{figure}_example"))
        else:
            pieces.append(formula(block or inline, bool(block)))
        return f"\ue000{len(pieces) - 1}\ue001"

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    body = markdown.render(
        SPECIAL.sub(set_aside, exercise.handout) + marking_section(exercise, shares)
    )
    body = re.sub("\ue000(\\d+)\ue001", lambda match: pieces[int(match[1])], body)
    body = re.sub(r"<p>\s*(<figure>.*?</figure>)\s*</p>", r"\1", body, flags=re.DOTALL)
    title = exercise.handout.partition("\n")[0].strip("# ") or exercise.name
    return render("staff/handout.html", title=title, body=Markup(body))


def marking_section(exercise: Exercise, shares: Shares) -> str:
    """Returns the handout's section on marks. It is made from the checks, so it cannot drift."""
    edges = [
        check.title.replace(check.function, f"`{check.function}`", 1)
        for check in collect(exercise, hidden=False)
        if check.terms.edge
    ]
    percent = {band: f"{share:.0%}" for band, share in vars(shares).items()}
    percent["several_edits"] = f"{shares.after_edits(2):.0%}"
    exact = [f"`{name}`" for name in getattr(exercise.module("public"), "TEACHES_EXACTNESS", ())]
    return render("staff/marking.md", percent=percent, shares=shares, edges=edges, exact=exact)
