"""Asking the prover. These calls block, so a screen makes them in a worker.

Z3 and SymPy live in a child process, which can be killed at once and takes its memory with it.
"""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from functools import partial

from predprey_tui.support.work import Cancelled, checkpoint, stop_when
from predprey_tui.symbolic.child import ChildFailed, streamed
from predprey_tui.symbolic.proving.problem import OUT_OF_TIME, Answer, Decision, Problem, obstacle
from predprey_tui.symbolic.sharing import is_sharing, shared

SECONDS = 60.0
"""For one problem. Limits on work end nearly all of them long before, the same on any machine."""

_DECIDE = "predprey_tui.symbolic.proving.decide"


def decision_on(problem: Problem, seconds: float = SECONDS) -> Decision:
    with closing(decisions_on([problem], seconds)) as found:
        return next(found)


def decisions_on(
    problems: Sequence[Problem], seconds: float = SECONDS
) -> Generator[Decision, None, None]:
    """In order, from one child that works ahead. None is started if no problem has a chance."""
    obstacles = [obstacle(x.base.model, x.statement) for x in problems]
    hopeful = [x for x, why in zip(problems, obstacles, strict=True) if not why]
    with closing(_from_children(hopeful, seconds)) as found:
        for why in obstacles:
            yield Decision(Answer.UNKNOWN, why) if why else next(found)


def _from_children(problems: list[Problem], seconds: float) -> Generator[Decision, None, None]:
    """A child that dies or takes too long costs one problem, and another takes up the rest."""
    done = 0
    while done < len(problems):
        # In a class each problem waits for its own turn, so that a long list holds nobody up.
        batch = problems[done : done + 1] if is_sharing() else problems[done:]
        try:
            with closing(shared(partial(_key, batch), partial(_run, batch, seconds))) as found:
                for decision in list(found) if is_sharing() else found:
                    done += 1
                    yield decision
        except ChildFailed as failure:
            done += 1
            late = isinstance(failure, _TooLate)
            yield Decision(Answer.UNKNOWN, OUT_OF_TIME if late else f"the solver failed: {failure}")


def _run(problems: list[Problem], seconds: float, niceness: int) -> Iterator[Decision]:
    with closing(streamed(_DECIDE, "decisions", (problems,), SECONDS, niceness)) as found:
        for _ in problems:
            yield _next_in_time(found, seconds)


def _key(problems: list[Problem]) -> object:
    """All that a decision depends on, so that nobody is handed the proof of another problem."""
    return [
        (
            x.base.model,
            [*map(x.base.formula, x.base.model.settings)],
            x.statement,
            x.ranges,
            x.assumptions,
        )
        for x in problems
    ]


class _TooLate(ChildFailed):
    pass


def _next_in_time(found: Iterator[Decision], seconds: float) -> Decision:
    deadline = time.monotonic() + seconds
    try:
        with stop_when(lambda: time.monotonic() > deadline):
            return next(found)
    except Cancelled:
        # Raises again if it was the caller who stopped the work.
        checkpoint()
        raise _TooLate from None
