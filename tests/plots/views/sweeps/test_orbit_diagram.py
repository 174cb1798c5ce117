"""The peaks of the settled path, in the view and on the command line."""

import json

import pytest
from pytest import approx

from predprey_tui.dynamics.sweeps.strobe import Strobe
from predprey_tui.dynamics.sweeps.sweep import Family
from predprey_tui.dynamics.vocabulary import checked
from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view
from tests.dynamics.building import built_in


def peaks(study, name, value, subject):
    return Strobe(Family.of(study, name), checked(study.model, subject), at_peaks=True).at(value)


def test_a_rest_and_a_cycle_each_give_one_height():
    study = built_in("holling")
    assert peaks(study, "K", 3, "n") == approx([1.5], rel=2e-3)
    top = study.orbit.run.states[:, 0].max()
    assert peaks(study, "K", 6, "n") == approx([top], rel=2e-3)


def test_a_population_that_fades_ends_at_zero():
    assert peaks(built_in("allee"), "m", 0.5, "p") == approx([0], abs=1e-9)


@pytest.mark.parametrize(("b1", "count"), [(2.1, 1), (2.12, 1), (2.2, 1), (2.34, 2), (2.385, 4)])
def test_each_doubling_doubles_the_heights(b1, count):
    assert len(peaks(built_in("hastings"), "b1", b1, "z")) == count


def test_the_view_tells_a_cycle_from_a_smear():
    study = built_in("hastings")
    view = parse_view({"kind": "peaks", "range": [2.2, 3], "points": 2}, study.model)
    figure = finished(view, Scene(study))
    assert list(figure.points[0].x).count(3) > 40
    assert "One height at 2.2. No repeat at 3." in figure.description


def test_the_command_gives_a_row_for_each_peak(predprey):
    words = ("sweep", "hastings", "b1", "2.2", "2.34", "z", "--peaks", "--points", "2")
    rows = json.loads(predprey(*words, "--json").out)["rows"]
    assert [row["b1"] for row in rows] == [2.2, 2.34, 2.34]
    assert len(predprey(*words, "--csv").out.splitlines()) == 4
    assert "peaks of hunters" in predprey(*words).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("forced eps 0 1", "it is driven"),
        ("hastings b1 2 3 x y", "one EXPR at a time"),
        ("allee m 0.5 1 --against A=0:0.5", "Choose one"),
    ],
)
def test_the_command_refuses_what_it_cannot_draw(predprey, words, cause):
    refused = predprey("sweep", *words.split(), "--peaks")
    assert (refused.status, cause in refused.err) == (2, True)
