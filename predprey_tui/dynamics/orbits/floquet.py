"""The largest nontrivial Floquet multiplier, to a relative accuracy however small it is.

One solve round the orbit loses a multiplier of 1e-12 in its own errors. So the orbit is cut into
pieces that each shrink a disturbance only moderately, and their matrices are multiplied, with
the size taken out at each step as for a Lyapunov exponent (Benettin et al. 1980, Meccanica 15).
"""

import math

import numpy as np

from predprey_tui.dynamics.integration.lsoda import Budget
from predprey_tui.dynamics.orbits.driven_orbits import CollocatedOrbit
from predprey_tui.dynamics.orbits.orbit import Orbit
from predprey_tui.dynamics.orbits.shooting import with_variations
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.expressions import Undecided

# The variations have absolute errors of about 1e-10, so a factor above this keeps seven digits.
_STILL_ACCURATE = 1e-3
# Below this the multiplier underflows anyway.
_LOG_OF_NOTHING = -800.0


def floquet(orbit: Orbit) -> float:
    # A mesh is fitted to the orbit, and need not resolve the faster disturbances beside it.
    is_accurate = orbit.multipliers is None or orbit.floquet > _STILL_ACCURATE
    if is_accurate and not isinstance(orbit, CollocatedOrbit):
        return orbit.floquet
    # Those after the orbit's own belong to populations that have died out, and are exact.
    invasions = (orbit.multipliers or ())[len(orbit.point) :]
    return max([_piece_by_piece(orbit), *map(abs, invasions)])


def _piece_by_piece(orbit: Orbit) -> float:
    field, point, budget = orbit.field, orbit.point, Budget()
    to_scaled = field.scales / field.scales[:, None]
    product, log_size = _across(orbit, point), 0.0
    now, piece = 0.0, orbit.period / 4
    while (left := orbit.period - now) > 0 and log_size > _LOG_OF_NOTHING:
        piece = left if piece > 0.99 * left else piece
        if not (ended := with_variations(field, point, piece, budget, clock=now)):
            raise Undecided("the orbit draws paths in too strongly to measure by how much")
        moved = _across(orbit, ended[0]) @ (ended[1] * to_scaled) @ product
        if (size := float(np.abs(moved).max())) < _STILL_ACCURATE:
            piece /= 3
            continue
        point, product, log_size = ended[0], moved / size, log_size + math.log(size)
        now = orbit.period if piece == left else now + piece
        piece *= 2 if size > math.sqrt(_STILL_ACCURATE) else 1
    return float(np.abs(np.linalg.eigvals(product)).max()) * math.exp(log_size)


def _across(orbit: Orbit, point: Array) -> Array:
    """Drops the part of a disturbance that lies along a free orbit: it only shifts the phase."""
    field, identity = orbit.field, np.eye(len(point))
    if field.flow.is_driven:
        return identity
    velocity = field.linearised(0, point)[0] / field.scales
    return np.asarray(identity - np.outer(velocity, velocity) / (velocity @ velocity))
