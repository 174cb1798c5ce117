"""The view in which an expression can best be seen."""

from predprey_tui.dynamics.vocabulary import DIVERGENCE, checked, measured_names
from predprey_tui.expressions import Apply, Name, Node, Number, source, symbol, walk
from predprey_tui.expressions.tree import COMPARISONS, replace
from predprey_tui.models.model import Model
from predprey_tui.plots.views.spec import View, parse_view

_OVER_THE_RUN = ("peak", "low", "end")
_ON_THE_ORBIT = ("mean", "amp", "lag")


def view_showing(model: Model, expression: str | Node) -> View:
    long_forms: dict[Node, Node] = {Name(x): form for x, form in measured_names(model).items()}
    node = replace(checked(model, expression), long_forms)
    for part in walk(node):
        if isinstance(part, Apply) and part.op in _OVER_THE_RUN + _ON_THE_ORBIT:
            settled = part.op in _ON_THE_ORBIT
            lines = _compared_with(part, node) if part.op not in ("amp", "lag") else []
            return _time_view(model, part.args[0], settled=settled, y_lines=lines)
        if part in (Name("period"), Name("floquet")):
            return parse_view({"kind": "time", "title": "Orbit", "settled": True}, model)
        if part in (Name("t_extinct"), Name("lyapunov"), Name("chaotic")):
            return parse_view("time", model)
        if part == Name(DIVERGENCE) or (isinstance(part, Apply) and part.op == "rate"):
            return _time_view(model, part, settled=False, y_lines=_compared_with(part, node))
    return parse_view("phase", model)


def _time_view(model: Model, formula: Node, *, settled: bool, y_lines: list[float]) -> View:
    title = symbol(formula.name) if isinstance(formula, Name) else "Watched"
    table = {"title": title, "show": [source(formula)], "settled": settled, "y_lines": y_lines}
    return parse_view({"kind": "time", **table}, model)


def _compared_with(part: Node, whole: Node) -> list[float]:
    return [
        side.value
        for each in walk(whole)
        if isinstance(each, Apply) and each.op in (*COMPARISONS, "close") and part in each.args[:2]
        for side in each.args[:2]
        if isinstance(side, Number)
    ]
