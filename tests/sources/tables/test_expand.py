"""`expand`: an rdflib graph in place."""

import pytest
import rdflib
from rdflib import RDF, Literal
from rdflib.graph import ReadOnlyGraphAggregate

import rdfreason
from tests.support.helpers import PREFIXES, write

E = rdflib.Namespace("http://example.com/")
HIVES = ":queenOf rdfs:domain :Bee ; rdfs:range :Hive . :weight rdfs:subPropertyOf :measure . "


def parsed(turtle):
    return rdflib.Graph().parse(data=PREFIXES + turtle, format="turtle")


def test_blank_nodes_and_literals_are_the_graphs_own():
    graph, queen = parsed(HIVES), rdflib.BNode("not a label")
    weight, odd = (
        Literal("02", datatype=rdflib.XSD.short, normalize=False),
        rdflib.URIRef("http://example.com/a b"),
    )
    graph.add((queen, E.queenOf, odd)).add((queen, E.weight, weight))
    before = set(graph)
    report = rdfreason.expand(graph)
    assert set(graph) - before == {
        (queen, RDF.type, E.Bee),
        (odd, RDF.type, E.Hive),
        (queen, E.measure, weight),
    }
    assert report.complete and report.inferred == 3 and rdfreason.expand(graph).inferred == 0


def test_the_ontology_may_be_a_file_with_values_of_its_own(tmp_path):
    values = '[ owl:onProperty :legs ; owl:hasValue 6 ], [ owl:onProperty :says ; owl:hasValue "bzz"@en ]'
    graph = parsed(":maya a :Bee .")
    rdfreason.expand(graph, write(tmp_path / "bees.ttl", f":Bee rdfs:subClassOf {values} ."))
    assert set(graph) == set(parsed(':maya a :Bee ; :legs 6 ; :says "bzz"@en .'))


def test_a_dataset_is_read_whole_and_gains_in_its_default_graph():
    dataset = rdflib.Dataset()
    dataset.parse(data=f"{PREFIXES} :g {{ {HIVES} }} :h {{ :q :queenOf :k }}", format="trig")
    rdfreason.expand(dataset)
    assert set(dataset.triples((None, None, None))) == set(parsed(":q a :Bee . :k a :Hive ."))


def test_inconsistent_data_stays_as_it_was():
    graph = parsed(HIVES + ":Bee owl:disjointWith :Hive . :q :queenOf :q . :r :queenOf :k .")
    before, report = set(graph), rdfreason.expand(graph)
    assert report.consistent is False and len(report.conflicts) == 1 and set(graph) == before
    assert rdfreason.expand(graph, on_conflict="skip").inferred == 2


def test_an_empty_graph_is_consistent():
    assert rdfreason.expand(rdflib.Graph()).consistent


@pytest.mark.parametrize("graph", ["hives.ttl", rdflib.Graph().add((Literal(1), E.p, E.o))])
def test_what_is_no_rdf_graph_is_refused(graph):
    with pytest.raises(rdfreason.InputError, match="rdflib"):
        rdfreason.expand(graph)


@pytest.mark.parametrize(
    ("text", "kind"),
    [("1999-12-31-05:00", "date"), ("-P2Y3D", "duration"), ("+07", "int"), ("-INF", "float")],
)
def test_a_new_literal_is_the_entailed_one(tmp_path, caplog, text, kind):
    axiom = f':Bee rdfs:subClassOf [ owl:onProperty :mark ; owl:hasValue "{text}"^^xsd:{kind} ] .'
    rdfreason.expand(graph := parsed(":maya a :Bee ."), tbox := write(tmp_path / "bees.ttl", axiom))
    rdfreason.infer(write(tmp_path / "a.ttl", ":maya a :Bee ."), tbox, output=tmp_path / "a.nt")
    mark = graph.value(E.maya, E.mark)
    assert f'"{mark}"^^<{mark.datatype}>' in (tmp_path / "a.nt").read_text() and not caplog.records
    assert rdfreason.expand(graph, tbox).inferred == 0


@pytest.mark.parametrize("is_apart", [False, True])
def test_infinity_is_read_as_rdflib_spells_it(is_apart):
    below = '[ owl:onDatatype xsd:float ; owl:withRestrictions ([ xsd:maxExclusive "INF"^^xsd:float ]) ]'
    tbox = parsed(f"[ owl:onProperty :mass ; owl:someValuesFrom {below} ] rdfs:subClassOf :Light .")
    graph = parsed(':a :mass "-INF"^^xsd:float . :b :mass "INF"^^xsd:float . :c :mass "NaN"^^xsd:float .')
    report = rdfreason.expand(graph, tbox) if is_apart else rdfreason.expand(graph := graph + tbox)
    assert set(graph.subjects(RDF.type, E.Light)) == {E.a} and report.complete and not report.warnings


def test_a_prefix_that_rdflib_has_renamed_is_named_where_it_is_used(tmp_path):
    declaration, rules = "@prefix time: <urn:shifts:> . ", tmp_path / "rules.txt"
    text = declaration + "time:Late rdfs:subClassOf :Shift . :a a time:Late . "

    def doubts(rule):
        rules.write_text(rule)
        return [each for each in rdfreason.expand(parsed(text), rules=rules).warnings if "renamed" in each]

    (doubt,) = doubts("time:Late(?x) -> :Paid(?x)")
    assert "rules.txt: time: is <http://www.w3.org/2006/time#>" in doubt and "time1:" in doubt
    assert doubts(declaration + "\ntime:Late(?x) -> :Paid(?x)") == doubts("time1:Late(?x) -> :Paid(?x)") == []
    both = parsed(text + ":b a <http://www.w3.org/2006/time#Instant> .")
    assert "renamed" in rdfreason.query(None, "ASK { ?s a time:Late }", both).report.warnings[0]


def test_a_graph_that_cannot_be_written_to_stays_as_it_was():
    class Cramped(rdflib.Graph):
        def add(self, triple):
            if len(self) > len(source):
                raise OSError("the quota is used up")
            return super().add(triple)

    source, cramped = parsed(HIVES + ":q :queenOf :k ."), Cramped()
    cramped += source
    for graph in cramped, (joined := ReadOnlyGraphAggregate([source])):
        with pytest.raises(rdfreason.InputError, match="the rdflib graph: cannot be written to"):
            rdfreason.expand(graph)
    assert set(cramped) == set(source) and rdfreason.check(None, joined).consistent
