"""Several fields at once, each marked by itself."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from predprey_tui.course.format.lesson import Answer, Field, Fields, Predict
from predprey_tui.course.marking.answers import Judgement, Marker
from predprey_tui.course.marking.follow_through import (
    FOLLOWED,
    SEPARATOR,
    EarlierAnswers,
    followed,
    own_value,
)
from predprey_tui.course.marking.question import value_in
from predprey_tui.course.marking.typed.echo import LiveLine
from predprey_tui.expressions import Node
from predprey_tui.expressions.symbols import GREEK
from predprey_tui.support.errors import InputError

_NONE_FITS = "That fits none of them."
# With neither brackets nor a space, 3,2 is a decimal.
_A_POINT = re.compile(r"\([^(),]+(,[^(),]+)+\)|[^(),]+(, [^(),]+)+")
_SPELLINGS = {
    **{letter: name for name, letter in GREEK.items()},
    **{"lambda": "lam", "√": "sqrt", "²": "^2", "*": "", " ": ""},
    **{"centre": "center", "focus": "spiral"},
}


class FieldSheet:
    """What a student has entered so far. `marker_for` makes the marker of a typed field."""

    def __init__(
        self, task: Fields, marker_for: Callable[[Answer], Marker], earlier: EarlierAnswers
    ) -> None:
        self.task, self._earlier = task, earlier
        self.followed: dict[int, Node | str] = {}
        """The entries that are right only given the student's own wrong answers."""
        self._astray: dict[str, Node] = {}
        self.entered = [""] * len(task.fields)
        self.right: list[bool | None] = [None] * len(task.fields)
        """None where the student has entered nothing."""
        self._marker = cache(marker_for)
        rows = range(len(task.fields) // task.columns)
        self._could_be = [set(rows) if task.any_order else {row} for row in rows]
        """For each of the student's rows, the task's rows that agree with it so far."""

    @property
    def is_complete(self) -> bool:
        return all(self.right)

    @property
    def text(self) -> str:
        """All the entries, as the record keeps them."""
        return SEPARATOR.join(self.entered)

    def restore(self, text: str) -> None:
        """Entries that were all right. They are dropped if the step has changed since."""
        entries = text.split(SEPARATOR)
        if len(entries) == len(self.entered):
            self.entered, self.right = entries, [True] * len(entries)

    def reading(self, index: int, typed: str) -> LiveLine:
        question = self.task.fields[index].question
        try:
            if isinstance(question, Answer):
                self._refuse_a_whole_row(index, typed)
                return self.marker(index).reading(typed)
            return LiveLine(question.choices[_choice_meant(question, typed)].text)
        except InputError as error:
            return LiveLine(str(error), readable=False)

    def enter(self, index: int, typed: str) -> Judgement:
        """Text that is no answer at all raises InputError, and changes nothing."""
        question = self.task.fields[index].question
        if isinstance(question, Predict):
            choice = question.choices[_choice_meant(question, typed)]
            typed, judgement = choice.text, Judgement(choice.right, choice.feedback)
        else:
            self._refuse_a_whole_row(index, typed)
            judgement = self._judged(index, typed)
        self.entered[index], self.right[index] = judgement.reading or typed.strip(), judgement.right
        return self._with_follow_through(index, judgement)

    def _refuse_a_whole_row(self, index: int, typed: str) -> None:
        if self.task.columns > 1 and _A_POINT.fullmatch(typed.strip()):
            raise InputError(f"One at a time: give only {self.task.fields[index].label} here.")

    def _with_follow_through(self, index: int, judgement: Judgement) -> Judgement:
        question = self.task.fields[index].question
        given = self.entered[index] if isinstance(question, Predict) else judgement.value
        self.followed.pop(index, None)
        if isinstance(question, Answer) and question.name:
            self._astray.pop(question.name, None)
            if judgement.value and not judgement.right:
                self._astray[question.name] = own_value(self.marker(index), judgement.value)
        if given and not judgement.right and self._follows(index, given):
            self.followed[index], self.right[index] = given, True
            return Judgement(True, FOLLOWED)
        if not (stale := self._reopened()):
            return judgement
        again = f"That changes what follows. Do {' and '.join(stale)} again."
        return replace(judgement, feedback=f"{judgement.feedback} {again}".strip())

    def _follows(self, index: int, given: Node | str) -> bool:
        question = self.task.fields[index].question
        marker = self._marker(question if isinstance(question, Answer) else Answer("0"))
        return self._earlier.follows(question, given, marker, self._astray)

    def _reopened(self) -> list[str]:
        """Clears each entry that followed from one that has since changed. Gives their labels."""
        labels = []
        for index, given in sorted(self.followed.items()):
            if not self._follows(index, given):
                field = self.task.fields[index]
                del self.followed[index]
                self._astray.pop(getattr(field.question, "name", ""), None)
                self.entered[index], self.right[index] = "", None
                labels.append(f"“{field.label}”")
        return labels

    def truth(self, answer_of: Callable[[Field], str]) -> str:
        """The true answers of the fields that were marked from the student's own, or ""."""
        fields = [self.task.fields[index] for index in sorted(self.followed)]
        return followed("; ".join(f"{x.label}: {answer_of(x)}" for x in fields)) if fields else ""

    def marker(self, index: int) -> Marker:
        question = self.task.fields[index].question
        assert isinstance(question, Answer)
        return self._marker(question)

    def fill_in(self, answer_of: Callable[[Field], str]) -> None:
        """Puts the stored answer wherever the student has no right one."""
        columns, rows = self.task.columns, _matching(self._could_be)
        assert rows is not None
        for index, is_right in enumerate(self.right):
            if not is_right or index in self.followed:
                field = self.task.fields[rows[index // columns] * columns + index % columns]
                self.entered[index], self.right[index] = answer_of(field), None

    def _judged(self, index: int, typed: str) -> Judgement:
        columns = self.task.columns
        row, column = divmod(index, columns)
        judgements: dict[int, Judgement] = {}
        unread: list[InputError] = []
        for other in sorted(self._could_be[row]):
            try:
                judgements[other] = self.marker(other * columns + column).judge(typed)
            except InputError as error:
                unread.append(error)
        agreeing = {other for other, judgement in judgements.items() if judgement.right}
        narrowed = [*self._could_be[:row], agreeing, *self._could_be[row + 1 :]]
        if _matching(narrowed) is not None:
            self._could_be = narrowed
            return judgements[min(agreeing)]
        if agreeing:
            raise InputError("You have that one already. Find another.")
        if unread:
            raise unread[0]
        if len(self._could_be[row]) == 1:
            return judgements.popitem()[1]
        # A general remark, such as "too high", would be about one row and false of another.
        questions = (self.marker(other * columns + column).task for other in judgements)
        foreseen = {wrong.feedback for question in questions for wrong in question.wrong}
        remarks = (each.feedback for each in judgements.values() if each.feedback in foreseen)
        return Judgement(False, next(remarks, _NONE_FITS + self._on_an_axis()))

    def _on_an_axis(self) -> str:
        """A nudge, if every row that is still to be found has a zero in it."""
        columns = self.task.columns
        taken = {min(each) for each in self._could_be if len(each) == 1}
        left = [row for row in range(len(self._could_be)) if row not in taken]
        markers = [[self.marker(row * columns + i) for i in range(columns)] for row in left]
        has_zeros = all(any(value_in(x.expected, x.here) == 0 for x in row) for row in markers)
        return " Look on the axes, where a population is zero." * (bool(left) and has_zeros)


def _matching(options: list[set[int]]) -> list[int] | None:
    """A different one from each set, if there is a way."""
    if not options:
        return []
    if len(set().union(*options)) < len(options) or not all(options):
        return None
    for first in sorted(options[0]):
        if (rest := _matching([each - {first} for each in options[1:]])) is not None:
            return [first, *rest]
    return None


def _spelling(text: str) -> str:
    """One spelling for `k n²` and `k*n^2`, or for `2π/√(a b)` and `2pi/sqrt(ab)`."""
    for other, plain in _SPELLINGS.items():
        text = text.replace(other, plain)
    return text


def _choice_meant(question: Predict, typed: str) -> int:
    """By its text, its number, or a start or whole words that only it has."""
    word, *texts = (
        text.strip().casefold().replace("−", "-")
        for text in (typed, *(x.text for x in question.choices))
    )
    numbers = [str(number) for number in range(1, len(texts) + 1)]
    for names in (texts, numbers):
        if word in names:
            return names.index(word)
    alike = [index for index, text in enumerate(texts) if _spelling(text) == _spelling(word)]
    if len(alike) == 1:
        return alike[0]
    begun = [index for index, text in enumerate(texts) if text.startswith(word)]
    # A piece of a formula, or a stray number, would name a choice only by accident.
    is_words = len(word) > 2 and word.replace(" ", "").isalpha()
    holding = [index for index, text in enumerate(texts) if is_words and f" {word} " in f" {text} "]
    if len(meant := begun or holding) != 1:
        raise InputError(f"Type the number of a choice, from 1 to {len(texts)}.")
    return meant[0]
