"""Round ticks with short labels: the "nice numbers" of Heckbert (1990), Graphics Gems, p. 61."""

import math
from dataclasses import dataclass
from functools import lru_cache

from predprey_tui.plots.figure.window import FLAT, SLACK, Span, round_step

_MOST_DIGITS = 5
# So that the logarithm of 1000, if it falls just short of 3, still counts four digits.
_ROUNDING = 1e-12
_DECADE_STEPS = (1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 600)


@dataclass(frozen=True)
class Ticks:
    values: tuple[float, ...]
    labels: tuple[str, ...]
    # What was taken off every label to keep it short, as it follows the axis's name: " − 700".
    offset: str = ""


@lru_cache(maxsize=256)
def ticks(span: Span, most: float) -> Ticks:
    """About this many ticks, and at least two."""
    most = max(most, 2)
    if span.log and span.high > span.low * 8:
        values = _log_values(span, most)
        return Ticks(values, tuple(short_label(value, 1) for value in values))
    step = round_step((span.high - span.low) / most)
    while len(counts := _multiples(span.low, span.high, step)) < 2:
        step = round_step(step / 2.6)
    values = tuple(count * step for count in counts)
    last_place = math.floor(math.log10(step) + SLACK)
    digits = _digits(max(map(abs, values)), last_place)
    if digits <= _MOST_DIGITS:
        return Ticks(values, _labels(values, last_place))
    coarse = 10.0 ** (last_place + 2)
    base = round(values[len(values) // 2] / coarse) * coarse
    rests = tuple((count - round(base / step)) * step for count in counts)
    offset = f" {'−' if base > 0 else '+'} {short_label(abs(base), digits)}"
    return Ticks(values, _labels(rests, last_place), offset)


def short_label(value: float, digits: int = 3) -> str:
    """The plain form of a number, unless it is long and e-notation is shorter."""
    mantissa, _, exponent = f"{value + 0.0:.{max(digits, 1) - 1}e}".partition("e")
    scientific = f"{float(mantissa):.15g}e{int(exponent)}"
    plain = f"{float(scientific):.15g}"
    too_long = len(plain.lstrip("-")) > max(5, len(scientific.lstrip("-")))
    return scientific if "e" in plain or too_long else plain


def _labels(values: tuple[float, ...], last_place: int) -> tuple[str, ...]:
    return tuple(short_label(value, _digits(abs(value), last_place)) for value in values)


def _digits(size: float, last_place: int) -> int:
    return math.floor(math.log10(size) + _ROUNDING) - last_place + 1 if size else 1


def _multiples(low: float, high: float, step: float) -> range:
    return range(math.ceil(low / step - FLAT), math.floor(high / step + FLAT) + 1)


def _log_values(span: Span, most: float) -> tuple[float, ...]:
    start, end = span.ends
    decades = range(math.floor(start), math.ceil(end) + 1)
    choices = [
        [float(f"{digit}e{decade}") for decade in decades for digit in digits]
        for digits in ((1, 2, 5), (1, 3))
        if len(decades) <= most + 2
    ]
    choices += [[float(f"1e{d}") for d in decades if d % step == 0] for step in _DECADE_STEPS]
    best: tuple[float, ...] = ()
    for choice in choices:
        inside = tuple(filter(span.holds, choice))
        if best and (len(inside) < 2 or len(best) <= most + 1):
            break
        best = inside
    return best
