"""A time that is spread over several columns: date and time, or year, month and day."""

import re
from collections.abc import Callable, Sequence
from datetime import timedelta
from itertools import groupby

from predprey_tui.observations.choices import Reading
from predprey_tui.observations.formats.table import Table
from predprey_tui.observations.layout.kinds import Kind
from predprey_tui.observations.names import bare, is_named, is_only
from predprey_tui.observations.numerals import is_gap, read_number
from predprey_tui.observations.times.clock import is_clock, without_colon
from predprey_tui.observations.times.counted import day_of_week, is_counted
from predprey_tui.observations.times.dates import MONTH_NAMES, MONTH_NUMBER, SEASONS, read_date
from predprey_tui.observations.times.numbers import SPREADSHEET_DAY_ZERO

_NUMBERED = ("year", "month", "week", "day", "hour", "minute", "second")
_PARTS = ("year", "season", "month", "week", "day", "date", "clock", *_NUMBERED[4:], "half")
_LETTERS = {"y": "year", "m": "month", "d": "day", "yyyy": "year", "mm": "month", "dd": "day"}
_MOST = {"year": 9999, "month": 12, "week": 53, "day": 366, "hour": 24, "minute": 59, "second": 59}
_SAMPLE = 200

_Cells = dict[str, str]


def parts_among(table: Table, columns: Sequence[int], kinds: Sequence[Kind]) -> dict[str, int]:
    """The columns that make one time together, by the part that each is; else nothing."""
    parts: dict[str, int] = {}
    for column in columns:
        if part := _part(table, column, kinds[column]):
            if part in parts:
                return {}
            parts[part] = column
    if "date" in parts:
        written = read_date(_sample(table, parts["date"])[0], Reading.DAY_FIRST)
        lacks_year = bool(written and written.year is None)
        within_year = ["year"] * lacks_year + ["date"]
    elif "month" in parts:
        within_year = ["year", "month", "day"]
    else:
        finer = next((part for part in ("day", "week", "season") if part in parts), "year")
        within_year = ["year", finer]
    of_day = ["clock"] if "clock" in parts else ["hour", "minute", "second"] * ("hour" in parts)
    has_day = "date" in parts or "day" in parts
    used = {*within_year, *of_day * (has_day or not {*within_year} & {*parts}), "half"}
    parts = {part: parts[part] for part in _PARTS if part in used and part in parts}
    varying = [column for column in parts.values() if len(set(_sample(table, column, None))) > 1]
    return parts if len(varying) > 1 and _belong_together(table, parts) else {}


def joined_column(table: Table, parts: dict[str, int]) -> int:
    """Adds a column that holds the whole time."""
    columns = {part: table.cells(column) for part, column in parts.items()}
    # A date is often written only beside the first count of its day.
    for part, column in list(parts.items())[:-1]:
        columns[part] = table.filled_down(column)
    finest = "clock" if "clock" in parts else "hour"
    clock = _clock_writer(columns.get(finest, []), is_hour=finest == "hour")
    for index, row in enumerate(table.rows):
        cells = {part: cells[index] for part, cells in columns.items()}
        whole = f"{_day_text(cells)} {_clock_text(cells, clock)}".strip()
        row.cells.append("" if any(map(is_gap, cells.values())) else whole)
    table.names.append(" + ".join(map(table.label, parts.values())))
    return len(table.names) - 1


def _sample(table: Table, column: int, most: int | None = _SAMPLE) -> list[str]:
    return [cell for cell in dict.fromkeys(table.cells(column)) if not is_gap(cell)][:most]


def _part(table: Table, column: int, kind: Kind) -> str | None:
    if kind == Kind.EMPTY:
        return None
    name, cells = table.names[column], _sample(table, column)

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell.lower())) for cell in cells) > len(cells)

    if kind != Kind.NUMBER:
        tests: dict[str, Callable[[str], object]] = {
            "half": lambda cell: cell.replace(".", "") in ("am", "pm"),
            "clock": is_clock,
            "season": SEASONS.get,
            "month": lambda cell: MONTH_NUMBER.get(cell.rstrip(".")),
            "day": lambda cell: is_counted(cell) and cell.startswith("d"),
        }
        if found := next((part for part, test in tests.items() if mostly(test)), None):
            return found
        if mostly(lambda cell: day_of_week(cell) is not None) or mostly(is_counted):
            return None
        return (
            "date" if kind == Kind.DATE or (kind != Kind.TEXT and is_named("time", name)) else None
        )
    values = [read_number(cell, "point") or 0 for cell in cells]
    if is_only("date", name):
        return "date" if min(values) > 31 else "day"
    if is_only("clock", name) and (
        max(values) <= 24 or (max(values) >= 100 and all(map(without_colon, cells)))
    ):
        return "hour" if is_named("hour", name) and max(values) <= 24 else "clock"
    if is_named("day of year", name) or bare(name) in ("dayofyear", "yearday"):
        return "day"
    numbered = next((part for part in _NUMBERED if is_only(part, name)), None)
    return numbered or _LETTERS.get(bare(name))


