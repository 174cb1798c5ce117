import re

import pytest

HEAD = '[[step]]\nid = "s"\ntitle = "T"\n'
TEXT = 'text = "Text"\n'
HELP = f'{TEXT}hints = ["H"]\nsolution = "S"\nknobs = ["a", "beta"]\n'
EXPLORE = f'{HELP}kind = "explore"\n'
ANSWER = f'{HELP}kind = "answer"\n'
BREAK = f'{HELP}kind = "break"\nvary = {{ beta = [0.01, 2] }}\n'
CHOICES = 'choice = [{ text = "A", right = true }, { text = "B", feedback = "F" }]\n'
PREDICT = f'{TEXT}kind = "predict"\n'


def goal(when, mark=""):
    return f'[[step.goal]]\nlabel = "L"\nwhen = "{when}"{mark}\n'


# The line of each fault is marked with "#!".
FAULTS = {
    "Did you mean knobs": f'{TEXT}knob = ["a"] #!',
    "Did you mean explore": f'{TEXT}kind = "explor" #!',
    "belongs to kind = answer": f"{TEXT}number = 3 #!",
    "straight quotes": "text = “Text” #!",
    "must be text": "text = 3 #!",
    "LaTeX": 'text = "\\beta" #!',
    "Two steps have the id": f'{TEXT}[[step]]\nid = "s" #!\ntitle = "T"\n{TEXT}',
    "Did you mean solar": f'{TEXT}model = "soler" #!',
    "no such file": f'{TEXT}data = "counts.csv" #!',
    "Did you mean alpha": f"{TEXT}set = {{ alpah = 2 }} #!",
    "a cannot be -1": f"{TEXT}set = {{ a = -1 }} #!",
    "Did you mean n0": f'{TEXT}knobs = [\n"a",\n"n", #!\n]',
    "Did you mean period": f'{TEXT}readouts = ["perod"] #!',
    "Did you mean phase": f'{TEXT}views = ["phaze"] #!',
    "view is empty": f'{TEXT}views = [{{ kind = "time", show = "n / t_extinct" }}] #!',
    "Unknown name 'q'": f'{TEXT}formulas = {{ Y = "q n" }} #!',
    "In {t_extinct}: No value": 'text = """\nOne\ntwo {t_extinct} #!\n"""',
    "brace has no partner": 'text = "a { b" #!',
    "Exactly one choice": PREDICT + CHOICES.replace("right = true", 'feedback = "F"')[:-1] + " #!",
    "no feedback": PREDICT + CHOICES.replace(', feedback = "F"', "")[:-1] + " #!",
    "This is false here": f'{PREDICT}{CHOICES}then_set = {{ a = 2 }}\nbecause = "p_eq < 15" #!',
    "Move hints above": f'{EXPLORE}solved_by = {{ a = 3 }}\n{goal("a > 2")}hints = ["H"] #!',
    "already met": f"{EXPLORE}solved_by = {{ a = 3 }}\n" + goal("a > 0").replace("]]", "]] #!"),
    "do not meet": f"{EXPLORE}solved_by = {{ a = 2 }}\n{goal('p_eq > 25', ' #!')}",
    "not among this step's knobs": f"{EXPLORE}solved_by = {{ b = 3 }} #!\n{goal('b > 2')}",
    "must be true or false": f"{EXPLORE}solved_by = {{ a = 3 }}\n{goal('a', ' #!')}",
    "bracket is not closed": f'{ANSWER}number = "(a" #!',
    "has no value here": f'{ANSWER}number = "t_extinct" #!',
    "is not n_eq": f'{ANSWER}formula = "a b / beta"\nasks = "n_eq" #!',
    "would be accepted as the right": f'{ANSWER}number = 20\n[[step.wrong]]\nanswer = "n_eq" #!\n'
    'feedback = "F"',
    "already false": f'{BREAK}statement = "n_eq > 30" #!\ncounterexample = {{ beta = 1 }}\n'
    'repair = "beta < 0.04"',
    "no counterexample": f'{BREAK}statement = "n_eq > 10"\ncounterexample = {{ beta = 0.1 }} #!\n'
    'repair = "beta < 0.1"',
    "repair would be refused": f'{BREAK}statement = "n_eq > 10"\ncounterexample = {{ beta = 1 }}\n'
    'repair = "beta < 0.151" #!',
}


@pytest.mark.parametrize("problem", FAULTS)
def test_each_fault_is_reported_once_on_its_line(predprey, write_lesson, problem):
    folder = write_lesson(HEAD + FAULTS[problem])
    lines = (folder / "1.toml").read_text("utf-8").split("\n")
    (line,) = [number for number, text in enumerate(lines, 1) if "#!" in text]
    done = predprey("check", folder)
    assert done.status == 1
    (found,) = [row for row in done.out.splitlines() if f"1.toml:{line}: " in row]
    assert problem in found
    assert done.out.count("1.toml:") == 1


def test_all_faults_come_in_one_run_over_several_processes(predprey, write_lesson):
    no_help = f'{HEAD}text = "{{x}}"\nkind = "answer"\nnumber = 1\ncolour = 2'
    folder = write_lesson(no_help, "= broken", *[HEAD + TEXT] * 2, HEAD + FAULTS["do not meet"])
    (folder / "6.toml").write_text("version = 3")
    (folder / "7.toml.txt").touch()
    done = predprey("check", folder.parent)
    assert re.findall(r"(\d)\.toml", done.out) == list("11112567")
    assert "no hints" in done.out and "no worked solution" in done.out and "Upgrade" in done.out
    assert done.out.endswith("8 faults, 0 warnings.\n")
    assert predprey("check", folder / "3.toml").status == 0
    assert predprey("check", folder / "2.toml").out.endswith("1 fault, 0 warnings.\n")


@pytest.mark.parametrize(("lines", "warned"), [(14, False), (15, True)])
def test_text_that_will_not_fit_with_its_choices_is_a_warning(
    predprey, write_lesson, lines, warned
):
    text = " ".join(["x" * 32] * lines)
    done = predprey("check", write_lesson(f'{HEAD}text = "{text}"\nkind = "predict"\n{CHOICES}'))
    assert done.status == 0
    assert ("warning: This step takes 18 rows" in done.out) == warned


@pytest.mark.parametrize("name", ["missing", "", "notes.txt", "x" * 5000])
def test_a_path_with_no_lessons_is_bad_input(predprey, tmp_path, name):
    (tmp_path / "notes.txt").touch()
    done = predprey("check", tmp_path / name)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)


def test_the_guides_example_passes_and_the_guide_quotes_it_truly(predprey, example):
    done = predprey("check", example)
    assert (done.status, done.out) == (
        0,
        "1 lesson, 2 parts, 12 steps (10 tasks): 0 faults, 0 warnings.\n",
    )
    guide = (example.parent / "writing-lessons.md").read_text("utf-8")
    quoted = "".join(re.findall(r"```toml\n(.*?)```", guide, re.DOTALL)).splitlines()
    assert predprey("check", example.with_name("example-drawn")).status == 0
    paths = example.parent.glob("example-*/*/*.toml")
    written = [x for path in paths for x in path.read_text("utf-8").splitlines()]
    assert quoted and set(quoted) <= set(written)
