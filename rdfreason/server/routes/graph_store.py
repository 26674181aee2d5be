"""The Graph Store Protocol, and as in Oxigraph the whole dataset where no graph is named."""

import re
import uuid
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin

import pyoxigraph as ox
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from rdfreason.columns.stored_form import as_stored
from rdfreason.errors import InputError
from rdfreason.progress import Run
from rdfreason.reading.files.nesting import check_json_depth, check_triple_term_depth
from rdfreason.reading.files.text import Text, syntax_error
from rdfreason.reading.files.xml_guard import CheckedXml
from rdfreason.server.endpoint import Endpoint
from rdfreason.server.keeper import Keeper
from rdfreason.server.protocol import Parameters, base_iri, media_type, rdf_format
from rdfreason.server.readers import Sink, Streamed
from rdfreason.server.updates import Forbidden, NetChange
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import graph_named
from rdfreason.sources.store.records import DataGraph

_NAME = "the body"


async def graph_store(endpoint: Endpoint, request: Request) -> Response:
    parameters, keeper = Parameters(request), endpoint.keeper
    target = _target(request, parameters)
    if request.method in ("GET", "HEAD"):
        return _dump(endpoint, request, target)
    endpoint.require_writable()
    if target is not None:
        _refuse_own(target, keeper)
    if request.method == "DELETE":
        await endpoint.write(lambda _: keeper.write(_deletion(target, keeper)))
        return Response(status_code=204)
    if not (kind := media_type(request)) or not (syntax := ox.RdfFormat.from_media_type(kind)):
        raise HTTPException(415, "the Content-Type must be a syntax of RDF, such as text/turtle")
    headers = {}
    if target is None and request.method == "POST" and not syntax.supports_datasets:
        target = graph_named(f"{base_iri(request)}/{uuid.uuid4().hex}")
        headers["Location"] = target.value
    async with endpoint.body(request) as body:

        def write(run: Run) -> bool:
            new = _parsed(body, syntax, target, "lenient" in parameters)
            run.begin("compare")
            keeper.write(net := _storing(new, target, request.method == "PUT", keeper))
            return target in net.created

        return Response(status_code=201 if await endpoint.write(write) else 204, headers=headers)


def _target(request: Request, parameters: Parameters) -> DataGraph | None:
    if "name" in request.path_params:
        return graph_named(base_iri(request))
    if "graph" not in parameters:
        return ox.DefaultGraph() if "default" in parameters else None
    if "default" in parameters:
        raise InputError("give the parameter 'graph' or 'default', and not both")
    name = parameters.one("graph")
    return graph_named(name if re.match("[^/?#]*:", name) else urljoin(base_iri(request), name))


def _dump(endpoint: Endpoint, request: Request, target: DataGraph | None) -> Response:
    syntax = rdf_format(request.headers.get("accept", ""), needs_graphs=target is None)

    def produce(sink: Sink) -> None:
        store, output = endpoint.keeper.store.readable(), sink
        _require_graph(target, store)
        sink.headers["content-type"] = syntax.media_type
        if request.method == "GET":
            store.dump(output, syntax, from_graph=target)  # type: ignore[arg-type]

    return Streamed(endpoint.readers, produce)


def _parsed(body: bytes, syntax: ox.RdfFormat, target: DataGraph | None, lenient: bool) -> ox.Store:
    """Gives the body's quads as a store spells them, with new blank nodes."""
    try:
        if syntax == ox.RdfFormat.RDF_XML:
            if not (xml := CheckedXml(Text(_NAME, body))).has_plain_doctype():
                raise SyntaxError("its DOCTYPE has entities with markup, or defaults for attributes")
            body = b"".join(xml.simplified())
        elif syntax in (ox.RdfFormat.JSON_LD, ox.RdfFormat.STREAMING_JSON_LD):
            check_json_depth(Text(_NAME, body))
        elif b"<<" in body:
            check_triple_term_depth(Text(_NAME, body))
        base = target.value if isinstance(target, ox.NamedNode) else None
        quads: Iterator[ox.Quad] = ox.parse(
            body,
            syntax,
            base_iri=base,
            without_named_graphs=target is not None,
            rename_blank_nodes=True,
            lenient=lenient,
        )
        if base is not None:
            quads = (ox.Quad(quad.subject, quad.predicate, quad.object, target) for quad in quads)
        return as_stored(map(_writable, quads) if lenient else quads)
    except SyntaxError as error:
        raise syntax_error(_NAME, error) from None
    except (MemoryError, ValueError) as error:
        raise InputError(f"{_NAME}: {error}") from None


def _writable(quad: ox.Quad) -> ox.Quad:
    """Raises `ValueError` for a bad IRI of a graph or a datatype, which go into SPARQL as they are."""
    value = quad.object
    while isinstance(value, ox.Triple):
        value = value.object
    for term in (quad.graph_name, value.datatype if isinstance(value, ox.Literal) else None):
        if isinstance(term, ox.NamedNode):
            try:
                ox.NamedNode(term.value)
            except ValueError as error:
                raise ValueError(f"{term.value!r} cannot name a graph or a datatype ({error})") from None
    return quad


def _storing(new: ox.Store, target: DataGraph | None, replaces: bool, keeper: Keeper) -> NetChange:
    store, graphs = keeper.store.readable(), list(new.named_graphs())
    for graph in graphs:
        _refuse_own(graph, keeper)
    named = dict.fromkeys([target] if isinstance(target, ox.NamedNode) else graphs)
    old = _deletion(target, keeper) if replaces and _has(target, store) else NetChange()
    return NetChange(
        added=[quad for quad in new if quad not in store],
        removed=[quad for quad in old.removed if quad not in new],
        created=[graph for graph in named if not store.contains_named_graph(graph)],
        dropped=[graph for graph in old.dropped if graph not in named],
    )


def _deletion(target: DataGraph | None, keeper: Keeper) -> NetChange:
    _require_graph(target, store := keeper.store.readable())
    graphs: list[Any] = [ox.DefaultGraph(), *store.named_graphs()] if target is None else [target]
    graphs = [graph for graph in graphs if not keeper.is_own(graph)]
    quads = [quad for graph in graphs for quad in store.quads_for_pattern(None, None, None, graph)]
    return NetChange(
        added=[], removed=quads, created=[], dropped=[g for g in graphs if g != ox.DefaultGraph()]
    )


def _has(graph: DataGraph | None, store: ox.Store) -> bool:
    return graph is None or store.contains_named_graph(graph)


def _require_graph(graph: DataGraph | None, store: ox.Store) -> None:
    if not _has(graph, store):
        raise HTTPException(404, f"there is no graph {graph}")


def _refuse_own(graph: GraphName, keeper: Keeper) -> None:
    if keeper.is_own(graph):
        raise Forbidden(f"{graph} is written by rdfreason alone")
