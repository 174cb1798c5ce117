"""What `check` makes of drawn numbers, follow-through and a teacher's templates."""

import json

import pytest

ANSWER = (
    '[[step]]\nid = "s"\ntitle = "T"\ntext = "T"\nkind = "answer"\nhints = ["H"]\nsolution = "S"\n'
)
# The line of each fault is marked with "#!".
FAULTS = {
    "With a = 5: This has no value": f'{ANSWER}number = "1 / (a - 5)" #!\n'
    f"drawn = {{ a = [2, 3, 5] }}",
    "With a = 2: This wrong answer would be accepted": f'{ANSWER}number = "a^2"\n'
    'drawn = { a = [2, 3, 5] }\nwrong = [{ answer = "2 a", feedback = "F" }] #!',
    "The answer is not p_eq": f'{ANSWER}number = "10 a"\nasks = "p_eq" #!\n'
    "drawn = { a = [2, 3], alpha = [0.1, 0.2] }",
    "allows none": f'{ANSWER}number = "a"\ndrawn = {{ a = [2, 3] }}\ndrawn_if = "a > 4" #!',
    "the same numbers": f'{ANSWER}number = "a"\ndrawn = {{ a = [2] }} #!',
    "list of numbers": f'{ANSWER}number = "a"\ndrawn = {{ a = ["two"] }} #!',
    "Did you mean alpha": f'{ANSWER}number = "a"\ndrawn = {{ alpah = [2, 3] }} #!',
    "no earlier answer": f'{ANSWER}number = "2"\nfollows = "2 x" #!',
    "not the right answer": f'{ANSWER}number = "2"\nname = "x"\n'
    + ANSWER.replace('"s"', '"t"')
    + 'number = "5"\nfollows = "2 x" #!',
    "Did you mean chain": 'structures = ["chian"] #!\nsteps = ["equilibria"]',
    "cannot be asked of": 'structures = ["chain"] #!\nsteps = ["nullclines"]',
    "Did you mean flow": 'structures = ["effort"]\nsteps = ["flwo"] #!',
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_found_on_its_line(predprey, write_lesson, words):
    folder = write_lesson(FAULTS[words])
    line = 3 + FAULTS[words].partition("#!")[0].count("\n")
    done = predprey("check", folder)
    assert done.status == 1
    assert any(f"1.toml:{line}:" in x and words in x for x in done.out.splitlines()), done.out


STRUCTURE = """
[[structure]]
id = "snails"
title = "Snails"
story = "Snails in a garden."
species = ["snails"]
parts = [{parts}]
"""


@pytest.fixture
def course_with(write_lesson):
    def make(templates):
        folder = write_lesson(f'{ANSWER}number = "2"').parent
        (folder / "practice").mkdir()
        (folder / "practice" / "ours.toml").write_text(templates)
        return folder

    return make


def test_a_teachers_template_is_checked_and_set(predprey, course_with):
    folder = course_with(STRUCTURE.format(parts='["crowded", "snails"], ["quota", "snails"]'))
    assert "1 structure: 0 faults" in predprey("check", folder).out
    done = predprey(
        "practice", "--sheet", 12, "--skill", "stability", "--json", "--lessons", folder
    )
    assert "snails" in [each["structure"] for each in json.loads(done.out)["problems"]]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ('["exponential", "snails"], ["effort", "snails"]', "No numbers were found"),
        ('["logistik", "snails"]', "Did you mean logistic"),
    ],
)
def test_a_degenerate_or_misspelt_template_is_rejected(predprey, course_with, parts, words):
    done = predprey("check", course_with(STRUCTURE.format(parts=parts)))
    assert done.status == 1 and "ours.toml:7:" in done.out and words in done.out
