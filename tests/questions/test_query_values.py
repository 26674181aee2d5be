"""A query under entailment compares literals by value, and keeps to itself."""

import socket

import pytest

import rdfreason
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.questions.rewriting import Rewriting
from tests.support.helpers import NAMESPACES, store_with, write

HEAD = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in NAMESPACES.items())
DATA = """:jar :holds 2.0 . :jug :holds 3, 3.0 . :cup :holds "1/2"^^owl:rational . :vat :holds 2e0 .
    :jam :needs "02"^^xsd:int . :tea :needs 0.5 . :oil :needs 7.0 .
    :jar :mark "ab"^^xsd:token, "0a"^^xsd:hexBinary . :jam :text "ab" . :tea :text "0A"^^xsd:hexBinary .
    :jug :mark "hi@en"^^rdf:PlainLiteral, "x@no tag"^^rdf:PlainLiteral . :oil :text "hi"@en .
    :jar :keeps "PT24H"^^xsd:duration . :jam :lasts "P1D"^^xsd:dayTimeDuration .
    :jar :code "1"^^:own . :jam :code "01"^^:own ."""


@pytest.fixture
def results(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ":holds a owl:DatatypeProperty ; rdfs:domain :Vessel .")
    return lambda query: rdfreason.query(store_with(DATA), HEAD + query, tbox).results


