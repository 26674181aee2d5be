"""Servers on a loopback port, and a client that keeps its connection."""

import http.client
import shutil
import socket
import subprocess
import sysconfig
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import click
import psutil

from benchmarks.measure import Command
from benchmarks.workspace import RDFREASON, Dataset

TSV = "text/tab-separated-values"


class Client:
    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=300)

    def close(self) -> None:
        self._connection.close()

    def send(self, route: str, text: str, accept: str = TSV) -> http.client.HTTPResponse:
        headers = {"Content-Type": f"application/sparql-{route}", "Accept": accept}
        self._connection.request("POST", f"/{route}", text.encode(), headers)
        return self._connection.getresponse()

    def answer(self, route: str, text: str, accept: str = TSV) -> bytes:
        body = (response := self.send(route, text, accept)).read()
        if response.status >= 300:
            raise click.ClickException(f"status {response.status} for {text[:200]}: {body[:300]!r}")
        return body


@dataclass(frozen=True)
class Endpoint:
    process: subprocess.Popen[bytes]
    port: int
    seconds_to_start: float

    def client(self) -> closing[Client]:
        return closing(Client(self.port))

    def megabytes(self) -> float:
        return psutil.Process(self.process.pid).memory_info().rss / 1e6


def ours(store: Path, dataset: Dataset) -> Command:
    return [*RDFREASON, "serve", store, *(part for file in dataset.ontology for part in ("--tbox", file))]


def oxigraph(store: Path) -> Command:
    program = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or "oxigraph"
    return [program, "serve", "--location", store, "--union-default-graph"]


@contextmanager
def running(command: Command, timeout: float) -> Iterator[Endpoint]:
    """Gives the server once it has answered a query. It ends by SIGTERM."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    start = time.perf_counter()
    with subprocess.Popen([*command, "--bind", f"127.0.0.1:{port}"], stderr=subprocess.DEVNULL) as process:
        try:
            while not _answers(port):
                if process.poll() is not None or time.perf_counter() - start > timeout:
                    raise click.ClickException(f"did not start: {' '.join(map(str, command))}")
                time.sleep(0.02)
            yield Endpoint(process, port, time.perf_counter() - start)
        finally:
            process.terminate()


def _answers(port: int) -> bool:
    with closing(Client(port)) as client:
        try:
            return bool(client.answer("query", "ASK {}"))
        except ConnectionError:
            return False
