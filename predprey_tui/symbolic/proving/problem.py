"""What the prover is asked, and what it answers. Plain data, with no Z3 or SymPy."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from predprey_tui.dynamics.vocabulary import DIVERGENCE, QUANTITIES, measured_names
from predprey_tui.expressions import Apply, Name, Node, pretty, walk
from predprey_tui.expressions.functions import MEASURES
from predprey_tui.models.model import Model
from predprey_tui.models.settings import Settings

Point = Mapping[str, float]

OUT_OF_TIME = "the solver ran out of time"

OF_THE_JACOBIAN = ("kind", "stable", "trace", "det", "growth_rate", "omega_1", "period_lin")
_WITHIN_REACH = (*OF_THE_JACOBIAN, DIVERGENCE, "eq", "start", "peak", "low")


class OutOfReach(Exception):
    """Something that the prover cannot put into algebra. The message completes "Not proved: …"."""


@dataclass(frozen=True)
class Problem:
    base: Settings
    statement: Node
    ranges: Mapping[str, tuple[Node, Node]]
    """Of the settings that vary. The ends of each see only those before it as varied."""
    assumptions: tuple[Node, ...] = ()


class Cover(StrEnum):
    """The values of the varied settings that a proof is about. Each takes in the stated ranges."""

    ALLOWED = "allowed"
    POSITIVE = "positive"
    RANGES = "ranges"


class Answer(Enum):
    PROVED = auto()
    DOUBTED = auto()
    """The solver could not rule out a failure. Only the engine can say whether it is real."""
    VACUOUS = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Decision:
    answer: Answer
    reason: str = ""
    """Why there is no proof."""
    points: tuple[Point, ...] = ()
    """For the engine to try: where a doubted statement may fail, or a proved one has a value."""
    cover: Cover | None = None
    has_gaps: bool = False
    """Whether a quantity in a proved statement may not exist for some of the settings covered."""
    is_at_rest: bool = False
    """Whether the proof is about the coexistence equilibria."""


def obstacle(model: Model, statement: Node) -> str:
    """Why the solver need not even be started; empty if it may have a chance."""
    own = {*model.constants, *model.varying}
    if taken := own.intersection(("stable", "kind", DIVERGENCE)):
        return f"the model has its own meaning for {min(taken)}"
    for node in walk(statement):
        if isinstance(node, Name) and node.name not in own:
            measure = measured_names(model).get(node.name)
            word = measure.op if measure else node.name
            is_quantity = bool(measure) or word in QUANTITIES
        elif isinstance(node, Apply):
            word, is_quantity = node.op, node.op in MEASURES
        else:
            continue
        if is_quantity and word not in _WITHIN_REACH:
            return no_formula(node)
    return ""


def no_formula(node: Node) -> str:
    shown = f"{node.op}(…)" if isinstance(node, Apply) else pretty(node)
    return f"the prover has no formula for {shown}"
