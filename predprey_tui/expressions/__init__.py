"""The one small language of equations, settings, answers, goals, sweeps and claims.

Text becomes `tokens`, and the `parser` makes a `tree` of them, which may call only `functions`.
`evaluator` gives a tree's value, `compiler` a fast function (with `arrays`, for NumPy), `algebra`
its derivative, and `printer` its text again, in `symbols`. The names below are for other packages.
"""

from predprey_tui.expressions.evaluator import NoValue, Scope, Undecided, Value, Values, evaluate
from predprey_tui.expressions.parser import parse
from predprey_tui.expressions.printer import pretty, source
from predprey_tui.expressions.symbols import canonical, symbol
from predprey_tui.expressions.tree import Apply, Name, Node, Number, Text, names_in, walk
