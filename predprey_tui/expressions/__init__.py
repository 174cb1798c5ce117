"""The one small language of equations, settings, answers, goals, sweeps and claims."""

from predprey_tui.expressions.evaluator import NoValue, Scope, Undecided, Value, Values, evaluate
from predprey_tui.expressions.parser import parse
from predprey_tui.expressions.printer import pretty, source
from predprey_tui.expressions.symbols import canonical, symbol
from predprey_tui.expressions.tree import Apply, Name, Node, Number, Text, names_in, walk

__all__ = [
    "Apply",
    "Name",
    "NoValue",
    "Node",
    "Number",
    "Scope",
    "Text",
    "Undecided",
    "Value",
    "Values",
    "canonical",
    "evaluate",
    "names_in",
    "parse",
    "pretty",
    "source",
    "symbol",
    "walk",
]