def short(term):
    if term is None:
        return "-"
    if hasattr(term, "datatype"):
        return f"{term.value}:{term.datatype.value.rpartition('#')[2]}"
    return term.value.rpartition("/")[2]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("?v ?f { ?v :holds ?n . ?f :needs ?n }", "cup tea, jar jam"),
        ("?v ?f { ?v :mark ?n . ?f :text ?n }", "jar jam, jar tea, jug oil"),
        ("?v ?f { ?v :keeps ?n . ?f :lasts ?n }", "jar jam"),
        ("?v { ?v :code ?n . :jam :code ?n }", "jam"),
        ("?v { ?v :holds _:n . :jam :needs _:n }", "jar"),
        ("?v { :jam :needs ?n . ?v ?p ?n }", "jam, jar"),
        ("?f ?v { ?f :needs ?n OPTIONAL { ?v :holds ?n } }", "jam jar, oil -, tea cup"),
        ("?f { ?f :needs ?n MINUS { ?v :holds ?n } }", "oil"),
        ("?f { ?f :needs ?n FILTER EXISTS { ?v :holds ?n } }", "jam, tea"),
        ("?f { ?f :needs ?n FILTER NOT EXISTS { ?v :holds ?n } }", "oil"),
        ("?v { ?v :holds ?n { SELECT ?n { :jam :needs ?n } } }", "jar"),
        ("?v { ?v :holds ?n { SELECT (COUNT(*) - 1 AS ?n) { ?f :needs [] } } }", "jar"),
        ("?v { VALUES ?n { 2 .5 } ?v :holds ?n }", "cup, jar"),
        ("?v { ?v :holds ?n } VALUES (?v ?n) { (UNDEF '2'^^xsd:byte) (:jug 3.00) (:cup 1) }", "jar, jug"),
        ("?v { VALUES (?l ?n) { ('a'@en 'ab'^^xsd:NCName) (true 1) } ?v :mark ?n }", "jar"),
        ("?v { BIND(1 + 1 AS ?n) ?v :holds ?n }", "jar"),
        ("?v { BIND(2 AS ?m) BIND(?m AS $n) ?v :holds ?n }", "jar"),
        ("?v { ?v :mark ?n { BIND(CONCAT('a', 'b') AS ?n) FILTER(STRLEN(?n) = 2) } }", "jar"),
        ("?v { ?v :holds ?n { BIND(?unbound AS ?n) BIND(:jar AS ?v) } }", "jar"),
        ("?n { { BIND(4 AS ?n) } { VALUES ?n { 4.0 } } }", "4:integer"),
        ("?f { :jar :holds/^:needs ?f }", "jam"),
        ("?f { :jar (:holds|^:needs)+ ?f FILTER isIRI(?f) }", "jam"),
        ("?v { ?v (:holds|:mark) 2 }", "jar"),
        ("?v { 'ab'^^xsd:Name ^(:holds|:mark) ?v }", "jar"),
        ("?v { ?v :holds? 9.0 }", "9:integer"),
        ("?v { ?v :holds ?n FILTER sameTerm(?n, 2) }", "jar"),
        ("?v { ?v :holds ?n FILTER(?n < 1) }", "cup"),
        ("?v { ?v :mark ?n FILTER(?n = 'ab') }", "jar"),
        ("?f { ?f :text ?n FILTER(?n IN ('ab'^^xsd:token, '0a'^^xsd:hexBinary)) }", "jam, tea"),
        ("?k { VALUES ?k { '3'^^xsd:decimal } }", "3:decimal"),
        ("?n { :jug :holds ?n }", "3:integer"),
        ("?n { :jug ?p ?n FILTER isNumeric(?n) }", "3:integer"),
        ("?n { :jar :holds ?n }", "2:decimal"),
        ("?n { :jar :holds ?n VALUES ?n { 2 } }", "2:decimal"),
        ("?m ?k { :jug :holds ?n BIND(xsd:decimal(?n) AS ?m) VALUES ?k { 3.0 } }", "3:decimal 3:decimal"),
        ("DISTINCT ?n { { :jar :holds ?n } UNION { :jam :needs ?n } }", "2:integer"),
        ("DISTINCT (?n * 0 AS ?z) { ?f :needs ?n }", "0:integer"),
        ("(COUNT(DISTINCT ?n) AS ?c) { ?x :holds|:needs ?n }", "5:integer"),
        ("(COUNT(DISTINCT ?n * 0) AS ?c) (COUNT(DISTINCT *) AS ?d) { ?f :needs ?n }", "1:integer 3:integer"),
        ("(GROUP_CONCAT(DISTINCT STR(?n * 0); SEPARATOR='|') AS ?c) { ?f :needs ?n }", "0:string"),
        ("(SUM(?n) AS ?c) { :jug :holds ?n }", "3:integer"),
        ("(COUNT(*) AS ?c) { ?f :needs ?n } GROUP BY (?n * 0)ABS(?n - ?n)ABS(0)", "3:integer"),
        ("(COUNT(*) AS ?c) { ?f :needs ?n } GROUPBY(?n * 0) ORDERBY ?c LIMIT9", "3:integer"),
        ("?v { ?v :holds ?n FILTERsameTerm(?n, 2) }", "jar"),
        ("?z { ?f :needs ?n } GROUP BY (?n * 0 AS ?z)", "0:integer"),
        ("?n { ?x :holds|:needs ?n } GROUP BY (?n) HAVING (COUNT(*) > 1)", "0.5:decimal, 2:integer"),
    ],
)
def test_one_value_is_one_term(results, query, expected):
    rows = sorted(" ".join(map(short, row)) for row in results("SELECT " + query))
    assert ", ".join(rows) == expected


def test_a_template_keeps_its_own_literals(results):
    (triple,) = results("CONSTRUCT { ?v :tag 'ab'^^xsd:token } { ?v :mark 'ab' }")
    assert short(triple.object) == "ab:token"


def test_answering_adds_no_terms():
    terms, triples = Terms(), Triples()
    triples.add("urn:holds", terms.numbers([b"<urn:a>", b"<urn:b>"]), terms.numbers([b"2.0", b"2.00"]))
    rewriting, before = Rewriting("SELECT * { ?s ?p ?o }", None), len(terms)
    assert len(list(rewriting.evaluation(lambda _: triples, terms)())) == 2
    assert len(terms) == before


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "SERVICESILENT<URL>{ ?s ?p ?o }",
        "SERVICEe:x { ?s ?p ?o }",
        "FILTER(1<2)SERVICEe:x#>)\n{ }",
    ],
)
def test_no_connection_is_made(results, pattern):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        query = f"PREFIX e: <URL> SELECT * {{ {pattern} }}"
        with pytest.raises(rdfreason.InputError, match="cannot answer SERVICE"):
            results(query.replace("URL", f"http://127.0.0.1:{listener.getsockname()[1]}/"))
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
