import math

import numpy as np
import pytest
from scipy.linalg import expm

from predprey_tui.dynamics.orbits.collocation import STAGES, Linearised, Mesh, monodromy

TURN = 2 * math.pi


def solved(mesh, matrix, push):
    """x′ = matrix x + push(t) is linear, so one step of Newton's method from zero solves it."""
    matrix, times = np.array(matrix, dtype=float), mesh.times[:, 1:]
    profile = np.zeros((*mesh.times.shape, len(matrix)))
    jacobians = np.broadcast_to(matrix, (*times.shape, *matrix.shape))
    linear = Linearised(mesh, profile, push(times[..., None]), jacobians)
    return linear.solve([])[0].reshape(profile.shape), monodromy(linear.transfers)


def errors(intervals):
    """Of x′ = cos(2πt) − 3x: at the edges of the intervals, and between them."""
    mesh, times = Mesh.even(intervals), np.linspace(0, 1, 1001)
    profile, _ = solved(mesh, [[-3]], lambda t: np.cos(TURN * t))
    return [
        np.abs(mesh.at(profile, t)[:, 0] - (np.exp(1j * TURN * t) / (3 + 1j * TURN)).real).max()
        for t in (mesh.edges, times)
    ]


def test_the_order_is_twelve_at_the_edges_and_seven_between():
    assert math.log2(errors(2)[0] / errors(4)[0]) == pytest.approx(2 * STAGES, abs=0.6)
    assert math.log2(errors(8)[1] / errors(16)[1]) == pytest.approx(STAGES + 1, abs=0.2)
    assert errors(8)[0] < 1e-14


@pytest.mark.parametrize("matrix", [[[0, 1], [-9, -0.4]], [[2, 1], [0, -3]]])
def test_stable_and_unstable_orbits_and_their_monodromy_on_an_uneven_mesh(matrix):
    mesh, push = Mesh(np.linspace(0, 1, 13) ** 1.5), np.array([0, 1])
    profile, found = solved(mesh, matrix, lambda t: push * np.cos(TURN * t))
    phasor = np.linalg.solve(1j * TURN * np.eye(2) - matrix, push)
    exact = (np.exp(1j * TURN * mesh.edges[:-1, None]) * phasor).real
    assert profile[:, 0] == pytest.approx(exact, abs=1e-13)
    assert found == pytest.approx(expm(np.array(matrix)), abs=1e-12)


def test_the_monodromy_takes_the_intervals_in_order():
    first, second = np.array([[1.0, 2], [0, 1]]), np.array([[1.0, 0], [3, 1]])
    assert monodromy(np.array([first, second])).tolist() == [[1, 2], [3, 7]]


def test_a_fitted_mesh_resolves_a_spike_with_few_intervals():
    def spike(times):
        return np.exp(400 * (np.cos(TURN * (times - 0.3)) - 1))[..., None]

    def error(mesh):
        times = np.linspace(0, 1, 5001)
        return np.abs(mesh.at(spike(mesh.times), times) - spike(times)).max()

    mesh = Mesh.even(8)
    for _ in range(5):
        if (roughness := mesh.roughness(spike(mesh.times))).max() > 8e-6:
            mesh = mesh.fitted(roughness, 1e-6)
    assert len(mesh.widths) < 40
    assert error(mesh) < 1e-5
    assert error(Mesh.even(40)) > 1e-3
