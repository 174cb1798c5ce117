import pytest

from predprey_tui.models import knobs
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings


@pytest.mark.parametrize(("text", "value"), [("0,2", 0.2), ("=1,25", 1.25), ("0,125", 0.125)])
def test_a_knob_takes_a_decimal_comma(text, value):
    assert knobs.typed(Settings(load_model("lv")), "a", text).value("a") == value
