import numpy as np
import pytest

from predprey_tui.dynamics.continuation.criticality import criticality, first_lyapunov_coefficient
from predprey_tui.dynamics.system.vector_field import field_at
from tests.dynamics.building import built_in, from_file
from tests.dynamics.continuation.diagrams import study_of


def at_origin(**equations):
    study = study_of([1] * len(equations), signed=True, **equations)
    return field_at(study.flow, study.settings.start), np.zeros(len(equations))


@pytest.mark.parametrize("cubic", [-0.3, 0.1, 2])
def test_the_coefficient_agrees_with_guckenheimer_and_holmes(cubic):
    # Their a is (f_xxx + f_xy f_xx / ω) / 16 here, and a unit eigenvector makes it 2 a / ω.
    field, origin = at_origin(x=f"-3 y + ({cubic}) x^3 + x^2 - 5 x y", y="3 x")
    exact = 2 * (6 * cubic - 10 / 3) / 16 / 3
    assert first_lyapunov_coefficient(field, origin) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize(("sign", "expected"), [(1, "subcritical"), (-1, "supercritical")])
def test_a_third_state_can_decide_it(sign, expected):
    field, origin = at_origin(x="x z - y", y="y z + x", z=f"({sign}) (x^2 + y^2) - z")
    assert criticality(field, origin) == expected


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (built_in("holling", K=4), "supercritical"),
        (built_in("holling", K=4e-6, h=1e-6), "supercritical"),
        (from_file("tanner", a=1.9, d=0.02, b=0.4829383), "subcritical"),
        (built_in("lv"), "degenerate"),
    ],
)
def test_populations_are_judged_in_their_logarithms(study, expected):
    field = field_at(study.flow, study.equilibrium.state)
    assert criticality(field, field.coordinates(study.equilibrium.state)) == expected
