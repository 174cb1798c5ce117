import math
import subprocess
import sys

import pytest

import predprey_tui
from predprey_tui import InputError, analyze, simulate

DETEST_B1 = {"a": 2, "alpha": "a", "b": 1, "beta": 1, "n0": 1, "p0": 3, "t_end": 20}


def test_the_public_names():
    assert predprey_tui.__all__ == [
        "InputError",
        "Trajectory",
        "analyze",
        "simulate",
        "valid_settings",
    ]


def test_analyze_gives_numbers_words_truths_and_none():
    values = analyze("lv", "period_lin", "kind", "n_eq > 2", "t_extinct", settings=DETEST_B1)
    assert list(values.values()) == [pytest.approx(math.pi * 2**0.5), "center", False, None]


def test_simulate_matches_detest_b1():
    run = simulate("lv", settings=DETEST_B1, points=3)
    assert (run.times, run.outcome) == ([0, 10, 20], "finished")
    assert run.states["n"][-1] == pytest.approx(0.6761876008576667, rel=1e-8)


@pytest.mark.parametrize(
    "call",
    [
        lambda: analyze("lvv", "a"),
        lambda: analyze("lv", "a +"),
        lambda: analyze("lv", "a", settings={"a": math.nan}),
        lambda: simulate("lv", settings={"n0": -1}),
        lambda: simulate("lv", points=1),
    ],
)
def test_bad_input_raises_input_error(call):
    with pytest.raises(InputError):
        call()


def test_a_lessons_text_is_reached_without_the_heavy_libraries():
    code = (
        "import sys, predprey_tui.cli.lesson, predprey_tui.ui.app;"
        "print(*{'numpy', 'scipy', 'plotext', 'hypothesis', 'asyncssh', 'z3'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
