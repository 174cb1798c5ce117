"""One step, from its text to the command that leaves it."""

from collections.abc import Callable
from enum import Enum, auto

from predprey_tui.course.format.lesson import Part, Read, Step, Write
from predprey_tui.course.format.library import Course
from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.course.marking.disclosure import (
    REFUSALS,
    WARNING,
    WITHHELD,
    Disclosure,
    disclosure,
    has_answer_in_play,
    without_answers,
)
from predprey_tui.course.progress.progress import Progress
from predprey_tui.course.progress.records import Status
from predprey_tui.expressions import NoValue
from predprey_tui.plain.bench import Bench
from predprey_tui.plain.console import Console
from predprey_tui.plain.tasks import dialogue_for
from predprey_tui.plots.look import to_ascii
from predprey_tui.support.errors import InputError
from predprey_tui.symbolic.working import topics_named

HELP = """\
next, or Enter once the step is done: go on. back: the step before. again: repeat this one.
hint. solution: the worked solution. redo: forget this step, and do it again.
quiz: skip a part by passing its questions, where it has them.
settings: list them. set a 2, set a up, set a down: change one. undo. reset.
plot, or plot 2: describe the plots. table, or table 2 30: a plot's numbers, in 30 rows.
working, or working stability: the model worked out line by line, or one topic of that.
equations. equilibria. define WORD: the glossary. source: where this comes from.
menu. quit: your place is kept.
Type formulas with + - * / ^ and brackets, and Greek letters by name, as in sqrt(a*b)/alpha."""


class Move(Enum):
    NEXT = auto()
    BACK = auto()
    REDO = auto()
    QUIZ = auto()
    MENU = auto()


