"""The other studies that a view shows beside the current one: its cases, and pinned runs."""

from dataclasses import dataclass
from functools import lru_cache

from predprey_tui.dynamics.study import Study
from predprey_tui.expressions import Apply, Node, NoValue, Number, names_in, symbol, walk
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.models.settings import Settings
from predprey_tui.plots.figure.figure import Style
from predprey_tui.plots.palette import Role, series
from predprey_tui.plots.views.kinds.options import Case
from predprey_tui.plots.views.scene import Scene
from predprey_tui.plots.views.spec import View
from predprey_tui.support.errors import InputError
from predprey_tui.support.text import number

_MOST_DIFFERENCES_NAMED = 2


@dataclass(frozen=True)
class Comparison:
    label: str
    study: Study
    pinned: bool


@lru_cache(maxsize=32)
def study_of(settings: Settings) -> Study:
    """Remembered, so that playing or zooming does not solve the cases again."""
    return Study(settings)


def comparisons(view: View, scene: Scene, notes: list[str]) -> list[Comparison]:
    """A case that is not possible with the current settings is left out, and told in `notes`."""
    found = []
    for label, changes in view.values.get("cases", ()):
        try:
            found.append(Comparison(label, _case(scene.study, changes), pinned=False))
        except (NoValue, InputError) as error:
            notes.append(f"no {label}: {error}")
    return found + [
        Comparison(_difference(study.settings, scene.study.settings), study, pinned=True)
        for study in scene.pinned
        # After the equations are edited, a pinned run may be of other states altogether.
        if study.model.state_names == scene.study.model.state_names
    ]


def look_of(index: int, formula: int, formulas: int) -> tuple[Role, Style]:
    """For the index-th comparison. Colour tells the formulas apart if there are several."""
    if formulas == 1:
        return series(index + 2), "solid"
    return series(formula), "dotted" if index % 2 else "dashed"


def _case(study: Study, changes: Case) -> Study:
    """A formula of other settings follows them; one such as 2 n0 or 1.1 n_eq is worked out."""

    def follows(name: str, node: Node) -> bool:
        others = {*study.model.constants, *CONSTANTS} - {name}
        has_form = any(isinstance(part, Apply) and part.op in FORMS for part in walk(node))
        return not has_form and others.issuperset(names_in(node))

    following = {name: node for name, node in changes if follows(name, node)}
    base = study_of(study.settings.changed(following)) if following else study
    rest = {name: Number(base.number(node)) for name, node in changes if name not in following}
    return study_of(base.settings.changed(rest)) if rest else base


def _difference(pinned: Settings, current: Settings) -> str:
    if pinned.model is not current.model:
        return "pinned"
    names = [x for x in pinned.model.settings if pinned.formula(x) != current.formula(x)]
    texts = [f"{symbol(name)}={number(pinned.value(name), 3)}" for name in names]
    more = "…" * (len(texts) > _MOST_DIFFERENCES_NAMED)
    return ", ".join(texts[:_MOST_DIFFERENCES_NAMED]) + more or "pinned"