def _belong_together(table: Table, parts: dict[str, int]) -> bool:
    """Not if they say the same in two units, as days 0, 1, 2 and hours 0, 24, 48 do."""
    for part, column in parts.items():
        is_counter = part == "day" and not {"year", "month"} & {*parts}
        for cell in _sample(table, column, None) if part in _MOST else ():
            value = read_number(cell, "point") or 0
            if (value > _MOST[part] and not is_counter) or (value % 1 and part != [*parts][-1]):
                return False
    names = [bare(table.names[column]) for column in parts.values()]
    if any(len(name) == 1 and name in _LETTERS for name in names) and not {*"ymd"} <= {*names}:
        return False
    day, clock = parts.get("day", parts.get("date")), parts.get("clock", parts.get("hour"))
    if day is not None and clock is not None and _keeps_rising(table, day, clock):
        return False
    if len(parts) == 2 and not {"clock", "month", "season", "date"} & {*parts}:
        coarse, fine = map(table.cells, parts.values())
        return len(set(zip(coarse, fine, strict=True))) > len(set(coarse))
    return True


def _keeps_rising(table: Table, day: int, clock: int) -> bool:
    """Whether the numbers are the time since the start, for they do not begin again each day."""
    times = (read_number(cell, "point") for cell in table.cells(clock))
    days = table.filled_down(day)
    pairs = {(time, name) for time, name in zip(times, days, strict=True) if time is not None}
    by_time = [name for name, _ in groupby(name for _, name in sorted(pairs))]
    return by_time == list(dict.fromkeys(days)) and len(dict(pairs)) == len(pairs) > 1


def _whole(cell: str) -> str:
    return re.sub(r"\.0+$", "", cell)


def _day_text(cells: _Cells) -> str:
    year, month, week, day = (_whole(cells.get(part, "")) for part in _NUMBERED[:4])
    year = f"'{year:0>2}" if 0 < len(year) < 3 else year
    if "date" in cells:
        if re.fullmatch(r"[0-9]{5}", date := _whole(cells["date"])):
            return f"{SPREADSHEET_DAY_ZERO + timedelta(days=int(date)):%Y-%m-%d}"
        return f"{date} {year}".strip()
    if month:
        month = MONTH_NAMES[int(month) - 1] if month.isdecimal() and int(month) else month
        return f"{day} {month} {year}".strip()
    if year:
        within = f"W{week}" if week else f"{day:0>3}"
        return f"{cells['season']} {year}" if "season" in cells else f"{year}-{within}"
    return f"Day {day}" if day[:1].isdigit() else day


def _clock_writer(cells: Sequence[str], is_hour: bool) -> Callable[[str], str]:
    """Bare numbers are hours, or 0830, or a spreadsheet's fractions of a day."""
    most = max((read_number(cell, "point") or 0 for cell in cells), default=0)

    def write(cell: str) -> str:
        if (value := read_number(cell, "point")) is None:
            return cell
        if most > 24:
            return without_colon(cell) or cell
        minutes, seconds = divmod(round(value * 3600 * (24 if most < 1 and not is_hour else 1)), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)

    return write


def _clock_text(cells: _Cells, write: Callable[[str], str]) -> str:
    if "minute" in cells:
        text = ":".join(f"{_whole(cells[part]):0>2}" for part in _NUMBERED[4:] if part in cells)
    else:
        text = write(cells.get("clock") or cells.get("hour", ""))
    half = cells.get("half", "")
    # Counts in the morning and afternoon, with no clock time, are half a day apart.
    return f"{text or '6:00'} {half}" if half else text
