"""The routes, which are those of Oxigraph's server and a few more."""

from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from rdfreason.errors import Error
from rdfreason.server.endpoint import Endpoint
from rdfreason.server.guard import PAGE_FILES, Guard, Headed
from rdfreason.server.refusals import refusal
from rdfreason.server.routes import graph_store, labels, loading, monitoring, questions, sparql

Handler = Callable[[Endpoint, Request], Awaitable[Response]]

_ON_GRAPHS = "GET", "PUT", "POST", "DELETE"
_ROUTES: dict[str, tuple[Handler, tuple[str, ...]]] = {
    "/query": (sparql.query, ("GET", "POST")),
    "/update": (sparql.update, ("POST",)),
    "/sparql": (sparql.query_or_update, ("GET", "POST")),
    "/store": (graph_store.graph_store, _ON_GRAPHS),
    "/store/{name:path}": (graph_store.graph_store, _ON_GRAPHS),
    "/load": (loading.load, ("POST",)),
    "/ask": (questions.ask, ("GET", "POST")),
    "/explain": (questions.explain, ("GET", "POST")),
    "/labels": (labels.labels, ("GET", "POST")),
    "/status": (monitoring.status, ("GET",)),
    "/metrics": (monitoring.metrics, ("GET",)),
}
_PAGE_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}


def application(endpoint: Endpoint) -> ASGIApp:
    routes = [Route(path, partial(handler, endpoint), methods=ms) for path, (handler, ms) in _ROUTES.items()]
    routes += (Route(path, _page) for path in PAGE_FILES)
    middleware = [Middleware(Guard, endpoint.settings)]
    if origins := endpoint.settings.origins:
        allowed = {"allow_headers": ["*"], "allow_methods": _ON_GRAPHS, "expose_headers": ["*"]}
        middleware.insert(0, Middleware(CORSMiddleware, origins, **allowed))  # type: ignore[arg-type]
    handlers = dict.fromkeys((Error, HTTPException), refusal)
    app = Starlette(routes=routes, middleware=middleware, exception_handlers=handlers)
    app.router.redirect_slashes = False
    return Headed(app, endpoint.statuses)


async def _page(request: Request) -> Response:
    name = PAGE_FILES[request.scope["path"]]
    content = files("rdfreason.server").joinpath("page", name).read_bytes()
    return Response(content, media_type=_PAGE_TYPES[name.rpartition(".")[2]])
