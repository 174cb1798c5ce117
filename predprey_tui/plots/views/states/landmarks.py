"""A study's equilibria, as marks and in words."""

from predprey_tui.dynamics.equilibria.stability import Equilibrium
from predprey_tui.dynamics.study import Study
from predprey_tui.plots.figure.figure import Mark, glyph_for
from predprey_tui.plots.views.shared.wording import point_text

_MOST_DESCRIBED = 6


def equilibrium_marks(study: Study, axes: tuple[int, ...]) -> list[Mark]:
    """With one axis, they lie on the line where the rate is zero."""
    marks = []
    for each in _in_order(study):
        x, y, *_ = *(each.state[index] for index in axes), 0.0
        # A driven model never rests there.
        label = f"averaged {each.kind.split()[-1]}" if study.flow.is_driven else each.kind
        marks.append(Mark(x, y, glyph_for(each.kind), label, fit=False))
    return marks


def equilibria_in_words(study: Study, axes: tuple[int, ...]) -> str:
    found = [
        f"{each.kind} at {point_text(*(each.state[index] for index in axes))}"
        for each in _in_order(study)
    ]
    if len(found) > _MOST_DESCRIBED:
        found[_MOST_DESCRIBED:] = [f"and {len(found) - _MOST_DESCRIBED} more"]
    of_what = " of the averaged system" * study.flow.is_driven
    return f"equilibria{of_what}: {'; '.join(found) or 'none found'}"


def _in_order(study: Study) -> list[Equilibrium]:
    """Those where all coexist come first, then the stable ones."""
    return sorted(study.equilibria, key=lambda each: (not all(each.state), not each.stable))
