"""Times of hand-in, as downloads write them."""

import re
from datetime import datetime, timedelta, timezone
from typing import Any

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def valid_time(*parts: Any) -> datetime | None:
    try:
        return datetime(*parts)
    except ValueError:
        return None


def exact_time(text: object) -> datetime | None:
    """Reads ISO 8601, or Ruby's looser spelling of it."""
    pattern = r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)[.\d]* ?(?:Z|([+-])([01]\d):?(\d\d))?"
    if not (match := re.fullmatch(pattern, str(text).strip())):
        return None
    offset = timedelta(hours=int(match[8] or 0), minutes=int(match[9] or 0))
    zone = timezone(-offset if match[7] == "-" else offset)
    return valid_time(*map(int, match.groups()[:6]), 0, zone)


def _hour_of_day(hour: int, half: str | None) -> int:
    if not half:
        return hour
    return hour % 12 + 12 if half == "pm" else hour % 12


def prose_time(text: str) -> datetime | None:
    """Reads "Mar 4, 2026 907 PM" or "Wednesday, 4 March 2026, 21:07", in English only."""
    clock = re.search(r"\s(\d{1,2})[:_ ]?(\d\d)\s?([ap]m)?$", text.lower().strip())
    day_text = text.lower().strip()[: clock.start()] if clock else ""
    month = re.search(rf"\b({'|'.join(MONTHS)})", day_text)
    day, year = re.search(r"\b\d{1,2}\b", day_text), re.search(r"\b\d{4}\b", day_text)
    if not (clock and day and year):
        return None
    hour = _hour_of_day(int(clock[1]), clock[3])
    if re.fullmatch(r"\d{4}-\d\d-\d\d", day_text):
        return valid_time(*map(int, day_text.split("-")), hour, int(clock[2]))
    return month and valid_time(
        int(year[0]), MONTHS.index(month[1]) + 1, int(day[0]), hour, int(clock[2])
    )
