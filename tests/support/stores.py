"""Stores on disk, and commands that can be stopped at a chosen point."""

import os
import pty
from contextlib import suppress

import pyoxigraph as ox

from rdfreason.sources.store.directory import Access
from rdfreason.sources.store.opening import opened
from rdfreason.sources.store.query import answered
from rdfreason.sources.store.query_text import Query
from tests.support.forked import Forked
from tests.support.helpers import INFERRED, PREFIXES, inferred, triples

ANIMALS = """
:Cat rdfs:subClassOf :Animal .
:owns a owl:ObjectProperty ; rdfs:subPropertyOf :keeps .
:nickname a owl:DatatypeProperty ; rdfs:subPropertyOf :name .
:Animal owl:disjointWith :Stone .
"""
SPARQL_PREFIX = "PREFIX : <http://example.com/> "
AWKWARD = r"""
:tom :nickname "a \"quote\"", "back\\slash\\", "\\u0022 } } ; DROP ALL ; #", "\\U00000022", "\\\\u005C",
  "two\nlines\r\tand a tab", "{ } <x> _:b", "'\'\"\"\"", "", "\u0000\u001B\u007F\u0085\u2028", "é😀"@fr,
  "a"@ar--rtl, -5, 1.0, 1.50, 1e3, "NaN"^^xsd:double, true, "x y"^^xsd:integer, "01"^^xsd:int, "x"^^:kind .
"""
ILLEGAL_IRIS = ["http://example.com/a b", 'http://example.com/"{x}|^`', "http://example.com/%zz", "relative"]
OVERLAPPING = """
:c1 a :Cat . :ann :owns :c1 .
:g { :c1 a :Cat . :c2 a :Cat . :ann :owns :c1 }
:h { :c2 a :Cat . :c3 a :Cat }
"""
QUERIES = [
    ("SELECT ?x { ?x a :Cat }", False, "c1 c2 c3"),
    ("SELECT ?x { ?x a :Cat }", True, "c1 c2 c3"),
    ("SELECT ?x { ?x a :Animal }", False, "c1 c2 c3"),
    ("SELECT ?x { ?x a :Animal }", True, ""),
    ("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", False, "8"),
    ("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", True, "4"),
    ("SELECT (COUNT(*) AS ?n) { :c1 a :Cat }", False, "1"),
    ("SELECT ?k { :ann :owns/a ?k }", False, "Animal Cat"),
    ("SELECT ?x { ?x a :Cat FILTER NOT EXISTS { ?y :keeps ?x } }", False, "c2 c3"),
    ("SELECT ?x { { ?x a :Animal } UNION { :ann :owns ?x } }", False, "c1 c1 c2 c3"),
    ("SELECT ?g { GRAPH ?g { :c2 a ?k } }", False, "g h urn:rdfreason:inferred"),
    ("SELECT ?g { GRAPH ?g { :c2 a ?k } }", True, "g h"),
    ("SELECT ?x { ?x a :Cat GRAPH :h { ?x a :Cat } }", False, "c2 c3"),
    ("SELECT ?x FROM :h { ?x a ?k }", False, "c2 c3"),
    ("SELECT ?x FROM :g FROM :h { ?x a :Cat }", False, "c1 c2 c3"),
    ("SELECT ?x FROM :h FROM <urn:rdfreason:inferred> { ?x a :Animal }", False, "c1 c2 c3"),
    ("SELECT ?x FROM :h FROM <urn:rdfreason:inferred> { ?x a :Animal }", True, ""),
    ("SELECT ?g FROM NAMED :h { { GRAPH ?g { :c2 a ?k } } UNION { ?g a :Cat } }", False, "h"),
    ("SELECT ?x FROM :g FROM NAMED :h { ?x a :Cat GRAPH ?g { ?x a ?k } }", False, "c2"),
    ("SELECT ?x FROM :g FROM :h { ?x a :Cat GRAPH ?g { ?x a ?k } }", False, ""),
    ("SELECT ?service { ?service a :Cat FILTER(?service != 'SERVICE <x> FROM') }", False, "c1 c2 c3"),
]
"""Over `OVERLAPPING`: the query, whether it is of the asserted triples alone, and its first column."""


def answer(location, text, asserted=False):
    with opened(location, Access.READ) as store:
        return answer_from(store, text, asserted)


def answer_from(store, text, asserted):
    with answered(store, Query(SPARQL_PREFIX + text), asserted, False) as rows:
        return " ".join(sorted(row[0].value.removeprefix("http://example.com/") for row in rows))


def on_terminal(*arguments):
    ours, theirs = pty.openpty()
    shown = b""
    with Forked(arguments, into=theirs), open(ours, "rb", buffering=0) as terminal:
        os.close(theirs)
        with suppress(OSError):  # Linux's way of saying that the other end has closed
            while chunk := terminal.read(4096):
                shown += chunk
    return shown.decode().replace("\r\n", "\n")


def cats(numbers, kind="Cat"):
    return "".join(f":c{number} a :{kind} .\n" for number in numbers)


def animals(numbers):
    return triples(cats(numbers, "Animal"))


def illegal_cats():
    escaped = ("".join(f"\\u{ord(letter):04X}" for letter in iri) for iri in ILLEGAL_IRIS)
    return "".join(f"<{iri}> a <http://example.com/Cat> ." for iri in escaped)


def put(path, trig):
    """Makes `trig` the whole of the default graph, and adds its named graphs."""
    store = ox.Store(path)
    store.clear_graph(ox.DefaultGraph())
    store.extend(ox.parse(PREFIXES + trig, ox.RdfFormat.TRIG))
    store.flush()
    return path


def everything(path):
    return set(map(str, ox.Store.read_only(str(path))))


def asserted(path):
    return {quad for quad in everything(path) if "<urn:rdfreason:" not in quad}


def published(path, graph=INFERRED):
    return inferred(ox.Store.read_only(str(path)), graph)


def driven(patch, *arguments):
    """Starts the command, in a process group of its own, after the Python code in `patch` has run."""
    return Forked(arguments, patch)


def stopped_worker(process):
    """Waits until the command has reached its stop, and gives its worker's process id."""
    line = process.stdout.readline()
    assert line.strip().isdecimal(), line + process.communicate(timeout=60)[1]
    return int(line)
