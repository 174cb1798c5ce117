import cmath
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.special import ellipk

from predprey_tui.dynamics.orbits import settling
from predprey_tui.dynamics.orbits.driven_orbits import CollocatedOrbit
from predprey_tui.dynamics.orbits.dulac import shrinks_every_area
from predprey_tui.dynamics.system.vector_field import field_at
from predprey_tui.expressions import Undecided
from tests.dynamics.building import built_in, is_none, written

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def approx(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=0)


def unit_lv_period(n0):
    """By quadrature over the share of the conserved quantity that the prey holds."""
    energy = n0 - 1 - math.log(n0)

    def log_where(height, side):
        return brentq(
            lambda x: math.expm1(x) - x - height,
            0,
            side * min(height + 3, 700 if side > 0 else math.inf),
            xtol=1e-14,
        )

    def slowness(height):
        return sum(1 / abs(math.expm1(log_where(height, side))) for side in (1, -1))

    def integrand(angle):
        share = math.sin(angle) ** 2
        both = slowness(energy * share) * slowness(energy * (1 - share))
        return both * energy * math.sin(2 * angle)

    return quad(integrand, 0, math.pi / 2, epsrel=1e-9, limit=200)[0]


@pytest.mark.parametrize("n0", [1.01, 3, 100, 1e4])
def test_lotka_volterra_orbits_close(n0):
    study = built_in("lv", a=1, b=1, alpha=1, beta=1, n0=n0, p0=1)
    assert study.value("period") == approx(unit_lv_period(n0))
    assert [study.value(x) for x in ("n_mean", "p_mean", "floquet")] == approx([1, 1, 1])


@pytest.mark.parametrize("offset", [1e-9, 1e-6])
def test_a_tiny_orbit_is_the_linear_one(offset):
    study = built_in("lv", n0=20 * (1 + offset), p0=10)
    assert study.value("period") == approx(2 * math.pi / math.sqrt(1.5))
    assert study.value("n_amp") == approx(20 * offset, 1e-5)


@pytest.mark.parametrize(("speed", "size"), [(1e-9, 1), (1e9, 1), (1, 1e-9), (1, 1e9)])
def test_a_cycle_at_other_scales(speed, size):
    rates = {"r": speed, "c": speed, "d": 0.5 * speed, "m": 0.3 * speed}
    study = built_in("holling", **rates, K=10 * size, h=size, n0=2 * size, p0=size)
    assert study.value("period") == approx(53.8731081 / speed)
    assert study.value("n_amp") == approx(4.94715881 * size)


def test_a_cycle_is_reached_from_beside_its_equilibrium():
    assert built_in("holling", K=10, n0=1.5 + 1e-9, p0=2.125).value("period") == approx(53.8731081)


@pytest.mark.parametrize("capacity", [3.99, 3.99999, 4])
def test_no_cycle_up_to_the_hopf_point(capacity):
    assert is_none(built_in("holling", K=capacity), "period")


def test_past_the_hopf_point_the_cycle_grows_as_a_square_root():
    near, nearer = built_in("holling", K=4 + 1e-3), built_in("holling", K=4 + 1e-5)
    assert nearer.value("period") == approx(nearer.value("period_lin"), 1e-5)
    assert near.value("n_amp") / nearer.value("n_amp") == approx(10, 2e-3)
    assert near.value("ln(floquet)") == approx(near.value("-trace * period"), 1e-2)


def test_a_cycle_that_dives_to_1e_minus_75():
    def rates(t, logs):
        n, p = np.exp(np.minimum(logs, 50))
        return 1 - n / 100 - p / (1 + n), 0.5 * n / (1 + n) - 0.3

    def rising(t, logs):
        return logs[0]

    rising.direction = 1
    other = solve_ivp(rates, (0, 1600), (0.7, 0), "DOP853", events=rising, rtol=1e-11, atol=1e-11)
    assert built_in("holling", K=100).value("period") == approx(np.diff(other.t_events[0])[-1])


def test_an_unstable_cycle_is_not_settled_on():
    cycle = {"a": 1, "b": 0.54, "c": 1.2, "d": 1.2, "e": 1, "alpha": 3, "p0": 0.46}
    assert "rest" in built_in("nakajima", **cycle, n0=0.5).result("period").reason
    assert "dies out" in built_in("nakajima", **cycle, n0=0.6).result("period").reason


