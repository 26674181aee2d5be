"""What the running reasoner is asked: SPARQL under entailment, class expressions, and explanations."""

import json
from collections.abc import Callable
from typing import Any

import pyoxigraph as ox
from starlette.requests import Request
from starlette.responses import Response

from rdfreason.diagnosis import explain as explaining
from rdfreason.errors import ConflictError, InputError
from rdfreason.progress import Run
from rdfreason.questions import ask as asking
from rdfreason.questions.query import evaluation
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Report
from rdfreason.server.endpoint import Endpoint
from rdfreason.server.queries.tokens import require_shallow
from rdfreason.server.readers import Sink, Streamed
from rdfreason.server.results import write_results
from rdfreason.sources.store.query_text import Query

_KINDS = "instances", "subclasses", "superclasses"

_Evaluate = Callable[[], Any]


async def query_under_entailment(endpoint: Endpoint, text: str, accept: str) -> Response:
    def question(reasoner: Reasoner, report: Report) -> _Evaluate | None:
        require_shallow(text, "the query")
        return evaluation(reasoner, Query.knowing(report.prefixes, text, "the query"), report)

    return await _answered(endpoint, question, text, accept)


async def ask(endpoint: Endpoint, request: Request) -> Response:
    async with endpoint.parameters(request) as parameters:
        text, find = parameters.one("expression"), parameters.one("find", "instances")
        if find not in _KINDS:
            raise InputError(f"the parameter 'find' must be one of {', '.join(_KINDS)}")
        if (direct := parameters.flag("direct")) and find == "instances":
            raise InputError("the parameter 'direct' is for subclasses and superclasses")

        def question(reasoner: Reasoner, report: Report) -> _Evaluate | None:
            if (answer := asking.ask(reasoner, text, find, direct, report)).results is None:
                return None
            lines = "\n".join([f"?{answer.variables[0]}", *map(str, answer.results), ""])
            return lambda: ox.parse_query_results(lines, ox.QueryResultsFormat.TSV)

        return await _answered(endpoint, question, text, request.headers.get("accept", ""))


async def explain(endpoint: Endpoint, request: Request) -> Response:
    async with endpoint.parameters(request) as parameters:
        triple = [parameters.one(name) for name in ("subject", "predicate", "object")]

        def question(reasoner: Reasoner, report: Report) -> str:
            return explaining.explain(reasoner, triple, report).to_json()

        text = await endpoint.in_turn(
            lambda run: endpoint.keeper.answer(question, " ".join(triple), run.report)
        )
    return Response(text, media_type="application/json")


async def _answered(
    endpoint: Endpoint, question: Callable[[Reasoner, Report], _Evaluate | None], text: str, accept: str
) -> Response:
    """Only the reasoning takes the keeper's time. A reader joins the matches, however long that takes."""

    def work(run: Run) -> tuple[_Evaluate, Report]:
        if (evaluate := endpoint.keeper.answer(question, text, run.report)) is None:
            raise ConflictError("the data is inconsistent with what the question defines")
        return evaluate, run.report

    evaluate, report = await endpoint.in_turn(work)

    def produce(sink: Sink) -> None:
        sink.headers["rdfreason-complete"] = str(report.complete).lower()
        if report.warnings:
            sink.headers["rdfreason-warnings"] = json.dumps([text[:300] for text in report.warnings[:5]])
        write_results(evaluate, accept, sink)

    return Streamed(endpoint.readers, produce)
