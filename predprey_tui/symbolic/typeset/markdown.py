"""The working as Markdown, with its formulas in LaTeX between dollar signs."""

import re
from collections.abc import Iterable

from predprey_tui.expressions import walk
from predprey_tui.support.text import plain
from predprey_tui.symbolic.typeset.latex import RELATIONS, latex
from predprey_tui.symbolic.typeset.notation import VALUE_RELATIONS
from predprey_tui.symbolic.working import Block, Chain, Heading, Matrix, Phrase, Section, Table

_MARKUP = re.compile(r"[\\`*_\[\]<>#|$~&]|^[-+=]|(?<=^\d)[.)](?= )")
_LONGEST_LINE = 45  # In branches of its trees. A longer chain takes a line for each member.


def as_markdown(sections: Iterable[Section]) -> str:
    """The first section's title heads the page."""
    parts = []
    for index, section in enumerate(sections):
        parts.append(f"{'##' if index else '#'} {_phrase((section.title,))}")
        parts += map(_block, section.blocks)
    return "\n\n".join(parts) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Chain):
        return f"$$\n{_chain(block)}\n$$"
    if isinstance(block, Table):
        rows = [block.headings, ["---"] * len(block.headings)]
        rows += [[_phrase(cell) for cell in row] for row in block.rows]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "### " * isinstance(block, Heading) + _phrase(block.phrase)


def _chain(chain: Chain) -> str:
    links = [f"{RELATIONS.get(relation, relation)} {latex(x)}" for relation, x in chain.links]
    size = sum(_LONGEST_LINE if isinstance(x, Matrix) else len([*walk(x)]) for _, x in chain.links)
    if len(links) < 2 or size <= _LONGEST_LINE:
        return " ".join([latex(chain.first), *links])
    lines = " \\\\\n&".join(links)
    return f"\\begin{{aligned}}\n{latex(chain.first)} &{lines}\n\\end{{aligned}}"


def _phrase(phrase: Phrase) -> str:
    """A formula, a relation and its value make one formula."""
    text = ""
    for index, part in enumerate(phrase):
        if not isinstance(part, str):
            opening = "$" * (not index or not _joins(phrase, index - 1))
            text += opening + latex(part) + "$" * (not _joins(phrase, index + 1))
        elif _joins(phrase, index):
            text += f" {RELATIONS.get(part.strip(), '=')} "
        else:
            text += _MARKUP.sub(r"\\\g<0>", plain(part))
    return text.strip()


def _joins(phrase: Phrase, index: int) -> bool:
    if not 0 < index < len(phrase) - 1 or phrase[index] not in VALUE_RELATIONS:
        return False
    return not any(isinstance(x, str) for x in (phrase[index - 1], phrase[index + 1]))
