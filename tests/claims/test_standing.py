"""Proofs as `conjecture` and `verify` report them, through the real child process."""

import json
import shlex
import subprocess
import sys
from dataclasses import replace

import pytest

from predprey_tui import analyze
from predprey_tui.claims.catalogue import select
from predprey_tui.claims.search import search
from predprey_tui.claims.standing import problem_of, with_decision
from predprey_tui.symbolic.child import ChildFailed
from predprey_tui.symbolic.proving.problem import Answer, Cover, Decision
from predprey_tui.symbolic.proving.request import decision_on, decisions_on
from tests.symbolic.proving.asking import decision, stated

FALSE_PROOF = Decision(Answer.PROVED, cover=Cover.ALLOWED)


def settled_here(conjecture):
    return with_decision(conjecture, search(conjecture, 12), decision(conjecture))


def test_a_proof_says_what_it_covers(predprey):
    finished = predprey("conjecture", "solar", "eta_eq <= 1", "--vary", "gamma,z", "--examples", 12)
    assert finished.status == 0
    assert "Proved for all allowed values of γ and z." in finished.out
    assert "evidence" not in finished.out


def test_a_sliver_that_sampling_misses_is_refuted_and_opens_in_the_lab(predprey):
    statement = "abs(n_eq - 31.4159) > 1e-4"
    finished = predprey("conjecture", "lv", statement, "--vary", "b", "--examples", 20, "--json")
    found = json.loads(finished.out)
    assert (finished.status, found["outcome"], found["proved"]) == (1, "refuted", False)
    assert found["decided"] == 20 and "The solver found" in found["remark"]
    assert analyze("lv", statement, settings=found["counterexample"]) == {statement: False}
    assert f"b={found['counterexample']['b']}" in shlex.split(found["command"])


def test_verify_gives_all_three_verdicts(predprey):
    ids = ["growth-curve", "growth-ceiling", "growth-width-printed"]
    claims = json.loads(predprey("verify", *ids, "--examples", 12, "--json").out)["claims"]
    assert [x["proved"] for x in claims] == [False, True, False]
    assert [x["standing"] for x in claims] == ["tested", "proved", "refuted"]
    assert "n_end" in claims[0]["why_not_proved"]
    assert claims[1]["decided"] == 12


def test_a_proof_of_what_is_refuted_fails_the_run(predprey, monkeypatch):
    lies = lambda problems: (FALSE_PROOF for _ in problems)  # noqa: E731
    monkeypatch.setattr("predprey_tui.claims.verify.decisions_on", lies)
    finished = predprey("verify", "solar-dissipative")
    assert finished.status == 1
    assert "the solver also proved it" in " ".join(finished.out.split())


def test_the_engine_must_confirm_the_solvers_counterexample():
    findings = settled_here(stated("lv", "a (1 + 1e-14) <= a", "a"))
    assert findings.standing == "tested"
    assert "too little for the lab to confirm" in findings.remark


def test_a_proof_needs_the_engine_to_see_it_hold_once():
    assert settled_here(stated("lv", "a < a (1 + 1e-14)", "a")).standing == "inconclusive"
    assert settled_here(stated("lv", "a > 3", "a", ["abs(a - 3.7123) < 1e-7"])).standing == "proved"


SPRING = """
[equations]
x = "y"
y = "1 - k x - b y"
[parameters]
b = 1
k = "b^2/4 + 1e-11"
[start]
x = 1
y = 1
"""


