"""The public strategy."""

import re
from pathlib import Path

import pytest
from hypothesis import find, given, settings

from predprey_tui import InputError, analyze, valid_settings
from predprey_tui.models.library import built_in_ids

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("model", [*built_in_ids(), ROOT / "tests/fixtures/pp2.toml"], ids=str)
def test_every_example_is_allowed(model):
    seen = []

    @settings(max_examples=10)
    @given(valid_settings(model, starts=True))
    def check(drawn):
        seen.append(analyze(model, "t_end > 0", settings=drawn) and tuple(drawn.values()))

    check()
    assert len(set(seen)) > 5


@settings(max_examples=25)
@given(
    valid_settings(
        "solar", vary={"γ": (0, 1), "b": "a:2 a", "a": None}, fixed={"z": 3}, assume="b > 1"
    )
)
def test_ranges_fixed_values_and_assumptions_are_kept(drawn):
    assert 0 < drawn["gamma"] < 1
    assert max(1, drawn["a"]) <= drawn["b"] <= 2 * drawn["a"]
    assert drawn["z"] == 3


def test_hypothesis_shrinks_a_failure_to_round_numbers():
    def is_empty(drawn):
        return analyze("logistic", "p_eq", settings=drawn)["p_eq"] is None

    assert find(valid_settings("logistic", vary="b"), is_empty) == {"b": 1}


@pytest.mark.parametrize(
    "options", [{"vary": ["gama"]}, {"vary": {"a": (2, 1)}}, {"assume": "a"}, {"fixed": {"a": -1}}]
)
def test_bad_input_is_refused_before_any_example(options):
    with pytest.raises(InputError):
        valid_settings("solar", **options)


def test_the_manuals_example_runs():
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)
    names = {}
    exec(next(block for block in blocks if "@given" in block), names)
    names["test_the_species_use_no_more_than_the_sunlight"]()
