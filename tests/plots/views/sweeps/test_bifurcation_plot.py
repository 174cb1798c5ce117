import pytest

from predprey_tui.plots.views.draw import finished
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view
from predprey_tui.plots.views.sweeps.bifurcation_meanings import meaning_of
from tests.dynamics.continuation.diagrams import filled, radial, study_of


def figure_of(study, low, high):
    view = parse_view({"kind": "bifurcation", "over": "mu", "range": [low, high]}, study.model)
    return finished(view, Scene(study))


def test_a_narrow_window_is_pointed_out_with_digits_that_tell_its_ends_apart():
    figure = figure_of(radial("1e-6 - (mu - 5.004)^2 - R"), 0.1, 100)
    assert figure.note == "A narrow window of cycles, from 5.003 to 5.005."
    assert "equilibrium is followed from 0.1 to 5.003 and from 5.005 to 100" in figure.description
    assert [mark.glyph for mark in figure.marks] == ["H", "H"]


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (radial("mu - 0.3 - R"), "above it the equilibrium is unstable, and a stable cycle"),
        (radial("0.3 - mu + R"), "above it an unstable cycle fences in the stable equilibrium"),
        (study_of([1], n="n (1 - n) + 0.05 - mu"), "above it both are gone"),
        (study_of([1], signed=True, x="mu - 0.3 - x^2"), "below it both are gone"),
        (study_of([1], n="n (0.3 - mu - n)"), "n can grow when rare below it, but not above"),
    ],
)
def test_a_sentence_says_what_happens_on_which_side(study, words):
    (point,) = filled(study, 0.29, 0.31).bifurcations
    assert words in meaning_of(point)
