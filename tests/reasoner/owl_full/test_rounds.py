"""Axioms that use the words of OWL as ordinary properties and classes."""

import pytest

import rdfreason
from rdfreason import limits
from tests.support.helpers import command, inferred, reason, store_with, triples, write

IS_A = ":isA rdfs:subPropertyOf rdf:type ."
SOME_OWNER = ":Pet rdfs:subClassOf [ owl:onProperty :owner ; owl:someValuesFrom :Person ] ."

EXACT = {
    "below type": (IS_A + ":Cat rdfs:subClassOf :Pet .", ":tom :isA :Cat .", ":tom a :Cat, :Pet ."),
    "beside an unnamed individual": (IS_A + SOME_OWNER, ":tom :isA :Pet .", ":tom a :Pet ."),
    "a literal is no class": (IS_A, ":tom :isA 'cat', owl:Thing .", ""),
    "inverse below type": (
        "[ owl:inverseOf :has ] rdfs:subPropertyOf rdf:type .",
        ":Cat :has :tom .",
        ":tom a :Cat .",
    ),
    "chain below type": (
        "rdf:type owl:propertyChainAxiom ( :model :kind ) .",
        ":car :model :t . :t :kind :Ford .",
        ":car a :Ford .",
    ),
    "value of type": (
        "[ owl:onProperty rdf:type ; owl:hasValue :Cat ] rdfs:subClassOf :Pet .",
        ":tom a :Cat .",
        ":tom a :Pet .",
    ),
    "below subClassOf": (
        ":under rdfs:subPropertyOf rdfs:subClassOf . :Pet owl:equivalentClass :Companion .",
        ":Cat :under :Pet . :tom a :Cat .",
        ":Cat rdfs:subClassOf :Pet . :tom a :Pet, :Companion .",
    ),
    "an annotation below subClassOf": (
        ":under a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:subClassOf . "
        ":Cat a owl:Class ; :under :Pet .",
        ":tom a :Cat . :Cat rdfs:subClassOf :Pet .",
        ":tom a :Pet .",
    ),
    "one conclusion after another": (
        ":refines rdfs:subPropertyOf rdfs:subPropertyOf .",
        ":isA :refines rdf:type . :tom :isA :Cat .",
        ":isA rdfs:subPropertyOf rdf:type . :tom a :Cat .",
    ),
    "a fact about what turns out to be a class": (
        ":under rdfs:subPropertyOf rdfs:subClassOf . :cat :under :Pet ; :lives 9 .",
        "",
        ":cat :under :Pet ; rdfs:subClassOf :Pet ; :lives 9 .",
    ),
    "a stored list": (
        ":anyOf rdfs:subPropertyOf owl:unionOf .",
        ":Pet :anyOf :list . :list rdf:first :Cat ; rdf:rest () . :tom a :Cat .",
        ":Pet owl:unionOf :list . :tom a :Pet .",
    ),
    "below a characteristic": (
        ":Order rdfs:subClassOf owl:TransitiveProperty .",
        ":in a :Order . :a :in :b . :b :in :c .",
        ":in a owl:TransitiveProperty . :a :in :c .",
    ),
    "equal classes": (
        ":Cat owl:sameAs :Katze .",
        ":tom a :Katze . :Katze owl:sameAs :Cat .",
        ":Cat owl:sameAs :Katze . :tom a :Cat .",
    ),
    "a class equal to a name of no stated kind": (
        ":Cat owl:sameAs :Katze .",
        ":tom a :Cat .",
        ":Cat owl:sameAs :Katze . :Katze owl:sameAs :Cat . :tom a :Katze .",
    ),
    "a class equal to a declared individual": (
        ":Cat owl:sameAs :felis . :felis a owl:NamedIndividual .",
        ":tom a :Cat .",
        ":Cat owl:sameAs :felis . :felis owl:sameAs :Cat .",
    ),
    "a property equal to an individual that the data declares": (
        "",
        ":p owl:sameAs :i . :i a owl:NamedIndividual . :a :p :b .",
        ":i owl:sameAs :p .",
    ),
    "equal classes that are declared individuals too": (
        ":Katze a owl:Class, owl:NamedIndividual .",
        ":tom a :Cat . :Cat owl:sameAs :Katze .",
        ":Katze owl:sameAs :Cat . :tom a :Katze .",
    ),
    "equal properties": ("", ":p owl:sameAs :q . :a :q 1 .", ":q owl:sameAs :p . :a :p 1 ."),
    "classes that turn out equal": (
        ":code a owl:InverseFunctionalProperty .",
        ":Cat :code :c7 . :Katze :code :c7 . :tom a :Cat .",
        ":Cat owl:sameAs :Katze . :Katze owl:sameAs :Cat . :tom a :Katze .",
    ),
    "what is true of the words anyway": (
        "rdfs:subClassOf a owl:TransitiveProperty . owl:sameAs a owl:SymmetricProperty . "
        ":Cat rdfs:subClassOf :Pet .",
        ":tom a :Cat .",
        ":tom a :Pet .",
    ),
    "a resource": (
        "rdfs:Resource rdfs:subClassOf :Item . :box a rdfs:Resource .",
        ":tom a rdfs:Resource . :Item a rdfs:Resource .",
        ":tom a :Item . :box a :Item .",
    ),
    "members are individuals": (
        "owl:Thing rdfs:subClassOf :Item .",
        ":box rdfs:member :pen ; rdf:_1 :ink . :size rdf:value 3 .",
        ":box a :Item . :pen a :Item . :ink a :Item . :size a :Item .",
    ),
    "a built-in class below another": (
        "rdf:Bag rdfs:subClassOf rdfs:Container . rdfs:Container rdfs:subClassOf :Group .",
        ":crew a rdf:Bag .",
        ":crew a rdfs:Container, :Group .",
    ),
    "an individual on a data property": (
        ":maker a owl:DatatypeProperty ; rdfs:range :Firm .",
        ":car :maker :acme .",
        ":acme a :Firm .",
    ),
    "a data qualifier of OWL 1.1": (
        "[ owl:onProperty :code ; owl:minCardinality 1 ; "
        "<http://www.w3.org/2006/12/owl11#dataRange> xsd:string ] rdfs:subClassOf :Named .",
        ":a :code 1 . :b :code 'x' .",
        ":b a :Named .",
    ),
    "equal to itself": (":tom owl:sameAs :tom .", "", ""),
    "members": (
        "rdfs:member rdfs:range :Step .",
        ":plan rdf:_1 :a ; rdf:_12 :b .",
        ":plan rdfs:member :a, :b . :a a :Step . :b a :Step .",
    ),
    "members that no axiom reads": (":has rdfs:subPropertyOf rdfs:member .", ":plan rdf:_1 :a .", ""),
    "a chain to a literal": (
        ":town owl:propertyChainAxiom ( :address :city ) ." + SOME_OWNER,
        ":ann :address :home . :home :city 'Ulm' .",
        ":ann :town 'Ulm' .",
    ),
    "two inverses": ("[ owl:inverseOf :p, [ owl:inverseOf :q ] ] .", ":a :p :b .", ":b :q :a ."),
    "a qualifier of OWL 1.1": (
        ":Car rdfs:subClassOf [ owl:onProperty :seats ; owl:maxCardinality 1 ; "
        "<http://www.w3.org/2006/12/owl11#onClass> :Driver ] .",
        ":car a :Car ; :seats :a, :b, :c . :a a :Driver . :b a :Driver .",
        ":a owl:sameAs :b . :b owl:sameAs :a .",
    ),
}
IN_PART = {
    "above type": (
        "rdf:type rdfs:subPropertyOf :is . :Cat rdfs:subClassOf :Pet .",
        ":tom a :Cat .",
        ":tom a :Pet ; :is :Cat, :Pet .",
    ),
    "a chain through type": (
        ":eats owl:propertyChainAxiom ( rdf:type :diet ) . :Cat rdfs:subClassOf :Hunter .",
        ":tom a :Cat . :Hunter :diet :meat .",
        ":tom a :Hunter ; :eats :meat .",
    ),
    "above subClassOf": (
        "rdfs:subClassOf rdfs:subPropertyOf :under . :A rdfs:subClassOf :B . :B rdfs:subClassOf :C .",
        "",
        ":A :under :B, :C . :B :under :C .",
    ),
    "above a characteristic": (
        "owl:SymmetricProperty rdfs:subClassOf :Mutual . :near a owl:SymmetricProperty .",
        "",
        ":near a :Mutual .",
    ),
    "a transitive type": (
        "rdf:type a owl:TransitiveProperty .",
        ":tom a :Cat . :Cat a :Species .",
        ":tom a :Species .",
    ),
    "a symmetric subClassOf": (
        "rdfs:subClassOf a owl:SymmetricProperty . :Cat rdfs:subClassOf :Katze .",
        ":tom a :Katze .",
        ":Katze rdfs:subClassOf :Cat . :tom a :Cat .",
    ),
    "one characteristic below another": (
        "owl:SymmetricProperty rdfs:subClassOf owl:TransitiveProperty . :near a owl:SymmetricProperty .",
        ":a :near :b .",
        ":near a owl:TransitiveProperty . :a :near :a . :b :near :a, :b .",
    ),
    "a misspelt qualifier": (
        ":Car rdfs:subClassOf [ owl:onProperty :seats ; owl:maxCardinality 1 ; owl:onclass :Driver ] .",
        ":car a :Car ; :seats :a, :b .",
        "",
    ),
    "an unnamed class": (
        IS_A + ":Pet rdfs:subClassOf [ owl:onProperty :isA ; owl:someValuesFrom :Species ] .",
        ":tom a :Pet .",
        "",
    ),
    "a chain through an unnamed individual": (
        ":ownedBy owl:propertyChainAxiom ( :owner :name ) . :name a owl:DatatypeProperty ." + SOME_OWNER,
        ":tom a :Pet .",
        "",
    ),
}


