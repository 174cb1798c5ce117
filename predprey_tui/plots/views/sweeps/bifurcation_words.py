"""A diagram's findings in words, for its plot and for the command line."""

import math
from itertools import pairwise

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.branch import BranchEnd
from predprey_tui.dynamics.continuation.branch_ends import GIVEN_UP, Ending
from predprey_tui.dynamics.continuation.findings import Bifurcation, BifurcationKind
from predprey_tui.dynamics.sweeps.sweep import SAME_VALUE
from predprey_tui.expressions import symbol
from predprey_tui.plots.views.sweeps.bifurcation_meanings import meaning_of, nouns_for
from predprey_tui.support.text import number

_REASONS = {
    Ending.PARENT: "their swing shrinks to nothing",
    Ending.AXIS: "a population reaches zero",
    Ending.UNBOUNDED: "a state grows beyond all bounds",
    Ending.ENDLESS_PERIOD: "their period grows without bound, as they run into an equilibrium",
    Ending.TOO_DEEP: "a population leaves the range from 1e-120 to 1e120",
    Ending.TOO_SPIKY: "they are too spiky for the solver's mesh",
    Ending.NO_STEP: "no step succeeds. The equations may jump there, or have no value",
    Ending.TOO_MANY_STEPS: "the solver has used up its steps",
    Ending.STANDSTILL: "they go on changing while the setting stands still",
}
_ONLY_OF_ORBITS = (
    BifurcationKind.PERIOD_DOUBLING,
    BifurcationKind.TORUS,
    BifurcationKind.HOMOCLINIC,
    BifurcationKind.HETEROCLINIC,
)


def digits_for(diagram: Diagram, least: int) -> int:
    """Enough for the distance between any two of its values to show, to within a tenth."""
    values = sorted({diagram.path.low, diagram.path.high, *diagram.values})
    shares = [(y - x) / max(abs(x), abs(y)) for x, y in pairwise(values)]
    return max([least, *(2 + math.ceil(-math.log10(x)) for x in shares if x > SAME_VALUE)])


def point_title(name: str, point: Bifurcation, digits: int) -> str:
    where = f"at {symbol(name)} = {number(point.at, digits)}"
    many = nouns_for(point.point)[1]
    if point.kind is BifurcationKind.UNNAMED:
        return f"the {many} change stability {where} (an unnamed bifurcation)"
    of_orbits = " of orbits" * (point.of_orbits and point.kind not in _ONLY_OF_ORBITS)
    criticality = f" ({point.criticality})" if point.criticality else ""
    return f"{point.kind.capitalize()} bifurcation{of_orbits} {where}{criticality}"


def point_in_words(name: str, point: Bifurcation, digits: int) -> str:
    return f"{point_title(name, point, digits)}: {meaning_of(point)}"


def end_in_words(name: str, end: BranchEnd, digits: int) -> str:
    is_vague = end.ending not in GIVEN_UP and end.error > abs(end.at) * 10**-digits > 0
    if is_vague:
        digits = max(round(math.log10(abs(end.at) / end.error)), 3)
    what, where = nouns_for(end.point)[1], f"{symbol(name)} = {number(end.at, digits)}"
    if end.ending is Ending.FAMILY:
        return f"there is a whole family of {what} at {where}"
    verb = (
        "are not followed beyond"
        if end.ending in GIVEN_UP
        else "end near"
        if is_vague
        else "end at"
    )
    stable = "stable " if end.was_stable else ""
    return f"the {stable}{what} {verb} {where}: {_REASONS[end.ending]}"


def notes_in_words(name: str, diagram: Diagram, digits: int) -> list[str]:
    """Each change that has no name, and each branch that ends."""
    points = [x for x in diagram.bifurcations if x.kind is BifurcationKind.UNNAMED or x.dying]
    return [
        *(point_in_words(name, point, digits) for point in points),
        *(end_in_words(name, end, digits) for end in diagram.ends),
        *diagram.notes,
    ]
