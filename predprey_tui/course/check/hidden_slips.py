"""Numbers at which a wrong formula gives the right value, so that nothing on screen shows it."""

from itertools import combinations

from predprey_tui.course.format.lesson import Answer
from predprey_tui.expressions import names_in, parse, symbol
from predprey_tui.expressions.functions import close
from predprey_tui.models.settings import Settings

_EQUAL = 1e-9  # Relative: what rounding leaves between two settings that are meant to be equal.


def hidden_slips(task: Answer, settings: Settings) -> str:
    """A warning, or "" if the answer's symbols all differ from each other, from 1 and from 0."""
    names = [x for x in names_in(parse(task.expected)) if x in settings.values]
    values = {symbol(name): settings.value(name) for name in names if name not in task.keep}
    plain = {name: x for name, value in values.items() for x in (0, 1) if close(value, x, _EQUAL)}
    others = [name for name in values if name not in plain]
    facts = [f"{name} = {value}" for name, value in plain.items()]
    facts += [
        f"{x} = {y}" for x, y in combinations(others, 2) if close(values[x], values[y], _EQUAL)
    ]
    if not facts:
        return ""
    return f"Here {', '.join(facts)}, which would hide a slip in the answer. Set other numbers."
