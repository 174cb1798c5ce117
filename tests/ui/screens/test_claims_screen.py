import pytest

from predprey_tui.claims.catalogue import select
from predprey_tui.symbolic.child import ChildFailed
from tests.ui.student import in_lab

SCREEN = "predprey_tui.ui.screens.claims"


@pytest.fixture
def failed_survey(monkeypatch):
    def survey(*_):
        raise ChildFailed("it could not start")

    monkeypatch.setattr(f"{SCREEN}.survey", survey)


def test_each_standing_is_worked_out_without_a_key(monkeypatch):
    claims = {x.id: x for x in select(["growth-curve", "growth-ceiling", "growth-width-printed"])}
    monkeypatch.setattr(f"{SCREEN}.catalogue", lambda: claims)
    with in_lab() as pupil:
        pupil.press("m")
        pupil.choose("Claims")
        pupil.run(pupil.app.workers.wait_for_complete())
        assert all(mark in pupil.screen for mark in ("✓ proved", "○ tested", "✗ refuted"))
        assert "3 of 3 checked" in pupil.screen


def test_a_claim_is_listed_with_its_reason_tested_and_shown_in_the_lab(failed_survey):
    with in_lab() as pupil:
        pupil.press("m")
        pupil.choose("Claims")
        claims = pupil.app.screen
        assert claims.claim.proof[:30] in pupil.words(claims.details.text)
        while claims.claim.expected != "holds":
            pupil.press("down")
        pupil.press("enter")
        assert "No counterexample in" in pupil.screen and "○ tested" in pupil.screen
        while claims.claim.id != "growth-ceiling":
            pupil.press("down")
        pupil.press("enter")
        assert "✓ proved" in pupil.screen and "Proved for all allowed values" in pupil.screen
        while claims.claim.expected != "refuted":
            pupil.press("down")
        pupil.press("enter")
        assert "✗ refuted" in pupil.screen and "1 proved, 1 tested, 1 refuted" in pupil.screen
        pupil.press("l")
        workspace = pupil.app.workspace
        statement = workspace.lab.state.readouts[0].expression
        assert workspace.readouts.results.values[statement] is False


def test_running_the_whole_catalogue_can_be_stopped(failed_survey):
    with in_lab() as pupil:
        pupil.press("m")
        pupil.choose("Claims")
        pupil.burst("a", "escape")
        assert not pupil.app.screen.waiting and "of" in pupil.screen
        assert len(pupil.app.screen.checks) < 10