@pytest.mark.parametrize(
    ("start", "equations", "period"),
    [
        ([2, 0], {"x": "y", "y": "0.001 (1 - x^2) y - x"}, 2 * math.pi * (1 + 1e-6 / 16)),
        ([2, 0], {"x": "y", "y": "(1 - x^2) y - x"}, 6.6632868593),
        ([2, 0], {"x": "y", "y": "1000 (1 - x^2) y - x"}, 1614.401126),
        ([3, 0], {"x": "v", "v": "-sin(x)"}, 4 * ellipk(math.sin(1.5) ** 2)),
        ([1, 0], {"x": "v", "v": "-x^3"}, 4 * ellipk(0.5)),
    ],
)
def test_classic_oscillators(start, equations, period):
    assert written(start, **equations).value("period") == approx(period)


@pytest.mark.parametrize(
    ("start", "force"), [(1, "-sin(x)"), (1.2, "x - x^3"), (-1.2, "x - x^3"), (2, "x - x^3")]
)
def test_a_spiral_into_one_of_several_wells_is_no_cycle(start, force):
    assert is_none(written([start, 0], x="v", v=f"{force} - 0.1 v"), "period")


def test_a_family_of_closed_orbits_of_three_species():
    def rates(t, state):
        x, y, z = state
        return x * (1 - y), y * (x - z - 1), z * (y - 1)

    study = written([0.5, 1, 2], x="x (1 - y)", y="y (x - z - 1)", z="z (y - 1)")
    period = study.value("period")
    turn = solve_ivp(rates, (0, period), (0.5, 1, 2), "DOP853", rtol=1e-10, atol=1e-12)
    assert turn.y[:, -1] == approx([0.5, 1, 2])
    assert np.count_nonzero(np.diff(turn.y[0] > 1)) == 2


def test_a_cycle_whose_spike_is_narrower_than_rounding_of_its_period():
    # Predators grow at d − m while the prey is at K, and fall at m otherwise.
    assert built_in("holling", K=1e6).value("n_mean") == approx(1e6 * 0.3 / 0.5, 1e-4)


def test_a_tiny_multiplier_keeps_its_relative_accuracy():
    assert built_in("oscillator", omega=0.05).value("floquet") == approx(math.exp(-6 * math.pi))
    ring = {"x": "5 x (1 - x^2 - y^2) - y", "y": "5 y (1 - x^2 - y^2) + x", "z": "x - 7 z"}
    assert written([1, 2, 3], **ring).value("floquet") == approx(math.exp(-14 * math.pi))


@pytest.mark.parametrize("rest", [0, 5])
def test_a_drive_that_cannot_move_a_state_at_rest(rest):
    assert is_none(written([1, 0], x="v", v=f"-0.3 v - (x - {rest}) (1 + 0.1 cos(t))"), "period")


def test_only_a_divergence_of_one_sign_rules_out_cycles():
    def is_ruled_out(study):
        return shrinks_every_area(field_at(study.flow, study.settings.start))

    assert all(is_ruled_out(built_in(model)) for model in ("logistic", "solar"))
    assert not any(is_ruled_out(built_in(model)) for model in ("lv", "holling", "nakajima"))
    assert not is_ruled_out(written([1, 1], n="n (1 - n - p)", p="p (n - 0.5 + 0.1 p)"))


def test_pp2_has_its_published_cycle():
    pp2 = built_in(Path(__file__).parents[2] / "fixtures/pp2.toml", P=0.680756, u0=0.34, v0=0.3)
    assert pp2.value("period") == approx(11.616, 5e-5)


def test_a_food_chain_cycles_as_another_solver_finds():
    def rates(t, state):
        x, y, z = state
        low, high = 5 * x * y / (1 + 2.2 * x), 0.1 * y * z / (1 + 2 * y)
        return x * (1 - x) - low, low - high - 0.4 * y, high - 0.01 * z

    study = written(
        [0.8, 0.2, 8],
        x="x (1 - x) - 5 x y/(1 + 2.2 x)",
        y="5 x y/(1 + 2.2 x) - 0.1 y z/(1 + 2 y) - 0.4 y",
        z="0.1 y z/(1 + 2 y) - 0.01 z",
    )
    end = solve_ivp(rates, (0, 1200), (0.8, 0.2, 8), "DOP853", rtol=1e-10, atol=1e-12).y[:, -1]
    turn = solve_ivp(rates, (0, study.value("period")), end, "DOP853", rtol=1e-10, atol=1e-12)
    assert turn.y[:, -1] == approx(end)
    assert np.ptp(turn.y[0]) / 2 == approx(study.value("x_amp"), 0.02)


def test_chaos_has_no_period(monkeypatch):
    monkeypatch.setattr(settling, "_MOST_EVALUATIONS", 100_000)
    lorenz = written([1, 1, 1], x="10 (y - x)", y="x (28 - z) - y", z="x y - 8 z/3")
    with pytest.raises(Undecided, match="chaotic"):
        lorenz.value("period")


