"""The JSON's formulas, read back as text, against the engine at settings that it has not tried."""

import math
import random

import numpy as np
import pytest

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Values, evaluate, parse
from predprey_tui.symbolic.summary import summaries
from tests.symbolic.zoo import settings_of

CLOSED = "lv holling forced harvest allee ratio rivals chain sirs kink gompertz seasons ivlev"


def summary_of(name, seconds=20):
    return next(summaries(settings_of(name), seconds))


def value(text, values):
    return evaluate(parse(text), Values(values))


def other_settings(name):
    draw, settings = random.Random(name).uniform, settings_of(name)
    free = [x for x in settings.model.parameters if x not in ("gamma", "eps", "q")]
    for _ in range(4):
        yield settings.changed({x: settings.value(x) * math.exp(draw(-1, 1)) for x in free})


@pytest.mark.parametrize("name", CLOSED.split())
def test_the_formulas_give_just_the_engines_equilibria_and_jacobian(name):
    summary = summary_of(name)
    assert all(x["closed_form"] for x in summary["equilibria"]) and not summary["notes"]
    for settings in other_settings(name):
        study, names = Study(settings), settings.model.state_names
        claimed = [
            [value(each["state"][x], settings.values) for x in names]
            for each in summary["equilibria"]
            if value(each["exists_if"], settings.values)
        ]
        found = sorted(np.round(each.state, 9).tolist() for each in study.equilibria)
        np.testing.assert_allclose(sorted(np.round(claimed, 9).tolist()), found, rtol=1e-6)
        state = np.linspace(0.7, 1.9, len(names))
        here = {**settings.values, **dict(zip(names, state, strict=True))}
        jacobian = [[value(entry, here) for entry in row] for row in summary["jacobian"]]
        np.testing.assert_allclose(jacobian, study.averaged.jacobian(0, state), atol=1e-12)


def test_an_exponent_stays_a_letter():
    assert summary_of("holling")["equilibria"][2]["state"]["n"] == "(h*m/(d - m))^(1/q)"


def test_the_roots_of_a_cubic_are_numbers_and_say_so():
    origin, *others = summary_of("budworm")["equilibria"]
    assert origin["closed_form"] and not any(x["closed_form"] for x in others)
    roots = [float(x["state"]["n"]) for x in others]
    assert roots == pytest.approx([4 - math.sqrt(11), 2, 4 + math.sqrt(11)])


def test_a_line_of_equilibria_is_listed_apart():
    (family,) = summary_of("sir")["families"]
    assert family["state"] == {"S": "S", "I": "0", "R": "S0 + I0 + R0 - S"}


def test_with_no_time_the_equilibria_are_numbers_and_the_jacobian_is_still_right():
    summary = summary_of("lv", seconds=0)
    assert summary["notes"] == ["the time for algebra ran out"]
    assert summary["equilibria"][1]["value"] == pytest.approx({"n": 20, "p": 10})
    here = {**settings_of("lv").values, "n": 2, "p": 3}
    assert value(summary["jacobian"][0][1], here) == pytest.approx(-0.2)
