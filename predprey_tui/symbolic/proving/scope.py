"""The meaning of a tree, given that of its names: the prover's counterpart of the evaluator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from predprey_tui.expressions import Apply, Name, Node, Number, Text
from predprey_tui.expressions.functions import FORMS
from predprey_tui.symbolic.proving import operations
from predprey_tui.symbolic.proving.conditions import NOT_ZERO
from predprey_tui.symbolic.proving.formulas import NUMBER_MARK, hidden_number
from predprey_tui.symbolic.proving.operations import RELATIONS, Amount, Truth
from predprey_tui.symbolic.proving.problem import OutOfReach
from predprey_tui.symbolic.proving.reals import Reals

Meaning = Amount | Truth


@dataclass(frozen=True)
class Scope:
    reals: Reals
    name: Callable[[str], Meaning]
    form: Callable[[Apply], Meaning | None] = lambda _: None
    """For eq(…) and its like, and for any other branch that has a meaning only as a whole."""
    is_constant: bool = False

    def with_names(self, values: Mapping[str, Meaning]) -> "Scope":
        return Scope(self.reals, lambda name: values.get(name) or self.name(name))

    def amount(self, node: Node) -> Amount:
        found = self.meaning(node)
        if isinstance(found, Amount):
            return found
        return Amount(operations.indicator(self.reals, found.yes), found.valid, found.none)

    def truth(self, node: Node) -> Truth:
        found = self.meaning(node)
        if isinstance(found, Truth):
            return found
        return operations.decided(self.reals.has(found.value, NOT_ZERO), found)

    def meaning(self, node: Node) -> Meaning:
        match node:
            case Number():
                return Amount(self.reals.number(operations.as_typed(node)))
            case Name(name) if name.startswith(NUMBER_MARK):
                return Amount(self.reals.number(hidden_number(name)))
            case Name(name):
                return self.name(name)
            case Apply(op) if (whole := self.form(node)) or op not in FORMS:
                return whole or self._applied(node)
        shown = "a word" if isinstance(node, Text) else "a quantity"
        raise OutOfReach(f"it uses {shown} in a way that the prover cannot follow")

    def _applied(self, node: Apply) -> Meaning:
        reals, op, args = self.reals, node.op, node.args
        if op == "not":
            return ~self.truth(args[0])
        if op == "and":
            return operations.conjunction([self.truth(x) for x in args])
        if op == "or":
            return ~operations.conjunction([~self.truth(x) for x in args])
        if op == "exists":
            subject = self.meaning(args[0])
            return Truth(subject.valid, subject.none)
        if op == "if":
            test, then, otherwise = self.truth(args[0]), *map(self.meaning, args[1:])
            if isinstance(then, Truth) and isinstance(otherwise, Truth):
                return operations.branched(test, then, otherwise)
            if isinstance(then, Amount) and isinstance(otherwise, Amount):
                return operations.chosen(reals, test, then, otherwise)
            raise OutOfReach("an if(…) in it mixes a number with a statement")
        amounts = [self.amount(x) for x in args]
        if op in RELATIONS:
            return operations.compared(reals, op, *amounts)
        if op == "close":
            return operations.close(reals, amounts)
        return operations.computed(reals, op, amounts, is_constant=self.is_constant)
