"""One line of the benchmark table: a measurement beside its peer from the same run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    what: str
    ours: float
    unit: str
    peer: float | None = None
    """With a peer, `limit` bounds ours / peer. Without one it bounds `ours`."""
    limit: float | None = None
    note: str = ""

    @property
    def figure(self) -> float:
        return self.ours if self.peer is None else self.ours / self.peer

    @property
    def is_met(self) -> bool:
        return self.limit is None or self.figure <= self.limit
