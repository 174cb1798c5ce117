"""Times that start again: clocks at midnight, months at New Year, two-digit years after 99."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from predprey_tui.observations.choices import ChoiceNeeded, Reading
from predprey_tui.observations.times.timeline import TimeCells

CENTURY = 100
_LATEST_YEAR = 2045
"""Records are of the past, so the last two-digit year is taken to be no later than this."""
_EVEN = 1.5
"""Steps within this factor of the usual one count as a regular schedule."""
_ANSWERS = {
    Reading.IN_ORDER: "the rows are in order, and each step back passes {mark}",
    Reading.SORTED: "none passes {mark}",
    Reading.ONE_STRETCH: "they begin after their longest gap, and pass {mark} at most once",
}


def unwound(
    values: Sequence[float], column: TimeCells, period: float, mark: str, *, ask: bool = True
) -> list[float]:
    """The values, with a period added for each time that they pass the mark, such as midnight."""
    reading = column.reading if column.reading in _ANSWERS else _evident(values, column, period)
    if reading is None and ask:
        answers = "; ".join(f"{key}: {text.format(mark=mark)}" for key, text in _ANSWERS.items())
        question = f"The times under {column.name} may pass {mark}. Which holds? ({answers}.)"
        raise ChoiceNeeded(question, "dates", list(_ANSWERS))
    if reading == Reading.SORTED:
        return list(values)
    if reading != Reading.IN_ORDER:
        start = _after_longest_gap(values, period)
        return [value + period * (value < start) for value in values]
    steps = _steps(values, column)
    is_newest_first = not _go_round(steps, period) and _go_round([-x for x in steps], period)
    turns = [0] * len(values)
    runs = [run[::-1] if is_newest_first else run for run in column.runs]
    for run in runs:
        # One species may be first counted just before the mark, and another just after it.
        apart = (values[runs[0][0]] - values[run[0]]) / period
        turns[run[0]] = round(apart) if abs(apart) > 2 / 3 else 0
        for earlier, later in pairwise(run):
            turns[later] = turns[earlier] + (values[later] < values[earlier])
    least = min(turns)
    return [value + period * (turn - least) for value, turn in zip(values, turns, strict=True)]


def starts_again(values: Sequence[float], column: TimeCells, period: float) -> bool:
    """Whether the rows keep their pace across the mark, as 22, 23, 0, 1 do and 1, 2, 1, 2 don't."""
    steps = _steps(values, column)
    if 2 * sum(step < 0 for step in steps) > len(steps):
        steps = [-step for step in steps]
    across, within = [x + period for x in steps if x < 0], [x for x in steps if x > 0]
    is_paced = across and within and min(across) > 0 and max(across) <= _EVEN * max(within)
    return bool(is_paced) and _go_round(steps, period)


def straddles(values: Sequence[float], period: float) -> bool:
    """Whether, in any order, they crowd up to the mark from both sides, with a long gap between."""
    across, *within = _gaps(values, period)
    if len(within) < 2:
        return False
    *shorter, longest = sorted(within)
    return across <= 2 * median(shorter) and longest > 2 * max(across, *shorter)


def full_years(years: Sequence[int], column: TimeCells, *, ask: bool = False) -> list[int]:
    """With a century for those below 100, which keeps them together."""
    if known := [year for year in years if year >= CENTURY]:
        full, near = [], known[0]
        for year in years:
            near = year + CENTURY * round((near - year) / CENTURY) * (year < CENTURY)
            full.append(near)
        return full
    rising = unwound(years, column, CENTURY, "the turn of a century", ask=ask)
    century = (_LATEST_YEAR - max(rising)) // CENTURY * CENTURY
    return [int(century + year) for year in rising]


def century_note(years: Sequence[float]) -> str:
    return f"Took the two-digit years as {min(years):.0f} to {max(years):.0f}."


def _evident(values: Sequence[float], column: TimeCells, period: float) -> Reading | None:
    steps = _steps(values, column)
    back = sum(step < 0 for step in steps)
    if back in (0, len(steps)) and straddles(values, period) and max(map(abs, steps), default=0):
        # A spreadsheet may have sorted them as they are written.
        return None if max(map(abs, steps)) >= max(_gaps(values, period)) else Reading.IN_ORDER
    if not back or _go_round(steps, period) or _go_round([-step for step in steps], period):
        return Reading.IN_ORDER
    if back == len(steps):
        return Reading.SORTED
    # The same few times come round again and again, as with counts at 08:00 and 16:00 each day.
    if 2 * back <= len(steps) and 2 * len(set(values)) <= len(steps) / len(column.runs) + 1:
        return Reading.IN_ORDER
    gaps = sorted(_gaps(values, period))[:-1]
    return Reading.ONE_STRETCH if gaps[-1] <= _EVEN * gaps[0] else None


def _steps(values: Sequence[float], column: TimeCells) -> list[float]:
    steps = (values[b] - values[a] for run in column.runs for a, b in pairwise(run))
    return [step for step in steps if step]


def _go_round(steps: Sequence[float], period: float) -> bool:
    """Whether each step is the shorter way round."""
    return all(step % period <= period / 2 for step in steps)


def _gaps(values: Sequence[float], period: float) -> list[float]:
    """Before each distinct value, from the lowest up. The first is the one across the mark."""
    rising = sorted(set(values))
    return [later - earlier for earlier, later in pairwise([rising[-1] - period, *rising])]


def _after_longest_gap(values: Sequence[float], period: float) -> float:
    gaps = _gaps(values, period)
    is_clear = max(gaps) > _EVEN * gaps[0]
    return sorted(set(values))[gaps.index(max(gaps)) if is_clear else 0]
