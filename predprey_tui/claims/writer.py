"""A conjecture as an entry in a user's file of claims. Needs no NumPy."""

from itertools import count
from typing import Any

import tomli_w

from predprey_tui.claims.conjecture import Conjecture
from predprey_tui.claims.findings import Conclusion, Findings, Standing
from predprey_tui.claims.reader import FORMAT_VERSION, read_own_ids
from predprey_tui.expressions import Apply, pretty, source
from predprey_tui.support.errors import InputError
from predprey_tui.support.toml import Document, parse_document

# These would change what an added claim says.
_SHARED_BY_ALL = ("set", "let", "assume")


def with_claim(
    earlier: Document, model: str, conjecture: Conjecture, findings: Findings | None
) -> str:
    """The file's text with one more claim, which is expected to come out as it just did. What the
    file holds already is kept as it is, comments included."""
    if not earlier.data:
        head = tomli_w.dumps({"version": FORMAT_VERSION, "model": model})
        earlier = parse_document(f"{earlier.text}\n{head}".lstrip(), earlier.name)
    taken = read_own_ids(earlier)
    if shared := next((key for key in _SHARED_BY_ALL if key in earlier.data), None):
        raise InputError(f"{earlier.name} has a {shared} for all its claims. Choose another file.")
    entry: dict[str, Any] = {"id": next(x for n in count(1) if (x := f"claim-{n}") not in taken)}
    if earlier.data.get("model") != model:
        entry["model"] = model
    entry |= _described(conjecture, findings)
    lines = [_line(key, value) for key, value in entry.items() if value or key == "vary"]
    text = "\n".join([earlier.text.rstrip(), "", "[[claim]]", *lines, ""])
    parse_document(text, earlier.name)
    return text


def _described(conjecture: Conjecture, findings: Findings | None) -> dict[str, Any]:
    vary, assumptions = conjecture.vary, list(conjecture.assumptions)
    found = findings.counterexample if findings else None
    if findings and findings.tally.missing:
        # The bench passes over examples without a value, but in a file they count against a claim.
        assumptions.append(Apply("exists", (conjecture.statement,)))
    is_in_use = any(span.names for span in vary.values())
    proved = Standing.PROVED if findings and findings.proof else Conclusion.HOLDS
    return {
        "says": pretty(conjecture.statement),
        "statement": source(conjecture.statement),
        "assume": [source(each) for each in assumptions],
        "vary": list(vary),
        "ranges": {name: str(span) for name, span in vary.items()},
        "set": {
            x: text for x, text in conjecture.base.changes.items() if is_in_use or x not in vary
        },
        "expected": (Conclusion.REFUTED if found else proved).value,
        "known": dict(found.values) if found else {},
    }


def _line(key: str, value: object) -> str:
    return f"{key} = {_inline(value)}"


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_line(*item) for item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").strip()
