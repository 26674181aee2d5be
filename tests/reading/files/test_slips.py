"""Slips of the pen that the grammars accept, and that get a warning."""

import pytest

from rdfreason.reading.files.document import Document

OFN = """Prefix(:=<urn:farm:>) Ontology(Declaration(Class(:Goose)) Declaration(Class(:Hen))
Declaration(ObjectProperty(:feeds)) {})"""
OMN = "Prefix: : <urn:farm:> Ontology: Class: Goose ObjectProperty: feeds\nClass: Hen {}"
OBO = """ontology: farm\nsynonymtypedef: LOCAL "local"
[Typedef]\nid: lives_in\n[Term]\nid: F:1\nname: bird\n[Term]\nid: F:2\n{}"""


def read(text):
    triples = Document("farm", text.encode(), (warnings := []).append).triples()
    return triples, warnings


@pytest.mark.parametrize(
    ("form", "text", "warned"),
    [
        (OFN, "SubClassOf(:Hen, :Bird)", "line 2: ':Hen,' is read as one name"),
        (OFN, "DisjointClasses(:Hen,:Goose :Fox)", "':Hen,:Goose' is read as one name"),
        (OFN, "ClassAssertion(:Gosoe :gus)", "line 2: the class Gosoe is not declared, but Goose is"),
        (OFN, "ObjectPropertyAssertion(:feed :ann :gus)", "the property feed is not declared, but feeds is"),
        (OMN, "DisjointWith: goose", "line 2: the class goose is not declared, but Goose is"),
        (OMN, "SubClassOf: Bird and not", "line 2: 'not' lacks an operand"),
        (OBO, "is_a: F:1,F:3", "line 10: 'F:1,F:3' is read as one id"),
        (OBO, "is_a: bird", "'bird' is the id of no [Term], so it is a new name; F:1 is one"),
        (
            OBO,
            "relationship: livesin F:9",
            "'livesin' is the id of no [Typedef], so it is a new name; lives_in is one",
        ),
        (OBO, 'synonym: "fowl" EXCAT []', "'EXCAT' is none of EXACT"),
        (OBO, 'def: "A hen. [F:me]', "def lacks its closing quote"),
    ],
)
def test_a_slip_is_named(form, text, warned):
    (warning,) = read(form.format(text))[1]
    assert warned in warning


@pytest.mark.parametrize(
    ("form", "text"),
    [
        (OFN, r"ClassAssertion(:Goose :goose) SubClassOf(:Pen :Feeds) SameIndividual(:Ely,_Cambs :a\,)"),
        (OFN, "SubClassOf(:Moose :Deer) ClassAssertion(:Moose :max)"),
        (OMN, "SubClassOf: not Class: not Individual: hen Facts: feeds goose"),
        (OBO, 'is_a: Fowl\nrelationship: lives_in F:9\nrelationship: RO:1 F:1\nsynonym: "chook" LOCAL []'),
    ],
)
def test_what_may_be_meant_gets_no_warning(form, text):
    assert read(form.format(text))[1] == []


def test_of_two_names_of_an_ontology_the_first_is_taken():
    triples, (warning,) = read("ontology: yard\n" + OBO.format(""))
    assert triples[0][0].endswith("/yard.owl") and "line 2: ontology has another value on line 1" in warning
