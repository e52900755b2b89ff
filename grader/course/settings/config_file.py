"""course.toml: reading it as people save it, with plain messages for what is wrong."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from ...errors import UserError, suggestion
from ...toml_files import plain_key, read_toml
from .config import FORMAT, Config, Late, Limits, Mail, ManualItem, Marking, Override, Section

SETTINGS = "course.toml"
BETWEEN_LINES = "|"  # of a rubric, in a cell of marks.csv
OF_THE_WHOLE_TERM = {"extra_slip_days", "renamed"}
ASSIGNMENT_NAME = re.compile(r"\w[\w.-]{0,39}(?<!\.)")
TAKEN_NAMES = ("id", "total", "history", "reports", "results", "submissions", "shared", "mail")


def read_term(path: Path) -> dict[str | None, Config]:
    """Returns the top level's settings under None, and each assignment's under its name.

    An assignment has the top level as its defaults.
    """
    data = _in_lower_case(read_toml(path), Config)
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise UserError(f"{path} was written for a newer factorkit. Upgrade to read it.")
    tables = _assignment_tables(path, data.pop("assignments", {}))
    top = _validated(data, str(path))
    if len(tables) > 1:
        _require_nothing_meant_for_one(path, top, list(tables))
    term: dict[str | None, Config] = {}
    for name, table in tables.items():
        own = {"title": f"{top.title}: {name}", "column": "", **table}
        term[name] = _validated(_laid_over(data, own), f"{path}, [assignments.{name}]")
    modules = dict.fromkeys(module for each in term.values() for module in each.modules)
    return {None: top.model_copy(update={"modules": list(modules or top.modules)}), **term}


def _assignment_tables(path: Path, tables: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise UserError(f"{path}: give each assignment a table, such as [assignments.hw1].")
    found: dict[str, dict[str, Any]] = {}
    for name, table in tables.items():
        taken = (*TAKEN_NAMES, *map(str.lower, found))
        if not ASSIGNMENT_NAME.fullmatch(name) or name.lower() in taken:
            raise UserError(
                f"{path}: {name[:40]!r} cannot name an assignment. Use a name such as hw1."
            )
        found[name] = _in_lower_case(table, Config)
        if misplaced := found[name].keys() & OF_THE_WHOLE_TERM:
            raise UserError(
                f"{path}, [assignments.{name}]: {min(misplaced)} is for the whole term. "
                f"Move it to a table of its own, [{min(misplaced)}]."
            )
    return found


def _require_nothing_meant_for_one(path: Path, top: Config, names: list[str]) -> None:
    """Stops at a score or a date that the top level would give to every assignment."""
    dated = [who for who, until in top.extensions.items() if isinstance(until, datetime)]
    for setting, entries in (
        ("overrides", list(top.overrides)),
        ("settled", list(top.settled)),
        ("submitted", list(top.submitted)),
        ("extensions", dated),
        ("sections", list(top.sections)),
    ):
        if entries:
            tables = " or ".join(f"[assignments.{name}.{setting}]" for name in names[:3])
            raise UserError(
                f"{path}: {entries[0]} under [{setting}] would apply to every assignment. "
                f"Move that line to the assignment's own table, such as {tables}."
            )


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
    for name, item in config.manual_items.items():
        if any(BETWEEN_LINES in line or not line.strip() for line in item.rubric):
            raise UserError(
                f"{path}: each line of {name}'s rubric needs words, and no {BETWEEN_LINES}."
            )
    for who, override in config.overrides.items():
        if fault := _override_fault(override):
            raise UserError(f"{path}: overrides.{who} {fault}.")
    return config


def _override_fault(override: Override) -> str:
    changes_score = override.score is not None or "add" in override.model_fields_set
    if override.excused:
        return "is excused, and so can have no `score` or `add`" if changes_score else ""
    if not changes_score:
        return "needs `score = ...`, `add = ...` or `excused = true`"
    return "" if override.reason.strip() else 'needs `reason = "..."`, which the student sees'


def _section(model: type[Section], key: object) -> type[Section] | None:
    kind = model.model_fields[str(key)].annotation if key in model.model_fields else None
    inner = (kind, *get_args(kind))
    return next((k for k in inner if k in (Limits, Late, Mail, Marking, Override)), None)


def _in_lower_case(data: dict[str, Any], model: type[Section]) -> dict[str, Any]:
    result = {}
    for typed, value in data.items():
        key = plain_key(typed)
        inner = _section(model, key)
        if inner is Override and isinstance(value, dict):
            value = {
                k: _in_lower_case(v, inner) if isinstance(v, dict) else v for k, v in value.items()
            }
        elif inner and isinstance(value, dict):
            value = _in_lower_case(value, inner)
        result[key] = value
    if isinstance(result.get("late"), dict) and "max_slip_days" in result["late"]:
        result["max_slip_days"] = result["late"].pop("max_slip_days")  # it is at home there too
    return result


def _explained(error: Any) -> str:
    """Puts one of pydantic's errors into a sentence that names the fix."""
    path = [str(part) for part in error["loc"]]
    place, is_nested = ".".join(path), len(path) > 1
    if path[0] == "problems":
        return 'start each problem with [[problems]], and then kind = "rho".'
    if is_nested and path[-1] in Config.model_fields and path[0] not in ("sections", "by_hand"):
        return f"{path[-1]} must stand above the first [section], but is under [{path[0]}]."
    if error["type"] == "extra_forbidden":
        return _unknown_key(path)
    if error["type"] == "missing":
        return f"{place} is missing. Add it."
    if path[0] == "overrides" and len(path) <= 2:
        return f'{place} should look like {{ score = 90, reason = "..." }}.'
    message = re.sub(r"^(Value error,|Input|String|List) |, unable.*", "", error["msg"])
    return f"{place} = {str(error['input'])[:60]!r} {message}{'' if message.endswith('?') else '.'}"


def _unknown_key(path: list[str]) -> str:
    key = path[-1]
    for name, table in (("limits", Limits), ("late", Late), ("marking", Marking)):
        if key in table.model_fields:
            return f"{key} belongs under [{name}]."
    model = _section(Config, path[0]) if len(path) > 1 else None
    fields = (ManualItem if path[0] == "by_hand" else model or Config).model_fields
    known = [field.alias or name for name, field in fields.items()]
    return f"there is no key {'.'.join(path)}. {suggestion(key, known)}"
