"""Whether an explore step's `after` is true for other ways of meeting its goals."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, product
from random import Random

from predprey_tui.course.format import prose
from predprey_tui.course.format.lesson import Explore, Step
from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Apply, Node, NoValue, names_in, parse, pretty, symbol
from predprey_tui.expressions.functions import close
from predprey_tui.models.knobs import slider
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number
from predprey_tui.support.work import Cancelled, checkpoint, stop_when

_POSITIONS = (0, 1, 0.25, 0.5, 0.75)
_MOST_CORNERS, _RANDOM_TRIES, _MOST_TRIES = 8, 8, 80
# Of this thread's processor time, so that a busy machine tries the same settings.
_SECONDS_A_TRY, _SECONDS_A_STEP = 1.0, 4.0
# Two numbers that are printed to two digits differ on screen by about this much.
_VISIBLY = 0.05


class Praise:
    """`solutions` are the stored ones. The text was written for the last of them."""

    def __init__(
        self, step: Step, solutions: list[Settings], study_of: Callable[[Settings], Study]
    ) -> None:
        assert isinstance(step.task, Explore)
        self.task, self.knobs, self.solutions = step.task, step.setup.knobs, solutions
        self.study_of = study_of
        self.numbers = list(dict.fromkeys(map(parse, prose.placeholders(step.after))))
        self.stored = study_of(solutions[-1])

    def doubt(self) -> str:
        """A warning about the first settings found to meet the goals and spoil the text, or ""."""
        if not self.numbers and not self.task.because:
            return ""
        deadline = time.thread_time() + _SECONDS_A_STEP
        for settings in islice(dict.fromkeys(self._tries()), _MOST_TRIES):
            if problem := self._tried(settings, deadline):
                where = (f"{symbol(x)} = {number(settings.value(x))}" for x in self.knobs)
                return f"The goals are also met at {', '.join(where)}, where {problem}"
        return ""

    def _tries(self) -> Iterator[Settings]:
        """Each knob alone from each solution, the extremes first, and then all knobs together."""
        random, last = Random(1926), self.solutions[-1]
        tracks = {name: slider(last, name) for name in self.knobs}

        def at(name: str, position: float) -> float:
            return float(f"{tracks[name].value(position):.3g}")

        changes: list[tuple[Settings, dict[str, float]]] = [(x, {}) for x in self.solutions]
        changes += [(base, {name: 0}) for base, name in product(self.solutions, tracks)]
        for position, base, name in product(_POSITIONS, self.solutions, tracks):
            changes.append((base, {name: at(name, position)}))
        corners = islice(product((0, 1), repeat=len(tracks)), _MOST_CORNERS)
        scattered = ([random.random() for _ in tracks] for _ in range(_RANDOM_TRIES))
        for place in (*corners, *scattered):
            changes.append((last, {x: at(x, p) for x, p in zip(tracks, place, strict=True)}))
        for base, change in changes:
            with suppress(InputError):
                yield base.changed(change)

    def _tried(self, settings: Settings, deadline: float) -> str:
        limit = min(time.thread_time() + _SECONDS_A_TRY, deadline)
        try:
            with stop_when(lambda: time.thread_time() > limit):
                checkpoint()
                study = self.study_of(settings)
                met = (_holds(goal.when, study) for goal in self.task.goals)
                # Of goals that stay ticked, any one may be the last to be met.
                finishes = any(met) if self.task.one_at_a_time else all(met)
                return next(self._problems(study), "") if finishes else ""
        except Cancelled:
            # Raises again if it was the caller who stopped the work.
            checkpoint()
            return ""

    def _problems(self, study: Study) -> Iterator[str]:
        if self.task.because and not _holds(self.task.because, study):
            yield "because is false. Tighten a goal, or say less."
        for node in self.numbers:
            if isinstance(study.result(node), NoValue):
                yield f"{{{pretty(node)}}} is none. Tighten a goal."
        if absent := _absent(study) - _absent(self.stored):
            at_rest = {f"{state}_eq" for state in study.settings.model.state_names}
            for name in (x for node in self.numbers for x in names_in(node) if x in at_rest):
                yield f"there is no {min(absent)}, so {{{name}}} is never reached. Tighten a goal."
        # With `because`, the author has said what the comparison must come to.
        for node in () if self.task.because else self.numbers:
            if (
                isinstance(node, Apply)
                and node.op == "at"
                and node.args[0] in self.numbers
                and _order(node, self.stored) * _order(node, study) < 0
            ):
                yield (
                    f"{{{pretty(node.args[0])}}} and {{{pretty(node)}}} change places."
                    " Tighten a goal, or give because."
                )


def _holds(statement: str, study: Study) -> bool:
    result = study.result(statement)
    return not isinstance(result, NoValue) and bool(result)


def _absent(study: Study) -> set[str]:
    """A population that starts at zero stays there."""
    settings = study.settings
    states = (state for state in settings.model.states if not state.signed)
    return {state.name for state in states if settings.value(state.start) == 0}


def _order(elsewhere: Apply, study: Study) -> int:
    """Whether a quantity is plainly above or below its own value at other settings: 1, −1 or 0."""
    nodes: tuple[Node, Node] = (elsewhere.args[0], elsewhere)
    here, there = map(study.result, nodes)
    if not (isinstance(here, float) and isinstance(there, float)) or close(here, there, _VISIBLY):
        return 0
    return 1 if here > there else -1
