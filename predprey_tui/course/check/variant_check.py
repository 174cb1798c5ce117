"""What differs from student to student is checked in many of its variants."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from random import Random

from predprey_tui.course.check.keys import disagreements
from predprey_tui.course.check.step_check import StepCheck
from predprey_tui.course.format import drawn
from predprey_tui.course.format.lesson import Answer, Exercise, Origin, Step
from predprey_tui.course.marking.follow_through import marker_of
from predprey_tui.course.marking.question import value_in
from predprey_tui.course.practice import exercises
from predprey_tui.course.practice.casting import cast_of
from predprey_tui.course.practice.drawing import specimens
from predprey_tui.course.practice.exact.writing import assignments
from predprey_tui.course.practice.problems import Problem, problem_on, suits
from predprey_tui.course.practice.templates import ANALYSIS, Structure, Templates
from predprey_tui.course.practice.variants import NONE_ALLOWED, variant
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import FileError

MOST_VARIANTS = 60
"""Of a step with drawn numbers. If it has no more, all are tried."""
PROBLEMS = 5
"""Of each skill on each structure, and of each structure in an exercise."""

SEED = "check"


class VariantCheck:
    """Each line of a file gets one finding: that of the first variant to show it."""

    def __init__(self) -> None:
        self._faults: dict[tuple[str, int], FileError] = {}
        self._warnings: dict[tuple[str, int], FileError] = {}

    @property
    def faults(self) -> list[FileError]:
        return list(self._faults.values())

    @property
    def warnings(self) -> list[FileError]:
        return list(self._warnings.values())

    def step(self, step: Step) -> "VariantCheck":
        try:
            if not step.exercise:
                self._drawn(step)
            elif step.key == step.together[0]:
                self._exercise(step.exercise, step)
        except FileError as fault:
            self._note(fault)
        return self

    def structure(self, templates: Templates, structure: Structure) -> "VariantCheck":
        origin, random = structure.origin, Random(SEED)
        if not next(specimens(cast_of(structure, random), random), None):
            problem = (
                "No numbers were found at which all its species coexist, with equilibria that are"
                " simple, isolated and clear in kind. Change its parts, or widen their values."
            )
            self._note(origin.error(problem, "parts"))
            return self
        for skill in (*templates.skills, ANALYSIS):
            for seed in range(PROBLEMS * suits(templates, skill, structure)):
                if not (drawn_problem := problem_on(templates, structure, skill, seed)):
                    self._note(_unfit(structure, skill), skill)
                    break
                self._keys(drawn_problem, origin)
        return self

    def _note(self, error: FileError, about: str = "", *, is_warning: bool = False) -> None:
        found = self._warnings if is_warning else self._faults
        found.setdefault((error.name + about, error.line), error)

    def _keys(self, problem: Problem, origin: Origin) -> None:
        where = f"In '{problem.structure}' with {assignments(problem.specimen.values)}, the key to"
        for name in disagreements(problem):
            self._note(origin.error(f"{where} '{name}' disagrees with the engine."))
        for step in filter(_refuses_its_key, problem.part.steps):
            self._note(origin.error(f"{where} '{step.key.step}' would be refused."))

    def _exercise(self, exercise: Exercise, first: Step) -> None:
        templates = exercises.templates_for(exercise)
        for index, structure in enumerate(exercises.structures_of(exercise, templates)):
            draw = partial(exercises.unseen_problem, templates, structure, exercise.steps)
            try:
                for seed in range(PROBLEMS):
                    self._keys(draw(first.key[:2], str(seed)), exercise.origin)
            except InputError as error:
                self._note(exercise.origin.error(error, "structures", index), structure.id)

    def _drawn(self, step: Step) -> None:
        origin = step.setup.origins["drawn"]
        sets = list(islice(drawn.draws(step.setup, SEED), MOST_VARIANTS))
        if not sets:
            raise step.setup.origins["drawn_if"].error(NONE_ALLOWED, "drawn_if")
        if len(sets) == 1:
            raise origin.error("This gives every student the same numbers. Add more.", "drawn")
        answers = set()
        for number, numbers in enumerate(sets):
            variant_of = partial(variant, seed=SEED, number=number)
            proof = StepCheck(variant_of(step), variant_of, draws_plots=number < PROBLEMS).run()
            where = ", ".join(f"{name} = {text}" for name, text in numbers.items())
            for is_warning, errors in ((False, proof.faults), (True, proof.warnings)):
                for each in errors:
                    error = FileError(each.name, each.line, f"With {where}: {each.problem}")
                    self._note(error, is_warning=is_warning)
            if proof.faults:
                return
            answers.add(tuple(_numbers_asked(proof.step)))
        if len(answers) == 1 and answers != {()} and step.together == (step.key,):
            problem = "The answer is the same whatever is drawn."
            self._note(origin.error(problem, "drawn"), is_warning=True)


def _refuses_its_key(step: Step) -> bool:
    formulas = (x for x in step.questions if isinstance(x, Answer) and x.is_formula)
    try:
        for question in formulas:
            marker_of(question, step).read(question.expected)
    except InputError:
        return True
    return False


def _numbers_asked(step: Step) -> Iterator[str]:
    for question in step.questions:
        if isinstance(question, Answer) and not question.is_formula:
            marker = marker_of(question, step)
            yield f"{value_in(marker.expected, marker.here) or 0:.6g}"


def _unfit(structure: Structure, skill: str) -> FileError:
    problem = f"No numbers were found that make a fair problem for '{skill}'."
    if skill in structure.also:
        return structure.origin.error(f"{problem} Take it out of also.", "also")
    return structure.origin.error(f'{problem} Add never = ["{skill}"].')