@pytest.mark.parametrize("case", [*EXACT, *IN_PART])
def test_the_facts_and_whether_they_are_all(tmp_path, case):
    tbox, data, expected = (EXACT | IN_PART)[case]
    report, facts = reason(tmp_path, tbox + ":Unused rdfs:subClassOf :Other ." * (not tbox), data)
    assert (facts, report.complete) == (triples(expected), case in EXACT)


def test_a_conclusion_is_explained_by_what_it_comes_from(tmp_path):
    tbox = write(tmp_path / "t.ttl", IS_A + ":Cat rdfs:subClassOf :Pet .")
    store = store_with(":tom :isA :Cat .")
    (step,) = rdfreason.explain(store, ":tom", "a", ":Pet", tbox).triples
    assert "OWL Full" in step.sources[0]
    answer = rdfreason.explain(store, ":tom", "a", ":Cat", tbox)
    assert [axiom.axiom for axiom in answer.axioms] == ["isA SubPropertyOf type"]
    assert [triple.predicate for triple in answer.triples] == ["<http://example.com/isA>"]


def test_nothing_is_concluded_from_a_triple_that_is_set_aside(tmp_path):
    tbox = IS_A + ":isA rdfs:domain :Animal . :Animal owl:disjointWith :Plant ."
    tbox += "[ owl:onProperty :grows ; owl:someValuesFrom :Herb ] rdfs:subClassOf :Plant ."
    data = ":odd :isA :Cat ; :grows :mint . :mint :isA :Herb . :tom :isA :Cat ."
    report, facts = reason(tmp_path, tbox, data, on_conflict="skip")
    assert (report.consistent, len(report.conflicts)) == (False, 1)
    assert facts == triples(":tom a :Cat, :Animal . :mint a :Animal .")


