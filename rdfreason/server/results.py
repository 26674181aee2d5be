"""Oxigraph's results in the format that a client accepts."""

from collections.abc import Callable
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.server.protocol import rdf_format, results_format
from rdfreason.server.readers import ReaderGoneError, Sink


def write_results(evaluate: Callable[[], Any], accept: str, sink: Sink) -> None:
    output: Any = sink
    try:
        if isinstance(results := evaluate(), ox.QuerySolutions | ox.QueryBoolean):
            sink.headers["content-type"] = (form := results_format(accept)).media_type
            results.serialize(output, form)
            return
        sink.headers["content-type"] = (syntax := rdf_format(accept)).media_type
        if isinstance(results, ox.QueryTriples):
            results.serialize(output, syntax)
        else:
            ox.serialize(results, output, syntax)
    except ReaderGoneError:
        raise
    except (
        RuntimeError,
        SyntaxError,
        OSError,
    ) as error:  # such as an unknown function
        raise InputError(f"the query: {error}") from None
    finally:
        results = None  # An error may keep this frame, and be collected on another thread.
