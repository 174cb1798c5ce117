import json
import subprocess
import sys
from pathlib import Path

import pytest

from predprey_tui.models.library import built_in_ids

# Computed apart from this engine, at a tolerance of 1e-12.
REFERENCE = json.loads((Path(__file__).parents[1] / "fixtures/reference.json").read_text())


def analyzed(predprey, model, expressions, changes):
    flags = [f"--set={name}={value}" for name, value in changes.items()]
    done = predprey("analyze", model, *expressions, *flags, "--json")
    assert (done.status, done.err) == (0, "")
    return json.loads(done.out, parse_constant=pytest.fail)


@pytest.mark.parametrize("case", REFERENCE, ids=[case["model"] for case in REFERENCE])
def test_reference_case(predprey, case):
    values = analyzed(predprey, case["model"], case["expect"], case["set"])["values"]
    for name, expected in case["expect"].items():
        if expected is None or isinstance(expected, str):
            assert values[name] == expected, name
        elif "_lag" in name:
            assert values[name] == pytest.approx(expected, abs=1e-6 * values["period"]), name
        else:
            assert values[name] == pytest.approx(expected, rel=1e-6, abs=0), name


def test_detest_b1(predprey):
    changes = {"a": 2, "alpha": 2, "b": 1, "beta": 1, "n0": 1, "p0": 3, "t_end": 20}
    values = analyzed(predprey, "lv", ["n_end", "p_end"], changes)["values"]
    expected = {"n_end": 0.6761876008576667, "p_end": 0.1860816099640036}
    assert values == pytest.approx(expected, rel=1e-8)


def test_json_lists_equilibria_and_says_why_a_value_is_missing(predprey):
    report = analyzed(predprey, "lv", ["t_extinct", "stable"], {"b": 4})
    assert report["values"] == {"t_extinct": None, "stable": False}
    assert "zero" in report["reasons"]["t_extinct"]
    assert [each["kind"] for each in report["equilibria"]] == ["saddle", "center"]
    assert report["equilibria"][1]["state"] == pytest.approx({"n": 4 / 0.075, "p": 10})
    assert report["equilibria"][1]["eigenvalues"] == [[0, pytest.approx(x)] for x in (2, -2)]


def test_an_overflowing_quantity_is_null(predprey):
    report = analyzed(predprey, "growth", ["tau"], {"a": 1e-300, "D": 1e-10})
    assert report["values"] == {"tau": None}


@pytest.mark.parametrize("model", built_in_ids())
def test_every_model_has_a_readable_report(predprey, model):
    done = predprey("analyze", model)
    assert (done.status, done.err) == (0, "")
    assert "Equilibria" in done.out
    assert "t_extinct" in done.out
    assert not {"nan", "inf", "undecided"} & set(done.out.split())


def test_names_are_listed(predprey):
    assert {"alpha0", "X_peak", "floquet", "doubled"} <= set(
        predprey("analyze", "forced", "--names").out.split()
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyse", "lv"], "Did you mean analyze?"),
        (["analyze", "holing"], "Did you mean holling?"),
        (["analyze", "missing.toml"], "no such file"),
        (["analyze", "lv", "perod"], "Did you mean period?"),
        (["analyze", "lv", "ab"], "Did you mean a*b?"),
        (["analyze", "lv", "--jsn"], "Did you mean --json?"),
        (["analyze", "lv", "--preset", "fishd"], "Did you mean fished?"),
        (["analyze", "lv", "--set", "alpa=1"], "Did you mean alpha?"),
        (["analyze", "lv", "--set", "n=1"], "Did you mean n0"),
        (["analyze", "lv", "--set", "a"], "NAME=VALUE"),
        (["analyze", "lv", "--set", "a=0,5"], "0.5, not 0,5"),
        (["analyze", "lv", "--set", "a=9^9^9"], "too large"),
        (["analyze", "lv", "--set", "a=nan"], "Unknown name"),
        (["analyze", "lv", "--set", "a=b", "--set", "b=a"], "a circle"),
        (["analyze", "lv", "--set", "n0=-1"], "n₀ ≥ 0"),
        (["analyze", "lv", "--set", "t_end=0"], "t_end > 0"),
        (["analyze", "solar", "--set", "gamma=1"], "γ cannot be 1"),
        (["analyze", "solar", "--set", "D=1"], "flux/phi0"),
        (["analyze", "lv", "kind == center"], "quotes"),
        (["analyze", "lv", 'kind == "centre"'], "Did you mean center?"),
        (["analyze", "lv", 'kind == "a\nb"'], "Unknown kind 'a b'"),
        (["analyze", "lv", "kind + 1"], "not a number"),
        (["analyze", "lv", "at(n_eq, 2)"], "setting = value"),
        (["analyze", "lv", "slope(" * 4 + "n_end" + ", a)" * 4], "At most 3"),
        (["analyze", "lv", "\x1b[2J"], "no meaning"),
    ],
)
def test_bad_input_is_one_line(predprey, words, message):
    done = predprey(*words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert done.err.removesuffix("\n").isprintable()


def test_a_first_solve_is_quiet():
    program = (
        "import sys; from predprey_tui.cli.main import main;"
        "sys.exit(main(['analyze', 'gause', 't_extinct', '--json']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["values"]["t_extinct"] == pytest.approx(3.00263595)
