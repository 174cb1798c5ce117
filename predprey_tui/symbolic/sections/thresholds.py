"""Tables of thresholds, for the sections on invasion and on cycling."""

from collections.abc import Callable, Iterator, Sequence

from predprey_tui.dynamics.continuation.findings import Bifurcation, BifurcationKind
from predprey_tui.expressions import Apply, Name, Number
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.derivation.thresholds import Threshold
from predprey_tui.symbolic.sections.wording import coordinates, valued
from predprey_tui.symbolic.working import Block, Heading, Phrase, Table, listed, phrase, prose

Finding = tuple[list[Block], bool]
"""What is said of one threshold, and whether that leaves nothing to look for numerically."""

ONE_AT_A_TIME = prose("Moving one parameter, with the rest held:")


def threshold_row(work: Derivation, threshold: Threshold) -> tuple[Phrase, Phrase]:
    """The inequality, and the parameter's value now."""
    side, name = ">" if threshold.is_above else "<", Name(threshold.name)
    formula, value = threshold.formula, Number(threshold.value)
    if formula is None or isinstance(formula, Number):
        when: Phrase = (Apply(side, (name, value)),)
    else:
        when = valued(Apply(side, (name, formula)), value.value)
    return when, (Number(work.settings.value(threshold.name)),)


def located(
    work: Derivation, kind: BifurcationKind, heading: str, remark: Callable[[Bifurcation], str]
) -> Iterator[Block]:
    """By continuation, for the thresholds that have no formula."""
    search = work.search
    yield Heading(("Thresholds with no formula",))
    rows = [
        (valued(Name(name), x.at), (coordinates(map(Number, x.state.tolist())),), (remark(x),))
        for name, x in search.found
        if x.kind is kind
    ]
    if search.ranges:
        spans = [
            phrase("{} from {} to {}", Name(name), Number(x.low), Number(x.high))
            for name, x in search.ranges.items()
        ]
        found = "" if rows else " No threshold was found."
        yield prose("One parameter was moved at a time: {}.{}", listed(spans), found)
    if rows:
        yield Table(("at", "the equilibrium", heading), tuple(rows))
    yield from left_out(search.left)


def left_out(names: Sequence[str]) -> list[Block]:
    words = "Any threshold of {} is not given here. A sweep will locate it."
    return [prose(words, listed([Name(name) for name in names], " or "))] if names else []
