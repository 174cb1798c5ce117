"""One cell as a date, of which any part may be missing."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from predprey_tui.observations.choices import Reading
from predprey_tui.observations.times.clock import lowered, split_clock

ORDERS = (Reading.DAY_FIRST, Reading.MONTH_FIRST, Reading.YEAR_FIRST, Reading.MONTH_YEAR)

_MONTHS = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
MONTH_NAMES = tuple(names.split()[0].title() for names in _MONTHS)
MONTH_NUMBER = {
    name[:letters]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for letters in (3, 4, 12)
    if name[:letters] != "jui"
}
SEASONS = {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}
SEASONS |= {f"q{quarter + 1}": 3 * quarter + 1 for quarter in range(4)}
WEEKDAY = r"(mon|tue|wed|thu|fri|sat|sun)(?:s|r|rs|day|sday|nesday|rsday|urday)?\.?"
COMPACT_DATE = re.compile(
    r"((?:1[89]|20)\d\d)(0[1-9]|1[0-2])(?:(0[1-9]|[12]\d|3[01])"
    r"(?:[T_ ]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?Z?)?)?"
)

_LONGEST = 60
_LEAP_YEAR = 2000
_WEEKDAY_FIRST = re.compile(rf"^{WEEKDAY},? ")
_WORD = r"[0-9]{1,4}(?![0-9])|'[0-9]{2}|[^\W\d_]+"
_SEASON = "|".join(SEASONS)
_SEASON_AND_YEAR = re.compile(rf"({_SEASON})[-/ ]*'?(\d\d|\d{{4}})|(\d{{4}})[-/ ]*({_SEASON})")
_WEEK = re.compile(r"(\d{4})[- ]?w(\d\d?)")
_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})")


class Written(NamedTuple):
    year: int | None = None
    """Below 100 if the century is left out."""
    month: int | None = None
    day: int | None = None
    hours: float | None = None


def read_date(cell: str, order: Reading) -> Written | None:
    if len(cell) > _LONGEST:
        return None
    if compact := COMPACT_DATE.fullmatch(cell):
        year, month, day, hour, minute, second = (int(part) for part in compact.groups("0"))
        hours = hour + minute / 60 + second / 3600 if compact[4] else None
        return _if_real(Written(year, month, day or None, hours))
    text, hours = split_clock(_WEEKDAY_FIRST.sub("", lowered(cell)))
    if not text:
        return None if hours is None else Written(hours=hours)
    written = _day(text, order)
    return written and written._replace(hours=hours)


def is_date(cell: str) -> bool:
    """Beyond doubt: May and 1/2 could as well be a heading or a remark."""
    for order in ORDERS[:3]:
        if written := read_date(cell, order):
            return written.year is not None or ":" in cell
    return False


def _if_real(written: Written) -> Written | None:
    year = written.year or 0
    try:
        day = 1 if written.day is None else written.day
        date(year if year >= 100 else _LEAP_YEAR + year, written.month or 0, day)
    except ValueError:
        return None
    return written


@lru_cache(maxsize=4096)
def _day(text: str, order: Reading) -> Written | None:
    text = re.sub(
        r"(?<=\d)(?:st|nd|rd|th)\b(?: of)?", "", re.sub("[年月]", "-", text).rstrip("日-")
    )
    if COMPACT_DATE.fullmatch(text):
        return read_date(text, order)
    if season := _SEASON_AND_YEAR.fullmatch(text):
        return Written(int(season[2] or season[3]), SEASONS[season[1] or season[4]])
    try:
        if found := _numbered_within_year(text):
            return Written(found.year, found.month, found.day)
    except (ValueError, OverflowError):
        return None
    words = re.findall(_WORD, text)
    if len(words) > 3 or re.sub(_WORD, "", text).strip("-/. ,") or text[:1] in "-/.,":
        return None
    is_numeric = all(word[-1].isdigit() for word in words)
    if is_numeric and "," in text:
        return None
    # 1900.5 is a number, and 3-5 a range.
    marks = r"[-/]" if any(len(word) == 4 for word in words) else r"/|\.\d+\.$"
    if is_numeric and len(words) < 3 and not re.search(marks, text):
        return None
    return _from_words(*_year_month_day(words, order))


def _numbered_within_year(text: str) -> date | None:
    """ISO 8601's weeks, 2024-W05, and days of the year, 2024-061."""
    if week := _WEEK.fullmatch(text):
        return date.fromisocalendar(int(week[1]), 1, 1) + timedelta(weeks=int(week[2]) - 1)
    if (day := _DAY_OF_YEAR.fullmatch(text)) and 1 <= int(day[2]) <= 366:
        return date(int(day[1]), 1, 1) + timedelta(days=int(day[2]) - 1)
    return None


def _year_month_day(words: list[str], order: Reading) -> tuple[str, str, str]:
    if len(words) < 2:
        return "", "".join(words), ""
    first, second, third = [*words, ""][:3]
    if first.isdigit() and (
        len(first) == 4
        or (order == Reading.YEAR_FIRST and len(first) == 2 and second.isdigit() and third)
    ):
        return first, second, third
    if not third and second[-1].isdigit() and (len(second) > 2 or order == Reading.MONTH_YEAR):
        return second, first, ""
    if first in MONTH_NUMBER or (order == Reading.MONTH_FIRST and second.isdigit()):
        return third, first, second
    return third, second, first


def _from_words(year: str, month: str, day: str) -> Written | None:
    year = year.removeprefix("'")
    if not re.fullmatch(r"(?:\d\d|[1-9]\d{3})? \d{0,2}", f"{year} {day}"):
        return None
    number = int(month) if month.isdecimal() else MONTH_NUMBER.get(month)
    return _if_real(Written(int(year) if year else None, number, int(day) if day else None))
