"""The class list, its codes, and students' files."""

import glob
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from predprey_tui.classroom.enrolment import slips
from predprey_tui.classroom.enrolment.class_list import read_class_list
from predprey_tui.classroom.enrolment.matching import enrol_all
from predprey_tui.classroom.records.imports import Incoming, import_files, read_files
from predprey_tui.classroom.records.roster import CLOSED
from predprey_tui.classroom.records.student import Student
from predprey_tui.classroom.teacher.office.errand import Errand
from predprey_tui.support.saving import typed_path
from predprey_tui.ui.dialogs.form import FormEntry
from predprey_tui.ui.widgets.menu_list import Item

_ANY_NAME = "Their login, e-mail address or full name."


class ClassListErrands(Errand):
    def items(self) -> list[Item]:
        students, is_closed = self.roster.students(), bool(self.roster.setting(CLOSED))
        waiting = slips.waiting(students)
        table_of_all = partial(slips.class_table, students, is_closed)
        items = [
            Item(
                "Import a class list…",
                self._import,
                about="From Canvas or Moodle, or a plain list.",
            ),
            Item(
                "Who has joined",
                partial(self.show, "Who has joined", table_of_all),
                f"{sum(x.has_pin for x in students)} of {len(students)}",
            ),
        ]
        if waiting:
            text, table = slips.slips(self.roster, waiting), slips.codes_csv(self.roster, waiting)
            save = partial(self.save, "codes.txt", text)
            show = partial(self.show, "First-time codes", lambda _: text.splitlines(), save)
            items += [
                Item(
                    "First-time codes", show, f"{len(waiting)} unused", "Slips to print and cut up."
                ),
                Item("Save the codes for a mail merge…", partial(self.save, "codes.csv", table)),
            ]
        items += [
            Item(
                "Open the class to others" if is_closed else "Close the class to others",
                partial(
                    self.work,
                    lambda _: self.roster.close(not is_closed),
                    partial(self.tell, "The class"),
                ),
                about="In a closed class, the class code lets in no new name.",
            ),
            Item(
                "Merge a stray name…", self._merge, about="For one who joined under the wrong name."
            ),
            Item("Remove a name…", self._remove, about="Their file stays on disk."),
            Item(
                "Import students' progress…",
                self._import_work,
                about="Files from their own machines.",
            ),
        ]
        return items

    def _import(self) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            listed = read_class_list(typed_path(typed["file"]))
            self.app.call_later(
                self.work,
                lambda _: enrol_all(self.roster, listed),
                lambda x: self.tell("The class list", *x),
            )

        about = f"CSV, text or .xlsx. Importing again removes nobody. You are in {Path.cwd()}"
        self.ask("Import a class list", "import", accept, FormEntry("file", "file", about=about))

    def _merge(self) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            self.tell("Merged", self.office().merge(typed["stray"], typed["owner"]))

        stray = FormEntry("stray", "stray name", about="It goes, and its work moves.")
        self.ask("Merge", "merge", accept, stray, FormEntry("owner", "student", about=_ANY_NAME))

    def _remove(self) -> None:
        def tell(student: Student) -> None:
            self.tell("Removed", f"{student.name} is off the list.")

        def accept(typed: Mapping[str, str]) -> None:
            name = self.roster.known(typed["name"]).name
            remove = partial(self.work, lambda _: self.roster.remove(name), tell)
            question = f"{name} will be in no report, and their PIN will not work."
            self.app.call_later(self.confirm, "Remove this name?", question, "remove it", remove)

        self.ask("Remove a name", "remove", accept, FormEntry("name", "student", about=_ANY_NAME))

    def _import_work(self) -> None:
        def accept(typed: Mapping[str, str]) -> None:
            path = typed_path(typed["files"])
            paths = (
                [path] if path.exists() else [*map(Path, sorted(glob.glob(str(path))))] or [path]
            )
            files = read_files(self.roster, paths, typed["name"] * (len(paths) == 1))
            self.app.call_later(self._ask_first, files)

        files = FormEntry("files", "files", about="One, or many as in ~/handed-in/*.json")
        name = FormEntry("name", "student", about="For one file.", while_empty="as the file says")
        self.ask("Import progress", "import", accept, files, name)

    def _ask_first(self, files: list[Incoming], asked: int = 0) -> None:
        questions = [file.question for file in files if file.question]
        if asked < len(questions):
            then = partial(self._ask_first, files, asked + 1)
            self.confirm("Import it?", questions[asked], "import it", then)
        else:
            self.work(
                lambda _: [*import_files(self.roster, files)], lambda x: self.tell("Imported", *x)
            )
