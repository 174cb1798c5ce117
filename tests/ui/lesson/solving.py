"""Finishes any task by key presses, from its stored solution."""

from predprey_tui.course.format.lesson import Answer, Break, Explore, Fields, Predict, Sketch
from predprey_tui.course.marking.sketches import SketchMarker
from predprey_tui.dynamics.study import Study


def turn_knobs(pupil, changes):
    for name, text in changes.items():
        pupil.set(name, f"={text}")


def typed(attempt, question):
    if isinstance(question, Predict):
        return next(choice.text for choice in question.choices if choice.right)
    if question.is_formula or not attempt.start:
        return question.expected
    return f"{Study(attempt.start, attempt.observations).number(question.expected):.7g}"


def draw(pupil, pad, pins):
    for pin in pins:
        for axis, (less, more) in enumerate([("left", "right"), ("down", "up")][: len(pin.at)]):
            steps = (
                pin.signs[axis]
                if pin.signs
                else round((pin.at[axis] - pad.cursor[axis]) / pad.steps[axis])
            )
            pupil.burst(*[more if steps > 0 else less] * abs(steps), settle=False)
        pupil.press("space")
    pupil.press("enter")


def solve(pupil):
    attempt = pupil.app.workspace.attempt
    match attempt.task:
        case Predict(choices):
            pupil.press(str(1 + [choice.right for choice in choices].index(True)))
        case Explore(goals, one_at_a_time, solved_by):
            for changes in [goal.solved_by for goal in goals] if one_at_a_time else [solved_by]:
                pupil.press("r")
                turn_knobs(pupil, changes)
        case Answer() as question:
            pupil.burst(*typed(attempt, question), "enter")
        case Fields(fields):
            pupil.burst(*(key for x in fields for key in (*typed(attempt, x.question), "enter")))
        case Sketch():
            draw(pupil, attempt.pad, SketchMarker(attempt.pad, Study(attempt.start)).solution())
        case Break(counterexample=counterexample, repair=repair):
            turn_knobs(pupil, counterexample)
            assert "✓ Break it" in pupil.words(pupil.app.workspace.pane)
            pupil.press("a")
            pupil.type(repair)
            pupil.press("enter")
