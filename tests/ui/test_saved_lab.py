from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import SavedLab, StepKey
from tests.ui.student import in_lab, in_step, student

STEP = "lv-center/cycles/break-the-period"


def open_labs_menu(pupil):
    pupil.press("m")
    pupil.choose("Free lab")


def test_the_lab_comes_back_as_it_was_left():
    with in_lab(hosted=True) as pupil:
        pupil.press("E")
        pupil.type(" - k n^2")
        pupil.press("enter")
        pupil.set("k", "0.01")
        pupil.press("k", "w")
        pupil.type("n_peak / 7")
        pupil.press("enter", "d")
        pupil.choose("ynx")
        pupil.press("escape", "v", "l", "t")
        pupil.type("n_eq < 1/k")
        pupil.press("escape")
        before = pupil.app.workspace.lab.state
        assert before.observations and before.pinned
        view, changes = pupil.app.workspace.plot_tabs.view, pupil.settings.changes
    with student(hosted=True) as pupil:
        after = pupil.app.workspace.lab.state
        assert "as you left it" in pupil.screen
        assert pupil.app.workspace.plot_tabs.view == view != after.views[0]
        assert pupil.settings.changes == changes
        assert [run.changes for run in after.pinned] == [run.changes for run in before.pinned]
        assert after.model.equation_lines() == before.model.equation_lines()
        assert (after.readouts, after.observations) == (before.readouts, before.observations)
        pupil.press("t")
        assert "n_eq < 1/k" in pupil.screen


def test_a_lab_opened_from_a_step_leaves_the_earlier_one_until_it_is_forgotten():
    with in_lab() as pupil:
        pupil.set("a", "1.25")
    with in_step(STEP) as pupil:
        pupil.press("L")
        assert "Your earlier lab is kept" in pupil.screen
        pupil.set("a", "1.5")
        open_labs_menu(pupil)
        pupil.choose("a=1.25")
        assert pupil.settings.value("a") == 1.25
        open_labs_menu(pupil)
        pupil.choose("Forget")
        pupil.choose("a=1.5")
        pupil.press("y")
    assert [lab.title.split(", ")[-1] for lab in Progress().labs().values()] == ["a=1.25"]
    with student() as pupil:
        assert pupil.settings.value("a") == 1.25
        pupil.press("b")
    with student() as pupil:
        assert str(pupil.app.current_step.key) == STEP


def test_a_lab_that_does_not_open_gives_a_message_over_the_course():
    progress = Progress()
    progress.save_place(StepKey(*STEP.split("/")))
    progress.save_lab("old", saved := SavedLab("[b]Mine\x1b", 9e10, "{"), {})
    progress.close()
    with student() as pupil:
        assert "cannot be opened, but is kept" in pupil.screen
        pupil.press("escape")
        open_labs_menu(pupil)
        assert "[b]Mine\ufffd" in pupil.screen
    assert Progress().labs() == {"old": saved}


def test_with_no_saved_lab_the_command_asks_for_a_model(predprey):
    for words in ([], ["--set", "a=1"]):
        done = predprey("lab", *words)
        assert (done.status, "Name a MODEL" in done.err) == (2, True)
