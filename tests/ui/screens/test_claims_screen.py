from tests.ui.student import in_lab


def test_a_claim_is_listed_with_its_reason_tested_and_shown_in_the_lab():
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


def test_running_the_whole_catalogue_can_be_stopped():
    with in_lab() as pupil:
        pupil.press("m")
        pupil.choose("Claims")
        pupil.burst("a", "escape")
        assert not pupil.app.screen.waiting and "of" in pupil.screen
        assert len(pupil.app.screen.checks) < 10
