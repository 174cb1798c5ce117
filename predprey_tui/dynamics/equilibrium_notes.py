"""In words, what a list of equilibria cannot show: lines of them, conserved totals, and why the
list is empty or cut short."""

from collections.abc import Iterable, Iterator, Sequence

from predprey_tui.dynamics.analysis import Analysis
from predprey_tui.dynamics.equilibria.continua import Attraction, Continuum
from predprey_tui.dynamics.equilibria.roots import MOST_ROOTS
from predprey_tui.dynamics.system.conservation import Total
from predprey_tui.expressions import NoValue, symbol
from predprey_tui.support.text import number

_ATTRACTION = {
    Attraction.ALL: "Nearby paths come to rest on it, each at its own point.",
    Attraction.PART: "Part of it attracts nearby paths, and part does not.",
    Attraction.NONE: "It does not attract nearby paths.",
}


def equilibrium_notes(analysis: Analysis, digits: int = 4) -> list[str]:
    """Whole sentences, to follow the list. If that is empty, there is at least one."""
    try:
        count = len(analysis.coexistence)
    except NoValue as missing:
        return [f"No equilibria are sought: {missing.reason}."]
    names = [symbol(name) for name in analysis.model.state_names]
    notes = [_continuum_in_words(each, names, digits) for each in analysis.continua]
    if not notes and not analysis.equilibria:
        notes.append("No equilibrium was found.")
    if count >= MOST_ROOTS:
        notes.append(f"The search stops at {MOST_ROOTS}, so there may be more.")
    if totals := [_total_in_words(each, names, digits) for each in analysis.totals]:
        verb = "is" if len(totals) == 1 else "are"
        notes.append(
            f"{' and '.join(totals)} {verb} conserved."
            " A start with another total has other equilibria."
        )
    return notes


def _continuum_in_words(continuum: Continuum, names: Sequence[str], digits: int) -> str:
    def values(pairs: Iterable[tuple[int, float]]) -> str:
        return ", ".join(f"{names[index]} = {number(x, digits)}" for index, x in pairs)

    def place(state: Sequence[float]) -> str:
        moving = [pair for pair in enumerate(state) if pair[0] not in continuum.fixed]
        return f"({values(moving)})" if len(moving) > 1 else values(moving)

    parts = [f"A whole {'line' if continuum.dimension == 1 else 'surface'} of equilibria"]
    if continuum.fixed:
        parts.append(f"with {values(continuum.fixed.items())}")
    if len(continuum.ends) == 2:
        parts.append("runs from {} to {}".format(*map(place, continuum.ends)))
    else:
        parts += [f"starts at {place(end)} and" for end in continuum.ends]
        parts.append(f"passes through {place(continuum.through)}")
    attraction = f" {_ATTRACTION[continuum.attraction]}" if continuum.attraction else ""
    return f"{' '.join(parts)}.{attraction}"


def _total_in_words(total: Total, names: Sequence[str], digits: int) -> str:
    def terms() -> Iterator[str]:
        for name, weight in zip(names, total.weights, strict=True):
            if weight:
                factor = "" if abs(weight) == 1 else f"{number(abs(weight), digits)} "
                yield f"{'+' if weight > 0 else '−'} {factor}{name}"

    return f"{' '.join(terms()).removeprefix('+ ')} = {number(total.level, digits)}"
