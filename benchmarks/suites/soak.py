"""Readers and writers on `rdfreason serve` for some minutes, with kills in between. Any fault ends it."""

import http.client
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import click
import pyoxigraph as ox

import rdfreason
from benchmarks.endpoints import Client, Endpoint, ours, running
from benchmarks.product import INFERRED_GRAPH
from benchmarks.table import print_header, print_row
from benchmarks.university.vocabulary import NAMESPACE, individual, link
from benchmarks.workspace import Dataset, Workspace

_WRITERS, _READERS, _FACTS_EACH = 3, 3, 200
_PAUSE = 0.01
_LIVES = [(0.05, "kill"), (0.05, "term"), (0.1, "kill"), (0.05, "kill"), (0.7, "kill"), (0.05, "term")]
"""Each life of the server: its share of the time, and the signal that ends it amid the requests."""

_HEADS = f"?x <{NAMESPACE}heads> <http://example.org/soak>"
_WORKS = f"?x <{NAMESPACE}worksFor> <http://example.org/soak>"
_STALE = f"SELECT ?x {{ {{ {_HEADS} MINUS {{ {_WORKS} }} }} UNION {{ {_WORKS} MINUS {{ {_HEADS} }} }} }}"
"""Has a row if a query sees a fact without its consequence, or the reverse."""


class _Writer:
    """Alone edits some quads, and so knows which of them the store must have."""

    def __init__(self, number: int, facts: list[str], seed: int) -> None:
        self._number, self._dice = number, Random(f"{seed} {number}")
        self.expected: dict[str, bool | None] = dict.fromkeys(facts, True)
        """None is for a write that got no answer."""

    def write(self, client: Client) -> None:
        quad = self._dice.choice(list(self.expected))
        if self._dice.random() < 0.3:
            name = individual(f"soak/{self._number}/{self._dice.getrandbits(48)}")
            quad = link(name, "heads", individual("soak")).strip()
            quad = f"GRAPH {individual(f'soak/{self._dice.randrange(3)}')} {{ {quad} }}"
        if len(newcomers := [each for each in self.expected if each.startswith("GRAPH")]) > 20:
            quad = newcomers[0]
        adds, self.expected[quad] = self.expected.get(quad, False) is False, None
        response = client.send("update", f"{'INSERT' if adds else 'DELETE'} DATA {{ {quad} }}")
        response.read()
        self.expected[quad] = adds if response.status == 204 else None
        if response.status not in (204, 503):
            raise click.ClickException(f"status {response.status} for a write")
        if quad.startswith("GRAPH") and self.expected[quad] is False:
            del self.expected[quad]

    def check(self, client: Client) -> None:
        for quad, expected in self.expected.items():
            self.expected[quad] = found = client.answer("query", _ask(quad)).strip() == b"true"
            if expected not in (None, found):
                raise click.ClickException(f"an acknowledged write was lost: {quad}")


def _ask(quad: str) -> str:
    """The default graph has the inferences too, and a fact that was removed may still follow."""
    if quad.startswith("GRAPH"):
        return f"ASK {{ {quad} }}"
    return f"ASK {{ {quad} FILTER NOT EXISTS {{ GRAPH {INFERRED_GRAPH} {{ {quad} }} }} }}"


def _read(client: Client) -> None:
    if len(stale := client.answer("query", _STALE).split()) > 1:
        raise click.ClickException(f"a query saw a stale inference: {stale}")


def soak(workspace: Workspace, dataset: Dataset, minutes: float, seed: int) -> None:
    facts = Random(seed).sample(dataset.data[0].read_text("utf-8").splitlines(), _WRITERS * _FACTS_EACH)
    writers = [_Writer(number, facts[number::_WRITERS], seed) for number in range(_WRITERS)]
    print_header("life, s", "ended by", "writes", "queries", "MB after each quarter", "inferred, as afresh")
    with workspace.fresh_store(dataset.data) as store:
        for share, ending in _LIVES:
            with running(ours(store, dataset), workspace.timeout) as endpoint:
                with endpoint.client() as client:
                    for writer in writers:
                        writer.check(client)
                done, sizes = _live(endpoint, writers, seconds := 60 * minutes * share, ending)
            memory = " ".join(f"{size:,.0f}" for size in sizes)
            print_row(round(seconds), ending, done["write"], done["_read"], memory, _compared(store, dataset))
        with running(ours(store, dataset), workspace.timeout) as endpoint, endpoint.client() as client:
            for writer in writers:
                writer.check(client)


def _live(
    endpoint: Endpoint, writers: list[_Writer], seconds: float, ending: str
) -> tuple[Counter[str], list[float]]:
    done, sizes, is_ending = Counter[str](), [], False

    def repeat(step: Callable[[Client], None]) -> None:
        with endpoint.client() as client:
            try:
                while endpoint.process.poll() is None:
                    step(client)
                    done[step.__name__] += 1
                    time.sleep(_PAUSE)
            except (OSError, http.client.HTTPException):
                if not is_ending:
                    raise

    with ThreadPoolExecutor(_WRITERS + _READERS) as pool:
        clients = [pool.submit(repeat, step) for step in (*(w.write for w in writers), *[_read] * _READERS)]
        try:
            for _ in range(4):
                time.sleep(seconds / 4)
                sizes.append(endpoint.megabytes())
        finally:
            is_ending = True
            (endpoint.process.kill if ending == "kill" else endpoint.process.terminate)()
    for client in clients:
        client.result()
    return done, sizes


def _compared(store: Path, dataset: Dataset) -> int:
    """Gives the size of the inferred graph. A run that reads the store anew must find nothing to change."""
    report = rdfreason.materialize(ox.Store.read_only(str(store)), dataset.ontology, dry_run=True)
    if report.added or report.removed:
        raise click.ClickException(f"a fresh run differs: {report.would_add[:3]} {report.would_remove[:3]}")
    return report.inferred
