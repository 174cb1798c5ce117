"""A run of practice problems: of one skill, of full analyses, or mixed."""

import secrets
import time

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.mastery.schedule import next_skill
from predprey_tui.course.mastery.standing import Standing, standing_in
from predprey_tui.course.mastery.trials import ProblemId, trials
from predprey_tui.course.practice.problems import Problem, draw_problem
from predprey_tui.course.practice.templates import load_templates
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import PRACTICE, Status
from predprey_tui.support.errors import InputError

_SEEDS = 10**6


class Session:
    """With no `skill`, each problem is of the one that the student needs most."""

    def __init__(self, course: Course, progress: Progress, skill: str | None = None) -> None:
        self.course, self.progress, self.skill = course, progress, skill
        self.templates = load_templates(*course.folders)
        self.problem = self._last_problem()

    def standings(self) -> dict[str, Standing]:
        done, now = trials(self.progress.events()), time.time()
        return {skill: standing_in(skill, done, now) for skill in self.templates.skills}

    def standings_in_hand(self) -> dict[str, Standing]:
        """In the skills of the problem in hand."""
        assert self.problem
        used = set(map(self.problem.skill_of, self.part.steps))
        return {skill: each for skill, each in self.standings().items() if skill in used}

    @property
    def part(self) -> Part:
        assert self.problem
        return self.problem.part

    def neighbour(self, step: Step, by: int) -> Step | None:
        place = self.part.keys.index(step.key) + by
        return self.part.steps[place] if 0 <= place < len(self.part.steps) else None

    def teaching_part(self, skill: str) -> Part | None:
        """None in a course that lacks it."""
        lesson, _, part = self.templates.skills[skill].taught_in.partition("/")
        return next((x.part(part) for x in self.course.lessons if x.id == lesson), None)

    def unfinished_step(self) -> Step | None:
        """Where the student left the problem in hand, if it has a task still to do."""
        place = self.progress.place(PRACTICE)
        if not (self.problem and place and self._open_tasks(self.problem)):
            return None
        return next((step for step in self.problem.part.steps if step.key == place.key), None)

    def next_problem(self) -> Step:
        """Its first step. Only the log keeps the problem before."""
        done = trials(self.progress.events())
        structures = [trial.problem.structure for trial in done]
        if left := self.problem:
            structures.append(left.structure)
            begun = {x.skill for x in done if x.problem == ProblemId.of(left.part.id)}
            # Half of a skill's tasks is no success.
            for step in self._open_tasks(left):
                if left.skill_of(step) in begun:
                    self.progress.finish(step.key, Status.SKIPPED)
        skill = self.skill or next_skill(self.standings(), self._taught())
        avoid = list(dict.fromkeys(reversed(structures)))[::-1]
        self.problem = draw_problem(self.templates, skill, secrets.randbelow(_SEEDS), avoid=avoid)
        self.progress.reset(PRACTICE)
        return self.problem.part.steps[0]

    def _open_tasks(self, problem: Problem) -> list[Step]:
        tasks = filter(problem.skill_of, problem.part.steps)
        return [step for step in tasks if self.progress.record(step.key).status is Status.OPEN]

    def _taught(self) -> set[str]:
        records = self.progress.records()
        return {
            skill
            for skill in self.templates.skills
            if (part := self.teaching_part(skill)) and route.is_done(part, records)
        }

    def _last_problem(self) -> Problem | None:
        place = self.progress.place(PRACTICE)
        if not (place and (last := ProblemId.of(place.key.part))):
            return None
        try:
            return draw_problem(self.templates, last.skill, last.seed, structure=last.structure)
        except InputError:
            # The teacher has changed the templates since.
            return None
