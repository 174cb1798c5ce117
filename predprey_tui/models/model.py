"""A model, as its file describes it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from predprey_tui.expressions import Name, Node, names_in, pretty, symbol
from predprey_tui.expressions.tree import replace as with_branches

TIME = "t"
HORIZON = "t_end"

_DOTTED = {"n": "ṅ", "p": "ṗ", "x": "ẋ", "y": "ẏ", "z": "ż"}


def rate_symbol(state: str) -> str:
    """ṅ, or N′ for a letter that has no dotted form."""
    return _DOTTED.get(state, symbol(state) + "′")


@dataclass(frozen=True)
class State:
    name: str
    equation: Node
    label: str
    unit: str = ""
    signed: bool = False
    """A population cannot be negative, and stays at zero once it is there. A signed state can."""
    inferred: bool = False
    """A population only because of what feeds it, so other settings may make it signed."""

    @property
    def start(self) -> str:
        """The name of the setting that holds its value at t = 0."""
        return f"{self.name}0"


@dataclass(frozen=True)
class Setting:
    """A parameter, a start value, or t_end."""

    name: str
    default: Node
    meaning: str = ""
    unit: str = ""
    range: tuple[float, float] | None = None
    """The usual values: what a slider spans and a search tries. Others may still be typed."""
    allowed: Node | None = None
    """A statement that its value must make true."""


@dataclass(frozen=True)
class Formula:
    """A named value: a constant such as alpha0, or a formula of the states such as eta."""

    name: str
    value: Node
    meaning: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Preset:
    title: str
    changes: Mapping[str, str]
    view: str | Mapping[str, object] = ""
    """The view to open on, as it is written."""


@dataclass(frozen=True)
class Drive:
    """What a model that depends on t says about its drive. Each part is optional."""

    period: Node | None = None
    strength: str | None = None
    """The setting to which the drive's size is proportional."""
    frequency: str | None = None
    """The setting that is its angular frequency."""
    signal: str | None = None
    """The formula to plot as the drive."""


@dataclass(frozen=True, eq=False)
class Model:
    """Compared by identity, so that it can key caches cheaply."""

    id: str
    """A built-in model's id, or the path of the file: whatever opens it on the command line."""
    title: str
    states: tuple[State, ...]
    settings: Mapping[str, Setting]
    formulas: Mapping[str, Formula]
    """Each comes after the formulas that it uses."""
    description: str = ""
    source: str = ""
    time_unit: str = ""
    presets: Mapping[str, Preset] = field(default_factory=dict)
    drive: Drive = field(default_factory=Drive)
    ignores_case: bool = False
    """Whether K may be typed as k, as for an .ode file."""

    @cached_property
    def state_names(self) -> tuple[str, ...]:
        return tuple(state.name for state in self.states)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The settings other than the start and t_end."""
        others = {HORIZON, *(state.start for state in self.states)}
        return tuple(name for name in self.settings if name not in others)

    @cached_property
    def varying(self) -> frozenset[str]:
        """The names that change along a run: t, the states, and the formulas of them."""
        names = {TIME, *self.state_names}
        for formula in self.formulas.values():
            if names.intersection(names_in(formula.value)):
                names.add(formula.name)
        return frozenset(names)

    @cached_property
    def constants(self) -> tuple[str, ...]:
        """The names that do not: the settings, and the formulas of them alone."""
        return (*self.settings, *(name for name in self.formulas if name not in self.varying))

    @cached_property
    def is_driven(self) -> bool:
        return TIME in self.names_in_equations

    @cached_property
    def names_in_equations(self) -> frozenset[str]:
        """What the equations use, directly or through formulas."""
        names = {name for state in self.states for name in names_in(state.equation)}
        for formula in reversed(list(self.formulas.values())):
            if formula.name in names:
                names.update(names_in(formula.value))
        return frozenset(names)

    def spelling(self, typed: str, others: Iterable[str] = ()) -> str:
        """The name as the model spells it. Its own names are tried before the others."""
        if not self.ignores_case or typed in self.varying or typed in self.constants:
            return typed
        names = (*self.state_names, TIME, *self.settings, *self.formulas, *others)
        return next((name for name in names if name.lower() == typed.lower()), typed)

    def respelled(self, node: Node, others: Collection[str] = ()) -> Node:
        if not self.ignores_case:
            return node
        return with_branches(
            node, {Name(x): Name(self.spelling(x, others)) for x in names_in(node)}
        )

    def equation_lines(self) -> list[str]:
        """The equations in Unicode, then the formulas of the states that they use."""
        lines = [f"{rate_symbol(state.name)} = {pretty(state.equation)}" for state in self.states]
        return lines + [
            f"{symbol(name)} = {pretty(formula.value)}"
            for name, formula in self.formulas.items()
            if name in self.varying and name in self.names_in_equations
        ]
