"""The equations, what their terms mean, and what is done to them before the analysis."""

from collections.abc import Iterator
from functools import reduce

from predprey_tui.expressions import Apply, Name, Node, Number, names_in, symbol
from predprey_tui.expressions.algebra import build
from predprey_tui.models.model import TIME, Model, State
from predprey_tui.models.structure import signed_terms, written_out
from predprey_tui.models.terms import operands
from predprey_tui.symbolic.algebra.system import System
from predprey_tui.symbolic.checks import check, rate
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.sections.wording import (
    chain,
    equals,
    in_numbers,
    labels,
    rate_of,
    region,
    valued,
)
from predprey_tui.symbolic.typeset.notation import is_negative, unsigned
from predprey_tui.symbolic.working import (
    Block,
    Phrase,
    Section,
    Table,
    Topic,
    listed,
    phrase,
    prose,
)

_NEVER_NEGATIVE = ("exp", "sqrt", "abs", "heav")


def model_sections(work: Derivation) -> Iterator[Section]:
    yield Section(Topic.MODEL, work.model.title, tuple(_description(work)))
    if blocks := tuple(_preparation(work)):
        yield Section(Topic.MODEL, "Before the analysis", blocks)


def _description(work: Derivation) -> Iterator[Block]:
    model = work.model
    if model.description:
        yield prose("{}", model.description)
    yield from (chain(rate_of(x.name), [x.equation]) for x in model.states)
    inner = [x for x in model.formulas if x in model.varying and x in model.names_in_equations]
    yield from (chain(Name(name), [model.formulas[name].value]) for name in inner)
    if named := [
        phrase("{} for {}", Name(x.name), x.label) for x in model.states if x.label != x.name
    ]:
        yield prose("Write {}. Term by term:", listed(named))
    explained: set[str] = set()
    rows = [row for state in model.states for row in _term_rows(work, state, explained)]
    yield Table(("in", "the term", "is"), tuple(rows))
    yield from _numbers(work)


def _term_rows(work: Derivation, state: State, explained: set[str]) -> Iterator[tuple[Phrase, ...]]:
    """A letter is explained at its first use."""
    model = work.model
    for index, term in enumerate(_terms(state)):
        whole = written_out(model, term)
        own = labels(work, [state.name])
        effect = {1: f"A gain of {own}", -1: f"A loss of {own}"}.get(_sign(work, whole))
        is_signed = work.analysis.flow.signed[model.state_names.index(state.name)]
        words = effect or f"A {'change' if is_signed else 'net gain or loss'} of {own}"
        others = [x for x in model.state_names if x in names_in(whole) and x != state.name]
        causes = [labels(work, others)] * bool(others) + ["the time"] * (TIME in names_in(whole))
        words += f", depending on {' and on '.join(causes)}." if causes else "."
        meanings = [
            part
            for name in names_in(term)
            if name not in explained and (meaning := _meaning(model, name))
            for part in phrase(" {}: {}.", Name(name), meaning.rstrip("."))
        ]
        explained.update(names_in(term))
        yield () if index else (rate_of(state.name),), (term,), (words, *meanings)


def _terms(state: State) -> list[Node]:
    """A rate that is the state times one bracket is multiplied out."""
    terms = list(signed_terms(state.equation))
    factors = list(operands(terms[0], "*"))
    sums = [x for x in factors if len(list(signed_terms(x))) > 1]
    own = Name(state.name)
    if len(terms) > 1 or len(sums) != 1 or set(factors) != {own, sums[0]} or len(factors) > 2:
        return terms
    return [_times(inner, own) for inner in signed_terms(sums[0])]


def _times(term: Node, state: Node) -> Node:
    if is_negative(term):
        return build("neg", _times(unsigned(term), state))
    if isinstance(term, Apply) and term.op == "/":
        return Apply("/", (_times(term.args[0], state), term.args[1]))
    factors = list(operands(term, "*"))
    if state in factors:
        factors[factors.index(state)] = Apply("^", (state, Number(2)))
    else:
        factors.insert(len(factors) if len(factors) < 2 else 1, state)
    return reduce(lambda x, y: build("*", x, y), factors)


