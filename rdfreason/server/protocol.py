"""The parts of a request that all routes share: parameters, media types, and what the client accepts."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import TypeVar
from urllib.parse import parse_qsl

import pyoxigraph as ox
from starlette.exceptions import HTTPException
from starlette.requests import Request

from rdfreason.errors import InputError
from rdfreason.sources.store.names import graph_named

F = TypeVar("F")

FORM = "application/x-www-form-urlencoded"
_MOST_PARAMETERS = 10_000


class Parameters:
    """Those of the URL, and those of a form."""

    def __init__(self, request: Request, form: bytes = b"") -> None:
        self._values: dict[str, list[str]] = {}
        try:
            for text in filter(None, (request.scope["query_string"], form)):
                pairs = parse_qsl(text.decode(), True, errors="strict", max_num_fields=_MOST_PARAMETERS)
                for name, value in pairs:
                    self.add(name, value)
        except ValueError:
            raise InputError("the parameters are not valid UTF-8, or are too many") from None

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def add(self, name: str, value: str) -> None:
        self._values.setdefault(name, []).append(value)

    def one(self, name: str, default: str | None = None) -> str:
        values = self._values.get(name, [] if default is None else [default])
        if len(values) != 1:
            raise InputError(f"give the parameter '{name}' {'just ' if values else ''}once")
        return values[0]

    def flag(self, name: str) -> bool:
        if (value := self.one(name, "false").lower()) not in ("", "true", "1", "false", "0"):
            raise InputError(f"the parameter '{name}' must be true or false")
        return value in ("", "true", "1")

    def graphs(self, name: str) -> list[ox.NamedNode]:
        return list(dict.fromkeys(map(graph_named, self._values.get(name, ()))))


def media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def text_of(body: bytes) -> str:
    try:
        return body.decode("utf-8-sig")
    except UnicodeError:
        raise InputError("the body is not valid UTF-8") from None


def base_iri(request: Request) -> str:
    """Gives the URL without its parameters, against which relative IRIs are resolved."""
    scope = request.scope
    return _iri(scope["scheme"], request.headers.get("host", "localhost"), scope["raw_path"])


@lru_cache(maxsize=16)
def _iri(scheme: str, host: str, path: bytes) -> str:
    return graph_named(f"{scheme}://{host}{path.decode(errors='replace')}").value


@lru_cache(maxsize=64)
def results_format(accept: str) -> ox.QueryResultsFormat:
    example = "application/sparql-results+json or text/tab-separated-values"
    return _negotiated(accept, ox.QueryResultsFormat.from_media_type, ox.QueryResultsFormat.JSON, example)


@lru_cache(maxsize=64)
def rdf_format(accept: str, needs_graphs: bool = False) -> ox.RdfFormat:
    def known(media_type: str) -> ox.RdfFormat | None:
        syntax = ox.RdfFormat.from_media_type(media_type)
        return syntax if syntax and (syntax.supports_datasets or not needs_graphs) else None

    example = f"application/n-quads or {'application/trig' if needs_graphs else 'text/turtle'}"
    return _negotiated(accept, known, ox.RdfFormat.N_QUADS, example)


def _negotiated(accept: str, known: Callable[[str], F | None], default: F, example: str) -> F:
    for _, kind in sorted(_ranges(accept or "*/*"), key=lambda each: -each[0]):
        if found := default if kind in ("*/*", "application/*", "text/*") else known(kind):
            return found
    raise HTTPException(406, f"the Accept header has no format for this answer, such as {example}")


def _ranges(accept: str) -> Iterator[tuple[float, str]]:
    for kind, *parameters in (map(str.strip, each.split(";")) for each in accept.split(",")):
        weight = 1.0
        with suppress(ValueError):
            weight = next((float(each[2:]) for each in parameters if each.startswith("q=")), 1.0)
        if weight > 0:
            yield weight, kind.lower()
