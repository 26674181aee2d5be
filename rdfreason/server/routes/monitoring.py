"""`/status` and `/metrics`, which wait for neither the keeper nor a reader."""

import json
from collections.abc import Mapping
from datetime import datetime

import psutil
from starlette.requests import Request
from starlette.responses import Response

from rdfreason import __version__
from rdfreason.server.endpoint import Endpoint


async def status(endpoint: Endpoint, _: Request) -> Response:
    keeper = endpoint.keeper
    server = {
        "version": __version__,
        "started": endpoint.started,
        "last_write": keeper.last_write,
        "read_only": endpoint.settings.read_only,
        "writes": endpoint.writes,
        "waiting_writes": endpoint.turns.waiting,
        "running_queries": endpoint.readers.running,
        "reload_error": endpoint.reload_error,
    }
    shown = vars(keeper.report()) | {"stated": keeper.stated, "prefixes": keeper.prefixes, "server": server}
    return Response(json.dumps(shown, default=vars) + "\n", media_type="application/json")


async def metrics(endpoint: Endpoint, _: Request) -> Response:
    keeper, report = endpoint.keeper, endpoint.keeper.report()
    gauges = {
        "stated_triples": ("Triples that are reasoned on.", keeper.stated),
        "inferred_triples": ("Triples in the inferred graph.", report.inferred),
        "consistent": ("Whether the data has no conflict.", bool(report.consistent)),
        "complete": ("Whether no fact can be missing.", report.complete),
        "set_aside": ("Records that are set aside.", len(report.set_aside) + len(report.set_aside_axioms)),
        "waiting_writes": ("Writes and questions that wait for their turn.", endpoint.turns.waiting),
        "running_queries": ("Queries that are running.", endpoint.readers.running),
        "reload_failed": (
            "Whether the last reload of the ontology was refused.",
            bool(endpoint.reload_error),
        ),
        "start_time_seconds": ("When it started.", datetime.fromisoformat(endpoint.started).timestamp()),
        "resident_memory_bytes": ("The memory of the process.", psutil.Process().memory_info().rss),
    }
    lines = [
        line for name, (text, n) in gauges.items() for line in _metric(name, "gauge", text, {"": int(n)})
    ]
    by_status = {f'{{status="{status}"}}': number for status, number in sorted(endpoint.statuses.items())}
    lines += _metric("responses_total", "counter", "Answers, by their HTTP status.", by_status)
    writes = {"_count": endpoint.writes, "_sum": round(endpoint.write_seconds, 6)}
    lines += _metric("write_seconds", "summary", "Accepted writes, with their wait.", writes)
    return Response("\n".join([*lines, ""]), media_type="text/plain; version=0.0.4")


def _metric(name: str, kind: str, meaning: str, samples: Mapping[str, float]) -> list[str]:
    name = f"rdfreason_{name}"
    values = (f"{name}{ending} {value}" for ending, value in samples.items())
    return [f"# HELP {name} {meaning}", f"# TYPE {name} {kind}", *values]
