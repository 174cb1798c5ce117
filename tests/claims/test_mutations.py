"""Each model's equations are corrupted in turn, and some claim must go red each time."""

from dataclasses import replace
from functools import cache, partial
from random import Random

import pytest

from predprey_tui.claims.catalogue import select
from predprey_tui.claims.explore import spread
from predprey_tui.claims.space import point_at
from predprey_tui.claims.trial import TrialResult, attempt
from predprey_tui.expressions import Apply, Name, Number, source
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.validation import validated

PLACES = 3
KINDS = ("sign", "coefficient", "dropped term")
RED = (TrialResult.FAILS, TrialResult.MISSING)


def corruptions(node, kind):
    """Every tree that differs from this one by one corruption of this kind."""
    match kind, node:
        case "sign", Apply("+" | "-" as op, args):
            yield Apply("+" if op == "-" else "-", args)
        case "sign", Apply("neg", (inner,)):
            yield inner
        case "coefficient", Name() | Number():
            yield Apply("*", (Number(1.05), node))
        case "dropped term", Apply("+" | "-" as op, (left, right)):
            yield left
            yield right if op == "+" else Apply("neg", (right,))
    for index, arg in enumerate(node.args if isinstance(node, Apply) else ()):
        for changed in corruptions(arg, kind):
            yield Apply(node.op, (*node.args[:index], changed, *node.args[index + 1 :]))


def mutants(model, kind):
    """Of the equations, and of the formulas of the states that they use."""
    for state in model.states:
        negated = [Apply("neg", (state.equation,))] * (kind == "sign")
        for equation in (*negated, *corruptions(state.equation, kind)):
            states = [replace(x, equation=equation) if x is state else x for x in model.states]
            yield f"{state.name}' = {source(equation)}", replace(model, states=tuple(states))
    for name in sorted(model.names_in_equations & model.varying & model.formulas.keys()):
        for value in corruptions(model.formulas[name].value, kind):
            formulas = {**model.formulas, name: replace(model.formulas[name], value=value)}
            yield f"{name} = {source(value)}", replace(model, formulas=formulas)


def result(conjecture, place):
    positions = dict(zip(conjecture.order, place, strict=True))
    return attempt(conjecture, partial(point_at, conjecture, positions)).result


@cache
def holds_when_intact(claim_id, place):
    return result(select([claim_id])[0].conjecture, place) is TrialResult.HOLDS


def goes_red(claim, mutant):
    """By a plain counterexample, or a quantity that is gone, where the true model passes."""
    corrupted = claim.about(mutant)
    return any(
        result(corrupted, place) in RED and holds_when_intact(claim.id, place)
        for place in spread(len(corrupted.order), PLACES, Random(claim.id))
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("model_id", built_in_ids())
def test_some_claim_goes_red(model_id, kind):
    claims = [claim for claim in select(models=[model_id]) if claim.expected == "holds"]
    # The catalogue gives costly claims fewer examples.
    claims.sort(key=lambda claim: -claim.examples * bool(claim.ranges))
    survivors, tried = [], 0
    for change, mutant in mutants(load_model(model_id), kind):
        tried += 1
        mutant = validated(mutant)
        if red := next((claim for claim in claims if goes_red(claim, mutant)), None):
            claims.insert(0, claims.pop(claims.index(red)))
        else:
            survivors.append(change)
    assert tried >= 2
    assert not survivors


def test_verify_fails_on_a_corrupted_model(predprey, monkeypatch, tmp_path):
    _, mutant = next(mutants(load_model("solar"), "coefficient"))
    claim = replace(select(["solar-divergence"])[0])
    monkeypatch.setattr("predprey_tui.claims.claim.load_model", lambda _: validated(mutant))
    monkeypatch.setattr("predprey_tui.cli.verify.select", lambda *_: [claim])
    finished = predprey("verify", "--junit", tmp_path / "report.xml")
    assert finished.status == 1
    assert "FAIL solar-divergence" in finished.out
    assert "predprey lab solar" in finished.out
    assert "<failure" in (tmp_path / "report.xml").read_text("utf-8")
