"""The flow behind a phase plane: nullclines, direction arrows, equilibria and manifolds."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.equilibria.contours import zero_curves
from predprey_tui.dynamics.equilibria.equilibria import vanishes_on_axis
from predprey_tui.dynamics.equilibria.manifolds import manifold
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.dynamics.vocabulary import Kind
from predprey_tui.plots.figure.figure import Array, Arrows, Curve, Style
from predprey_tui.plots.figure.window import Span, Window
from predprey_tui.plots.palette import Role, series
from predprey_tui.plots.views.shared.framing import samples
from predprey_tui.plots.views.shared.wording import rate_symbol

_GRID = 56
# As a share of the axis: too near to it to be seen apart, yet with rates far above rounding.
_JUST_INSIDE = 1e-9
_NULLCLINE_STYLES: tuple[Style, Style] = ("barred", "beaded")


@dataclass(frozen=True)
class Plane:
    """Two states of a flow at one time, with any others held at their values in `held`."""

    flow: Flow
    axes: tuple[int, int]
    time: float
    held: tuple[float, ...]

    def rates(self, points: Array) -> Array:
        return self.flow.rates(self.time, self._states(points))[..., self.axes]

    def _states(self, points: Array) -> Array:
        states = np.empty((*points.shape[:-1], len(self.held)))
        states[...] = self.held
        states[..., self.axes] = points
        return states

    def layers(self, window: Window, suffix: str) -> tuple[list[Curve], Arrows]:
        """The two nullclines, whose labels end in `suffix`, and the arrows."""
        x, y = self._samples(0, window.x), self._samples(1, window.y)
        grid = np.stack(np.meshgrid(x, y), axis=-1)
        rates = self.rates(grid)
        nullclines = [self._nullcline(side, grid, rates[..., side], suffix) for side in (0, 1)]
        return nullclines, Arrows(x, y, rates[..., 0], rates[..., 1])

    def _samples(self, side: int, span: Span) -> Array:
        values = samples(span, _GRID)
        if self.flow.signed[self.axes[side]] or span.log:
            return values
        # Just inside the axis, a rate has the sign of the rate per head. Beyond it nothing lives.
        first = max(int(np.searchsorted(values, 0, side="right")) - 1, 0)
        values[:first] = np.nan
        values[first] = max(values[first], span.high * _JUST_INSIDE) if span.high > 0 else np.nan
        return values

    def _nullcline(self, side: int, grid: Array, rates: Array, suffix: str) -> Curve:
        index = self.axes[side]
        points = zero_curves(lambda points: self.rates(points)[..., side], grid, rates)
        if not self.flow.signed[index]:
            points = np.vstack([points, self._axis_at_rest(side, grid)])
        label = f"{rate_symbol(self.flow.model, index)}=0"
        role, style = series(index), _NULLCLINE_STYLES[side]
        return Curve(
            points[:, 0], points[:, 1], label + suffix, role, style, fit=False, short=label
        )

    def _axis_at_rest(self, side: int, grid: Array) -> Array:
        """The axis, where the rate fades towards it. That of n (1 − p/n) does not."""
        axis = (grid[-1] if side else grid[:, -1]).copy()
        axis[:, side] = 0
        rests = vanishes_on_axis(self.flow, self.time, self._states(axis), [self.axes[side]])
        return np.where(rests[:, None], axis, np.nan) if rests.any() else axis[:0]


@lru_cache(maxsize=2)
def manifolds(study: Study, axes: tuple[int, int]) -> tuple[Curve, ...]:
    looks = (True, "stable", Role.FOURTH), (False, "unstable", Role.THIRD)
    return tuple(
        Curve(path[:, axes[0]], path[:, axes[1]], f"{name} manifold", role, fit=False, short=name)
        for stable, name, role in looks
        for saddle in study.equilibria
        if saddle.kind is Kind.SADDLE
        for path in manifold(study.averaged, saddle, stable=stable)
    )
