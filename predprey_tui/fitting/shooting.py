"""Two ways to a better guess, past the false minima of one shot across many cycles."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.linalg import block_diag

from predprey_tui.dynamics.misfit import ObservedStates
from predprey_tui.dynamics.system.flow import Array
from predprey_tui.fitting.descent import (
    Linearised,
    Objective,
    minimise,
    on_scale,
    through_start,
)
from predprey_tui.fitting.sensitivities import sensitivities
from predprey_tui.fitting.space import Coordinates, SettingSpace

_LEAST_WINDOW, _WINDOW_STEPS = 6, 15
_MOST_GROWTH = 30  # Of the variation, from one window to the next. It slows them in a boom.
_MOST_TETHER = 0.05  # To change a setting by a factor of e must explain 0.25% of the variation.
_MOST_PIECES, _LEAST_PIECE = 12, 5
# How many observations a gap between two pieces weighs, in turn, until the pieces have joined.
_GAP_WEIGHTS = (0.3, 3.0, 30.0)
_PIECES_TETHER = 0.01  # Weak: it only holds what no observation depends on.
_STEPS, _SETTLED = 8, 1e-2  # Each stage only has to bring the next one within reach.


def by_windows(objective: Objective, space: SettingSpace, guess: Array) -> Array:
    """Fits the earliest observations, and then windows that double: incremental single shooting
    (Michalik, Hannemann and Marquardt 2009)."""
    rows, size = max(len(each.times) for each in objective.replicates), _LEAST_WINDOW
    scatter = np.inf
    while size < rows:
        window = _window(objective, size)
        count, variation = sum(x.used.sum() for x in window.replicates), window.variation or 1.0
        # To change a setting by a factor of e must gain about as much as one observation's error.
        tether = min(np.sqrt(scatter / variation), _MOST_TETHER)
        end = window.for_squares(scatter * count).descend(
            space, guess, _WINDOW_STEPS, _SETTLED, tether
        )
        if not end:
            break
        guess, scatter, growth = end.values, end.squares / max(count, 1), size
        while growth > 1 and _window(objective, size + growth).variation > _MOST_GROWTH * variation:
            growth //= 2
        size += growth
    return guess


def _window(objective: Objective, rows: int) -> Objective:
    return replace(objective, replicates=[each.rows(slice(rows)) for each in objective.replicates])


def by_pieces(objective: Objective, space: SettingSpace, guess: Array) -> Array:
    """Multiple shooting (Bock 1983; Peifer and Timmer 2007). Each piece of the series begins at a
    state of its own, at first the observed one, and the gaps between pieces close by stages."""
    nodes: list[Array] | None = None
    for weight in _GAP_WEIGHTS:
        pieces = _Pieces(objective, space, guess, nodes, weight)
        if not (
            end := minimise(pieces.linearised, pieces.bounds, _STEPS, _SETTLED, _PIECES_TETHER)
        ):
            break
        guess, nodes = pieces.values_and_nodes(end.values)
    return guess


class _Pieces:
    """The vector holds the settings' coordinates, and then the move of each node's state."""

    def __init__(
        self,
        objective: Objective,
        space: SettingSpace,
        guess: Array,
        nodes: list[Array] | None,
        weight: float,
    ) -> None:
        self.objective, self.space, self.weight = objective, space, weight
        self.coordinates = Coordinates(space, guess)
        self.unit = np.sqrt(objective.variation) or 1.0
        most = _MOST_PIECES // len(guess) + 1
        self.cuts = [_cuts(len(each.times), most) for each in objective.replicates]
        self.is_signed = space.signed_states
        self.nodes = nodes or [
            self._observed_nodes(*each)
            for each in zip(guess, objective.replicates, self.cuts, strict=True)
        ]
        self.sizes = np.abs(np.vstack([*self.nodes, space.settings.start])).mean(axis=0)
        unbounded = np.full(sum(each.size for each in self.nodes), np.inf)
        low, high = self.coordinates.bounds
        self.bounds = np.append(low, -unbounded), np.append(high, unbounded)

    def _observed_nodes(self, row: Array, observed: ObservedStates, cuts: Sequence[int]) -> Array:
        """A state that was never observed begins each piece at its start."""
        start = dict(zip(self.space.names, row, strict=True))
        columns = []
        states, usable = self.space.settings.model.states, self.space.usable(observed.values)
        for state, column, known in zip(states, observed.values.T, usable.T, strict=True):
            times = observed.times[cuts[1:-1]]
            usual = start.get(state.start, self.space.settings.value(state.start))
            columns.append(
                np.interp(times, observed.times[known], column[known])
                if known.any()
                else np.full(len(times), usual)
            )
        return np.column_stack(columns)

    def values_and_nodes(self, move: Array) -> tuple[Array, list[Array]]:
        own, *others = np.split(
            move, np.cumsum([self.coordinates.size, *(each.size for each in self.nodes[:-1])])
        )
        moves = (x.reshape(each.shape) for x, each in zip(others, self.nodes, strict=True))
        return self.coordinates.values(own), [
            np.where(self.is_signed, each + self.sizes * x, each * np.exp(x))
            for each, x in zip(self.nodes, moves, strict=True)
        ]

    def linearised(self, move: Array) -> Linearised:
        values, nodes = self.values_and_nodes(move)
        parts = [
            self._replicate(*each)
            for each in zip(values, nodes, self.objective.replicates, self.cuts, strict=True)
        ]

        def slopes() -> Array:
            tables, count = [each() for _, each in parts], len(self.space.names)
            by_setting = self.coordinates.jacobian(values, [x[:, :count] for x in tables])
            by_node = block_diag(*(x[:, count:] for x in tables))
            return np.asarray(np.hstack([by_setting, by_node]) / self.unit)

        return np.concatenate([errors for errors, _ in parts]) / self.unit, slopes

    def _replicate(
        self, row: Array, nodes: Array, observed: ObservedStates, cuts: Sequence[int]
    ) -> Linearised:
        """With a column for each free setting, and then for each coordinate of each node. The
        node after a piece stands in the place of that piece's last row of observations."""
        space, flow = self.space, self.space.flow_at(row)
        count, size = len(row), nodes.shape[1]
        starts = np.vstack([flow.settings.start, nodes])
        per_move = np.where(self.is_signed, self.sizes, starts)
        pieces, shots, weights = [], [], []
        for index, (first, last) in enumerate(pairwise(cuts)):
            piece = observed.rows(np.arange(first, last + 1))
            weight = np.ones(piece.values.shape)
            if index < len(nodes):
                piece.values[-1], weight[-1] = nodes[index], np.sqrt(self.weight)
            pieces.append(piece)
            weights.append(weight[piece.used])
            shots.append(
                self.objective.shooter.shoot(
                    flow, starts[index].tolist(), piece.times, self.objective.tolerance
                )
            )
        weighting = np.concatenate(weights)

        def slopes() -> Array:
            blocks = []
            for index, (piece, shot) in enumerate(zip(pieces, shots, strict=True)):
                table = np.zeros((*shot.states.shape, count + nodes.size))
                node = count + size * index
                if (exact := sensitivities(shot, piece.times, space.names)) is None:
                    pass
                elif index:
                    table[..., :count] = exact[..., :count]
                    table[..., node - size : node] = exact[..., count:] * per_move[index]
                else:
                    table[..., :count] = through_start(space, flow, exact)
                blocks.append(block := on_scale(piece, shot.states, table))
                if index < len(nodes):
                    per_level = nodes[index] if observed.logarithms else 1
                    block[-size:, node : node + size] = -np.diag(per_move[index + 1] / per_level)
            return np.asarray(np.vstack(blocks) * weighting[:, None])

        errors = [piece.errors(shot.states) for piece, shot in zip(pieces, shots, strict=True)]
        return np.concatenate(errors) * weighting, slopes


def _cuts(rows: int, most: int) -> list[int]:
    """The rows at which pieces begin, and the last row."""
    pieces = max(min(rows // _LEAST_PIECE, most), 1)
    return [(rows - 1) * piece // pieces for piece in range(pieces + 1)]
