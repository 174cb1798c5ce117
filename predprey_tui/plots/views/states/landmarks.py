"""A study's equilibria, as marks and in words."""

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.study import Study
from predprey_tui.plots.figure.figure import Curve, Glyph, Mark, glyph_for
from predprey_tui.plots.palette import Role
from predprey_tui.plots.views.shared.wording import point_text

_MOST_DESCRIBED = 6
_UNNAMED = "equilibrium"


def equilibrium_marks(study: Study, axes: tuple[int, ...], kinds: bool) -> list[Mark]:
    """With one axis, they lie on the line where the rate is zero."""
    marks = []
    for each in _in_order(study):
        x, y, *_ = *(each.state[index] for index in axes), 0.0
        # A driven model never rests there.
        label = f"averaged {each.kind.split()[-1]}" if study.flow.is_driven else each.kind
        if len(each.state) == 1:  # Nothing can spiral, so "node" would add nothing.
            label = label.replace(" node", "")
        look = (glyph_for(each.kind), label) if kinds else (Glyph.DEGENERATE, _UNNAMED)
        marks.append(Mark(x, y, *look, fit=False))
    return marks


def equilibrium_lines(study: Study, axes: tuple[int, int]) -> list[Curve]:
    lines = (each.path[:, axes].T for each in study.continua if each.dimension == 1)
    return [
        Curve(x, y, "line of equilibria", Role.WARNING, fit=False, short="equilibria")
        for x, y in lines
    ]


def equilibria_in_words(study: Study, axes: tuple[int, ...], kinds: bool) -> str:
    found = [
        f"{each.kind if kinds else _UNNAMED} at {point_text(*(each.state[i] for i in axes))}"
        for each in _in_order(study)
    ]
    if len(found) > _MOST_DESCRIBED:
        found[_MOST_DESCRIBED:] = [f"and {len(found) - _MOST_DESCRIBED} more"]
    found += [f"a whole {'surface' if x.dimension > 1 else 'line'} of them" for x in study.continua]
    of_what = " of the averaged system" * study.flow.is_driven
    return f"equilibria{of_what}: {'; '.join(found) or 'none found'}"


def _in_order(study: Study) -> list[Equilibrium]:
    """Those where all coexist come first, then the stable ones."""
    return sorted(study.equilibria, key=lambda each: (not all(each.state), not each.stable))
