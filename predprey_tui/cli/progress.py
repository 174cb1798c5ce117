"""Show your progress, or carry it to another machine or to your teacher.

predprey progress                          what you have done, by lesson
predprey progress export FILE --name NAME  write it all to a file
predprey progress import FILE              merge a file in; nothing is lost
"""

import argparse
import sys
import textwrap
import time
from pathlib import Path

from predprey_tui.cli.figures import save_text
from predprey_tui.course.format import route
from predprey_tui.course.format.library import Lesson, load_course
from predprey_tui.course.marking.credit import RULE, credits_in
from predprey_tui.course.mastery.standing import in_words, standing_in
from predprey_tui.course.mastery.trials import trials
from predprey_tui.course.progress import store
from predprey_tui.course.progress.log import attempts
from predprey_tui.course.progress.progress import Progress, read_history, store_path
from predprey_tui.course.progress.records import HOMEWORK, PRACTICE, History, Status, count
from predprey_tui.course.progress.transfer import export_text, read_export
from predprey_tui.support.database import Damaged, StoreError
from predprey_tui.support.errors import InputError, unknown
from predprey_tui.support.text import counted, plain

_ACTIONS = ("export", "import")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", metavar="export|import")
    parser.add_argument("file", nargs="?", metavar="FILE", type=Path)
    parser.add_argument("--name", default="", help="your name, for a teacher's report")
    parser.add_argument("--force", action="store_true", help="replace FILE without asking")
    parser.add_argument("--rule", action="store_true", help="tell how marks are worked out")


def run(arguments: argparse.Namespace) -> int:
    action, file = arguments.action, arguments.file
    if action and action not in _ACTIONS:
        raise unknown("action", action, _ACTIONS)
    if action and not file:
        raise InputError(f"Name the file, as in 'predprey progress {action} progress.json'.")
    if action != "export" and (arguments.name or arguments.force):
        raise InputError("--name and --force go with 'predprey progress export FILE'.")
    if arguments.rule:
        print(*(textwrap.fill(f"- {line}", 79, subsequent_indent="  ") for line in RULE), sep="\n")
    elif action == "import":
        _import(file)
    elif action == "export":
        _export(file, arguments.name, arguments.force)
    else:
        _summarise(_own_history())
    return 0


def _own_history() -> History:
    """Only damage is a reason to write. A store that cannot be read must not pass for empty."""
    try:
        return store.read(store_path())
    except Damaged:
        progress = Progress()
        progress.close()
        print(f"predprey: {progress.warning or 'The progress file was damaged.'}", file=sys.stderr)
    except StoreError:
        pass
    return read_history(store_path())


def _summarise(history: History) -> None:
    course = load_course().lessons
    lessons = {
        x.id: [step.key for step in route.main_steps(x.parts, history.steps)] for x in course
    }
    optional = {x.id: [step.key for step in route.optional_steps(x.steps)] for x in course}
    others = sorted({key.lesson for key in history.steps} - {*lessons, PRACTICE, HOMEWORK})
    lessons |= {other: [key for key in history.steps if key.lesson == other] for other in others}
    width = max(len(name) for name in ["lesson", *lessons])
    print(f"{'lesson':<{width}}  solved  revealed  skipped  steps  optional")
    for name, keys in lessons.items():
        done = count(keys, history.steps)
        total = "?" if name in others else done.total
        row = f"{done.solved:>6}  {done.revealed:>8}  {done.skipped:>7}  {total:>5}"
        extras = count(optional.get(name, ()), history.steps)
        row += f"  {f'{extras.done} of {extras.total}':>8}" * bool(extras.total)
        print(f"{plain(name):<{width}}  {row}")
    _summarise_marks(history, course)
    _summarise_practice(history)
    if history.place:
        print(f"\nYou are at {plain(str(history.place.key))}.")


def _summarise_marks(history: History, lessons: list[Lesson]) -> None:
    log = attempts(history)
    credits = [x for each in lessons for part in each.parts for x in credits_in(part, log).values()]
    done = [credit.earned for credit in credits if credit.is_over]
    if done:
        tasks = counted(len(done), "finished task")
        print(f"Marks: {round(sum(done), 2):g} from {tasks}. --rule tells how.")


def _summarise_practice(history: History) -> None:
    done, now = trials(history.events), time.time()
    skills = sorted({trial.skill for trial in done})
    if skills:
        print("\npractice")
    for skill in skills:
        print(f"  {plain(skill):<12}{in_words(standing_in(skill, done, now), now)}")


def _export(file: Path, name: str, force: bool) -> None:
    history = _own_history()
    if file.resolve() == store_path().resolve():
        raise InputError(f"{file} is the progress store itself. Choose another name.")
    save_text(file, export_text(history, name.strip()), force=force)
    done = sum(record.status != Status.OPEN for record in history.steps.values())
    print(f"Wrote {_amounts(done, len(history.labs))} to {plain(str(file))}.")


def _import(file: Path) -> None:
    incoming = read_export(file)
    progress = Progress()
    before = progress.history()
    progress.absorb(incoming.history)
    progress.close()
    if not progress.saving:
        raise InputError(f"Nothing was imported. {progress.warning}")
    if progress.warning:
        print(f"predprey: {progress.warning}", file=sys.stderr)
    new = progress.history().without(before)
    whose = f" ({incoming.student})" if incoming.student else ""
    added = _amounts(len(new.steps), len(new.labs))
    print(f"Merged {plain(str(file))}{whose}: {added} added or updated.")


def _amounts(steps: int, labs: int) -> str:
    return f"{steps} step{'s' * (steps != 1)}" + f" and {labs} lab{'s' * (labs != 1)}" * bool(labs)
