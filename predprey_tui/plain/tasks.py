"""How each kind of task is put, and how a typed line answers it."""

import itertools

from predprey_tui.course.format.lesson import (
    Answer,
    Break,
    Explore,
    Fields,
    Predict,
    Read,
    Sketch,
    Subject,
    Write,
)
from predprey_tui.course.marking.attempt import Attempt, Verdict
from predprey_tui.expressions import symbol
from predprey_tui.lab.saved import LabWork, pack
from predprey_tui.plain.bench import Bench
from predprey_tui.plain.console import Console, picked
from predprey_tui.support.errors import InputError


class Dialogue:
    """A step with nothing to do, and the base of the others."""

    prompt = "Command"

    def __init__(self, console: Console, attempt: Attempt, bench: Bench | None) -> None:
        self.console, self.attempt, self.bench = console, attempt, bench

    def put(self) -> None:
        """Says what is asked now."""

    def take(self, line: str) -> Verdict | None:
        raise InputError("That is no command. Type help for the list.")

    def lab_changed(self) -> Verdict | None:
        return None

    def _echo(self, line: str, field: int = 0) -> None:
        reading = self.attempt.reading(line, field)
        self.console.say(f"Read as: {reading.text}" * reading.readable)

    def _choice(self, line: str, count: int) -> int:
        if (index := picked(line, count)) is None:
            raise InputError(f"Type a number from 1 to {count}, or a command such as help.")
        return index


class Predicting(Dialogue):
    prompt = "Your choice"

    def put(self) -> None:
        assert isinstance(self.attempt.task, Predict)
        if not self.attempt.tried:
            self.console.numbered([self.attempt.fill(x.text) for x in self.attempt.task.choices])

    def take(self, line: str) -> Verdict:
        assert isinstance(self.attempt.task, Predict)
        return self.attempt.choose(self._choice(line, len(self.attempt.task.choices)))


class Exploring(Dialogue):
    def put(self) -> None:
        assert self.bench
        self.lab_changed()
        self.console.write(f"Change a setting, as in: set {self.attempt.knobs[0]} up")

    def lab_changed(self) -> Verdict | None:
        assert self.bench
        for goal in self.attempt.test_goals(self.bench.study):
            reason = f" ({goal.reason})" * bool(goal.reason)
            self.console.prose(f"Goal {'met' if goal.met else 'not met'}: {goal.label}{reason}")
        return Verdict(True, self.attempt.success) if self.attempt.finished else None


class Answering(Dialogue):
    def put(self) -> None:
        self.prompt = self.attempt.prompt

    def take(self, line: str) -> Verdict:
        self._echo(line)
        return self.attempt.answer(line)


class Filling(Dialogue):
    """The fields are asked in turn."""

    index = 0

    def put(self) -> None:
        sheet = self.attempt.sheet
        assert sheet
        fields, columns = sheet.task.fields, sheet.task.columns
        self.index = next(index for index, is_right in enumerate(sheet.right) if not is_right)
        row = f", in row {self.index // columns + 1}" * (columns > 1)
        label = self.attempt.fill(fields[self.index].label)
        self.prompt = f"Answer {self.index + 1} of {len(fields)}{row}, {label}"
        if isinstance(question := fields[self.index].question, Predict):
            self.console.prose(f"Choices for {label}:")
            self.console.numbered([self.attempt.fill(choice.text) for choice in question.choices])

    def take(self, line: str) -> Verdict:
        self._echo(line, self.index)
        return self.attempt.enter(self.index, line)


class Placing(Dialogue):
    prompt = "Your points"

    def put(self) -> None:
        pad = self.attempt.pad
        assert pad
        spans = zip(pad.states, pad.limits, strict=True)
        ranges = " and ".join(f"{symbol(x)} from {low:g} to {high:g}" for x, (low, high) in spans)
        what = "points along the line, from end to end" if pad.task.state else "every equilibrium"
        example = "(1, 2) (3, 4)" if len(pad.states) > 1 else "1; 3"
        self.console.say(f"The plot has {ranges}. In place of drawing, type {what}, as {example}.")
        self.console.say("Give them all again, on one line." * bool(pad.pins))

    def take(self, line: str) -> Verdict:
        assert self.attempt.pad
        self.attempt.pad.place(line)
        verdict = self.attempt.check_sketch()
        for pin in self.attempt.pad.pins:
            self.console.say(f"{pin.coordinates} is wrong." * (pin.right is False))
        return verdict


