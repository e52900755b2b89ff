"""course.toml: reading it as people save it, with plain messages for what is wrong."""

import re
from pathlib import Path
from typing import Any, get_args

import tomli
from pydantic import ValidationError

from ...errors import UserError, suggestion
from ...text import decode, guess_encoding, marked_encoding
from .config import FORMAT, Config, Late, Limits, Mail, Override, Section

MAX_BYTES = 2**20
ASSIGNMENT_NAME = re.compile(r"\w[\w.-]{0,39}(?<!\.)")
TAKEN_NAMES = ("id", "total", "history", "reports", "results", "submissions", "shared", "mail")


def read_term(path: Path) -> dict[str | None, Config]:
    """The top level under None, and then each assignment, with the top level as its defaults."""
    if path.stat().st_size > MAX_BYTES:
        raise UserError(f"{path} is larger than 1 MB, so it is not a course file.")
    data = _in_lower_case(_parsed(path), Config)
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise UserError(f"{path} was written for a newer factorkit. Upgrade to read it.")
    tables = data.pop("assignments", {})
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise UserError(f"{path}: give each assignment a table, such as [assignments.hw1].")
    top = _validated(data, str(path))
    term: dict[str | None, Config] = {}
    for name, table in tables.items():
        others = [str(other).lower() for other in term]
        if not ASSIGNMENT_NAME.fullmatch(name) or name.lower() in (*TAKEN_NAMES, *others):
            raise UserError(f"{path}: {name[:40]!r} cannot name an assignment. Use such as hw1.")
        own = {"title": f"{top.title}: {name}", "column": "", **_in_lower_case(table, Config)}
        term[name] = _validated(_laid_over(data, own), f"{path}, [assignments.{name}]")
    modules = dict.fromkeys(module for each in term.values() for module in each.modules)
    return {None: top.model_copy(update={"modules": list(modules or top.modules)}), **term}


def _laid_over(defaults: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = (k for k in own if isinstance(own[k], dict) and isinstance(defaults.get(k), dict))
    return defaults | own | {key: defaults[key] | own[key] for key in both}


def _validated(data: dict[str, Any], path: str) -> Config:
    try:
        config = Config.model_validate(data)
    except ValidationError as error:
        raise UserError(f"{path}: {_explained(error.errors()[0])}") from error
    if (config.deadline or config.sections) and not config.timezone:
        raise UserError(f'{path}: a deadline needs its zone, such as timezone = "Europe/Berlin".')
    for who, override in config.overrides.items():
        if override.score is None and "add" not in override.model_fields_set:
            raise UserError(f"{path}: overrides.{who} needs `score = ...` or `add = ...`.")
    return config


def _parsed(path: Path) -> dict[str, Any]:
    data = path.read_bytes()
    if not marked_encoding(data) and guess_encoding(data) != "cp1252":
        raise UserError(f"{path} is in an encoding that cannot be told. Save it as UTF-8.")
    text = decode(data)
    # Word processors curl quotes and harden spaces. Undo that only if the file needs it.
    straight = text.translate(str.maketrans("“”„\u00a0\u200b", '"""  '))
    for attempt in (text, straight, straight.translate(str.maketrans("‘’", "''"))):
        try:
            return tomli.loads(attempt)
        except (tomli.TOMLDecodeError, RecursionError) as error:
            problem = str(error)
    number = re.search(r"line (\d+)", problem)
    line = text.split("\n")[int(number[1]) - 1].strip()[:80] if number else "the last line"
    raise UserError(f'{path}: {problem}: `{line}`. Write `key = value`, with text in "quotes".')


def _section(model: type[Section], key: object) -> type[Section] | None:
    kind = model.model_fields[str(key)].annotation if key in model.model_fields else None
    inner = (kind, *get_args(kind))
    return next((k for k in inner if k in (Limits, Late, Mail, Override)), None)


def _in_lower_case(data: dict[str, Any], model: type[Section]) -> dict[str, Any]:
    result = {}
    for typed, value in data.items():
        key = re.sub(r"[- ]", "_", typed.lower())
        inner = _section(model, key)
        if inner is Override and isinstance(value, dict):
            value = {
                k: _in_lower_case(v, inner) if isinstance(v, dict) else v for k, v in value.items()
            }
        elif inner and isinstance(value, dict):
            value = _in_lower_case(value, inner)
        result[key] = value
    return result


def _explained(error: Any) -> str:
    place, key = ".".join(map(str, error["loc"])), str(error["loc"][-1])
    if len(error["loc"]) > 1 and key in Config.model_fields and error["loc"][0] != "sections":
        return f"{key} must stand above the first [section], but is under [{error['loc'][0]}]."
    if error["type"] == "extra_forbidden":
        model = _section(Config, error["loc"][0]) if error["loc"][1:] else Config
        for name in ("limits", "late"):
            if key in (_section(Config, name) or Config).model_fields:
                return f"{key} belongs under [{name}]."
        return f"there is no key {place}. {suggestion(key, (model or Config).model_fields)}"
    if error["type"] == "missing":
        return f"{place} is missing. Add it."
    if error["loc"][0] == "overrides" and not error["loc"][2:]:
        return f'{place} should look like {{ score = 90, reason = "..." }}.'
    message = re.sub(r"^(Value error,|Input|String|List) ", "", error["msg"]).partition(", unable")[
        0
    ]
    return f"{place} = {str(error['input'])[:60]!r} {message}{'' if message.endswith('?') else '.'}"
