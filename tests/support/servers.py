"""The real `oxigraph serve` on a loopback port, and a proxy in front of it that can misbehave."""

import http.client
import shutil
import socket
import subprocess
import sysconfig
import threading
import time
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pyoxigraph as ox

from tests.support.helpers import INFERRED, PREFIXES


class Server:
    def __init__(self, port):
        self.port, self.url = port, f"http://127.0.0.1:{port}"

    def request(self, method, path, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body or None, headers or {})
            response = connection.getresponse()
            return response.status, response.read()

    def post(self, path, content_type, text):
        status, body = self.request("POST", path, text.encode(), {"Content-Type": content_type})
        assert status < 300, body
        return body

    def update(self, text):
        self.post("/update", "application/sparql-update", text)

    def put(self, trig):
        """Makes `trig` the whole of the default graph, and adds its named graphs."""
        self.update("CLEAR DEFAULT")
        self.post("/store?lenient", "application/trig", PREFIXES + trig)
        return self.url

    def quads(self):
        body = self.request("GET", "/store", headers={"Accept": "application/n-quads"})[1]
        return set(ox.parse(body, ox.RdfFormat.N_QUADS, lenient=True))

    def published(self):
        return {str(quad.triple) for quad in self.quads() if quad.graph_name == INFERRED}

    def rows(self, query):
        body = self.post("/query?union-default-graph", "application/sparql-query", query)
        return [tuple(row) for row in ox.parse_query_results(body, ox.QueryResultsFormat.JSON)]

    def graphs(self):
        return {graph.value for (graph,) in self.rows("SELECT ?g { GRAPH ?g {} }")}


@contextmanager
def served(*arguments):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    program = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or "oxigraph"
    words = [program, *map(str, arguments), "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        try:
            while not _listens(port):
                assert process.poll() is None
                time.sleep(0.02)
            yield Server(port)
        finally:
            process.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def proxied(server, meddle):
    """`meddle(request, forward)` gives a status and a body, and perhaps a false length; None hangs up."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            answer = meddle(self, lambda: server.request(self.command, self.path, body, dict(self.headers)))
            if answer:
                with suppress(OSError):
                    self.send_response(answer[0])
                    self.send_header("Content-Length", answer[2] if answer[2:] else len(answer[1]))
                    self.end_headers()
                    self.wfile.write(answer[1])

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_port}"
        finally:
            proxy.shutdown()
