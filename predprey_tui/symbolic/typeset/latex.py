"""A formula in LaTeX, with only the commands that KaTeX, MathJax and amsmath all have."""

import re
import unicodedata

from predprey_tui.expressions import Apply, Name, Node, Number, pretty
from predprey_tui.expressions.parser import ATOM, BINDING, POWER, PRODUCT, SUM
from predprey_tui.symbolic.typeset.notation import addends, dressed, is_negative
from predprey_tui.symbolic.working import BRACKETS, STAR, Matrix

RELATIONS = {
    "≈": r"\approx",
    **dict.fromkeys(("≥", ">="), r"\ge"),
    **dict.fromkeys(("≤", "<="), r"\le"),
    **{"<": r"\lt", ">": r"\gt", "==": "=", "!=": r"\ne"},
    **{"and": r"\text{ and }", "or": r"\text{ or }"},
}
_NAME = re.compile(r"(.+?)([₀-₉]*)(?:_(.+))?")


def latex(member: Node | Matrix) -> str:
    if isinstance(member, Matrix):
        rows = (" & ".join(rf"\displaystyle {latex(x)}" for x in row) for row in member.rows)
        return r"\begin{pmatrix} " + r" \\[1ex] ".join(rows) + r" \end{pmatrix}"
    return _show(dressed(member))


def _show(node: Node, least_binding: int = 0) -> str:
    binding = BINDING.get(node.op, ATOM) if isinstance(node, Apply) else ATOM
    if is_negative(node):
        binding = SUM
    elif isinstance(node, Number) and "e" in pretty(node):
        binding = PRODUCT
    return rf"\left({_bare(node)}\right)" if binding < least_binding else _bare(node)


def _bare(node: Node) -> str:
    if is_negative(node) or (isinstance(node, Apply) and node.op in ("+", "-")):
        return " ".join(f"{sign} {_show(term, PRODUCT)}" for sign, term in addends(node)).strip()
    match node:
        case Number():
            digits, _, power = pretty(node).partition("e")
            return rf"{digits} \times 10^{{{power}}}" if power else digits
        case Name(name):
            return _name(name)
        case Apply("/", (top, bottom)):
            return rf"\frac{{{_show(top)}}}{{{_show(bottom)}}}"
        case Apply("*", (left, right)):
            second = _show(right, PRODUCT)
            is_number = second[0].isdigit() or second.startswith(r"\frac")
            return _show(left, PRODUCT) + (r" \cdot " if is_number else r" \, ") + second
        case Apply("^", (base, power)):
            return f"{{{_show(base, POWER + 1)}}}^{{{_show(power)}}}"
        case Apply("sqrt", (inner,)):
            return rf"\sqrt{{{_show(inner)}}}"
        case Apply("rate", (subject,)):
            return rf"\frac{{d{{{_show(subject)}}}}}{{dt}}"
        case Apply("diff", (subject, variable)):
            return rf"\frac{{\partial {_show(subject)}}}{{\partial {_show(variable)}}}"
        case Apply(op, (left, right)) if op in BINDING:
            return f"{_show(left, BINDING[op])} {RELATIONS[op]} {_show(right, BINDING[op])}"
        case Apply(op, args):
            head = "" if op == BRACKETS else rf"\operatorname{{{op}}}"
            return rf"{head}\left({', '.join(map(_show, args))}\right)"
    return _word(pretty(node))


def _name(name: str) -> str:
    if name.endswith("′"):
        return f"{{{_name(name[:-1])}}}'"
    if " " in name:
        word, subject = name.split(" ", 1)
        return rf"\operatorname{{{word}}} {_name(subject)}"
    parts = _NAME.fullmatch(name.removesuffix(STAR))
    assert parts
    stem, digits, rest = parts.groups("")
    below = ",".join(filter(None, (unicodedata.normalize("NFKC", digits), rest and _word(rest))))
    return _word(stem) + (f"_{{{below}}}" if below else "") + r"^{\ast}" * name.endswith(STAR)


def _word(word: str) -> str:
    if len(word) > 1:
        return r"\mathrm{" + re.sub(r"\W", "", word).replace("_", r"\_") + "}"
    title = unicodedata.name(word, "")
    if not title.startswith("GREEK"):
        return word
    letter = title.split()[-1].lower().replace("lamda", "lambda")
    return "\\" + (letter.title() if "CAPITAL" in title else letter)
