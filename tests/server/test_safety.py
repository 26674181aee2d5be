"""Who gets in, and what a server does past its limits."""

import base64
import http.client
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode

import pytest

from tests.support.helpers import command, triples
from tests.support.serving import serving
from tests.support.stores import published, stopped_worker

ASK = "/query?query=ASK%7B%7D"
ENDLESS = " ".join(f"VALUES ?{name} {{ {' '.join(map(str, range(100)))} }}" for name in "abcdef")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Host": "[::1]:7878"}, 200),
        ({"Host": "rebound.example"}, 403),
        (
            {"Host": "rebound.example", "Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"},
            403,
        ),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_a_page_of_another_origin_can_neither_read_nor_write(shared_server, headers, status):
    assert shared_server.response("GET", ASK, headers=headers).status == status
    assert (shared_server.write("CLEAR ALL", headers).status == 403) == (status == 403)


def test_an_address_beyond_loopback_needs_a_choice(tmp_path):
    refused = command("serve", tmp_path / "store", "--bind", "0.0.0.0:0")
    assert refused.returncode == 2 and "RDFREASON_TOKEN" in refused.stderr and not os.listdir(tmp_path)


def test_an_address_in_use_is_refused_before_a_store_is_made(shared_server, tmp_path):
    refused = command("serve", tmp_path / "store", "--bind", f"127.0.0.1:{shared_server.port}")
    assert refused.returncode == 2 and "cannot listen" in refused.stderr and not os.listdir(tmp_path)


def test_a_token_guards_all_but_the_page(tmp_path, tbox):
    origin, options = "https://app.example", ("--tbox", tbox, "--read-only", "--cors", "https://app.example")
    with serving(tmp_path / "store", *options, env={"RDFREASON_TOKEN": "sesame"}) as server:
        for path in ASK, "/store", "/status", "/metrics", "/ask", "/explain", "/update", "/load", "/other":
            assert server.response("GET", path, headers={"Authorization": "Bearer sesam"}).status == 401
        assert "script-src 'self'" in server.response("GET", "/").getheader("Content-Security-Policy")
        for key in "Bearer sesame", "Basic " + base64.b64encode(b"anyone:sesame").decode():
            response = server.response("GET", ASK, headers={"Authorization": key, "Origin": origin})
            assert response.status == 200 and response.getheader("Access-Control-Allow-Origin") == origin
        assert "read-only" in server.write("CLEAR ALL", {"Authorization": key}).text
        preflight = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        assert server.response("OPTIONS", "/query", headers=preflight).status == 200


def test_a_query_that_runs_on_holds_up_nothing_else(tmp_path, tbox):
    with serving(tmp_path / "store", "--tbox", tbox, "--max-queries", "1", "--max-body", "1k") as server:
        with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as idle:
            idle.request("GET", "/query?" + urlencode({"query": f"SELECT * {{ {ENDLESS} }}"}))
            wait_until(lambda: server.status()["server"]["running_queries"])
            assert server.response("GET", ASK).status == 503
            assert server.write("INSERT DATA { :tom a :Cat }").status == 204
        wait_until(lambda: not server.status()["server"]["running_queries"])
        assert server.write("#" * 1024).status == 413
        chunks = server.response("POST", "/store", iter([b"#" * 600] * 2), {"Content-Type": "text/turtle"})
        assert chunks.status == 413


def test_a_query_that_keeps_the_parser_holds_up_no_write(tmp_path, tbox):
    patch = "from rdfreason.sources.store import query_text; query_text._RDFLIB_PARSER.acquire()"
    with serving(tmp_path / "store", "--tbox", tbox, patch=patch) as server:
        update = "INSERT DATA { :tom a :Cat } ; INSERT { ?x :owns :toy } WHERE { ?x a :Cat }"
        assert server.write(update).status == 204 and server.status()["stated"] == 2


def test_no_results_are_left_for_another_thread_to_collect(tmp_path, tbox):
    with serving(tmp_path / "store", "--tbox", tbox) as server:
        server.write("INSERT DATA { :tom a :Cat GRAPH :g { :tom a :Cat } }")
        for query in "SELECT * { ?s a/a ?o }", "SELECT * { ?s a :Cat FILTER(<a:unknown>(?s)) }":
            for accept in "text/csv", "text/turtle":
                server.get("/query", {"Accept": accept}, query=query)
        server.write("CLEAR ALL")
        assert server.stop() == 0 and "unsendable" not in server.rest_of_log()
    assert (tmp_path / "store" / "rdfreason-state").exists()


def test_sigterm_finishes_the_write_in_hand_and_refuses_those_that_wait(tmp_path, tbox):
    patch = "stop_at('rdfreason.server.keeper.Keeper.write', 'before')"
    with serving(tmp_path / "store", "--tbox", tbox, "--max-writes", "1", patch=patch) as server:
        with ThreadPoolExecutor() as pool:
            first = pool.submit(server.write, "INSERT DATA { :tom a :Cat }")
            stopped_worker(server.process)
            second = pool.submit(server.write, "INSERT DATA { :bo a :Cat }")
            wait_until(lambda: server.status()["server"]["waiting_writes"])
            assert server.write("CLEAR ALL").status == 503 and server.select("SELECT * { ?s ?p ?o }") == []
            server.process.send_signal(signal.SIGTERM)
            wait_until(lambda: "stopping" in server.write("CLEAR ALL").text)
            server.process.stdin.close()
        assert (first.result().status, second.result().status, server.process.wait(60)) == (204, 503, 0)
    assert published(tmp_path / "store") == triples(":tom a :Animal .")


def test_a_write_past_its_time_changes_nothing(tmp_path, tbox):
    patch = """
import time, types
from rdfreason.server import keeper, turns
late, require = [], keeper.Keeper._require_result
turns.time = types.SimpleNamespace(monotonic=lambda: 1000 * len(late))
def slowly(self, after, text):
    late.extend([1] * (len(after.source.table) == 3))
    require(self, after, text)
keeper.Keeper._require_result = slowly
"""
    with serving(tmp_path / "store", "--tbox", tbox, "--timeout", "60", patch=patch) as server:
        server.write("INSERT DATA { :tom a :Cat }")
        refused = server.write("INSERT DATA { :al a :Cat . :ed a :Cat }")
        assert refused.status == 503 and "time limit" in refused.text
        server.write("INSERT DATA { :bo a :Cat }")
        assert server.published() == triples(":tom a :Animal . :bo a :Animal .")


def test_a_query_is_right_though_a_graph_comes_between_its_list_and_its_snapshot(tmp_path, tbox):
    patch = "stop_at('rdfreason.server.queries.answering._answered', 'before')"
    with serving(tmp_path / "store", "--tbox", tbox, patch=patch) as server, ThreadPoolExecutor() as pool:
        query = pool.submit(server.select, "SELECT ?k { :tom a ?k }")
        stopped_worker(server.process)
        server.write("INSERT DATA { GRAPH :new { :tom a :Cat } }")
        server.process.stdin.close()
        assert query.result() == ["Animal", "Cat"]
