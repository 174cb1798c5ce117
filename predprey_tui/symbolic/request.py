"""Asking for the working. These calls block, so a screen makes them in a worker."""

from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from functools import partial
from typing import Any

from predprey_tui.models.settings import Settings
from predprey_tui.models.writer import model_data
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.child import ChildFailed, streamed
from predprey_tui.symbolic.sharing import shared
from predprey_tui.symbolic.working import Section, Topic, prose

SECONDS = 20.0
"""Of the processor, for all the algebra of one model. What is left over is done in numbers."""

ALL_TOPICS = tuple(Topic)

# A child that is silent for so long is stuck in one huge sum, where no signal reaches it.
_SILENCE = 20.0
_SECTIONS, _SUMMARY = "predprey_tui.symbolic.sections.contents", "predprey_tui.symbolic.summary"


def working_of(
    settings: Settings, topics: Collection[Topic] = ALL_TOPICS, *, seconds: float = SECONDS
) -> Generator[Section, None, None]:
    """Each section as soon as it is ready. Closing the iterator, or a stop, kills the child."""
    left = [topic for topic in Topic if topic in topics]
    try:
        with closing(_run(_SECTIONS, "sections", settings, left, seconds)) as sections:
            for section in sections:
                yield section
                # Of stability alone there may be more to come.
                if section.topic in left and section.topic is not Topic.STABILITY:
                    left = left[left.index(section.topic) + 1 :]
    except ChildFailed as failure:
        if left:
            why = prose("The algebra could not go on: {}. The rest is in numbers.", str(failure))
            yield Section(left[0], "In numbers", (why,))
            yield from _or_give_up(_SECTIONS, "sections", settings, left, 0.0)


def summary_of(settings: Settings, *, seconds: float = SECONDS) -> dict[str, Any]:
    """The equilibria and the Jacobian as text in the lab's own language, ready for JSON."""
    try:
        summaries = list(_run(_SUMMARY, "summaries", settings, seconds))
    except ChildFailed:
        summaries = list(_or_give_up(_SUMMARY, "summaries", settings, 0.0))
    return dict(summaries[0])


def _run(module: str, function: str, *arguments: object) -> Generator[Any, None, None]:
    run = partial(streamed, module, function, arguments, _SILENCE)
    return shared(lambda: _as_key([function, *arguments]), run)


def _as_key(argument: object) -> object:
    if isinstance(argument, list | tuple):
        return [_as_key(part) for part in argument]
    return model_data(argument) if isinstance(argument, Settings) else argument


def _or_give_up(module: str, function: str, *arguments: object) -> Iterator[Any]:
    try:
        yield from _run(module, function, *arguments)
    except ChildFailed as failure:
        raise InputError(f"The working could not be made: {failure}.") from None
