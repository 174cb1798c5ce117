import shlex
import subprocess
from xml.etree import ElementTree

import pytest

from predprey_tui.claims.reader import read_claims_file
from predprey_tui.cli.main import main
from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.ui.tools.saving import _continued
from tests.ui.student import in_lab


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def test_a_conjecture_finds_overgrowth_and_one_key_shows_it():
    with in_lab("solar", {"n0": 698}) as pupil:
        pupil.press("t")
        pupil.type("eta_peak <= 1.001")
        pupil.press("down", "ctrl+u")
        pupil.type("gamma=0.01:0.99")
        pupil.press("enter")
        assert "Counterexample at γ" in pupil.screen
        pupil.press("enter")
        assert pupil.settings.value("gamma") > 0.5
        assert max(pupil.app.workspace.plot_tabs.plot.figure.curves[0].y) > 1.001
        pupil.press("t")
        assert "eta_peak <= 1.001" in pupil.screen


def test_a_conjecture_is_proved_and_added_to_a_file_that_verify_passes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with in_lab("solar") as pupil:
        pupil.press("t")
        pupil.type("eta_eq <= 1")
        pupil.press("enter")
        assert "Proved for all allowed values of γ" in pupil.screen
        pupil.press("ctrl+s", "enter", "ctrl+s", "enter")
        assert "Saved my-claims.toml" in pupil.screen
    first, second = read_claims_file(tmp_path / "my-claims.toml")
    assert (first.id, second.id, second.needs_proof) == ("claim-1", "claim-2", True)
    assert main(["verify", "my-claims.toml", "claim-2", "--examples", "2"]) == 0


def test_a_search_is_stopped_at_once():
    with in_lab("forced") as pupil:
        pupil.press("t")
        pupil.type("n_mean > 0")
        pupil.burst("enter", "escape")
        assert pupil.app.screen.findings is None and "I claim" in pupil.screen


def test_a_new_name_in_an_equation_becomes_a_knob_and_undo_brings_the_old_model_back():
    with in_lab("lv", {"a": 2}) as pupil:
        pupil.press("E")
        pupil.type(" - k n^2)")
        pupil.press("enter")
        assert "has no '('" in pupil.screen
        pupil.press("backspace", "enter")
        pupil.set("k", "0.01")
        assert "stable spiral" in pupil.screen and "n = 20, p = 18" in pupil.screen
        pupil.press("u", "u")
        assert pupil.settings == Settings(load_model("lv"), {"a": 2})


def test_a_third_state_can_be_added_and_plotted():
    with in_lab() as pupil:
        pupil.press("E", "down", "down", "down")
        pupil.type("w' = w (p - 10 w)")
        pupil.press("enter", "v", "o", "down", "ctrl+u")
        pupil.type("w")
        pupil.press("enter")
        assert pupil.settings.model.state_names == ("n", "p", "w")
        assert "w" in pupil.app.workspace.plot_tabs.plot.figure.y.label


def test_data_are_laid_over_and_fitted_with_one_key():
    with in_lab() as pupil:
        pupil.press("d")
        pupil.choose("lynx-hare")
        assert "prey: hare" in pupil.screen
        pupil.press("escape", "F")
        assert "least squares on logarithms" in pupil.screen
        pupil.press("escape")
        assert pupil.settings.value("a") == pytest.approx(0.5402, rel=0.01)
        assert "misfit 0.219" in pupil.screen


def test_a_file_with_unknown_species_is_asked_about(folder):
    (folder / "my counts.csv").write_text("day,blip,zorg\n0,1,9\n1,2,7\n2,4,3\n")
    with in_lab() as pupil:
        pupil.press("d")
        pupil.choose("A file")
        pupil.type("my counts.csv")
        pupil.press("enter")
        pupil.choose("zorg")
        assert "prey: zorg, predator: blip" in pupil.screen


def export(pupil, what):
    pupil.press("e")
    pupil.choose(what)


def test_exports_are_saved_and_nothing_is_overwritten_unasked(folder):
    (folder / "lv.csv").write_text("precious")
    with in_lab() as pupil:
        export(pupil, "The run")
        pupil.press("enter", "enter", "escape")
        assert (folder / "lv.csv").read_text() == "precious"
        export(pupil, "The run")
        pupil.press("enter", "y")
        export(pupil, "SVG")
        pupil.press("enter")
        export(pupil, "as text")
        pupil.press("enter")
    assert (folder / "lv.csv").read_text().startswith("t,n,p\n0,10,5\n")
    assert ElementTree.parse(folder / "lv-time.svg").getroot().tag.endswith("svg")
    assert "\x1b" not in (folder / "lv-time.txt").read_text()


def test_an_edited_model_is_exported_and_opens_again(folder):
    with in_lab("solar", {"alpha": "20*alpha0"}) as pupil:
        pupil.press("E")
        pupil.type(" - H")
        pupil.press("enter")
        export(pupil, "model file")
        pupil.press("enter")
        expected = Study(pupil.settings).value("n_eq")
    assert Study(Settings(load_model(folder / "my-model.toml"))).value("n_eq") == expected


def test_the_exported_command_reproduces_the_view(predprey):
    with in_lab("solar", {"alpha": "20*alpha0"}) as pupil:
        pupil.press("v", "k", "right", "l")
        described = pupil.app.workspace.plot_tabs.plot.figure.description
        export(pupil, "The command")
        words = shlex.split(pupil.app.clipboard)
    assert words[:3] == ["predprey", "lab", "solar"]
    printed = predprey("run", *words[2:]).out
    assert "log" in printed and described[:60] in " ".join(printed.split())


def test_a_command_shown_over_several_lines_is_still_that_command():
    words = ["predprey", "lab", "--view", "{" + "it's = [1, 2], " * 12 + "}", "--set", "a=2*b"]
    lines = _continued(shlex.join(words), 60)
    script = "printf '%s\\n' " + "\n".join(lines)
    printed = subprocess.run(["sh", "-c", script], capture_output=True, text=True, check=True)
    assert max(map(len, lines)) <= 60 and printed.stdout.splitlines() == words


def test_a_hosted_student_pastes_data_and_exports_to_the_clipboard(folder):
    with in_lab(hosted=True) as pupil:
        pupil.press("d")
        assert "A file" not in pupil.screen
        pupil.choose("Paste")
        pupil.paste("year\thare\tlynx\n0\t30\t4\n1\t47\t6\n2\t70\t10\n")
        pupil.press("tab")
        assert "prey: hare" in pupil.screen
        pupil.press("escape")
        export(pupil, "The run")
        assert pupil.app.clipboard.startswith("t,n,p\n0,30,4") and "0,30,4" in pupil.screen
    assert not list(folder.iterdir())
