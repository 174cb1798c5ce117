"""What the views that vary a setting share: its range, its marker, and the pace of filling in."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family, Interval, Result
from predprey_tui.expressions import Name, NoValue, Undecided, symbol
from predprey_tui.models.knobs import Slider, slider
from predprey_tui.plots.figure.figure import Array, Axis, Figure, Numbers, Rule
from predprey_tui.plots.figure.window import Span
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.kinds.options import RangeEnds
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared import wording
from predprey_tui.plots.views.shared.comparisons import comparisons
from predprey_tui.plots.views.shared.framing import framed
from predprey_tui.plots.views.spec import View
from predprey_tui.support.text import number

_SECONDS_TO_FIRST_FIGURE, _SECONDS_BETWEEN_FIGURES = 0.08, 0.25


def interval_of(study: Study, name: str, ends: RangeEnds | None, log: bool | None) -> Interval:
    """An end that is not given is the slider's, moved out by decades to hold the current value."""
    usual, now = slider(study.settings, name), study.settings.value(name)
    low, high = usual.low, usual.high
    while 0 < now < low:
        low /= 10
    while 0 < high < now:
        high *= 10
    first, last = (
        default if end is None else study.number(end)
        for end, default in zip(ends or (None, None), (low, high), strict=True)
    )
    if log is None:
        log = ends is None and Slider(first, last).is_logarithmic
    if log and first <= 0 < last:
        first = last / 1000
    return Interval(name, first, last, log)


def swept_interval(view: View, study: Study, *, along_x: bool = True) -> Interval:
    """Where the setting is the horizontal axis, that axis's options serve for it too."""
    ends, log = view["range"], view["log"]
    if along_x:
        ends = ends or view["x_range"]
        log = view["x_log"] if log is None else log
    return interval_of(study, view["over"], ends, log)


def zoomed(interval: Interval, span: Span | None) -> Interval:
    return Interval(interval.name, span.low, span.high, span.log) if span else interval


def axis_interval(view: View, scene: Scene, axis: str) -> Interval:
    """Of a view with a setting on each axis."""
    interval = interval_of(scene.study, view[axis], view[f"{axis}_range"], view[f"{axis}_log"])
    return zoomed(interval, getattr(scene.zoom, axis, None))


def setting_axis(study: Study, interval: Interval) -> Axis:
    axis = wording.axis_of(study.model, Name(interval.name))
    return replace(axis, log=interval.log, low=interval.low, high=interval.high)


def digits_across(interval: Interval) -> int:
    """Enough to tell its values apart."""
    size = max(abs(interval.low), abs(interval.high))
    return max(2 + math.ceil(math.log10(size / (interval.high - interval.low))), 3)


def range_in_words(interval: Interval) -> str:
    low, high = (number(end, digits_across(interval)) for end in (interval.low, interval.high))
    return f"against {symbol(interval.name)}, from {low} to {high}"


def current_in_words(study: Study, *names: str) -> str:
    values = (f"{symbol(x)}={wording.point_text(study.settings.value(x))}" for x in names)
    return ", ".join(values)


def current_rule(study: Study, name: str) -> Rule:
    label = current_in_words(study, name)
    return Rule("x", study.settings.value(name), label, Role.ACCENT, fit=False)


def gaps_in_words(name: str, results: Sequence[Result]) -> tuple[str, str]:
    """What must be said on the plot, and the commonest reason for a gap, for the description."""
    missing = [result for result in results if isinstance(result, NoValue)]
    if not missing:
        return "", ""
    reason = Counter(each.reason for each in missing).most_common(1)[0][0]
    if undecided := [each for each in missing if isinstance(each, Undecided)]:
        count = f"{len(undecided)} of {len(results)} points"
        return f"{name} is undecided at {count}", undecided[0].reason
    if len(missing) == len(results):
        return f"no {name}: {reason}", ""
    return "", f"in the gaps, {reason}"


def filling(
    jobs: Sequence[Iterator[float]], so_far: Callable[[], Figure], view: View, scene: Scene
) -> Iterator[Figure]:
    """Advances the jobs in turn, each yielding its progress, and shows the figure now and then."""
    shares, going = [0.0] * len(jobs), dict(enumerate(jobs))
    due = time.monotonic() + _SECONDS_TO_FIRST_FIGURE
    while going:
        for index, job in list(going.items()):
            if (share := next(job, None)) is None:
                del going[index]
            shares[index] = 1.0 if share is None else share
            if scene.is_watched and time.monotonic() >= due:
                progress = min(sum(shares) / len(shares), 0.99)
                yield replace(framed(so_far(), view, scene), progress=progress)
                due = time.monotonic() + _SECONDS_BETWEEN_FIGURES
    yield framed(so_far(), view, scene)


def other_families(view: View, scene: Scene, notes: list[str]) -> dict[Family, str]:
    """The cases and pinned runs, with their labels. One that is pinned at another value of the
    swept setting would only repeat the current curve."""
    over = view["over"]
    current = Family.of(scene.study, over)
    return {
        family: other.label
        for other in comparisons(view, scene, notes)
        if other.study.model is scene.study.model
        and ((family := Family.of(other.study, over)) != current or not other.pinned)
    }


def read_off(value: float, values: Array, curve: Numbers) -> float:
    """The curve's height at a value of the setting; NaN in a gap or beyond its ends."""
    return float(np.interp(value, values, curve, math.nan, math.nan)) if len(values) else math.nan
