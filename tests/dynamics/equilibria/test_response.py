import pytest

from tests.dynamics.building import built_in

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_the_resonance_peaks_are_where_the_response_is_flat():
    study = built_in("forced", alpha="10*alpha0")
    for state, peak in (("n", "omega_a"), ("p", "omega_b")):
        tilt = study.value(f"at(slope(ln({state}_amp_lin), omega), omega = {peak})")
        assert tilt == pytest.approx(0, abs=1e-6)
