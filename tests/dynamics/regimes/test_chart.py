"""Curves, points and regions in two settings, against exact algebra and other solvers."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from predprey_tui.dynamics.regimes.chart import Chart, chart_of
from predprey_tui.dynamics.regimes.regions import Survey
from predprey_tui.dynamics.study import Study
from predprey_tui.dynamics.sweeps.sweep import Family, Interval
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.views.sweeps.regime_words import notes_in_words, region_label
from predprey_tui.support.work import Cancelled, stop_when
from tests.dynamics.continuation.diagrams import radial, study_of

BOTH = ("a", "b")


def charted(study, across, up, names=BOTH, cycles=True):
    axes = Interval(names[0], *across), Interval(names[1], *up)
    chart = Chart(Family.of(study, *names), *axes, cycles)
    list(chart.fill())
    return chart


def surveyed(chart):
    survey = Survey(chart, chart.plane.intervals)
    list(survey.fill())
    return survey


def regions(chart):
    return {region_label(chart.plane.family.model, x): x.at for x in surveyed(chart).regions}


def values(chart, kind):
    (curve,) = [each for each in chart.curves if each.kind == kind]
    return np.transpose(curve.values)


def points(chart):
    return sorted((point.kind.value, point.at) for point in chart.points)


@cache
def bazykin():
    n, p = "n (1 - p / (1 + a * n) - n / 100)", "p (n / (1 + a * n) - 1 - b * p)"
    return charted(study_of((3, 2), parameters=BOTH, n=n, p=p), (0.05, 0.95), (0.001, 0.5))


def test_bazykins_points():
    assert points(bazykin()) == [
        ("bogdanov-takens", pytest.approx((0.4536243, 0.1751276), rel=1e-6)),
        ("bogdanov-takens", pytest.approx((0.8607045, 0.006058794), rel=1e-6)),
        ("cusp", pytest.approx((0.9012327, 0.003568419), rel=1e-6)),
    ]
    kinds = sorted(curve.kind for curve in bazykin().curves)
    assert kinds == ["fold", "homoclinic", "homoclinic", "hopf", "hopf"]


@pytest.mark.parametrize("place", [(0.442987, 0.185), (0.407163, 0.19828), (0.877525, 0.005)])
def test_bazykins_homoclinic_curves_pass_where_autos_do(place):
    place = np.array([x.position(y) for x, y in zip(bazykin().plane.axes, place, strict=True)])
    feet = [x.nearest(place) for x in bazykin().curves if x.kind == "homoclinic"]
    assert np.hypot(*(feet - place).T).min() < 1e-3


def test_hollings_boundaries_and_what_lies_between():
    chart = charted(Study(Settings(load_model("holling"))), (1, 12), (0.2, 0.5), ("K", "m"))
    capacity, death = values(chart, "hopf")
    assert capacity == pytest.approx((0.5 + death) / (0.5 - death), rel=1e-6)
    assert (capacity.max(), death.min()) == pytest.approx((12, 0.2), rel=1e-4)
    capacity, death = values(chart, "transcritical")
    assert capacity == pytest.approx(death / (0.5 - death), rel=1e-6)
    assert len(chart.curves) == 2 and not chart.points
    rests = {label: (k * (0.5 - m) - m) / 0.5 for label, (k, m) in regions(chart).items()}
    assert sorted(rests, key=rests.get) == ["prey only", "steady", "cycle"]
    assert rests["prey only"] < 0 < rests["steady"] < 1 < rests["cycle"]


def test_a_multiplier_is_minus_one_on_the_doubling_curve_of_forced():
    model = load_model("forced")
    chart = charted(Study(Settings(model)), (0.01, 0.03), (0.04, 0.2), ("alpha", "gamma"))
    for alpha, gamma in values(chart, "period-doubling").T[::15]:
        study = Study(Settings(model, {"alpha": alpha, "gamma": gamma}))

        def day(logs, flow=study.flow):
            def rates(t, place):
                return flow.rates(t, np.exp(place)) / np.exp(place)

            return solve_ivp(rates, (0, 24), logs, "DOP853", rtol=1e-10, atol=1e-10).y[:, -1]

        start = fsolve(lambda x, day=day: day(x) - x, np.log(study.equilibrium.state) - (1, 0))
        slopes = [(day(start + x) - day(start - x)) / 2e-4 for x in 1e-4 * np.eye(2)]
        assert np.linalg.eigvals(slopes).real.min() == pytest.approx(-1, abs=1e-4)
    assert regions(chart).keys() == {"follows the drive", "period 2"}


def test_the_fold_of_cycles_that_leaves_a_generalized_hopf_point():
    study = radial("a - 1 + (b - 2) R - R^2", parameters=BOTH)
    chart = charted(study, (0.5, 1.5), (1, 3))
    assert points(chart) == [("generalized-hopf", pytest.approx((1, 2)))]
    a, b = values(chart, "fold")
    assert a - 1 == pytest.approx(-((b - 2) ** 2) / 4, abs=1e-6)
    assert (b.min(), b.max()) == pytest.approx((2, 3), abs=0.01)
    assert regions(chart).keys() == {"steady", "cycle", "steady or cycle"}


def test_the_cusp_of_the_spruce_budworm():
    study = study_of((1,), parameters=BOTH, n="a * n (1 - n / b) - n^2 / (1 + n^2)")
    chart = charted(study, (0.1, 1), (2, 30))
    assert points(chart) == [("cusp", pytest.approx((27**0.5 / 8, 27**0.5), rel=1e-7))]
    assert regions(chart).keys() == {"steady", "two steady states"}


def test_a_closed_curve_is_followed_once():
    study = radial("0.04 - (a - 1)^2 - (b - 1)^2 - R", parameters=BOTH)
    chart = charted(study, (0.5, 2), (0.5, 2), cycles=False)
    assert np.hypot(*(values(chart, "hopf") - 1)) == pytest.approx(0.2, rel=1e-6)
    assert chart.curves[0].is_closed


def test_curves_along_either_axis():
    study = study_of((1, 2), parameters=BOTH, x="x (1 - x - a y)", y="y (1 - y - b x)")
    chart = charted(study, (0.2, 2), (0.2, 2))
    spans = sorted(np.ptp(curve.values, axis=0).round(3).tolist() for curve in chart.curves)
    assert spans == [[0, 1.8], [1.8, 0]]
    found = regions(chart)
    assert found["x only"][0] < 1 < found["x only"][1] and min(found["y only or x only"]) > 1


def test_a_pitchfork_is_one_curve():
    study = study_of((0.1,), signed=True, parameters=BOTH, x="(a - b^2) x - x^3")
    chart = charted(study, (-1, 1), (-1, 2))
    a, b = values(chart, "pitchfork")
    assert len(chart.curves) == 1 and a == pytest.approx(b**2, abs=1e-5)


def test_cycles_that_no_bifurcation_leads_to_get_their_curve():
    chart = charted(radial("a - b - (R - 2)^2", (1.2, 0), parameters=BOTH), (1, 2), (1, 2))
    assert not chart.curves
    a, b = values(surveyed(chart).chart, "fold")
    assert a == pytest.approx(b, rel=1e-6) and np.ptp(a) > 0.99


def test_a_change_with_no_curve_is_reported():
    study = study_of((1,), parameters=BOTH, x="x (if(a > b, 1, -1) - x)")
    survey = surveyed(charted(study, (1, 2), (1, 2)))
    assert len(survey.regions) == 2
    assert "no curve was found between" in notes_in_words(survey.chart, survey.regions)[0]


def test_stopped_work_is_taken_up_where_it_was():
    study = study_of((1, 2), parameters=BOTH, x="x (1 - x - a y)", y="y (1 - y - b x)")
    asked = Family.of(study, *BOTH), Interval("a", 0.2, 2), Interval("b", 0.2, 2)
    first = chart_of(*asked)
    with pytest.raises(Cancelled), stop_when(lambda: len(first.curves) == 2):
        list(first.fill())
    second = chart_of(*asked)
    list(second.fill())
    assert second.curves[0] is first.curves[0] and len(second.curves) == 2
    assert all(len(curve.ends) == 2 for curve in second.curves) and chart_of(*asked) is second
