"""The curves of bifurcations over the ranges of two settings, and their special points."""

import math
from collections.abc import Iterator
from copy import copy
from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.continuation.branch import BranchEnd
from predprey_tui.dynamics.continuation.branch_ends import GIVEN_UP
from predprey_tui.dynamics.continuation.findings import Bifurcation, BifurcationKind
from predprey_tui.dynamics.regimes.codimension_two import CodimensionTwo, PointKind, points_on
from predprey_tui.dynamics.regimes.curves import Curve
from predprey_tui.dynamics.regimes.parameter_plane import Pair, ParameterPlane
from predprey_tui.dynamics.regimes.transects import Line, Transect, lines_across
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.dynamics.system.flow import Array

MOST_CURVES = 40

# In position: two special points are one within the first. A curve that ends on another comes
# within the second. One that is born at a special point is sought on lines so far aside.
_SAME_POINT, _MEETS, _ASIDE = 1e-5, 0.02, (0.006, 0.04)
_BORN_AT = {
    PointKind.BOGDANOV_TAKENS: BifurcationKind.HOMOCLINIC,
    PointKind.GENERALIZED_HOPF: BifurcationKind.FOLD,
}


class Chart:
    """With `cycles` off, a model that is not driven has only the curves of its equilibria."""

    def __init__(self, family: Family, across: Interval, up: Interval, cycles: bool = True) -> None:
        self.plane, self.cycles = ParameterPlane(family, (across, up)), cycles
        self.is_complete = False
        # All are replaced and never added to, so that a copy can take up the work.
        self.points: tuple[CodimensionTwo, ...] = ()
        self._unfollowed: tuple[tuple[BifurcationKind, Pair], ...] = ()
        self.notes: tuple[str, ...] = ()
        self._finished: tuple[Curve, ...] = ()
        self._growing: tuple[Curve, ...] = ()
        self._crossed: tuple[Line, ...] = ()

    @property
    def curves(self) -> tuple[Curve, ...]:
        return self._finished + self._growing

    @property
    def loose_ends(self) -> list[tuple[Curve, BranchEnd]]:
        """Where a curve was given up, away from the edges and from every other curve."""
        return [
            (curve, end)
            for curve in self._finished
            for end in curve.ends
            if end.ending in GIVEN_UP
            and np.abs(end.point.vector[-2:] - 0.5).max() < 0.5 - _MEETS
            and not self.joins(curve, end.point.vector[-2:])
        ]

    @property
    def unfollowed(self) -> dict[BifurcationKind, Pair]:
        """The settings of one bifurcation of each kind that was met on a line, far from any curve.
        Beside a curve, a line's long steps can stray from one branch to another."""
        missed = {}
        for kind, place in reversed(self._unfollowed):
            values = np.array(self.plane.values(place))
            spans = [x.high - x.low for x in self.plane.intervals]
            gaps = (np.abs(np.array(x.values) - values) / spans for x in self.curves)
            if not any(gap.max(axis=1).min() < _MEETS for gap in gaps):
                missed[kind] = self.plane.values(place)
        return missed

    def joins(self, curve: Curve, place: Array) -> list[Array]:
        """The places on other curves that its end all but reaches."""
        feet = (each.nearest(place) for each in self.curves if each is not curve)
        return [foot for foot in feet if math.dist(foot, place) < _MEETS]

    def fill(self) -> Iterator[float]:
        """Yields a rough share of the work that is done. It goes on where it was stopped."""
        if self.is_complete:
            return
        self._growing, lines = (), lines_across(self.plane)
        for done, line in enumerate(lines):
            yield from (done / len(lines) for _ in self.cross(line))
        for special in self.points:
            for line in self._lines_beside(special):
                yield from (1.0 for _ in self.cross(line))
        self.is_complete = True

    def cross(self, line: Line) -> Iterator[object]:
        if line in self._crossed:
            return
        transect = Transect(self.plane, line, self.cycles and line.has_cycles)
        yield from transect.fill()
        for crossing in transect.crossings():
            yield from self._follow(transect, crossing)
        self.notes = tuple(dict.fromkeys([*self.notes, *transect.notes]))
        self._crossed += (line,)

    def _follow(self, transect: Transect, crossing: Bifurcation) -> Iterator[None]:
        kind, place = crossing.kind, transect.positions(crossing)
        alike = [curve for curve in self.curves if curve.may_be(crossing)]
        if known := next((curve for curve in alike if curve.passes(np.array(place))), None):
            known.sightings.append(kind)
            return
        start = None if kind is BifurcationKind.UNNAMED else transect.start_at(crossing)
        if start is None or len(self.curves) == MOST_CURVES:
            self._unfollowed += ((kind, place),)
        elif not any(curve.holds(start) for curve in alike):
            self._growing = (curve := Curve(start),)
            yield from curve.follow()
            self.points += tuple(filter(self._is_new, points_on(curve)))
            # One that was given up half way may be part of this one.
            parts = [x for x in alike if x.was_given_up and curve.covers(x)]
            self._finished = tuple(x for x in self.curves if x not in parts)
            self._growing = ()

    def _is_new(self, found: CodimensionTwo) -> bool:
        return not any(
            each.kind is found.kind and math.dist(each.positions, found.positions) < _SAME_POINT
            for each in self.points
        )

    def _lines_beside(self, special: CodimensionTwo) -> Iterator[Line]:
        """Either side of it, until the curves that must end there have been found."""
        heading = special.point.tangent[-2:]
        along = int(abs(heading[1]) > abs(heading[0]))
        for aside in (sign * x for x in _ASIDE for sign in (1, -1)):
            other = special.positions[along] + aside
            if 0 < other < 1 and self._lacks_curve(special):
                yield Line(1 - along, other)

    def _lacks_curve(self, special: CodimensionTwo) -> bool:
        if special.kind not in _BORN_AT:
            return False
        place = np.array(special.positions)
        met = {
            (curve.kind, curve.of_orbits)
            for curve in self.curves
            if math.dist(curve.nearest(place), place) < _MEETS
        }
        born = {(_BORN_AT[special.kind], True)} if self.cycles else set()
        return not met >= {(BifurcationKind.HOPF, False), *born}


def chart_of(family: Family, across: Interval, up: Interval, cycles: bool = True) -> Chart:
    """With the work that was done for it before. An unfinished one is the caller's own."""
    shelf = _shelf(family, *(Interval(x.name, x.low, x.high) for x in (across, up)), cycles)
    if not shelf[0].is_complete:
        shelf[0] = copy(shelf[0])
    return shelf[0]


@lru_cache(maxsize=4)
def _shelf(family: Family, across: Interval, up: Interval, cycles: bool) -> list[Chart]:
    return [Chart(family, across, up, cycles)]
