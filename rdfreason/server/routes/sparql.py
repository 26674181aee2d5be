"""The SPARQL 1.1 Protocol."""

from contextlib import ExitStack

import pyoxigraph as ox
from starlette.requests import Request
from starlette.responses import Response

from rdfreason.errors import InputError
from rdfreason.progress import Run
from rdfreason.server.endpoint import Endpoint
from rdfreason.server.protocol import Parameters, base_iri, rdf_format
from rdfreason.server.queries.answering import Request as QueryRequest
from rdfreason.server.queries.answering import results_of
from rdfreason.server.queries.tokens import require_shallow
from rdfreason.server.readers import Sink, Streamed
from rdfreason.server.results import write_results
from rdfreason.server.routes.questions import query_under_entailment
from rdfreason.server.updates import net_change
from rdfreason.sources.store.query_text import Dataset

_DESCRIPTION = """@prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
@prefix formats: <http://www.w3.org/ns/formats/> .
[] a sd:Service ; sd:endpoint <> ; sd:supportedLanguage sd:SPARQL11Query ; sd:feature sd:UnionDefaultGraph ;
  sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML, formats:SPARQL_Results_CSV,
    formats:SPARQL_Results_TSV, formats:N-Triples, formats:N-Quads, formats:Turtle, formats:TriG,
    formats:RDF_XML, formats:JSON-LD ."""


async def query(endpoint: Endpoint, request: Request) -> Response:
    async with endpoint.parameters(request, "query") as parameters:
        return await _query(endpoint, request, parameters)


async def update(endpoint: Endpoint, request: Request) -> Response:
    endpoint.require_writable()
    async with endpoint.parameters(request, "update") as parameters:
        return await _update(endpoint, request, parameters)


async def query_or_update(endpoint: Endpoint, request: Request) -> Response:
    async with endpoint.parameters(request, "query", "update") as parameters:
        if "update" in parameters and ("query" in parameters or request.method != "POST"):
            raise InputError("an update must be the only operation of a POST")
        return await (_update if "update" in parameters else _query)(endpoint, request, parameters)


async def _query(endpoint: Endpoint, request: Request, parameters: Parameters) -> Response:
    accept, base = request.headers.get("accept", ""), base_iri(request)
    if request.method != "POST" and not request.scope["query_string"]:
        syntax, triples = rdf_format(accept), list(ox.parse(_DESCRIPTION, ox.RdfFormat.TURTLE, base_iri=base))
        return Response(ox.serialize(triples, format=syntax), media_type=syntax.media_type)
    text = parameters.one("query")
    dataset = Dataset(parameters.graphs("default-graph-uri"), parameters.graphs("named-graph-uri"))
    if any(dataset) and ("union-default-graph" in parameters or parameters.flag("entailment")):
        raise InputError("graphs cannot be chosen together with union-default-graph or entailment")
    if parameters.flag("entailment"):
        return await query_under_entailment(endpoint, text, accept)
    asked = QueryRequest(text, base, dataset if any(dataset) else None, endpoint.settings.allow_service)

    def produce(sink: Sink) -> None:
        with ExitStack() as stack:
            write_results(lambda: results_of(asked, endpoint.keeper, stack), accept, sink)

    return Streamed(endpoint.readers, produce)


async def _update(endpoint: Endpoint, request: Request, parameters: Parameters) -> Response:
    keeper, settings, text, base = (
        endpoint.keeper,
        endpoint.settings,
        parameters.one("update"),
        base_iri(request),
    )
    using, using_named = parameters.graphs("using-graph-uri"), parameters.graphs("using-named-graph-uri")
    if (is_union := "using-union-graph" in parameters) and (using or using_named):
        raise InputError("graphs cannot be chosen together with using-union-graph")

    def write(run: Run) -> None:
        require_shallow(text, "the update")
        stated = [graph for graph in keeper.merge.graphs if not keeper.is_own(graph)] if is_union else []
        net = net_change(
            text,
            keeper.store.readable(),
            is_own=keeper.is_own,
            using=using or stated,
            using_named=using_named or stated[1:],
            allow_load=settings.allow_load,
            allow_service=settings.allow_service,
            base_iri=base,
            between_steps=lambda: run.begin("evaluate"),
        )
        run.begin("update")
        keeper.write(net)

    await endpoint.write(write)
    return Response(status_code=204)
