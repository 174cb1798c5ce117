"""python -m tests.benchmarks.orbit_solvers: what each solver for periodic orbits buys."""

import json
import math
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np

from predprey_tui.dynamics.continuation.bifurcations import Diagram
from predprey_tui.dynamics.continuation.orbit_branches import OrbitSystem
from predprey_tui.dynamics.continuation.orbit_starts import from_orbit
from predprey_tui.dynamics.continuation.parameter_path import ParameterPath
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.orbits import settling
from predprey_tui.dynamics.orbits.shooting import shoot
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.expressions import NoValue
from tests.dynamics.building import built_in, written

REFERENCE = json.loads((Path(__file__).parents[1] / "fixtures/reference.json").read_text())
AGREEMENT = 1e-5


def van_der_pol(mu):
    return written([2, 0], x="y", y=f"{mu} (1 - x^2) y - x")


def hopf(mu):
    return written([1, 0], x=f"x ({mu} - x^2 - y^2) - y", y=f"y ({mu} - x^2 - y^2) + x")


def cases():
    """By group: a study, an expression, and its value as known apart from these solvers."""
    return {
        "reference cases": [
            (built_in(case["model"], **case["set"]), "period", case["expect"]["period"])
            for case in REFERENCE
            if "period" in case["expect"]
        ],
        "beside a Hopf point": [
            (hopf(mu), "x_amp", math.sqrt(mu) if mu > 0 else None)
            for mu in (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 0, -1e-6, -1e-4)
        ],
        "relaxation cycles": [
            (van_der_pol(10), "period", 19.0783696),
            (van_der_pol(100), "period", 162.837071),
            (van_der_pol(1000), "period", 1614.401126),
            (built_in("holling", K=10), "period", 53.8731081),
        ],
        "a resonance curve": [
            (built_in("oscillator", omega=x), "x_amp", 1 / math.hypot(1 - x * x, 0.3 * x))
            for x in np.linspace(0.1, 2, 20).tolist()
        ],
        "drives with corners and jumps": [
            (written([1], n="n (max(0, sin(t)) - n)"), "n_mean", 1 / math.pi),
            (written([1], n="n (1 - 0.5 (mod(t, 2) < 0.6) - n)"), "n_mean", 0.85),
        ],
    }


def agrees(found, expected):
    if expected is None or isinstance(found, NoValue):
        return expected is None and type(found) is NoValue
    return math.isclose(found, expected, rel_tol=AGREEMENT)


def as_built(study, expression, expected):
    return agrees(study.result(expression), expected)


def without_return_map(study, expression, expected):
    def by_shooting(field, run, equilibria, budget):
        returns = settling._section_returns(field, run.legs[-1])
        creeps = len(returns.points) >= settling._CREEPING_AFTER
        return settling.orbit_in_sight(returns, budget, [returns.points[-1]] if creeps else [])

    with patch.object(settling, "_planar_cycle", by_shooting):
        return as_built(study, expression, expected)


def without_collocation(study, expression, expected):
    with patch.object(settling, "collocated_orbit", return_value=None):
        return as_built(study, expression, expected)


def by_collocation(study, expression, expected):
    """At its best: the guess is the exact orbit, and collocation only has to keep it."""
    if expected is None:
        return as_built(study, expression, expected)
    path = ParameterPath(Family.of(study, "t_end"), Interval("t_end", 1, 2))
    if (point := from_orbit(path, 0.5, study, study.orbit)) is None:
        return False
    system, profile = point.system, point.system.profile(point.vector)
    first = point.field.states(system.mesh.at(profile, np.arange(20_000) / 20_000))[:, 0]
    found = {"period": system.period(point.vector), "x_amp": np.ptp(first) / 2}
    return agrees(found.get(expression, first.mean()), expected)


def shooting_on_a_branch(study, name, low, high):
    """At its best again: each orbit that continuation found is the guess."""
    diagram = Diagram(Family.of(study, name), Interval(name, low, high))
    began = time.process_time()
    list(diagram.fill())
    middle, right = time.process_time(), 0
    points = [x for each in diagram.branches for x in each.points]
    orbits = [x for x in points if isinstance(x.system, OrbitSystem)]
    for point in orbits:
        start, period = point.system.profile(point.vector)[0, 0], point.system.period(point.vector)
        section = int(np.abs(point.field.linearised(0, start)[0]).argmax())
        shot = shoot(point.field, start, period, Budget(), section)
        right += bool(shot) and agrees(shot.orbit.period, period)
    seconds = f"{time.process_time() - middle:.2f} s; the whole diagram took {middle - began:.2f} s"
    return f"{right} of {len(orbits)}, {seconds}"


def main():
    for solver in (as_built, without_return_map, without_collocation, by_collocation):
        for group, members in cases().items():
            began = time.process_time()
            right = sum(solver(*member) for member in members)
            seconds = time.process_time() - began
            print(f"{solver.__name__}, {group}: {right} of {len(members)}, {seconds:.2f} s")
    canard = written([0.5, 0], x="20 (y + x - x^3/3)", y="t_end - x")
    print("shooting, holling:", shooting_on_a_branch(built_in("holling"), "K", 1, 10))
    print("shooting, a canard:", shooting_on_a_branch(canard, "t_end", 0.9, 1.1))


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main()
