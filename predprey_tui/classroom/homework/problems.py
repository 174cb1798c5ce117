"""A student's own practice problems for an assignment, the same on every visit.

A problem's seed says whose it is and where it belongs, and the log says which tasks it has. So it
is marked without being drawn again.
"""

from dataclasses import dataclass, replace

from predprey_tui.classroom.homework.assignment import Assignment
from predprey_tui.course.marking.credit import AFTER_A_MISS, Credit, Ending, credit_for
from predprey_tui.course.mastery.trials import ProblemId
from predprey_tui.course.practice.templates import ANALYSIS
from predprey_tui.course.progress.log import Attempts
from predprey_tui.course.progress.records import PRACTICE, Outcome, StepKey

ANALYSIS_MARKS = 4
MOST_ROUNDS = 4
RULE = (
    f"A practice problem is worth 1 mark, shared between its tasks, and a full analysis"
    f" {ANALYSIS_MARKS}."
)

# The last digits of a seed are the round and the student's number.
_STUDENTS, _ROUNDS, _PLACES = 10**4, 10, 100


@dataclass(frozen=True)
class Round:
    """One problem. After a reveal the student may have another, for half as much."""

    problem: ProblemId
    tasks: dict[StepKey, Credit]

    @property
    def number(self) -> int:
        return self.problem.seed // _STUDENTS % _ROUNDS

    @property
    def share(self) -> float:
        earned = sum(credit.earned for credit in self.tasks.values())
        return earned / len(self.tasks) * AFTER_A_MISS**self.number

    @property
    def to_do(self) -> list[StepKey]:
        return [key for key, credit in self.tasks.items() if not credit.is_over]


@dataclass(frozen=True)
class Slot:
    """The place of one problem in an assignment."""

    assignment: Assignment
    skill: str
    place: int
    rounds: tuple[Round, ...] = ()

    @property
    def worth(self) -> int:
        return ANALYSIS_MARKS if self.skill == ANALYSIS else 1

    @property
    def best(self) -> Round | None:
        return max(self.rounds, key=lambda each: each.share, default=None)

    @property
    def offers_another(self) -> bool:
        if not (self.best and (last := self.rounds[-1]).number + 1 < MOST_ROUNDS):
            return False
        is_spoiled = any(credit.ending is Ending.REVEALED for credit in last.tasks.values())
        return is_spoiled and not last.to_do and self.best.share < AFTER_A_MISS ** (last.number + 1)

    def next_seed(self, student: int) -> int:
        number = self.rounds[-1].number + 1 if self.rounds else 0
        return (self._tag * _ROUNDS + number) * _STUDENTS + student % _STUDENTS

    def holds(self, problem: ProblemId) -> bool:
        return (problem.skill, problem.seed // _STUDENTS // _ROUNDS) == (self.skill, self._tag)

    def as_played(self, log: Attempts) -> "Slot":
        rounds = []
        for key, events in log.items():
            problem = ProblemId.of(key.part) if key.lesson == PRACTICE and not key.step else None
            if not (problem and self.holds(problem)):
                continue
            names = next((x.answer.split() for x in events if x.outcome is Outcome.DRAWN), [])
            if keys := [key._replace(step=name) for name in names]:
                rounds.append(Round(problem, {x: credit_for(log.get(x, ())) for x in keys}))
        return replace(self, rounds=tuple(sorted(rounds, key=lambda each: each.number)))

    @property
    def _tag(self) -> int:
        """Never zero, as it is for the small seeds of free practice."""
        return (1 + self.assignment.number % 10**6) * _PLACES + self.place
