"""The prover in this process, which spares each test the start of a child."""

from predprey_tui.claims.conjecture import conjecture
from predprey_tui.claims.standing import problem_of
from predprey_tui.models.library import load_model
from predprey_tui.models.reader import read_model
from predprey_tui.models.settings import Settings
from predprey_tui.support.toml import parse_document
from predprey_tui.symbolic.proving.decide import decide
from predprey_tui.symbolic.proving.problem import Answer


def stated(model, statement, vary=None, assume=(), **changes):
    """`model` is an id, or the text of a file. `vary` reads as in "a=1:2 b"."""
    is_text = "[equations]" in model
    model = read_model(parse_document(model, "m.toml"), "m.toml") if is_text else load_model(model)
    items = [item.partition("=") for item in (vary or "").split()]
    ranges = None if vary is None else {name: span or None for name, _, span in items}
    return conjecture(Settings(model, changes), statement, ranges, assume, fixed=changes)


def decision(conjecture):
    return decide(problem_of(conjecture))


def is_proved(conjecture):
    return decision(conjecture).answer is Answer.PROVED
