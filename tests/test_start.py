"""The real program in a real pseudo-terminal. `make lowest` runs this on the oldest libraries."""

import tomllib

import pytest

from tests.benchmarks.pty_app import BRAILLE, first_explorations, in_step
from tests.lowest import PYPROJECT, lowest_versions, pinned


def test_the_app_starts_draws_a_plot_and_quits():
    with in_step(first_explorations()[0]) as app:
        app.wait_for(BRAILLE)
        app.send(b"q")
        assert app.exit_status() == 0


def test_every_requirement_is_pinned_at_its_lower_bound():
    pins = lowest_versions(tomllib.loads(PYPROJECT.read_text(encoding="utf-8")))
    assert {"hatchling", "textual", "pytest"} <= {pin.partition("==")[0] for pin in pins}
    assert pinned("a-b[c]>=1.2,<2; os_name == 'nt'") == "a-b[c]==1.2; os_name == 'nt'"
    with pytest.raises(SystemExit, match="lower bound"):
        pinned("scipy<2")
