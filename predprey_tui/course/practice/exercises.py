"""The steps of an "On your own" part, on a model that is drawn for one student."""

from dataclasses import replace
from functools import lru_cache
from random import Random

from predprey_tui.course.format.lesson import Exercise, Step
from predprey_tui.course.format.step_setup import blamed_on
from predprey_tui.course.practice.problems import STEPS, Problem, compose, species_for
from predprey_tui.course.practice.templates import FOLDER, Structure, Templates, read_templates
from predprey_tui.support.errors import InputError, unknown

# Seeds that are tried before a structure is said to have no fair numbers for these steps.
_TRIES = 3


def unseen_step(blank: Step, seed: str, number: int) -> Step:
    """The structures take turns, in an order that the seed fixes."""
    exercise = blank.exercise
    assert exercise
    templates = templates_for(exercise)
    structures = structures_of(exercise, templates)
    Random(seed).shuffle(structures)
    chosen = structures[number % len(structures)]
    with blamed_on(exercise.origin, "structures"):
        problem = unseen_problem(
            templates, chosen, exercise.steps, blank.key[:2], f"{seed}/{number}"
        )
    question = f"**{exercise.question}**\n\n" * bool(
        exercise.question and blank.key == blank.together[0]
    )
    step = problem.part.steps[exercise.steps.index(blank.key.step)]
    return replace(
        step,
        exercise=exercise,
        text=question + step.text,
        optional=blank.optional,
        together=blank.together,
    )


def templates_for(exercise: Exercise) -> Templates:
    """Those in the lesson's folder, or else in the course's."""
    lesson = exercise.lesson_folder
    return read_templates(lesson if (lesson / FOLDER).is_dir() else lesson.parent)


def structures_of(exercise: Exercise, templates: Templates) -> list[Structure]:
    for index, name in enumerate(exercise.steps[1:-1]):
        if name not in STEPS:
            raise exercise.origin.error(unknown("step", name, STEPS), "steps", index)
    for index, name in enumerate(exercise.structures):
        with blamed_on(exercise.origin, "structures", index):
            if name not in templates.structures:
                raise unknown("structure", name, templates.structures)
            count = len(templates.structures[name].species)
            for step in exercise.steps:
                if count not in species_for(templates, step):
                    raise InputError(f"'{step}' cannot be asked of '{name}', with {count} species.")
    return [templates.structures[name] for name in exercise.structures]


@lru_cache(maxsize=4)
def unseen_problem(
    templates: Templates,
    structure: Structure,
    plan: tuple[str, ...],
    key: tuple[str, str],
    seed: str,
) -> Problem:
    random = Random(seed)
    for _ in range(_TRIES):
        if problem := compose(
            templates, structure, plan, random.randrange(10**9), key, in_full=True
        ):
            return problem
    raise InputError(f"No numbers make '{structure.id}' fair for all these steps. Leave it out.")
