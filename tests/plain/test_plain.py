"""The example course, which has every kind of task, typed line by line."""

import io
import re
import subprocess
import sys
from pathlib import Path

import pytest

from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status

COURSE = Path(__file__).parents[2] / "docs" / "example-course"
EVERY_STEP = [
    *[""],
    *["1", "2", ""],
    *["set Q 1", "set E = 0.45", ""],
    *["K(1 - E/r", "hint", "K - KE/r", ""],
    *["set E 1.5", "E < 1", "r > E", ""],
    *[""],
    *["gnp - mp", ""],
    *["(0, 20) (100", "(0, 20) (100, 0)", ""],
    *["2", "1", "3", "3", "4", ""],
    *["0", "0", "K", "0", "40", "12", ""],
    *["m/g", "spirals", "", "2"],
    *["0,0; 100,0; 40,12", ""],
]


@pytest.fixture
def typing(predprey, monkeypatch):
    def run(where, *lines):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
        finished = predprey("lesson", where, "--plain", "--lessons", COURSE)
        assert (finished.status, finished.err) == (0, "")
        return finished.out

    return run


def test_every_kind_of_task_is_finished_and_earns_the_same_record(typing):
    said = typing("harvest", *EVERY_STEP)
    records = {key.step: record for key, record in Progress().records().items()}
    assert len(records) == 12 and {each.status for each in records.values()} == {Status.SOLVED}
    tries = {step: each.wrong_tries for step, each in records.items() if each.wrong_tries}
    assert tries == {"more-boats": 1, "always-fish": 1, "flow": 1}
    assert (records["stock"].hints, records["more-boats"].first_answer) == (1, "It rises")
    assert said.isascii() and "\x1b" not in said and "\r" not in said


def test_a_covered_outcome_is_not_told_in_any_way(typing):
    said = typing("harvest/fleet/equilibria", "plot", "table", "equilibria", "set r 1", "settings")
    assert "covered" in said and "spiral" not in said and "40, 12" not in said
    assert said.count("Answer first") == 3


def test_a_plot_is_described_and_its_table_has_the_rows_asked_for(typing):
    said = typing("harvest/fleet/equilibria", "solution", "yes", "table 1 3")
    assert "stable spiral at (40, 12)" in said
    rows = said.partition("then boats p:\n")[2].splitlines()[:4]
    assert [row[0].isdecimal() for row in rows] == [True, True, True, False]


def test_a_solved_step_comes_back_with_its_answer_and_can_be_redone(typing):
    typing("harvest/yield/stock", "K - K*E/r")
    said = typing("harvest/yield/stock", "redo", "yes")
    assert "Your answer was: K" in said and "times E over r" in said
    assert {record.status for record in Progress().records().values()} == {Status.OPEN}


def test_it_works_in_a_pipe_with_bytes_that_are_no_text_and_loads_no_screen():
    command = [sys.executable, "-X", "importtime", "-m", "predprey_tui", "--plain"]
    done = subprocess.run(command, input=b"\xff\xfe\nmenu\n", capture_output=True, check=True)
    assert b"no command" in done.stdout and b"Practice" in done.stdout
    assert b"textual" not in done.stderr


def test_the_working_reads_aloud_and_counts_as_a_reveal(typing):
    said = typing("harvest", "", "working", "no", "working stability", "yes")
    assert said.count("will be recorded as revealed") == 2 and said.count("end of the working") == 1
    assert "Stability of P 1" in said and "Nullclines" not in said
    assert not any("\u2500" <= char <= "\u259f" for char in said)
    assert Status.REVEALED in {each.status for each in Progress().records().values()}


def test_the_nullclines_are_told_on_request_but_not_one_that_is_still_to_draw(typing):
    said = " ".join(typing("harvest/fleet/equilibria", "solution", "yes", "plot").split())
    assert "straight from (0, 20) to (100, 0)" in said and said.count("Nullcline ") == 2
    said = typing("harvest/fleet/nullcline", "plot", "(0, 20) (100, 0)", "plot")
    assert said.count("Nullcline ") == 1


@pytest.mark.parametrize(
    ("skill", "clue"),
    [("match", r"Equilibria: \w[\w ]+ at "), ("fault", r"goes from \(.*(left|right) and down to")],
)
def test_a_question_about_a_plot_can_be_answered_by_ear(predprey, monkeypatch, skill, clue):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    said = predprey("practice", "--plain", "--skill", skill).out
    assert re.search(clue, " ".join(said.split()))
