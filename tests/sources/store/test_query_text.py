"""The patterns and the graphs of a query have the IRIs that Oxigraph reads in it."""

import pyoxigraph as ox
import pytest

from rdfreason.sources.store.query_text import EVERYTHING, Query


@pytest.mark.parametrize(
    ("prologue", "name", "iri"),
    [
        ("BASE <http://example.com/x//y/>", "<z>", "http://example.com/x//y/z"),
        ("BASE <http://example.com/x>", "<y?>", "http://example.com/y?"),
        ("BASE <http://example.com/x/>", "<y:z>", "y:z"),
        ("BASE <http://example.com/x/>", "<./y:z>", "http://example.com/x/y:z"),
        ("BASE <tag:example.com,2020:x/y>", "<z>", "tag:example.com,2020:x/z"),
        ("BASE <urn:x:y>", "<#z>", "urn:x:y#z"),
        ("BASE <http://example.com/x/> BASE <y/>", "<z>", "http://example.com/x/y/z"),
        ("BASE <http://example.com//> PREFIX p: <x//>", "p:z", "http://example.com//x//z"),
        ("PREFIX p: <urn:x:> PREFIX q: <urn:x:>", "p:z", "urn:x:z"),
        ("PREFIX p: <urn:x:> PREFIX p: <urn:y:>", "p:z", "urn:y:z"),
        ("PREFIX : <urn:x:>", ":", "urn:x:"),
        ("PREFIX : <urn:x:>", r":a\,b%20c", "urn:x:a,b%20c"),
        ("", r"<urn:x:\u00e9face>", "urn:x:\u00e9face"),
        ("", r"<urn:x:\U000000e9>", "urn:x:\u00e9"),
    ],
)
def test_an_iri_means_what_it_does_to_oxigraph(prologue, name, iri):
    node = ox.NamedNode(iri)
    query = Query(f"{prologue} ASK FROM {name} FROM NAMED {name} {{ {name} {name}+ 1 . [] {name} {name} }}")
    assert query.patterns() == [(None, node, None), (None, node, node)]
    assert query.dataset() == ([node], [node])
    store = ox.Store()
    store.extend(ox.Quad(node, node, target, node) for target in (node, ox.Literal(1)))
    assert store.query(query.text)


def test_an_escaped_quote_hides_no_pattern():
    query = Query(r'ASK { ?s <urn:p> "\u0022 } #" . ?s <urn:q> ?o }')
    assert query.patterns() == EVERYTHING
