"""Judging a typed number or formula, by its values and never by its form."""

import math
import re
from dataclasses import dataclass

from predprey_tui.course.marking.question import Question, SamplePoint, value_in
from predprey_tui.course.marking.remarks import remark_on
from predprey_tui.dynamics.vocabulary import known_names
from predprey_tui.expressions import Apply, Name, Node, Text, parse, symbol, walk
from predprey_tui.expressions.evaluator import evaluate_number
from predprey_tui.expressions.functions import CONSTANTS, FORMS
from predprey_tui.expressions.tree import COMPARISONS, CONNECTIVES
from predprey_tui.models.model import HORIZON, TIME
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError, did_you_mean

_NAMED_RESULT = re.compile(r"\s*(?:[^\W\d][\w′'*̃]*(?:\(\w*\))?)?\s*[=≈](?!=)")
_A_TIMES_T = re.compile(r"(?<![^\W\d])at\b(?!\s*\()")


@dataclass(frozen=True)
class Judgement:
    """`feedback` is the lesson's own text, numbers not yet filled in, or a general remark."""

    right: bool
    feedback: str = ""


class Marker(Question):
    """Marks answers to one question. Text that is no answer at all raises InputError."""

    def judge(self, typed: str) -> Judgement:
        node = self.read(typed)
        if self.matches(node, self.expected):
            return Judgement(True)
        for wrong in self.task.wrong:
            if self.matches(node, parse(wrong.answer)):
                return Judgement(False, wrong.feedback)
        return Judgement(False, remark_on(self, node))

    def read(self, typed: str) -> Node:
        """A leading "T =" is dropped, and `ab` is a·b."""
        named = _NAMED_RESULT.match(typed)
        text = typed[named.end() :] if named else typed
        # The parser would take these for the form at(…) and for one long name.
        text = _A_TIMES_T.sub("a t", text) if TIME in self.names else text
        node = parse(text, {*self.names, *self.withheld, *["e"] * ("e^" in text)})
        for part in walk(node):
            op = part.op if isinstance(part, Apply) else ""
            if isinstance(part, Text) or op in (*COMPARISONS, *CONNECTIVES, "close", "exists"):
                raise InputError("That is a statement. Give a number or a formula.")
            if op in FORMS:
                raise InputError(f"{op}(…) would have the lab work it out. Do that part yourself.")
            if isinstance(part, Name) and part.name not in (*self.names, *CONSTANTS):
                raise InputError(self._refusal(part.name))
        return node

    def matches(self, node: Node, target: Node) -> bool:
        if self.task.is_formula:
            return self.agree(node, target, self.points)
        value, wanted = value_in(node, self.here), value_in(target, self.here)
        if value is None or wanted is None:
            return False
        allowed = max(self.task.tolerance * abs(wanted), self.task.within)
        return abs(value - wanted) <= allowed * (1 + 1e-9) + 1e-12 * abs(wanted)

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
            if not math.isclose(ours, theirs, rel_tol=1e-4, abs_tol=1e-7 * (ours == 0)):
                return point.settings
        return None

    def _refusal(self, name: str) -> str:
        if name in self.withheld:
            return f"Work it out without using {symbol(name)}."
        usable = ", ".join(symbol(each) for each in self.names if each != HORIZON)
        mend = f"Use numbers and {usable}." if usable else "Use numbers."
        if self.settings and name in known_names(self.settings.model):
            return f"Work it out without using {symbol(name)}. {mend}"
        guess = did_you_mean(name, self.names)
        return f"Unknown name '{name[:40]}'. {guess if guess.startswith('Did') else mend}"
