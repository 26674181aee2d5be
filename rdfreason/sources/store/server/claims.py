"""Lets one run at a time switch a graph on a server.

Updates that Oxigraph runs at the same moment do not see each other, so both would pass their guards. So a run
first writes a claim, and only then looks for those of others: of two runs, at least one sees the other.
"""

import time
import uuid
from collections.abc import Iterable
from datetime import datetime

from rdfreason.errors import StoreUnavailableError
from rdfreason.sources.store import staging
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import CLAIM, IS_STAGING, NAMESPACE, STAGING
from rdfreason.sources.store.records import name_of

LEASE_SECONDS = 10
_SECONDS_PER_TRIPLE = 5e-4
"""A claim outlasts its switch several times over. After that, its run is taken for dead."""

_PAUSE = 0.1
_CLAIMS, _SINCE, _LEASE = (f"<{NAMESPACE}{key}>" for key in ("claims", "since", "lease"))


class Claim:
    """A staging graph that names the graphs of one switch. Its times are by the server's clock."""

    def __init__(self, store: Store, graphs: Iterable[GraphName], triples: int) -> None:
        self._store, self._claimed = store, [str(name_of(graph)) for graph in graphs]
        self._lease = LEASE_SECONDS + triples * _SECONDS_PER_TRIPLE
        self.graph = f"{STAGING}{uuid.uuid4().hex}{CLAIM}"

    def take(self, wait: float) -> None:
        """Returns once no other run has a claim on any of the graphs."""
        deadline = time.monotonic() + max(wait, 2 * LEASE_SECONDS)
        while True:
            self._write()
            if not (rivals := self._rivals()):
                return
            # The first name keeps its claim, or two runs could give way to each other for ever.
            if min(rivals) < self.graph:
                self.withdraw()
            while rivals and time.monotonic() < deadline:
                time.sleep(_PAUSE)
                rivals = self._rivals()
            if rivals:
                raise StoreUnavailableError(
                    f"{self._store.name}: another run is switching the same graph, or was killed as it did; "
                    f"its claim ends in {max(rivals.values()):,.0f} s. Run again, or use --wait SECONDS"
                )

    def is_held(self) -> str:
        """Gives the condition that no other run has taken this one for dead."""
        return f"EXISTS {{ GRAPH <{self.graph}> {{ ?claim {_SINCE} ?since }} }}"

    def release(self) -> str:
        return f"DROP SILENT GRAPH <{self.graph}>"

    def withdraw(self) -> None:
        self._store.update([self.release()])

    def _write(self) -> None:
        claimed = ", ".join(self._claimed)
        claim = f"<{self.graph}> {_SINCE} ?now ; {_LEASE} {self._lease:.3f} ; {_CLAIMS} {claimed}"
        insertion = f"INSERT {{ GRAPH <{self.graph}> {{ {claim} }} }} WHERE {{ BIND(NOW() AS ?now) }}"
        self._store.update([self.release(), insertion])

    def _rivals(self) -> dict[str, float]:
        """Gives the seconds left to each other claim on one of the graphs, and drops those that ended."""
        shares = f"VALUES ?graph {{ {' '.join(self._claimed)} }} GRAPH ?g {{ ?g {_CLAIMS} ?graph }}"
        query = f"""SELECT ?g ?since (NOW() AS ?now) ?lease (EXISTS {{ {shares} }} AS ?shares) {{
            GRAPH ?g {{ ?g {_SINCE} ?since ; {_LEASE} ?lease }}
            {IS_STAGING} FILTER(?g != <{self.graph}>) }}"""
        rivals = {}
        for row in self._store.select(query):
            graph, since, now, lease, is_rival = (term.value for term in row)
            left = (
                float(lease) - (datetime.fromisoformat(now) - datetime.fromisoformat(since)).total_seconds()
            )
            if left <= 0:
                staging.drop(self._store, [graph])
            elif is_rival == "true":
                rivals[graph] = left
        return rivals
