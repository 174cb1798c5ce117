"""Whether the form of the equations and the signs of the settings make a divergence negative.

If so, there is no cycle in the plane: the criterion of Bendixson (1901) and Dulac (1937).
"""

from collections.abc import Mapping

from predprey_tui.dynamics.system.switches import jumps_with_the_state
from predprey_tui.dynamics.system.vector_field import VectorField
from predprey_tui.expressions import Apply, Name, Node, Number
from predprey_tui.expressions.algebra import total


def shrinks_every_area(field: VectorField) -> bool:
    """In the field's coordinates, so for logarithms this is Dulac's test with weight 1/(n p)."""
    is_negative = _sign(total(field.divergence_terms), field.flow.settings.values) < 0
    return is_negative and not jumps_with_the_state(field.flow)


def _sign(node: Node, constants: Mapping[str, float]) -> int:
    """1 or −1 if that is its sign for all values of the other names; otherwise 0."""
    if not isinstance(node, Apply):
        value = constants.get(node.name, 0) if isinstance(node, Name) else 0
        value = node.value if isinstance(node, Number) else value
        return (value > 0) - (value < 0)
    match node.op, [_sign(arg, constants) for arg in node.args]:
        case ("exp", _) | ("^", [1, _]):
            return 1
        case "neg", [only]:
            return -only
        case "*" | "/", [first, second]:
            return first * second
        case "+", [first, second] if first == second:
            return first
        case "-", [first, second] if first == -second:
            return first
    return 0
