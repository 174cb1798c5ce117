import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.plots.views.spec import OptionError, parse_view, start_at, views_for
from predprey_tui.support.errors import InputError

LV = load_model("lv")


@pytest.mark.parametrize(
    ("written", "complaint"),
    [
        ("phse", "Did you mean phase?"),
        ({"show": "n"}, "needs a kind"),
        ({"kind": "time", "shw": "n"}, "Did you mean show?"),
        ({"kind": "time", "show": "n + zebra"}, "zebra"),
        ({"kind": "time", "show": []}, "at least one"),
        ({"kind": "time", "show": "kind"}, "word"),
        ({"kind": "time", "settled": "yes"}, "true or false"),
        ({"kind": "time", "y_range": [0]}, "two values"),
        ({"kind": "time", "cases": [{"alpa": 1}]}, "Did you mean alpha?"),
        ({"kind": "time", "cases": {"a": 1}}, "table of settings"),
        ({"kind": "phase", "x": "q"}, "Unknown state"),
        ({"kind": "phase", "x": ["n"]}, "text"),
        ({"kind": "phase", "x": "n", "y": "n"}, "Both axes"),
        ({"kind": "curves", "over": "a"}, "meaning already"),
        ({"kind": "curves", "over": "u", "show": "at(n_eq, b = u)"}, "inside at"),
        ("{kind = time}", "Write name"),
    ],
)
def test_mistakes_are_named(written, complaint):
    with pytest.raises(InputError) as raised:
        parse_view(written, LV)
    assert complaint in str(raised.value)


def test_a_view_is_a_hashable_value_and_its_text_opens_it_again():
    table = {"kind": "time", "y_lines": {'the "top" ñ': "n_peak"}, "cases": [{"a": 2}]}
    view = parse_view(table, LV)
    assert {view, parse_view(view.text, LV)} == {view}
    assert parse_view(view.text, LV)["y_lines"][0][0] == 'the "top" ñ'
    assert view != parse_view("time", LV)


@pytest.mark.parametrize("model", [*map(load_model, built_in_ids())], ids=built_in_ids())
def test_a_form_left_as_it_is_changes_nothing(model):
    assert [view.kind for view in views_for(model)][:2] == ["time", "phase"]
    for view in views_for(model):
        assert view.retyped(model, view.typed(model)) == view


def test_a_form_takes_plain_lists_and_names_the_field_at_fault():
    view = parse_view("time", LV).retyped(LV, {"show": "max(n, p), H", "y_range": "0, auto"})
    assert view.table == {"show": ["max(n, p)", "H"], "y_range": ["0", "auto"]}
    assert view.retyped(LV, {"show": "", "y_range": ""}) == parse_view("time", LV)
    with pytest.raises(OptionError) as raised:
        view.retyped(LV, {"euler": "1 +"})
    assert raised.value.option == "euler"


def test_a_click_starts_a_run_whichever_way_the_axes_lie_and_never_below_zero():
    assert start_at(parse_view({"kind": "phase", "x": "p"}, LV), LV, 3, -1) == {"p0": 3, "n0": 0}
    assert start_at(parse_view("time", LV), LV, 3, 1) == {}


def test_reading_views_needs_no_numpy():
    code = (
        "import sys; from predprey_tui.plots.views import scene, spec;"
        "from predprey_tui.models.library import load_model; spec.views_for(load_model('forced'));"
        "print(sorted({'numpy', 'plotext'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_the_manual_names_every_option_and_its_examples_are_valid():
    manual = (Path(__file__).parents[3] / "docs" / "views.md").read_text(encoding="utf-8")
    for kind in ("time", "phase", "trace-det", "curves"):
        assert [x.name for x in parse_view(kind, LV).options if f"`{x.name}`" not in manual] == []
    examples = re.findall(r"```toml\n# (\w+)\n(.*?)```", manual, re.DOTALL)
    kinds = [parse_view(tomllib.loads(text), load_model(model)).kind for model, text in examples]
    assert kinds[:3] == ["time", "phase", "curves"]
