"""The catalogue itself, seeded, as `predprey verify` runs it."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from predprey_tui.claims.catalogue import catalogue
from predprey_tui.claims.reader import read_claims
from predprey_tui.claims.space import contains
from predprey_tui.claims.verify import check
from predprey_tui.dynamics.vocabulary import QUANTITIES, measured_names
from predprey_tui.expressions import Apply, names_in, walk
from predprey_tui.expressions.functions import FORMS
from predprey_tui.models.library import built_in_ids
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import parse_document

CLAIMS = catalogue()
REFUTED = [claim for claim in CLAIMS.values() if claim.expected == "refuted"]
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("claim_id", CLAIMS)
def test_comes_out_as_expected(claim_id):
    result = check(CLAIMS[claim_id], seed=0)
    assert result.passed, f"{result.findings.summary} {result.findings.tally}"
    assert not re.search(r"\bprove[dn]\b", result.findings.summary)


def test_every_model_lesson_and_text_has_claims():
    lessons = tomllib.loads((ROOT / "lessons/course.toml").read_text("utf-8"))["lessons"]
    assert {claim.lesson for claim in CLAIMS.values()} == set(lessons)
    assert {claim.model for claim in CLAIMS.values()} == set(built_in_ids())
    for text in ("Part I,", "Part II,", "Textbook", "Untangling", "Nakajima"):
        assert sum(text in claim.source for claim in CLAIMS.values()) >= 10


def test_each_refuted_claim_has_a_repair_that_holds_and_a_known_case_in_its_ranges():
    for claim in REFUTED:
        assert CLAIMS[claim.repair].expected == "holds"
        assert CLAIMS[claim.repair].model == claim.model
        assert claim.known.keys() == claim.conjecture.vary.keys()
        assert contains(claim.conjecture, claim.known), claim.id


def test_claims_that_a_proof_points_to_exist():
    for claim in CLAIMS.values():
        pointers = re.findall(rf"\b(?:{'|'.join(built_in_ids())})-[a-z0-9-]+", claim.proof)
        assert set(pointers) <= CLAIMS.keys(), claim.id


def test_only_arithmetic_about_sunlight_goes_without_the_equations():
    def asks_the_engine(claim):
        statement, model = claim.conjecture.statement, claim.conjecture.model
        forms = {node.op for node in walk(statement) if isinstance(node, Apply)} - {"at", "start"}
        names = set(names_in(statement))
        return forms & FORMS.keys() or names & {*QUANTITIES, *measured_names(model)}

    others = [claim.id for claim in CLAIMS.values() if not asks_the_engine(claim)]
    assert others == ["solar-flux-printed", "solar-window"]


@pytest.mark.parametrize(
    "claim_id",
    [
        "lv-one-period",
        "solar-worst-gamma-printed",
        "solar-no-overgrowth-if-weak",
        "forced-phase-printed",
        "forced-spiral-has-peak",
        "holling-further-faster",
        "holling-type3-always-stable",
        "nakajima-proof-line-printed",
    ],
)
def test_the_search_refutes_without_the_known_case(claim_id):
    assert check(replace(CLAIMS[claim_id], known=None)).outcome == "refuted"


@pytest.mark.parametrize(
    ("lines", "problem"),
    [
        ('prof = "x"', "Did you mean proof"),
        ('proof = "x"\nexpected = "refuted"', "needs the key repair"),
        ('proof = "x"\nexpected = "true"', '"holds" or "refuted"'),
    ],
)
def test_a_faulty_entry_is_refused(lines, problem):
    head = 'version = 1\nlesson = "x"\nvary = []\n[ranges]\n[[claim]]\n'
    entry = 'id = "x"\nsays = "x"\nstatement = "stable"\nsource = "x"\n'
    with pytest.raises(InputError, match=problem):
        read_claims(parse_document(head + entry + lines, "claims.toml"), "lv")


def test_the_manual_names_real_claims():
    manual = (ROOT / "docs/claims.md").read_text("utf-8")
    named = re.findall(rf"`((?:{'|'.join(built_in_ids())})-[a-z0-9-]+)`", manual)
    assert len(named) > 20
    assert set(named) <= CLAIMS.keys() | {claim.lesson for claim in CLAIMS.values()}
