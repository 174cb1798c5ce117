"""Practice in the log of attempts."""

from collections.abc import Iterable
from typing import NamedTuple

from predprey_tui.course.progress.records import PRACTICE, Event, Outcome

# Python refuses to read a number of some thousand digits.
_LONGEST_SEED = 100


class ProblemId(NamedTuple):
    """All that it takes to draw a problem again."""

    skill: str
    structure: str
    seed: int

    @classmethod
    def of(cls, part: str) -> "ProblemId | None":
        skill, _, rest = part.partition("-")
        structure, _, seed = rest.rpartition("-")
        return (
            cls(skill, structure, int(seed))
            if structure and seed.isdecimal() and len(seed) < _LONGEST_SEED
            else None
        )


class Trial(NamedTuple):
    """One skill in one problem. It is `unaided` if every task was right at the first try."""

    skill: str
    problem: ProblemId
    at: float
    unaided: bool


def trials(events: Iterable[Event]) -> list[Trial]:
    """Oldest first. A problem that is reset and done again is still the one trial."""
    found: dict[tuple[str, ProblemId], Trial] = {}
    for event in events:
        is_a_task = event.key.lesson == PRACTICE and event.key.step
        if is_a_task and (problem := ProblemId.of(event.key.part)):
            skill = event.key.step.partition("-")[0]
            trial = found.setdefault((skill, problem), Trial(skill, problem, event.at, True))
            if event.outcome is not Outcome.RIGHT:
                found[skill, problem] = trial._replace(unaided=False)
    return list(found.values())
