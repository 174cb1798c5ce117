"""The names in typed text: `bk` is b·k, `lnR` is ln R, and what to say of one that is unknown."""

import re
from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise

from predprey_tui.dynamics.vocabulary import known_names
from predprey_tui.expressions import Name, canonical, names_in, parse, symbol, walk
from predprey_tui.expressions.functions import ALIASES, ARITIES, CONSTANTS, FORMS, FUNCTIONS
from predprey_tui.expressions.symbols import GREEK
from predprey_tui.expressions.tokens import Token, tokenize
from predprey_tui.models.model import HORIZON
from predprey_tui.models.settings import Settings
from predprey_tui.support.errors import InputError

_LOOKALIKES = {"B": "beta", "w": "omega", "w0": "omega0", "v": "nu"}
_OF_ONE_ARGUMENT = sorted((x for x, f in FUNCTIONS.items() if f.most == 1), key=len, reverse=True)
_WORD = re.compile(r"[^\W\d]\w*")
_PLACEHOLDER = re.compile(r"\{[^{}]*\}")
_LONGEST_PRODUCT = 40
# Below three letters every name is one slip away from every other.
_SHORTEST_MISSPELLING, _LIKENESS = 3, 0.75


class Symbols:
    """`offered` may be used. `shown` is the step's own words, and `knobs` are on show too."""

    def __init__(
        self, settings: Settings | None, offered: Iterable[str], knobs: Iterable[str], shown: str
    ) -> None:
        self.settings, self.offered, self.knobs = settings, tuple(offered), set(knobs)
        self.shown = _PLACEHOLDER.sub(" ", shown)
        self.model = model = settings.model if settings else None
        self.states = model.state_names if model else ()
        self.known = {*(known_names(model) if model else ()), *CONSTANTS}
        self._factors = {*model.constants, *model.varying} if model else set()
        self._factors |= {f"{state}_eq" for state in self.states}
        self._unscored = {name.replace("_", ""): name for name in sorted(self.known)}

    @cached_property
    def on_show(self) -> list[str]:
        """Those on offer that the student can see: in the text, the knobs or the equations."""
        seen = {canonical(word) for word in _WORD.findall(self.shown)} | self.knobs
        if self.settings:
            values = self.settings.values
            equations = (state.equation for state in self.settings.model.states)
            seen |= {x for each in equations for x in names_in(each) if values.get(x) != 0}
        return [name for name in self.offered if name in seen and name != HORIZON]

    @property
    def advice(self) -> str:
        usable = ", ".join(map(symbol, self.on_show))
        return f"Use numbers and {usable}." if usable else "Use numbers."

    def unknown(self, name: str, others: Collection[str] = ()) -> InputError:
        """`others` are further names that it may be a slip for."""
        meant = self.meant(name, others)
        mend = f"Did you mean {meant}?" if meant else self.advice
        return InputError(f"Unknown name '{symbol(name[:_LONGEST_PRODUCT])}'. {mend}")

    def meant(self, name: str, others: Collection[str] = ()) -> str:
        """The name on show of which this is a misspelling, or ""."""
        choices = {each.lower(): each for each in (*self.on_show, *others)}
        near = [name.lower()] if name.lower() in choices else []
        if not near and len(name) >= _SHORTEST_MISSPELLING:
            near = get_close_matches(name[:_LONGEST_PRODUCT].lower(), choices, 1, _LIKENESS)
        return choices[near[0]] if near else ""

    def tokens(self, text: str) -> list[Token]:
        """With one name to a token, and without the one that marks the end."""
        tokens = list(tokenize(text))
        found: list[Token] = []
        for token, after in pairwise(tokens):
            if token.kind != "name":
                found.append(token)
            elif token.text in ("log2", "log10") and after.text != "(":
                found += [Token("name", "log"), Token("number", token.text.removeprefix("log"))]
            elif token.text in FORMS and token.text not in self.known and after.text != "(":
                spelled_out = set(token.text) <= set(self.offered)
                found += [Token("name", x) for x in token.text] if spelled_out else [token]
            else:
                pieces = self._pieces(token.text, {"e"} if after.text == "^" else set())
                found += [Token("number" if x.isdigit() else "name", x) for x in pieces]
        return found

    def can_read(self, word: str) -> bool:
        """Whether the word is made of the model's names, and so is no unit."""
        try:
            names = [text for kind, text in self.tokens(word) if kind == "name"]
        except InputError:
            return False
        is_bare_function = len(names) == 1 and names[0] not in self.known
        return not is_bare_function and all(x in self.known or x in FUNCTIONS for x in names)

    def _pieces(self, word: str, extra: set[str]) -> list[str]:
        word = self.model.spelling(word, self.known) if self.model else word
        if word in ARITIES or word in ALIASES or word in self.offered:
            return [word]
        if len(word) > _LONGEST_PRODUCT:
            return [word]
        return next(filter(None, self._ways_to_read(word, extra)), [word])

    def _ways_to_read(self, word: str, extra: set[str]) -> Iterator[list[str]]:
        """The likeliest first. One that fails is empty."""
        offered, factors = {*self.offered, *extra, "pi"}, {*self._factors, *extra, "pi"}
        yield _split(word, offered)
        yield [word] * (word in self.known)
        if name := self._unscored.get(word.replace("_", "")):
            yield [name]
        lower = canonical(word.lower())
        yield [lower] * (len(word) > 1 and (lower in FUNCTIONS or lower in GREEK))
        word = word.replace("lambda", "lam").replace("epsilon", "eps")
        for function in _OF_ONE_ARGUMENT:
            before, found, after = word.partition(function)
            rest = after.lstrip("0123456789")
            digits = after.removesuffix(rest)
            first, last = _split(before, factors), _split(rest, factors)
            if found and bool(first) == bool(before) and bool(last) == bool(rest):
                yield [*first, function, *filter(None, [digits]), *last]
        yield _split(word, factors)
        alike = {x: name for x, name in _LOOKALIKES.items() if name in offered and x not in factors}
        yield [alike.get(piece, piece) for piece in _split(word, factors | set(alike))]


def _split(word: str, names: set[str]) -> list[str]:
    """The names that spell the word, or none."""
    try:
        pieces = [part.name for part in walk(parse(word, names)) if isinstance(part, Name)]
    except InputError:
        return []
    return pieces if names.issuperset(pieces) and "".join(pieces) == word else []
