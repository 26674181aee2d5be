import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph as ox
import pytest

from rdfreason.errors import InputError, LimitError
from rdfreason.server.updates import Forbidden, net_change

OWN = "<urn:rdfreason:inferred>"
DATA = f"<a:s> <a:p> <a:d> GRAPH <a:g> {{ <a:s> <a:p> <a:n> }} GRAPH {OWN} {{ <a:s> <a:p> <a:i> }}"


def change(text, **options):
    store = ox.Store()
    store.update(f"INSERT DATA {{ {DATA} }}")
    return net_change(text, store, is_own=lambda graph: str(graph) == OWN, **options)


def added(text, **options):
    return sorted(map(str, change(text, **options).added))


def found(where, clauses="", **options):
    quads = change(f"INSERT {{ <a:r> <a:found> ?o }} {clauses} WHERE {{ {where} }}", **options).added
    return "".join(sorted(quad.object.value[2:] for quad in quads))


@pytest.mark.parametrize(
    "text",
    [
        f"INSERT DATA {{ GRAPH {OWN} {{ <a:s> <a:p> 1 }} }}",
        "PREFIX r: <urn:rdfreason:> DELETE DATA { GRAPH r:inferred { <a:s> <a:p> 1 } }",
        r"DELETE WHERE { GRAPH <urn:rdfreason:\u0069nferred> { ?s ?p ?o } }",
        f"WITH {OWN} INSERT {{ ?s ?p 1 }} WHERE {{ FILTER(false) }}",
        f"CLEAR ALL; DROP SILENT GRAPH {OWN}",
        f"CLEAR GRAPH {OWN}",
        f"CREATE SILENT GRAPH {OWN}",
        f"ADD DEFAULT TO {OWN}",
        f"COPY <a:g> TO GRAPH {OWN}",
        f"MOVE {OWN} TO DEFAULT",
        f"LOAD <a:file> INTO GRAPH {OWN}",
    ],
)
def test_an_own_graph_cannot_be_a_target(text):
    with pytest.raises(Forbidden, match="is kept by rdfreason"):
        change(text, allow_load=True)


@pytest.mark.parametrize(
    "text", ["DROP ALL", "DELETE WHERE { ?s ?p ?o }; DELETE WHERE { GRAPH ?g { ?s ?p ?o } }; DROP NAMED"]
)
def test_dropping_everything_passes_over_own_graphs(text):
    dropping = change(text)
    assert sorted(quad.object.value for quad in dropping.removed) == ["a:d", "a:n"]
    assert dropping.dropped == [ox.NamedNode("a:g")]


def test_a_variable_graph_of_a_template_passes_over_own_graphs():
    templates = "DELETE { GRAPH ?g { <a:s> <a:p> <a:i> } } INSERT { GRAPH ?g { <a:s> <a:p> <a:x> } }"
    edit = change(f"{templates} WHERE {{ VALUES ?g {{ {OWN} <a:g> }} }}")
    assert ([*map(str, edit.added)], edit.removed) == (["<a:s> <a:p> <a:x> <a:g>"], [])


@pytest.mark.parametrize(
    ("where", "clauses", "objects"),
    [
        ("?s ?p ?o", "", "d"),
        ("GRAPH ?g { ?s ?p ?o }", "", "n"),
        ("?s ?p ?x.graph#\n$g{ SELECT ?o { ?s ?p ?o } }", "", "n"),
        (f"VALUES ?g {{ {OWN} }} GRAPH ?g {{ ?s ?p ?o }}", "", ""),
        (f"GRAPH {OWN} {{ ?s ?p ?o }}", "", "i"),
        (f"GRAPH {OWN} {{ ?s ?p ?x }} GRAPH ?g {{ ?s ?p ?o }}", "", "n"),
        (f"GRAPH {OWN} {{ ?s ?p ?x }} GRAPH ?g {{ ?s ?p ?y GRAPH ?h {{ ?s ?p ?o }} }}", "", "n"),
        (f"GRAPH {OWN} {{ ?s ?p ?o }} FILTER NOT EXISTS {{ GRAPH ?g {{ ?s ?p ?o }} }}", "", "i"),
        ("?s ?p ?o", f"USING {OWN} USING <a:g>", "in"),
        ("GRAPH ?g { ?s ?p ?o }", f"USING NAMED {OWN}", "i"),
    ],
)
def test_the_inferred_graph_is_seen_only_by_its_name(where, clauses, objects):
    assert found(where, clauses) == objects


def test_the_inferred_graph_can_be_copied():
    assert added(f"COPY {OWN} TO <a:h>") == ["<a:s> <a:p> <a:i> <a:h>"]


def test_the_protocol_can_give_the_graphs_unless_the_update_does():
    graphs = [ox.NamedNode("a:g")]
    assert found("?s ?p ?o", using=graphs) == found("GRAPH ?g { ?s ?p ?o }", using_named=graphs) == "n"
    assert found("?s ?p ?o", using_named=graphs) == found("GRAPH ?g { ?s ?p ?o }", using=graphs) == ""
    with pytest.raises(InputError, match="USING or WITH"):
        found("?s ?p ?o", "USING <a:g>", using=graphs)


