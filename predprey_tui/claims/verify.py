"""Checking one claim against what is expected of it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from predprey_tui.claims.catalogue import Claim
from predprey_tui.claims.findings import Conclusion, Findings, Tally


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
        return self.outcome is self.claim.expected


def check(
    claim: Claim,
    examples: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Tally], object] | None = None,
) -> Check:
    """Safe in a worker thread, and stopped through `support.work`, like `search`."""
    # Imported here, so that a screen can list claims and results before NumPy has loaded.
    from predprey_tui.claims.search import search

    started = time.perf_counter()
    known = [] if claim.known is None else [claim.known]
    findings = search(
        claim.conjecture, examples or claim.examples, seed, None, on_progress, known=known
    )
    # A claim's assumptions ought to make its quantities exist.
    return Check(claim, replace(findings, strict=True), time.perf_counter() - started)
