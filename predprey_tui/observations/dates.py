"""Dates and clock times as the time of an observation."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from predprey_tui.observations.choices import ChoiceNeeded

ORDERS = ("day-first", "month-first")

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBER = {
    name[:letters]: str(number)
    for number, name in enumerate(_MONTHS.split(), 1)
    for letters in (3, 4, 9)
}
_CLOCK = re.compile(
    r"(?:^|[t ,]+)(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([ap]m)?"
    r" ?(?:z|utc|gmt)?(?:([-+]\d\d):?(\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_DAY = re.compile(r"(\w+)[-/. ,]+(\w+)(?:[-/. ,]+(\w+))?\.?")
COMPACT_DATE = re.compile(r"((?:1[89]|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?")
_CLOCK_ONLY = datetime(1, 1, 1)


def read_date(cell: str, order: str) -> datetime | None:
    if len(cell) > 60:
        return None
    text = _WEEKDAY.sub("", " ".join(cell.lower().split()))
    try:
        if not (clock := _CLOCK.search(text)):
            return _day(text, order)
        day = _day(text[: clock.start()], order) if clock.start() else _CLOCK_ONLY
        return day and day + _since_midnight(clock)
    except (ValueError, OverflowError):
        return None


def is_date(cell: str) -> bool:
    return any(read_date(cell, order) for order in ORDERS)


def date_order(cells: Sequence[str]) -> str:
    """The order that most dates can only be read in. Asks if they fit both, and differ."""
    votes = dict.fromkeys(ORDERS, 0)
    doubtful = ""
    for cell in cells:
        day_first, month_first = (read_date(cell, order) for order in ORDERS)
        if bool(day_first) != bool(month_first):
            votes[ORDERS[day_first is None]] += 1
        elif day_first != month_first:
            doubtful = doubtful or cell
    if doubtful and not any(votes.values()):
        raise ChoiceNeeded(f"Does the day or the month come first in {doubtful}?", "dates", ORDERS)
    return max(ORDERS, key=votes.__getitem__)


def as_numbers(dates: Sequence[datetime]) -> tuple[list[float], str]:
    """Times in a unit that suits the spacing of the dates, and a sentence that names it."""
    first = min(dates)
    days = [(date - first) / timedelta(days=1) for date in dates]
    if first.year == _CLOCK_ONLY.year:
        return [24 * day for day in days], "Clock times count hours, so rates are per hour."
    steps = [later - earlier for earlier, later in pairwise(sorted(set(days)))]
    if steps and median(steps) >= 28:
        return [_in_years(date) for date in dates], "Dates count years, so rates are per year."
    return days, f"Dates count days from {first.date()}, so rates are per day."


def has_short_year(cell: str) -> bool:
    return not re.search(r"\d{4}", cell)


def _in_years(date: datetime) -> float:
    new_year = datetime(date.year, 1, 1)
    length = datetime(date.year, 12, 31) - new_year + timedelta(days=1)
    return date.year + (date - new_year) / length


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hours = int(clock[1])
    if clock[4]:
        hours = hours % 12 + 12 * (clock[4] == "pm")
    seconds = float((clock[3] or "0").replace(",", "."))
    since = timedelta(hours=hours, minutes=int(clock[2]), seconds=seconds)
    if zone := clock[5]:
        since -= timedelta(hours=int(zone), minutes=int(zone[0] + (clock[6] or "0")))
    return since


def _day(text: str, order: str) -> datetime | None:
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", re.sub("[年月]", "-", text).rstrip("日-"))
    if compact := COMPACT_DATE.fullmatch(text):
        return datetime(int(compact[1]), int(compact[2]), int(compact[3] or 1))
    if not (match := _DAY.fullmatch(text)):
        return None
    first, second, third = match.groups()
    if third is None:
        year, month = (first, second) if len(first) == 4 and first.isdigit() else (second, first)
        day = "1"
        # 1900.5 and 1900,5 are numbers.
        if len(year) != 4 or (month.isdigit() and not re.search("[-/]", text)):
            return None
    elif len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first in _MONTH_NUMBER or (order == "month-first" and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if len(year) not in (2, 4) or (month.isdigit() and "," in text):
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    return datetime(century + int(year), int(_MONTH_NUMBER.get(month, month)), int(day))