def test_declarations_hold_from_where_they_stand():
    text = """PREFIX : <x/> INSERT DATA { :s :p <o> } ; VERSION "1.2" BASE <b/> # a comment
        INSERT { :s :p ?o } WHERE { BIND(IRI("o") AS ?o) } ; prefix:<y/> INSERT DATA {:s :p <o>};BASE <c/>"""
    assert added(text, base_iri="http://e/") == [
        "<http://e/b/y/s> <http://e/b/y/p> <http://e/b/o>",
        "<http://e/x/s> <http://e/x/p> <http://e/b/o>",
        "<http://e/x/s> <http://e/x/p> <http://e/o>",
    ]


@pytest.mark.parametrize(
    "text", ["", " # nothing", "PREFIX a: <a:>", "INSERT DATA { <a:s> <a:p> <a:d> };", "MOVE <a:g> TO <a:g>"]
)
def test_an_update_can_change_nothing(text):
    assert not any(vars(change(text)).values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "CLEAR ALL;\nCLEAR ALL;\n  INSERT DATA { <a:s> <a:p> }",
            "line 3: not SPARQL at or before column 29",
        ),
        ("CLEAR ALL;;", "line 1: not SPARQL"),
        ("INSERT DATA { <a:s> <a:p> 'open }", "not SPARQL"),
        ('INSERT DATA { <a:s> <a:p> ("""a") }; CLEAR ALL', "is not closed"),
        ("INSERT DATA { <a:s> <a:p> 1 } }", "not SPARQL"),
        ("INSERT DATA { a:s a:p 1 }", "the prefix a: is not declared"),
        ("INSERT DATA { <s> <p> 1 }", "not SPARQL"),
        ("PREFIX a: <http://a/%> CLEAR ALL", "not SPARQL"),
        ("SELECT * { ?s ?p ?o }", "not SPARQL"),
        ("DELETE DATA { _:b <a:p> 1 }", "blank nodes are not allowed"),
        ("INSERT DATA { _:b <a:p> 1 }; INSERT DATA { <a:s> <a:p> _:b. }", "_:b is used in two operations"),
        ("INSERT DATA { <a:s> <a:p> '\ud800' }", "UTF-8"),
        ("DROP GRAPH <a:g>; CLEAR GRAPH <a:g>", "<a:g> does not exist"),
        (f"INSERT {{}} WHERE {{ GRAPH {OWN} {{}} GRAPH ?g {{ SELECT ?o {{ ?s ?p ?o }} }} }}", "subquery"),
        ("CREATE GRAPH <a:g>", "<a:g> exists already"),
        ("INSERT { ?s ?p ?o } WHERE { BIND(<a:unknown>(1) AS ?o) }", "WHERE failed"),
    ],
)
def test_a_bad_update_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        change(text)


def test_a_long_update_can_be_ended():
    calls = []

    def at_most_thrice():
        calls.append(1)
        if len(calls) > 3:
            raise LimitError("too long")

    endless = " ".join(f"VALUES ?v{i} {{ 0 1 2 3 4 5 6 7 8 9 }}" for i in range(5))
    with pytest.raises(LimitError):
        found(endless, between_steps=at_most_thrice)


@pytest.fixture
def remote():
    """Gives the address of a server on loopback, and the paths that it is asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.answer("text/turtle", b"<a:s> <a:p> <a:far> ." + b" bad" * (self.path == "/bad"))

        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.answer("text/tab-separated-values", b"?o\n<a:far>\n")

        def answer(self, media_type, body):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", media_type)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_load_and_service_reach_nothing_unless_allowed(remote):
    url, asked = remote
    for text in (
        f"LOAD <{url}>",
        f'INSERT DATA {{ [] a ("""a") }} # \\q\n; LOAD <{url}>; INSERT DATA {{ [] a ("""b") #"\n}}',
        f"CLEAR ALL#\r;loadSILENT<{url}>",
        f"INSERT {{}} WHERE {{ ?s ?p ?o.service<{url}>{{}} }}",
        rf"PREFIX a: <a:> INSERT {{}} WHERE {{ BIND(a:\# AS ?x) FILTER EXISTS {{ SERVICE <{url}> {{}} }} }}",
    ):
        with pytest.raises(Forbidden, match="reaches the network"):
            change(text)
    with pytest.raises(InputError, match="not SPARQL"):
        change(f"LOAD <{url}>; nonsense", allow_load=True)
    assert found(f"BIND(<a:service> AS ?o) BIND('; LOAD <{url}>' AS ?service)") == "service"
    assert added("PREFIX load: <a:> INSERT DATA { load:load load:service 'load'@en-download }")
    assert not asked


def test_load_and_service_work_where_allowed(remote):
    url, _ = remote
    assert added(f"LOAD <{url}> INTO GRAPH <a:h>", allow_load=True) == ["<a:s> <a:p> <a:far> <a:h>"]
    assert added(f"LOAD SILENT <{url}/bad>", allow_load=True) == []
    with pytest.raises(InputError, match="LOAD .* failed"):
        change(f"LOAD <{url}/bad>", allow_load=True)
    assert found(f"SERVICE <{url}> {{ ?s ?p ?o }}", allow_service=True) == "far"
