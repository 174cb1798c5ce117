"""What the search finds, what it refuses to call a counterexample, and how it stops."""

import math
from collections import Counter
from itertools import count

import pytest

from predprey_tui.claims import trial
from predprey_tui.claims.conjecture import conjecture
from predprey_tui.claims.findings import Findings, Tally
from predprey_tui.claims.search import search
from predprey_tui.dynamics.study import Study
from predprey_tui.models.library import load_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.work import Cancelled, stop_when


def stated(model, statement, vary=None, assume=(), **changes):
    return conjecture(Settings(load_model(model), changes), statement, vary, assume)


def digits(value):
    return len(f"{value:.14e}".partition("e")[0].replace(".", "").rstrip("0"))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("model", "statement", "vary", "changes"),
    [
        ("solar", "eta_peak <= 1.001", {"gamma": "0.01:0.99"}, {"n0": 698, "p0": 1}),
        ("solar", "div < 0", {"n0": "1:700", "p0": "1:350"}, {}),
        ("solar", "div < 0", {"n0": "1:700", "p0": "1:350"}, {"n0": 600, "p0": 300}),
        ("forced", "close(period, 24)", {"gamma": "0.05:0.5", "alpha": "0.001:0.05"}, {}),
    ],
)
def test_finds_a_round_counterexample_unaided(model, statement, vary, changes, seed):
    found = search(stated(model, statement, vary, **changes), seed=seed).counterexample
    assert Study(Settings(load_model(model), changes | found.values)).value(statement) is False
    for name, value in found.values.items():
        low, high = map(float, vary[name].split(":"))
        assert low <= value <= high
        assert digits(value) <= 2


@pytest.mark.parametrize("seed", range(2))
def test_finds_no_overgrowth_up_to_half_efficiency(seed):
    claim = stated("solar", "eta_peak <= 1.001", {"gamma": "0.01:0.5"}, n0=698, p0=1)
    assert search(claim, 30, seed).summary == "No counterexample in 30 tries."


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("model", "statement", "vary", "assume"),
    [
        ("solar", "eta_eq >= 0.750001", {"gamma": "0:1"}, []),
        ("oscillator", "x_amp_lin < 49", {"omega": "0.1:7", "nu": None}, []),
        ("lv", "a/(alpha beta) + b < 100009", None, []),
        ("lv", "a != 3.7", None, []),
        ("lv", "b < 5", None, ["close(a, 7.7, 0.001)"]),
    ],
)
def test_finds_a_narrow_counterexample(model, statement, vary, assume, seed):
    assert search(stated(model, statement, vary, assume), 500, seed).outcome == "refuted"


@pytest.mark.parametrize(
    ("model", "statement"),
    [
        ("lv", "n_eq beta == b + f"),
        ("lv", "H_peak <= H_low"),
        ("lv", "div_eq == 0"),
        ("growth", "n_peak <= D"),
        ("growth", "(a + 0.1) + 0.2 == a + 0.3"),
        ("capture", "busy_peak <= 1"),
        ("solar", "eq(rate(n)) >= 0"),
    ],
)
def test_rounding_is_no_counterexample(model, statement):
    assert search(stated(model, statement), 25).outcome == "holds"


@pytest.mark.parametrize("statement", ["n_eq == D (1 + 1e-7)", "n_peak <= D (1 - 1e-4)"])
def test_a_small_true_difference_is_one(statement):
    assert search(stated("growth", statement)).outcome == "refuted"


def test_a_strict_comparison_of_equal_sides_is_inconclusive():
    findings = search(stated("growth", "n_eq < D"), 20)
    assert (findings.outcome, findings.tally.undecided) == ("inconclusive", 20)
    assert "rounding" in findings.summary


def test_examples_without_a_value_are_counted_apart():
    findings = search(stated("logistic", "p_eq > 0"), 60)
    tally = findings.tally
    assert tally.missing > 0
    assert tally.decided + tally.missing == 60
    assert findings.summary == f"No counterexample in {tally.decided} tries."


def test_examples_that_cost_too_much_are_undecided(monkeypatch):
    monkeypatch.setattr(trial, "MOST_SECONDS", -1.0)
    findings = search(stated("holling", "n_peak > 0"), 12)
    assert (findings.outcome, findings.tally.undecided) == ("inconclusive", 12)


@pytest.mark.parametrize(
    ("tally", "strict", "outcome"),
    [
        (Tally(500, 9), False, "inconclusive"),
        (Tally(500, 10), False, "holds"),
        (Tally(50, 24, undecided=26), False, "inconclusive"),
        (Tally(50, 24, missing=26), False, "holds"),
        (Tally(50, 24, missing=26), True, "inconclusive"),
    ],
)
def test_too_few_decided_examples_are_inconclusive(tally, strict, outcome):
    assert Findings(tally, 50, strict=strict).outcome == outcome


@pytest.mark.parametrize("seed", range(4))
def test_a_counterexample_meets_the_assumptions(seed):
    """A ninth of the examples meet them, and one in fifteen of those fails."""
    claim = stated("holling", "stable", assume=["K > 13.5", "q > 1.5"])
    found = search(claim, seed=seed).counterexample
    assert found.values["K"] > 13.5
    assert found.values["q"] > 1.5


def test_an_assumed_equality_ties_the_setting():
    found = search(stated("lv", "a < 3", assume=["b = 2 a and 0.3 == f"])).counterexample
    assert (found.values["b"], found.values["f"]) == (2 * found.values["a"], 0.3)


def test_an_assumed_equality_never_leaves_a_given_range():
    claim = stated("lv", "a < 3", {"a": "1:2"}, ["a == 5"])
    assert search(claim, 5).outcome == "inconclusive"


def drawn(monkeypatch, claim, examples, seed):
    points = []

    def watched(*arguments):
        points.append((made := trial.attempt(*arguments)).point)
        return made

    monkeypatch.setattr("predprey_tui.claims.search.attempt", watched)
    search(claim, examples, seed)
    return points


def test_a_wide_range_is_sampled_in_every_decade(monkeypatch):
    points = drawn(monkeypatch, stated("growth", "exists(a)", {"a": "1e-6:100"}), 100, 0)
    decades = Counter(math.floor(math.log10(point["a"])) for point in points)
    assert all(decades[power] >= 3 for power in range(-6, 2))


def test_the_seed_decides_the_examples(monkeypatch):
    claim = stated("lv", "a + b > 0")
    first, again, other = (drawn(monkeypatch, claim, 30, seed) for seed in (1, 1, 2))
    assert first == again != other


def test_cancelling_stops_before_the_next_example():
    tallies = []
    with pytest.raises(Cancelled), stop_when(lambda: len(tallies) >= 100):
        search(stated("lv", "a > 0"), 10**6, on_progress=tallies.append)
    assert len(tallies) == 100


def test_the_time_budget_keeps_what_was_seen(monkeypatch):
    class Clock:
        monotonic = count().__next__

    monkeypatch.setattr("predprey_tui.claims.search.time", Clock)
    findings = search(stated("lv", "a > 0"), 10**6, seconds=100)
    assert findings.out_of_time
    assert 10 <= findings.tally.decided <= 100
    assert findings.summary.endswith("tries. Time ran out.")
