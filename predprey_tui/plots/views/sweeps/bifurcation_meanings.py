"""What happens at a bifurcation, in a sentence for a student who has not met its name."""

from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.criticality import Criticality
from predprey_tui.dynamics.continuation.findings import Bifurcation, BifurcationKind
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.stability import Condition
from predprey_tui.expressions import Name
from predprey_tui.plots.views.shared.wording import name_of

_Kind = BifurcationKind

# Where a stable solution is lost. It is stable on the side `kept`, and not on the side `lost`.
_OF_STABLE: dict[BifurcationKind | Criticality, str] = {
    Criticality.SUPERCRITICAL: "{lost} it the equilibrium is unstable, and a stable cycle grows"
    " round it gently, from nothing",
    Criticality.SUBCRITICAL: "{kept} it an unstable cycle fences in the stable equilibrium; {lost}"
    " it that fence is gone, and the least push grows into a large swing",
    Criticality.DEGENERATE: "{kept} it small swings die away, and {lost} it they grow; no small"
    " cycle need be born",
    _Kind.FOLD: "a stable {one} meets an unstable one, and {lost} it both are gone, so a path"
    " that was there must go elsewhere",
    _Kind.TRANSCRITICAL: "two {many} pass through each other, and swap their stability",
    _Kind.PERIOD_DOUBLING: "{lost} it the {one} is unstable, and large and small swings begin to"
    " alternate",
    _Kind.TORUS: "{lost} it the {one} is unstable, and a second rhythm makes its swings swell and"
    " fade",
    _Kind.PITCHFORK: "{lost} it the {one} is unstable, and a path falls away to one side or the"
    " other, depending on its start",
    _Kind.BRANCHING: "{lost} it the {one} is unstable, and another one branches off",
    _Kind.UNNAMED: "a small push dies away {kept} it, but not {lost} it",
}
# Where the solution is unstable on both sides.
_OF_UNSTABLE = {
    _Kind.HOPF: "an equilibrium that is already unstable gives birth to an unstable cycle",
    _Kind.FOLD: "two unstable {many} meet, and {lost} it both are gone",
    _Kind.TRANSCRITICAL: "two {many} pass through each other, at least one of them unstable",
    _Kind.PERIOD_DOUBLING: "an unstable {one} gives birth to another, of twice the period",
    _Kind.TORUS: "a second rhythm appears round a path that repeats, but is already unstable",
    _Kind.PITCHFORK: "an unstable {one} splits into three",
    _Kind.BRANCHING: "another {one} branches off an unstable one",
    _Kind.UNNAMED: "the {many} gain or lose their stability, in no way that has a name here",
}
_MET = {
    _Kind.HOMOCLINIC: "runs into a saddle and stalls there",
    _Kind.HETEROCLINIC: "runs into a chain of saddles and stalls at each",
    _Kind.FOLD: "is blocked by two equilibria that appear on it",
}
_CONNECTED = {
    _Kind.HOMOCLINIC: "a path out of a saddle loops back into it",
    _Kind.HETEROCLINIC: "a path out of one saddle runs exactly into another",
}


def meaning_of(point: Bifurcation) -> str:
    if end := point.dying:
        stability = "stable" if end.was_stable else "unstable"
        return (
            f"the {stability} cycle {_MET[point.kind]}, so its period grows without bound, and"
            f" {_side(not end.lies_below)} it the cycle is gone"
        )
    if point.kind in _CONNECTED:
        return f"{_CONNECTED[point.kind]}, so nearby paths change where they go"
    if point.invaders and point.kind is _Kind.TRANSCRITICAL:
        return _invasion(point)
    first, last = point.sides
    if point.kind is _Kind.FOLD:
        is_kept_below = first.value + last.value < 2 * point.point.value
    else:
        is_kept_below = first.stability.stable
    if point.touches_stable:
        text = _OF_STABLE[point.criticality or point.kind]
    else:
        text = _OF_UNSTABLE[point.kind]
    one, many = nouns_for(point.point)
    return text.format(kept=_side(is_kept_below), lost=_side(not is_kept_below), one=one, many=many)


def nouns_for(point: BranchPoint) -> tuple[str, str]:
    """For one such solution, and for several."""
    if isinstance(point.system, OrbitSystem):
        return ("orbit", "orbits") if point.system.is_driven else ("cycle", "cycles")
    return "equilibrium", "equilibria"


def _invasion(point: Bifurcation) -> str:
    flow = point.point.field.flow
    names = " and ".join(name_of(flow.model, Name(flow.names[x])) for x in point.invaders)
    tests = point.point.stability.tests
    rates = [x for x in tests if x.condition is Condition.INVASION]
    test = min(rates, key=lambda x: abs(tests[x]))
    below, above = (each.stability.tests.get(test, 0) for each in point.sides)
    unstable = "" if point.touches_stable else f"near an unstable {nouns_for(point.point)[0]}, "
    grows, fails = _side(below > above), _side(below <= above)
    return f"{unstable}{names} can grow when rare {grows} it, but not {fails} it"


def _side(is_below: bool) -> str:
    return "below" if is_below else "above"
