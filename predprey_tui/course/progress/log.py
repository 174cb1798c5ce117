"""The log of attempts, made whole: version 1 kept only each step's record."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from predprey_tui.course.progress.records import Event, History, Outcome, Record, Status, StepKey

Attempts = dict[StepKey, list[Event]]

# More would change no mark, and a file from elsewhere may claim any number.
_MOST_IMPLIED_TRIES = 20


def attempts(history: History) -> Attempts:
    """By step, oldest first."""
    found = defaultdict(list)
    for event in sorted((unlogged(history) | history.log).values(), key=lambda event: event.at):
        found[event.key].append(event)
    return dict(found)


def unlogged(history: History) -> dict[str, Event]:
    """What the records tell and the log lacks. The same records give the same ids."""
    logged = defaultdict(list)
    for event in history.log.values():
        logged[event.key].append(event.outcome)
    return {
        f"{key}@{record.started_at:.3f}/{event.outcome}{number}": event
        for key, record in history.steps.items()
        for number, event in _implied(key, record, logged[key])
    }


def as_imported(history: History) -> History:
    """For work that was done out of the teacher's sight, in a file that its owner can edit."""
    events = unlogged(history) | history.log
    return replace(history, log={name: replace(x, imported=True) for name, x in events.items()})


def _implied(key: StepKey, record: Record, logged: list[Outcome]) -> Iterator[tuple[int, Event]]:
    began = record.first_answer_at or record.started_at
    if record.hints and Outcome.HINT not in logged:
        yield 0, Event(key, Outcome.HINT, min(began, record.started_at))
    for number in range(min(record.wrong_tries, _MOST_IMPLIED_TRIES) - logged.count(Outcome.WRONG)):
        yield number, Event(key, Outcome.WRONG, began, "" if number else record.first_answer)
    ended = max(record.finished_at, began)
    if record.status is Status.REVEALED and Outcome.REVEALED not in logged:
        yield 0, Event(key, Outcome.REVEALED, ended)
    # A reading is solved with no answer.
    is_answered = record.status is Status.SOLVED and record.last_answer
    if is_answered and not {Outcome.RIGHT, Outcome.WRITTEN} & {*logged}:
        yield 0, Event(key, Outcome.RIGHT, ended, record.last_answer)
