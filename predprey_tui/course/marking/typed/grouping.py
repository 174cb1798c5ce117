"""Brackets that people leave out: a/bc, √ab, ln 2a and e^at.

Each of these takes either the next factor alone, as the parser would, or the whole run of
factors that are written side by side. A `*` ends the run.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from predprey_tui.expressions.functions import FUNCTIONS
from predprey_tui.expressions.tokens import Token

_OPEN, _CLOSE = Token("operator", "("), Token("operator", ")")
_END = Token("end", "")
# Past this many doubtful places, all are read one way or all the other.
_MOST_MIXED = 4

# The first token inside a pair of brackets, and the first after it.
_Span = tuple[int, int]


def groupings(tokens: list[Token]) -> list[str]:
    """Text for the parser. The narrowest grouping is first, and the widest last."""
    places = list(_Line(tokens).places())
    choices = list(product(*places)) if _doubts(places) <= _MOST_MIXED else _extremes(places)
    return [_written(tokens, [span for span in spans if span]) for spans in choices]


def _doubts(places: list[list[_Span | None]]) -> int:
    return sum(len(options) > 1 for options in places)


def _extremes(places: list[list[_Span | None]]) -> list[tuple[_Span | None, ...]]:
    return [tuple(options[end] for options in places) for end in (0, -1)]


def _written(tokens: list[Token], spans: list[_Span]) -> str:
    opens, closes = Counter(start for start, _ in spans), Counter(end for _, end in spans)
    words = (f'"{text}"' if kind == "text" else text for kind, text in (*tokens, _END))
    return " ".join(")" * closes[i] + "(" * opens[i] + word for i, word in enumerate(words))


class _Line:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens

    def at(self, index: int) -> Token:
        return self.tokens[index] if 0 <= index < len(self.tokens) else _END

    def places(self) -> Iterator[list[_Span | None]]:
        """The brackets that each place may be given, with None for no brackets."""
        for index, token in enumerate(self.tokens):
            start, bracketed = index + 1, self.at(index + 1) == _OPEN
            is_call = self._is_function(index)
            is_exponential = token.text == "^" and self.at(index - 1) == ("name", "e")
            takes_a_run = is_call or is_exponential or token == ("operator", "√")
            if token == ("operator", "/") or (takes_a_run and not bracketed):
                first = self._factor_end(start)
                run = self._run_end(first, past_functions=not takes_a_run)
                if first > start:
                    narrow = (start, first) if is_call else None
                    yield [narrow, (start, run)] if run > first else [narrow]

    def _is_function(self, index: int) -> bool:
        return self.at(index).kind == "name" and self.at(index).text in FUNCTIONS

    def _factor_end(self, index: int) -> int:
        """Past one factor, with its sign, its roots or functions and its powers."""
        while True:
            while self.at(index).text in ("-", "+", "√") or self._is_function(index):
                index += 1
            if self.at(index) == _OPEN:
                index = self._bracket_end(index)
            elif self.at(index).kind in ("name", "number"):
                index += 1
                if self.at(index - 1).text == "rate" and self.at(index) == _OPEN:
                    index = self._bracket_end(index)
            if self.at(index).text != "^":
                return index
            index += 1

    def _run_end(self, index: int, *, past_functions: bool) -> int:
        while self.at(index).kind == "name" or self.at(index).text in ("(", "√"):
            if self._is_function(index) and not past_functions:
                break
            index = self._factor_end(index)
        return index

    def _bracket_end(self, index: int) -> int:
        depth = 0
        for position in range(index, len(self.tokens)):
            depth += (self.tokens[position] == _OPEN) - (self.tokens[position] == _CLOSE)
            if not depth:
                return position + 1
        return len(self.tokens)
