import os
import subprocess
import sys

import pytest

from predprey_tui.plots.figure.figure import Glyph
from predprey_tui.plots.look import Look, detect_look, to_ascii
from predprey_tui.plots.palette import LEVELS, SERIES, colour


@pytest.mark.parametrize(
    ("environment", "look"),
    [
        ({"TERM": "xterm-256color", "LANG": "en_GB.UTF-8"}, Look()),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, Look(colours="true")),
        ({"TERM": "linux", "LANG": "en_GB.utf8"}, Look(ascii=True, colours="16")),
        ({"TERM": "tmux-256color", "LC_ALL": "C", "LANG": "C.UTF-8"}, Look(ascii=True)),
        ({"TERM": "xterm-256color", "LANG": "de_DE.ISO-8859-1"}, Look(ascii=True)),
        ({"TERM": "xterm-256color", "NO_COLOR": "1"}, Look(colours="none")),
        ({"TERM": "xterm-256color", "COLORFGBG": "0;15"}, Look(light=True)),
    ],
)
def test_the_environment_picks_the_look(environment, look):
    assert detect_look(environment) == look
    assert detect_look(environment, terminal=False).colours == "none"


def test_the_c_locale_is_seen_although_python_hides_it():
    code = (
        "import sys; from predprey_tui.plots import look, palette;"
        "print(look.detect_look().ascii, 'numpy' in sys.modules)"
    )
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("LC_", "PYTHONUTF8"))}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment | {"LANG": "C"})
    assert printed.split() == [b"True", b"False"]


def test_symbols_are_spelled_out():
    assert to_ascii("ṅ = α₀ n² − λp ≤ √(Δ)") == "n' = alpha0 n^2 - lambda p <= sqrt(Delta)"
    assert to_ascii("café 10⁻³ ñ") == "cafe 10^-3 n~"


def test_glyphs_stay_one_cell_wide_and_distinct_in_ascii():
    kinds = [Glyph.STABLE, Glyph.UNSTABLE, Glyph.SADDLE, Glyph.CENTER, Glyph.START, Glyph.END]
    assert all(len(to_ascii(glyph)) == 1 for glyph in Glyph)
    assert len({to_ascii(glyph) for glyph in kinds}) == len(kinds)


@pytest.mark.parametrize("light", [False, True])
@pytest.mark.parametrize("colours", ["16", "256", "true"])
def test_series_and_levels_keep_their_own_colours_at_every_depth(colours, light):
    for roles in (SERIES, LEVELS):
        assert len({colour(role, Look(False, colours, light)) for role in roles}) == len(roles)
