"""Runs the teacher's app on the server's terminal. A clean exit ends the class."""

import os
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.processes.link import ChildEnd, log_crash
from predprey_tui.classroom.records.overview import Overview, Presence
from predprey_tui.classroom.records.roster import Roster
from predprey_tui.classroom.teacher.app import ClassSeen, ServerNews, TeacherApp
from predprey_tui.course.format.library import Sources
from predprey_tui.course.format.step_setup import forget_models
from predprey_tui.course.progress.progress import Progress
from predprey_tui.plots.look import detect_look
from predprey_tui.support.errors import InputError

_TIME_TO_TIDY_UP = 2


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Textual draws on sys.__stderr__, and the real one goes to the log.
    sys.__stderr__ = sys.__stdout__  # type: ignore[misc]
    link = ChildEnd(int(sys.argv[1]))
    try:
        welcome = link.receive()
    except EOFError:
        return
    roster = Roster(Path(welcome["folder"]))
    sources = Sources.from_texts(*welcome["lessons"])
    course = sources.load()
    progress = Progress(roster.folder / "teacher.sqlite3")
    overview = Overview(roster, course)
    board = Board(**welcome["board"])
    app = TeacherApp(course, progress, detect_look(), board, roster, overview, link.send)
    threading.Thread(target=_attend, args=(app, link, sources), daemon=True).start()
    try:
        app.run()
    finally:
        progress.close()
    sys.exit(app.return_code)


def _attend(app: TeacherApp, link: ChildEnd, sources: Sources) -> None:
    edition = 0
    try:
        while True:
            brief = link.receive()
            if edition != (edition := brief["edition"]):
                forget_models()
                with suppress(InputError):
                    app.call_from_thread(app.use_course, sources.load())
            app.post_message(ServerNews(brief["warning"], brief["notices"]))
            present = {who: Presence(**where) for who, where in brief["present"]}
            with suppress(InputError):
                app.post_message(ClassSeen(app.overview.standings(present)))
    except EOFError:
        # The server has stopped or been killed. The alarm ends this process if the app does not.
        signal.alarm(_TIME_TO_TIDY_UP)
        app.call_later(app.exit)
    except Exception as error:
        log_crash(error)
        os._exit(os.EX_SOFTWARE)
