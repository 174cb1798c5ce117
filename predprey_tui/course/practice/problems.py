"""A problem: a structure, drawn numbers, and the steps of one skill or of a full analysis."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from random import Random

from predprey_tui.course.format.lesson import Part, Step, linked
from predprey_tui.course.practice.casting import cast_of
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable
from predprey_tui.course.practice.drawing import specimens
from predprey_tui.course.practice.exact.solving import NotByHand
from predprey_tui.course.practice.questions import (
    equilibria,
    faults,
    linear,
    matching,
    plane,
    rescaling,
    thresholds,
    words,
)
from predprey_tui.course.practice.specimen import Specimen
from predprey_tui.course.practice.templates import ANALYSIS, MOST_SPECIES, Structure, Templates
from predprey_tui.course.progress.records import PRACTICE
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.work import checkpoint

# By id. That of a task is its skill's, or begins with it and a hyphen.
STEPS: dict[str, Callable[[Composer], Question | None]] = {
    "story": words.story,
    **{f"equations-{number}": words.equation for number in (1, 2, 3)},
    "terms": words.term,
    "nullclines": plane.nullclines,
    "nullclines-sketch": plane.sketch,
    "flow": plane.flow,
    "equilibria-count": equilibria.count,
    "equilibria": equilibria.equilibria,
    "stability-slope": linear.derivatives,
    "stability": linear.stability,
    "jacobian-formulas": linear.derivatives,
    "jacobian": linear.jacobian,
    "classify": linear.classify,
    "classify-others": linear.others,
    "classify-period": linear.period,
    "invasion": thresholds.invasion,
    "invasion-threshold": thresholds.threshold,
    "shift": thresholds.shift,
    "hopf": thresholds.hopf,
    "match": matching.match,
    "fault": faults.fault,
    "rescale": rescaling.rescale,
    "lab": words.lab,
}

# A structure is given up for a question after this many sets of fair numbers.
_MOST_SPECIMENS = 150


@dataclass(frozen=True)
class Problem:
    skill: str
    seed: int
    specimen: Specimen
    questions: tuple[Question, ...]
    """One for each step, from the story to the lab."""
    part: Part

    @property
    def structure(self) -> str:
        return self.specimen.cast.structure.id

    def skill_of(self, step: Step) -> str:
        """The skill that the step exercises, or "" for a reading."""
        return next(each.skill for each in self.questions if each.step.key == step.key)


def draw_problem(
    templates: Templates,
    skill: str,
    seed: int,
    avoid: Sequence[str] = (),
    level: int | None = None,
    structure: str | None = None,
    *,
    on_paper: bool = False,
) -> Problem:
    """`avoid` has structures, the oldest first; if they are all that there are, the oldest is
    used. `level` is the hardest wanted, unless the skill has none so easy. A problem's own
    `structure` gives it again, whatever was avoided."""
    check_skill(templates, skill)
    suited = [x for x in templates.structures.values() if suits(templates, skill, x)]
    if structure is not None:
        suited = [each for each in suited if each.id == structure]
    if level is not None and suited:
        hardest = max(level, min(each.level for each in suited))
        suited = [each for each in suited if each.level <= hardest]
    Random(f"{skill}/{seed}").shuffle(suited)
    last_used = {name: index for index, name in enumerate(avoid)}
    for chosen in sorted(suited, key=lambda each: last_used.get(each.id, -1)):
        if problem := problem_on(templates, chosen, skill, seed, on_paper=on_paper):
            return problem
    raise InputError(f"No template gives a problem for '{skill}'. 'predprey check' shows why.")


def check_skill(templates: Templates, skill: str) -> None:
    if skill != ANALYSIS and skill not in templates.skills:
        raise unknown("skill", skill, [*templates.skills, ANALYSIS])


def suits(templates: Templates, skill: str, structure: Structure) -> bool:
    """Where the equations divide by zero on an axis, "every equilibrium" has no one answer."""
    if skill in (ANALYSIS, "equilibria") and not _is_defined_on_the_axes(structure):
        return False
    if skill in structure.never:
        return False
    return skill == ANALYSIS or templates.skills[skill].suits(structure)


def species_for(templates: Templates, step: str) -> Sequence[int]:
    """The numbers of species of which a step can be asked."""
    skill = templates.skills.get(step.partition("-")[0])
    return skill.species if skill else range(1, MOST_SPECIES + 1)


def problem_on(
    templates: Templates, structure: Structure, skill: str, seed: int, *, on_paper: bool = False
) -> Problem | None:
    """None if no numbers were found that make it fair. Paper needs no steps that only lead up."""
    if skill == ANALYSIS:
        chain = templates.chains[str(len(structure.species))]
        last = [x for x in templates.chains["last"] if x in structure.also]
        extra = Random(f"{structure.id}/{seed}").sample(last, min(len(last), 1))
        steps = [*chain, *(step for x in extra for step in templates.skills[x].steps)]
    else:
        steps = list(templates.skills[skill].steps)
    if on_paper:
        steps = [step for step in steps if "paper" in templates.wording_of(step)]
    key = (PRACTICE, f"{skill}-{structure.id}-{seed}")
    problem = compose(templates, structure, ["story", *steps, "lab"], seed, key)
    return problem and replace(problem, skill=skill)


def compose(
    templates: Templates,
    structure: Structure,
    plan: Sequence[str],
    seed: int,
    key: tuple[str, str],
    *,
    in_full: bool = False,
) -> Problem | None:
    """The steps of `plan` that the model has, or with `in_full` all. `key` is lesson and part."""
    random = Random(f"{structure.id}/{key[1]}/{seed}")
    for specimen in islice(specimens(cast_of(structure, random), random), _MOST_SPECIMENS):
        checkpoint()
        with suppress(Unsuitable, NotByHand, ZeroDivisionError):
            asked = list(_asked(Composer(templates, specimen, random, *key, seed, plan), in_full))
            steps = linked([each.step for each in asked])
            questions = tuple(replace(x, step=step) for x, step in zip(asked, steps, strict=True))
            path = Path(structure.origin.document.name)
            part = Part(key[1], structure.title, steps, path)
            return Problem(ANALYSIS, seed, specimen, questions, part)
    return None


def _asked(composer: Composer, in_full: bool) -> Iterable[Question]:
    """The last steps are made first, as they are the likeliest to turn the numbers down."""
    found = []
    for step_id in composer.plan[::-1]:
        composer.begin(step_id)
        if question := STEPS[step_id](composer):
            found.append(question)
        elif in_full:
            raise Unsuitable
    return found[::-1]


def _is_defined_on_the_axes(structure: Structure) -> bool:
    return all(part.is_defined_at_zero for part, _ in structure.parts)