def _sign(work: Derivation, node: Node) -> int:
    """1 or −1 if its form shows that it never has the other sign, and otherwise 0."""
    match node:
        case Number(value):
            return -1 if value < 0 else 1
        case Name(name) if name in work.model.state_names:
            return int(not work.analysis.flow.signed[work.model.state_names.index(name)])
        case Name(name):
            return -1 if work.settings.values.get(name, 1) < 0 else 1
        case Apply("neg", (inner,)):
            return -_sign(work, inner)
        case Apply("*" | "/", (left, right)):
            return _sign(work, left) * _sign(work, right)
        case Apply("^", (base, _)):
            return int(_sign(work, base) == 1)
        case Apply("+" | "min" | "max", args):
            signs = {_sign(work, arg) for arg in args}
            return signs.pop() if len(signs) == 1 else 0
    return int(isinstance(node, Apply) and node.op in _NEVER_NEGATIVE)


def _meaning(model: Model, name: str) -> str:
    known = model.settings.get(name) or model.formulas.get(name)
    return known.meaning if known else ""


def _numbers(work: Derivation) -> Iterator[Block]:
    model, settings = work.model, work.settings
    shown = {name for x in model.states for name in names_in(written_out(model, x.equation))}
    used = sorted(shown.intersection(model.constants), key=lambda x: (symbol(x).lower(), x))
    if used:
        values = [valued(Name(name), settings.value(name)) for name in used]
        signs = "In the formulas, a letter may take any value that keeps its sign."
        yield prose("The numbers are now {}. {}", listed(values), signs)
    definitions = {
        name: settings.formula(name) if name in model.settings else model.formulas[name].value
        for name in used
    }
    if following := [
        equals(Name(name), tree)
        for name, tree in definitions.items()
        if any(x in settings.values for x in names_in(tree))
    ]:
        yield prose(
            "Some follow from others: {}. The working keeps each as one letter.", listed(following)
        )


def _preparation(work: Derivation) -> Iterator[Block]:
    if work.obstacle:
        yield prose("There are no equilibria to work out: {}.", work.obstacle)
        return
    if work.analysis.flow.is_driven:
        yield prose(
            "The rates change with the time, so nothing stays at rest. The working is that of the "
            "averaged system, in which each rate is its mean over one period of the drive. It is a "
            "good guide when the drive is weak or fast."
        )
    for total in work.totals:
        yield prose(
            "The total {} never changes, since its gains and losses cancel. From the start, {}. "
            "So {} needs no equation of its own: {}.",
            equals(Name(total.name), total.formula),
            valued(Name(total.name), work.reduced.value(total.name)),
            Name(total.dependent),
            equals(Name(total.dependent), work.reduced.model.formulas[total.dependent].value),
        )
    if isinstance(work.algebra, Setback):
        yield in_numbers(work.algebra, "The working")
        return
    system = work.algebra.system
    if fixed := [valued(Name(name), x) for name, x in system.letters.fixed.items()]:
        yield prose("From here on, put {}, as now.", listed(fixed))
    if len(system.pieces) > 1:
        yield prose("The rates have a kink or a jump, so each smooth piece is worked by itself.")
    if fixed or work.totals or len(system.pieces) > 1 or work.analysis.flow.is_driven:
        restated = work.attempt(lambda: list(_restated(system)))
        yield from () if isinstance(restated, Setback) else restated
    if not system.is_exact:
        yield prose("The means were found numerically, and hold only for the present numbers.")


def _restated(system: System) -> Iterator[Block]:
    for piece in system.pieces:
        if piece.bounds:
            yield prose("Where {}:", region(system, piece))
        for index, state in enumerate(system.states):
            tree = system.trees.terms_of(piece.terms[index])
            check([tree], rate(index), system.probes_in(piece))
            yield chain(rate_of(state.name), [tree])
