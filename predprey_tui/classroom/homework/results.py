"""One student's marks for one assignment."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from predprey_tui.classroom.homework.assignment import Assignment, Item, Kind, steps_of
from predprey_tui.classroom.homework.book import Feedback, Homework
from predprey_tui.classroom.homework.deadlines import Deadline
from predprey_tui.classroom.homework.problems import Slot
from predprey_tui.course.format.lesson import Step, Write
from predprey_tui.course.format.library import Course
from predprey_tui.course.marking.credit import Credit, Ending, credits_in
from predprey_tui.course.progress.log import Attempts
from predprey_tui.course.progress.records import Outcome, StepKey
from predprey_tui.support.text import counted


@dataclass(frozen=True)
class Mark:
    """For one task, one practice problem, or one piece that the teacher marks."""

    item: Item
    title: str
    possible: float
    earned: float = 0.0
    late: float = 0.0
    """How much of what was earned came after the due date."""
    how: str = "to do"
    is_begun: bool = False
    is_done: bool = False
    is_late: bool = False
    is_imported: bool = False
    is_waiting: bool = False
    """Handed in, and not yet given a mark."""
    step: Step | None = None
    slot: Slot | None = None
    feedback: Feedback | None = None

    @property
    def words(self) -> str:
        return ", ".join([self.how, *["late"] * self.is_late, *["imported"] * self.is_imported])


@dataclass(frozen=True)
class Result:
    assignment: Assignment
    due: Deadline | None
    """The student's own."""
    marks: tuple[Mark, ...]

    @property
    def earned(self) -> float:
        return sum(mark.earned for mark in self.marks)

    @property
    def late(self) -> float:
        return sum(mark.late for mark in self.marks)

    @property
    def possible(self) -> float:
        return sum(mark.possible for mark in self.marks)

    @property
    def done(self) -> int:
        return sum(mark.is_done for mark in self.marks)

    @property
    def is_begun(self) -> bool:
        return any(mark.is_begun for mark in self.marks)

    @property
    def labels(self) -> list[str]:
        waiting = sum(mark.is_waiting for mark in self.marks)
        labels = {
            "not started": bool(self.marks) and not self.is_begun,
            f"late ({counted(round(self.late, 2), 'mark')})": any(x.is_late for x in self.marks),
            "imported": any(mark.is_imported for mark in self.marks),
            "extension": self.due != self.assignment.due,
            f"{waiting} to mark": waiting,
        }
        return [label for label, holds in labels.items() if holds]

    def of(self, item: Item) -> "Result":
        return replace(self, marks=tuple(mark for mark in self.marks if mark.item == item))


def figure(marks: float) -> str:
    return f"{round(marks, 2):g}"


def result_of(
    assignment: Assignment, course: Course, homework: Homework, student: int, log: Attempts
) -> Result:
    """Raises InputError if the course lacks one of its items."""
    return _Marking(assignment, homework, student, log).result(course)


class _Marking:
    def __init__(
        self, assignment: Assignment, homework: Homework, student: int, log: Attempts
    ) -> None:
        self.assignment, self.homework, self.student, self.log = assignment, homework, student, log
        self.due = homework.due(assignment, student)

    def result(self, course: Course) -> Result:
        # A step that two items cover counts once.
        marks: dict[object, Mark] = {}
        for item in self.assignment.items:
            for key, mark in self._marks(item, course):
                marks.setdefault(key, mark)
        return Result(self.assignment, self.due, tuple(marks.values()))

    def _marks(self, item: Item, course: Course) -> Iterator[tuple[object, Mark]]:
        if item.kind is Kind.PRACTICE:
            for place in range(item.amount):
                slot = Slot(self.assignment, item.target, place).as_played(self.log)
                yield (item.target, place), self._problem(item, slot)
        elif item.kind is Kind.STEPS:
            for part, steps in steps_of(course, item.target):
                credits = credits_in(part, self.log)
                for step in steps:
                    if isinstance(step.task, Write):
                        asked = Mark(item, step.title, step.task.marks, step=step)
                        yield step.key, self._piece(asked, step.key)
                    elif credit := credits.get(step.key):
                        asked = Mark(item, step.title, 1, how=credit.in_words, step=step)
                        yield step.key, self._by_rule(asked, [credit], 1)
        else:
            key = self.assignment.request_key(item)
            yield key, self._piece(Mark(item, item.target, item.amount), key)

    def _by_rule(self, asked: Mark, credits: Sequence[Credit], each: float) -> Mark:
        begun = [credit for credit in credits if credit.ending is not Ending.UNTRIED]
        late = [credit for credit in begun if credit.is_over and self._is_late(credit.at)]
        return replace(
            asked,
            earned=each * _earned(credits),
            late=each * _earned(late),
            is_begun=bool(begun),
            is_done=all(credit.is_over for credit in credits),
            is_late=bool(late),
            is_imported=any(credit.imported for credit in begun),
        )

    def _problem(self, item: Item, slot: Slot) -> Mark:
        asked = Mark(item, f"Problem {slot.place + 1}", slot.worth, slot=slot)
        if not (best := slot.best):
            return asked
        credits = list(best.tasks.values())
        facts = dict.fromkeys(
            ["a fresh problem"] * bool(best.number) + [x.in_words for x in credits]
        )
        how = "; ".join(fact for fact in facts if fact != "first try") or "first try"
        each = slot.worth * best.share / (_earned(credits) or 1)
        return self._by_rule(replace(asked, how=how), credits, each)

    def _piece(self, asked: Mark, key: StepKey) -> Mark:
        """A mark stands until the teacher changes it, even if the work is handed in again."""
        drafts = [event for event in self.log.get(key, ()) if event.outcome is Outcome.WRITTEN]
        if not drafts:
            return asked
        feedback = self.homework.feedback.get((self.student, key))
        given = feedback if feedback and feedback.mark is not None else None
        counts = next((x for x in drafts if given and x.at == given.piece), drafts[-1])
        earned = min(given.mark or 0, asked.possible) if given else 0
        is_waiting = not given or given.piece != drafts[-1].at
        return replace(
            asked,
            earned=earned,
            late=earned * self._is_late(counts.at),
            how="handed in" if not given else "handed in again" if is_waiting else "marked",
            is_begun=True,
            is_done=True,
            is_late=self._is_late(counts.at),
            is_imported=counts.imported,
            is_waiting=is_waiting,
            feedback=feedback,
        )

    def _is_late(self, moment: float) -> bool:
        return bool(self.due and self.due.is_missed_at(moment))


def _earned(credits: Iterable[Credit]) -> float:
    return sum(credit.earned for credit in credits)
