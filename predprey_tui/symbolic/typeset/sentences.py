"""The working with nothing laid out in two dimensions: one sentence a line, to be read aloud."""

import re
from collections.abc import Iterator

from predprey_tui.expressions import Node
from predprey_tui.support.text import plain
from predprey_tui.symbolic.typeset.notation import dressed, on_one_line
from predprey_tui.symbolic.working import STAR, Chain, Heading, Matrix, Phrase, Section, Table


def as_sentences(section: Section) -> Iterator[str]:
    yield f"{plain(section.title)}."
    for block in section.blocks:
        if isinstance(block, Chain):
            yield from _chain(block)
        elif isinstance(block, Table):
            for row in block.rows:
                cells = ((x, _phrase(cell)) for x, cell in zip(block.headings, row, strict=True))
                yield "; ".join(f"{heading}: {cell}" for heading, cell in cells if cell)
        else:
            yield _phrase(block.phrase) + "." * isinstance(block, Heading)


def _chain(chain: Chain) -> Iterator[str]:
    first = line = _formula(chain.first)
    for relation, member in chain.links:
        if isinstance(member, Matrix):
            yield f"{first} {relation} the matrix with these rows."
            for number, row in enumerate(member.rows, 1):
                yield f"Row {number}: {'; '.join(map(_formula, row))}."
        else:
            line += f"{', which' * (line != first)} {relation} {_formula(member)}"
    if line != first:
        yield f"{line}."


def _phrase(phrase: Phrase) -> str:
    return "".join(plain(x) if isinstance(x, str) else _formula(x) for x in phrase).strip()


def _formula(node: Node) -> str:
    """A star would be read as "times", and tr and det as they are spelled."""
    text = on_one_line(dressed(node)).replace(STAR, " star")
    return re.sub(r"\bdet ", "the determinant of ", re.sub(r"\btr ", "the trace of ", text))
