"""A model with symbols for some of its settings: the prover's counterpart of a `Study`."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from predprey_tui.dynamics.vocabulary import DIVERGENCE, Kind, assignments, measured_names
from predprey_tui.expressions import Apply, Name, Node, Number, Text, names_in
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.models.settings import Settings
from predprey_tui.symbolic.proving import formulas, powers
from predprey_tui.symbolic.proving.barrier import stays_within
from predprey_tui.symbolic.proving.conditions import (
    ANY_SIGN,
    NOT_ZERO,
    POSITIVE,
    ZERO,
    Condition,
    HasSign,
    all_of,
    any_of,
    rewritten,
    unknowns_of,
)
from predprey_tui.symbolic.proving.operations import RELATIONS, Amount, Truth, conjunction
from predprey_tui.symbolic.proving.problem import OF_THE_JACOBIAN, OutOfReach, no_formula
from predprey_tui.symbolic.proving.rational import Rational
from predprey_tui.symbolic.proving.reals import NOT_SMOOTH, Reals
from predprey_tui.symbolic.proving.rest import Rest, any_state, equilibrium
from predprey_tui.symbolic.proving.scope import Meaning, Scope
from predprey_tui.symbolic.proving.stability import Linearisation
from predprey_tui.symbolic.proving.system import State, System

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
# For peak(X) or low(X) on the left: the side that X must not pass, and whether that is asserted.
_BOUNDS = {
    ("peak", "<="): (1, True),
    ("peak", ">"): (1, False),
    ("low", ">="): (-1, True),
    ("low", "<"): (-1, False),
}


@dataclass
class Shared:
    """What all the worlds of one problem have in common."""

    reals: Reals
    base: Settings
    time: Rational
    anywhere: State = ()
    follows_a_path: bool = False
    has_unsolved_rest: bool = False


class World:
    def __init__(
        self, shared: Shared, given: Mapping[str, Rational], pinned: Mapping[str, set[str]] = {}
    ) -> None:
        self.shared, self.given = shared, given
        self.reals, self.model = shared.reals, shared.base.model
        self.pinned = pinned
        """The settings that an at(…) has fixed, each with those that it followed before."""
        self.scope = Scope(self.reals, self._name, self._form)
        self.constants = Scope(self.reals, self._constant, is_constant=True)
        self.system = System(self.model, Scope(self.reals, self._constant), shared.time)
        self._known: dict[str, Amount] = {name: Amount(x) for name, x in given.items()}
        self._moved: dict[tuple[Node, ...], World] = {}

    def rule(self, name: str) -> Truth:
        """That a constant has a value and keeps its rule. If the prover cannot tell, neither."""
        try:
            value = self._constant(name)
            parts = [Truth(value.valid, value.none)]
            if name in self.model.settings and (rule := self.model.settings[name].allowed):
                kept = self.constants.truth(rule)
                parts.append(Truth(kept.yes, any_of(kept.no, kept.none)))
        except OutOfReach:
            return Truth(False, False)
        return conjunction(parts)

    @cached_property
    def allowed(self) -> Truth:
        return conjunction([self.rule(name) for name in self.model.constants])

    @cached_property
    def rest(self) -> Rest:
        shared = self.shared
        shared.anywhere = shared.anywhere or [x.value for x in any_state(self.system)]
        found = equilibrium(self.system, shared.anywhere)
        shared.has_unsolved_rest |= not found.is_solved
        return found

    @cached_property
    def linearisation(self) -> Linearisation:
        return Linearisation(self.system, self.rest)

    def _definition(self, name: str) -> Node:
        base, model = self.shared.base, self.model
        return base.formula(name) if name in model.settings else model.formulas[name].value

    def _constant(self, name: str) -> Amount:
        if name not in self.model.constants:
            return Amount(powers.constant(self.reals, name))
        if name not in self._known:
            self._known[name] = self.constants.amount(self._definition(name))
        return self._known[name]

    def _name(self, name: str) -> Meaning:
        """In the order of `Study.lookup`, so that a model's own names come first."""
        model = self.model
        if name in model.varying or name == DIVERGENCE:
            return self._measured("start", Name(name))
        if name in model.constants or name in CONSTANTS:
            return self._constant(name)
        if name in OF_THE_JACOBIAN and name != "kind":
            return self.linearisation.quantity(name)
        if (measure := measured_names(model).get(name)) and measure.op in ("eq", "start"):
            return self._measured(measure.op, measure.args[0])
        raise OutOfReach(no_formula(Name(name)))

    def _form(self, node: Apply) -> Meaning | None:
        match node:
            case Apply("eq" | "start" as op, (subject,)):
                return self._measured(op, subject)
            case Apply("rate" | "diff"):
                return self._measured("start", node)
            case Apply("at"):
                return self._at(node)
            case Apply("slope", (subject, Name(name))) if name in self.model.settings:
                return self._slope(subject, name)
            case Apply(op, (left, right)) if op in RELATIONS:
                return self._special(op, left, right) or self._special(_MIRRORED[op], right, left)
            case Apply(op) if op in FORMS:
                raise OutOfReach(no_formula(node))
        return None

    def _special(self, op: str, left: Node, right: Node) -> Truth | None:
        """A comparison that has a meaning although its left side has no formula of its own."""
        if isinstance(left, Name) and left.name in (*self.model.constants, *self.model.varying):
            return None
        match measured_names(self.model).get(left.name, left) if isinstance(left, Name) else left:
            case Name("kind") if isinstance(right, Text):
                found = self.linearisation.is_kind(Kind(right.value))
                return found if op == "==" else ~found
            case Name("growth_rate") if right == Number(0):
                return self.linearisation.growth_has(RELATIONS[op])
            case Apply(measure, (subject,)) if (measure, op) in _BOUNDS:
                self.shared.follows_a_path = True
                side, is_asserted = _BOUNDS[measure, op]
                tree, extras, valid, none = self._expanded(subject)
                start, started = self._start()
                found = stays_within(
                    self.system, start, tree, extras, self.scope.amount(right), side
                )
                return (found if is_asserted else ~found).provided(all_of(valid, started), none)
        return None

    def _expanded(self, subject: Node) -> tuple[Node, dict[str, Meaning], Condition, Condition]:
        """The formula, the quantities in it, where they all have values, and where one has none."""
        extras: dict[str, Meaning] = {}
        found: list[Amount] = []

        def named(node: Node) -> Name:
            found.append(self.scope.amount(node))
            extras[slot := f"#{len(extras)}"] = Amount(found[-1].value)
            return Name(slot)

        tree = formulas.expanded(self.model, subject, named)
        return tree, extras, all_of(*(x.valid for x in found)), any_of(*(x.none for x in found))

    def _start(self) -> tuple[State, Condition]:
        start = [self._constant(state.start) for state in self.model.states]
        return [x.value for x in start], all_of(*(x.valid for x in start))

    def _measured(self, op: str, subject: Node) -> Amount:
        tree, extras, valid, none = self._expanded(subject)
        if op == "eq":
            rest = self.rest
            found = self.system.at_rest(tree, rest.state, extras).provided(rest.valid, rest.none)
        else:
            start, started = self._start()
            found = (
                self.system.at(start, self.reals.number(0), extras).amount(tree).provided(started)
            )
        return found.provided(valid, none)

    def _at(self, node: Apply) -> Meaning:
        changes = {x: self.scope.amount(y) for x, y in assignments(self.model, node).items()}
        if (key := node.args[1:]) not in self._moved:
            self._moved[key] = self._changed({name: x.value for name, x in changes.items()})
        moved = self._moved[key]
        found = moved.scope.meaning(node.args[0]).provided(moved.allowed.yes, moved.allowed.no)
        amounts = changes.values()
        return found.provided(
            all_of(*(x.valid for x in amounts)), any_of(*(x.none for x in amounts))
        )

    def _changed(self, changes: Mapping[str, Rational]) -> "World":
        # The engine pins a setting only if at(…) changes its value, so this has two meanings.
        if any(used & changes.keys() for x, used in self.pinned.items() if x not in changes):
            raise OutOfReach("one at(…) or slope(…) changes what another has fixed")
        pinned = {name: self._followed_by(name) for name in changes}
        return World(self.shared, {**self.given, **changes}, {**pinned, **self.pinned})

    def _followed_by(self, name: str) -> set[str]:
        if name in self.given or name not in self.model.constants:
            return set()
        used = names_in(self._definition(name))
        return {*used, *(x for each in used for x in self._followed_by(each))}

    def _slope(self, subject: Node, name: str) -> Amount:
        """The subject's formula with an unknown for the setting, differentiated. That formula must
        hold all round the setting's value, not only at it."""
        reals, here = self.reals, self._constant(name)
        moving = reals.fresh(
            POSITIVE if reals.has(here.value, POSITIVE) is True else ANY_SIGN
        ).value
        nearby = self._changed({name: moving}).scope.amount(subject)

        def there(value: Rational) -> Rational:
            return reals.substituted(value, moving, here.value)

        def all_round(test: HasSign) -> Condition:
            if not reals.depends(test, moving):
                return test
            product = Rational(reals.numbers, Fraction(1), dict.fromkeys(test.factors, 1))
            return test.signs != ZERO and reals.has(there(product), test.signs - ZERO)

        smooth = [rewritten(nearby.valid, all_round)]
        for index in sorted(reals.followed(nearby.value.unknowns | unknowns_of(nearby.valid))):
            each = reals.unknowns[index]
            if reals.depends(each.value, moving) and each.value is not moving:
                if not each.function:
                    raise OutOfReach(NOT_SMOOTH)
                if index in reals.numbers.roots:
                    smooth.append(reals.has(there(each.value), NOT_ZERO))
        slope = reals.derivative(nearby.value, moving)
        smooth.append(reals.has(there(slope.denominator), NOT_ZERO))
        valid = all_of(here.valid, *smooth)
        return Amount(there(slope), valid, self.scope.amount(subject).none)
