"""Mathematics in words. Screen readers pass over most of its signs, brackets included."""

import re
import unicodedata

from predprey_tui.expressions.functions import FUNCTIONS
from predprey_tui.expressions.symbols import GREEK
from predprey_tui.plots.look import to_ascii

_SIGNS = {
    **{"<=": "is at most", ">=": "is at least", "==": "equals", "!=": "is not equal to"},
    **{"=": "equals", "≠": "is not equal to", "≈": "is about", "∝": "is proportional to"},
    **{"<": "is less than", ">": "is greater than", "≤": "is at most", "≥": "is at least"},
    **{"+": "plus", "−": "minus", "±": "plus or minus", "×": "times", "·": "times", "*": "times"},
    **{"^": "to the power", "√": "the square root of", "∂": "partial", "∞": "infinity"},
    **{"½": "one half", "¼": "one quarter", "¾": "three quarters", "′": "prime", "%": "percent"},
    **{"→": "to the right", "←": "to the left", "↑": "up", "↓": "down", "⇒": "so"},
    **{"↗": "up and right", "↖": "up and left", "↙": "down and left", "↘": "down and right"},
    **{"●": "filled dot", "○": "open dot", "✕": "cross", "■": "square", "◆": "diamond"},
    **{"◎": "ringed dot", "◇": "open diamond", "†": "dagger", "✓": "right", "✗": "wrong"},
}
_SIGN = re.compile("|".join(map(re.escape, _SIGNS)))
_ACCENTS = {"\u0307": "dot", "\u0308": "double dot", "\u0303": "tilde", "\u0304": "bar"}
# Only a letter that stands alone is a symbol: the ñ of a Spanish word is not.
_ACCENTED = re.compile(rf"(?<![^\W\d_])([^\W\d_])([{''.join(_ACCENTS)}])(?![a-z])")
_POWER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+")
_POWERS = {"²": "squared", "³": "cubed"}
_GREEK = re.compile("(?<![Α-Ωά-ώ]{2})[Α-Ωα-ω](?![Α-Ωά-ώ]{2})")
_SUBSCRIPT = re.compile("[₀-₉]+")
_DRAWING = re.compile("[\u2500-\u259f\u2800-\u28ff]+")
_INNERMOST = re.compile(r"\(([^()]*)\)")
_OPERATORS = "+−/^×*·√"
_OPEN, _CLOSE = "\ue000", "\ue001"
_NAMES = {*FUNCTIONS, *GREEK}


def spoken(text: str) -> str:
    """ṅ = r n (1 − n/K) is "n dot equals r n open bracket 1 minus n over K close bracket"."""
    text = _DRAWING.sub(" ", text)
    text = re.sub(r"(?<![\w)])-(?=[\d.])", "−", text)
    text = re.sub(r"(?<=\d)e([+-]?)0*(\d+)", r" × 10^\1\2", text).replace("^-", "^−")
    text = re.sub(r"(?<=[\w)] )→(?= [\w(−∞])", "goes to", text.replace("^+", "^"))
    text = _ACCENTED.sub(
        lambda x: f" {x[1]} {_ACCENTS[x[2]]} ", unicodedata.normalize("NFD", _bracketed(text))
    )
    text = _POWER.sub(
        lambda x: f" {_POWERS.get(x[0]) or '^' + unicodedata.normalize('NFKC', x[0])} ",
        unicodedata.normalize("NFC", text),
    )
    text = _GREEK.sub(lambda x: f" {to_ascii(x[0])} ", text)
    text = _SUBSCRIPT.sub(lambda x: f" {to_ascii(x[0])} ", text)
    text = _SIGN.sub(lambda x: f" {_SIGNS[x[0]]} ", text)
    text = re.sub(r"(?<!\band)/", " over ", text)
    text = text.replace(_OPEN, " open bracket ").replace(_CLOSE, " close bracket ")
    return re.sub(r" (?=[,;:)]|[.?!](?: |$))|(?<=\() ", "", " ".join(text.split()))


def _bracketed(text: str) -> str:
    """Marks the brackets that group a formula. Those round an aside or a point stay."""
    for _ in range(text.count("(")):
        text = _INNERMOST.sub(_marked_if_grouping, text)
    return text


def _marked_if_grouping(match: re.Match[str]) -> str:
    inside, before, after = match[1], match.string[: match.start()], match.string[match.end() :]
    words = set(re.findall(r"\b[A-Za-z]{3,}\b", inside)) - _NAMES
    is_operand = before[-1:] in (*"/^√",) or after[:1] in (*"/^²³",) or before[-1:].isalpha()
    has_operator = any(sign in inside for sign in _OPERATORS) and not words and "," not in inside
    return f"{_OPEN}{inside}{_CLOSE}" if is_operand or has_operator else match[0]
