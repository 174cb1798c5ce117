"""The menu: every lesson, part and step, and the way to everything else."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from predprey_tui.course.format import route
from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.format.library import Lesson
from predprey_tui.course.progress.records import count
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.pen import QUIET
from predprey_tui.ui.dialogs.dialog import Confirm
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.lesson.marks import KEY_TO_MARKS, MARKS
from predprey_tui.ui.screens.labs import labs_menu
from predprey_tui.ui.tools.folder import open_files
from predprey_tui.ui.widgets.menu_list import Item


def main_menu(app: BaseApp, heading: str, first: list[Item], *, in_a_step: bool) -> Menu:
    records = app.progress.records()
    items, start = [*first, Item("Lessons", role=QUIET)], 0
    for number, lesson in enumerate(app.course.lessons, 1):
        counts = count((step.key for step in route.main_steps(lesson.parts, records)), records)
        detail = f"{counts.done} of {counts.total} steps"
        tally = f"{counts.solved} solved, {counts.revealed} revealed, {counts.skipped} skipped."
        if app.last_step and app.last_step.key.lesson == lesson.id:
            start = len(items)
        extras = count((step.key for step in route.optional_steps(lesson.steps)), records)
        optional = f" Optional: {extras.done} of {extras.total}." * bool(extras.total)
        about = f"{lesson.summary} {tally * bool(counts.done)}{optional}"
        items.append(Item(f"{number}  {lesson.title}", _opens(app, _parts, lesson), detail, about))
    items.append(Item("More", role=QUIET))
    if app.last_step and not in_a_step:
        items.append(Item("Back to the lesson", partial(app.open_step, app.last_step)))
    claims = "The theory's claims, with proofs. Try to break them."
    items += [
        Item(
            "Practice",
            app.open_practice,
            about="New models without end, and what you have mastered.",
        ),
        Item("Free lab", _opens(app, labs_menu), about="Any model, with every setting and view."),
        Item("Claims", app.open_claims, about=claims),
        Item("Glossary", app.open_glossary, about="Every term and symbol of the course."),
        Item("Tour of the keys", app.open_tour, about="It takes a minute."),
        Item("Display", _opens(app, _display), about="Background, colour, ASCII, or plain text."),
    ]
    if app.folder:
        about = "Fetch figures and your progress, or send models and data."
        items.append(Item("Your files", partial(open_files, app), about=about))
    return Menu(heading, items, start)


def _opens(app: BaseApp, menu: Callable[..., Menu], *args: object) -> Callable[[], object]:
    return lambda: app.push_screen(menu(app, *args))


def _parts(app: BaseApp, lesson: Lesson) -> Menu:
    records = app.progress.records()
    items: list[Item] = []
    start = 0
    for optional in (False, True):
        if optional and route.optional_steps(lesson.steps):
            items.append(Item("Optional", role=QUIET))
        for part in lesson.parts:
            if steps := [step for step in part.steps if step.optional == optional]:
                start = len(items) if app.last_step in steps else start
                marks = "".join(MARKS[app.progress.record(step.key).status][0] for step in steps)
                detail = "passed" if route.has_passed(part, records) and not optional else marks
                about = f"{part.question * (not optional)} {KEY_TO_MARKS}".strip()
                items.append(
                    Item(part.title, _opens(app, _steps, lesson, part, steps), detail, about)
                )
    reset = partial(_confirm_reset, app, lesson, None)
    items.append(Item("Reset this lesson…", reset, "", "Forgets your progress in it.", QUIET))
    return Menu(lesson.title, items, start)


def _steps(app: BaseApp, lesson: Lesson, part: Part, steps: list[Step]) -> Menu:
    items = []
    for step in steps:
        status = app.progress.record(step.key).status
        label = f"{MARKS[status][0]} {step.title}"
        items.append(Item(label, partial(app.open_step, step), status.value, step.source))
    items.append(Item("Reset this part…", partial(_confirm_reset, app, lesson, part), role=QUIET))
    to_do = (i for i, step in enumerate(steps) if not app.progress.record(step.key).status.final)
    return Menu(f"{lesson.title} › {part.title}", items, next(to_do, 0))


def _confirm_reset(app: BaseApp, lesson: Lesson, part: Part | None) -> None:
    def reset(confirmed: bool | None) -> None:
        if confirmed:
            app.progress.reset(lesson.id, part.id if part else None)
            app.open_step(
                route.first_unfinished(app.course, {}, lesson.id, part.id if part else None)
            )

    question = f"Your progress in “{(part or lesson).title}” will be forgotten. Marks stay."
    app.push_screen(Confirm("Start afresh?", question, "reset", "keep it"), reset)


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
    is_coloured = look.colours != "none"
    colour = Item(
        f"Turn colour {'off' if is_coloured else 'on'}",
        partial(app.choose_look, replace(look, colours="none" if is_coloured else app.colours)),
        about="Curves carry labels and marks of their own, so nothing is told by colour alone.",
    )
    plain = Item(
        "Use plain text, line by line",
        app.leave_for_plain_text,
        about="For a screen reader: lessons and practice by typed commands. Its menu leads back.",
    )
    return Menu("Display", [ground, letters, *[colour] * (app.colours != "none"), plain])