class Pointing(Dialogue):
    """Each arrow that is not yet set, or was wrong, is asked as a choice."""

    prompt = "Your choice"

    def put(self) -> None:
        pad = self.attempt.pad
        assert pad
        pad.selected = self._open()[0] if self._open() else 0
        pin = pad.pins[pad.selected]
        where = ", ".join(f"{symbol(x)} = {at:g}" for x, at in zip(pad.states, pin.at, strict=True))
        self.console.say(f"Arrow {pin.name}, at {where}:")
        self.console.numbered([pad.in_words(signs) for signs in self._ways()])

    def take(self, line: str) -> Verdict:
        assert self.attempt.pad
        for axis, sign in enumerate(self._ways()[self._choice(line, len(self._ways()))]):
            self.attempt.pad.push(axis, sign)
        return Verdict(True, "") if self._open() else self.attempt.check_sketch()

    def _open(self) -> list[int]:
        assert self.attempt.pad
        pins = enumerate(self.attempt.pad.pins)
        return [index for index, pin in pins if pin.right is False or not all(pin.signs)]

    def _ways(self) -> list[tuple[int, ...]]:
        assert self.attempt.pad
        return list(itertools.product((1, -1), repeat=len(self.attempt.pad.states)))


class Breaking(Dialogue):
    is_broken = False

    def put(self) -> None:
        if not self.is_broken:
            self.console.say(self.attempt.claim_range)
            cost = "" if self.attempt.referee.task.free_search else ", which counts as a hint"
            self.console.write(f"Break the claim with set, or type search{cost}.")
            self.lab_changed()

    def lab_changed(self) -> None:
        assert self.bench
        is_broken, standing = self.attempt.referee.by_hand(self.bench.lab.state.settings)
        self.console.say(standing)
        if is_broken and not self.is_broken:
            self.is_broken, self.prompt = True, "Assume"
            self.console.write("You have broken it. Now repair it: type an assumption.")

    def take(self, line: str) -> Verdict | None:
        assert self.bench
        if line.casefold() == "search":
            findings = self.attempt.search()
            if found := findings.counterexample:
                self.bench.lab.change(settings=found.settings)
            self.console.say(f"The search found {found}." if found else findings.summary)
            self.console.say(findings.remark)
            self.lab_changed()
            return None
        assumption = line.removeprefix("assume ")
        if assumption == line and not self.is_broken:
            return super().take(line)
        self._echo(assumption)
        return self.attempt.repair(assumption)


class Writing(Dialogue):
    """It begins with a command, since a sentence may start with the word for another."""

    def put(self) -> None:
        self.console.write("Type write, to begin your answer.")

    def take(self, line: str) -> Verdict:
        task, progress, key = self.attempt.task, self.attempt.progress, self.attempt.step.key
        assert isinstance(task, Write)
        lines = [] if line.casefold() == "write" else [line]
        if (draft := progress.draft(key)) and not lines:
            self.console.write(f"Your draft: {draft}")
            lines = [draft] * self.console.confirm("Go on with it?")
        self.console.write("Type as many lines as you need. An empty line hands it in.")
        while line := self.console.ask("Your answer"):
            lines.append(line)
            progress.keep_draft(key, " ".join(lines))
        lab = pack(LabWork(self.bench.lab.state)) if self.bench and task.with_lab else None
        self.attempt.hand_in(" ".join(lines), lab)
        return self.attempt.review()


def dialogue_for(attempt: Attempt) -> type[Dialogue]:
    match attempt.task:
        case Sketch(subject):
            return Pointing if subject is Subject.ARROWS else Placing
        case Answer():
            return Answering
    kinds = {Read: Dialogue, Predict: Predicting, Explore: Exploring, Fields: Filling}
    return (kinds | {Break: Breaking, Write: Writing})[type(attempt.task)]
