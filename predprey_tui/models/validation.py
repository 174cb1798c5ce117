"""What every model must satisfy, wherever it came from."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from predprey_tui.expressions import Apply, Name, Node, Text, names_in, parse, walk
from predprey_tui.expressions.functions import ALIASES, CONSTANTS, FORMS, FUNCTIONS, LAZY
from predprey_tui.expressions.parser import MOST_DEPTH, MOST_SIZE
from predprey_tui.expressions.tree import CONNECTIVES
from predprey_tui.expressions.tree import replace as replace_branches
from predprey_tui.models.model import TIME, Formula, Model, Setting
from predprey_tui.support.errors import InputError, did_you_mean

MOST_STATES = 20
MOST_NAMES = 1000

RESERVED = frozenset({TIME, *FUNCTIONS, *ALIASES, *LAZY, *CONNECTIVES})
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")


class ModelError(InputError):
    """A fault in the definition of one name, which a reader can turn into a line number."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(problem)
        self.name = name


def validated(model: Model) -> Model:
    """The model with its formulas in the order of use, or a ModelError."""
    _check_names(model)
    formulas = {name: formula.value for name, formula in model.formulas.items()}
    order = in_order_of_use(formulas)
    model = replace(model, formulas={name: model.formulas[name] for name in order})
    definitions = {name: formulas[name] for name in order}
    definitions |= {state.name: state.equation for state in model.states}
    for name, node in definitions.items():
        check_formula(name, node, (*model.constants, *model.varying))
    for name, setting in model.settings.items():
        check_constant(model, name, setting.default)
        if setting.allowed:
            check_constant(model, name, setting.allowed)
    if model.drive.period:
        check_constant(model, "period", model.drive.period)
    _check_written_out_size(model, definitions)
    return model


def with_extras(model: Model, settings: Iterable[Setting], formulas: Iterable[Formula]) -> Model:
    """The same model with a lesson's own knobs and named formulas."""
    knobs, named = {x.name: x for x in settings}, {x.name: x for x in formulas}
    if not knobs and not named:
        return model
    return validated(
        replace(model, settings={**model.settings, **knobs}, formulas={**model.formulas, **named})
    )


def in_order_of_use(definitions: Mapping[str, Node]) -> list[str]:
    uses = {
        name: [used for used in names_in(node) if used in definitions]
        for name, node in definitions.items()
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        problem = f"{' needs '.join(circle[:8])}: a circle. Give one of them a number."
        raise ModelError(circle[0], problem) from None


def check_constant(model: Model, owner: str, node: Node) -> None:
    for name in names_in(node):
        if name in model.varying:
            raise ModelError(owner, f"{owner} cannot use {name}, which changes during a run.")
    check_formula(owner, node, model.constants)


def check_formula(owner: str, node: Node, known: Collection[str]) -> None:
    for part in walk(node):
        if isinstance(part, Name) and part.name not in known and part.name not in CONSTANTS:
            raise ModelError(owner, unknown_name(part.name, known))
        if isinstance(part, Apply) and part.op in FORMS:
            problem = f"{part.op}(…) cannot be used here. For a product, write {part.op}*(…)."
            raise ModelError(owner, problem)
        if isinstance(part, Text):
            raise ModelError(owner, f"{owner} needs a number or a formula, without inner quotes.")


def unknown_name(name: str, known: Collection[str]) -> str:
    factors = parse(name, known) if len(name) < 40 else Name(name)
    if isinstance(factors, Apply) and len(names_in(factors)) > 1 and len(name) < 12:
        product = "*".join(part.name for part in walk(factors) if isinstance(part, Name))
        mend = f"Did you mean {product}?"
    else:
        mend = did_you_mean(name, known) or did_you_mean(name, FUNCTIONS)
    return f"Unknown name '{name[:40]}'. {mend}".strip()


def _check_names(model: Model) -> None:
    names = [*model.state_names, *model.settings, *model.formulas]
    if len(model.states) > MOST_STATES:
        raise ModelError(names[MOST_STATES], f"A model may have at most {MOST_STATES} states.")
    if len(names) > MOST_NAMES:
        raise ModelError(names[MOST_NAMES], f"A model may have at most {MOST_NAMES} names.")
    for index, name in enumerate(names):
        if not _NAME.fullmatch(name):
            problem = f"'{name[:40]}' cannot be a name. Use a letter, then letters, digits or _."
            raise ModelError(name, problem)
        if name in RESERVED:
            raise ModelError(
                name, f"{name} already has a meaning in formulas. Choose another name."
            )
        if name in names[:index]:
            raise ModelError(name, f"{name} is defined twice. Rename one of them.")


def _check_written_out_size(model: Model, definitions: Mapping[str, Node]) -> None:
    """Formulas that each use the last one twice would double in size at every line."""
    written_out: dict[Node, Node] = {}
    for name, node in definitions.items():
        node = replace_branches(node, written_out)
        if isinstance(node, Apply) and (node.size > MOST_SIZE or node.depth > MOST_DEPTH):
            raise ModelError(
                name,
                f"{name}, written out, passes the limit of {MOST_SIZE} operations"
                f" or {MOST_DEPTH} levels. Simplify it.",
            )
        if name in model.formulas and name in model.varying:
            written_out[Name(name)] = node
