"""One student's homework: what is due, where to go next in it, and handing in a lab."""

import secrets
import time
from contextlib import suppress
from pathlib import Path

from predprey_tui.classroom.homework.assignment import Assignment, Item, Kind, steps_of
from predprey_tui.classroom.homework.book import Book, Homework
from predprey_tui.classroom.homework.deadlines import own_zone
from predprey_tui.classroom.homework.pieces import Piece, pieces_of, requests_in
from predprey_tui.classroom.homework.problems import Slot
from predprey_tui.classroom.homework.results import Mark, Result, result_of
from predprey_tui.course.format.lesson import Part, Read, Step
from predprey_tui.course.format.library import Course
from predprey_tui.course.mastery.trials import ProblemId
from predprey_tui.course.practice.problems import draw_problem
from predprey_tui.course.practice.templates import load_templates
from predprey_tui.course.progress.log import attempts
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import HOMEWORK, PRACTICE, Outcome, SavedLab, StepKey
from predprey_tui.support.errors import InputError

MOST_HAND_INS = 50
_COMMENTS_SEEN = "comments seen"
# Homework that is this long overdue no longer greets the student.
_REMINDING_SECONDS = 14 * 24 * 3600


class Desk:
    def __init__(self, folder: Path, student: int, course: Course, progress: Progress) -> None:
        self.student, self.course, self.progress = student, course, progress
        self.homework = Homework()
        self.trouble = self._in_hand = ""
        self._book, self._stamp = Book(folder), 0
        self._parts: dict[Step, Part] = {}
        """The problems and questions that are homework's own, by each of their steps."""
        self.news()

    @property
    def has_handed_in(self) -> bool:
        return any(event.outcome is Outcome.WRITTEN for event in self.progress.events())

    @property
    def is_in_use(self) -> bool:
        return bool(self.homework.assignments or self.trouble or self.has_handed_in)

    @property
    def zone(self) -> str:
        dates = [each.due for each in self.homework.assignments.values() if each.due]
        return dates[-1].zone if dates else own_zone()

    def news(self) -> str:
        """Reads the book again if it has changed, and says what is new for this student."""
        was = self.homework
        with suppress(OSError):
            if (stamp := self._book.path.stat().st_mtime_ns) != self._stamp:
                try:
                    self.homework, self.trouble, self._stamp = self._book.read(), "", stamp
                except InputError as error:
                    self.trouble = f"{error} Tell your teacher."
        now = self.homework
        if now is was:
            return ""
        for key, each in now.assignments.items():
            old = was.assignments.get(key)
            if each != old or now.due(each, self.student) != was.due(each, self.student):
                return f"{'Changed' if old else 'New'} homework: {each.name}."
        changed = (key for key, each in now.feedback.items() if was.feedback.get(key) != each)
        return "Your teacher has read your work." * any(who == self.student for who, _ in changed)

    def results(self) -> list[Result]:
        """What is still to do comes first, by its date. Any that the course lacks is left out."""
        log, found = attempts(self.progress.history()), []
        for each in self.homework.assignments.values():
            try:
                found.append(result_of(each, self.course, self.homework, self.student, log))
            except InputError:
                self.trouble = f"{each.name} needs a lesson that is missing. Tell your teacher."
        return sorted(found, key=lambda x: (self.is_done(x), not x.due, x.due.at if x.due else 0))

    def result(self, assignment: Assignment) -> Result | None:
        return next((x for x in self.results() if x.assignment.key == assignment.key), None)

    def is_done(self, result: Result) -> bool:
        return not any(self.is_open(result, item) for item in result.assignment.items)

    def is_open(self, result: Result, item: Item) -> bool:
        if (marks := result.of(item).marks) or item.kind is not Kind.STEPS:
            return not all(mark.is_done for mark in marks)
        return any(map(self._is_unread, self._steps(item)))

    def has_something_to_say(self) -> bool:
        """As the student arrives."""
        long_ago = time.time() - _REMINDING_SECONDS
        fresh = (x for x in self.results() if not (x.due and x.due.is_missed_at(long_ago)))
        return not all(map(self.is_done, fresh)) or bool(self.unseen_comments() or self.trouble)

    def pieces(self) -> list[Piece]:
        """The latest first."""
        requests = requests_in(self.course, self.homework)
        found = pieces_of(self.student, self.progress.history(), requests, self.homework)
        return sorted(found, key=lambda x: -max(x.latest.at, x.feedback.at if x.feedback else 0))

    def unseen_comments(self) -> int:
        seen = self.progress.preference(_COMMENTS_SEEN)
        since = seen if isinstance(seen, float) else 0
        own = (each for (who, _), each in self.homework.feedback.items() if who == self.student)
        return sum(each.at > since for each in own)

    def see_comments(self) -> None:
        if self.unseen_comments():
            latest = max(each.at for each in self.homework.feedback.values())
            self.progress.set_preference(_COMMENTS_SEEN, latest)

    def first_step(self, result: Result, item: Item) -> Step:
        """Where to take up an item other than a lab. Raises InputError."""
        marks, self._in_hand = result.of(item).marks, result.assignment.key
        if item.kind is Kind.WRITE:
            return self._kept(result.assignment.question(item)).steps[0]
        if item.kind is Kind.PRACTICE:
            return self.problem(next((mark for mark in marks if not mark.is_done), marks[0]))
        steps, to_do = self._steps(item), {x.step.key for x in marks if x.step and not x.is_done}
        start = next((place for place, step in enumerate(steps) if step.key in to_do), 0)
        # The readings that lead up to the task come with it.
        while start and self._is_unread(steps[start - 1]):
            start -= 1
        return steps[start]

    def problem(self, mark: Mark, *, another: bool = False) -> Step:
        """The step to open in the problem of this place, which is drawn if need be."""
        slot = mark.slot
        assert slot
        if slot.rounds and not another:
            last = slot.rounds[-1]
            part = self._drawn(last.problem)
            is_begun = len(last.to_do) < len(last.tasks)
            return next((x for x in part.steps if is_begun and x.key in last.to_do), part.steps[0])
        met = (ProblemId.of(x.key.part) for x in self.progress.events() if x.key.lesson == PRACTICE)
        avoid = [each.structure for each in met if each]
        templates = load_templates(*self.course.folders)
        problem = draw_problem(templates, slot.skill, slot.next_seed(self.student), avoid)
        self.progress.note_drawn([x.key for x in problem.part.steps if problem.skill_of(x)])
        return self._kept(problem.part).steps[0]

    def lab_step(self, assignment: Assignment, item: Item, model: str) -> Step:
        """For plain text, which has no free lab: a step with all the model's knobs."""
        return self._kept(assignment.question(item, model)).steps[0]

    def left_at(self, lesson: str | None = None) -> Step | None:
        """Where the student was last, if that is in one of homework's problems or questions."""
        place = self.progress.place(lesson)
        if not (place and (found := self.place_of(place.key))):
            return None
        steps: tuple[Step, ...] = ()
        if found[1].kind is Kind.WRITE:
            steps = self._kept(found[0].question(found[1])).steps
        elif found[1].kind is Kind.PRACTICE and (problem := ProblemId.of(place.key.part)):
            with suppress(InputError):
                steps = self._drawn(problem).steps
        return next((step for step in steps if step.key == place.key), None)

    def own_part(self, step: Step) -> Part | None:
        return self._parts.get(step)

    def neighbour(self, step: Step, by: int) -> Step | None:
        """Within one of homework's own parts."""
        steps = self._parts[step].steps
        place = steps.index(step) + by
        return steps[place] if 0 <= place < len(steps) else None

    def place_of(self, key: StepKey) -> tuple[Assignment, Item] | None:
        """The homework that has this step: the one last taken up, or else the latest set."""
        latest_first = reversed(self.homework.assignments.values())
        for assignment in sorted(latest_first, key=lambda each: each.key != self._in_hand):
            for item in assignment.items:
                if self._holds(assignment, item, key):
                    return assignment, item
        return None

    def lab_requests(self) -> dict[StepKey, tuple[Assignment, Item]]:
        assignments = (result.assignment for result in self.results())
        return {x.request_key(item): (x, item) for x in assignments for item in x.of_kind(Kind.LAB)}

    def hand_in(self, key: StepKey | None, note: str, lab: SavedLab) -> None:
        """With no key, it is for no homework. Raises InputError."""
        if len(self.progress.history().hand_ins) >= MOST_HAND_INS and not key:
            raise InputError(f"You have handed in {MOST_HAND_INS} labs, which is the limit.")
        self.progress.hand_in(
            key or StepKey(HOMEWORK, "", f"lab-{secrets.token_hex(4)}"), note, lab
        )

    def _holds(self, assignment: Assignment, item: Item, key: StepKey) -> bool:
        if item.kind is Kind.PRACTICE:
            problem = ProblemId.of(key.part) if key.lesson == PRACTICE else None
            slots = (Slot(assignment, item.target, place) for place in range(item.amount))
            return bool(problem and any(slot.holds(problem) for slot in slots))
        if item.kind is not Kind.STEPS:
            return key == assignment.request_key(item)
        is_near = f"{key}/".startswith(f"{item.target}/")
        return is_near and any(step.key == key for step in self._steps(item))

    def _steps(self, item: Item) -> list[Step]:
        with suppress(InputError):
            return [step for _, steps in steps_of(self.course, item.target) for step in steps]
        return []

    def _is_unread(self, step: Step) -> bool:
        return isinstance(step.task, Read) and not self.progress.record(step.key).status.final

    def _drawn(self, problem: ProblemId) -> Part:
        templates, (skill, structure, seed) = load_templates(*self.course.folders), problem
        return self._kept(draw_problem(templates, skill, seed, structure=structure).part)

    def _kept(self, part: Part) -> Part:
        self._parts |= dict.fromkeys(part.steps, part)
        return part
