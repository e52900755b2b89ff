"""docs/settings.md, made from the fields of Config and the docstring under each."""

import ast
import inspect
import itertools
import json
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from factorkit.grader.course.settings.config import Config, Section

OPENING = """# Every setting

A course's settings are in its `course.toml`, and all of them are optional. This one sets two
modules, and takes 5% off for each day late:

```toml
modules = ["euclid", "rho"]
deadline = "2027-03-04 23:59"
timezone = "Europe/Berlin"

[late]
percent_per_day = 5
```

In [a term](term.md), each `[assignments.NAME]` can have these settings too.

## At the top of the file

These must stand above the first line that begins with `[`.
"""
TABLES = """
## Tables of names

Each line of these tables is about one student, file or part. For `ID`, you can write a student's
id, login or email.

| Table | Meaning |
|---|---|"""
HEADER = "| Setting | Default | Meaning |\n|---|---|---|"


def page() -> str:
    """Returns the page. Raises KeyError if a setting has no docstring."""
    plain, tables, sections = [], [], []
    for name, field, meaning in _settings(Config):
        if section := _section_of(field):
            rows = [_row(*each) for each in _settings(section)]
            sections += ["", f"## [{name}]", "", meaning, "", HEADER, *rows]
        elif get_origin(field.annotation) is dict:
            tables.append(f"| `[{name}]` | {meaning} |")
        elif field.annotation == Config.model_fields["problems"].annotation:
            tables.append(f"| `[[{name}]]` | {meaning} |")
        else:
            plain.append(_row(name, field, meaning))
    return "\n".join([OPENING, HEADER, *plain, TABLES, *tables, *sections]) + "\n"


def _settings(model: type[Section]) -> list[tuple[str, FieldInfo, str]]:
    """Returns each setting's name in course.toml, its field and its meaning."""
    meanings = _docstrings(model)
    fields = model.model_fields.items()
    return [(field.alias or name, field, meanings[name]) for name, field in fields]


def _docstrings(model: type[Section]) -> dict[str, str]:
    """Returns the docstring under each field, on one line."""
    (definition,) = ast.parse(inspect.getsource(model)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for pair in itertools.pairwise(definition.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                found[name] = " ".join(text.split())
    return found


def _section_of(field: FieldInfo) -> type[Section] | None:
    """Returns the model of a table that has settings of its own, such as [late]."""
    kinds: list[Any] = [field.annotation]
    for kind in kinds:
        kinds.extend(get_args(kind))
        is_model = get_origin(kind) is None and inspect.isclass(kind) and issubclass(kind, Section)
        if is_model and _docstrings(kind):
            section: type[Section] = kind
            return section
    return None


def _row(name: str, field: FieldInfo, meaning: str) -> str:
    has_default = not field.is_required() and field.default not in (None, "", [], {})
    default = f"`{json.dumps(field.default)}`" if has_default else ""
    return f"| `{name}` | {default} | {meaning} |"
