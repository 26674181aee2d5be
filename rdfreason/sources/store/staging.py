"""The graphs in which a large change waits on a server, until one update moves it into place."""

import time
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

import pyoxigraph as ox

from rdfreason.columns.long_literals import LONG
from rdfreason.progress import counting_lines
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Part, lines_of
from rdfreason.sources.store.guards import has_matches
from rdfreason.sources.store.names import IS_STAGING, NAMESPACE, STAGING
from rdfreason.sources.store.server import skolems

if TYPE_CHECKING:
    from rdfreason.sources.store.server.connection import Connection

T = TypeVar("T")

REQUEST_BYTES = 16 * 2**20
_ABANDONED_SECONDS = 24 * 3600
_WHOLE, _TARGET, _SENT = (f"<{NAMESPACE}{key}>" for key in ("whole", "target", "sent"))
_WRAPPER = NAMESPACE + "staged:"

IS_UNWRAPPED = f'!STRSTARTS(STR(?p), "{_WRAPPER}")'


class Staging:
    """One graph, for the triples that a change adds or for those that it removes.

    A predicate is wrapped together with its triple's graph, so a query over all graphs does not match it.
    """

    def __init__(self, verb: str, parts: Sequence[Part], target: str, keeps_blank_nodes: bool) -> None:
        self._verb, self._parts, self._target = verb, parts, target
        self._keeps_blank_nodes = keeps_blank_nodes
        self._id, self._requests = uuid.uuid4().hex, 0
        self._nesting: int | None = None
        """How deep the triple terms of the skolemized triples go, if any were sent."""
        self.graph = f"{STAGING}{self._id}:{verb}"

    def send(self, connection: "Connection") -> None:
        """Gives each request its own marks, by which it is found even if the rest was dropped."""
        for lines in self._batches():
            self._requests += 1
            sent = f"{_TARGET} {ox.Literal(self._target)} ; {_SENT} {int(time.time())}"
            marks = f"{_WHOLE} {self._requests} ; {sent}"
            (body,) = counting_lines([b"".join(lines)])
            graph = f"<{self.graph}> {{ <{self.graph}> {marks} .\n".encode() + body + b"}"
            if max(map(len, lines)) < LONG:
                connection.write("/store?lenient", "application/trig", graph)
            else:  # The server reads so long a literal only in an update.
                connection.write("/update", "application/sparql-update", b"INSERT DATA { GRAPH %s }" % graph)

    def is_whole(self) -> str:
        """Gives the condition that every request that was sent is still there."""
        return has_matches(f"GRAPH <{self.graph}> {{ <{self.graph}> {_WHOLE} ?request }}", self._requests)

    def operations(self) -> Iterator[str]:
        triple = "?s ?p ?o"
        staged = f"""GRAPH <{self.graph}> {{ ?s ?wrapped ?o }}
            FILTER(STRSTARTS(STR(?wrapped), "{_WRAPPER}"))
            BIND(STRBEFORE(STRAFTER(STR(?wrapped), "{_WRAPPER}"), "{self._id}") AS ?name)
            BIND(IRI(STRAFTER(STR(?wrapped), "{self._id}")) AS ?p)"""
        if self._nesting is not None:
            triple, staged = skolems.RESTORED, f"{staged} {skolems.restoring(self._nesting)}"
        graphs = {part.graph for part in self._parts if len(part)}
        if graphs - {ox.DefaultGraph()}:
            named = 'FILTER(?name != "") BIND(IRI(?name) AS ?g)'
            yield f"{self._verb} {{ GRAPH ?g {{ {triple} }} }} WHERE {{ {staged} {named} }}"
        if ox.DefaultGraph() in graphs:
            yield f'{self._verb} {{ {triple} }} WHERE {{ {staged} FILTER(?name = "") }}'

    def _batches(self) -> Iterator[list[bytes]]:
        halves = [part.split_blank() for part in self._parts]
        blank = chain.from_iterable(self._wrapped(part) for part, _ in halves)
        if self._keeps_blank_nodes:
            yield from in_requests(map(self._skolemized, blank))
        elif together := list(
            blank
        ):  # The server shares the blank nodes that it renames only in one request.
            yield together
        yield from in_requests(chain.from_iterable(self._wrapped(part) for _, part in halves))

    def _wrapped(self, part: Part) -> Iterator[bytes]:
        name = part.graph.value if isinstance(part.graph, ox.NamedNode) else ""
        return lines_of(part, f"{_WRAPPER}{name}{self._id}")

    def _skolemized(self, line: bytes) -> bytes:
        self._nesting = max(self._nesting or 0, skolems.nesting(line))
        return skolems.skolemized(line)


def in_requests(pieces: Iterable[T], size_of: Callable[[Any], int] = len) -> Iterator[list[T]]:
    """Gives the pieces in batches of at most `REQUEST_BYTES`. A larger piece is a batch by itself."""
    batch: list[T] = []
    room = REQUEST_BYTES
    for piece in pieces:
        if (size := size_of(piece)) > room and batch:
            yield batch
            batch, room = [], REQUEST_BYTES
        batch.append(piece)
        room -= size
    if batch:
        yield batch


def superseded(store: Store, targets: Collection[str]) -> set[str]:
    """Gives the staging graphs that can never be used once the `targets` change, and those long abandoned."""
    marks = f"GRAPH ?g {{ ?g {_WHOLE} ?request OPTIONAL {{ ?g {_TARGET} ?target ; {_SENT} ?sent }} }}"
    rows = store.select(f"SELECT DISTINCT ?g ?target ?sent {{ {marks} {IS_STAGING} }}")
    live = {
        graph.value
        for graph, target, sent in rows
        if target and target.value not in targets and time.time() - int(sent.value) < _ABANDONED_SECONDS
    }
    return {row[0].value for row in rows} - live


def every_staging_graph(store: Store) -> set[str]:
    """Gives the names of all the staging graphs.

    A graph that was dropped while it was being written is not listed, so this looks at the triples too.
    """
    patterns = ("GRAPH ?g { }", "{ SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } } }")
    return {g.value for each in patterns for (g,) in store.select(f"SELECT ?g {{ {each} {IS_STAGING} }}")}


def drop(store: Store, graphs: Iterable[str]) -> None:
    for graph in graphs:
        # DROP passes over a graph that is not listed, even if it has triples.
        store.update([f"CREATE SILENT GRAPH <{graph}>", f"DROP GRAPH <{graph}>"])
