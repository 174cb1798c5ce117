"""A tree as text: in Unicode for the screen, or in ASCII for a command line. Both parse again."""

from predprey_tui.expressions.parser import ATOM, BINDING, NOT, POWER, PRODUCT, SIGN, SUM
from predprey_tui.expressions.symbols import symbol
from predprey_tui.expressions.tree import COMPARISONS, Apply, Name, Node, Number, Text

_UNICODE = {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_SUPERSCRIPTS = {Number(2): "²", Number(3): "³"}


def pretty(node: Node) -> str:
    return _Printer(unicode=True).show(node)


def source(node: Node) -> str:
    return _Printer(unicode=False).show(node)


def _binding(node: Node) -> int:
    if isinstance(node, Apply):
        return {"neg": SIGN, "not": NOT}.get(node.op, BINDING.get(node.op, ATOM))
    return SIGN if isinstance(node, Number) and node.value < 0 else ATOM


class _Printer:
    def __init__(self, *, unicode: bool) -> None:
        self.unicode = unicode
        self.minus = "−" if unicode else "-"

    def show(self, node: Node, least_binding: int = 0) -> str:
        text = self._bare(node)
        return f"({text})" if _binding(node) < least_binding else text

    def _bare(self, node: Node) -> str:
        if isinstance(node, Number):
            digits = repr(abs(float(node.value))).removesuffix(".0")
            return self.minus * (node.value < 0) + digits.replace("e-0", "e-").replace("e+", "e")
        if isinstance(node, Text):
            return f"'{node.value}'" if '"' in node.value else f'"{node.value}"'
        if isinstance(node, Name):
            return symbol(node.name) if self.unicode else node.name
        if node.op == "neg":
            return self.minus + self.show(node.args[0], POWER)
        if node.op == "not":
            return f"not {self.show(node.args[0], NOT)}"
        if node.op in BINDING:
            return self._infix(node.op, *node.args)
        if node.op == "sqrt" and self.unicode:
            return "√" + self.show(node.args[0], ATOM)
        return f"{node.op}({', '.join(self.show(arg) for arg in node.args)})"

    def _infix(self, op: str, left: Node, right: Node) -> str:
        if op == "^":
            if self.unicode and right in _SUPERSCRIPTS:
                return self.show(left, ATOM) + _SUPERSCRIPTS[right]
            return f"{self.show(left, ATOM)}^{self.show(right, ATOM)}"
        if op == "/":
            return f"{self.show(left, PRODUCT)}/{self.show(right, POWER)}"
        if op == "*":
            return self._product(left, right)
        first = self.show(left, SUM if op in COMPARISONS else BINDING[op])
        second = self.show(right, BINDING[op] + 1)
        return f"{first} {_UNICODE.get(op, op) if self.unicode else op} {second}"

    def _product(self, left: Node, right: Node) -> str:
        second = self.show(right, POWER)
        if not self.unicode:
            return f"{self.show(left, PRODUCT)}*{second}"
        # "a/b c" would parse, but a reader could take c to be under the bar.
        first = self.show(left, ATOM if isinstance(left, Apply) and left.op == "/" else PRODUCT)
        could_be_a_call = second[0] == "(" and first[-2:].isalpha() and len(first) > 1
        return f"{first}{'·' if second[0].isdigit() or could_be_a_call else ' '}{second}"
