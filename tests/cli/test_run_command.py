import csv
import sys
from xml.etree import ElementTree

import pytest


def test_plots_are_piped_without_escape_codes_and_with_words(predprey):
    done = predprey("run", "gause", "--size", "70x14", "--ascii")
    assert done.status == 0
    assert done.out.isascii()
    assert "\x1b" not in done.out
    assert max(map(len, done.out.splitlines())) == 70
    assert "Predators p against prey n" in done.out
    assert "Prey died out at t = 3.003" in done.out


def test_csv_ends_on_the_published_point_of_detest_b1(predprey):
    done = predprey("run", "lv", "--preset", "detest", "--csv", "--points", 5)
    header, first, *_, last = rows = list(csv.reader(done.out.splitlines()))
    assert (len(rows), header, first) == (6, ["t", "n", "p"], ["0", "1", "3"])
    assert list(map(float, last)) == pytest.approx([20, 0.6761876008576667, 0.1860816099640036])


@pytest.mark.parametrize("form", [("--csv",), ("--view", "time"), ("--view", "phase")])
def test_a_chaotic_path_says_from_when_it_cannot_be_trusted(predprey, tmp_path, form):
    path = tmp_path / "lorenz.toml"
    rates = 'x = "10 (y - x)"\ny = "x (28 - z) - y"\nz = "x y - 8 z/3"'
    path.write_text(f"[equations]\n{rates}\n[start]\nx = 1\ny = 1\nz = 1\n[time]\nend = 50\n")
    done = predprey("run", path, *form)
    assert "ot to be trusted after t = " in " ".join((done.out + done.err).split())


def test_csv_of_a_run_that_breaks_off_says_so_on_stderr(predprey, tmp_path):
    path = tmp_path / "burst.toml"
    path.write_text('[equations]\nn = "n^2"\n[start]\nn = 1\n')
    done = predprey("run", path, "--csv", "--points", 3)
    assert [float(cell) for cell in done.out.splitlines()[2].split(",")] == pytest.approx([0.5, 2])
    assert "beyond all bounds" in done.err


def test_a_file_is_overwritten_only_when_forced(predprey, tmp_path):
    path = tmp_path / "plot.svg"
    path.write_text("mine")
    refused = predprey("run", "lv", "--svg", path)
    assert (refused.status, path.read_text()) == (2, "mine")
    assert "--force" in refused.err
    assert predprey("run", "lv", "--svg", path, "--force").status == 0
    assert ElementTree.parse(path).getroot().tag.endswith("svg")


@pytest.mark.parametrize(("answer", "kept"), [("y\n", False), ("\n", True)])
def test_at_a_terminal_it_asks_before_overwriting(predprey, tmp_path, monkeypatch, answer, kept):
    path = tmp_path / "plot.svg"
    path.write_text("mine")
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys.stdin, "readline", lambda: answer)
    assert "Overwrite" in predprey("run", "growth", "--svg", path).err
    assert (path.read_text() == "mine") == kept


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--view", "tme"], "Did you mean time?"),
        (["--size", "big"], "100x30"),
        (["--csv", "--points", "1"], "from 2"),
        (["--points", "9"], "Add --csv"),
        (["--svg", "no/such/folder.svg"], "cannot be written"),
    ],
)
def test_bad_input_gets_one_line(predprey, words, complaint):
    done = predprey("run", "lv", *words)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert complaint in done.err


def test_a_closed_path_is_described_as_a_loop(predprey):
    done = predprey("run", "holling", "--view", '{kind = "phase", settled = true}')
    assert "anticlockwise round a loop" in " ".join(done.out.split())
