"""Working out the standing of the whole catalogue, behind a screen that lists it. Needs no NumPy.

Nothing is looked up: a child process searches each claim and tries its proof, at a low priority.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from predprey_tui.claims.catalogue import catalogue
from predprey_tui.claims.claim import Claim
from predprey_tui.claims.standing import problem_of, with_decision
from predprey_tui.claims.verify import Check, check
from predprey_tui.symbolic.child import streamed
from predprey_tui.symbolic.proving.problem import obstacle
from predprey_tui.symbolic.proving.request import SECONDS
from predprey_tui.symbolic.sharing import is_sharing, shared

_NICENESS = 15


def survey(claims: Sequence[Claim], first_model: str) -> Generator[Check, None, None]:
    """Of claims in the catalogue, model by model from this one on. It blocks, and may raise
    ChildFailed."""
    models = {model: [x.id for x in own] for model, own in groupby(claims, lambda x: x.model)}
    groups, start = list(models.values()), list(models).index(first_model)
    groups = groups[start:] + groups[:start]
    # A class shares each model's results as they come, and loses little if a student leaves.
    for batch in ([group] for group in groups) if is_sharing() else [groups]:
        yield from shared(batch.copy, partial(_run, batch), in_background=True)


def _run(groups: list[list[str]], niceness: int) -> Iterator[Check]:
    return streamed(__name__, "checks", (groups,), SECONDS, max(niceness, _NICENESS))


def checks(groups: list[list[str]]) -> Iterator[Check]:
    """In the child. Within a model, algebra comes before the claims that need runs."""
    from predprey_tui.symbolic.proving.decide import decide

    for group in groups:
        for claim in sorted((catalogue()[name] for name in group), key=_needs_runs):
            done, stated = check(claim), claim.conjecture
            findings = with_decision(stated, done.findings, decide(problem_of(stated)))
            # A copy leaves the parsed model behind.
            yield Check(replace(claim), findings, done.seconds)


def _needs_runs(claim: Claim) -> bool:
    return bool(obstacle(claim.conjecture.model, claim.conjecture.statement))