class Visit:
    """Raises InputError if the step cannot be set up. `elsewhere` are further commands."""

    def __init__(
        self,
        console: Console,
        step: Step,
        part: Part,
        progress: Progress,
        course: Course,
        elsewhere: Callable[[str], bool],
    ) -> None:
        self.console, self._course, self._elsewhere = console, course, elsewhere
        self._part = part
        attempt = self.attempt = Attempt(step, progress)
        settings = attempt.resume()
        self.bench = Bench(console, attempt, part, settings) if settings else None
        self.dialogue = dialogue_for(attempt)(console, attempt, self.bench)

    @property
    def is_open(self) -> bool:
        return not (self.attempt.finished or isinstance(self.attempt.task, Read))

    @property
    def _has_solution(self) -> bool:
        return self.is_open and not isinstance(self.attempt.task, Write)

    def play(self) -> Move:
        self._tell_step()
        while True:
            line = self.console.ask(self.dialogue.prompt if self.is_open else "Enter to go on")
            try:
                if move := self._move(line.casefold()):
                    return move
                self._obey(line)
            except (InputError, NoValue) as error:
                self.console.write(str(error))
            except KeyboardInterrupt:
                self.console.write("Stopped.")

    def _tell_step(self) -> None:
        attempt, bench = self.attempt, self.bench
        review = attempt.review() if attempt.status.final and self.is_open else None
        if bench:
            bench.tell_equations(unless_in=attempt.step.text)
        self.console.prose(attempt.fill(attempt.step.text))
        if bench:
            if review and review.settings:
                bench.lab.change(settings=review.settings)
            self._tell_lab()
        if review:
            given = attempt.last_answer or attempt.progress.handed_in(attempt.step.key)
            self.console.say(f"Your answer was: {given}" * bool(given))
            self._tell_outcome()
        elif self.is_open:
            for hint in attempt.hints():
                self.console.prose(f"Hint: {hint}")
            self.dialogue.put()

    def _tell_lab(self) -> None:
        assert self.bench
        if self.attempt.knobs and not self.attempt.plot_hidden:
            self.bench.tell_settings()
        self.bench.tell_plot()
        self.bench.tell_readouts()

    def _tell_outcome(self) -> None:
        done = "Handed in." if isinstance(self.attempt.task, Write) else "Solved."
        self.console.write("Solution." if self.attempt.status is Status.REVEALED else done)
        self.console.prose(self.attempt.success)

    def _move(self, word: str) -> Move | None:
        if word in ("next", "skip") or not (word or self.is_open):
            is_untried = self.is_open and self.attempt.status is Status.OPEN
            if is_untried and not self.console.confirm("Skip this step? You can come back to it."):
                raise InputError("You stay on this step.")
            self.attempt.move_on()
            return Move.NEXT
        if word == "redo" and self.attempt.finished:
            if not self.console.confirm(f"{self.attempt.reset_warning} Go ahead?"):
                raise InputError("It is kept.")
            return Move.REDO
        moves = {"back": Move.BACK, "quiz": Move.QUIZ, "menu": Move.MENU}
        return Move.MENU if self._elsewhere(word) else moves.get(word)

    def _obey(self, line: str) -> None:
        word, _, rest = line.partition(" ")
        word, rest = word.casefold(), rest.strip()
        commands: dict[str, Callable[[], object]] = {
            "help": self._help,
            "?": self._help,
            "again": self._tell_step,
            "hint": self._hint,
            "solution": self._reveal,
            "source": lambda: self.console.write(self.attempt.step.source or "It has none."),
        }
        if not line:
            self.console.write("Type your answer, or hint, or help.")
        elif word in commands and not rest:
            commands[word]()
        elif word == "define":
            self._define(rest)
        elif self.bench and self._work_the_bench(self.bench, word, rest):
            pass
        elif self.is_open:
            self._marked(self.dialogue.take, line)
        else:
            raise InputError("That is no command. Type help for the list.")

    def _work_the_bench(self, bench: Bench, word: str, rest: str) -> bool:
        telling: dict[str, Callable[[], object]] = {
            "settings": bench.tell_settings,
            "equations": bench.tell_equations,
            "equilibria": bench.tell_equilibria,
            "working": lambda: self._tell_working(bench, rest),
            "plot": lambda: bench.tell_plot(rest, in_full=True),
            "table": lambda: bench.tell_table(rest),
        }
        changing = {
            "set": lambda: bench.turn(rest),
            "undo": bench.lab.undo,
            "reset": bench.lab.reset,
        }
        is_uncovered = not self.attempt.plot_hidden
        if word == "equilibria" and is_uncovered and has_answer_in_play(self.attempt, self._part):
            raise InputError(WITHHELD)
        if word in telling:
            telling[word]()
        elif word in changing:
            changing[word]()
            bench.tell_plot()
            bench.tell_readouts()
            if self.is_open and self.dialogue.lab_changed():
                self._tell_outcome()
        return word in telling or word in changing

    def _marked(self, mark: Callable[[str], Verdict | None], line: str) -> None:
        was_covered = self.attempt.plot_hidden
        if not (verdict := mark(line)):
            return
        if self.attempt.finished:
            self._tell_outcome()
        elif verdict.message or not verdict.right:
            self.console.write("Right." if verdict.right else "Not yet.")
            self.console.prose(verdict.message)
        if self.bench and verdict.settings:
            self.bench.lab.change(settings=verdict.settings)
        if self.bench and (verdict.settings or was_covered != self.attempt.plot_hidden):
            self._tell_lab()
        if self.is_open:
            self.dialogue.put()

    def _help(self) -> None:
        for line in HELP.splitlines():
            self.console.write(line)

    def _hint(self) -> None:
        if hint := self.is_open and self.attempt.next_hint():
            self.console.prose(f"Hint: {hint}")
        else:
            self.console.write("There is no other hint." + " Type solution." * self._has_solution)

    def _reveal(self) -> None:
        if not self._has_solution:
            raise InputError("There is no solution to show here.")
        if self.console.confirm("The step will be recorded as revealed, and earn no mark. Go on?"):
            self._marked(lambda _: self.attempt.reveal(), "")

    def _tell_working(self, bench: Bench, topic: str) -> None:
        topics = topics_named(topic.casefold().split())
        if (rule := disclosure(self.attempt, self._part)) in REFUSALS:
            raise InputError(REFUSALS[rule])
        if rule is Disclosure.COUNTS_AS_REVEAL:
            if not self.console.confirm(f"{WARNING} Go on?"):
                return
            self._marked(lambda _: self.attempt.reveal(), "")
        bench.tell_working(topics)

    def _define(self, wanted: str) -> None:
        folded = to_ascii(wanted).casefold()
        terms = [x for x in self._course.glossary if folded in to_ascii(x.term).casefold()]
        if not (wanted and terms):
            raise InputError("No entry has that word. Try, for one: define nullcline")
        for term in without_answers(terms, self.attempt):
            self.console.say(f"{term.term}: {term.definition}")
