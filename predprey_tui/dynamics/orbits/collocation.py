"""A periodic orbit as a boundary-value problem: Gauss collocation of order 12 on a fitted mesh.

No transient is followed, so unstable orbits are found as easily as stable ones. Time runs from 0
to 1. A profile has the shape (intervals, 1 + STAGES, coordinates): the value at each interval's
start, then at its Gauss nodes.

The method is de Boor and Swartz's (1973), "Collocation at Gaussian points", SIAM J. Numer. Anal.
10. The nodes are condensed out as in AUTO: Doedel, Keller and Kernévez (1991), "Numerical analysis
and control of bifurcation problems (II)", Int. J. Bifurcation and Chaos 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from predprey_tui.dynamics.system.flow import Array

# An even number damps a stiff decay without changing its sign.
STAGES = 6
LEAST_INTERVALS = 6
_MOST_AT_FIRST = 100

_ROOTS, _WEIGHTS = legendre.leggauss(STAGES)
_NODES = np.append(0, (_ROOTS + 1) / 2)
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * _NODES - 1, STAGES))
_INTEGRALS = legendre.legint(np.linalg.inv(legendre.legvander(_ROOTS, STAGES - 1)), lbnd=-1) / 2
_BUTCHER = legendre.legvander(_ROOTS, STAGES) @ _INTEGRALS
_SHARES = _WEIGHTS / 2
_DENSE = np.arange(-1, 49) / 48
_TO_DENSE = legendre.legvander(2 * _DENSE - 1, STAGES) @ _TO_LEGENDRE


@dataclass(frozen=True, eq=False)
class Mesh:
    edges: Array
    corners: tuple[float, ...] = ()
    """Those of the edges at which the equations change their form."""

    @classmethod
    def even(cls, intervals: int) -> "Mesh":
        return cls(np.linspace(0, 1, intervals + 1))

    @classmethod
    def along(cls, times: Array, steps_each: int = 14) -> "Mesh":
        """From a solver's steps over one period, which are dense where the mesh has to be."""
        count = min(max(len(times) // steps_each, LEAST_INTERVALS + 2), _MOST_AT_FIRST)
        steps = np.linspace(0, len(times) - 1, count + 1)
        return cls(np.interp(steps, np.arange(len(times)), times / times[-1]))

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.edges)

    @cached_property
    def times(self) -> Array:
        """Of each entry of a profile."""
        return np.asarray(self.edges[:-1, None] + self.widths[:, None] * _NODES)

    @cached_property
    def shares(self) -> Array:
        """Each entry's weight in a mean over the period."""
        return np.outer(self.widths, np.append(0, _SHARES))

    def at(self, profile: Array, times: Array) -> Array:
        wanted = times.ravel() % 1
        intervals = np.minimum(np.searchsorted(self.edges, wanted, "right"), len(self.widths)) - 1
        local = 2 * (wanted - self.edges[intervals]) / self.widths[intervals] - 1
        basis = legendre.legvander(local, STAGES) @ _TO_LEGENDRE
        values = (basis[:, None, :] @ profile[intervals])[:, 0]
        return np.asarray(values.reshape(*times.shape, profile.shape[-1]))

    def dense(self, profile: Array) -> tuple[Array, Array]:
        """Even times and coordinates in each interval, from just before it to just after."""
        return self.edges[:-1, None] + self.widths[:, None] * _DENSE, _TO_DENSE @ profile

    def roughness(self, profile: Array) -> Array:
        """For each interval, its polynomial's last terms: far above the error at its ends."""
        last, before = np.abs(_TO_LEGENDRE[[-1, -2]] @ profile).max(axis=2, initial=0).T
        # The last vanishes by symmetry at a top, so it is also extrapolated from the one before.
        return np.asarray(np.maximum(last, before**1.2 / 10))

    def fitted(self, roughness: Array, allowed: float, corners: Sequence[float] = ()) -> "Mesh":
        """With the roughness spread evenly, at about the allowed size: de Boor's (1973)
        equidistribution. The intervals at most quadruple, since a rough estimate overshoots."""
        needs = np.maximum((roughness / allowed) ** (1 / STAGES), LEAST_INTERVALS * self.widths)
        totals = np.append(0, np.cumsum(needs))
        share, edges = min(1, 4 * len(needs) / totals[-1]), [0.0]
        for begin, end in pairwise((0, *corners, 1)):
            first, last = np.interp((begin, end), self.edges, totals)
            steps = np.linspace(first, last, math.ceil(share * (last - first)) + 1)
            edges += [*np.interp(steps[1:-1], totals, self.edges), end]
        return Mesh(np.array(edges), tuple(corners))

    def stretched(self, corners: Sequence[float]) -> "Mesh":
        """With its corners moved to these, and the edges between them in proportion."""
        return Mesh(np.interp(self.edges, (0, *self.corners, 1), (0, *corners, 1)), tuple(corners))


def _condensed(
    widths: Array, profile: Array, rates: Array, jacobians: Array, pulls: Array | None
) -> tuple[Array, Array]:
    """For each interval, the steps at its nodes and the value at its end, as linear maps of
    (*the step at its start, *the steps of the extras, 1).

    `rates` and `jacobians` are at the nodes and per unit of the mesh's time. `pulls[..., k]` is
    the derivative of the rates by the k-th extra unknown, such as the period or a setting.
    """
    count, _, size = profile.shape
    widths, inner = widths[:, None, None, None], STAGES * size
    jacobians = jacobians * widths
    columns = [np.zeros(jacobians.shape), *([] if pulls is None else [pulls]), rates[..., None]]
    pushes = widths * np.concatenate(columns, axis=3)
    sides = (_BUTCHER @ pushes.reshape(count, STAGES, -1)).reshape(pushes.shape)
    sides[..., :size] = np.eye(size)
    sides[..., -1] += profile[:, :1] - profile[:, 1:]
    by_row = jacobians.transpose(0, 2, 1, 3).reshape(count, 1, size, inner)
    blocks = np.repeat(_BUTCHER, size, axis=1)[:, None] * by_row
    matrices = np.eye(inner) - blocks.reshape(count, inner, inner)
    nodes = np.linalg.solve(matrices, sides.reshape(count, inner, -1))
    slopes = pushes + jacobians @ nodes.reshape(pushes.shape)
    ends = (_SHARES @ slopes.reshape(count, STAGES, -1)).reshape(count, size, -1)
    ends[..., :size] += np.eye(size)
    ends[..., -1] += profile[:, 0]
    return np.asarray(nodes, dtype=float), ends


class Linearised:
    """The collocation equations near one closed profile, with the nodes' unknowns eliminated."""

    def __init__(
        self, mesh: Mesh, profile: Array, rates: Array, jacobians: Array, pulls: Array | None = None
    ) -> None:
        self._nodes, self._ends = _condensed(mesh.widths, profile, rates, jacobians, pulls)
        self._ends[..., -1] -= np.roll(profile[:, 0], -1, axis=0)
        self.count, _, self.size = profile.shape
        self.extras = self._ends.shape[-1] - self.size - 1

    @property
    def transfers(self) -> Array:
        """How a small disturbance passes through each interval."""
        return np.asarray(self._ends[..., : self.size])

    def solve(self, rows: Sequence[Array] = (), tangents: int = 1) -> Array:
        """Newton's step at right angles to the rows, one for each extra, and for each of the last
        rows the tangent whose product with it alone is 1. All are (*profile, *extras)."""
        count, size, extras = self.count, self.size, self.extras
        whole, order = count * size, np.arange(count)
        cycle = np.zeros((count, size, count, size))
        cycle[order, :, order] = self.transfers
        cycle[order, :, (order + 1) % count] -= np.eye(size)
        table = np.zeros((whole + extras, whole + extras + 1 + tangents))
        table[:whole, :whole] = cycle.reshape(whole, whole)
        table[:whole, whole:-tangents] = self._ends[..., size:].reshape(whole, -1)
        for index, row in enumerate(rows, whole):
            on_profile = row[:-extras].reshape(count, 1, -1)
            through = (on_profile[..., size:] @ self._nodes)[:, 0]
            table[index, :whole] = (on_profile[:, 0, :size] + through[:, :size]).ravel()
            own = np.append(row[-extras:], 0)
            table[index, whole:-tangents] = through[:, size:].sum(axis=0) + own
        table[-tangents:, -tangents:] = -np.eye(tangents)
        solved = np.linalg.solve(table[:, : len(table)], -table[:, len(table) :])
        starts = solved[:whole].reshape(count, size, -1)
        others = np.vstack([solved[whole:], np.eye(1, 1 + tangents)])
        nodes = self._nodes[..., :size] @ starts + self._nodes[..., size:] @ others
        profiles = np.concatenate([starts, nodes], axis=1).reshape(-1, 1 + tangents)
        return np.vstack([profiles, solved[whole:]]).T


def monodromy(transfers: Array) -> Array:
    """How a small disturbance passes through all the intervals."""
    return np.asarray(reduce(np.matmul, transfers[::-1]))
