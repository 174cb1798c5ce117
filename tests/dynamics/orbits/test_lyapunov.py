"""The largest Lyapunov exponent, against closed forms and published values."""

import json
import math

import pytest
from pytest import approx

from predprey_tui.dynamics.orbits import lyapunov
from predprey_tui.dynamics.readouts import Uncertain, value_text
from predprey_tui.expressions import Undecided
from predprey_tui.support.work import Cancelled, stop_when
from tests.dynamics.building import built_in, is_none, written


def lorenz(r=28):
    return written([1, 1, 20], x="10 (y - x)", y=f"x ({r} - z) - y", z="x y - 8/3 z")


def rossler(c):
    return written([1, 1, 0.1], x="-y - z", y="x + 0.2 y", z=f"0.2 + z (x - {c})")


@pytest.mark.parametrize(
    ("study", "known"),
    [
        # Sprott (2003), Chaos and Time-Series Analysis, appendix A.
        (lorenz(), 0.9056),
        (rossler(5.7), 0.0714),
        # Two nearby paths by DOP853, over 3,000 days: ± 0.0004.
        (built_in("forced", gamma=0.08, alpha="1000 alpha0"), 0.0125),
    ],
    ids=["Lorenz", "Rossler", "forced"],
)
def test_chaos_has_its_known_exponent_within_the_uncertainty(study, known):
    value, error = study.value("lyapunov"), study.value("lyapunov_error")
    # The interval is for 95%, and a chaotic path differs from one machine to the next.
    assert abs(value - known) < 2 * error < 0.1 * value


def test_the_food_chain_on_the_command_line(predprey):
    report = json.loads(predprey("analyze", "hastings", "lyapunov", "--set=b1=3", "--json").out)
    assert report["values"]["lyapunov"] == approx(0.0068, rel=0.1)
    assert 0 < report["uncertainties"]["lyapunov"] < 0.0005


@pytest.mark.parametrize(
    ("study", "exact"),
    [
        (written([1, 0], x="v", v="-x - 0.4 v"), -0.2),
        (built_in("holling"), 0),
        (built_in("lv"), 0),
        (rossler(4), 0),
        (written([1, 0], x="v", v="-x - 0.3 v + cos(2 t)"), -0.15),
        # The predators fade at the rate d K/(h + K) − m, which logarithms would hide.
        (built_in("holling", K=1), -0.05),
        (built_in("holling", p0=0), -1),
    ],
    ids=["sink", "cycle", "center", "doubled", "driven", "on an axis", "absent"],
)
def test_rests_and_orbits_are_exact_and_not_chaotic(study, exact):
    assert study.value("lyapunov") == approx(exact, rel=1e-6, abs=0)
    assert (study.value("lyapunov_error"), study.value("chaotic")) == (0, False)


@pytest.mark.parametrize(
    ("study", "exact"),
    [
        (written([1], x="-x + cos(t) + cos(sqrt(2) t)"), -1),
        (written([1], n="n (cos(t) - 0.3)"), -0.3),
        (written([1, 1], n="n (cos(t) - 0.3)", x="-2 x + cos(t) + cos(sqrt(2) t) + n"), -0.3),
    ],
    ids=["two rhythms", "fading", "fading beside another"],
)
def test_a_path_that_never_repeats_may_still_forget_its_start(study, exact):
    assert abs(study.value("lyapunov") - exact) < study.value("lyapunov_error") < 0.01


def test_a_start_on_an_unstable_equilibrium_is_not_chaos():
    study = built_in("holling", n0=1.5, p0=1.875)
    assert (study.value("lyapunov"), study.value("chaotic")) == (approx(0.1), False)


def test_a_short_chaotic_transient_is_seen_through():
    study = lorenz(18)
    assert study.value("lyapunov") == approx(study.value("growth_rate"))
    assert study.value("lyapunov") < 0


def test_on_a_torus_the_sign_is_undecided(monkeypatch):
    monkeypatch.setattr(lyapunov, "_MOST_WORK", 60_000)
    monkeypatch.setattr("predprey_tui.dynamics.orbits.settling._MOST_EVALUATIONS", 20_000)
    ring = {"x": "x - y - x (x^2 + y^2)", "y": "x + y - y (x^2 + y^2)"}
    study = written([1, 0, 1], **ring, z="-z + cos(sqrt(2) t)")
    assert isinstance(missing := study.result("lyapunov"), Undecided)
    assert "too near zero to tell its sign" in missing.reason
    assert 0 < study.value("lyapunov_error") < 0.01


def test_lingering_by_three_saddles_in_turn_is_not_called_chaos():
    rivals = {x: f"{x} (1 - {x} - 0.8 {y} - 1.3 {z})" for x, y, z in ("abc", "bca", "cab")}
    assert written([0.3, 0.2, 0.1], **rivals).result("chaotic") is not True


def test_an_unbounded_path_has_none():
    assert is_none(built_in("lv", p0=0), "lyapunov")


def test_a_switch_with_the_state_is_not_measured_wrongly():
    study = written([1], x="-x + heav(x) + cos(t) + cos(sqrt(2) t)")
    assert "smooth switch" in study.result("lyapunov").reason


def test_it_can_be_cancelled_while_it_measures(monkeypatch):
    stretches, disturbed = [], lyapunov.disturbed
    monkeypatch.setattr(lyapunov, "disturbed", lambda *x: stretches.append(x) or disturbed(*x))
    with pytest.raises(Cancelled), stop_when(lambda: bool(stretches)):
        lorenz().value("lyapunov")
    assert len(stretches) == 1


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(0.007012, 0.00031, "0.0070 ± 0.0003"), (-0.89712, 0.0238, "-0.897 ± 0.024")],
)
def test_it_is_shown_to_the_digits_that_it_has(value, error, text):
    assert value_text(Uncertain(value, error)) == text
    assert math.isclose(Uncertain(value, error) * 2, 2 * value)
