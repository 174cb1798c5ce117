"""Practice: the screen of skills, and the way from one problem to the next."""

import time
from collections import Counter
from dataclasses import replace
from functools import partial

from predprey_tui.course.format.lesson import Part, Step
from predprey_tui.course.mastery.session import Session
from predprey_tui.course.mastery.standing import STRUCTURES_TO_MASTER, Level, Standing, in_words
from predprey_tui.course.practice.templates import ANALYSIS
from predprey_tui.plots.palette import Role
from predprey_tui.ui.base.app import BaseApp
from predprey_tui.ui.base.keys import BOX, PINNED
from predprey_tui.ui.base.pen import BAD, GOOD
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.lesson.way import Show, Way
from predprey_tui.ui.widgets.menu_list import Item

_MARKS = {
    Level.NEW: ("○", Role.TEXT),
    Level.LEARNING: ("◎", Role.TEXT),
    Level.SHAKY: ("✗", BAD),
    Level.MASTERED: ("●", GOOD),
    Level.DUE: ("›", Role.ACCENT),
}
_RULE = f"To master it, solve {STRUCTURES_TO_MASTER} kinds of model in a row, first try, no hint."


class PracticeWay(Way):
    def __init__(self, app: BaseApp, session: Session) -> None:
        super().__init__(app)
        self.session = session

    def part_of(self, step: Step) -> Part:
        return self.session.part

    def heading(self, step: Step) -> str:
        return "Practice"

    def before(self, step: Step) -> Step | None:
        return self.session.neighbour(step, -1)

    def go_on(self, step: Step, show: Show) -> None:
        if following := self.session.neighbour(step, 1):
            show(following)
            return
        used, skills = self.session.standings_in_hand(), self.session.templates.skills
        items = [_skill_item(skills[skill].title, standing) for skill, standing in used.items()]
        items += [
            Item("Next problem", lambda: show(self.session.next_problem())),
            Item("All the skills", self.app.open_practice),
        ]
        self.app.push_screen(Menu("How it went", items, len(used)))


class SkillsScreen(Menu):
    BINDINGS = [BOX.key("l", "learn", "open the part that teaches it", "learn it", keep=PINNED)]

    def __init__(self, app: BaseApp) -> None:
        session = Session(app.course, app.progress)
        standings = session.standings()
        mixed = "What is due or shaky, in turn with what is new."
        whole = "One model, from its story to the stability of each equilibrium."
        items = [
            Item("Mixed practice", partial(app.practise, None), about=mixed),
            Item("A full analysis", partial(app.practise, ANALYSIS), about=whole),
        ]
        if step := session.unfinished_step():
            items.insert(0, Item("Carry on with your problem", app.resume_practice, step.title))
        self._parts: list[Part | None] = [None] * len(items)
        for skill, standing in standings.items():
            part = session.teaching_part(skill)
            item = _skill_item(session.templates.skills[skill].title, standing)
            about = f"“{part.title}” teaches it: press l. {_RULE}" if part else _RULE
            items.append(replace(item, action=partial(app.practise, skill), about=about))
            self._parts.append(part)
        levels = Counter(each.level for each in standings.values())
        mastered = levels[Level.MASTERED] + levels[Level.DUE]
        tally = f"{mastered} of {len(standings)} mastered, {levels[Level.SHAKY]} shaky"
        super().__init__(f"Practice: {tally}, {levels[Level.DUE]} due", items)
        self._open_step = app.open_step

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "learn" or self._parts[self.choices.index] is not None

    def action_learn(self) -> None:
        if part := self._parts[self.choices.index]:
            self._open_step(min(part.steps, key=lambda step: step.optional))


def _skill_item(title: str, standing: Standing) -> Item:
    mark, ink = _MARKS[standing.level]
    return Item(f"{mark} {title}", None, in_words(standing, time.time()), role=ink)
