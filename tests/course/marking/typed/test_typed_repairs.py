import pytest

from predprey_tui.course.format.lesson import Readout
from predprey_tui.course.marking.typed.repair_text import RepairText
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings

READOUTS = (Readout("slope(p_eq, b)", "slope"), Readout("a / b", "a/b"), Readout("2 a", "top rate"))
TEXT = RepairText(Settings(load_model("lv")), ("f", "a"), READOUTS, "Hares breed for years.")


@pytest.mark.parametrize(
    ("typed", "line"),
    [
        ("f<0,5", "f < 0.5"),
        ("f<0,4, a>0,5", "f < 0.4 and a > 0.5"),
        ("f < a & a ≥ 1", "f < a and a ≥ 1"),
        ("only if f is less than about 2a.", "f < 2 a"),
        ("n0 > ~1 000 hares", "n₀ > 1000"),
        ("f < 0.5 per year or n0 <= b/ß", "f < 0.5 or n₀ ≤ b/β"),
        ("f < max(1,2)", "f < max(1, 2)"),
        ("f < √ab", "f < √(a b) or f < (√a) b"),
        ("slope < 0", "slope(p_eq, b) < 0"),
        ("slope(n_eq, b) < 0", "slope(n_eq, b) < 0"),
        ("f < top rate", "f < 2 a"),
        ("1/a/b < 2", "(1/a)/b < 2"),
        ("kind == 'center'", 'kind = "center"'),
        ("dp/dt > 0", "ṗ > 0"),
    ],
)
def test_an_assumption_is_read_as_people_type_it(typed, line):
    assert TEXT.live_line(typed) == (line, True)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("n0 > 5 years", "Give it without 'years'."),
        ("slop < 0", "Unknown name 'slop'. Did you mean slope?"),
        ("lag2 < 0", "Unknown name 'lag2'. Use numbers and a, b, α, β, f."),
        ("f", "Compare it, with < or >."),
        ("f <", "Something must follow <"),
        ("h", "For a hint, press Esc, then h."),
    ],
)
def test_what_is_no_assumption_is_told_why(typed, message):
    assert TEXT.live_line(typed) == (message, False)
