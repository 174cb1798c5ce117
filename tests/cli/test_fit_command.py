import io
import json
import shlex
import sys
from pathlib import Path

import pytest

from predprey_tui.observations.builtin import BUILT_IN

PELTS = BUILT_IN["lynx-hare"]
DATA = Path(__file__).parents[1] / "fixtures" / "data"


@pytest.fixture
def nameless(tmp_path):
    hare, lynx = (series.values for series in PELTS.series)
    path = tmp_path / "my pelts.dat"
    path.write_text(
        "".join(f"{t} {p} {n}\n" for t, n, p in zip(PELTS.times, hare, lynx, strict=True))
    )
    return path


def test_json(predprey):
    report = json.loads(predprey("fit", "lv", "lynx-hare", "--json").out)
    published = {"a": 0.5402, "alpha": 0.0272, "b": 0.7964, "beta": 0.0237, "f": 0}
    assert report["parameters"] == pytest.approx(published, rel=2e-3)
    assert report["columns"] == {"time": "year", "prey": "hare", "predator": "lynx"}
    assert report["method"] == "least squares on logarithms with a free start"
    assert report["standard_errors"].keys() == {"a", "b", "alpha", "beta", "n0", "p0"}


def test_set_holds_a_value_unless_it_is_also_freed(predprey):
    words = ("fit", "lv", "lynx-hare", "--json", "--set", "a=0.6", "--set", "n0=30")
    report = json.loads(predprey(*words, "--free", "n0").out)
    assert report["parameters"]["a"] == 0.6
    assert report["free"] == ["b", "alpha", "beta", "n0", "p0"]


def test_without_a_terminal_it_names_the_flag_that_it_needs(predprey, nameless):
    finished = predprey("fit", "lv", nameless, "--json")
    assert (finished.status, finished.out) == (2, "")
    assert finished.err.endswith("Add --prey with one of: 'column 2', 'column 3'.\n")


def test_at_a_terminal_it_asks_and_puts_the_answer_in_the_command(predprey, nameless, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("what?\nb\n"))
    for stream in (sys.stdin, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    finished = predprey("fit", "lv", nameless)
    assert finished.err.count("Type a letter") == 2
    assert "time: column 1, prey: column 3, predator: column 2" in finished.out
    assert "0.5402" in finished.out and "Zeros: none" in finished.out
    command = shlex.split(finished.out.splitlines()[-1])
    assert command[-4:] == ["--data", str(nameless), "--prey", "column 3"]


def test_replicates_have_a_start_each(predprey):
    words = ("fit", "lv", DATA / "replicate_columns.csv")
    report = json.loads(predprey(*words, "--json").out)
    assert [each["columns"]["prey"] for each in report["replicates"]] == [
        f"prey {number}" for number in (1, 2, 3)
    ]
    assert report["replicates"][0]["start"] == report["start"]
    assert len({each["start"]["n0"] for each in report["replicates"]}) == 3
    assert report["times"] == {"first": "0", "last": "10"}


def test_it_shows_progress_the_times_as_read_and_the_warnings_of_the_reader(predprey, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    finished = predprey("fit", "lv", DATA / "formula.xlsx")
    text = " ".join(finished.out.split())
    assert "Times run from 2024-03-01 to 2024-03-27" in text
    assert "Warning: B5 holds a formula" in text
    assert "of 100" in finished.err
