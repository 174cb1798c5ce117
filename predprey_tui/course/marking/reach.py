"""Where the knobs of a break-it step can go, as numbers and in words. Needs no NumPy."""

from collections.abc import Iterable, Mapping

from predprey_tui.course.format.lesson import Break
from predprey_tui.expressions import symbol
from predprey_tui.models.knobs import slider
from predprey_tui.models.settings import Settings
from predprey_tui.support.text import number

Ranges = Mapping[str, tuple[float, float]]

# A held arrow key runs off the end of a slider, and this is as far as it is followed.
_PAST_THE_END = 10


def reach(task: Break, start: Settings, knobs: Iterable[str]) -> Ranges:
    """Each knob's slider, widened to take in the step's own range."""
    ranges = {}
    for name in (*task.vary, *knobs):
        track = slider(start, name)
        ends = (track.low, track.high, *task.vary.get(name, ()))
        ranges[name] = min(ends), max(ends)
    return ranges


def past_the_ends(low: float, high: float) -> list[float]:
    """Zero, and a value beyond each end. The model may not allow them."""
    below = low / _PAST_THE_END if low > 0 else low * _PAST_THE_END
    above = high * _PAST_THE_END if high > 0 else high / _PAST_THE_END
    return list(dict.fromkeys((0.0, below, above)))


def in_words(ranges: Ranges) -> str:
    *first, last = (
        f"{symbol(name)} from {number(low)} to {number(high)}"
        for name, (low, high) in ranges.items()
    )
    return f"{', '.join(first)} and {last}" if first else last
