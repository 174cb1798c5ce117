from predprey_tui.course.mastery.schedule import next_skill
from predprey_tui.course.mastery.standing import DAY, Level, in_words, standing_in
from predprey_tui.course.mastery.trials import ProblemId, Trial, trials
from predprey_tui.course.progress.records import Event, Outcome, StepKey


def trial(structure, day, unaided=True, skill="flow"):
    return Trial(skill, ProblemId(skill, structure, 1), day * DAY, unaided)


MASTERED = [trial(name, 1) for name in "abc"]


def level(done, day):
    return standing_in("flow", done, day * DAY).level


def test_a_full_analysis_is_a_trial_of_each_skill_and_a_redo_does_not_mend_it():
    logged = [
        ("jacobian", "wrong"),
        ("jacobian", "right"),
        ("nullclines-1", "right"),
        ("nullclines-2", "right"),
        ("classify", "hint"),
        ("classify", "right"),
        ("jacobian", "right"),
    ]
    events = [
        Event(StepKey("practice", "analysis-type-2-17", step), Outcome(outcome), at)
        for at, (step, outcome) in enumerate(logged)
    ]
    events.append(Event(StepKey("lv-center", "a-b-1", "flow"), Outcome.RIGHT, 9))
    found = trials(events)
    assert {x.skill: x.unaided for x in found} == {
        "jacobian": False,
        "nullclines": True,
        "classify": False,
    }
    assert {x.problem for x in found} == {("analysis", "type-2", 17)}


def test_mastery_takes_three_structures_in_a_row():
    assert level([], 1) is Level.NEW
    assert level([trial("a", 1)] * 5, 1) is Level.LEARNING
    assert level([*MASTERED[:2], trial("d", 1, False), MASTERED[2]], 1) is Level.LEARNING
    assert level(MASTERED, 1) is Level.MASTERED
    assert level([*MASTERED, trial("a", 9, False)], 9) is Level.SHAKY


def test_rests_grow_but_not_by_cramming():
    assert level([*MASTERED, trial("d", 1.1), trial("e", 1.2)], 2) is Level.DUE
    once = [*MASTERED, trial("a", 2)]
    assert (level(once, 4), level(once, 5)) == (Level.MASTERED, Level.DUE)
    twice = standing_in("flow", [*once, trial("a", 5)], 5 * DAY)
    assert in_words(twice, 5 * DAY) == "mastered, back in 7 days"


def test_mixed_practice_takes_turns_and_reaches_every_skill():
    skills, done = list("uvwxyz"), []
    for turn in range(1, 19):
        standings = {skill: standing_in(skill, done, turn) for skill in skills}
        skill = next_skill(standings, taught={"y"})
        done.append(Trial(skill, ProblemId(skill, str(turn), 1), turn, True))
    order = "".join(each.skill for each in done)
    assert order.startswith("yuvyuv") and sorted(order) == sorted(skills * 3)
    assert all(skill * 2 not in order for skill in skills)


def test_a_due_skill_comes_before_one_that_is_resting():
    done = [*MASTERED, *(trial(name, 2.5, skill="hopf") for name in "abc")]
    standings = {skill: standing_in(skill, done, 2.6 * DAY) for skill in ("hopf", "flow")}
    assert next_skill(standings, ()) == "flow"
