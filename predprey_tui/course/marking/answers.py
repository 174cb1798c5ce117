"""Judging a typed number or formula, by its values and never by its form."""

import math
from dataclasses import dataclass
from functools import cached_property

from predprey_tui.course.marking.question import Question, SamplePoint, value_in
from predprey_tui.course.marking.remarks import remark_on
from predprey_tui.course.marking.slips import mix_up_in, slip_in
from predprey_tui.course.marking.typed.answer_text import NOT_A_VALUE, AnswerText, Reading
from predprey_tui.course.marking.typed.echo import LiveLine, echo, likeliest_first, live_line
from predprey_tui.course.marking.typed.formula import HOW_TO_GET_A_HINT, asks_for_a_hint
from predprey_tui.course.marking.typed.symbols import Symbols
from predprey_tui.course.marking.unfinished import (
    Unfinished,
    is_right_so_far,
    left_to_do,
    still_to_put_in,
)
from predprey_tui.expressions import Apply, Name, Node, Text, parse, walk
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES, replace
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError

# A stored answer must match the engine to the four digits shown, or if it is zero, to its noise.
_SHOWN, _NOISE = 1e-4, 1e-7


@dataclass(frozen=True)
class Judgement:
    """`feedback` is the lesson's own text, numbers not yet filled in, or a general remark."""

    right: bool
    feedback: str = ""
    reading: str = ""
    """The reading that was judged, where the text had more than one."""
    value: Node | None = None


class Marker(Question):
    """Marks answers to one question.

    What is not to be counted as a try raises InputError: text that is no answer at all, and,
    as Unfinished, an answer that is right so far.
    """

    def judge(self, typed: str) -> Judgement:
        if asks_for_a_hint(typed) and not self._is_foreseen(typed.strip()):
            raise InputError(HOW_TO_GET_A_HINT)
        readings = self._readings(typed)
        if parts := still_to_put_in(self, readings[0].value):
            if any(is_right_so_far(self, reading.value) for reading in readings):
                raise Unfinished(f"Right so far. Now {left_to_do(parts)}.")
            if slip := mix_up_in(self, readings[0].value):
                return Judgement(False, slip, value=readings[0].value)
            if self.task.is_nullcline:
                remark = f"That is not it. Should {echo(parts[0])} matter here?"
                return Judgement(False, remark, value=readings[0].value)
            if isinstance(readings[0].value, Name):
                raise InputError(self._refusal(parts[0]))
            raise InputError(f"Check your working, and {left_to_do(parts)}.")
        reading, right, feedback = self._marked(readings)
        in_doubt = len(readings) > 1
        if not right and (in_doubt or str(reading).count("(") > typed.count("(")):
            feedback = f"Read as {reading}.\n\n{feedback}"
        return Judgement(right, feedback, str(reading) * in_doubt, reading.value)

    def reading(self, typed: str) -> LiveLine:
        """Quick enough for every key, and the same for a right answer as for a wrong one."""
        if not typed.strip():
            return LiveLine("", readable=False)
        if asks_for_a_hint(typed) and typed.strip() not in self.names:
            return LiveLine(HOW_TO_GET_A_HINT, readable=False)
        try:
            return live_line([str(reading) for reading in self._readings(typed)])
        except InputError as error:
            return LiveLine(str(error), readable=False)

    def read(self, written: str) -> Node:
        """A lesson's own answer, which has the parser's grouping and only the names on offer."""
        node = self._readings(written)[0].value
        if left := still_to_put_in(self, node):
            raise InputError(self._refusal(left[0]))
        return node

    def matches(self, node: Node, target: Node) -> bool:
        if self.task.is_formula:
            return self.agree(node, target, self.points)
        value, wanted = value_in(node, self.here), value_in(target, self.here)
        return value is not None and wanted is not None and self.is_near(value, wanted)

    def disagreement_with_asked(self) -> Settings | None:
        """Settings at which the stored answer is not the quantity that it is said to be."""
        assert self.settings
        asked = parse(self.task.asks)
        evaluate_number(asked, self.here)
        if not self.task.is_formula:
            return None if self.matches(self.expected, asked) else self.settings
        for point in (self.here, *self.points[:5]):
            assert isinstance(point, SamplePoint)
            ours, theirs = value_in(self.expected, point), value_in(asked, point)
            if ours is None or theirs is None:
                continue
            if not math.isclose(ours, theirs, rel_tol=_SHOWN, abs_tol=_NOISE * (ours == 0)):
                return point.settings
        return None

    @cached_property
    def _text(self) -> AnswerText:
        return AnswerText(self.task, Symbols(self.settings, self.names, self.knobs, self.shown))

    def _readings(self, typed: str) -> list[Reading]:
        readings = self._text.readings(typed)
        node = readings[0].value
        for part in walk(replace(node, dict.fromkeys(still_to_put_in(self, node), Name("pi")))):
            op = part.op if isinstance(part, Apply) else ""
            if isinstance(part, Text) or op in (*COMPARISONS, *CONNECTIVES, "close", "exists"):
                raise InputError(NOT_A_VALUE)
            if op in FORMS:
                raise InputError(f"{op}(…) would have the lab work it out. Do that part yourself.")
            if isinstance(part, Name) and part.name not in (*self.names, *CONSTANTS):
                raise InputError(self._refusal(part))
        return readings

    def _marked(self, readings: list[Reading]) -> tuple[Reading, bool, str]:
        """The kindest reading, whether it is right, and what to say."""
        readings = likeliest_first(readings)
        for reading in readings:
            if self.matches(reading.value, self.expected):
                if reading.relation[:1] in ("", self._text.bound):
                    return reading, True, ""
                return reading, False, "That is the edge, but the inequality points the wrong way."
        for reading in readings:
            for wrong in self.task.wrong:
                if self.matches(reading.value, parse(wrong.answer)):
                    return reading, False, wrong.feedback
        node = readings[0].value
        return readings[0], False, slip_in(self, node) or remark_on(self, node)

    def _is_foreseen(self, name: str) -> bool:
        """Whether this symbol alone is the answer, or one of the lesson's wrong ones."""
        targets = [self.expected, *(parse(wrong.answer) for wrong in self.task.wrong)]
        return name in self.names and any(self.matches(Name(name), each) for each in targets)

    def _refusal(self, part: Node) -> str:
        symbols = self._text.symbols
        if isinstance(part, Name) and part.name not in (*symbols.known, *self.withheld):
            return str(symbols.unknown(part.name))
        return f"Work it out without using {echo(part)}. {symbols.advice}"