@pytest.mark.parametrize(("coupling", "days"), [(39.77, 1), (39.78, 2), (400, 4)])
def test_period_doubling(coupling, days):
    study = built_in("forced", gamma=0.1, alpha=f"{coupling}*alpha0")
    assert study.value("period") == approx(24 * days)
    assert study.value("floquet") < 1
    dawns = study.orbit.run.at(24.0 * np.arange(days))[:, 0]
    assert len(set(np.round(np.log(dawns), 3))) == days


@pytest.mark.parametrize(
    "changes",
    [{"omega": 1e-4}, {"omega": 100}, {"omega": 1e8}, {"alpha": "1e-6*alpha0"}, {"eps": 1e-6}],
)
def test_forced_means_are_the_averaged_equilibrium(changes):
    study = built_in("forced", **changes)
    assert study.value("n_mean") == approx(study.value("n_eq"))
    assert study.value("p_mean") == approx(study.value("p_eq"))


def test_a_weak_drive_gives_the_linear_response():
    study = built_in("forced", eps=1e-6)
    for name in ("n_amp", "p_amp", "n_lag", "p_lag"):
        assert study.value(name) == approx(study.value(f"{name}_lin"), 1e-5)


def test_forced_without_one_species():
    assert built_in("forced", p0=0).value("n_mean") == approx(350)
    assert is_none(built_in("forced", n0=0), "period")


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"nu": 1e-4},
        {"nu": 1e-3, "omega": 1},
        {"nu": 1e4},
        {"omega": 1000},
        {"d": 1e-30},
        {"d": 1e-12, "x0": 1},
        {"x0": 1e200},
    ],
)
def test_the_oscillator_has_its_closed_form(changes):
    study = built_in("oscillator", **changes)
    omega, nu, d = map(study.settings.value, ("omega", "nu", "d"))
    phasor = d / complex(1 - omega**2, nu * omega)
    for suffix in ("", "_lin"):
        assert study.value(f"x_amp{suffix}") == approx(abs(phasor))
        assert study.value(f"x_lag{suffix}") * omega == pytest.approx(
            -cmath.phase(phasor), abs=1e-5
        )


@pytest.mark.parametrize("changes", [{}, {"omega": 0.02}, {"alpha": "10*alpha0", "gamma": 0.1}])
def test_collocation_and_shooting_find_the_same_driven_orbit(monkeypatch, changes):
    names, collocated = ("n_amp", "p_amp", "amp(n p)", "floquet"), built_in("forced", **changes)
    assert isinstance(collocated.orbit, CollocatedOrbit)
    monkeypatch.setattr(settling, "collocated_orbit", lambda *_: None)
    shot = built_in("forced", **changes)
    assert [collocated.value(x) for x in names] == approx([shot.value(x) for x in names])


def test_of_two_driven_orbits_each_start_gets_its_own():
    def rates(t, state):
        x, v = state
        return v, math.cos(1.5 * t) - 0.2 * v - x - 0.2 * x**3

    found = []
    for start in ([0, 0], [-1, 0], [2, 3], [3, 0]):
        times = np.linspace(200, 205, 5001)
        late = solve_ivp(rates, (0, 205), start, "DOP853", times, rtol=1e-9, atol=1e-9).y[0]
        found.append(written(start, x="v", v="cos(1.5 t) - 0.2 v - x - 0.2 x^3").value("x_amp"))
        assert found[-1] == approx(np.ptp(late) / 2, 1e-5)
    assert max(found) > 2 * min(found)


def test_without_friction_both_rhythms_stay():
    assert built_in("oscillator", nu=0, omega=0.8).value("period") == approx(10 * math.pi)
    resonant = built_in("oscillator", nu=0, omega=1, t_end=60)
    assert resonant.value("x_end") == approx(30 * math.sin(60))
    assert is_none(resonant, "x_amp_lin")


@pytest.mark.parametrize(
    ("growth", "period", "level"),
    [
        ("1 + 0.5 sin(2 pi t)", 1, 1),
        ("1 + 0.3 cos(2 t) + 0.3 cos(3 t)", 2 * math.pi, 1),
        ("max(0, sin(t))", 2 * math.pi, 1 / math.pi),
        ("1 - 0.5 (mod(t, 2) < 0.6)", 2, 0.85),
    ],
)
def test_seasons_need_no_drive_table(growth, period, level):
    study = written([1], n=f"n ({growth} - n)")
    assert (study.value("period"), study.value("n_mean")) == approx((period, level))
