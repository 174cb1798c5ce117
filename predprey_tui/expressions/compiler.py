"""Checked trees into Python functions, for the solvers' inner loops.

No character of a user's text reaches the generated source: names become numbered slots,
numbers are printed from floats, and functions come from the whitelist.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from predprey_tui.expressions.functions import COMPUTE, CONSTANTS
from predprey_tui.expressions.printer import pretty
from predprey_tui.expressions.tree import Apply, Name, Node, Number
from predprey_tui.support.errors import InputError

Compiled = Callable[..., tuple[Any, ...]]

_INFIX = ("+", "-", "*", "/")


@lru_cache(maxsize=512)
def compile_formulas(
    formulas: tuple[Node, ...],
    constants: tuple[str, ...],
    variables: tuple[str, ...],
    arrays: bool = False,
) -> Callable[..., Compiled]:
    """Gives bind, where bind(*constants)(*variables) is the tuple of the formulas' values.

    What depends on the constants alone is computed once, by bind. On floats a value that does not
    exist raises ArithmeticError or ValueError; on arrays it is NaN.
    """
    if arrays:
        from predprey_tui.expressions.arrays import ARRAY_FUNCTIONS as functions
    else:
        functions = COMPUTE
    writer = _Writer(constants, variables, functions)
    results = [writer.slot(formula) for formula in formulas]
    lines = [
        f"def bind({', '.join(writer.slots[Name(name)] for name in constants)}):",
        *(f" {line}" for line in writer.fixed_lines),
        f" def compute({', '.join(writer.slots[Name(name)] for name in variables)}):",
        *(f"  {line}" for line in writer.varying_lines),
        f"  return ({''.join(f'{result}, ' for result in results)})",
        " return compute",
    ]
    namespace: dict[str, Any] = {"__builtins__": {}, **writer.globals}
    try:
        exec("\n".join(lines), namespace)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError("The formula has too many nested conditions. Simplify it.") from None
    bind: Callable[..., Compiled] = namespace["bind"]
    return bind


class _Writer:
    """Gives each distinct branch a slot and a line, so that it is computed once."""

    def __init__(
        self,
        constants: Sequence[str],
        variables: Sequence[str],
        functions: Mapping[str, Callable[..., Any]],
    ) -> None:
        self.functions = functions
        self.slots: dict[Node, str] = {Name(name): repr(x) for name, x in CONSTANTS.items()}
        self.slots |= {Name(name): f"c{index}" for index, name in enumerate(constants)}
        self.slots |= {Name(name): f"v{index}" for index, name in enumerate(variables)}
        self.fixed_lines: list[str] = []
        self.varying_lines: list[str] = []
        self.globals: dict[str, Callable[..., Any]] = {}

    def slot(self, node: Node) -> str:
        if node in self.slots:
            return self.slots[node]
        if isinstance(node, Number):
            return f"({float(node.value)!r})"
        if not isinstance(node, Apply):
            raise InputError(f"{pretty(node)} cannot be used in a formula of the states.")
        if self._is_lazy(node):
            code, varies = self._inline(node), True
        else:
            args = [self.slot(arg) for arg in node.args]
            code, varies = self._call(node.op, args), any(arg[0] == "v" for arg in args)
        slot = self.slots[node] = f"{'v' if varies else 'c'}_{len(self.slots)}"
        (self.varying_lines if varies else self.fixed_lines).append(f"{slot} = {code}")
        return slot

    def _is_lazy(self, node: Apply) -> bool:
        return node.op in ("if", "and", "or") and node.op not in self.functions

    def _inline(self, node: Node) -> str:
        """One expression, so that a branch that is not taken is not computed."""
        if node in self.slots or not isinstance(node, Apply):
            return self.slot(node)
        args = [self._inline(arg) for arg in node.args]
        if node.op == "if":
            return f"({args[1]} if {args[0]} else {args[2]})"
        if self._is_lazy(node):
            return f"(1.0 if {args[0]} {node.op} {args[1]} else 0.0)"
        return f"({self._call(node.op, args)})"

    def _call(self, op: str, args: list[str]) -> str:
        if op == "neg":
            return f"-{args[0]}"
        if op in _INFIX and (op != "/" or self.functions is COMPUTE):
            return f"{args[0]} {op} {args[1]}"
        if op not in self.functions:
            raise InputError(f"{op}(…) cannot be used in a formula of the states.")
        name = f"f{list(self.functions).index(op)}"
        self.globals[name] = self.functions[op]
        return f"{name}({', '.join(args)})"
