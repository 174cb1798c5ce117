"""A statement about a model, with what varies and what is assumed. Needs no NumPy."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from predprey_tui.dynamics.vocabulary import checked, is_statement, measured_names
from predprey_tui.expressions import (
    Apply,
    Name,
    Node,
    NoValue,
    Number,
    Values,
    evaluate,
    names_in,
    parse,
    pretty,
    source,
)
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.models.knobs import slider
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings, setting_name
from predprey_tui.support.errors import InputError


@dataclass(frozen=True)
class Range:
    """Both ends are included. Each may be a formula of other settings, or of quantities."""

    low: Node
    high: Node

    def __str__(self) -> str:
        return f"{source(self.low)}:{source(self.high)}"

    @property
    def names(self) -> tuple[str, ...]:
        return (*names_in(self.low), *names_in(self.high))


@dataclass(frozen=True)
class Conjecture:
    base: Settings
    """Whatever does not vary keeps its value, or its formula, from here."""
    statement: Node
    vary: Mapping[str, Range]
    assumptions: tuple[Node, ...] = ()

    @property
    def model(self) -> Model:
        return self.base.model

    @property
    def is_one_point(self) -> bool:
        return all(span.low == span.high for span in self.vary.values())

    @property
    def caution(self) -> str:
        """For a statement that probably does not say what its author meant; otherwise empty."""
        model = self.model
        for assumption in self.assumptions:
            used = names_in(assumption)
            still = [name for name in used if name in model.settings and not self._moves(name)]
            if still and len(still) == len(set(used) - CONSTANTS.keys()):
                return f"The assumption {pretty(assumption)} is about what does not vary."
        if any(state.start in self.vary for state in model.states):
            return ""
        for name in _unmeasured(self.statement):
            if f"{name}_peak" in measured_names(model):
                return (
                    f"{name} is taken at the start, and the start does not vary."
                    f" For the whole path write {name}_peak or {name}_low; at rest, {name}_eq."
                )
        return ""

    @cached_property
    def order(self) -> tuple[str, ...]:
        """What varies, each after those that its bounds depend on."""
        known = {*self.model.constants, *CONSTANTS}
        # A quantity such as n_eq may depend on any parameter, so such bounds come last.
        late = [name for name, span in self.vary.items() if not known.issuperset(span.names)]
        early = [name for name in self.vary if name not in late]
        order: list[str] = []
        while early:
            ready = [name for name in early if not self._needs(name).intersection(early)]
            if not ready:
                raise InputError(
                    f"The ranges of {' and '.join(early)} depend on each other."
                    " Give one of them plain numbers."
                )
            order += ready
            early = [name for name in early if name not in ready]
        return (*order, *late)

    def _moves(self, name: str) -> bool:
        if name in self.vary or name not in self.model.constants:
            return name not in CONSTANTS or name in self.vary
        return any(map(self._moves, names_in(definition(self.base, name))))

    def _needs(self, name: str) -> set[str]:
        needed: set[str] = set()
        waiting = list(self.vary[name].names)
        while waiting:
            used = waiting.pop()
            if used not in needed and used in self.model.constants:
                needed.add(used)
                if used == name or used not in self.vary:
                    waiting += names_in(definition(self.base, used))
        return needed - {name}


def conjecture(
    base: Settings,
    statement: str | Node,
    vary: Mapping[str, str | Range | None] | None = None,
    assume: Iterable[str | Node] = (),
    *,
    fixed: Collection[str] = (),
) -> Conjecture:
    """A conjecture from what a person typed, or an InputError.

    `vary` maps a setting to "LOW:HIGH", or to None for its usual range. Without it, those of
    `usually_varied(base, fixed)` vary.
    """
    model = base.model
    if vary is None:
        vary = dict.fromkeys(usually_varied(base, fixed))
    spans = {setting_name(model, typed): span for typed, span in vary.items()}
    made = Conjecture(
        base,
        read_statement(model, statement),
        {name: read_range(base, name, span) for name, span in spans.items()},
        tuple(read_statement(model, each) for each in assume),
    )
    _ = made.order
    free = {name for name, span in spans.items() if span is None}
    for name, value in (pair for each in made.assumptions for pair in _equalities(each)):
        # No draw would ever meet such an assumption, so it takes the place of the usual range.
        used = set(names_in(value))
        if name in free and name not in used and used <= {*model.constants, *CONSTANTS}:
            with suppress(InputError):
                pinned = replace(made, vary={**made.vary, name: Range(value, value)})
                _ = pinned.order
                made = pinned
                free.remove(name)
    return made


def _equalities(node: Node) -> Iterator[tuple[str, Node]]:
    match node:
        case Apply("and", parts):
            for part in parts:
                yield from _equalities(part)
        case Apply("==", (left, right)):
            for one, other in ((left, right), (right, left)):
                if isinstance(one, Name):
                    yield one.name, other


def usually_varied(base: Settings, fixed: Collection[str] = ()) -> list[str]:
    """Every parameter, but those in `fixed` and those that the model ties to others.

    A formula such as b = a/z is part of what the model means. A named value, as in α = α₀, only
    picks one value out of the range.
    """
    kept = {setting_name(base.model, name) for name in fixed}
    return [name for name in base.model.parameters if name not in kept and not _is_tied(base, name)]


def usual_range(base: Settings, name: str) -> Range:
    track = slider(base, name)
    return Range(Number(float(f"{track.low:.12g}")), Number(float(f"{track.high:.12g}")))


def read_statement(model: Model, text: str | Node) -> Node:
    node = checked(model, text)
    if not is_statement(node):
        shown = pretty(node)[:60]
        raise InputError(f"{shown} is not true or false. Compare it, as in {shown} > 0.")
    return node


def read_range(base: Settings, name: str, span: str | Range | None) -> Range:
    if span is None:
        return usual_range(base, name)
    if isinstance(span, str):
        ends = span.split(":")
        if len(ends) != 2 or not all(end.strip() for end in ends):
            example = f"{name}={usual_range(base, name)}"
            raise InputError(f"Write the range of {name} as LOW:HIGH, as in {example}.")
        span = Range(parse(ends[0]), parse(ends[1]))
    for end in (span.low, span.high):
        if is_statement(checked(base.model, end)):
            raise InputError(f"The range of {name} needs numbers, not {pretty(end)[:60]}.")
    if not set(span.names) - CONSTANTS.keys():
        try:
            low, high = (evaluate_number(end, Values({})) for end in (span.low, span.high))
        except NoValue as missing:
            raise InputError(f"The range of {name} has no value: {missing.reason}.") from None
        if low > high:
            raise InputError(f"The range of {name} runs backwards. Write the lower end first.")
        _check_allowed(base.model, name, low, high)
    return span


def definition(settings: Settings, name: str) -> Node:
    """The formula of any constant, be it a setting or not."""
    model = settings.model
    return settings.formula(name) if name in model.settings else model.formulas[name].value


def _check_allowed(model: Model, name: str, low: float, high: float) -> None:
    """A range may reach past what is allowed, as 0:1 does for γ, but not lie wholly outside."""
    rule = model.settings[name].allowed
    if rule is None or names_in(rule) != (name,):
        return
    for step in range(101):
        with suppress(NoValue):
            if evaluate(rule, Values({name: low * (1 - step / 100) + high * step / 100})):
                return
    raise InputError(f"The range of {name} misses what is allowed: {pretty(rule)}.")


def _unmeasured(node: Node) -> Iterator[str]:
    if isinstance(node, Name):
        yield node.name
    elif isinstance(node, Apply) and node.op not in FORMS:
        for arg in node.args:
            yield from _unmeasured(arg)


def _is_tied(base: Settings, name: str) -> bool:
    formula = base.formula(name)
    if isinstance(formula, Name) and formula.name in base.model.formulas:
        return False
    return any(used in base.values for used in names_in(formula))
