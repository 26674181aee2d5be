"""`--schema --direct`, and `--relations`."""

import io
import math
import random
from itertools import product

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason.model.manchester import local_name
from rdfreason.reasoner.classification import relations
from tests.support.generated_turtle import PROPERTIES, generated
from tests.support.helpers import command, inferred, reason, store_with, triples, write
from tests.support.knowledge_bases import CLASSES

RELATIONS = ox.NamedNode("urn:rdfreason:inferred:relations")


def axioms(rows):
    return " ".join(
        f":{s} rdfs:subClassOf [ owl:onProperty :{p} ; owl:someValuesFrom :{o} ] ." for s, p, o in rows
    )


BODY = axioms([("Finger", "partOf", "Hand"), ("Hand", "partOf", "Arm"), ("Arm", "bears", "Sleeve")])
BODY += """:partOf a owl:TransitiveProperty ; rdfs:label "part of" . :Thumb rdfs:subClassOf :Finger .
    :Arm rdfs:subClassOf :Limb . :size a owl:DatatypeProperty ."""


def short(found):
    return {tuple(local_name(term.value) for term in triple) for triple in found}


def related(folder, ontology, properties="all", direct=False):
    reasoner = rdfreason.Reasoner(tbox=write(folder / "onto.ttl", ontology))
    return short(reasoner.relations(properties, direct=direct).results)


def test_just_the_nearest_names_are_written(tmp_path):
    ontology = """:Cat rdfs:subClassOf :Pet, :Animal .
        :Pet rdfs:subClassOf :Animal ; owl:equivalentClass :Tame .
        :Ghost rdfs:subClassOf :Cat, [ owl:complementOf :Animal ] . :haunts rdfs:domain :Ghost .
        :feeds rdfs:subPropertyOf :tends, :knows . :tends rdfs:subPropertyOf :knows ; a owl:ObjectProperty .
        :knows owl:equivalentProperty :kennt . :haunts a owl:ObjectProperty . :tom a :Cat ."""
    report, found = reason(tmp_path, ontology, schema=True, direct=True, only="links")
    assert report.complete and found == triples(
        """:Cat rdfs:subClassOf :Pet, :Tame . :Pet rdfs:subClassOf :Animal ; owl:equivalentClass :Tame .
        :Tame rdfs:subClassOf :Animal ; owl:equivalentClass :Pet . :Ghost rdfs:subClassOf owl:Nothing .
        :feeds rdfs:subPropertyOf :tends . :tends rdfs:subPropertyOf :knows, :kennt .
        :knows rdfs:subPropertyOf :kennt . :kennt rdfs:subPropertyOf :knows .
        :haunts rdfs:subPropertyOf owl:bottomObjectProperty ."""
    )


def test_a_release_file_keeps_all_that_it_had(tmp_path):
    ontology = f"""{BODY} :Digit owl:equivalentClass [ owl:onProperty :partOf ; owl:someValuesFrom :Hand ] .
        [ a owl:Axiom ; owl:annotatedSource :Thumb ; owl:annotatedProperty rdfs:subClassOf ;
          owl:annotatedTarget :Finger ; :cites "Gray" ] .
        :cites a owl:AnnotationProperty ; rdfs:subPropertyOf :source . :source a owl:AnnotationProperty ."""
    file, output = write(tmp_path / "onto.ttl", ontology), io.BytesIO()
    rdfreason.infer(file, output=output, with_asserted=True, schema=True, direct=True)
    written, expected = (
        ox.Dataset(ox.parse(output.getvalue(), ox.RdfFormat.TURTLE)),
        ox.Dataset(store_with(ontology + ":Finger rdfs:subClassOf :Digit .")),
    )
    for each in written, expected:
        each.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    assert set(map(str, written)) == set(map(str, expected))


def test_relations_follow_the_hierarchy_and_transitivity(tmp_path):
    wholes = {
        (part, "partOf", whole) for part in ("Finger", "Thumb", "Hand") for whole in ("Hand", "Arm", "Limb")
    }
    assert related(tmp_path, BODY, "part of") == wholes - {("Hand", "partOf", "Hand")}
    assert related(tmp_path, BODY, direct=True) == {
        ("Finger", "partOf", "Hand"),
        ("Hand", "partOf", "Arm"),
        ("Arm", "bears", "Sleeve"),
    }


