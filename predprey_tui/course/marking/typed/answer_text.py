"""A typed answer, taken apart into its label, its relation, its value and its unit."""

import re
from dataclasses import dataclass
from functools import cached_property

from predprey_tui.course.format.lesson import Answer
from predprey_tui.course.marking.typed.asked_unit import asked_unit
from predprey_tui.course.marking.typed.echo import echo
from predprey_tui.course.marking.typed.formula import tidied, trees
from predprey_tui.course.marking.typed.spelling import plain_characters, plain_operators
from predprey_tui.course.marking.typed.symbols import Symbols
from predprey_tui.course.marking.typed.units import MEASURES, base_of, split_unit
from predprey_tui.expressions import Apply, Node, Number, canonical, names_in, symbol
from predprey_tui.expressions.functions import CONSTANTS, FUNCTIONS
from predprey_tui.expressions.symbols import GREEK
from predprey_tui.support.errors import InputError

NOT_A_VALUE = "That is a statement. Give a number or a formula."

_COUNTS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_IN_WORDS = {
    r"^<(\w+)>": r"⟨\1⟩",
    r"\bat least\b": ">=",
    r"\bat most\b": "<=",
    r"\b(?:above|(?:more|greater|larger|bigger) than)\b": ">",
    r"\b(?:below|(?:less|fewer|smaller) than)\b": "<",
    r"\b(?:is|are|equals)\b|~=|[~≈:]": "=",
    r"^(?:in|after) ": "",
    **{rf"(^|[<>=] ?){word}$": rf"\g<1>{number}" for number, word in enumerate(_COUNTS)},
}
_RELATIONS = re.compile(r"((?:[<>=] ?)+)(?![^()]*\))")
_LEAST = re.compile(r"\b(?:the (?:least|smallest|lowest|minimum)|above wh\w+)\b[^.?]*\?", re.I)
_GREATEST = re.compile(
    r"\b(?:the (?:greatest|largest|highest|maximum)|below wh\w+)\b[^.?]*\?", re.I
)
_A_NAME = re.compile(r"[|⟨]?[^\W\d][\w '\u0300-\u036f]*\*?(?:\([\w ,']*\))?[|⟩]?")
_A_DERIVATIVE = re.compile(r"[d∂]\w+ ?/ ?[d∂]\w+")
_A_NUMBER = re.compile(r"[-+]?[\d.,]+")
_WORD = re.compile(r"[^\W\d]\w*")
_DECORATION = re.compile(r"_eq|[\s*_\u0300-\u036f]")
_MIRROR = str.maketrans("<>", "><")


@dataclass(frozen=True)
class Reading:
    value: Node
    relation: str = ""
    """One of <, <=, > and >=, if the value was given as a bound."""
    unit: str = ""

    def __str__(self) -> str:
        relation = self.relation.replace("<=", "≤").replace(">=", "≥")
        return " ".join(filter(None, (relation, echo(self.value), self.unit)))


