"""Finished diagrams of written-out models, whose parameter is mu unless others are named."""

import pytest

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.toml import parse_document


def study_of(start, /, *, signed=False, parameters=("mu",), **equations):
    lines = ["[parameters]", *(f"{name} = 0.5" for name in parameters), "[equations]"]
    lines += [f'{name} = "{rate}"' for name, rate in equations.items()]
    lines += ["[start]", *(f"{name} = {x}" for name, x in zip(equations, start, strict=True))]
    lines += ["[states]", *(f"{name}.signed = true" for name in equations if signed)]
    return Study(Settings(read_model(parse_document("\n".join(lines), "own"), "own")))


def filled(study, low, high, name="mu"):
    diagram = Diagram(Family.of(study, name), Interval(name, low, high))
    list(diagram.fill())
    return diagram


def radial(growth, start=(1, 1), **others):
    """r′ = r × growth, in which R stands for r², and the angle turns at unit speed."""
    growth = growth.replace("R", "(x^2 + y^2)")
    return study_of(start, signed=True, x=f"x ({growth}) - y", y=f"y ({growth}) + x", **others)


def found(diagram):
    return [(each.kind, each.at) for each in diagram.bifurcations]


def near(*expected, rel=1e-7):
    return [(kind, pytest.approx(at, rel=rel)) for kind, at in expected]


def points_of(diagram, *, orbits):
    points = [point for branch in diagram.branches for point in branch.points]
    return [point for point in points if isinstance(point.system, OrbitSystem) == orbits]