def test_the_hierarchies_show_no_stand_in(tmp_path):
    assert reason(tmp_path, IS_A, ":tom :isA :Cat .", schema=True)[1] == triples(":tom a :Cat .")


def test_a_conclusion_goes_when_its_premise_does(tmp_path):
    tbox = write(tmp_path / "t.ttl", ":under rdfs:subPropertyOf rdfs:subClassOf .")
    rdfreason.materialize(store := store_with(":tom a :Cat . :g { :Cat :under :Pet }"), tbox)
    store.update("CLEAR GRAPH <http://example.com/g>")
    rdfreason.materialize(store, tbox)
    assert inferred(store) == set()


def test_a_printed_program_says_that_it_falls_short(tmp_path):
    printed = command("compile", "--tbox", write(tmp_path / "t.ttl", IS_A))
    assert "isA SubPropertyOf type" in printed.stderr


def test_the_rounds_have_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ROUNDS", 1)
    with pytest.raises(rdfreason.LimitError, match="after 1 rounds"):
        reason(tmp_path, IS_A, ":tom :isA :Cat .")


def test_a_word_of_a_draft_that_was_not_kept_is_warned_of(tmp_path):
    tbox = ":p a <http://www.w3.org/2006/12/owl11#AntisymmetricProperty> ; rdfs:domain :A ."
    (warning,) = reason(tmp_path, tbox, ":a :p :b .")[0].warnings
    assert "AntisymmetricProperty> is a word of a draft" in warning


@pytest.mark.parametrize(("types", "is_warned"), [("", True), (", owl:Class", False)])
def test_a_class_equal_to_a_mere_individual_is_warned_of(tmp_path, types, is_warned):
    tbox = f":Cat owl:sameAs :felis . :felis a owl:NamedIndividual {types} ."
    report, _ = reason(tmp_path, tbox, ":tom a :Cat .")
    pair = "<http://example.com/Cat> is the same as <http://example.com/felis>"
    assert report.complete and any(pair in warning for warning in report.warnings) == is_warned
