"""The part of the plane that a plot shows: choosing it, holding it steady, zooming and panning."""

import math
from dataclasses import dataclass

LARGEST = 1e300
SMALLEST = 1e-300

# Data that vary by less than this share of their size are solver noise, and are drawn flat.
FLAT = 1e-6
# What misses a limit by this share misses it by rounding alone, and counts as on it.
SLACK = 1e-9
# As a share of the limits' size: any narrower, and floats would be too coarse for the dots.
_DEEPEST_ZOOM = 1e-11
# Earlier limits stay while the data fill this much of them.
_LEAST_FILL = 0.55
_HEADROOM = 0.03


@dataclass(frozen=True)
class Span:
    """The limits of one axis. Build one from untrusted numbers with `span_between`."""

    low: float
    high: float
    log: bool = False

    @property
    def ends(self) -> tuple[float, float]:
        """The limits on the scale that is drawn evenly: logarithms on a log axis."""
        return (math.log10(self.low), math.log10(self.high)) if self.log else (self.low, self.high)

    def fraction(self, value: float) -> float:
        """How far along the axis a value lies; NaN if it has no place there."""
        start, end = self.ends
        if self.log:
            value = math.log10(value) if value > 0 else math.nan
        return (float(value) - start) / (end - start)

    def holds(self, value: float) -> bool:
        return -SLACK <= self.fraction(value) <= 1 + SLACK

    def value(self, fraction: float) -> float:
        start, end = self.ends
        position = start + fraction * (end - start)
        return 10 ** min(max(position, -300.0), 300.0) if self.log else position

    def round_value(self, fraction: float, slack: float) -> float:
        """The value with the fewest digits within `slack` of this fraction."""
        low, value, high = (self.value(fraction + side * slack) for side in (-1, 0, 1))
        rounded = (0.0, *(float(f"{value:.{digits}g}") for digits in range(1, 16)))
        return next((each for each in rounded if low <= each <= high), value)

    def part(self, start: float, end: float) -> "Span":
        return span_between(self.value(start), self.value(end), self.log)

    def zoomed(self, factor: float, about: float | None = None) -> "Span":
        pivot = 0.5 if about is None else self.fraction(about)
        pivot = pivot if math.isfinite(pivot) else 0.5
        return self.part(pivot - pivot / factor, pivot + (1 - pivot) / factor)


@dataclass(frozen=True)
class Window:
    x: Span
    y: Span

    def holds(self, x: float, y: float) -> bool:
        return self.x.holds(x) and self.y.holds(y)

    def cell(self, x: float, y: float, columns: int, rows: int) -> tuple[int, int] | None:
        """A point's column and row from the top left. The limits are the outer cells' centres."""
        if not (columns and rows and self.holds(x, y)):
            return None
        across, down = self.x.fraction(x), 1 - self.y.fraction(y)
        return round(across * (columns - 1)), round(down * (rows - 1))

    def zoomed(self, factor: float, about: tuple[float, float] | None = None) -> "Window":
        """Closer by this factor (further, below 1). The point `about` stays where it is."""
        x, y = about or (None, None)
        return Window(self.x.zoomed(factor, x), self.y.zoomed(factor, y))

    def panned(self, right: float, up: float) -> "Window":
        """Moved by these fractions of its width and height."""
        return Window(self.x.part(right, 1 + right), self.y.part(up, 1 + up))


def span_between(low: float, high: float, log: bool = False) -> Span:
    """A span that can be drawn, as near to these limits as floats allow."""
    least = SMALLEST if log else -LARGEST
    low, high = sorted(min(max(float(end), least), LARGEST) for end in (low, high))
    gap = max(abs(low), abs(high), 0 if log else SMALLEST / _DEEPEST_ZOOM) * _DEEPEST_ZOOM
    return Span(low - gap, high + gap, log) if high - low < gap else Span(low, high, log)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, … (and their tenths) that is at least this large."""
    exponent = math.floor(math.log10(least))
    steps = (float(f"{digit}e{exponent}") for digit in (1, 2, 5, 10, 20))
    return next(step for step in steps if step >= least * (1 - SLACK))


def fit_span(low: float, high: float, log: bool, previous: Span | None = None) -> Span:
    """Round limits about the data, or the previous limits while the data still fit them well."""
    low, high = (min(max(end, SMALLEST if log else -LARGEST), LARGEST) for end in (low, high))
    size = max(abs(low), abs(high))
    if high - low <= size * FLAT or (size < SMALLEST and not log):
        if previous and previous.log == log and 0.1 < previous.fraction(low) < 0.9:
            fresh = fit_span(low, high, log)
            if 0.3 < fresh.fraction(previous.high) - fresh.fraction(previous.low) < 3:
                return previous
        low, high = (low - size / 10, high + size / 10) if size >= SMALLEST else (0.0, 1.0)
    still_fits = previous and previous.log == log and previous.holds(low) and previous.holds(high)
    if previous and still_fits and previous.fraction(high) - previous.fraction(low) >= _LEAST_FILL:
        return previous
    # Data that have just outgrown their axis are likely to go on growing.
    headroom = _HEADROOM * (4 if previous else 1)
    if log:
        start, end = math.log10(low), math.log10(high)
        room = (end - start) * headroom
        return span_between(10 ** max(start - room, -300), 10 ** min(end + room, 300), log)
    room = (high - low) * headroom
    step = round_step((high - low) / 25)
    start = math.floor((low - room) / step) * step
    end = math.ceil((high + room) / step) * step
    # Padding never carries an axis across zero.
    return span_between(max(start, 0) if low >= 0 else start, min(end, 0) if high <= 0 else end)