class AnswerText:
    def __init__(self, task: Answer, symbols: Symbols) -> None:
        self.task, self.symbols = task, symbols
        self.unit = asked_unit(task, symbols.model, symbols.shown)
        label, *rest = _RELATIONS.split(_with_signs(plain_characters(task.label)))
        self.titles = [title for title in (label.strip(), task.asks) if title]
        """What the question calls its answer."""
        self._label_relation = rest[0].strip("= ") if rest else ""

    @cached_property
    def bound(self) -> str:
        """Which way an inequality must point, or "" if no bound is asked for."""
        shown = self.symbols.shown
        in_words = ">" if _LEAST.search(shown) else "<" if _GREATEST.search(shown) else ""
        return self.task.bound or self._label_relation[:1] or in_words

    def readings(self, typed: str) -> list[Reading]:
        """First as the parser would read it. Raises InputError if it cannot be read at all."""
        relation, text = self._without_label(_with_signs(tidied(typed)))
        found = []
        for value, unit in self._without_unit(text):
            scale = self.unit.scale(unit)
            for node in trees(value, self.symbols):
                scaled = Reading(_divided(node, scale), relation)
                found.append(Reading(node, relation, unit) if scale == 1 else scaled)
        return found

    def _without_label(self, text: str) -> tuple[str, str]:
        parts = [part.strip() for part in _RELATIONS.split(text)]
        sides, signs = parts[::2], [_relation(sign) for sign in parts[1::2]]
        if not signs:
            words = (title for title in self.titles if len(title) > 2 and title.isalpha())
            label = next((word for word in words if text.startswith(f"{word} ")), "")
            return "", text if label in self.symbols.known else text.removeprefix(label).strip()
        if not sides[-1]:
            raise InputError(f"Something must follow {signs[-1] or '='}")
        if self._is_title(sides[-1]) and not self._is_title(sides[0]):
            sides, signs = sides[::-1], [sign.translate(_MIRROR) for sign in signs[::-1]]
        if any(signs[1:]) or (signs[0] and not self.bound):
            raise InputError(NOT_A_VALUE)
        if not self._is_working(sides[0]) or signs[0]:
            self._require_fair(sides.pop(0))
        # In T = 2π/√ab = 9.56 a formula is the last side but one.
        formulas = [side for side in sides if not _A_NUMBER.fullmatch(side)]
        return signs[0], (formulas if self.task.is_formula and formulas else sides)[-1]

    def _is_title(self, text: str) -> bool:
        return _bare(text) in map(_bare, self.titles)

    def _is_working(self, text: str) -> bool:
        """Whether it is arithmetic on the way to the answer, and so no label."""
        if self._is_title(text) or _A_NAME.fullmatch(text):
            return False
        try:
            names = set(names_in(trees(text, self.symbols)[0]))
        except InputError:
            return False
        titled = {canonical(word) for title in self.titles for word in _WORD.findall(title)}
        return names <= {*self.symbols.offered, *CONSTANTS} - titled

    def _require_fair(self, label: str) -> None:
        """Any name will do, but not a formula, nor the name of another setting or population."""
        if not label or self._is_title(label):
            return
        words = _WORD.findall(label)
        is_formula = label.partition("(")[0] in FUNCTIONS or (
            " " in label and all(canonical(word) in self.symbols.known for word in words)
        )
        wanted = self._subjects(" ".join(self.titles))
        is_rate = _A_DERIVATIVE.fullmatch(label)
        named = self._subjects(label) if len(words) == 1 or is_rate else set()
        if is_formula or not (is_rate or _A_NAME.fullmatch(label)) or (wanted and named - wanted):
            asked = symbol(self.titles[0]) if self.titles else "the answer"
            asked = asked.partition(" where ")[0]
            raise InputError(f"Give {asked}, not {label[:20]}.")

    def _subjects(self, text: str) -> set[str]:
        model = self.symbols.model
        words = _WORD.findall(plain_operators(text, self.symbols.states))
        stems = {canonical(word).removesuffix("_eq") for word in words}
        return stems & {*model.parameters, *model.state_names} if model else set()

    def _without_unit(self, text: str) -> list[tuple[str, str]]:
        """Two ways if the unit that is asked for is also a symbol, as h may be."""
        is_formula, symbols = self.task.is_formula, self.symbols
        spoken = {base_of(word) for word in _WORD.findall(symbols.shown)} | self.unit.bases

        def is_unit(word: str) -> bool:
            if symbols.can_read(word):
                return False
            if base_of(word) in MEASURES:
                return len(word) > 2 or not is_formula or word in ("%", "yr", "hr")
            is_noun = len(word) > 2 and canonical(word) not in GREEK
            is_last = re.search(rf"[\d ]{word}$", text) and not symbols.meant(word)
            return is_noun and (base_of(word) in spoken or bool(is_last and word.islower()))

        found = [split_unit(text, is_unit)]
        value, unit = split_unit(text, lambda word: base_of(word) in self.unit.bases)
        if not is_formula and not found[0][1] and self.unit.name and self.unit.fits(unit):
            as_symbols = all(map(symbols.can_read, _WORD.findall(unit)))
            return [*found * as_symbols, (value, unit)]
        return found


def _with_signs(text: str) -> str:
    for words, sign in _IN_WORDS.items():
        text = re.sub(words, sign, text, flags=re.IGNORECASE)
    return text


def _relation(signs: str) -> str:
    """The inequality in a run of signs, or "" for an equation."""
    if "<" in signs and ">" in signs:
        raise InputError(NOT_A_VALUE)
    found = re.search("[<>]=?", signs)
    return found[0] if found else ""


def _bare(name: str) -> str:
    """One spelling for a title, so that `g' dn/dc` is `g′ ∂n/∂c`, and `p_eq/n_eq` is `p/n`."""
    for word, letter in GREEK.items():
        name = name.replace(letter, word)
    return _DECORATION.sub("", name.replace("∂", "d").replace("ñ", "n"))


def _divided(node: Node, scale: float) -> Node:
    if isinstance(node, Number):
        return Number(float(f"{node.value / scale:.15g}"))
    return Apply("/", (node, Number(scale)))
