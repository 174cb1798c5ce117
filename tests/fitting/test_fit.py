from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import curve_fit

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import NoValue
from predprey_tui.fitting.fit import fit
from predprey_tui.fitting.space import free_settings
from predprey_tui.fitting.units import rescaled
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.models.xppaut.translation import read_ode
from predprey_tui.observations.builtin import BUILT_IN
from predprey_tui.support.errors import InputError
from predprey_tui.support.work import Cancelled, stop_when
from tests.fitting.fitted import defaults, observed, values

PELTS = BUILT_IN["lynx-hare"]
PUBLISHED = {"a": 0.5402, "alpha": 0.0272, "b": 0.7964, "beta": 0.0237}
FOOD_CHAIN = read_ode(
    "par a=1,b=1,c=1,d=1,e=1,f=1,g=1\ninit x=1,y=2,z=1\n"
    "x'=x*(a-b*y)\ny'=y*(d*x-c-e*z)\nz'=z*(g*y-f)",
    "chain.ode",
)


def with_hares(changes):
    hares = tuple(changes.get(row, x) for row, x in enumerate(PELTS.series[0].values))
    return replace(PELTS, series=(replace(PELTS.series[0], values=hares), PELTS.series[1]))


@pytest.mark.parametrize(("hare", "lynx", "year"), [(1, 1, 1), (1e3, 1e3, 365), (1e-9, 1e12, 1e-3)])
def test_lynx_and_hare_in_any_units(hare, lynx, year):
    lv = defaults("lv")
    counts = np.transpose([series.values for series in PELTS.series]) * (hare, lynx)
    result = fit(lv, observed(lv.model, np.array(PELTS.times) * year, counts))
    units = {"a": year, "b": year, "alpha": year * lynx, "beta": year * hare}
    found = {name: result.settings.value(name) * unit for name, unit in units.items()}
    assert found == pytest.approx(PUBLISHED, rel=2e-3)
    assert result.converged and not result.warnings


@pytest.mark.parametrize("logarithms", [True, False])
def test_values_and_standard_errors_agree_with_curve_fit(logarithms):
    scale = np.log if logarithms else np.asarray

    def curve(times, a, b, alpha, beta, n0, p0):
        def rates(t, y):
            return y[0] * (a - alpha * y[1]), y[1] * (beta * y[0] - b)

        run = solve_ivp(rates, (0, 20), (n0, p0), "DOP853", times, rtol=1e-10, atol=1e-10)
        return scale(run.y).ravel()

    counts = scale([series.values for series in PELTS.series]).ravel()
    best, covariance = curve_fit(curve, PELTS.elapsed, counts, (0.5, 0.8, 0.027, 0.024, 34, 5))
    result = fit(defaults("lv"), PELTS, logarithms=logarithms)
    assert list(values(result, result.standard_errors).values()) == pytest.approx(best, rel=1e-3)
    errors = list(result.standard_errors.values())
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=2e-3)
    rms = np.sqrt(np.mean((curve(PELTS.elapsed, *best) - counts) ** 2))
    assert result.error == pytest.approx(rms, rel=1e-6)


@pytest.mark.parametrize(
    ("model", "truth", "duration"),
    [
        (
            load_model("logistic"),
            {"a": 0.2, "b": 1e-5, "c": 4e-3, "k": 0.1, "lam": 5e-5, "n0": 6000, "p0": 12},
            150,
        ),
        (
            load_model("holling"),
            {"r": 9, "K": 800, "c": 40, "d": 5, "h": 150, "m": 2.8, "q": 1, "n0": 90, "p0": 9},
            8,
        ),
        (
            FOOD_CHAIN,
            {"a": 2, "b": 0.05, "c": 1, "d": 0.01, "e": 0.2, "f": 0.4, "g": 0.009, "x0": 300},
            12,
        ),
    ],
    ids=["logistic", "holling", "three states"],
)
def test_it_recovers_the_settings_that_made_the_data(model, truth, duration):
    times = np.linspace(0, duration, 50)
    run = Study(Settings(model, {**truth, "t_end": duration})).run
    result = fit(Settings(model), observed(model, times, run.at(times)))
    assert values(result, truth) == pytest.approx(truth, rel=1e-3)


def test_noisy_uneven_data_over_many_cycles():
    random = np.random.default_rng(1)
    truth = Settings(load_model("lv"), PUBLISHED | {"n0": 35, "p0": 6, "t_end": 120})
    times = np.append(0, np.sort(random.uniform(0, 120, 150)))
    counts = Study(truth).run.at(times) * random.lognormal(0, 0.2, (151, 2))
    result = fit(defaults("lv"), observed(truth.model, times, counts))
    for name, error in result.standard_errors.items():
        assert abs(result.settings.value(name) - truth.value(name)) < 3 * error < truth.value(name)


