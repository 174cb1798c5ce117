"""A user's file of claims: read, checked by `verify`, and added to from the bench."""

import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from predprey_tui.claims.reader import read_claims_file, read_own_claims
from predprey_tui.claims.search import search
from predprey_tui.claims.verify import check
from predprey_tui.claims.writer import with_claim
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import parse_document
from tests.symbolic.proving.asking import stated

ROOT = Path(__file__).parents[2]
HEAD = 'model = "lv"\n[[claim]]\nstatement = "a > 0"\n'


def read(text):
    return read_own_claims(parse_document(text, "mine.toml"), Path())


def test_the_manuals_file_passes_the_manuals_ci_job(predprey, tmp_path, monkeypatch):
    manual = (ROOT / "docs/claims.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    Path("my-claims.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.S)[1], "utf-8")
    finished = predprey(*re.search(r"- run: predprey (.*)", manual)[1].split())
    assert finished.status == 0
    assert "2 of 2 as expected: 1 proved, 1 tested" in finished.out
    assert ElementTree.parse("claims.xml").getroot().get("tests") == "2"


def test_a_model_is_found_from_the_file_and_a_missed_expectation_fails(predprey, tmp_path):
    shutil.copy(ROOT / "tests/fixtures/pp2.toml", tmp_path)
    (path := tmp_path / "mine.toml").write_text(
        'model = "pp2.toml"\nexamples = 12\n[[claim]]\nstatement = "stable"\n'
        '[[claim]]\nmodel = "growth"\nstatement = "n_end > 0"\nexpected = "proved"\n'
    )
    finished = predprey("verify", path, "--json")
    found = [(x["standing"], x["passed"]) for x in json.loads(finished.out)["claims"]]
    assert (finished.status, found) == (1, [("refuted", False), ("tested", False)])


@pytest.mark.parametrize(
    ("lines", "varied"),
    [
        ("", "a b alpha beta f"),
        ('set = { "α" = 1 }', "a b beta f"),
        ('vary = "b"', "b"),
        ('vary = "b"\nset = { b = 1 }', "b"),
        ("ranges = { f = [0, 0.5] }", "f"),
        ('vary = ["a"]\nalso = ["n0"]\nranges = { b = "a:2 a" }', "a n0 b"),
    ],
)
def test_what_varies(lines, varied):
    assert list(read(HEAD + lines)[0].conjecture.vary) == varied.split()


@pytest.mark.parametrize(
    ("top", "own", "varied"),
    [("set = { b = 1 }", 'vary = ["b"]', ["b"]), ('vary = ["a", "b"]', "set = { b = 1 }", ["a"])],
)
def test_a_claim_overrules_the_top_of_the_file(top, own, varied):
    assert list(read(f"{top}\n{HEAD}{own}")[0].conjecture.vary) == varied


def test_a_verdict_gives_its_ranges_and_warns_of_a_likely_slip(predprey, tmp_path):
    (path := tmp_path / "mine.toml").write_text(
        HEAD.replace("a > 0", "n > a") + 'vary = ["a"]\nranges = { a = "1:2" }'
    )
    said = " ".join(predprey("verify", path, "--examples", 12).out.split())
    assert "in the stated ranges" in said and "Ranges: a from 1 to 2" in said
    assert "n is taken at the start" in said


@pytest.mark.parametrize(
    ("text", "line", "mend"),
    [
        ('[[claim]]\nstatement = "a > 0"', 1, "Name the model"),
        (HEAD.replace("lv", "hollin"), 1, "Did you mean holling"),
        (HEAD.replace("lv", "gone.toml"), 1, "no such file"),
        ('model = "lv"\nstatement = "a > 0"', 2, "belongs under a line [[claim]]"),
        ('model = "lv"\n[claim]\nstatement = "a > 0"', 2, "[[claim]]"),
        ('[equations]\nn = "n"', 1, "This is a model"),
        ("version = 9\n" + HEAD, 1, "Upgrade"),
        (HEAD.replace("a > 0", "n_qe > 0"), 3, "Did you mean n_eq"),
        (HEAD.replace("a > 0", "n_eq"), 3, "not true or false"),
        (HEAD + 'asume = ["a > 1"]', 4, "Did you mean assume"),
        (HEAD + 'assume = [\n"a > 1",\n"a >"]', 6, ""),
        (HEAD + 'vary = ["alpah"]', 4, "Did you mean alpha"),
        (HEAD + "vary = 3", 4, "list in quotes"),
        (HEAD + '[claim.ranges]\na = "1:2"\nb = "3:1"', 6, "backwards"),
        (HEAD + 'ranges = { a = "1..2" }', 4, "LOW:HIGH"),
        (HEAD + "[claim.set]\nb = 1\na = -1", 6, "Allowed: a > 0"),
        (HEAD + "set = { a = true }", 4, "needs a number"),
        (HEAD + 'let = { x = "(" }', 4, ""),
        (HEAD + "examples = 0.5", 4, "whole number"),
        (HEAD + "known = { q = 1 }", 4, "each setting that varies"),
        (HEAD + 'ranges = { a = "1:2" }\nknown = { a = -7 }', 5, "outside the ranges"),
        (HEAD + 'let = { a = "0.5" }', 4, "has a meaning already"),
        (HEAD + 'let = { n_eq = "0.5" }', 4, "has a meaning already"),
        ('vary = ["alpha"]\nranges = { alpah = "1:2" }\n' + HEAD, 2, "Did you mean alpha"),
        (HEAD + 'id = "a/b"', 4, "letters, digits"),
        (HEAD + 'id = "x"\n[[claim]]\nid = "x"\nstatement = "a > 1"', 6, "is taken"),
    ],
)
def test_a_fault_is_reported_at_its_line(text, line, mend):
    with pytest.raises(InputError, match=f"^mine.toml:{line}: .*{re.escape(mend)}"):
        read(text)


@pytest.mark.parametrize(
    "conjecture",
    [
        stated("logistic", 'kind != "saddle"', "b=0.3:3 c", ["c > 1"], k="2 a"),
        stated("lv", "n_eq > 10", "b beta=b/100:b"),
        stated("lv", "n_eq > 10", ""),
    ],
    ids=["mostly without a value", "refuted", "nothing varies"],
)
def test_a_saved_claim_passes_as_it_stood(conjecture, tmp_path):
    earlier = parse_document('# Mine.\nmodel = "growth"\n[[claim]]\nstatement = "a > 0"', "mine")
    text = with_claim(earlier, conjecture.model.id, conjecture, search(conjecture, 30))
    (tmp_path / "mine.toml").write_text(text, "utf-8")
    _, saved = read_claims_file(tmp_path / "mine.toml")
    assert text.startswith(earlier.text)
    assert (saved.conjecture.base, saved.conjecture.vary) == (conjecture.base, conjecture.vary)
    assert check(saved, 20).passed


@pytest.mark.parametrize("text", ['[equations]\nn = "n"', 'title = "My notes"', 'assume = "a > 1"'])
def test_nothing_is_added_to_a_file_of_another_kind(text):
    with pytest.raises(InputError):
        with_claim(parse_document(text, "mine.toml"), "lv", stated("lv", "a > 0"), None)
