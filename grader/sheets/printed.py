"""Papers and their keys as HTML, PDF or LaTeX."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..console import tracked
from ..exercise.problems import Table
from ..reports.render import environment, render
from . import latex, mathematics, typst_text
from .papers import Item, Paper, lines_for, worth
from .typesetting import has_every_letter, typeset

EXTENSIONS = {"html": "html", "pdf": "pdf", "latex": "tex"}

environment().filters.update(
    **mathematics.FILTERS,
    **typst_text.FILTERS,
    worth=worth,
    lines=lines_for,
    tex=latex.as_latex,
    tex_text=latex.as_latex_text,
    tex_working=latex.working_as_latex,
)


def document(papers: Sequence[Paper], format_: str, key: bool, fonts: Path) -> bytes:
    """Returns one file with these papers in it, or with their keys."""
    if format_ == "pdf":
        return typeset(render("sheets/papers.typ", papers=papers, key=key), fonts)
    return render(f"sheets/papers.{EXTENSIONS[format_]}", papers=papers, key=key).encode()


def files_of(papers: Sequence[Paper], format_: str, fonts: Path) -> Iterator[tuple[str, bytes]]:
    """Yields the name and content of each sheet and key, and then of one file with all of each."""
    extension = EXTENSIONS[format_]
    for paper in tracked(papers, len(papers), "Writing"):
        yield f"sheets/{paper.version}.{extension}", document([paper], format_, False, fonts)
        yield f"keys/{paper.version}-key.{extension}", document([paper], format_, True, fonts)
    if len(papers) > 1:
        yield f"all-sheets.{extension}", document(papers, format_, False, fonts)
        yield f"all-keys.{extension}", document(papers, format_, True, fonts)


def unprintable(papers: Sequence[Paper], format_: str, fonts: Path) -> Iterator[str]:
    """Yields a warning for each title, name or problem that the format cannot print in full."""
    texts = [papers[0].title, papers[0].instructions, *(paper.name for paper in papers)]
    for text in dict.fromkeys(text for text in texts if not text.isascii()):
        if format_ == "latex" and latex.loses_letters(text):
            yield f"pdflatex cannot set every letter of {text}. Use --to pdf, or edit the file."
        if format_ == "pdf" and not has_every_letter(text, fonts):
            yield f"No font here has every letter of {text}. Put one that does in {fonts}."
    if format_ == "latex":
        for item in papers[0].items:
            if signs := " ".join(filter(latex.loses_letters, sorted(_characters_of(item)))):
                yield f"pdflatex cannot set {signs} in problem {item.number}. Use --to pdf."


def _characters_of(item: Item) -> set[str]:
    """Returns the characters of a problem and of its worked solution."""
    problem = item.problem
    texts = [problem.title, *problem.text, *(question.prompt for question in problem.questions)]
    for part in problem.working:
        if isinstance(part, Table):
            texts += [cell for row in [part.headings, *part.rows] for cell in row]
        elif isinstance(part, str):
            texts.append(part)
    return set("".join(texts))
