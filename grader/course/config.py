"""course.toml: what it may say, and plain messages for when it says something else."""

import functools
import re
import zoneinfo
from datetime import date, datetime, time, tzinfo
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import tomli
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from factorkit.exercises import TEACHING_ORDER, TITLE

from ..errors import UserError, suggestion
from ..feedback.newer_python import OLDEST
from ..text import decode, guess_encoding, marked_encoding

FORMAT = 1
MAX_BYTES = 2**20


def _moment(value: Any) -> datetime:
    """A day without a time means the end of that day."""
    if isinstance(value, str):
        text = re.sub(r"Z$", "+00:00", value.strip().replace("/", "-"))
        try:
            value = date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)
        except ValueError:
            value = None
    if not isinstance(value, date):
        raise ValueError('should be a time such as "2027-03-04 23:59"')
    return value if isinstance(value, datetime) else datetime.combine(value, time(23, 59))


def _days_or_moment(value: Any) -> Any:
    return value if type(value) in (int, float) and 0 <= value < 1000 else _moment(value)


@functools.cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in sorted(zoneinfo.available_timezones())}


def _zone(typed: Any) -> str:
    name = str(typed).strip().lower().replace(" ", "_")
    if name not in _zones():
        cities = [zone for key, zone in _zones().items() if key.endswith(f"/{name}")]
        hint = suggestion(name, cities or _zones().values(), "Europe/Berlin or America/New_York")
        raise ValueError(f"is not a named time zone. {hint.rstrip('.')}")
    return _zones()[name]


def _python(typed: Any) -> str:
    version = "3.10" if typed == 3.1 else str(typed).strip()  # TOML reads 3.10 as a number
    if not (match := re.match(r"3\.[1-9]\d(?!\d)", version)):
        raise ValueError('should be a version from "3.10" on')
    return match[0]


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Moment = Annotated[datetime, BeforeValidator(_moment)]
Names = Annotated[list[str], BeforeValidator(_listed)]
Lower = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Amount = Annotated[float, Field(ge=0, le=100_000)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class Limits(Section):
    memory_mb: int = Field(default=160, ge=64, le=65_536)
    time_factor: float = Field(default=1.0, ge=0.5, le=100)


class Late(Section):
    percent_per_day: float = Field(default=10, ge=0, le=100)
    max_percent: float = Field(default=100, ge=0, le=100)
    grace_minutes: Amount = 0
    days_if_flagged: int = Field(default=0, ge=0)


class Override(Section):
    reason: str = Field(pattern=r"\S")
    score: Amount | None = None
    add: float = 0


class Config(Section):
    format: int = FORMAT
    title: str = TITLE
    modules: Names = Field(list(TEACHING_ORDER), min_length=1)
    worksheet: bool = True
    difficulty: Annotated[Literal["easy", "normal", "hard"], Lower] = "normal"
    allowed_imports: Names = []
    deadline: Moment | None = None
    python: Annotated[str, BeforeValidator(_python)] = OLDEST
    new_secret: str = ""
    timezone: Annotated[str, BeforeValidator(_zone)] | None = None
    points: dict[str, Amount] = {}
    limits: Limits = Limits()
    late: Late = Late()
    extensions: dict[str, Annotated[float | datetime, BeforeValidator(_days_or_moment)]] = {}
    overrides: dict[str, Override] = {}
    submitted: dict[str, Moment] = {}
    matches: dict[str, Names] = {}

    @property
    def zone(self) -> tzinfo:
        return zoneinfo.ZoneInfo(self.timezone or "UTC")

    def placed(self, moment: datetime) -> datetime:
        """A time that names no zone is in the course's."""
        return moment if moment.tzinfo else moment.replace(tzinfo=self.zone)


def read(path: Path) -> Config:
    if path.stat().st_size > MAX_BYTES:
        raise UserError(f"{path} is larger than 1 MB, so it is not a course file.")
    data = _in_lower_case(_parsed(path), Config)
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise UserError(f"{path} was written for a newer factorkit. Upgrade to read it.")
    try:
        config = Config.model_validate(data)
    except ValidationError as error:
        raise UserError(f"{path}: {_explained(error.errors()[0])}") from error
    if config.deadline and not config.timezone:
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
    return next((k for k in inner if k in (Limits, Late, Override)), None)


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
    if len(error["loc"]) > 1 and key in Config.model_fields:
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
