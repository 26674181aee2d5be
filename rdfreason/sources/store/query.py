"""SPARQL over the merge of the asserted and the inferred graphs.

Oxigraph counts a triple once for each graph that holds it. Where that could show, the query runs on a
copy of the triples that it can match.
"""

import tempfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, islice
from typing import IO, Any
from urllib.parse import urlencode

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.sources.store.base import Store, is_ours
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import META, NAMESPACE
from rdfreason.sources.store.query_text import Pattern, Query
from rdfreason.sources.store.server.store import ServerStore

Results = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples | ox.QuadParser

_UNION = "/query?union-default-graph"
_UNFINISHED = (
    f"SELECT ?g {{ GRAPH <{META}> {{ ?run <{NAMESPACE}unfinished> ?mark ; <{NAMESPACE}graph> ?g }} }}"
)
_MOST_IN_MEMORY = 50_000


@contextmanager
def answered(store: Store, query: Query, asserted: bool, allow_service: bool) -> Iterator[Results]:
    if not allow_service and query.has_keyword("service"):
        raise InputError(
            f"{query.name}: uses SERVICE, which reaches the network; allow it with --allow-service"
        )
    # A graph that `clear` has begun to remove counts as gone.
    hidden = store.own_graphs() if asserted else {graph.value for (graph,) in store.select(_UNFINISHED)}
    with ExitStack() as stack:
        try:
            results = None
            if isinstance(store, ServerStore) and not hidden and (path := _direct_path(store, query)):
                results = _ask_server(store, path, query.text, stack.enter_context(tempfile.TemporaryFile()))
            yield _ask_readable(store, query, asserted, hidden, stack) if results is None else results
        except (RuntimeError, SyntaxError) as error:
            raise InputError(f"{query.name}: {error}") from None
        except OSError as error:
            if isinstance(error, BrokenPipeError) or not query.has_keyword("service"):
                raise
            raise InputError(f"{query.name}: a SERVICE failed ({error})") from None


def _ask_readable(store: Store, query: Query, asserted: bool, hidden: set[str], stack: ExitStack) -> Results:
    readable = store.readable()
    beside = _graphs_beside(store)
    named: Sequence[GraphName] | None = None
    merged: Sequence[GraphName]
    if not query.has_keyword("from"):
        visible = [graph for graph in readable.named_graphs() if not is_ours(graph, hidden)]
        merged = [ox.DefaultGraph(), *(graph for graph in visible if graph not in beside)]
        named = visible if hidden else None
    elif dataset := query.dataset():
        merged, named = ([g for g in graphs if not (hidden and is_ours(g, hidden))] for graphs in dataset)
    elif asserted:
        raise InputError(f"{query.name}: cannot tell which graphs FROM names; leave out FROM or --asserted")
    else:
        return readable.query(query.text)
    return over_merge(readable, query, merged, named, stack)


def over_merge(
    readable: ox.Store,
    query: Query,
    merged: Sequence[GraphName],
    named: Sequence[GraphName] | None,
    stack: ExitStack,
) -> Results:
    """Takes the merge of some graphs for the default graph. The results last as long as the `stack`."""
    ask = partial(readable.query, default_graph=list(merged))
    if len(merged) > 1 and _has_duplicates(query.patterns(in_named_graphs=False), ask):
        copy = _copy_of(_matches(readable, query.patterns(), set(merged), query.has_keyword("graph")), stack)
        for graph in readable.named_graphs():
            copy.add_graph(graph)
        readable, merged = copy, [ox.DefaultGraph()]
    return readable.query(query.text, default_graph=merged, named_graphs=named)  # type: ignore[arg-type]


def _graphs_beside(store: Store) -> set[GraphName]:
    """Gives those of our graphs that hold no facts, and so are seen only by their names."""
    return {ox.NamedNode(record.graph) for record in store.records() if record.part_of}


def _copy_of(quads: Iterator[ox.Quad], stack: ExitStack) -> ox.Store:
    first = list(islice(quads, _MOST_IN_MEMORY))
    if len(first) < _MOST_IN_MEMORY:
        copy = ox.Store()
    else:
        copy = ox.Store(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
    copy.bulk_extend(chain(first, quads))
    return copy


def _has_duplicates(patterns: Sequence[Pattern], ask: Callable[[str], Any]) -> bool:
    for pattern in patterns:
        triple = " ".join(
            str(term or variable) for term, variable in zip(pattern, ("?s", "?p", "?o"), strict=True)
        )
        (row,) = ask(f"SELECT (COUNT(*) AS ?all) (COUNT(DISTINCT *) AS ?distinct) {{ {triple} }}")
        if row[0] != row[1]:
            return True
    return False


def _matches(
    store: ox.Store, patterns: Sequence[Pattern], merged: set[GraphName], by_graph: bool
) -> Iterator[ox.Quad]:
    for pattern in patterns:
        for quad in store.quads_for_pattern(*pattern):
            if quad.graph_name in merged:
                yield ox.Quad(*quad.triple)
            if by_graph and quad.graph_name != ox.DefaultGraph():
                yield quad


def _direct_path(server: ServerStore, query: Query) -> str | None:
    """Gives the path at which the server can answer by itself, or None if a copy must answer.

    The server's union of all graphs takes in our records, and repeats a triple that two graphs hold.
    """
    if server.is_served_by_us:
        return "/query"
    patterns, path = query.patterns(), _UNION
    if query.has_keyword("from"):
        if not (dataset := query.dataset()) or not dataset.default:
            return None
        # With --union-default-graph the server ignores FROM, but heeds these.
        graphs = {"default-graph-uri": dataset.default, "named-graph-uri": dataset.named}
        path = "/query?" + urlencode([(key, graph.value) for key in graphs for graph in graphs[key]])
        if max(map(len, dataset)) > 1 and not _heeds_every_graph(server):
            return None
        if len(dataset.default) == 1:
            return path
    elif any(predicate is None or predicate.value.startswith(NAMESPACE) for _, predicate, _ in patterns):
        return None
    return None if _has_duplicates(patterns, partial(server.select, path=path)) else path


def _heeds_every_graph(server: ServerStore) -> bool:
    """Says whether the server takes several graphs in a URL. Oxigraph 0.5.8 to 0.5.10 keep only one."""
    graphs = {f"{NAMESPACE}probe:{n}" for n in (1, 2)}
    path = "/query?" + urlencode([("named-graph-uri", graph) for graph in graphs])
    return {graph.value for (graph,) in server.select("SELECT ?g { GRAPH ?g { } } LIMIT 3", path)} == graphs


def _ask_server(server: ServerStore, path: str, text: str, spool: IO[bytes]) -> Results | None:
    """Gives the answer once it is known to be whole, or None if it has a literal too long to parse."""

    def parsed() -> Results:
        spool.seek(0)
        is_json = spool.read(1) == b"{"
        spool.seek(0)
        if is_json:
            return ox.parse_query_results(spool, ox.QueryResultsFormat.JSON)
        return ox.parse(spool, ox.RdfFormat.N_TRIPLES, lenient=True)

    def keep(chunks: Iterator[bytes]) -> None:
        spool.seek(0)
        spool.truncate()
        spool.writelines(chunks)
        if not isinstance(results := parsed(), ox.QueryBoolean):
            deque(results, maxlen=0)

    try:
        server.connection.read(path, "application/sparql-results+json, application/n-triples", keep, text)
    except MemoryError:
        return None
    return parsed()
