"""Turning a setting like a knob: by steps that land on round numbers, or along a slider."""

import math
import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from predprey_tui.expressions import Apply, Name, Node, Number, names_in, parse
from predprey_tui.models.settings import Settings

_COARSE_MANTISSAS = (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10)
_LOGARITHMIC_FROM = 30
_COARSE_STEPS = 20
# Not 1,500, which may be thousands.
_DECIMAL_COMMA = re.compile(r"^(?!-?[1-9]\d{0,2},\d{3}$)(-?\d+),(\d+)$")


@dataclass(frozen=True)
class Slider:
    low: float
    high: float

    @property
    def is_logarithmic(self) -> bool:
        return self.low > 0 and self.high / self.low >= _LOGARITHMIC_FROM

    def position(self, value: float) -> float:
        """From 0 to 1."""
        value = min(max(value, self.low), self.high)
        if self.is_logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def value(self, position: float) -> float:
        position = min(max(position, 0), 1)
        if self.is_logarithmic:
            return self.low * math.pow(self.high / self.low, position)
        return self.low + position * (self.high - self.low)

    def step(self, fine: bool) -> float:
        rough = (self.high - self.low) / _COARSE_STEPS
        decade = 10.0 ** math.floor(math.log10(rough))
        coarse = decade * max(size for size in (1, 2, 5) if size * decade <= rough * 1.2)
        return coarse / 10 if fine else coarse


def slider(settings: Settings, name: str) -> Slider:
    """The setting's usual range, or a factor of ten either side of its default."""
    if usual := settings.model.settings[name].range:
        return Slider(*usual)
    default = Settings(settings.model).value(name)
    if not 1e-300 < abs(default) < 1e300:
        return Slider(0, 1)
    return Slider(default / 10, default * 10) if default > 0 else Slider(3 * default, -default)


def nudged(settings: Settings, name: str, steps: int, *, fine: bool = False) -> Settings:
    """Some steps up or down. A multiple such as 20 α₀ stays a multiple, and keeps following."""
    track = slider(settings, name)
    value, unit = _multiple(settings, name)
    for _ in range(abs(steps)):
        if value > 0 and (unit or track.is_logarithmic):
            value = _next_on_ladder(value, steps > 0, fine)
        else:
            value = _next_multiple(value, steps > 0, track, fine)
    return _set(settings, name, value, unit)


def dragged(settings: Settings, name: str, position: float) -> Settings:
    track = slider(settings, name)
    value = track.value(position)
    _, unit = _multiple(settings, name)
    if unit:
        value /= settings.value(unit.name)
    elif not track.is_logarithmic:
        value = round(value / track.step(fine=True)) * track.step(fine=True)
    digits = 2 if unit or track.is_logarithmic else 12
    return _set(settings, name, float(f"{value:.{digits}g}"), unit)


def counted_in(settings: Settings, name: str) -> str:
    """The named constant that the setting is shown as a multiple of, such as alpha0, or ""."""
    _, unit = _multiple(settings, name)
    return unit.name if unit and unit.name in settings.model.formulas else ""


def typed(settings: Settings, name: str, text: str) -> Settings:
    """At a knob that reads 10 α₀, 30 is 30 α₀. With = in front, a number stands as it is."""
    written = _DECIMAL_COMMA.sub(r"\1.\2", text.strip().removeprefix("=").strip())
    node, unit = parse(written), counted_in(settings, name)
    if unit and isinstance(node, Number) and node.value and "=" not in text:
        return _set(settings, name, node.value, Name(unit))
    return settings.changed({name: node})


def _multiple(settings: Settings, name: str) -> tuple[float, Name | None]:
    match settings.formula(name):
        case Name(unit) if settings.values.get(unit, 0) > 0:
            return 1.0, Name(unit)
        case Apply("*", (Number(times), Name(unit))) if times and settings.values.get(unit, 0) > 0:
            return times, Name(unit)
    return settings.value(name), None


def _set(settings: Settings, name: str, value: float, unit: Name | None) -> Settings:
    if unit is None:
        return settings.changed({name: value})
    node: Node = unit if value == 1 else Apply("*", (Number(value), unit))
    return settings.changed({name: node})


def _next_on_ladder(value: float, up: bool, fine: bool) -> float:
    digits, _, power = f"{value * (1 if up else 1 - 1e-9):.11e}".partition("e")
    mantissa = float(digits)
    if fine:
        per_unit = 100 if mantissa < 2 else 50 if mantissa < 5 else 20
        mantissa = (math.floor(mantissa * per_unit + 1e-9) + up) / per_unit
    elif up:
        mantissa = _COARSE_MANTISSAS[bisect_right(_COARSE_MANTISSAS, mantissa)]
    else:
        mantissa = _COARSE_MANTISSAS[max(bisect_left(_COARSE_MANTISSAS, mantissa) - 1, 0)]
    return float(f"{mantissa:.6f}e{power}")


def _next_multiple(value: float, up: bool, track: Slider, fine: bool) -> float:
    if track.is_logarithmic and value == 0 and up:
        return track.low
    step = track.step(fine)
    count = value / step
    if abs(count) > 1e9:
        return value
    count = math.floor(count + 1e-6) + 1 if up else math.ceil(count - 1e-6) - 1
    return float(f"{count * step:.12g}")


def follows(settings: Settings, name: str) -> bool:
    """Whether the setting is a formula of other settings."""
    return any(used in settings.values for used in names_in(settings.formula(name)))
