"""Dates as a teacher types them, each in a time zone that is then shown with it."""

import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from predprey_tui.support.errors import InputError, did_you_mean

EXAMPLE = "2027-01-15 17:00 Europe/London"

_OFFSET = re.compile(r"(?:UTC|GMT)?([+-])([01]?\d)(?::?([0-5]\d))?", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?:^|\s|(?<=\d)T)(\d\d?)(?::(\d\d)(?::\d\d(?:\.\d+)?)?\s*([ap]m)?|\s*([ap]m))(?![\d:])",
    re.IGNORECASE,
)
_DAY_FORMS = ("%Y-%m-%d", "%Y/%m/%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NEAR_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}
_YEARS = range(1971, 3000)


@dataclass(frozen=True)
class Deadline:
    """`at` is the start of its minute, and the whole of that minute is in time."""

    at: float
    zone: str

    def is_missed_at(self, moment: float) -> bool:
        return moment >= self.at + 60

    @property
    def local(self) -> datetime:
        return datetime.fromtimestamp(self.at, zone_named(self.zone))

    @property
    def short(self) -> str:
        return f"{self.local:%a} {self.local.day} {self.local:%b %H:%M}"

    def __str__(self) -> str:
        return f"{self.local:%a} {self.local.day} {self.local:%b %Y, %H:%M} ({self.zone})"


def read_moment(text: str, zone: str, *, day_ends: bool = True, ahead: bool = True) -> Deadline:
    """In `zone`, unless the text names one. A day alone means its last minute, or else its first.

    A weekday, or a date with no year, is the next such if `ahead`, and otherwise the last.
    """
    rest = " ".join(text.replace(",", " ").split())
    hour, minute = (23, 59) if day_ends else (0, 0)
    if clock := _CLOCK.search(rest):
        hour, minute, half = int(clock[1]), int(clock[2] or 0), (clock[3] or clock[4] or "").lower()
        if half and 1 <= hour <= 12:
            hour = hour % 12 + 12 * (half == "pm")
        rest, named = rest[: clock.start()].removesuffix(" at") or "today", rest[clock.end() :]
    else:
        first, _, last = rest.rpartition(" ")
        is_zone = first and re.match(r"[A-Za-z_]+/|(UTC|GMT|utc)|(?!OCT)[A-Z]{1,3}T$", last)
        rest, named = (first, last) if is_zone else (rest, "")
    zone = checked_zone(named.strip(" ()") or zone)
    where = zone_named(zone)
    day = _day(rest, datetime.fromtimestamp(time.time(), where).date(), ahead)
    if not day or day.year not in _YEARS or hour > 23 or minute > 59:
        is_unclear = re.match(r"\d\d?[./-]\d\d?\b", rest)
        problem = "could be day first or month first" if is_unclear else "is no date"
        raise InputError(f"'{text[:60]}' {problem}. Write it as in {EXAMPLE}.")
    moment = datetime(day.year, day.month, day.day, hour, minute, tzinfo=where, fold=day_ends)
    if moment.astimezone(UTC).astimezone(where).hour != hour:
        raise InputError(f"The clocks in {zone} skip {moment:%H:%M} on {day}. Pick another time.")
    return Deadline(moment.timestamp(), zone)


def checked_zone(name: str) -> str:
    """Its usual spelling."""
    if offset := _OFFSET.fullmatch(name):
        return f"UTC{offset[1]}{int(offset[2]):02}:{offset[3] or '00'}"
    if name.upper() in ("UTC", "Z", "GMT"):
        return "UTC"
    # EST and its like name a zone that has no summer time, which is seldom what is meant.
    known = {each.lower(): each for each in available_timezones() if "/" in each}
    if found := known.get(name.lower().replace(" ", "_")):
        return found
    by_city = [each for each in sorted(known.values()) if each.lower().endswith(f"/{name.lower()}")]
    mend = "Name one as in America/New_York, or UTC+2."
    raise InputError(
        f"Unknown time zone '{name[:60]}'. "
        + (f"Did you mean {by_city[0]}?" if by_city else did_you_mean(name, known.values(), mend))
    )


def zone_named(name: str) -> tzinfo:
    """One that this machine lacks is shown as UTC: the moment itself does not depend on it."""
    if offset := _OFFSET.fullmatch(name):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-ahead if offset[1] == "-" else ahead)
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(name)
    return UTC


def own_zone() -> str:
    """This machine's."""
    name = os.environ.get("TZ", "").lstrip(":") or str(Path("/etc/localtime").resolve())
    with suppress(InputError):
        return checked_zone(name.rpartition("zoneinfo/")[2].removeprefix("Etc/"))
    return checked_zone(time.strftime("%z"))


def _day(text: str, today: date, ahead: bool) -> date | None:
    word, _, rest = text.lower().partition(" ")
    if text.lower() in _NEAR_DAYS:
        return today + timedelta(_NEAR_DAYS[word])
    for number, weekday in enumerate(_WEEKDAYS):
        if len(word) >= 3 and weekday.startswith(word):
            if rest:
                day = _day(rest, today, ahead)
                return day if day and day.weekday() == number else None
            days = (number - today.weekday()) % 7
            return today + timedelta((days or 7) if ahead else days - 7)
    for form in _DAY_FORMS:
        with suppress(ValueError):
            return datetime.strptime(text, form).date()
        for year in (today.year, today.year + (1 if ahead else -1)):
            with suppress(ValueError):
                day = datetime.strptime(f"{text} {year}", form).date()
                if day >= today if ahead else day <= today:
                    return day
    return None
