"""Papers in an instructor's own Jinja2 template, which runs in Jinja's sandbox."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import jinja2
import jinja2.meta
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from ..errors import UserError
from ..exercise.problems import Part, Table
from ..lms.common.tables import as_csv
from ..reports.render import scripts
from ..text import decode, printable
from . import latex
from .mathematics import as_html, as_plain_text
from .papers import Item, Paper

MAX_BYTES = 2**20
Converter = Callable[[str], str]


def _as_cell(text: str) -> str:
    return as_csv([[text]]).rstrip("\r\n") if text else ""


def _ready(convert: Converter) -> Converter:
    """Returns a converter whose result is not escaped again."""
    return lambda text: Markup(convert(text))


# By a template's type: how to write any value, a problem's own text, and a line of its working.
PLAIN: tuple[Converter, Converter, Converter] = (str, str, str)
CONVERTERS: dict[str, tuple[Converter, Converter, Converter]] = {
    ".html": (escape, as_html, scripts),
    ".htm": (escape, as_html, scripts),
    ".xml": (escape, str, str),
    ".tex": (latex.as_latex_text, _ready(latex.as_latex), _ready(latex.working_as_latex)),
    ".csv": (_as_cell, as_plain_text, str),
}


class OwnTemplate:
    def __init__(self, path: Path) -> None:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise UserError(f"--template needs a text file of at most 1 MB, and {path} is not one.")
        self.path, source = path, decode(path.read_bytes())
        name = path.name.lower().removesuffix(".j2").removesuffix(".jinja2").removesuffix(".jinja")
        self.extension = Path(name).suffix or ".txt"
        self._any_value, self._text, self._working = CONVERTERS.get(self.extension, PLAIN)
        sandbox = ImmutableSandboxedEnvironment(
            loader=jinja2.FileSystemLoader(path.parent),
            undefined=jinja2.StrictUndefined,
            autoescape=True,  # so that a macro's output counts as ready; `finalize` escapes first
            finalize=self._written,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        try:
            self._template = sandbox.from_string(source)
            self.has_key = "key" in jinja2.meta.find_undeclared_variables(sandbox.parse(source))
        except jinja2.TemplateSyntaxError as error:
            raise UserError(f"{path}, line {error.lineno}: {error.message}") from error

    def _written(self, value: Any) -> Markup:
        if isinstance(value, Markup):
            return value
        text = f"{value:g}" if isinstance(value, float) else printable(str(value))
        return Markup(self._any_value(text))

    def files_of(self, papers: Sequence[Paper]) -> Iterator[tuple[str, bytes]]:
        """Yields each version's file, and its key too if the template asks whether it is one."""
        for paper in papers:
            yield f"sheets/{paper.version}{self.extension}", self._rendered(paper, key=False)
            if self.has_key:
                yield f"keys/{paper.version}-key{self.extension}", self._rendered(paper, key=True)

    def _rendered(self, paper: Paper, key: bool) -> bytes:
        values = {
            "title": paper.title,
            "instructions": paper.instructions,
            "version": paper.version,
            "id": paper.version if paper.is_personal else "",
            "name": paper.name,
            "points": paper.points,
            "problems": [self._problem(item) for item in paper.items],
        }
        try:
            return self._template.render(values, key=key).encode()
        except Exception as error:  # whatever the instructor's template does
            frames = traceback.extract_tb(error.__traceback__)
            lines = [f", line {each.lineno}" for each in frames if each.filename == "<template>"]
            raise UserError(
                f"{self.path}{''.join(lines[-1:])}: {str(error).rstrip('.')}. A template has "
                f"{', '.join(values)} and key."
            ) from error

    def _problem(self, item: Item) -> dict[str, Any]:
        """Returns a problem as plain values, so that a template can reach nothing else."""
        problem = item.problem
        questions = [
            {
                "letter": letter,
                "prompt": self._text(q.prompt),
                "points": q.points,
                "answer": q.shown,
            }
            for letter, q in item.parts
        ]
        return {
            "number": item.number,
            "kind": item.stored["kind"],
            "title": problem.title,
            "points": item.points,
            "steps": problem.steps,
            "given": item.stored["given"],
            "text": [self._text(paragraph) for paragraph in problem.text],
            "questions": questions,
            "working": [self._part(p) for p in problem.working if isinstance(p, str | Table)],
        }

    def _part(self, part: Part) -> str | list[list[str]]:
        if isinstance(part, Table):
            return [list(map(self._working, row)) for row in [part.headings, *part.rows]]
        return self._working(str(part))
