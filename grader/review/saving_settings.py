"""Changes one entry of course.toml. Its comments and layout stay as they are."""

import copy
from collections.abc import Callable, MutableMapping, Sequence
from typing import Any

import tomli
import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from ..course.record.facts import key_of
from ..course.settings.config_file import BETWEEN_LINES, SETTINGS, read_term
from ..errors import UserError
from ..lms.common.student import Student
from ..toml_files import plain_key, read_toml
from .desk import Book, Desk
from .staff_files import CHANGED, StaffFile

Keys = Sequence[str]  # from the top of the file down to one entry, as they are spelt there
Table = MutableMapping[str, Any]
BY_HAND = "This page cannot change {} without disturbing its layout. Make this change by hand."


class Settings:
    """Finds the entries of one assignment in course.toml, however staff have spelt them."""

    def __init__(self, desk: Desk, book: Book) -> None:
        self.desk, self.book = desk, book
        self.file = StaffFile(desk.path / SETTINGS)
        self.data = read_toml(self.file.path)

    def of_student(self, setting: str, student: Student) -> Keys:
        known_as = self.desk.course.everyone.known_as
        return self._entry(setting, student.id, lambda label: known_as(label) == [student])

    def of_name(self, setting: str, name: str) -> Keys:
        return self._entry(setting, name, lambda typed: typed.lower() == name.lower())

    def _entry(self, setting: str, usual: str, is_it: Callable[[str], bool]) -> Keys:
        """Returns the entry's keys. The top level's is used only if it can mean no other's."""
        name = self.book.assignment.name
        own = self._spelt(["assignments", name, setting] if name else [setting])
        may_share = setting == "by_hand" or len(self.desk.course.names) == 1
        for table in [own, self._spelt([setting])] if may_share else [own]:
            if found := next(filter(is_it, self.value(table) or ()), None):
                return [*table, found]
        return [*own, usual]

    def _spelt(self, keys: Keys) -> list[str]:
        found: list[str] = []
        for key in keys:
            typed = self.value(found) or ()
            found.append(next((each for each in typed if plain_key(each) == plain_key(key)), key))
        return found

    def value(self, keys: Keys) -> Any:
        found: Any = self.data
        for key in keys:
            found = found.get(key) if isinstance(found, dict) else None
        return found

    def version(self, keys: Keys) -> str:
        return key_of(self.value(keys))

    def set_rubric_line(self, item: str, line: str, points: float, version: str) -> None:
        keys = self.of_name("by_hand", item)
        if not line or BETWEEN_LINES in line:
            raise UserError(f"A line of the rubric needs words, and no {BETWEEN_LINES}.")
        self.require_unchanged(keys, version)
        if isinstance(self.value(keys), dict):
            self.change([*keys, self._spelt([*keys, "rubric"])[-1], line], points)
        else:
            self.change(keys, {"points": self.value(keys), "rubric": {line: points}})

    def require_unchanged(self, keys: Keys, version: str) -> None:
        if self.version(keys) != version:
            raise UserError(CHANGED.format(f"That entry of {SETTINGS}"))

    def change(self, keys: Keys, value: Any) -> None:
        """Sets the entry, or with None removes it, and works out the grades again."""
        if value == self.value(keys):
            return
        before, data = self.file.content, self.file.encoded(self._text_with(keys, value))
        with self.file.draft(data) as draft:
            read_term(draft)
        self.file.replace(data)
        try:
            self.desk.publish()
        except UserError:
            self.file.replace(before or b"")
            raise

    def _text_with(self, keys: Keys, value: Any) -> str:
        expected = copy.deepcopy(self.data)
        _put(expected, keys, value, lambda parent: {})
        try:
            document = tomlkit.parse(self.file.text)
            _put(document, keys, _inline(value), _table_within)
            text = tomlkit.dumps(document)
            if _without_empty(tomli.loads(text)) == _without_empty(expected):
                return text
        except (TOMLKitError, ValueError):
            pass
        raise UserError(BY_HAND.format(SETTINGS))


def _put(top: Table, keys: Keys, value: Any, new_table: Callable[[Table], Table]) -> None:
    table = top
    for key in keys[:-1]:
        if key not in table:
            table[key] = new_table(table)
        table = table[key]
    if value is None:
        del table[keys[-1]]
    else:
        table[keys[-1]] = value


def _table_within(parent: Table) -> Table:
    return tomlkit.inline_table() if isinstance(parent, InlineTable) else tomlkit.table()


def _inline(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(each) for key, each in value.items()})
    return table


def _without_empty(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: kept for key, each in value.items() if (kept := _without_empty(each)) != {}}
