import json

import pytest

from predprey_tui.symbolic.sections.contents import sections


@pytest.fixture
def in_this_process(monkeypatch):
    def working_of(settings, topics, seconds):
        return sections(settings, topics, seconds)

    monkeypatch.setattr("predprey_tui.cli.explain.working_of", working_of)


def test_it_takes_settings_as_other_commands_do(predprey, in_this_process):
    done = predprey("explain", "lv", "--preset", "fished", "--set", "a=2")
    assert done.status == 0
    assert "a = 2" in done.out and "f = 0.4" in done.out
    assert "is a center" in " ".join(done.out.split())
    assert max(map(len, done.out.splitlines())) <= 80


def test_json_of_an_xppaut_file(predprey, tmp_path):
    (tmp_path / "g.ode").write_text("par a=1, D=5\ninit n=1\nn'=a*n*(D-n)\ndone\n")
    summary = json.loads(predprey("explain", tmp_path / "g.ode", "--json").out)
    assert [x["state"] for x in summary["equilibria"]] == [{"n": "0"}, {"n": "D"}]
    assert summary["jacobian"] == [["a*(D - 2*n)"]]


def test_markdown_is_saved_and_never_replaces_a_file_unasked(predprey, tmp_path, in_this_process):
    words = "explain", "lv", "--only", "jacobian", "--markdown", tmp_path / "lv.md"
    assert predprey(*words).status == 0
    text = (tmp_path / "lv.md").read_text("utf-8")
    assert r"\begin{pmatrix}" in text and "Nullclines" not in text
    assert predprey(*words[:-1]).out == text
    assert "--force" in predprey(*words).err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--only", "jacobain"], "jacobian"),
        (["--seconds", "nan"], "--seconds"),
        (["--width", "5"], "--width"),
        (["--set", "zz=1"], "zz"),
        (["--json", "--markdown"], "cannot both"),
    ],
)
def test_bad_input_gets_one_line(predprey, words, cause):
    done = predprey("explain", "lv", *words)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and cause in done.err
