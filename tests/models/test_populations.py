import pytest

from predprey_tui.dynamics.study import Study
from predprey_tui.models.editing import edited
from predprey_tui.models.populations import signed_states
from predprey_tui.models.settings import Settings
from predprey_tui.models.xppaut.translation import read_ode
from tests.dynamics.building import from_file, written


def signed_in(study):
    flags = zip(study.model.state_names, study.flow.signed, strict=True)
    return "".join(name for name, signed in flags if signed)


@pytest.mark.parametrize("name", ["malaria", "plankton", "young_predators", "sirs"])
def test_what_is_only_fed_is_a_population(name):
    assert not any(state.signed for state in from_file(name).model.states)


@pytest.mark.parametrize(
    ("equations", "signed"),
    [
        ({"S": "0.1 (1 - S - I) - 2 S I", "I": "2 S I - I"}, ""),
        ({"S": "0.1 - 0.1 S + 0.3 (1 - S - I) - 2 S I", "I": "2 S I - I"}, ""),
        ({"E": "2 (1 - E - I) I - E", "I": "E - 0.5 I"}, ""),
        ({"J": "3 A (1 - (J + A)/9) - J", "A": "0.5 J - 0.2 A"}, ""),
        ({"J": "3 A (1 - A/9) - J", "A": "0.5 J - 0.2 A"}, "JA"),
        ({"N": "P^2/(1 + P) - 0.3 P^2/(P + 1) - N P", "P": "P (N - 1)"}, ""),
        ({"N": "P^2/(1 + P) - 1.3 P^2/(P + 1) - N P", "P": "P (N - 1)"}, "N"),
        ({"J": "A (1 - A/(2 + A)) - J", "A": "J - A"}, ""),
        ({"J": "A exp(-A) (1 + cos(t)) - J", "A": "J - A"}, ""),
        ({"J": "A exp(-A) (1 + 1.1 cos(t)) - J", "A": "J - A"}, "JA"),
        ({"m": "exp(-v) (1 - m) - m", "v": "-m - v"}, "v"),
        ({"u": "v^2 - u", "v": "-u - v^3"}, "v"),
        ({"u": "v^3 - u", "v": "-u - v^3"}, "uv"),
        ({"v": "v - v^3/3 - w + 0.5", "w": "0.08 (v + 0.7 - 0.8 w)"}, "vw"),
        ({"x": "10 (y - x)", "y": "x (28 - z) - y", "z": "x y - 8 z/3"}, "xyz"),
        ({"x": "v", "v": "x - x^3"}, "xv"),
        ({"x": "y - 2 x", "y": "x - 2 y"}, "xy"),
    ],
)
def test_only_what_cannot_cross_zero(equations, signed):
    assert signed_in(written([0.25] * len(equations), **equations)) == signed


def test_a_start_beyond_the_room_that_keeps_it_positive():
    study = written([0.99, 0.01], S="0.1 (1 - S - I) - 2 S I", I="2 S I - I")
    assert signed_in(study) == ""
    assert signed_in(study.changed({"S0": 0.01, "I0": 3})) == "S"


def test_other_settings_can_let_it_cross():
    model = read_ode("par a=1\nx'=a*y-x\ny'=1-y\ninit x=1,y=1\n@ total=40", "m.ode")
    assert signed_states(Settings(model)) == (False, False)
    assert Study(Settings(model, {"a": -2})).value("x_end") == pytest.approx(-2)
    assert Study(Settings(model, {"a": -2})).value("x_eq") == pytest.approx(-2)
    assert Study(Settings(model, {"x0": -1})).value("x_low") == pytest.approx(-1)


def test_an_edit_is_judged_afresh():
    settings = written([1, 1], x="y - x", y="1 - y").settings
    model = edited(settings, ["x' = -y - x", "y' = 1 - y"])
    assert [state.signed for state in model.states] == [True, False]


@pytest.mark.parametrize("rate", ["2 (x (1 - x) - 0.3)", "x (1 - x) - 0.3 (1 + sin(t))"])
def test_a_harvest_ends_at_zero_however_it_is_written(rate):
    assert written([1], x=rate).run.outcome == "extinct"


@pytest.mark.parametrize("rate", ["2 (-5 - x)", "x (1 - x^2) + sin(t)", "2 (-1 - x^2)"])
def test_not_every_loss_is_a_harvest(rate):
    assert written([1], x=rate).flow.signed == (True,)
