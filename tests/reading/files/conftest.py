import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.support.helpers import PREFIXES


@pytest.fixture
def web(monkeypatch):
    """A server whose `pages` map a path to Turtle or JSON, or to another path to redirect to."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            page = server.pages.get(self.path, "")
            self.send_response(302 if page.startswith("/") else 200 if page else 404)
            self.send_header("Location", page.split()[0] if page else "")
            self.end_headers()
            self.wfile.write((page if page.startswith("{") else PREFIXES + page).encode())

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.asked, server.url = {}, [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
