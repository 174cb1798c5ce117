"""Names, lines and phrases that several sections use."""

import math
from collections.abc import Iterable, Sequence

from predprey_tui.expressions import Apply, Name, Node, Number, symbol
from predprey_tui.symbolic.algebra.letters import Expr
from predprey_tui.symbolic.algebra.system import Piece, System
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.points import Point
from predprey_tui.symbolic.derivation.setbacks import Setback
from predprey_tui.symbolic.typeset.notation import is_short
from predprey_tui.symbolic.working import (
    BRACKETS,
    STAR,
    Chain,
    Phrase,
    Prose,
    listed,
    phrase,
    prose,
)

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def rate_of(name: str) -> Node:
    return Apply("rate", (Name(name),))


def primed(name: str) -> Node:
    return Name(f"{symbol(name)}′")


def starred(name: str) -> Node:
    return Name(name + STAR)


def equals(left: Node, right: Node) -> Node:
    return Apply("==", (left, right))


def coordinates(parts: Iterable[Node]) -> Node:
    """(a, b), or a by itself."""
    first, *others = parts
    return Apply(BRACKETS, (first, *others)) if others else first


def relation_to(*values: float) -> str:
    return "=" if all(map(is_short, values)) else "≈"


def valued(tree: Node, value: float) -> Phrase:
    """x ≈ 0.3333"""
    return (tree, f" {relation_to(value)} ", Number(value))


def chain(first: Node, forms: Iterable[Node], value: float | None = None) -> Chain:
    """first = each form = its value, with no member twice."""
    links = [("=", form) for form in dict.fromkeys(forms) if form != first]
    if (
        value is not None
        and math.isfinite(value)
        and not (links and isinstance(links[-1][1], Number))
    ):
        links.append((relation_to(value), Number(value)))
    return Chain(first, tuple(links))


def displayed(inequality: Apply) -> Chain:
    left, right = inequality.args
    return Chain(left, (({"<=": "≤", ">=": "≥"}.get(inequality.op, inequality.op), right),))


def all_of(conditions: Sequence[Node]) -> Phrase:
    """a/c > 0 and b/c > 0 says that a, b and c have one sign."""
    pairs = [pair for x in conditions if (pair := _pair(x))]
    shared = set.intersection(*map(set, pairs)) if pairs else set()
    if len(pairs) < len(conditions) or not shared:
        return listed(conditions)
    parts = list(dict.fromkeys(part for pair in pairs for part in pair))
    return phrase("{} have the same sign", listed(parts))


def _pair(condition: Node) -> tuple[Node, ...]:
    match condition:
        case Apply(">", (Apply("*" | "/", parts), Number(0))):
            is_sum = (isinstance(x, Apply) and x.op in ("+", "-") for x in parts)
            return parts if all(is_sum) else ()
    return ()


def whether_now(is_so: bool) -> str:
    return "That is so now." if is_so else "That is not so now."


def in_numbers(setback: Setback, what: str = "This") -> Prose:
    return prose("{} is given in numbers, since {}.", what, setback.reason)


def region(system: System, piece: Piece) -> Phrase:
    return all_of([system.trees.inequality(bound) for bound in piece.bounds])


def unused(work: Derivation, *choices: str) -> str:
    """The first letter that the model does not use, even with a number after it."""
    model = work.reduced.model
    taken = {name.rstrip("0123456789") for name in (*model.constants, *model.varying)}
    return next((x for x in choices if x not in taken), choices[0] * 2)


def jacobian_letter(work: Derivation) -> str:
    return unused(work, "J", "A", "M", "L")


def name_of(work: Derivation, point: Point) -> str:
    """E₀, E₁, …"""
    return unused(work, "E", "P", "Q", "X") + str(work.points.index(point)).translate(SUBSCRIPTS)


def labels(work: Derivation, names: Iterable[str | Expr], last: str = " and ") -> str:
    """What the file calls these states."""
    known = {x.name: symbol(x.name) if x.label == x.name else x.label for x in work.model.states}
    wanted = set(map(str, names))
    return "".join(map(str, listed([x for name, x in known.items() if name in wanted], last)))


def absent_at(work: Derivation, point: Point) -> list[str]:
    if point.solution:
        return [x for x in work.names if x in map(str, point.solution.face.absent)]
    assert point.now
    signed = point.now.probe.flow.signed
    states = zip(work.names, point.now.probe.state, signed, strict=True)
    return [name for name, value, is_signed in states if value == 0 and not is_signed]


def company(work: Derivation, absent: Sequence[str]) -> str:
    """Who is there, as in "prey alone". Nothing, where that tells no two equilibria apart."""
    present, signed = (
        [x for x in work.model.state_names if x not in absent],
        work.analysis.flow.signed,
    )
    if len(signed) == 1:
        return "extinction" * bool(absent)
    if any(signed) or work.totals:
        return f"no {labels(work, absent, ' or ')}" if absent else "all present" * (not any(signed))
    if not present:
        return "nothing present"
    if not absent:
        return f"{labels(work, present)} together"
    return f"{labels(work, present)} {'alone' if len(present) == 1 else 'only'}"


def title_of(work: Derivation, point: Point) -> str:
    return ", ".join(filter(None, (name_of(work, point), company(work, absent_at(work, point)))))


def capital(work: Derivation, text: str) -> str:
    """Unless it starts with a letter of the model, whose case matters."""
    first = text.split(" ")[0].rstrip(",")
    return text if first in map(symbol, work.model.state_names) else text[:1].upper() + text[1:]
