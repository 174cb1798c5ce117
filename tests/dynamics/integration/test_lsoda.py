"""What we rely on in odeint beyond its documentation. Each test fails if SciPy changes that."""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.integrate import odeint

from predprey_tui.dynamics.integration import lsoda
from predprey_tui.dynamics.integration.lsoda import Budget, Halt, Problem, solve

TIGHT = {"rtol": 1e-11, "atol": 1e-11, "full_output": True}
START = np.array([1.0, 0.0])


def circle(t, x, v):
    return v, -x


def problem(rates=circle, jacobian=lambda t, x, v: (0, 1, -1, 0), **more):
    return Problem(rates, jacobian, np.full(2, 1e-11), np.full(2, 1e-11), **more)


def on_circle(times):
    return np.column_stack([np.cos(times), -np.sin(times)])


def test_success_is_told_by_its_message():
    def report(most):
        return odeint(lambda y, t: circle(t, *y), START, [0, 9], mxstep=most, **TIGHT)[1]

    assert report(5000)["message"] == lsoda._SUCCESS != report(5)["message"]


def test_out_of_steps_it_reports_how_far_it_got_and_the_point_there():
    points, report = odeint(lambda y, t: circle(t, *y), START, [0, 1, 99, 100], mxstep=200, **TIGHT)
    assert 1 <= report["tcur"][0] < report["tcur"][1] < 99
    assert report["nst"][1] - report["nst"][0] == 200
    assert points[1:3] == pytest.approx(on_circle([1, report["tcur"][1]]), abs=1e-8)


@pytest.mark.parametrize(
    ("rates", "jacobian"),
    [
        (circle, lambda t, x, v: (0, 1, -1, 0)),
        (lambda t, x, v: (1e6 * (math.cos(t) - x) + v, -x), lambda t, x, v: (-1e6, 1, -1, 0)),
    ],
    ids=["Adams", "BDF"],
)
def test_the_requests_for_rates_give_exactly_the_accepted_steps(rates, jacobian, monkeypatch):
    reports = []

    def reporting(*args, **options):
        points, report = odeint(*args, **options)
        reports.append(report)
        return points, report

    monkeypatch.setattr(lsoda, "odeint", reporting)
    found = solve(problem(rates, jacobian), START, np.array([0, 9.0]), Budget())
    assert len(found.times) - 1 == sum(report["nst"][-1] for report in reports) > 50
    assert found.points == pytest.approx(on_circle(found.times), abs=1e-8)


def test_each_critical_time_ends_a_step_also_across_restarts():
    critical = np.array([0.3, 1.7, 250.1, 250.2])
    found = solve(problem(critical_times=critical), START, np.array([0, 1.0, 400]), Budget())
    assert len(found.times) > 3 * lsoda._STEPS_BEFORE_RESTART
    assert np.abs(found.times[:, None] - critical).min(axis=0).max() < 1e-11
    assert found.outputs == pytest.approx(on_circle([0, 1, 400]), abs=1e-7)


def test_an_exception_in_the_rates_ends_the_solve_at_once_and_quietly(capfd):
    budget = Budget(1000)
    assert solve(problem(), START, np.array([0, 1e9]), budget).halt is Halt.CAPPED
    assert -lsoda._CHECK_EVERY <= budget.left <= 0
    assert capfd.readouterr() == ("", "")


def test_a_huge_rate_makes_it_shorten_the_step(capfd):
    edged = problem(lambda t, x, v: (-1.0, math.sqrt(x)), lambda t, x, v: (0, 0, 0, 0))
    found = solve(edged, START, np.array([0, 2.0]), Budget())
    assert found.halt is Halt.STALLED
    assert found.points[-1] == pytest.approx([0, 2 / 3], abs=1e-6)
    assert capfd.readouterr() == ("", "")


def test_a_tolerance_below_the_finest_is_refused():
    def succeeds(relative):
        options = {**TIGHT, "rtol": relative, "atol": 0}
        return odeint(lambda y, t: -y, [1.0], [0, 1], **options)[1]["message"] == lsoda._SUCCESS

    assert succeeds(lsoda.FINEST_RELATIVE)
    assert not succeeds(lsoda.FINEST_RELATIVE / 1000)


def test_two_threads_can_solve_side_by_side():
    both = threading.Barrier(2, timeout=30)

    def end_point(speed):
        calls = itertools.count()

        def rates(t, x, v):
            if next(calls) < 50:
                both.wait()
            return speed * v, -speed * x

        return solve(problem(rates), START, np.array([0, 9.0]), Budget()).outputs[-1]

    with ThreadPoolExecutor(2) as pool:
        assert np.array([*pool.map(end_point, [1, 2])]) == pytest.approx(
            on_circle([9, 18]), abs=1e-8
        )
