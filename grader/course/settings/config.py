"""course.toml: what it may say."""

import functools
import re
import zoneinfo
from collections.abc import Iterable
from datetime import date, datetime, time, tzinfo
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from factorkit.exercises import TEACHING_ORDER, TITLE

from ...errors import suggestion
from ...feedback.newer_python import OLDEST
from ...scoring.shares import Shares

FORMAT = 1


def _moment(value: Any) -> datetime:
    """Reads a time. A day without a time means the end of that day."""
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


def _choice(value: Any) -> Any:
    return re.sub(r"[- ]", "_", value.strip().lower()) if isinstance(value, str) else value


def _dotted(table: Any, prefix: str = "") -> Any:
    """Flattens the table within a table that TOML makes of rho.floyd without quotes."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict):
            flat |= _dotted(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat


def _its_deadline(value: Any) -> Any:
    return value if isinstance(value, dict) else {"deadline": value}


def _its_points(value: Any) -> Any:
    if not isinstance(value, dict):
        return {"points": value}
    return {key.lower(): setting for key, setting in value.items()}


def _share(value: Any) -> float:
    """Reads 0.6, 60 and "60%" as the same share."""
    typed = re.fullmatch(r"\s*(\d*[.,]?\d+)\s*(%?)\s*", str(value))
    number = float(typed[1].replace(",", ".")) if typed else -1
    if typed and (typed[2] or number > 1):
        number /= 100
    if not 0 <= number <= 1:
        raise ValueError('should be a share such as 0.6 or "60%"')
    return number


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Moment = Annotated[datetime, BeforeValidator(_moment)]
Names = Annotated[list[str], BeforeValidator(_listed)]
Lower = BeforeValidator(_choice)
Share = Annotated[float, BeforeValidator(_share)]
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
    slip_days: int = Field(default=0, ge=0)


class Marking(Section):
    edge: Share = Shares.edge
    form: Share = Shares.form
    inexact: Share = Shares.inexact
    partly: Share = Shares.partly
    method: Share = Shares.method
    unmended: Share = Shares.unmended
    near_miss: Share = Shares.near_miss
    several_edits: Share = Shares.several_edits


class Override(Section):
    reason: str = ""
    excused: bool = False
    score: Amount | None = None
    add: float = 0


class ManualItem(Section):
    points: Amount
    question: str = ""
    file: bool = True  # whether students hand one in for it
    rubric: dict[str, Annotated[float, Field(ge=-100_000, le=100_000)]] = {}

    def points_for(self, lines: Iterable[str]) -> float:
        """Adds up the lines. A rubric that only takes points off starts from full marks."""
        start = 0 if max(self.rubric.values(), default=0) > 0 else self.points
        return round(min(max(start + sum(self.rubric[line] for line in lines), 0), self.points), 2)


class ClassSection(Section):
    deadline: Moment


class Mail(Section):
    sender: str = ""
    host: str = ""
    port: int = Field(default=587, ge=1, le=65_535)
    user: str = ""
    per_minute: float | None = Field(default=None, ge=1)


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
    column: str = ""
    worked_answers: bool = False
    attempt: Annotated[Literal["last", "last_on_time", "best"], Lower] = "last"
    hidden_results: Annotated[Literal["visible", "after_deadline", "after_published"], Lower] = (
        "visible"
    )
    points: Annotated[dict[str, Amount], BeforeValidator(_dotted)] = {}
    problems: list[dict[str, Any]] = []
    manual_items: dict[str, Annotated[ManualItem, BeforeValidator(_its_points)]] = Field(
        default={}, alias="by_hand"
    )
    max_slip_days: int | None = Field(default=None, ge=0)
    extra_slip_days: dict[str, Annotated[int, Field(ge=0, le=1000)]] = {}
    renamed: dict[str, str] = {}
    limits: Limits = Limits()
    late: Late = Late()
    marking: Marking = Marking()
    extensions: dict[str, Annotated[float | datetime, BeforeValidator(_days_or_moment)]] = {}
    overrides: dict[str, Override] = {}
    settled: dict[str, Names] = {}
    submitted: dict[str, Moment] = {}
    matches: dict[str, Names] = {}
    sections: dict[str, Annotated[ClassSection, BeforeValidator(_its_deadline)]] = {}
    mail: Mail = Mail()

    @property
    def by_hand(self) -> dict[str, float]:
        """What each manual item is worth."""
        return {name: item.points for name, item in self.manual_items.items()}

    @property
    def zone(self) -> tzinfo:
        return zoneinfo.ZoneInfo(self.timezone or "UTC")

    def placed(self, moment: datetime) -> datetime:
        """Returns the time, in the course's zone if it names no other."""
        return moment if moment.tzinfo else moment.replace(tzinfo=self.zone)
