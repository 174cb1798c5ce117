"""The points of a curve at which a second condition holds too."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from scipy.optimize import brentq

from predprey_tui.dynamics.continuation.branch import Lost
from predprey_tui.dynamics.continuation.branch_ends import Ending
from predprey_tui.dynamics.continuation.continuation import BranchPoint
from predprey_tui.dynamics.continuation.findings import BifurcationKind
from predprey_tui.dynamics.continuation.special_points import zeros_of
from predprey_tui.dynamics.regimes.curve_system import CRITICALITY
from predprey_tui.dynamics.regimes.curves import Curve
from predprey_tui.dynamics.regimes.parameter_plane import Pair

# The settings move with the square of the arclength at a cusp, so this share of a step is ample.
_LOCATED = 1e-6
# If they keep more than this share of their pace, the curve has only gone round a tight bend.
_STOPPED = 1e-3
# In position. Where an orbit shrinks into its parent, the mesh's error outweighs the curve's pace.
_BESIDE_ITS_BIRTH = 1e-3


class PointKind(StrEnum):
    BOGDANOV_TAKENS = "bogdanov-takens"
    CUSP = "cusp"
    GENERALIZED_HOPF = "generalized-hopf"


@dataclass(frozen=True)
class CodimensionTwo:
    kind: PointKind
    point: BranchPoint
    curve: Curve

    @property
    def positions(self) -> Pair:
        return float(self.point.vector[-2]), float(self.point.vector[-1])

    @property
    def at(self) -> Pair:
        return self.curve.system.plane.values(self.positions)


def points_on(curve: Curve) -> Iterator[CodimensionTwo]:
    """Each also becomes a vertex of the curve."""
    if not curve.of_orbits:
        yield from (
            CodimensionTwo(PointKind.BOGDANOV_TAKENS, x, curve) for x in curve.double_roots.values()
        )
    found = [(PointKind.CUSP, *each) for each in _cusps(curve)]
    # The coefficient also changes sign through a pole, where a third eigenvalue is zero.
    zeros = (each for each in zeros_of(curve, CRITICALITY) if each.is_zero)
    found += [(PointKind.GENERALIZED_HOPF, each.arclength, each.point) for each in zeros]
    for kind, arclength, point in found:
        curve.add_point(arclength, point)
        yield CodimensionTwo(kind, point, curve)


def _cusps(curve: Curve) -> Iterator[tuple[float, BranchPoint]]:
    """Where a curve of folds stops in the plane and goes back, while the solution moves on."""
    steps = pairwise(curve.moving()) if curve.kind is BifurcationKind.FOLD else ()
    births = [end.point.vector[-2:] for end in curve.ends if end.ending is Ending.PARENT]
    for (begin, one), (end, other) in steps:
        heading = one.tangent[-2:]
        is_blurred = any(math.dist(one.vector[-2:], x) < _BESIDE_ITS_BIRTH for x in births)
        if heading @ other.tangent[-2:] < 0 and not is_blurred:
            with suppress(Lost):
                root = brentq(
                    lambda x, way=heading: way @ curve.at(x).tangent[-2:],
                    begin,
                    end,
                    xtol=_LOCATED * (end - begin),
                    disp=False,
                )
                paces = [math.hypot(*x.tangent[-2:]) for x in (curve.at(root), one, other)]
                if paces[0] < _STOPPED * max(paces):
                    yield root, curve.at(root)
