import json

import pytest

from predprey_tui.dynamics.equilibrium_notes import equilibrium_notes
from tests.dynamics.building import built_in, from_file, written
from tests.ui.student import in_lab

EPIDEMIC = """
[start]
S = 999
I = 1
R = 0
[equations]
S = "-S I/2000"
I = "S I/2000 - I/10"
R = "I/10"
"""


@pytest.fixture
def epidemic(tmp_path):
    (path := tmp_path / "epidemic.toml").write_text(EPIDEMIC)
    return str(path)


def test_analyze_tells_of_a_line_and_a_total(predprey, epidemic):
    text = predprey("analyze", epidemic, "S_end").out
    assert "line of equilibria with I = 0 runs from (S = 0, R = 1000) to (S = 1000, R = 0)" in text
    assert "S + I + R = 1000 is conserved" in text
    report = json.loads(predprey("analyze", epidemic, "S_end", "--json").out)
    assert report["conserved"] == [{"weights": {"S": 1, "I": 1, "R": 1}, "level": 1000}]
    (line,) = report["continua"]
    assert (line["dimension"], line["attracts"], line["through"]["I"]) == (1, "part", 0)


def test_so_does_the_lab(epidemic):
    with in_lab(epidemic) as pupil:
        assert "A whole line of equilibria" in pupil.screen


def test_weights_are_written_out():
    (note,) = equilibrium_notes(written([1, 1], A="2 C - 2 A^2", C="A^2 - C"))
    assert note.startswith("A + 2 C = 3 is conserved.")


def test_an_empty_list_has_a_reason():
    assert "no period is known" in equilibrium_notes(from_file("undefined"))[0]
    assert equilibrium_notes(written([1], n="n (1 - n) - 1")) == ["No equilibrium was found."]


def test_a_list_that_is_cut_short_says_so():
    assert "may be more" in equilibrium_notes(written([1, 0], x="v", v="-sin(x) - v"))[0]


def test_isolated_equilibria_need_no_note():
    assert equilibrium_notes(built_in("holling")) == []