def test_a_state_seen_below_zero_is_fitted_plainly_and_a_population_is_refused():
    spring = read_ode("par k=1\ninit x=1\nx'=v\nv'=-k*x", "spring.ode")
    t = np.linspace(0, 5, 30)
    result = fit(Settings(spring), observed(spring, t, np.c_[np.sin(2 * t), 2 * np.cos(2 * t)]))
    assert values(result, ["k", "x0", "v0"]) == pytest.approx({"k": 4, "x0": 0, "v0": 2}, abs=1e-4)
    assert "plain" in result.method
    with pytest.raises(InputError, match="hare is -999 at time 1903"):
        fit(defaults("lv"), with_hares({3: -999}))


def test_zeros_and_gaps_are_left_out_and_counted():
    with_zero = fit(defaults("lv"), with_hares({0: None, 5: None, 9: 0}))
    with_gaps = fit(defaults("lv"), with_hares({0: None, 5: None, 9: None}))
    assert values(with_zero, PUBLISHED) == pytest.approx(values(with_gaps, PUBLISHED), rel=1e-4)
    assert with_zero.notes[0].startswith("39 observations were used. Zeros: 1, left out")
    assert "Gaps: 2, left out" in with_zero.notes[0]


def test_fishing_cannot_be_told_from_births_and_deaths():
    result = fit(defaults("lv"), PELTS, free=["f"])
    assert result.warnings[0].startswith("a, b and f cannot be told apart")
    assert [name for name, error in result.standard_errors.items() if error is None] == list("abf")


def test_what_is_free_by_default():
    fished = defaults("lv").changed({"f": 0.2})
    assert free_settings(fished, held=["α"]) == ("a", "b", "beta", "n0", "p0")
    assert {"gamma", "z"} < set(free_settings(defaults("solar"))) < {*defaults("solar").values}
    assert {"alpha", "beta", "b"}.isdisjoint(free_settings(defaults("solar")))


def test_a_change_of_units_reaches_every_parameter():
    settings = defaults("holling").changed({"q": 2})
    factors = rescaled(settings, free_settings(settings), (10, 2), 4)
    expected = {"K": 10, "h": 100, "q": 1, "c": 10 / 2 / 4, "n0": 10, "p0": 2}
    assert factors == pytest.approx(expected | dict.fromkeys("rdm", 1 / 4))


def test_a_model_that_cannot_describe_the_data_is_said_not_to():
    assert any("poorly" in warning for warning in fit(defaults("growth"), PELTS).warnings)


def test_too_few_observations():
    with pytest.raises(InputError, match="4 usable observations cannot determine 6"):
        fit(defaults("lv"), observed(load_model("lv"), [0, 1], [[1, 2], [3, 4]]))


def test_it_reports_progress_and_can_be_cancelled():
    shares = []
    with pytest.raises(Cancelled), stop_when(lambda: len(shares) == 2):
        fit(defaults("lv"), PELTS, progress=shares.append)
    assert 0 < shares[0] < shares[1] < 1


def test_replicates_share_the_rates_and_keep_their_starts():
    truth = defaults("lv").changed(PUBLISHED | {"t_end": 15})
    starts, runs = [(30, 4), (15, 25), (2, 0)], []  # The last is a control.
    for index, (n0, p0) in enumerate(starts):
        times = np.linspace(0, 15, 10 + index)
        counts = Study(truth.changed({"n0": n0, "p0": p0})).run.at(times)
        runs.append(observed(truth.model, times + 7 * index, counts))
    observations = replace(runs[0], others=tuple(runs[1:]))
    result = fit(defaults("lv"), observations)
    assert values(result, PUBLISHED) == pytest.approx(PUBLISHED, rel=1e-5)
    found = [each.settings.start for each in result.replicates]
    assert np.array(found) == pytest.approx(np.array(starts), rel=1e-5)
    assert found[2][1] == 0 and list(result.estimates())[-1].error == "stuck at zero"
    assert Study(result.settings, observations).value("misfit") < 1e-4


def test_misfit_is_the_error_in_logarithms_whatever_t_end_is():
    at_rest = defaults("lv").changed({"n0": 20, "p0": 10, "t_end": 1})
    data = observed(at_rest.model, [5, 9], [[20 * np.e, 10], [20, 0]])
    assert Study(at_rest, data).value("misfit") == pytest.approx(np.sqrt(1 / 3))
    with pytest.raises(NoValue, match="no predators at t = 0"):
        Study(at_rest.changed({"p0": 0}), data).value("misfit")
    with pytest.raises(NoValue, match="no observations"):
        Study(at_rest).value("misfit")


def test_constant_counts_are_fitted_exactly_and_determine_only_ratios():
    lv = defaults("lv")
    result = fit(lv, observed(lv.model, range(8), [[5, 3]] * 8))
    assert result.error < 1e-9
    assert [warning.partition(" cannot")[0] for warning in result.warnings] == [
        "a and alpha",
        "b and beta",
    ]
