"""A structure with letters for its species and parameters: a model in symbols."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from string import Template

from predprey_tui.course.practice.exact.polynomial import sum_of
from predprey_tui.course.practice.templates import ROLES, ModelPart, Parameter, Structure, Term
from predprey_tui.expressions import Name, Node, symbol
from predprey_tui.expressions.tree import replace as with_branches

_STATE_LETTERS = ("NPQ", "xyz", "uvw", "XYZ", "npq")
# I and O look like numbers, A to D name points, and T and J are the trace and the Jacobian.
_INITIALS = "FGHLMNPRSVWZ"
_SPARE_LETTERS = ("g", "k", "j", "mu", "rho", "sigma", "phi", "theta", "kappa", "chi", "psi")


@dataclass(frozen=True)
class Casting:
    """One part as a model uses it. `letters` are for its roles and its parameters."""

    part: ModelPart
    letters: Mapping[str, str]
    nouns: tuple[str, ...]

    def say(self, text: str) -> str:
        slots = {name: symbol(letter) for name, letter in self.letters.items()}
        for role, noun in zip(ROLES, self.nouns, strict=False):
            slots |= {f"{role}s": noun, f"{role.upper()}s": capitalised(noun)}
        return Template(text).safe_substitute(slots)

    def written(self, node: Node) -> Node:
        return with_branches(node, {Name(x): Name(y) for x, y in self.letters.items()})

    @cached_property
    def terms(self) -> list[Term]:
        """The role of each is now its state."""
        return [
            Term(self.letters[x.role], x.minus, self.written(x.size), self.say(x.meaning))
            for x in self.part.terms
        ]

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {
            self.letters[name]: replace(
                each,
                meaning=self.say(each.meaning),
                rise=self.say(each.rise),
                unit=each.unit and self.written(each.unit),
            )
            for name, each in self.part.parameters.items()
        }

    def with_part(self, part: ModelPart, taken: Collection[str], random: Random) -> "Casting":
        """Another part about the same species."""
        states = [self.letters[role] for role in ROLES[: len(self.nouns)]]
        return _casting(part, states, self.nouns, set(taken), random)


@dataclass(frozen=True)
class Cast:
    structure: Structure
    states: tuple[str, ...]
    castings: tuple[Casting, ...]

    @cached_property
    def nouns(self) -> dict[str, str]:
        return dict(zip(self.states, self.structure.species, strict=True))

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {name: x for each in self.castings for name, x in each.parameters.items()}

    def terms(self, state: str) -> list[Term]:
        """Gains first."""
        terms = (term for each in self.castings for term in each.terms if term.role == state)
        return sorted(terms, key=lambda term: term.minus)

    @cached_property
    def rates(self) -> dict[str, Node]:
        return {x: sum_of((term.minus, term.size) for term in self.terms(x)) for x in self.states}


def cast_of(structure: Structure, random: Random) -> Cast:
    initials = "".join(noun.split()[-1][0].upper() for noun in structure.species)
    are_fit = len(set(initials)) == len(initials) and set(initials) <= set(_INITIALS)
    states = tuple(random.choice([*_STATE_LETTERS, *[initials] * 3 * are_fit])[: len(initials)])
    taken = set(states)
    castings = [
        _casting(part, [states[i] for i in who], [structure.species[i] for i in who], taken, random)
        for part, who in structure.parts
    ]
    return Cast(structure, states, tuple(castings))


def _casting(
    part: ModelPart, states: list[str], nouns: Collection[str], taken: set[str], random: Random
) -> Casting:
    """Adds its letters to `taken`. No two differ only by case, which handwriting would lose."""
    letters = dict(zip(ROLES, states, strict=False))
    for name, parameter in part.parameters.items():
        used = {letter.lower() for letter in taken}
        free = [letter for letter in parameter.letters if letter.lower() not in used]
        spare = [x for x in (*_SPARE_LETTERS, f"k{len(taken)}") if x not in used]
        letters[name] = random.choice(free[:2] or spare[:1])
        taken.add(letters[name])
    return Casting(part, letters, tuple(nouns))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
