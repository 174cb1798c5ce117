"""The prover can fail: it proves nothing that the engine breaks, and no corrupted model."""

from collections import Counter

import pytest
from hypothesis import given, settings

from predprey_tui.claims.catalogue import catalogue
from predprey_tui.claims.search import search
from predprey_tui.models.library import load_model
from predprey_tui.models.validation import validated
from predprey_tui.symbolic.proving.problem import Answer, Cover
from tests.claims.test_mutations import KINDS, mutants
from tests.symbolic.proving.asking import decision, is_proved, stated
from tests.symbolic.proving.statements import statements

CLAIMS = catalogue()
HEADLINES = {
    "solar-eta-at-rest": Cover.ALLOWED,
    "solar-pyramid": Cover.ALLOWED,
    "solar-divergence": Cover.ALLOWED,
    "solar-dulac": Cover.POSITIVE,
    "solar-always-a-sink": Cover.ALLOWED,
    "solar-no-overgrowth": Cover.POSITIVE,
    "solar-lyapunov": Cover.POSITIVE,
    "forced-divergence": Cover.ALLOWED,
    "holling-hopf": Cover.POSITIVE,
    "nakajima-theorem2": Cover.POSITIVE,
}


def test_fifty_claims_are_proved_with_the_headlines_and_no_refuted_one():
    decisions = {name: decision(claim.conjecture) for name, claim in CLAIMS.items()}
    proved = [name for name, found in decisions.items() if found.answer is Answer.PROVED]
    assert len(proved) >= 50
    assert {name: decisions[name].cover for name in HEADLINES} == HEADLINES
    assert [name for name in proved if CLAIMS[name].expected == "refuted"] == []
    assert all(found.reason for name, found in decisions.items() if name not in proved)


@pytest.mark.parametrize("claim_id", ["solar-divergence", "holling-hopf", "lv-fixed-point"])
def test_a_corrupted_model_loses_its_proof(claim_id):
    claim = CLAIMS[claim_id]
    corrupted = [x for kind in KINDS for _, x in list(mutants(load_model(claim.model), kind))[::4]]
    conjectures = [claim.about(validated(mutant)) for mutant in corrupted]
    broken = [each for each in conjectures if search(each, 6).counterexample]
    assert len(broken) >= 3
    assert not any(map(is_proved, broken))


@pytest.mark.parametrize("model", ["logistic", "holling", "oscillator"])
def test_no_generated_statement_is_both_proved_and_broken(model):
    seen = Counter()

    @settings(max_examples=30)
    @given(statements(load_model(model)))
    def check(statement):
        conjecture = stated(model, statement, " ".join(load_model(model).parameters[:3]))
        proved, broken = is_proved(conjecture), bool(search(conjecture, 12).counterexample)
        seen[proved, broken] += 1
        assert not (proved and broken)

    check()
    assert seen[True, False] >= 3 and seen[False, True] >= 3
