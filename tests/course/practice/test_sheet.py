import json
import os
import subprocess
import sys

import pytest

from predprey_tui.expressions import Values, evaluate, parse


def sheet(predprey, *words):
    done = predprey("practice", "--json", "--sheet", *words)
    assert (done.status, done.err) == (0, "")
    return json.loads(done.out)["problems"]


def test_the_equilibria_in_the_json_are_those_of_its_equations(predprey):
    problems = sheet(predprey, 6, "--seed", 2, "--skill", "equilibria")
    assert len({each["structure"] for each in problems}) == 6
    for problem in problems:
        model, (question,) = problem["model"], problem["questions"]
        assert question["skill"] == "equilibria" and question["text"] and question["answer"]
        for point in question["answer"]:
            scope = Values(model["parameters"] | point)
            rates = [evaluate(parse(rate), scope) for rate in model["equations"].values()]
            assert rates == pytest.approx([0] * len(point), abs=1e-12)


def test_a_classification_follows_from_the_jacobian_at_the_same_place(predprey):
    questions = sheet(predprey, 1, "--seed", 1, "--skill", "analysis")[0]["questions"]
    jacobian, kind = (
        next(x for x in questions if x["skill"] == y) for y in ("jacobian", "classify")
    )
    (a, b), (c, d) = jacobian["answer"]
    assert jacobian["at"] == kind["at"]
    assert (kind["trace"], kind["det"]) == pytest.approx((a + d, a * d - b * c))


def test_the_key_comes_after_the_same_questions_and_only_if_asked_for(predprey):
    questions = predprey("practice", "--sheet", 14, "--seed", 1).out
    with_key = predprey("practice", "--sheet", 14, "--seed", 1, "--key").out
    assert with_key.startswith(questions) and "Key to" in with_key and "Key to" not in questions
    assert max(map(len, with_key.splitlines())) < 80
    assert not {*with_key} & {*"${}*\x1b"}
    assert predprey("practice", "--sheet", 14, "--seed", 2).out != questions


def test_a_seed_gives_the_same_sheet_in_another_process(predprey):
    words = ["practice", "--sheet", "6", "--seed", "3", "--key", "--json"]
    other = subprocess.run(
        [sys.executable, "-m", "predprey_tui", *words],
        env=os.environ | {"PYTHONHASHSEED": "5"},
        capture_output=True,
        text=True,
    )
    assert other.stdout == predprey(*words).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [("--sheet 0", "from 1 to"), ("--sheet 2 --skill hoof", "hopf"), ("--seed 0", "--sheet")],
)
def test_bad_input_gets_one_line(predprey, words, cause):
    done = predprey("practice", *words.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and cause in done.err
