import numpy as np
import pytest

from predprey_tui.course.format.lesson import LANDMARKS, Layer
from predprey_tui.dynamics.study import Study
from predprey_tui.lab.covering import covered
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.plots.look import Look
from predprey_tui.plots.terminal.render import render
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import parse_view, views_for

LV = load_model("lv")


def figure(view, layers=LANDMARKS, **changes):
    return covered(parse_view(view, LV), Scene(Study(Settings(LV, changes))), frozenset(layers))


@pytest.mark.parametrize("view", views_for(load_model("forced")), ids=lambda view: view.kind)
def test_every_kind_of_view_keeps_its_axes_and_loses_its_outcome(view):
    shown = covered(view, Scene(Study(Settings(load_model("forced")))), LANDMARKS)
    assert shown.x.label and not shown.note
    assert not (shown.curves or shown.points or shown.field or shown.arrows)
    assert all(mark.glyph == "■" for mark in shown.marks)
    render(shown, 44, 12, Look())


@pytest.mark.parametrize("kind", ["time", "phase"])
def test_the_limits_do_not_give_the_outcome_away(kind):
    assert figure(kind, a=1).window() == figure(kind, a=9).window()


def test_the_start_and_the_landmarks_are_shown():
    view = {"kind": "phase", "marks": {"A": [5, 6]}, "y_lines": {"floor": 2}}
    shown = figure(view, n0=30, p0=7)
    assert {(x.label, x.x, x.y) for x in shown.marks} == {("A", 5, 6), ("start", 30, 7)}
    assert [rule.label for rule in shown.rules] == ["floor"]


def test_nullclines_can_be_shown_without_the_equilibria():
    shown = figure("phase", [Layer.NULLCLINES])
    assert len(shown.curves) == 2 and not shown.marks and shown.arrows is None
    assert np.isclose(shown.curves[0].y, Study(Settings(LV)).value("p_eq")).any()
