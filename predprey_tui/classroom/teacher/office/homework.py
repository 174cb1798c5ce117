"""Setting homework, its marks, and how its questions went."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

from predprey_tui.classroom.homework.assignment import Assignment, Kind
from predprey_tui.classroom.homework.deadlines import EXAMPLE
from predprey_tui.classroom.homework.grade_book import Format, GradeBook
from predprey_tui.classroom.homework.office import NEVER, Office
from predprey_tui.classroom.homework.questions import Questions
from predprey_tui.classroom.teacher.office.errand import Errand
from predprey_tui.course.format.lesson import Write
from predprey_tui.support.errors import InputError
from predprey_tui.ui.dialogs.form import FormEntry
from predprey_tui.ui.dialogs.menu import Menu
from predprey_tui.ui.widgets.menu_list import Item

_ITEMS = (
    "With spaces between: a lesson, LESSON/PART, practice, or practice/SKILL:N for N problems."
    " The class menu's “What can be set” lists them."
)
_BETWEEN_REQUESTS = " | "


class HomeworkErrands(Errand):
    def open(self, assignment: Assignment, description: Sequence[str]) -> None:
        names = [assignment.name]
        items = [
            *self.marks_items(names),
            Item("How its questions went", partial(self.questions, "", "", names)),
            Item("What it asks", partial(self.tell, assignment.name, *description)),
            Item("Give an extension…", partial(self._extend, assignment)),
            Item("Change it…", partial(self.assign, assignment)),
            Item("Withdraw it…", partial(self._withdraw, assignment)),
        ]
        self.app.push_screen(Menu(assignment.name, items, summary=description[0]))

    def marks_items(self, names: Sequence[str]) -> list[Item]:
        def show(marks: GradeBook) -> None:
            self.show("Marks", marks.table, partial(self._offer_formats, names))

        return [
            Item("Marks", partial(self.work, lambda office: office.grade_book(names), show)),
            Item("Save the marks for a grade book…", partial(self._offer_formats, names)),
        ]

    def assign(self, old: Assignment | None = None, start: str = "") -> None:
        was = old or Assignment("", ())

        def accept(typed: Mapping[str, str]) -> None:
            office, marks = self.office(), typed["marks"].strip()
            if not old and Assignment(typed["name"], ()).key in office.book.read().assignments:
                raise InputError(
                    "That name is taken. To change that homework, pick it in the menu."
                )
            lines = office.assign(
                was.name or typed["name"],
                typed["items"].split(),
                typed["due"].strip() or NEVER if typed["due"] != due else None,
                writing=[text.strip() for text in typed[Kind.WRITE].split(_BETWEEN_REQUESTS)],
                labs=[text.strip() for text in typed[Kind.LAB].split(_BETWEEN_REQUESTS)],
                marks=int(marks[:9]) if marks.isdecimal() else 0,
            )
            self.tell("Homework", *lines)

        def request(kind: Kind, label: str, about: str) -> FormEntry:
            text = _BETWEEN_REQUESTS.join(item.target for item in was.of_kind(kind))
            return FormEntry(
                kind, label, text, f"{about} Put{_BETWEEN_REQUESTS}between two.", "none"
            )

        due = f"{was.due.local:%Y-%m-%d %H:%M} {was.due.zone}" if was.due else ""
        items = " ".join(map(str, was.of_kind(Kind.STEPS, Kind.PRACTICE))) or start
        marks = next((item.amount for item in was.of_kind(Kind.WRITE, Kind.LAB)), Write.marks)
        self.ask(
            f"Change {was.name}" if old else "Set homework",
            "set it",
            accept,
            *[FormEntry("name", "name", about="Students and the grade book see it.")] * (not old),
            FormEntry("items", "items", items, _ITEMS),
            FormEntry("due", "due", due, self._about_dates(), "no date"),
            request(Kind.WRITE, "to explain", "A question to answer in words, which you mark."),
            request(Kind.LAB, "lab to hand in", "What to show in a free lab, which you mark."),
            FormEntry("marks", "marked out of", str(marks), "For each explanation and lab."),
        )

    def offer_items(self, skills: Mapping[str, str]) -> None:
        def offer(title: str, item: str) -> Item:
            return Item(title, partial(self.assign, None, item), item)

        items = []
        for lesson in self.app.course.lessons:
            items.append(offer(lesson.title, lesson.id))
            items += [offer(f"  {part.title}", f"{lesson.id}/{part.id}") for part in lesson.parts]
        items.append(offer("Practice", "practice"))
        items += [offer(f"  {title}", f"practice/{skill}") for skill, title in skills.items()]
        self.app.push_screen(Menu("What can be set", items))

    def ask_for_period(self) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            since, until = typed["since"].strip(), typed["until"].strip()
            self.office().period(since, until)
            self.app.call_later(self.questions, since, until, ())

        about = "A day, as in monday or 2027-01-15."
        since = FormEntry("since", "from", "", about, "the start")
        self.ask(
            "How the questions went",
            "show",
            accept,
            since,
            FormEntry("until", "to", "", about, "now"),
        )

    def questions(self, since: str, until: str, names: Sequence[str]) -> None:
        def job(office: Office) -> tuple[str, Questions]:
            period, questions = office.questions(since, until, names)
            # Numbers in the choices may need solving, which must not hold up the screen.
            questions.lines(self.app.size.width)
            return period, questions

        def show(found: tuple[str, Questions]) -> None:
            period, questions = found
            save = partial(
                self.work, lambda _: questions.as_csv(), partial(self.save, "questions.csv")
            )
            self.show("How the questions went", lambda x: [period, *questions.lines(x)], save)

        self.work(job, show)

    def _about_dates(self) -> str:
        zone = self.office().zone
        return f"As in friday 17:00, or {EXAMPLE}. A day alone ends at 23:59, {zone} time."

    def _offer_formats(self, names: Sequence[str]) -> None:
        def save(kind: Format, marks: GradeBook) -> None:
            stem = re.sub(r"\W+", "-", names[0]).lower() if names else "marks"
            self.save(f"{stem}-{kind}.csv", marks.file(kind), [*marks.notes(kind)])

        def offer(kind: Format, label: str, on_time: bool) -> Item:
            job = partial(Office.grade_book, names=names, on_time_only=on_time)
            return Item(label, partial(self.work, job, partial(save, kind)))

        labels = {Format.CANVAS: "Canvas", Format.MOODLE: "Moodle", Format.CSV: "A spreadsheet"}
        items = []
        for on_time in (False, True):
            items.append(Item("Late work earns nothing" if on_time else "Late work counts"))
            items += [offer(kind, label, on_time) for kind, label in labels.items()]
        self.app.push_screen(Menu("Save the marks for", items, 1))

    def _extend(self, assignment: Assignment) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            names = [name.strip() for name in typed["students"].split(";")]
            self.tell("An extension", self.office().extend(assignment.name, names, typed["due"]))

        about = "A login, an e-mail address or a full name. Put ; between two."
        due = FormEntry("due", "until", about=f"{self._about_dates()} {NEVER} takes it away.")
        self.ask(
            f"Extend {assignment.name}",
            "extend",
            accept,
            FormEntry("students", "student", about=about),
            due,
        )

    def _withdraw(self, assignment: Assignment) -> None:
        job = partial(Office.withdraw, name=assignment.name)
        then = partial(self.work, job, partial(self.tell, "Withdrawn"))
        self.confirm(
            "Withdraw it?", f"Students will no longer see {assignment.name}.", "withdraw it", then
        )
