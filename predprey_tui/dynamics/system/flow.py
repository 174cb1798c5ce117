"""A model's equations with numbers for the settings, and formulas of its states."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from predprey_tui.dynamics.vocabulary import DIVERGENCE
from predprey_tui.expressions import Apply, Name, Node, NoValue, names_in, walk
from predprey_tui.expressions.algebra import build, derivative, total
from predprey_tui.expressions.compiler import Compiled, compile_formulas
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.models.model import TIME, Model
from predprey_tui.models.populations import signed_states
from predprey_tui.models.settings import Settings
from predprey_tui.models.structure import with_zeros, written_out

Array = NDArray[np.float64]

_LARGEST_DIFFERENTIATED = 20_000
_DEEPEST = 110


@dataclass(frozen=True)
class StateFormula:
    """A formula of t, the states and the constants. Any quantities in it are named in `extras`."""

    tree: Node
    extras: Mapping[str, float] = field(default_factory=dict)


class Flow:
    """States are always the last axis of an array, in the order of `model.states`."""

    def __init__(self, settings: Settings, equations: tuple[Node, ...] | None = None) -> None:
        self.settings = settings
        self.model = settings.model
        self.names = self.model.state_names
        zeros = frozenset(name for name, value in settings.values.items() if value == 0)
        ones = frozenset(name for name in _exponents(self.model) if settings.values[name] == 1)
        self.own_equations = _equations(self.model, zeros, ones)
        """Written out, without the terms that a zero setting switches off or powers of one."""
        self.equations = equations or self.own_equations
        """Those, or others that are made from them, such as their average."""
        self._on_arrays: dict[tuple[object, ...], Compiled] = {}

    def __reduce__(self) -> tuple[type["Flow"], tuple[Settings, tuple[Node, ...]]]:
        # Compiled functions cannot travel to another process.
        return Flow, (self.settings, self.equations)

    @cached_property
    def is_driven(self) -> bool:
        return _uses_time(self.equations)

    @cached_property
    def signed(self) -> tuple[bool, ...]:
        """For each state, whether it may be negative with these settings."""
        return signed_states(self.settings)

    def reversed(self) -> "Flow":
        """The same paths, followed backwards. Only for a flow that is not driven."""
        return Flow(self.settings, tuple(build("neg", rate) for rate in self.equations))

    def rates(self, t: ArrayLike, states: ArrayLike) -> Array:
        """The time derivatives, shaped like `states`; NaN where they do not exist."""
        return self.on_arrays(self.equations, self.names, t, states)

    def jacobian(self, t: ArrayLike, states: ArrayLike) -> Array:
        entries = self.on_arrays(jacobian_of(self.equations, self.names), self.names, t, states)
        return entries.reshape(*entries.shape[:-1], len(self.names), len(self.names))

    def values(self, formula: StateFormula, t: ArrayLike, states: ArrayLike) -> Array:
        return self.on_arrays((formula.tree,), self.names, t, states, formula.extras)[..., 0]

    def bind(self, formulas: tuple[Node, ...], variables: Sequence[str]) -> Compiled:
        """A function of floats (t, *variables), which raises where a value does not exist."""
        bind = compile_formulas(formulas, self.model.constants, (TIME, *variables))
        try:
            return bind(*self.settings.values.values())
        except (ArithmeticError, ValueError):
            raise NoValue("the equations have no value with these settings") from None

    def on_arrays(
        self,
        formulas: tuple[Node, ...],
        variables: Sequence[str],
        t: ArrayLike,
        points: ArrayLike,
        extras: Mapping[str, float] | None = None,
    ) -> Array:
        extras = extras or {}
        key = (formulas, *variables, *extras.items())
        coordinates = np.asarray(points, dtype=float)
        shape = coordinates.shape[:-1]
        if np.ndim(t):
            shape = np.broadcast_shapes(np.shape(t), shape)
        table = np.empty((*shape, len(formulas)))
        columns = [coordinates[..., index] for index in range(len(variables))]
        with np.errstate(all="ignore"):
            if not (compute := self._on_arrays.get(key)):
                constants = {**self.settings.values, **extras}
                bind = compile_formulas(formulas, tuple(constants), (TIME, *variables), arrays=True)
                compute = self._on_arrays[key] = bind(*constants.values())
            for index, column in enumerate(compute(np.asarray(t), *columns)):
                table[..., index] = column
        return table

    def formula(self, node: Node, quantity: Callable[[Node], float]) -> StateFormula:
        """Writes out rate(…), diff(…) and div, and asks `quantity` for the rest, such as n_eq."""
        model = self.model
        extras: dict[str, float] = {}

        def expand(node: Node) -> Node:
            match node:
                case Name(name) if name in model.varying:
                    return written_out(model, node)
                case Name(name) if name in self.settings.values or name in CONSTANTS:
                    return node
                case Name(name) if name == DIVERGENCE:
                    return total(map(derivative, self.equations, self.names))
                case Apply("rate", (subject,)):
                    return self._rate_of(_short_enough(expand(subject)))
                case Apply("diff", (subject, Name(name))):
                    return derivative(_short_enough(expand(subject)), name)
                case Apply(op, args) if op not in FORMS and not _is_settled_once(node):
                    return Apply(op, tuple(map(expand, args)))
                case Name() | Apply():
                    extras[slot := f"#{len(extras)}"] = quantity(node)
                    return Name(slot)
            return node

        return StateFormula(expand(node), extras)

    def _rate_of(self, tree: Node) -> Node:
        terms = [
            build("*", derivative(tree, name), rate)
            for name, rate in zip(self.names, self.equations, strict=True)
        ]
        return total([*terms, derivative(tree, TIME)])


def _short_enough(tree: Node) -> Node:
    if isinstance(tree, Apply) and (tree.size > _LARGEST_DIFFERENTIATED or tree.depth > _DEEPEST):
        raise NoValue("the formula is too long to differentiate")
    return tree


def _is_settled_once(node: Apply) -> bool:
    return node.op == "exists" or (node.op in ("==", "!=") and Name("kind") in node.args)


@lru_cache(maxsize=128)
def _equations(model: Model, zeros: frozenset[str], ones: frozenset[str]) -> tuple[Node, ...]:
    rates = [with_zeros(written_out(model, state.equation), zeros) for state in model.states]
    return tuple(_without_powers(rate, ones) for rate in rates)


@lru_cache(maxsize=64)
def _exponents(model: Model) -> frozenset[str]:
    """The constants that stand alone as a power."""
    parts = [part for state in model.states for part in walk(written_out(model, state.equation))]
    powers = {part.args[1] for part in parts if isinstance(part, Apply) and part.op == "^"}
    return frozenset(name for name in model.constants if Name(name) in powers)


def _without_powers(node: Node, ones: frozenset[str]) -> Node:
    match node:
        case Apply("^", (base, Name(name))) if name in ones:
            return _without_powers(base, ones)
        case Apply(op, args):
            return Apply(op, tuple(_without_powers(arg, ones) for arg in args))
    return node


@lru_cache(maxsize=256)
def _uses_time(equations: tuple[Node, ...]) -> bool:
    return any(TIME in names_in(rate) for rate in equations)


@lru_cache(maxsize=256)
def jacobian_of(rates: tuple[Node, ...], names: tuple[str, ...]) -> tuple[Node, ...]:
    """Row by row."""
    return tuple(derivative(rate, name) for rate in rates for name in names)
