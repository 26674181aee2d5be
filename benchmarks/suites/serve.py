"""`rdfreason serve`, beside `oxigraph serve` with the same inferred graph."""

import shutil
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks.endpoints import Endpoint, ours, oxigraph, running
from benchmarks.table import print_header, print_row
from benchmarks.university.vocabulary import NAMESPACE
from benchmarks.workspace import Dataset, Workspace

CLIENTS = 8
_ROWS = 1_000_000
_JSON = "application/sparql-results+json"
_ROUNDS = 2


class Figures(NamedTuple):
    update_median: float
    update_99th: float
    updates_per_second: float
    query_median: float
    queries_per_second: float
    large_result: float
    growth_mb: float


_TITLES = (
    "a one-triple update, median, ms",
    "a one-triple update, 99th percentile, ms",
    f"updates from {CLIENTS} clients, per second",
    "a small query, median, ms",
    f"small queries from {CLIENTS} clients, per second",
    "a result of up to a million rows, s",
    "memory that this result takes, MB",
)


def serve(workspace: Workspace, dataset: Dataset, count: int, seed: int) -> None:
    facts = Random(seed).sample(dataset.data[0].read_text("utf-8").splitlines(), count)
    with workspace.fresh_store(dataset.data) as store:
        with running(ours(store, dataset), workspace.timeout) as endpoint:
            first = endpoint.seconds_to_start
        copy = shutil.copytree(store, store.with_name("copy"))
        with running(oxigraph(copy), workspace.timeout) as endpoint:
            theirs = _measured(endpoint, facts)
        with running(ours(store, dataset), workspace.timeout) as endpoint:
            figures = _measured(endpoint, facts)
        with running(ours(store, dataset), workspace.timeout) as endpoint:
            again = endpoint.seconds_to_start
    print_header(dataset.name, "rdfreason serve", "oxigraph serve", "ratio")
    for title, our, their in zip(_TITLES, figures, theirs, strict=True):
        ratio = None if title.endswith("MB") else f"{our / their:,.2f}×"
        print_row(title, _shown(our), _shown(their), ratio)
    print_row("the first start, s", _shown(first), None, None)
    print_row("a restart after SIGTERM, s", _shown(again), None, f"{again / first:.2f}× the first")


def _measured(endpoint: Endpoint, facts: Sequence[str]) -> Figures:
    """Each fact is removed and then put back, so the data ends as it began."""
    queries = [f"SELECT * {{ {fact.split()[0]} a ?class ; <{NAMESPACE}name> ?name }}" for fact in facts]
    seconds, growth = min(_large_result(endpoint) for _ in range(_ROUNDS))
    query_times = _times(endpoint, "query", queries * 2)[len(queries) :]
    queries_per_second = _rate(endpoint, "query", [queries] * CLIENTS)
    update_times = _times(endpoint, "update", _updates(facts))
    updates_per_second = _rate(endpoint, "update", [_updates(facts[n::CLIENTS]) for n in range(CLIENTS)])
    median, slow = 1000 * np.percentile(update_times, [50, 99])
    query_median = 1000 * float(np.median(query_times))
    return Figures(median, slow, updates_per_second, query_median, queries_per_second, seconds, growth)


def _updates(facts: Sequence[str]) -> list[str]:
    return [f"{verb} DATA {{ {fact} }}" for fact in facts for verb in ("DELETE", "INSERT")]


def _times(endpoint: Endpoint, route: str, texts: Sequence[str]) -> list[float]:
    times = []
    with endpoint.client() as client:
        for text in texts:
            start = time.perf_counter()
            client.answer(route, text, _JSON)
            times.append(time.perf_counter() - start)
    return times


def _rate(endpoint: Endpoint, route: str, shares: Sequence[Sequence[str]]) -> float:
    start = time.perf_counter()
    with ThreadPoolExecutor(len(shares)) as pool:
        done = sum(map(len, pool.map(lambda texts: _times(endpoint, route, texts), shares)))
    return done / (time.perf_counter() - start)


def _large_result(endpoint: Endpoint) -> tuple[float, float]:
    """Gives its seconds, and how far the server's memory has grown meanwhile."""
    before = peak = endpoint.megabytes()
    with endpoint.client() as client:
        start = time.perf_counter()
        response = client.send("query", f"SELECT * {{ ?s ?p ?o }} LIMIT {_ROWS}", _JSON)
        while response.read(2**22):
            peak = max(peak, endpoint.megabytes())
        return time.perf_counter() - start, peak - before


def _shown(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.2f}"
