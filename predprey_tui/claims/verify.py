"""Checking one claim against what is expected of it."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from predprey_tui.claims.claim import Claim
from predprey_tui.claims.findings import Conclusion, Findings, Standing, Tally
from predprey_tui.claims.standing import problem_of, with_decision
from predprey_tui.symbolic.proving.request import decisions_on


@dataclass(frozen=True)
class Check:
    claim: Claim
    findings: Findings
    seconds: float

    @property
    def outcome(self) -> Conclusion:
        return self.findings.outcome

    @property
    def passed(self) -> bool:
        standing = self.findings.standing
        if standing is Standing.ERROR or (
            self.claim.needs_proof and standing is not Standing.PROVED
        ):
            return False
        return self.outcome is self.claim.expected


def check(
    claim: Claim,
    examples: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Tally], object] | None = None,
) -> Check:
    """The search alone. Safe in a worker thread, and stopped through `support.work`."""
    # Imported here, so that a screen can list claims and results before NumPy has loaded.
    from predprey_tui.claims.search import search

    started = time.perf_counter()
    known = [] if claim.known is None else [claim.known]
    findings = search(
        claim.conjecture, examples or claim.examples, seed, None, on_progress, known=known
    )
    # A claim's assumptions ought to make its quantities exist.
    return Check(claim, replace(findings, strict=True), time.perf_counter() - started)


def with_proofs(claims: Sequence[Claim], checks: Iterable[Check]) -> Iterator[Check]:
    """The prover works while the searches do. It also gets the claims that they refute, since a
    proof of one of those would show that it cannot be trusted."""
    with closing(decisions_on([problem_of(claim.conjecture) for claim in claims])) as decisions:
        for claim, done, decision in zip(claims, checks, decisions, strict=True):
            yield replace(done, findings=with_decision(claim.conjecture, done.findings, decision))
