"""A store behind `oxigraph serve`, by the SPARQL 1.1 query, update and graph store protocols."""

import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.long_literals import parsed, whole_lines
from rdfreason.errors import Error
from rdfreason.progress import advance, counting_lines
from rdfreason.reading.files.blank_nodes import STABLE_LABEL
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change, in_graph
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.guards import abort_unless
from rdfreason.sources.store.names import META
from rdfreason.sources.store.records import DataGraph, Record
from rdfreason.sources.store.server import skolems
from rdfreason.sources.store.server.claims import Claim
from rdfreason.sources.store.server.connection import Connection
from rdfreason.sources.store.server.shapes import groups, not_yet_in
from rdfreason.sources.store.server.switch import switch
from rdfreason.sources.store.staging import in_requests

_CLEARED_AT_ONCE = 100_000
_MOST_NAMED = 100
"""A query nests one level deeper for each graph that it names, so for more a dump is fetched."""
_SEES_NAMED_GRAPHS = "SELECT ?p { { SELECT * { GRAPH ?g { ?s ?p ?o } } LIMIT 1 } FILTER EXISTS { ?s ?p ?o } }"
"""Has a row if the server may take the union of all graphs for the default graph."""


class ServerStore(Store):
    def __init__(self, url: str, wait: float) -> None:
        self.connection, self.wait = Connection(url, wait), wait
        super().__init__(self.connection.name)
        self._needed: list[DataGraph] | None = None
        self._scratch = tempfile.TemporaryDirectory(prefix="rdfreason-", ignore_cleanup_errors=True)
        self._copy: ox.Store | None = None

    def close(self) -> None:
        self._copy = None
        self._scratch.cleanup()

    @cached_property
    def is_served_by_us(self) -> bool:  # type: ignore[override]
        if self.connection.has_our_header is None:
            self.records()
        return bool(self.connection.has_our_header)

    @cached_property
    def keeps_blank_nodes(self) -> bool:  # type: ignore[override]
        return self.select(skolems.PROBE) == skolems.PROBE_ANSWER

    def readable(self) -> ox.Store:
        """Gives a copy from one request, since several would be no snapshot while others write."""
        if self._copy is None:
            copy = ox.Store(tempfile.mkdtemp(dir=self._scratch.name))
            self._fetch(self._needed, copy.bulk_extend)
            # A dump leaves out the graphs that are empty.
            for (graph,) in self.select("SELECT ?g { GRAPH ?g { } FILTER(isIRI(?g)) }"):
                copy.add_graph(graph)
            self._copy = copy
        return self._copy

    def needs_only(self, graphs: Iterable[DataGraph]) -> None:
        self._needed, self._copy = list(dict.fromkeys([ox.NamedNode(META), *graphs])), None

    def _fetch(self, graphs: Collection[GraphName] | None, keep: Callable[[Iterator[ox.Quad]], None]) -> None:
        """Hands over the quads of at least these graphs, or of all. A request that is tried again does twice.

        One query gives them all, unless the default graph is among them and a query cannot tell it.
        """

        def dump(path: str, media_type: str) -> None:
            self.connection.read(path, media_type, lambda chunks: keep(_quads(counting_lines(chunks))))

        if graphs is None or len(graphs) > _MOST_NAMED or any(isinstance(g, ox.BlankNode) for g in graphs):
            return dump("/store", "application/n-quads")
        if ox.DefaultGraph() in graphs and (self.is_served_by_us or self.select(_SEES_NAMED_GRAPHS)):
            dump("/store?default", "application/n-triples")
            graphs = [graph for graph in graphs if graph != ox.DefaultGraph()]
        branches = (f"{{ {in_graph(graph, '?s ?p ?o')} BIND({i} AS ?g) }}" for i, graph in enumerate(graphs))
        openings = {
            b"%d" % i: b"" if g == ox.DefaultGraph() else str(g).encode() for i, g in enumerate(graphs)
        }
        return self.connection.read(
            "/query",
            "text/tab-separated-values",
            lambda chunks: keep(_quads_of_rows(counting_lines(chunks), openings)),
            f"SELECT ?g ?s ?p ?o {{ {' UNION '.join(branches) or 'FILTER(false)'} }}",
        )

    def select(self, query: str, path: str = "/query") -> list[tuple[Any, ...]]:
        def rows(chunks: Iterator[bytes]) -> list[tuple[Any, ...]]:
            solutions = ox.parse_query_results(b"".join(chunks), ox.QueryResultsFormat.JSON)
            assert isinstance(solutions, ox.QuerySolutions)
            return list(map(tuple, solutions))

        return self.connection.read(path, "application/sparql-results+json", rows, query)

    def update(self, operations: Sequence[str]) -> None:
        self.connection.write("/update", "application/sparql-update", ";\n".join(operations).encode())

    def update_alone(self, graphs: Iterable[DataGraph], operations: Sequence[str]) -> None:
        claim = Claim(self, graphs, 0)
        try:
            claim.take(self.wait)
            self.update([*abort_unless([claim.is_held()]), *operations, claim.release()])
        except Error:
            with suppress(Error):
                claim.withdraw()
            raise

    def without_copies(self, quads: Iterable[ox.Quad]) -> Iterator[ox.Quad]:
        blank = []
        for quad in quads:
            if "_:" in str(quad):
                blank.append(quad)
            else:
                yield quad
        if blank:
            yield from self._not_stored(blank)

    def _not_stored(self, blank: list[ox.Quad]) -> list[ox.Quad]:
        """Gives those of some quads with blank nodes that the server has neither as they are nor renamed.

        Our label says which file a node is from. So another file's node is no copy of it, however alike.
        """
        wanted, seen, renamed = set(blank), set(), dict[ox.Quad, None]()
        keeps_labels = self.keeps_blank_nodes

        def note(quads: Iterator[ox.Quad]) -> None:
            for quad in quads:
                if "_:" not in (text := str(quad)):
                    continue
                if not (keeps_labels and STABLE_LABEL.search(text)):
                    renamed[quad] = None
                elif quad in wanted:
                    seen.add(quad)

        self._fetch({quad.graph_name for quad in blank}, note)
        return [quad for quad in not_yet_in(blank, list(renamed)) if quad not in seen]

    def insert(self, quads: Iterable[ox.Quad]) -> None:
        """Sends the quads once every file has been read."""
        renamed = []
        with Path(self._scratch.name, "data.nq").open("w+b") as spool:
            for quad in quads:
                if "_:" in (text := str(quad)) and not self.keeps_blank_nodes:
                    renamed.append(quad)
                else:
                    spool.write(f"{text} .\n".encode())
            spool.seek(0)
            # The server shares the blank nodes that it renames only within a request.
            together = ("".join(f"{quad} .\n" for quad in group).encode() for group in groups(renamed))
            for body in map(b"".join, in_requests(chain(together, spool))):
                if b"_:" in body and self.keeps_blank_nodes:
                    self.update(list(skolems.operations("INSERT", _quads([body]))))
                else:
                    self.connection.write("/store", "application/n-quads", body)
        self._copy = None

    def occupied(self, graphs: Iterable[DataGraph]) -> set[DataGraph]:
        graphs = set(graphs)
        names = " ".join(str(graph) for graph in graphs if isinstance(graph, ox.NamedNode))
        query = f"SELECT ?g {{ VALUES ?g {{ {names} }} FILTER EXISTS {{ GRAPH ?g {{ ?s ?p ?o }} }} }}"
        found = {graph for (graph,) in self.select(query)} if names else set()
        # In a query, the server may take the union of all graphs for the default graph.
        if ox.DefaultGraph() in graphs and self.connection.read(
            "/store?default", "application/n-triples", any
        ):
            found.add(ox.DefaultGraph())
        return found

    def lacking(self, quads: Sequence[ox.Quad]) -> list[ox.Quad]:
        """Gives those of the quads that the server does not have.

        A blank node that the server will rename is new, since `without_copies` has let it through.
        """
        asked = {i: quad for i, quad in enumerate(quads) if "_:" not in str(quad) or self.keeps_blank_nodes}
        named = {i: quad for i, quad in asked.items() if quad.graph_name != ox.DefaultGraph()}
        held = self._matching(named, f"GRAPH ?graph {{ {skolems.RESTORED} }}")
        seen = self._matching({i: asked[i] for i in asked.keys() - named.keys()}, skolems.RESTORED)
        # Where a named graph has the triple, a server that queries the union of all graphs proves nothing.
        unsure = self._matching({i: asked[i] for i in seen}, f"GRAPH ?other {{ {skolems.RESTORED} }}")
        if unsure and self._needed is not None and ox.DefaultGraph() not in self._needed:
            self.needs_only([*self._needed, ox.DefaultGraph()])
        held |= {i for i in seen if i not in unsure or asked[i] in self.readable()}
        return [quad for i, quad in enumerate(quads) if i not in held]

    def _matching(self, quads: dict[int, ox.Quad], pattern: str) -> set[int]:
        batches = in_requests(quads.items(), lambda row: len(str(row[1]).encode()))
        queries = (
            f"SELECT ?row {{ {skolems.rows_of(rows)} FILTER EXISTS {{ {pattern} }} }}" for rows in batches
        )
        return {int(number.value) for query in queries for (number,) in self.select(query)}

    def empty(self, record: Record) -> None:
        triples, left = f"GRAPH <{record.graph}> {{ ?s ?p ?o }}", record.triples
        # Once the mark has gone, another run has finished the job and may have published anew.
        is_marked = f"FILTER EXISTS {{ {record.unfinished_mark()} }}"
        while self.select(f"SELECT ?p {{ {{ SELECT * {{ {triples} }} LIMIT 1 }} {is_marked} }}"):
            batch = f"SELECT * {{ {triples} }} LIMIT {_CLEARED_AT_ONCE}"
            self.update([f"DELETE {{ {triples} }} WHERE {{ {{ {batch} }} {is_marked} }}"])
            advance(min(left, _CLEARED_AT_ONCE), "triples")
            left = max(left - _CLEARED_AT_ONCE, 0)
        self._copy = None

    def why_one_transaction(self, change: Change) -> str:
        return "a server has no other atomic step"

    def switch(self, change: Change) -> None:
        switch(self, change)
        with suppress(Error):
            self.left_behind = self.staging_graphs()


def _quads_of_rows(chunks: Iterable[bytes], graphs: dict[bytes, bytes]) -> Iterator[ox.Quad]:
    """Reads results in TSV, whose terms are in Turtle. The first column has a key of `graphs`."""
    graphs = graphs | {b"?g": b"#"}  # That makes a comment of the header.
    for lines in whole_lines(chunks):
        rows = [line.partition(b"\t") for line in lines.split(b"\n") if line]
        if not all(key in graphs for key, _, _ in rows) or (rows and not lines.endswith(b"\n")):
            raise SyntaxError("a row is not whole")
        yield from parsed(
            b"".join(b"%s { %s }\n" % (graphs[key], t) for key, _, t in rows), ox.RdfFormat.TRIG
        )


def _quads(chunks: Iterable[bytes]) -> Iterator[ox.Quad]:
    return chain.from_iterable(parsed(lines, ox.RdfFormat.N_QUADS) for lines in whole_lines(chunks))
