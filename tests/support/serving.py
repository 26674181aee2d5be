"""`rdfreason serve` as a process of its own, on a loopback port."""

import http.client
import json
import queue
import signal
import threading
from contextlib import closing, contextmanager
from urllib.parse import urlencode

import pyoxigraph as ox

from tests.support.forked import Forked
from tests.support.helpers import PREFIXES
from tests.support.servers import Server

SPARQL_PREFIXES = PREFIXES.replace("@prefix", "PREFIX").replace("> .", ">")


class OurServer(Server):
    def __init__(self, process):
        self.process, self.log, self._lines = process, [], queue.SimpleQueue()
        threading.Thread(target=lambda: [*map(self._lines.put, process.stderr), self._lines.put("")]).start()
        super().__init__(int(self.logged("Serving at").rstrip("/\n").rpartition(":")[2]))

    def logged(self, text):
        """Waits for the next line of the log that has the text."""
        while line := self._lines.get(timeout=60):
            self.log.append(line)
            if text in line:
                return line
        raise AssertionError(f"the server ended with {self.process.wait(60)}: {''.join(self.log)}")

    def rest_of_log(self):
        return "".join(iter(self._lines.get, ""))

    def response(self, method, path, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            response.text = response.read().decode()
            return response

    def get(self, path, headers=None, **parameters):
        return self.response("GET", f"{path}?{urlencode(parameters)}", None, headers)

    def write(self, update, headers=None):
        headers = {"Content-Type": "application/sparql-update"} | (headers or {})
        return self.response("POST", "/update", (SPARQL_PREFIXES + update).encode(), headers)

    def select(self, query, **parameters):
        """Gives the sorted rows, each as the local names and values of its terms."""
        response = self.get("/query", query=SPARQL_PREFIXES + query, **parameters)
        assert response.status == 200, response.text
        rows = ox.parse_query_results(response.text, ox.QueryResultsFormat.JSON)
        return sorted(
            " ".join(term.value.split("#")[-1].split("/")[-1] for term in row if term) for row in rows
        )

    def status(self):
        return json.loads(self.get("/status").text)

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(60)


@contextmanager
def serving(store, *options, env=None, patch=""):
    """It ends by `kill -9`, unless the test has stopped it. The code in `patch` runs before it starts."""
    patch = f"os.environ.update({env or {}!r})\n{patch}"
    with Forked(["serve", store, "--bind", "127.0.0.1:0", *options], patch) as process:
        yield OurServer(process)
