"""Why a branch goes no further."""

from enum import Enum, auto


class Ending(Enum):
    RANGE = auto()
    """It leaves the range of the setting."""
    CLOSED = auto()
    """It has come back to where it began."""
    PARENT = auto()
    """A cycle shrinks into an equilibrium, or a doubled orbit rejoins the single one."""
    AXIS = auto()
    """A population reaches zero."""
    FAMILY = auto()
    """The setting never moves: a whole family of solutions exists at that one value."""
    UNBOUNDED = auto()
    ENDLESS_PERIOD = auto()
    TOO_DEEP = auto()
    TOO_SPIKY = auto()
    NO_STEP = auto()
    TOO_MANY_STEPS = auto()
    STANDSTILL = auto()
    """The solution runs off while the setting stands still, in no way that is recognised."""


GIVEN_UP = (Ending.TOO_DEEP, Ending.TOO_SPIKY, Ending.NO_STEP, Ending.TOO_MANY_STEPS)
"""These say more of the solver than of the model: the branch itself may go on."""


class BranchEnded(Exception):
    def __init__(self, ending: Ending) -> None:
        self.ending = ending
