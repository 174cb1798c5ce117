"""The menu: every lesson, part and step, and the way to everything else."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from predprey_tui.course.format.lesson import Part
from predprey_tui.course.format.library import Lesson
from predprey_tui.course.progress.records import count
from predprey_tui.models.library import built_in_ids, load_model
from predprey_tui.models.settings import Settings
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.pen import QUIET
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.lesson.marks import KEY_TO_MARKS, MARKS
from predprey_tui.ui.widgets.menu_list import Item


def main_menu(app: BaseApp, heading: str, *, in_a_step: bool) -> Menu:
    records = app.progress.records()
    items, start = [Item("Lessons", role=QUIET)], 0
    for number, lesson in enumerate(app.course.lessons, 1):
        counts = count(lesson.keys, records)
        detail = f"{counts.done} of {counts.total} steps"
        tally = f"{counts.solved} solved, {counts.revealed} revealed, {counts.skipped} skipped."
        if app.last_step and app.last_step.key.lesson == lesson.id:
            start = len(items)
        about = f"{lesson.summary} {tally * bool(counts.done)}"
        items.append(Item(f"{number}  {lesson.title}", _opens(app, _parts, lesson), detail, about))
    items.append(Item("More", role=QUIET))
    if app.last_step and not in_a_step:
        items.append(Item("Back to the lesson", partial(app.open_step, app.last_step)))
    claims = "The theory's claims, with proofs. Try to break them."
    items += [
        Item("Free lab", _opens(app, _models), about="Any model, with every setting and view."),
        Item("Claims", app.open_claims, about=claims),
        Item("Glossary", app.open_glossary, about="Every term and symbol of the course."),
        Item("Tour of the keys", app.open_tour, about="It takes a minute."),
        Item("Display", _opens(app, _display), about="A light background, or plain ASCII."),
    ]
    return Menu(heading, items, start)


def _opens(app: BaseApp, menu: Callable[..., Menu], *args: object) -> Callable[[], object]:
    return lambda: app.push_screen(menu(app, *args))


def _parts(app: BaseApp, lesson: Lesson) -> Menu:
    records = app.progress.records()
    items, start = [], 0
    for index, part in enumerate(lesson.parts):
        marks = "".join(MARKS[app.progress.record(key).status][0] for key in part.keys)
        step = app.course.first_unfinished(records, lesson.id, part.id)
        if app.last_step in part.steps:
            start = index
        steps = _opens(app, _steps, lesson, part, part.steps.index(step))
        items.append(Item(part.title, steps, marks, KEY_TO_MARKS))
    reset = partial(_confirm_reset, app, lesson, None)
    items.append(Item("Reset this lesson…", reset, "", "Forgets your progress in it.", QUIET))
    return Menu(lesson.title, items, start)


def _steps(app: BaseApp, lesson: Lesson, part: Part, start: int) -> Menu:
    items = []
    for step in part.steps:
        status = app.progress.record(step.key).status
        label = f"{MARKS[status][0]} {step.title}"
        items.append(Item(label, partial(app.open_step, step), status.value, step.source))
    items.append(Item("Reset this part…", partial(_confirm_reset, app, lesson, part), role=QUIET))
    return Menu(f"{lesson.title} › {part.title}", items, start)


def _confirm_reset(app: BaseApp, lesson: Lesson, part: Part | None) -> None:
    def reset(confirmed: bool | None) -> None:
        if confirmed:
            app.progress.reset(lesson.id, part.id if part else None)
            app.open_step((part or lesson).steps[0])

    question = f"Your progress in “{(part or lesson).title}” will be forgotten."
    app.push_screen(Confirm("Start afresh?", question, "reset", "keep it"), reset)


def _models(app: BaseApp) -> Menu:
    items = [Item("As you left it", partial(app.open_lab_state, x)) for x in [app.last_lab] if x]
    for model in map(load_model, built_in_ids()):
        about = f"{model.description} {model.source}."
        items.append(Item(model.title, partial(app.open_lab, Settings(model)), model.id, about))
    return Menu("Free lab", items)


def _display(app: BaseApp) -> Menu:
    look = app.pen.look
    ground = Item(
        f"Use a {'dark' if look.light else 'light'} background",
        partial(app.choose_look, replace(look, light=not look.light)),
        about="A light background reads better on a projector.",
    )
    letters = Item(
        "Use braille dots and Greek letters" if look.ascii else "Use plain ASCII",
        partial(app.choose_look, replace(look, ascii=not look.ascii)),
        about="If the plots show boxes or question marks, your font has no braille: use ASCII.",
    )
    return Menu("Display", [ground, letters])
