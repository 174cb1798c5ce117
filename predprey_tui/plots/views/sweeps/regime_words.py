"""A two-parameter diagram's findings in words, for its plot and for the command line."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.regimes.attractors import Attractor, Motion
from predprey_tui.dynamics.regimes.chart import Chart
from predprey_tui.dynamics.regimes.codimension_two import CodimensionTwo, PointKind
from predprey_tui.dynamics.regimes.curves import Curve
from predprey_tui.dynamics.regimes.regions import Region
from predprey_tui.expressions import symbol
from predprey_tui.models.model import Model
from predprey_tui.plots.views.sweeps.sweeping import digits_across
from predprey_tui.support.text import number

_Kind = BifurcationKind

POINT_NAMES = {
    PointKind.BOGDANOV_TAKENS: "Bogdanov-Takens",
    PointKind.CUSP: "cusp",
    PointKind.GENERALIZED_HOPF: "generalized Hopf",
}
_AT_A_POINT = {
    PointKind.BOGDANOV_TAKENS: "a Hopf curve ends on a fold curve; nearby, the cycle that is born"
    " soon runs into a saddle",
    PointKind.CUSP: "two fold curves meet; between them there are three {many}, and outside one",
    PointKind.GENERALIZED_HOPF: "the birth of the cycle turns from gentle to abrupt; nearby there"
    " are two cycles, one inside the other",
}
_ACROSS_A_CURVE = {
    _Kind.HOPF: "a cycle is born round an equilibrium",
    _Kind.FOLD: "two {many} meet and vanish",
    _Kind.TRANSCRITICAL: "two {many} pass through each other",
    _Kind.PERIOD_DOUBLING: "large and small swings begin to alternate",
    _Kind.TORUS: "a second rhythm makes the swings swell and fade",
    _Kind.HOMOCLINIC: "a cycle runs into a saddle and dies",
    _Kind.HETEROCLINIC: "a cycle runs into a chain of saddles and dies",
    _Kind.PITCHFORK: "the {many} go from one to three",
    _Kind.BRANCHING: "other {many} branch off",
}
# One such attractor, and several.
_MOTIONS = {
    Motion.STEADY: ("steady", "steady states"),
    Motion.CYCLE: ("cycle", "cycles"),
    Motion.DRIVEN: ("follows the drive", "driven rhythms"),
    Motion.NEUTRAL: ("neutral", ""),
    Motion.UNSETTLED: ("unsettled", ""),
    Motion.UNBOUNDED: ("unbounded", ""),
}
_COUNTS = {2: "two", 3: "three", 4: "four"}


def curve_name(curve: Curve) -> str:
    name = "Hopf" if curve.kind is _Kind.HOPF else curve.kind.value
    is_ambiguous = curve.kind in (_Kind.FOLD, _Kind.TRANSCRITICAL)
    return name + f" of {_many(curve)}" * (curve.of_orbits and is_ambiguous)


def curve_meaning(curve: Curve) -> str:
    if invaders := curve.system.invaders:
        names = " and ".join(symbol(curve.system.field.flow.names[x]) for x in invaders)
        return f"{names} can grow when rare on one side of it, but not on the other"
    return "across it, " + _ACROSS_A_CURVE[curve.kind].format(many=_many(curve))


def curves_in_words(chart: Chart) -> Iterator[str]:
    """Those that mean the same share a sentence."""
    courses = defaultdict(list)
    for curve in chart.curves:
        first, last = (_pair(chart, curve.values[x]) for x in (0, -1))
        course = f"round through {first}" if curve.is_closed else f"from {first} to {last}"
        courses[curve_name(curve), curve_meaning(curve)].append(course)
    for (name, meaning), each in courses.items():
        yield f"the {name} curve runs {' and '.join(each)}: {meaning}"


def point_meaning(point: CodimensionTwo) -> str:
    return _AT_A_POINT[point.kind].format(many=_many(point.curve))


def points_in_words(chart: Chart, digits: int) -> Iterator[str]:
    places = defaultdict(list)
    for point in chart.points:
        places[POINT_NAMES[point.kind], point_meaning(point)].append(
            _place(chart, point.at, digits)
        )
    for (name, meaning), each in places.items():
        yield f"{name} point at {' and at '.join(each)}: {meaning}"


def region_label(model: Model, region: Region) -> str:
    counts = Counter(region.attractors).items()
    return " or ".join(_attractors(model, *each) for each in counts) or "nothing stable found"


def regions_in_words(chart: Chart, regions: Sequence[Region]) -> str:
    model = chart.plane.family.model
    places = {region_label(model, x): _pair(chart, x.at, 4) for x in reversed(regions)}
    listed = "; ".join(f"{label} at {place}" for label, place in reversed(places.items()))
    choice = ". Where there are several outcomes, the start decides"
    return listed and f"regions: {listed}" + choice * any(len(x.attractors) > 1 for x in regions)


def notes_in_words(chart: Chart, regions: Sequence[Region]) -> list[str]:
    """What is known to be missing."""
    ends = [
        f"the {curve_name(curve)} curve is not followed beyond"
        f" {_place(chart, chart.plane.values(end.point.vector[-2:]))}"
        for curve, end in chart.loose_ends
    ]
    missed = [
        f"no curve is followed from the {kind} bifurcation at {_place(chart, place)}"
        for kind, place in chart.unfollowed.items()
    ]
    changes = [
        f"no curve was found between {_pair(chart, region.unlike)} and {_pair(chart, region.at)},"
        " although they differ"
        for region in regions
        if region.unlike
    ]
    return [*changes, *ends, *missed, *chart.notes]


def _attractors(model: Model, attractor: Attractor, count: int) -> str:
    one, many = _MOTIONS[attractor.motion]
    if attractor.turns > 1 and attractor.motion is Motion.DRIVEN:
        one, many = (f"{x}period {attractor.turns}" for x in ("", "of "))
    elif attractor.turns > 1:
        one, many = (f"{attractor.turns}-peak {x}" for x in (one, many))
    motion = one if count == 1 else f"{_COUNTS.get(count, count)} {many}"
    if not attractor.absent:
        return motion
    names = [symbol(x.name) if x.label == x.name else x.label for x in model.states]
    left = [name for index, name in enumerate(names) if index not in attractor.absent]
    if not left:
        return "extinct"
    gone = ", ".join(names[index] for index in attractor.absent)
    who = f"{left[0]} only" if len(left) == 1 else f"no {gone}"
    is_plain = count == attractor.turns == 1 and attractor.motion is not Motion.CYCLE
    return who if is_plain else f"{who} ({motion})"


def _many(curve: Curve) -> str:
    if not curve.of_orbits:
        return "equilibria"
    return "orbits" if curve.system.field.flow.is_driven else "cycles"


def _numbers(chart: Chart, values: Sequence[float], digits: int) -> list[str]:
    pairs = zip(values, chart.plane.intervals, strict=True)
    return [number(x, max(digits, digits_across(interval))) for x, interval in pairs]


def _pair(chart: Chart, values: Sequence[float], digits: int = 3) -> str:
    return f"({', '.join(_numbers(chart, values, digits))})"


def _place(chart: Chart, values: Sequence[float], digits: int = 3) -> str:
    pairs = zip(chart.plane.intervals, _numbers(chart, values, digits), strict=True)
    return ", ".join(f"{symbol(interval.name)} = {text}" for interval, text in pairs)
