"""A store in which a WHERE sees what the earlier operations of its request have done."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, groupby, islice
from pathlib import Path

import pyoxigraph as ox

from rdfreason.server.updates.pending import Pending
from rdfreason.sources.store.query_text import EVERYTHING, Pattern, Query

MOST_QUADS_COPIED = 20_000
MOST_EXCERPTS = 20
"""Past either, a checkpoint of the store is quicker than copying what each WHERE can match."""
_LONGEST_ANALYSED = 20_000
_PATIENCE_SECONDS = 0.1
"""A long query can keep the parser for minutes, and must not hold up a write."""


class Rehearsal(ExitStack):
    def __init__(self, pending: Pending) -> None:
        super().__init__()
        self._pending = pending
        self._copy: ox.Store | None = None
        self._replayed = self._excerpts = 0

    def store_for(self, query: str) -> ox.Store:
        """Gives a store in which the query has the answers that it has after the pending change."""
        pending = self._pending
        if self._copy is None:
            if not pending.journal and not pending.changed_graphs():
                return pending.store
            self._excerpts += 1
            if self._excerpts <= MOST_EXCERPTS and (excerpt := self._excerpt(query)) is not None:
                return excerpt
            self._copy = self._whole_copy()
        self._catch_up(self._copy)
        return self._copy

    def _excerpt(self, query: str) -> ox.Store | None:
        """This is exact, since no triple that is outside a query's patterns bears on its answers."""
        pending = self._pending
        is_short = len(query) < _LONGEST_ANALYSED
        patterns = Query(query).patterns(patience=_PATIENCE_SECONDS) if is_short else EVERYTHING
        changed = (quad for _, quad in pending.journal)
        if not pending.changed_graphs() and not any(_matches(quad, patterns) for quad in changed):
            return pending.store
        stored = list(islice(_matching(pending.store, patterns), MOST_QUADS_COPIED + 1))
        if len(stored) > MOST_QUADS_COPIED:
            return None
        excerpt = ox.Store()
        excerpt.extend(chain(pending.kept(stored), (q for q in pending.added() if _matches(q, patterns))))
        if "graph" in query.lower():
            for graph in chain(pending.store.named_graphs(), pending.changed_graphs()):
                if pending.has_graph(graph):
                    excerpt.add_graph(graph)
        return excerpt

    def _whole_copy(self) -> ox.Store:
        store = self._pending.store
        folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="rehearsal-")), "store")
        self.callback(setattr, self, "_copy", None)  # This closes the copy before its files go.
        try:
            store.backup(folder)
        except RuntimeError:  # A store in memory has no checkpoints.
            copy = ox.Store()
            copy.extend(store)
            for graph in store.named_graphs():
                copy.add_graph(graph)
            return copy
        return ox.Store(folder)

    def _catch_up(self, copy: ox.Store) -> None:
        pending = self._pending
        steps, self._replayed = pending.journal[self._replayed :], len(pending.journal)
        for came, run in groupby(steps, key=lambda step: step[0]):
            if came:
                copy.extend(quad for _, quad in run)
            else:
                for _, quad in run:
                    copy.remove(quad)
        for graph, exists in pending.touched_graphs.items():
            if exists != copy.contains_named_graph(graph):
                (copy.add_graph if exists else copy.remove_graph)(graph)


def _matching(store: ox.Store, patterns: list[Pattern]) -> Iterator[ox.Quad]:
    for pattern in patterns:
        yield from store.quads_for_pattern(*pattern)


def _matches(quad: ox.Quad, patterns: list[Pattern]) -> bool:
    subject, predicate, value = quad.subject, quad.predicate, quad.object
    return any(p in (None, predicate) and s in (None, subject) and o in (None, value) for s, p, o in patterns)
