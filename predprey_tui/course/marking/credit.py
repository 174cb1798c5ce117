"""The one rule for marks. It reads only the log of attempts, which no reset changes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from predprey_tui.course.format.lesson import Part, Predict, Read, Step, Write
from predprey_tui.course.progress.log import Attempts
from predprey_tui.course.progress.records import Event, Outcome, StepKey
from predprey_tui.support.text import counted

AFTER_A_MISS = 0.5
AFTER_HINTS = 0.75
RULE = (
    "Each task is worth 1 mark. Reading carries none.",
    "Right at the first try earns it all. Each wrong answer halves it (with several fields, only"
    " that field's share). Using hints takes off a quarter.",
    "Picking every wrong choice before the right one earns nothing.",
    "When you predict an outcome that is still covered, your first guess is free.",
    "A revealed task earns nothing. Where doing it again gives you new numbers, those start at"
    " half.",
    "Passing a part's quiz at the first try earns the tasks that you then leave out.",
    "A reset changes no mark. Your teacher marks written work and labs.",
)


class Ending(Enum):
    UNTRIED = auto()
    TRYING = auto()
    SOLVED = auto()
    REVEALED = auto()
    TESTED_OUT = auto()


@dataclass(frozen=True)
class Credit:
    """How one task went. `worth` is what a right answer earned, or would earn now."""

    ending: Ending = Ending.UNTRIED
    worth: float = 1.0
    misses: int = 0
    hinted: bool = False
    reveals: int = 0
    at: float = 0.0
    """Of the event that decided it, or else of the latest."""
    imported: bool = False

    @property
    def earned(self) -> float:
        return self.worth * (self.ending in (Ending.SOLVED, Ending.TESTED_OUT))

    @property
    def is_over(self) -> bool:
        return self.ending not in (Ending.UNTRIED, Ending.TRYING)

    @property
    def in_words(self) -> str:
        if self.ending is Ending.REVEALED:
            return "revealed"
        facts = ["new numbers"] * bool(self.reveals) + ["hints"] * self.hinted
        facts += [counted(self.misses, "wrong answer")] * bool(self.misses)
        if self.ending is Ending.TESTED_OUT:
            return ", ".join(["passed the quiz", *facts])
        return ", ".join(facts if self.is_over else ["to do", *facts]) or "first try"


def is_marked_by_rule(step: Step) -> bool:
    return not isinstance(step.task, Read | Write)


def is_prediction(step: Step) -> bool:
    """A choice about an outcome that cannot be seen yet. One on a drawn model is a calculation."""
    task = step.task
    is_covered = isinstance(task, Predict) and bool(step.setup.model) and not task.show_plot
    return is_covered and not step.setup.inline


def credit_for(
    events: Iterable[Event], *, first_is_free: bool = False, redraws: bool = False
) -> Credit:
    """`redraws` says that whatever follows a reveal is on new numbers."""
    credit, wrong = Credit(), list[Event]()
    for event in events:
        if credit.ending is Ending.REVEALED and redraws and event.outcome in _TRIES:
            credit, wrong = Credit(reveals=credit.reveals), []
        if credit.is_over or event.outcome not in _TRIES:
            continue
        if event.outcome is Outcome.WRONG and not _is_repeat(event, wrong):
            wrong.append(event)
        misses = wrong[first_is_free:]
        hinted = credit.hinted or event.outcome is Outcome.HINT
        worth = _left_after(misses) * (AFTER_HINTS if hinted else 1) * AFTER_A_MISS**credit.reveals
        is_the_last_choice = bool(misses) and len(wrong) == misses[-1].choices - 1
        credit = Credit(
            _TRIES[event.outcome],
            0.0 if is_the_last_choice else worth,
            len(misses),
            hinted,
            credit.reveals + (event.outcome is Outcome.REVEALED),
            event.at,
            event.imported,
        )
    return credit


def credits_in(part: Part, log: Attempts) -> dict[StepKey, Credit]:
    """Of each task that the rule marks."""
    credits = {
        step.key: credit_for(
            log.get(step.key, ()), first_is_free=is_prediction(step), redraws=step.draws
        )
        for step in filter(is_marked_by_rule, part.steps)
    }
    quiz = [credit_for(log.get(step.key, ())) for step in part.steps if step.quiz]
    if quiz and all(credit.earned == 1 for credit in quiz):
        at, imported = max(x.at for x in quiz), any(x.imported for x in quiz)
        for step in part.steps:
            credit = credits.get(step.key)
            if credit and not (step.optional or credit.is_over):
                credits[step.key] = replace(
                    credit, ending=Ending.TESTED_OUT, at=at, imported=imported
                )
    return credits


_TRIES = {
    Outcome.WRONG: Ending.TRYING,
    Outcome.HINT: Ending.TRYING,
    Outcome.RIGHT: Ending.SOLVED,
    Outcome.REVEALED: Ending.REVEALED,
}


def _is_repeat(event: Event, earlier: Sequence[Event]) -> bool:
    """Enter pressed twice is one try."""
    return bool(event.answer) and any(event.answer == each.answer for each in earlier)


def _left_after(misses: Sequence[Event]) -> float:
    fields = max((event.fields for event in misses), default=1)
    by_field = Counter(event.answer.partition(": ")[0] * (fields > 1) for event in misses)
    return max(1 - sum(1 - AFTER_A_MISS**count for count in by_field.values()) / fields, 0)
