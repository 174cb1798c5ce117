"""Runs against closed forms and against another solver on hand-written equations."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.special import lambertw

from predprey_tui.dynamics.integration.integrate import integrate
from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.integration.run import Outcome
from predprey_tui.expressions import Undecided
from predprey_tui.support.work import Cancelled, stop_when
from tests.dynamics.building import built_in, is_none, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

UNIT_LV = {"a": 1, "b": 1, "alpha": 1, "beta": 1}


def approx(value, rel=1e-7):
    return pytest.approx(value, rel=rel, abs=0)


def solar_rates(x, n, p, light):
    return (
        x["a"] * (light - x["z"] * p - n) - x["alpha"] * p,
        x["beta"] * (n / x["z"] - p) - x["b"],
    )


PER_CAPITA = {
    "logistic": lambda x, t, n, p: (x["a"] - x["b"] * n - x["c"] * p, x["lam"] * n - x["k"]),
    "solar": lambda x, t, n, p: solar_rates(x, n, p, x["flux"] / x["phi0"]),
    "forced": lambda x, t, n, p: solar_rates(x, n, p, 350 * (1 - math.cos(x["omega"] * t))),
    "holling": lambda x, t, n, p: (
        x["r"] * (1 - n / x["K"]) - x["c"] * p * n ** (x["q"] - 1) / (x["h"] + n ** x["q"]),
        x["d"] * n ** x["q"] / (x["h"] + n ** x["q"]) - x["m"],
    ),
    "nakajima": lambda x, t, n, p: (
        x["a"] - x["b"] * (p / n) ** x["alpha"] - x["e"] * n ** x["s"],
        x["d"] * (n / p) ** x["beta"] - x["c"],
    ),
}


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("logistic", {"b": 0.01, "n0": 9}),
        ("solar", {"gamma": 0.99, "alpha": 5, "t_end": 0.01}),
        ("forced", {"gamma": 0.1, "alpha": "50*alpha0", "t_end": 100}),
        ("holling", {"K": 30, "t_end": 200}),
        ("holling", {"K": 10, "q": 2.2, "t_end": 60}),
        ("nakajima", {"alpha": 2, "beta": 0.4, "s": 2, "p0": 3, "t_end": 3}),
    ],
)
def test_ends_and_extremes_match_another_solver(model, changes):
    study = built_in(model, **changes)
    values = study.settings.values

    def rates(t, logs):
        return PER_CAPITA[model](values, t, *np.exp(np.minimum(logs, 50)))

    other = solve_ivp(
        rates,
        (0, values["t_end"]),
        np.log(study.settings.start),
        method="DOP853",
        rtol=1e-12,
        atol=1e-12,
        events=lambda t, logs: rates(t, logs)[0],
    )
    assert other.success
    prey = np.exp([*other.y[0, [0, -1]], *other.y_events[0].reshape(-1, 2)[:, 0]])
    assert study.value("n_end") == approx(prey[1])
    assert study.value("n_peak") == approx(prey.max())
    assert study.value("n_low") == approx(prey.min())


def test_states_between_steps_are_exact():
    times = np.linspace(0, 25, 37)
    exact = 700 / (1 + 699 * np.exp(-0.7 * times))
    assert built_in("growth").run.at(times)[:, 0] == approx(exact, 1e-8)


@pytest.mark.parametrize("t_end", [1e3, 1e12])
def test_a_stiff_run_takes_few_steps_however_long(t_end):
    study = built_in("solar", t_end=t_end)
    assert study.value("n_end") == approx(study.value("n_eq"))
    assert study.value("eta_peak") == approx(0.999998907, 1e-8)
    assert len(study.run.times) < 2000


def test_ten_times_the_horizon_is_at_most_twelve_times_the_work():
    def work(t_end):
        study, budget = built_in("holling"), Budget(10**6)
        integrate(study.flow, study.settings.start, t_end, budget=budget)
        return 10**6 - budget.left

    assert work(3000) <= 12 * work(300)


@pytest.mark.parametrize("n0", [1.5, 30, 60])
def test_the_invariant_is_kept_over_100_turns(n0):
    study = built_in("lv", **UNIT_LV, n0=n0, p0=1)
    run = study.changed({"t_end": 100 * study.value("period")}).run
    n, p = run.states.T
    assert np.ptp(n - np.log(n) + p - np.log(p)) < 1e-6
    assert run.states[-1] == approx([n0, 1], 1e-3)


def test_a_dive_to_1e_minus_42_is_exact():
    study = built_in("lv", **UNIT_LV, n0=100, p0=1, t_end=300)
    assert study.value("n_low") == approx(-lambertw(-100 * math.exp(-100)).real)
    assert is_none(study, "t_extinct")


def test_a_population_comes_back_from_below_the_smallest_float():
    study = built_in("lv", **UNIT_LV, n0=800, p0=1, t_end=900)
    assert study.run.outcome == "finished"
    assert 0 < study.value("n_low") < 1e-320
    assert study.value("low(ln(n))") == approx(math.log(800) - 800)
    assert study.value("peak(n * (t > 100))") == approx(800)


def test_a_fed_population_keeps_its_accuracy_as_it_fades():
    study = written([1, 0], 1000, n="-2 n", p="3 (n - p/3)")
    assert study.value("end(ln(p))") == approx(math.log(3) - 1000, 1e-10)
    assert built_in("capture", t_end=1e4).run.outcome == "finished"


@pytest.mark.parametrize(
    ("model", "changes", "end"),
    [
        ("lv", {"p0": 0}, [10 * math.exp(20), 0]),
        ("lv", {"n0": 0}, [0, 5 * math.exp(-30)]),
        ("logistic", {"p0": 0}, [10, 0]),
        ("solar", {"p0": 0}, [700, 0]),
        ("holling", {"n0": 0}, [0, math.exp(-45)]),
        ("holling", {"p0": 0, "q": 0.5}, [6, 0]),
        ("nakajima", {"n0": 0}, [0, 2 * math.exp(-10)]),
        ("nakajima", {"p0": 0}, [20, 0]),
        ("nakajima", {"n0": 0, "p0": 0}, [0, 0]),
        ("gause", {"n0": 0}, [0, 1]),
        ("gause", {"p0": 0}, [25 * math.exp(5), 0]),
        ("capture", {"n0": 0}, [0, 0]),
        ("growth", {"n0": 0}, [0]),
    ],
)
def test_a_start_without_one_species(model, changes, end):
    study = built_in(model, **changes)
    assert study.run.states[-1] == approx(end)
    assert is_none(study, "t_extinct")
    assert is_none(study, "period")


@pytest.mark.parametrize("alpha", [0.05, 0.2, 1, 4, 50])
@pytest.mark.parametrize("speed", [1e-9, 1, 1e9])
def test_extinction_time_at_any_steepness_and_time_scale(alpha, speed):
    # Without crowding and births of predators, u = (n/p)^α obeys u′ = α ((a + c) u − b).
    rates = {"a": 0.1 * speed, "b": speed, "c": 0.1 * speed, "d": 0, "e": 0}
    study = built_in("nakajima", **rates, alpha=alpha, n0=1, p0=2, t_end=100 / speed)
    exact = -math.log1p(-0.2 * 0.5**alpha) / (0.2 * alpha * speed)
    assert study.value("t_extinct") == approx(exact)
    assert study.run.outcome == "extinct"
    assert study.value("n_end") == study.value("n_low") == 0
    assert study.value("p_end") == approx(2 * math.exp(-10))


def test_extinction_is_only_reported_within_the_run():
    assert is_none(built_in("gause", t_end=3.0026), "t_extinct")
    assert built_in("gause", t_end=3.0027).value("t_extinct") == approx(3.00263595)


@pytest.mark.parametrize("preset", ["doomed", "gentle"])
def test_the_presets_that_promise_extinction_show_it(preset):
    study = built_in("nakajima")
    assert study.changed(study.model.presets[preset].changes).run.outcome == "extinct"


def test_overharvesting_ends_at_zero_and_not_below():
    study = written([0.9], n="n (1 - n) - 0.26")
    assert study.value("t_extinct") == approx(quad(lambda n: 1 / (0.26 - n + n * n), 0, 0.9)[0])
    assert study.run.states.min() == 0


@pytest.mark.parametrize(
    "study",
    [
        built_in("logistic", b=1.3, t_end=1e4),
        written([1], 1e4, n="-t n"),
        written([0.5], 100, n="n ln(n)"),
        written([0.5, 0.3], 5000, n="n (1 - n) - 2.5 n p/(n + p)", p="p (n/(n + p) - 0.5)"),
    ],
)
def test_decay_is_not_extinction(study):
    assert study.run.outcome == "finished"
    assert 0 < study.run.states[-1].min() < 1e-300


@pytest.mark.parametrize(
    ("start", "equations", "outcome", "time", "words"),
    [
        ([1], {"n": "n^2"}, "unbounded", 1, "beyond all bounds"),
        ([0], {"x": "1 + x^2"}, "unbounded", math.pi / 2, "beyond all bounds"),
        ([1, 0], {"x": "-1", "y": "sqrt(x)"}, "undefined", 1, "negative number"),
        ([1], {"x": "-1/x"}, "undefined", 0.5, "division by zero"),
        ([0.5], {"n": "sqrt(n - 2)"}, "undefined", 0, "negative number"),
        ([0.1], {"n": "n (1 - n) - heav(n - 0.5)"}, "undefined", math.log(9), "smooth switch"),
    ],
)
def test_a_run_that_cannot_go_on_says_why(start, equations, outcome, time, words):
    study = written(start, **equations)
    assert (study.run.outcome, study.run.times[-1]) == (outcome, approx(time, 1e-6))
    assert words in study.result(f"{next(iter(equations))}_end").reason


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        ("sqrt(1 - t) x", "√(1 − t) is the root of a negative number"),
        ("sqrt(3 - t) + ln(2 - t)", "ln(2 − t) is the logarithm of zero or of a negative number"),
        ("sqrt(x) + 1/(1 - t)", "1/(1 − t) is a division by zero"),
        ("if(t < 5, sqrt(1 - t), ln(t - 4))", "√(1 − t) is the root of a negative number"),
    ],
)
def test_the_part_that_has_no_value_is_named(rate, cause):
    assert written([1], x=rate).run.message.endswith(f": {cause}")


def test_a_logarithm_that_overflows_is_no_extinction():
    run = written([0.5], 1000, n="n ln(n)").run
    assert not run.extinctions
    assert not run.is_complete


def test_work_is_capped_and_can_be_cancelled():
    study = built_in("lv", t_end=1e9)
    run = integrate(study.flow, study.settings.start, 1e9, budget=Budget(5000))
    assert run.outcome == "too much work"
    with pytest.raises(Undecided, match="Shorten t_end"):
        run.require_complete()
    with stop_when(lambda: True), pytest.raises(Cancelled):
        study.value("n_end")


def test_a_start_at_an_unstable_equilibrium_stays_there():
    study = built_in("holling", K=10, n0=1.5, p0=2.125, t_end=3000)
    assert study.value("n_peak") == study.value("n_low") == approx(1.5, 1e-14)
    assert is_none(study, "period")


def test_leaving_an_equilibrium_from_very_near_it():
    study = written([1 + 2**-30], 20, n="n (n - 1) (2 - n)")

    def clock(n):
        return math.log(n - 1) - math.log(n * (2 - n)) / 2

    assert clock(study.value("n_end")) - clock(1 + 2**-30) == pytest.approx(20, abs=1e-4)


@pytest.mark.parametrize(
    ("rate", "outcome", "when"),
    [
        ("sqrt(1 - t) x", Outcome.UNDEFINED, 1),
        ("ln(2 - t)", Outcome.UNDEFINED, 2),
        ("sqrt(cos(t))", Outcome.UNDEFINED, math.pi / 2),
        ("ln(x) - 1", Outcome.UNDEFINED, 0.596347362),  # The Euler-Gompertz constant.
        ("x/(1 - t)", Outcome.UNBOUNDED, 1),
        ("1/(1 - t)^2", Outcome.UNBOUNDED, 1),
    ],
)
def test_an_edge_or_a_pole_is_not_blamed_on_the_limit_of_work(rate, outcome, when):
    run = written([1], 5, x=rate).run
    assert (run.outcome, run.times[-1]) == (outcome, pytest.approx(when, rel=1e-6))


def test_a_drug_that_has_all_but_gone_takes_its_next_dose():
    study = written([1], 100.5, c="(mod(t, 50) < 1) - 10 c")
    assert study.value("c_end") == pytest.approx((1 - math.exp(-5)) / 10, rel=1e-7)
