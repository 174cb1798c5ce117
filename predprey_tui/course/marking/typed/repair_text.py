"""A typed assumption, with its units, its commas and the readouts that it names by their labels."""

import re
from collections.abc import Iterable
from contextlib import suppress

from predprey_tui.course.format.lesson import Answer, Readout
from predprey_tui.course.marking.typed.asked_unit import asked_unit
from predprey_tui.course.marking.typed.echo import LiveLine, echo, live_line
from predprey_tui.course.marking.typed.formula import (
    HOW_TO_GET_A_HINT,
    asks_for_a_hint,
    tidied,
    trees,
)
from predprey_tui.course.marking.typed.spelling import number_readings, plain_characters
from predprey_tui.course.marking.typed.symbols import Symbols
from predprey_tui.course.marking.typed.units import MEASURES, base_of, split_unit
from predprey_tui.dynamics.vocabulary import checked, is_statement
from predprey_tui.expressions import Node, canonical, names_in, symbol
from predprey_tui.expressions.functions import ARITIES
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError

_IN_WORDS = {
    r"^(?:assume|assuming|provided|(?:only )?(?:if|when|for)|as long as)(?: that)?[ :]+(?!\()": "",
    r"(?:\bis )?\bat least\b": ">=",
    r"(?:\bis )?\bat most\b": "<=",
    r"(?:\bis )?\b(?:above|(?:more|greater|larger|bigger) than)\b": ">",
    r"(?:\bis )?\b(?:below|(?:less|fewer|smaller) than)\b": "<",
    r"(?<=[<>=]) ?[~≈]": "",
    r"(?<=[<>]) =|≈": "=",
    r"&+|;|∧|\band\b|,(?![^()]*\))(?:(?<!\d,)|(?!\d))": " and ",
    r"\band +and\b": "and",
    r"∨|\bor\b": " or ",
}
_CONNECTIVE = re.compile(r"( and | or )")
_WORD = re.compile(r"[^\W\d]\w*")
# Each reading of a repair costs a search.
_MOST_READINGS = 4


class RepairText:
    def __init__(
        self, start: Settings, knobs: Iterable[str], readouts: Iterable[Readout], shown: str
    ) -> None:
        self.model, self.knobs = start.model, tuple(knobs)
        readouts = tuple(readouts)
        shown += " " + " ".join(each.label or each.expression for each in readouts)
        self.symbols = Symbols(start, start.model.constants, self.knobs, shown)
        self.labels = {
            plain_characters(each.label): each.expression
            for each in sorted(readouts, key=lambda each: -len(each.label))
            if each.label and not self._means_something(each.label)
        }

    def readings(self, typed: str) -> list[Node]:
        """First as the parser would read it. Raises InputError if it is no assumption at all."""
        if asks_for_a_hint(typed):
            raise InputError(HOW_TO_GET_A_HINT)
        if not (text := self._with_readouts(tidied(typed))):
            example = symbol(next(iter((*self.knobs, *self.model.settings))))
            raise InputError(f"Type an assumption, such as {example} < 1.")
        for words, sign in _IN_WORDS.items():
            text = re.sub(words, sign, text, flags=re.IGNORECASE)
        found = [
            node
            for each in number_readings(text)
            for node in trees("".join(map(self._unitless, _CONNECTIVE.split(each))), self.symbols)
        ]
        for name in names_in(found[0]):
            if name not in self.symbols.known:
                raise self.symbols.unknown(name, self.labels)
        if not is_statement(found[0]):
            raise InputError("Compare it, with < or >.")
        found = found if len(found) <= _MOST_READINGS else [found[0], found[-1]]
        return [checked(self.model, node) for node in dict.fromkeys(found)]

    def live_line(self, typed: str) -> LiveLine:
        if not typed.strip():
            return LiveLine("", readable=False)
        try:
            return live_line([echo(node) for node in self.readings(typed)])
        except InputError as error:
            return LiveLine(str(error), readable=False)

    def _means_something(self, label: str) -> bool:
        with suppress(InputError):
            checked(self.model, label)
            return True
        return False

    def _with_readouts(self, text: str) -> str:
        if not self.labels:
            return text
        # A label such as "slope" may also be a function, which its bracket tells.
        labels = "|".join(re.escape(x) + r"(?! ?\()" * (x in ARITIES) for x in self.labels)
        return re.sub(rf"(?<![^\W\d])(?:{labels})(?!\w)", lambda x: f"({self.labels[x[0]]})", text)

    def _unitless(self, comparison: str) -> str:
        """Without a unit at its end, which must be that of the name that it compares."""
        if _CONNECTIVE.fullmatch(comparison):
            return comparison
        symbols = self.symbols
        names = [
            name for name in map(canonical, _WORD.findall(comparison)) if name in symbols.known
        ]
        unit = asked_unit(Answer(names[0] if names else ""), self.model, symbols.shown)
        spoken = {base_of(word) for word in _WORD.findall(symbols.shown)} | unit.bases

        def is_unit(word: str) -> bool:
            if symbols.can_read(word):
                return False
            if len(word) > 2:
                return base_of(word) in spoken or base_of(word) in MEASURES
            return word == "%" or base_of(word) in unit.bases

        value, written = split_unit(comparison.strip(), is_unit)
        if unit.scale(written) == 1:
            return value
        return re.sub(r"([\d.]+)(?: ?%|$)", r"(\1/100)", value)
