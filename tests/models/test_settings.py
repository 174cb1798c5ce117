import shlex

import pytest

from predprey_tui.models.knobs import dragged, nudged, slider
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError

SOLAR = Settings(load_model("solar"))


def test_a_formula_keeps_following_what_it_names():
    settings = SOLAR.changed({"α": "20 α₀"}).changed({"gamma": 0.9})
    assert settings.value("alpha") == pytest.approx(20 * 0.0251976315)
    assert settings.changes == {"gamma": "0.9", "alpha": "20*alpha0"}
    assert SOLAR.changes == {}


def test_a_change_back_to_the_default_is_no_change():
    assert SOLAR.changed({"z": 3}).changed({"z": 2}) == SOLAR


def test_the_command_gives_the_same_settings():
    settings = SOLAR.changed({"alpha": "alpha0/(1 + z)", "n0": 1 / 3})
    words = shlex.split(settings.command())
    assert Settings(SOLAR.model, dict(word.split("=") for word in words[4::2])) == settings


@pytest.mark.parametrize("value", [1, -0.1, float("nan"), float("inf"), "n", "beta"])
def test_a_value_that_is_not_allowed_is_refused(value):
    with pytest.raises(InputError):
        SOLAR.changed({"gamma": value})


@pytest.mark.parametrize("fine", [False, True])
@pytest.mark.parametrize("name", ["gamma", "alpha", "z", "n0", "t_end"])
def test_nudges_rise_and_come_back(name, fine):
    up = nudged(SOLAR, name, 3, fine=fine)
    assert up.value(name) > SOLAR.value(name)
    assert nudged(up, name, -3, fine=fine) == SOLAR


def test_a_nudged_multiple_stays_a_multiple():
    assert nudged(SOLAR, "alpha", 1).text("alpha") == "1.1*alpha0"


@pytest.mark.parametrize("position", [0, 0.3, 1])
def test_a_drag_lands_where_the_slider_shows_it(position):
    value = dragged(SOLAR, "z", position).value("z")
    assert slider(SOLAR, "z").position(value) == pytest.approx(position, abs=0.01)