@pytest.mark.parametrize("seed", range(12))
def test_relations_agree_with_ask_and_with_a_test_of_every_class(seed, tmp_path, monkeypatch):
    ontology, lines = generated(seed)
    (tbox := tmp_path / "onto.ttl").write_text(ontology)
    reasoner = rdfreason.Reasoner(tbox=tbox, data=write(tmp_path / "data.ttl", "\n".join(lines)))
    if (answer := reasoner.relations()).results is None or not answer.report.complete:
        return
    monkeypatch.setattr(relations, "MOST_UNFILTERED", math.inf)
    assert reasoner.relations().results == answer.results
    satisfiable = set(CLASSES) - set(map(local_name, answer.report.unsatisfiable))
    for role, filler in random.Random(seed).sample([*product(PROPERTIES, CLASSES)], 4):
        below = {
            local_name(c.value) for c in reasoner.ask(f":{role} some :{filler}", find="subclasses").results
        }
        assert below & satisfiable == {s for s, *rest in short(answer.results) if rest == [role, filler]}


@pytest.mark.parametrize("seed", range(12))
def test_the_direct_relations_imply_all_and_none_is_spare(seed, tmp_path):
    draw, names = random.Random(seed), "ABCDE"
    pairs = (sorted(draw.sample(names, 2)) for _ in range(3))
    frame = " ".join(f":{lower} rdfs:subClassOf :{upper} ." for lower, upper in pairs)
    frame += ":p a owl:TransitiveProperty . :q rdfs:subPropertyOf :p . :r owl:propertyChainAxiom ( :r :p ) ."
    ontology = frame + axioms((draw.choice(names), draw.choice("ppqr"), draw.choice(names)) for _ in range(7))
    direct = related(tmp_path, ontology, direct=True)
    assert related(tmp_path, frame + axioms(direct)) == related(tmp_path, ontology) >= direct
    for row in direct:
        assert row not in related(tmp_path, frame + axioms(direct - {row}), row[1])


def test_infer_writes_the_relations_alone(tmp_path):
    write(tmp_path / "onto.ttl", BODY + ":left a :Thumb .")
    run = command("infer", "onto.ttl", "--relations", "partOf", "--direct", cwd=tmp_path)
    assert triples(run.stdout) == triples(":Finger :partOf :Hand . :Hand :partOf :Arm .")
    assert "Inferred 2 relations" in run.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--direct", "--direct needs --schema or --relations"),
        ("--relations size", "takes an object property of the ontology, and size is not one"),
        ("--relations partof", "partof is in neither the ontology nor the data"),
        ("--relations all --with-asserted", "are written alone"),
    ],
)
def test_odd_options_are_refused(flags, cause, tmp_path):
    run = command("infer", write(tmp_path / "onto.ttl", BODY), *flags.split())
    assert run.returncode == 2 and cause in run.stderr and not run.stdout


def test_the_graph_of_relations_switches_with_the_inferred_one(tmp_path):
    store, tbox = tmp_path / "store", write(tmp_path / "onto.ttl", BODY + ":partOf rdfs:domain :Part .")
    rdfreason.load(store, write(tmp_path / "data.ttl", ":left a :Arm ."))

    def night(**options):
        report, opened = rdfreason.materialize(store, tbox, **options), ox.Store.read_only(str(store))
        assert inferred(opened) == triples(":left a :Limb .")
        return report.relations, len(inferred(opened, RELATIONS)), report.state == "unchanged"

    assert night(relations="partOf") == (10, 10, False)
    assert night(relations="partOf") == (10, 10, True)
    assert night(relations="partOf", direct=True) == (2, 2, False)
    assert command("query", store, "ASK { ?s :partOf ?o }").stdout == "false\n"
    assert night() == (None, 0, False)
    assert night(relations="bears") == (1, 1, False)
    assert str(RELATIONS) in command("clear", store).stdout


def test_a_release_file_opens_with_its_header(tmp_path):
    ontology = ':A rdfs:subClassOf :B . :z :title "Body" ; a :Vocabulary, owl:Ontology .'
    file, output = write(tmp_path / "onto.ttl", ontology), io.BytesIO()
    rdfreason.infer(file, output=output, with_asserted=True, schema=True, direct=True)
    first, *rest = ox.parse(output.getvalue(), ox.RdfFormat.TURTLE)
    assert local_name(first.object.value) == "Ontology"
    assert [local_name(quad.subject.value) for quad in rest] == ["z", "z", "A"]
