"""The way through a course: the main path, each lesson's optional steps, and passing a quiz."""

from collections.abc import Iterable, Iterator, Mapping

from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.format.library import Course, Lesson
from predprey_tui.course.progress.records import Record, Status, StepKey
from predprey_tui.support.errors import InputError

Records = Mapping[StepKey, Record]


def optional_steps(steps: Iterable[Step]) -> list[Step]:
    return [step for step in steps if step.optional]


def main_steps(parts: Iterable[Part], records: Records) -> list[Step]:
    """The main path, without the steps that a student has passed a quiz in place of."""
    return [
        step
        for part in parts
        for is_passed in [has_passed(part, records)]
        for step in part.steps
        if not step.optional and not (is_passed and not _record(step, records).status.final)
    ]


def neighbours(part: Part, step: Step) -> list[Step]:
    """The steps of a part that are counted together with this one."""
    return [each for each in part.steps if each.optional == step.optional]


def has_passed(part: Part, records: Records) -> bool:
    quiz = [step for step in part.steps if step.quiz]
    return bool(quiz) and all(_is_unaided(_record(step, records)) for step in quiz)


def is_done(part: Part, records: Records) -> bool:
    return all(_record(x, records).status is not Status.OPEN for x in main_steps([part], records))


def quiz_instead_of(part: Part, step: Step, records: Records) -> Step | None:
    """The question to go to in place of this step, for as long as the quiz can be passed."""
    left = [x for x in part.steps if x.quiz and not _is_unaided(_record(x, records))]
    untouched = all(_is_untouched(_record(each, records)) for each in left)
    return left[0] if left and untouched and not (step.quiz or step.optional) else None


def after(course: Course, step: Step, records: Records) -> Step | None:
    """A quiz question that was missed leads back to what the student left out."""
    part = course.part_of(step)
    if step.quiz and not _is_unaided(_record(step, records)):
        for each in neighbours(part, step):
            if not each.quiz and _record(each, records).status is Status.OPEN:
                return each
    return next(_onward(course, step, records, 1), None)


def before(course: Course, step: Step, records: Records) -> Step | None:
    return next(_onward(course, step, records, -1), None)


def offered_after(course: Course, step: Step, records: Records) -> list[Step]:
    """At the end of a lesson's main path, its optional steps that are still to do."""
    following = after(course, step, records)
    if step.optional or (following and following.key.lesson == step.key.lesson):
        return []
    steps = optional_steps(course.lesson(step.key.lesson).steps)
    return [each for each in steps if not _record(each, records).status.final]


def first_unfinished(
    course: Course, records: Records, lesson: str | None = None, part: str | None = None
) -> Step:
    """The first step not yet done, else the first one skipped, else the very first. It is on the
    main path, unless none of those asked for is."""
    lessons = [course.lesson(lesson)] if lesson else course.lessons
    for optional in (False, True):
        for wanted in ((Status.OPEN,), (Status.SKIPPED,), tuple(Status)):
            for each in lessons:
                for step in _in_order(each, records, optional=optional):
                    is_asked_for = part in (None, step.key.part) and step.optional == optional
                    if is_asked_for and _record(step, records).status in wanted:
                        return step
    raise InputError("There is no step to open. 'predprey check' shows what is wrong.")


def _onward(course: Course, step: Step, records: Records, direction: int) -> Iterator[Step]:
    lessons = course.lessons[::direction]
    here = course.lesson(step.key.lesson)
    # A student who has opened a step that the quiz replaced goes on through that part.
    others = {key: record for key, record in records.items() if key[:2] != step.key[:2]}
    steps = _in_order(here, others, optional=step.optional)[::direction]
    yield from steps[[each.key for each in steps].index(step.key) + 1 :]
    for lesson in lessons[lessons.index(here) + 1 :]:
        yield from main_steps(lesson.parts, records)[::direction]


def _in_order(lesson: Lesson, records: Records, *, optional: bool) -> list[Step]:
    return main_steps(lesson.parts, records) + optional_steps(lesson.steps) * optional


def _record(step: Step, records: Records) -> Record:
    return records.get(step.key, Record())


def _is_unaided(record: Record) -> bool:
    return record.status is Status.SOLVED and not (record.wrong_tries or record.hints)


def _is_untouched(record: Record) -> bool:
    return not (record.status.final or record.wrong_tries or record.hints)
