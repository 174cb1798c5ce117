"""The faces on which equilibria are looked for: each is a set of absent populations.

One that is fed cannot be absent without those that feed it. In a reaction network such sets are
the siphons (Angeli, De Leenheer and Sontag, Math. Biosci. 210, 2007).
"""

from functools import lru_cache

import numpy as np

from predprey_tui.dynamics.system.conservation import pools_first, solved_for, weighted
from predprey_tui.dynamics.system.flow import Flow
from predprey_tui.dynamics.system.sizes import typical_sizes
from predprey_tui.dynamics.system.switches import branches_in
from predprey_tui.dynamics.system.vector_field import Mode, VectorField
from predprey_tui.expressions import Apply, Node, names_in, walk
from predprey_tui.expressions.algebra import ZERO, build
from predprey_tui.models.structure import with_zeros
from predprey_tui.models.terms import CANCELLED

Face = frozenset[int]

MOST_FACES = 256
"""All those of eight free-living species. Of more, only the origin and the axes are searched."""


def boundary_faces(flow: Flow) -> tuple[Face, ...]:
    """From the emptiest to the fullest."""
    return _faces(flow.equations, flow.names, flow.signed)


def rest_conditions(flow: Flow, absent: Face) -> VectorField | None:
    """A vector field whose roots are the equilibria on this face and on the start's level, if the
    two meet. The rates that a conserved total makes redundant give way to the total itself."""
    present = [index for index in range(len(flow.names)) if index not in absent]
    equations, starts = list(flow.equations), [state.start for state in flow.model.states]
    solved = solved_for(flow, [*pools_first(flow, present), *absent])
    for index, weights in solved.items():
        parts = weights * flow.settings.start
        if index in absent and abs(parts.sum()) > CANCELLED * np.abs(parts).sum():
            return None
        equations[index] = build("-", weighted(weights, starts), weighted(weights, flow.names))
    modes = tuple(
        Mode.ABSENT if index in absent else Mode.PLAIN if signed else Mode.LOG
        for index, signed in enumerate(flow.signed)
    )
    sizes = (
        np.where(flow.signed, typical_sizes(flow), 1.0) if any(flow.signed) else [1.0] * len(modes)
    )
    return VectorField(
        Flow(flow.settings, tuple(equations)) if solved else flow, modes, tuple(sizes)
    )


@lru_cache(maxsize=64)
def _faces(
    equations: tuple[Node, ...], names: tuple[str, ...], signed: tuple[bool, ...]
) -> tuple[Face, ...]:
    signed_names = {name for name, is_signed in zip(names, signed, strict=True) if is_signed}

    def without_the_fed(absent: Face) -> Face:
        zeros = {names[index] for index in absent}
        rates = {index: with_zeros(equations[index], zeros) for index in absent}
        left = frozenset(x for x in absent if _may_vanish(rates[x], signed_names))
        return left if left == absent else without_the_fed(left)

    def fuller(faces: set[Face]) -> set[Face]:
        return {without_the_fed(face - {index}) for face in faces for index in face}

    origin = {without_the_fed(frozenset(x for x in range(len(names)) if not signed[x]))}
    found, newest = origin, origin
    while newest and len(found) <= MOST_FACES:
        newest = fuller(newest) - found
        found = found | newest
    if len(found) > MOST_FACES:
        found = origin | fuller(origin)
    return tuple(sorted(filter(None, found), key=lambda x: (len(x), sorted(x)[::-1]), reverse=True))


def _may_vanish(inflow: Node, signed: set[str]) -> bool:
    """It is zero by its form, or it may happen to be: it has a threshold, or a difference."""
    parts = [part for part in walk(inflow) if isinstance(part, Apply) and part.op == "-"]
    varies = bool(parts or branches_in((inflow,)))
    return inflow == ZERO or varies or not signed.isdisjoint(names_in(inflow))
