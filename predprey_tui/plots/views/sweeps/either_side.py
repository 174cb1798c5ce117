"""The phase plane just before a bifurcation and just after, on the same axes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.branch_starts import usual_sizes
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.findings import CONNECTIONS, Bifurcation, BifurcationKind
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import SAME_VALUE
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import NoValue
from predprey_tui.models.model import HORIZON, Model
from predprey_tui.plots.figure.figure import Curve, Figure
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.shared.wording import sentence
from predprey_tui.plots.views.spec import View, parse_view
from predprey_tui.plots.views.sweeps.bifurcation_plot import LOOKS
from predprey_tui.support.errors import InputError

# How far aside, at most: as shares of the range, of the value, and of the way to the next point.
_OF_THE_RANGE, _OF_THE_VALUE, _TO_THE_NEXT = 0.1, 0.15, 0.5
# The path starts this share away from an equilibrium or inside an orbit, and runs so many turns.
_ASIDE, _TURNS = 0.15, 5


@dataclass(frozen=True)
class Side:
    value: float
    figure: Figure


def either_side(diagram: Diagram, point: Bifurcation) -> list[Side]:
    """Both show a path from one start beside the point, and every orbit that the diagram has."""
    values = values_beside(diagram, point)
    orbits = [_orbits_at(diagram, value) for value in values]
    view = _view_of(diagram.path.family.model, point)
    run = _run_beside(point, [orbit for found in orbits for orbit in found])
    curves = [tuple(_curve(orbit, view) for orbit in found) for found in orbits]

    def figure(index: int, like: Figure | None = None) -> Figure:
        try:
            study = diagram.path.family.study(values[index])
            own = {x: y for x, y in run.items() if x not in diagram.path.family.swept}
            drawn = finished(
                view, Scene(_changed(study, own), zoom=like.window() if like else None)
            )
        except NoValue as refusal:
            return Figure(note=sentence(refusal.reason))
        return replace(drawn, curves=(*curves[index], *drawn.curves))

    windows = [each.window() for each in map(figure, (0, 1)) if not each.empty]
    corners = tuple(x for w in windows for x in ((w.x.low, w.y.low), (w.x.high, w.y.high)))
    both = Figure(curves=(*curves[0], *curves[1]), holds=corners)
    return [Side(value, figure(index, both)) for index, value in enumerate(values)]


def values_beside(diagram: Diagram, point: Bifurcation) -> list[float]:
    """Round numbers, with no other point or end between them and this one."""
    path, at = diagram.path, point.at
    reach = min(_OF_THE_RANGE * (path.high - path.low), _OF_THE_VALUE * abs(at) or math.inf)
    others = [x for x in diagram.values if not math.isclose(x, at, rel_tol=2 * SAME_VALUE)]
    values = []
    for sign in (-1, 1):
        gap = min([reach, *(_TO_THE_NEXT * abs(x - at) for x in others if sign * (x - at) > 0)])
        values.append(round(at + sign * gap, -math.floor(math.log10(gap / 2))))
    return values


def _orbits_at(diagram: Diagram, value: float) -> list[BranchPoint]:
    branches = (x for x in diagram.branches if isinstance(x.start.system, OrbitSystem))
    return [orbit for branch in branches for orbit in branch.passing(diagram.path.position(value))]


def _view_of(model: Model, point: Bifurcation) -> View:
    """With an invader on one axis, and the saddles' own paths where they matter."""
    table: dict[str, object] = {"kind": "phase", "manifolds": point.kind in CONNECTIONS}
    if invaders := [index for index in point.invaders if index > 1]:
        table["y"] = model.state_names[invaders[0]]
    if len(model.states) > 1:
        table |= {"nullclines": False, "arrows": False}
    return parse_view(table, model)


def _run_beside(point: Bifurcation, orbits: list[BranchPoint]) -> dict[str, float]:
    """The settings of its start and its length."""
    place, model = point.point, point.point.field.flow.model
    if point.dying and orbits:
        last = point.dying.point.signature
        place = min(orbits, key=lambda x: np.abs(x.signature[:2] - last[:2]).sum())
    times, samples = place.system.samples(place.vector)
    if isinstance(place.system, OrbitSystem):
        middle = place.system.mesh.shares.ravel() @ samples
        start, period = samples[0] + _ASIDE * (middle - samples[0]), times[-1]
    else:
        start = samples[0] - _ASIDE * place.field.scales
        turning = np.abs(place.stability.eigenvalues.imag).max(initial=0)
        period = 2 * math.pi / turning if point.kind is BifurcationKind.HOPF else 0
    state = place.field.states(start)
    for index in point.invaders:
        state[index] = _ASIDE * usual_sizes(model)[index]
    starts = {each.start: float(x) for each, x in zip(model.states, state, strict=True)}
    # A start on another level of a conserved total would be another system.
    starts = {} if place.field.dependents else starts
    return starts | ({HORIZON: _TURNS * period} if period else {})


def _changed(study: Study, changes: dict[str, float]) -> Study:
    try:
        return study.changed(changes)
    except InputError:
        return study


def _curve(orbit: BranchPoint, view: View) -> Curve:
    states: Array = orbit.field.states(orbit.system.samples(orbit.vector)[1])
    names = orbit.field.flow.names
    x, y = (states[:, names.index(view[axis] or view["x"])] for axis in "xy")
    label, role, style = LOOKS[True, orbit.stability.stable]
    return Curve(np.append(x, x[0]), np.append(y, y[0]), label, role, style)
