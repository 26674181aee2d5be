"""`/labels`, for the page. No query could give them all, since the ontology's files are not in the store."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from rdfreason.errors import InputError
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Report
from rdfreason.server.endpoint import Endpoint

_MOST_IRIS = 2_000


async def labels(endpoint: Endpoint, request: Request) -> Response:
    async with endpoint.parameters(request) as parameters:
        iris = set(parameters.one("iris").split())
    if len(iris) > _MOST_IRIS:
        raise InputError(f"the parameter 'iris' may have at most {_MOST_IRIS:,} of them")

    def question(reasoner: Reasoner, _: Report) -> dict[str, str]:
        return {iri: label for iri in sorted(iris) if (label := reasoner.base.names.labels.best(iri))}

    return JSONResponse(await endpoint.in_turn(lambda run: endpoint.keeper.answer(question, "", run.report)))