@pytest.mark.parametrize(
    ("model", "vary", "true", "false"),
    [
        ("solar", "a z", "eq(sqrt(abs(rate(n)))) == 0", "eq(sqrt(abs(rate(n)))) == 0.001"),
        ("solar", "a z", "eq(abs(rate(p))^0.25) <= 0", "eq(abs(rate(p))^0.25) >= 1"),
        ("solar", "a z", "eq(sign(rate(p))) == 0", "eq(sign(p)) == 0"),
        ("solar", "a z", "eq(if(rate(p) > 0, 1, 0)) == 0", "eq(if(p > 0, 1, 0)) == 0"),
        ("solar", "a z", "eq(rate(p) <= 0)", "eq(rate(p) < 0)"),
        ("lv", "n0=1:9", "start(sqrt(abs(n + 0.1 - n - 0.1))) == 0", "start(sqrt(n - 1)) == 0"),
        ("lv", "a=0.3:1", "if(a >= 0.1 + 0.2, 1, 0) == 1", "if(a == a/3 * 3, 1, 0) == 0"),
        ("lv", "a=0.3:1", "exists(sqrt(a - 0.1 - 0.2))", "exists(sqrt(a - 0.300001))"),
        ("solar", "a z", "exists(eq(sqrt(rate(n))))", "exists(eq(sqrt(-n)))"),
        (SPRING, "b=0.5:5", "omega_1^2 == 1e-11", "omega_1^2 == 2e-11"),
    ],
)
def test_a_root_or_a_step_of_a_rounded_zero_refutes_only_what_is_false(model, vary, true, false):
    assert settled_here(stated(model, true, vary)).standing == "proved"
    assert settled_here(stated(model, false, vary)).standing == "refuted"


def test_an_example_that_misses_an_assumption_by_rounding_refutes_nothing():
    conjecture = stated("lv", "a < 1", "a=0.5:1", ["a + 1e-15 <= 1"])
    assert settled_here(conjecture).standing == "proved"


@pytest.mark.parametrize(
    ("model", "statement", "words"),
    [
        ("lv", "n_eq > 0", "It covers every coexistence equilibrium. It also"),
        ("forced", "n_eq > 0", "every coexistence equilibrium of the averaged model."),
        ("forced", "a > 0", "as they are. It also"),
    ],
)
def test_a_proof_says_which_equilibria_it_is_about(model, statement, words):
    assert words in settled_here(stated(model, statement, "a")).remark


def test_vacuous_assumptions_are_named():
    findings = settled_here(stated("lv", "a > 0", "a", ["a > 2", "a < 1"]))
    assert findings.standing == "inconclusive"
    assert "no allowed settings in the ranges meet the assumptions" in findings.remark


def test_a_time_out_leaves_it_tested():
    problem = problem_of(select(["solar-lyapunov"])[0].conjecture)
    assert decision_on(problem, 1e-6) == Decision(Answer.UNKNOWN, "the solver ran out of time")


def test_a_child_that_dies_costs_one_proof(monkeypatch):
    def dies_on_b(_module, _function, arguments, _silence, _niceness):
        for problem in arguments[0]:
            if "b" in problem.ranges:
                raise ChildFailed("it stopped unexpectedly")
            yield replace(FALSE_PROOF, reason=str(*problem.ranges))

    monkeypatch.setattr("predprey_tui.symbolic.proving.request.streamed", dies_on_b)
    found = decisions_on([problem_of(stated("lv", "a > 0", name)) for name in "abf"])
    assert [x.reason for x in found] == ["a", "the solver failed: it stopped unexpectedly", "f"]


def test_in_a_class_a_proof_is_shared_only_with_the_same_problem(monkeypatch):
    keys = []

    def sharer(key, _run):
        keys.append(key)
        yield FALSE_PROOF

    monkeypatch.setattr("predprey_tui.symbolic.sharing._sharer", sharer)
    conjectures = [
        stated("lv", "a > b", "a"),
        stated("lv", "a > b", "a"),
        stated("lv", "a >= b", "a"),
        stated("lv", "a > b", "a=1:2"),
        stated("lv", "a > b", "a", ["a > 2"]),
        stated("lv", "a > b", "a", b=0.01),
        stated("logistic", "a > b", "a"),
    ]
    assert len(list(decisions_on([problem_of(x) for x in conjectures]))) == len(keys) == 7
    assert keys[0] == keys[1] and len(set(keys)) == 6


def test_the_solver_stays_out_of_the_asking_process():
    code = (
        "import sys; from predprey_tui.cli.main import main;"
        "main(['conjecture', 'lv', 'a > 0', '--examples', '2']);"
        "print({'z3', 'sympy'} & set(sys.modules))"
    )
    out = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "Proved" in out and out.endswith("set()\n")
