"""What the prover adds to a search: a proof, a counterexample that sampling missed, or a reason.

The solver is never the only witness. Its counterexample counts once the engine has confirmed it,
and its proof once the engine has seen the statement hold somewhere.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.findings import Conclusion, Findings, Proof
from predprey_tui.expressions import NoValue
from predprey_tui.models.validation import ModelError
from predprey_tui.symbolic.proving.problem import Answer, Decision, Point, Problem
from predprey_tui.symbolic.proving.request import SECONDS, decision_on

if TYPE_CHECKING:
    from predprey_tui.claims.trial import Trial


def problem_of(conjecture: Conjecture) -> Problem:
    vary = conjecture.vary
    ranges = {name: (vary[name].low, vary[name].high) for name in conjecture.order}
    return Problem(conjecture.base, conjecture.statement, ranges, conjecture.assumptions)


def settled(conjecture: Conjecture, findings: Findings, seconds: float = SECONDS) -> Findings:
    """Asks the prover about what the search could not break. It blocks, as `search` does."""
    if findings.counterexample:
        return findings
    return with_decision(conjecture, findings, decision_on(problem_of(conjecture), seconds))


def with_decision(conjecture: Conjecture, findings: Findings, decision: Decision) -> Findings:
    if decision.answer is Answer.PROVED:
        return _with_proof(conjecture, findings, decision)
    if findings.counterexample:
        return findings
    if failure := next((x for x in _trials(conjecture, decision.points) if x.counterexample), None):
        from predprey_tui.claims.shrink import improvements

        *_, roundest = failure, *improvements(conjecture, failure, {})
        return replace(findings, counterexample=roundest.counterexample, found_by_solver=True)
    return replace(findings, why_unproved=decision.reason)


def _with_proof(conjecture: Conjecture, findings: Findings, decision: Decision) -> Findings:
    from predprey_tui.claims.trial import TrialResult

    if findings.counterexample:
        return replace(findings, is_contradicted=True)
    if findings.outcome is Conclusion.INCONCLUSIVE:
        if findings.strict and decision.has_gaps:
            return replace(findings, why_unproved="too often it has no value")
        trials = () if findings.tally.decided else _trials(conjecture, decision.points)
        if not findings.tally.decided and all(x.result is not TrialResult.HOLDS for x in trials):
            return replace(findings, why_unproved="the lab could confirm it at no settings at all")
    assert decision.cover
    proof = Proof(
        decision.cover,
        tuple(conjecture.vary),
        decision.has_gaps,
        bool(conjecture.assumptions),
        decision.is_at_rest,
        conjecture.model.is_driven,
    )
    return replace(findings, proof=proof)


def _trials(conjecture: Conjecture, points: Iterable[Point]) -> "list[Trial]":
    # Imported here, so that a screen can list claims and results before NumPy has loaded.
    from predprey_tui.claims.space import contains
    from predprey_tui.claims.trial import attempt

    trials = []
    for point in points:
        with suppress(NoValue, ModelError):
            if contains(conjecture, point):
                trials.append(attempt(conjecture, {x: point[x] for x in conjecture.vary}.copy))
    return trials
