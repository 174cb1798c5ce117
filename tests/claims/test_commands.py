"""The command-line contract of `verify` and `conjecture`."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from predprey_tui.claims.catalogue import catalogue, select
from predprey_tui.claims.parallel import cores
from predprey_tui.claims.verify import check
from tests.ui.student import student

PP2 = Path(__file__).parents[1] / "fixtures/pp2.toml"
COMMAND = [sys.executable, "-m", "predprey_tui"]
OVERGROWTH = "conjecture solar 'eta_peak <= 1.001' --vary gamma=0.01:0.99 --set n0=698 --set p0=1"


@pytest.fixture
def shell(predprey, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    return lambda line: predprey(*shlex.split(line))


def listed(shell, words):
    claims = json.loads(shell(f"verify --list --json {words}").out)["claims"]
    return [claim["id"] for claim in claims]


def test_verify_prints_the_promised_json(shell):
    finished = shell("verify solar-dissipative solar-eta-at-rest --examples 12 --seed 3 --json")
    holding, refuted = json.loads(finished.out)["claims"]
    assert finished.status == 0
    assert holding.items() >= {"id": "solar-eta-at-rest", "model": "solar", "examples": 12}.items()
    assert (holding["expected"], holding["outcome"]) == ("holds", "holds")
    assert holding["counterexample"] is None
    assert (refuted["expected"], refuted["outcome"]) == ("refuted", "refuted")
    assert refuted["counterexample"] == {"n0": 1, "p0": 1}
    assert "eq. 2.20" in refuted["source"]


def test_claims_are_picked_by_id_model_or_lesson(shell):
    gause = [name for name in catalogue() if name.startswith("gause-")]
    assert listed(shell, "") == list(catalogue())
    assert listed(shell, "--model gause") == listed(shell, "gause") == gause
    assert listed(shell, "--model gause lv-averages") == ["lv-averages", *gause]
    by_lesson = listed(shell, "--lesson holling-cycles")
    assert {"holling-hopf", "capture-response", "logistic-type1"} <= set(by_lesson)
    assert "logistic-settles" not in by_lesson


def test_the_table_explains_itself_within_80_columns(shell):
    out = shell("verify solar-eta-on-the-way holling-vertex-weakly-stable --examples 2").out
    assert re.search(r"ok +holling-vertex-weakly-stable +holds +tested +2 +2 +0", out)
    assert "undecided: those of them that the lab could not decide" in out
    assert "1e-9" in out
    assert all(len(line) < 80 for line in out.splitlines() if "predprey lab" not in line)
    assert max(map(len, catalogue())) <= 29


@pytest.mark.parametrize(
    "change",
    [{"assume": ("a < 0",)}, {"statement": "n_eq < D"}, {"statement": "period > 0"}],
    ids=["never assumed", "undecided", "no value"],
)
def test_an_inconclusive_claim_fails(shell, monkeypatch, change):
    claim = replace(select(["growth-ceiling"])[0], examples=4, **change)
    monkeypatch.setattr("predprey_tui.cli.verify.select", lambda *_: [claim])
    finished = shell("verify --json")
    assert finished.status == 1
    assert json.loads(finished.out)["claims"][0]["outcome"] == "inconclusive"


def test_junit_replaces_its_own_report_but_nobodys_work(shell, tmp_path):
    path = tmp_path / "report.xml"
    line = f"verify growth-width growth-width-printed --examples 2 --junit '{path}'"
    assert shell(line).status == shell(line).status == 0
    suite = ElementTree.parse(path).find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "0")
    assert [case.get("name") for case in suite] == ["growth-width-printed", "growth-width"]
    path.write_text("my thesis")
    assert (shell(line).status, path.read_text()) == (2, "my thesis")
    assert shell(f"{line} --force").status == 0


@pytest.mark.parametrize(
    ("line", "mend"),
    [
        ("verify solar-dulak", "Did you mean solar-dulac"),
        ("verify --model holing", "Did you mean holling"),
        ("verify --lesson solar-snk", "Did you mean solar-sink"),
        ("verify --examples 0", "from 1 to"),
        ("verify --junit no/such/report.xml", "no such folder"),
        ("verify --junit .", "is a folder"),
        ("conjecture solr stable", "Did you mean solar"),
        ("conjecture solar 'eta_pek < 1'", "Did you mean eta_peak"),
        ("conjecture solar eta_eq", "not true or false"),
        ("conjecture solar stable --assume gamma", "not true or false"),
        ("conjecture solar stable --vary gama", "Did you mean gamma"),
        ("conjecture solar stable --vary gamma=0.1..0.5", "as in gamma=0.01:0.99"),
        ("conjecture solar stable --vary gamma=0,1:0,5", "0.5, not 0,5"),
        ("conjecture solar stable --vary gamma=0.5:0.1", "backwards"),
        ("conjecture solar stable --vary gamma=2:3", "what is allowed"),
        ("conjecture solar stable --vary D=1:2", "flux/phi0"),
        ("conjecture solar stable --vary a=1:z --vary z=a:9", "depend on each other"),
        ("conjecture solar stable --vary a --set a=2", "Keep one"),
        ("conjecture solar stable --seconds nan", "above 0"),
    ],
)
def test_bad_input_gets_one_line_with_the_mend(shell, line, mend):
    finished = shell(line)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert mend in finished.err


def test_conjecture_prints_the_promised_json(shell):
    broken = shell(f"{OVERGROWTH} --json")
    assert broken.status == 1
    assert json.loads(broken.out)["counterexample"]["gamma"] > 0.5
    standing = shell("conjecture solar 'eta_eq <= 1' --examples 20 --json")
    assert standing.status == 0
    assert json.loads(standing.out).items() >= {"counterexample": None, "examples": 20}.items()


@pytest.mark.parametrize(
    ("line", "status", "text"),
    [
        ("solar 'eta_end <= 2'", 0, "No counterexample in 20 tries."),
        ("solar 'eta_end <= 2'", 0, "no formula for η_end"),
        ("growth 'n <= D'", 0, "the start does not vary"),
        ("growth 'n_peak <= D' --starts", 1, "n₀ from 0.1 to 1000"),
        ("lv 'a < 3' --vary 'a=1:2, b'", 0, "a from 1 to 2; b from 0.1 to 10"),
        (
            "logistic 'exists(p_eq) or p_eq > p_end' --vary b=0.5:1.2",
            0,
            "did not count: there is no equilibrium",
        ),
        ("gause 'exists(t_extinct)'", 1, "t_extinct is none: no population reaches zero"),
        ("growth 'n_eq <= 700' --vary D=700.0001:700.0001", 1, "n_eq is 700.0001"),
        ("solar stable --vary z --assume 'gamma > 0.6'", 1, "is about what does not vary"),
        (f"'{PP2}' stable", 1, "kind is unstable"),
    ],
)
def test_conjecture_reads_well(shell, line, status, text):
    finished = shell(f"conjecture {line} --examples 20")
    assert finished.status == status
    assert text in finished.out
    assert all(len(row) < 80 for row in finished.out.splitlines() if "predprey lab" not in row)


def test_the_printed_command_opens_the_counterexample(shell, monkeypatch):
    found = json.loads(shell(f"{OVERGROWTH} --json").out)
    assert f"  {found['command']}\n" in shell(OVERGROWTH).out
    openings = []
    monkeypatch.setattr("predprey_tui.cli.lab.run_app", lambda *args: openings.append(args[2]))
    shell(found["command"].removeprefix("predprey "))
    with student(openings[0], size=(140, 40)) as user:
        assert user.settings.value("gamma") == found["counterexample"]["gamma"]
        assert user.settings.value("n0") == 698
        assert re.search(r"η_peak ≤ 1.001\W+no", user.screen)


def test_every_known_counterexample_is_false_under_its_command(shell):
    refuted = [claim.id for claim in catalogue().values() if claim.expected == "refuted"]
    for claim_id in refuted:
        command = check(catalogue()[claim_id]).findings.counterexample.command
        *settings, _, statement = shlex.split(command)[2:]
        values = json.loads(shell(shlex.join(["analyze", *settings, statement, "--json"])).out)
        assert values["values"] == {statement: False}, claim_id


def test_piped_and_on_all_cores_it_is_plain_and_leaves_nothing(tmp_path, home):
    folder = tmp_path / "work"
    folder.mkdir()
    home.write_text("A file in the way: the home cannot be written.")
    environment = {k: v for k, v in os.environ.items() if not k.startswith("HYPOTHESIS")}
    words = [*COMMAND, "verify", "growth", "--examples", "12"]
    finished = subprocess.run(words, cwd=folder, env=environment, capture_output=True, timeout=300)
    assert (finished.returncode, finished.stderr) == (0, b"")
    assert b"6 of 6 as expected" in finished.stdout
    assert b"\x1b" not in finished.stdout
    assert not list(folder.iterdir())


def running_in_group(group):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, its_group = path.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        found += [path.parent.name] * (int(its_group) == group and state != "Z")
    return found


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


@pytest.mark.skipif(sys.platform != "linux" or cores() < 2, reason="needs /proc and two cores")
@pytest.mark.parametrize("how", ["ctrl+c", "kill"])
def test_stopping_verify_leaves_no_orphan(how):
    """Left alone, this run would take days."""
    process = subprocess.Popen(
        [*COMMAND, "verify", "--examples", "1000000"],
        start_new_session=True,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        wait_until(lambda: len(running_in_group(process.pid)) > cores())
        if how == "ctrl+c":
            os.killpg(process.pid, signal.SIGINT)
        else:
            process.kill()
        wait_until(lambda: not running_in_group(process.pid))
    finally:
        if running_in_group(process.pid):
            os.killpg(process.pid, signal.SIGKILL)
        _, errors = process.communicate()
    assert errors == b""
    assert process.returncode == (130 if how == "ctrl+c" else -signal.SIGKILL)
