"""Whether axioms follow: of each kind, as typed and in files."""

import json

import pytest
import rdflib

import rdfreason
from tests.support.helpers import command, write

ORCHARD = """
:Apple rdfs:subClassOf :Pome . :Pear rdfs:subClassOf :Pome ; owl:disjointWith :Apple .
:Pome rdfs:subClassOf :Fruit, [ owl:unionOf (:Apple :Pear) ] .
:Pome rdfs:subClassOf [ owl:onProperty :on ; owl:someValuesFrom :Tree ] .
:Tree owl:disjointWith :Fruit . :Range rdfs:subClassOf :Fruit .
:Crop owl:equivalentClass [ owl:onProperty :near ; owl:someValuesFrom :Tree ] .
:on rdfs:subPropertyOf :near, :under ; owl:inverseOf :bears ; rdfs:domain :Fruit ; rdfs:range :Tree .
:carries owl:inverseOf :on . :under a owl:FunctionalProperty . :bears owl:propertyDisjointWith :shades .
:near a owl:TransitiveProperty, owl:SymmetricProperty .
:is a owl:ReflexiveProperty ; rdfs:subPropertyOf :near .
:tag a owl:DatatypeProperty ; rdfs:subPropertyOf :code ; rdfs:range xsd:byte .
:code a owl:DatatypeProperty, owl:FunctionalProperty . :name a owl:DatatypeProperty ; rdfs:range xsd:string .
:Fruit owl:hasKey (:code) . :Tree owl:hasKey (:shades) . :note a owl:AnnotationProperty .
:Bit a rdfs:Datatype ; owl:equivalentClass [ a rdfs:Datatype ; owl:oneOf (0 1) ] .
"""
DATA = ":cox a :Apple ; :tag 7 ; :on :old . :bosc a :Pear . :pippin a :Apple ; :code 7 . :elm :shades :old ."

FOLLOWING = """
Apple SubClassOf Fruit
Range SubClassOf not Tree
Class: Apple SubClassOf: Crop
Fruit and on some owl:Thing SubClassOf Crop
Apple SubClassOf owl:Thing
Apple and Pear SubClassOf owl:Nothing
Pome EquivalentTo Apple or Pear
Apple DisjointWith Tree
DisjointClasses: Apple, Pear, Tree
Pome DisjointUnionOf Apple, Pear
bears SubPropertyOf near
on SubPropertyOf owl:topObjectProperty
on o bears SubPropertyOf near
near SubPropertyChain on o inverse on
bears EquivalentTo carries
near InverseOf near
carries DisjointWith shades
DisjointProperties: on, bears
bears Domain Tree
carries Range Fruit
Functional: on
InverseFunctional: bears
Transitive: on
Symmetric: inverse near
Asymmetric: on
Reflexive: near
Irreflexive: on
tag Characteristics: Functional
tag Range xsd:integer[< 200]
tag DisjointWith name
Bit EquivalentTo xsd:integer[>= 0, <= 1]
Apple HasKey tag
Tree HasKey shades, on
cox Type Fruit
bosc Type near some Tree
:stranger Type near Self
old bears cox
cox code "07"^^xsd:int
cox SameAs pippin
cox DifferentFrom bosc
DifferentIndividuals: cox, bosc, old
old Facts: not shades cox
not (cox tag 8)
on(?x, ?y) ^ Apple(?x) -> Tree(?y) ^ Crop(?x)
"""
NOT_FOLLOWING = """
Fruit SubClassOf Pome
Fruit SubClassOf Crop
owl:Thing SubClassOf Fruit
Pome EquivalentTo Apple
DisjointClasses: Apple, Tree, Crop
Fruit DisjointUnionOf Apple, Pear
near SubPropertyOf on
code SubPropertyOf tag
on o bears SubPropertyOf is
on EquivalentTo under
under InverseOf bears
near DisjointWith shades
near Domain Tree
under Range Tree
Functional: near
InverseFunctional: on
Transitive: shades
Symmetric: on
Asymmetric: near
Reflexive: on
Irreflexive: under
Functional: name
code Range xsd:integer
tag DisjointWith code
Bit EquivalentTo xsd:integer[>= 0, <= 2]
Tree HasKey tag
Fruit HasKey name
Fruit HasKey on
elm Type Tree
cox Type near only Tree
bosc on old
cox tag 8
cox SameAs bosc
cox DifferentFrom elm
bosc Facts: not on old
not (bosc tag 8)
near(?x, ?y) -> on(?x, ?y)
"""


@pytest.fixture(scope="module")
def orchard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("orchard")
    return rdfreason.Reasoner(tbox=write(folder / "tbox.ttl", ORCHARD), data=write(folder / "data.ttl", DATA))


@pytest.fixture
def judged(orchard, tmp_path):
    return lambda turtle: orchard.entails(write(tmp_path / "file.ttl", turtle))


def texts(cited):
    return [each.axiom for each in cited]


@pytest.mark.parametrize("axiom", FOLLOWING.strip().splitlines())
def test_an_axiom_follows_and_is_explained_in_the_users_words(orchard, axiom):
    assert orchard.entails(axiom=axiom).follows is True
    explanation = orchard.explain(axiom=axiom)
    assert explanation.follows and all(cited.file.endswith("tbox.ttl") for cited in explanation.axioms)


@pytest.mark.parametrize("axiom", NOT_FOLLOWING.strip().splitlines())
def test_an_axiom_does_not_follow(orchard, axiom):
    verdict, explanation = orchard.entails(axiom=axiom), orchard.explain(axiom=axiom)
    assert verdict.follows is False and not verdict and verdict.report.complete
    assert not explanation.follows and explanation.report.complete
    assert texts(verdict.not_entailed) == [explanation.axiom]


@pytest.mark.parametrize(
    ("axiom", "cause"),
    [
        ("", "no keyword"),
        ("Apple and Pear", "no keyword"),
        ("Apple SubClassOf", "found nothing"),
        ("Apple SubClassOf Quince", "Quince is in neither"),
        ("Apple SubClassOf no:Pear", "no prefix no:"),
        ("Functional: on, near", "too many"),
        ('cox note "ripe"', "annotation"),
        ("Apple SubClassOf \udcff", "UTF-8"),
    ],
)
def test_a_bad_axiom_is_refused(orchard, axiom, cause):
    with pytest.raises(rdfreason.InputError, match=cause):
        orchard.explain(axiom=axiom)


def test_an_earlier_release_shows_what_an_edit_has_lost(tmp_path):
    facts = DATA + ":cox :near [ a :Tree ; :name 'Old Tom' ] . [] a :Pear ; :tag 3 ."
    release = write(tmp_path / "release.ttl", ORCHARD + facts + ":Apple rdfs:subClassOf :Fruit .")
    edited = ORCHARD.replace(":Tree owl:disjointWith :Fruit .", "") + facts.replace(":bosc a :Pear .", "")
    verdict = rdfreason.Reasoner(tbox=write(tmp_path / "edited.ttl", edited)).entails(release)
    assert texts(verdict.not_entailed) == ["Tree DisjointWith Fruit", "bosc Type Pear"]
    assert not verdict.undecided and {cited.file for cited in verdict.not_entailed} == {str(release)}


@pytest.mark.parametrize(
    ("turtle", "follows"),
    [
        (":bosc :on [ a :Tree ; :bears [ a :Pear ] ] .", True),
        (":bosc :on [ :name 'Old Tom' ] .", False),
        (":cox :on _:tree . :elm :shades _:tree .", True),
        (":bosc :on _:tree . :elm :shades _:tree .", False),
        ("[] a :Pear ; :on [] .", True),
        ("[] a :Pear ; :tag 7 .", False),
        ("[] a [ owl:complementOf :Fruit ] ; :bears :pippin .", True),
        ("[] owl:sameAs :cox ; a :Pear .", False),
        (":cox owl:differentFrom [ a :Pear ] .", True),
        ("_:a :near _:b . _:b :near _:a .", None),
        (":Apple rdfs:subClassOf [ owl:onProperty :on ; owl:hasValue [] ] .", None),
    ],
)
def test_anonymous_individuals_stand_for_some_individuals(judged, turtle, follows):
    verdict = judged(turtle)
    assert (verdict.follows, verdict.tested) == (follows, 1)


def test_the_data_counts_where_no_axiom_has_its_names(tmp_path):
    data = write(tmp_path / "data.ttl", "[] a :Apple ; :weighs 90 ; :from [ a :Farm ] .")
    reasoner = rdfreason.Reasoner(tbox=write(tmp_path / "tbox.ttl", ORCHARD), data=data)
    assert reasoner.entails(write(tmp_path / "file.ttl", "[] a :Fruit ; :weighs 90 ; :from [ a :Farm ] ."))


def test_names_take_their_sorts_from_the_ontology(judged):
    counted = "owl:Thing rdfs:subClassOf [ owl:onProperty :tag ; owl:maxCardinality 1 ] ."
    verdict = judged(counted + ":tag a owl:FunctionalProperty . :cox :note 'ripe' .")
    assert (verdict.follows, verdict.tested) == (True, 2)


def test_a_name_that_the_ontology_lacks_takes_its_sort_from_the_file(judged):
    some, least = "owl:someValuesFrom xsd:int", "owl:minCardinality 1"
    assert judged(f"[ owl:onProperty :new ; {some} ] rdfs:subClassOf [ owl:onProperty :new ; {least} ] .")
    assert "Aple> is in neither" in judged(":Aple rdfs:subClassOf :Fruit .").report.warnings[0]


def test_annotations_are_passed_over(judged):
    verdict = judged(""":o a owl:Ontology ; :name "Orchard" . :Apple a owl:Class ; rdfs:label "apple" ;
        :by :me . :memo a owl:AnnotationProperty ; rdfs:subPropertyOf :note .
        :cox :memo "ripe" ; rdfs:comment "red" .""")
    assert (verdict.follows, verdict.tested) == (True, 0) and "nothing to test" in verdict.report.warnings[0]


def test_what_cannot_be_told_casts_no_doubt_on_the_rest(judged):
    many = ":Tree rdfs:subClassOf [ owl:onProperty :bears ; owl:cardinality 100000 ] ."
    verdict = judged(many + ":Tree rdfs:subclassOf :Crop ; owl:disjointWith :Crop .")
    assert (verdict.follows, texts(verdict.not_entailed)) == (False, ["Tree DisjointWith Crop"])
    assert texts(verdict.undecided) == ["Tree SubClassOf bears exactly 100000", "Tree subclassOf Crop"]
    assert {gap.axiom for gap in verdict.report.approximated} == set(texts(verdict.undecided))


def test_a_reasoner_judges_its_data_as_it_is_now(tmp_path):
    name = rdflib.Namespace("http://example.com/")
    (graph := rdflib.Graph()).add((name.cox, rdflib.RDF.type, name.Fruit))
    reasoner = rdfreason.Reasoner(tbox=write(tmp_path / "tbox.ttl", ORCHARD))
    assert not reasoner.entails(graph)
    reasoner.update(add=[(name.cox, name.on, name.old)])
    assert str(reasoner.entails(graph)) == "Entailed: 1 of 1 axiom or fact."


def test_what_is_set_aside_does_not_follow(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ORCHARD + ":odd a :Apple, :Pear . :cox a :Apple .")
    file = write(tmp_path / "file.ttl", ":odd a :Apple . :cox a :Fruit .")
    assert texts(rdfreason.Reasoner(tbox=tbox, on_conflict="skip").entails(file).not_entailed) == [
        "odd Type Apple"
    ]


@pytest.mark.parametrize(
    ("more", "turtle", "code", "said"),
    [
        ("", ":Apple rdfs:subClassOf :Crop .", 0, "Entailed: 1 of 1"),
        ("", ":Crop rdfs:subClassOf :Apple .", 5, "  Crop SubClassOf Apple  [file.ttl]"),
        (":o owl:imports <urn:gone> .", ":Apple rdfs:subClassOf :Crop .", 0, "Entailed"),
        (":o owl:imports <urn:gone> .", ":Crop rdfs:subClassOf :Apple .", 3, "missing import"),
        (":odd a :Apple, :Pear .", ":Apple rdfs:subClassOf :Pome .", 1, "Inconsistent"),
    ],
)
def test_the_command_exits_with_its_verdict(tmp_path, more, turtle, code, said):
    write(tmp_path / "tbox.ttl", ORCHARD + more)
    write(tmp_path / "file.ttl", turtle)
    done = command("entails", "file.ttl", "--tbox", "tbox.ttl", cwd=tmp_path)
    assert done.returncode == code and said in done.stdout
    done = command("entails", "file.ttl", "--tbox", "tbox.ttl", "--format", "json", cwd=tmp_path)
    assert json.loads(done.stdout)["follows"] == {0: True, 5: False}.get(done.returncode)


@pytest.mark.parametrize(
    "words",
    [
        ["entails", "file.ttl"],
        ["ask", "Pear"],
        ["query", "SELECT ?x { ?x a :Pear }"],
        ["explain", ":bosc", "a", ":Pome"],
        ["explain", "--axiom", "bosc Type Crop"],
    ],
)
def test_the_number_of_arguments_says_whether_there_is_a_store(tmp_path, words):
    name, *arguments = words
    write(tmp_path / "tbox.ttl", ORCHARD)
    write(tmp_path / "file.ttl", ":bosc a :Crop .")
    rdfreason.load(tmp_path / "store", write(tmp_path / "data.ttl", DATA))
    reasons = ["--tbox", "tbox.ttl", *(["--entailment"] if name == "query" else [])]
    stored = command(name, "store", *arguments, *reasons, cwd=tmp_path)
    alone = command(*words, "--tbox", "tbox.ttl", "--data", "data.ttl", cwd=tmp_path)
    assert (stored.returncode, alone.returncode) == (0, 0)
    assert alone.stdout.replace(", data.ttl", "") == stored.stdout != ""
    for wrong in (words, [name, "store", "more", *arguments, *reasons]):
        assert "STORE" in (done := command(*wrong, cwd=tmp_path)).stderr and done.returncode == 2


def test_the_top_property_is_never_denied(tmp_path):
    denial = """[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :cox ; owl:targetIndividual :elm ;
        owl:assertionProperty owl:topObjectProperty . :Apple owl:hasKey (owl:topObjectProperty) ."""
    with rdfreason.Reasoner(tbox=write(tmp_path / "onto.ttl", ":cox a :Apple .")) as reasoner:
        assert len(reasoner.entails(write(tmp_path / "claims.ttl", denial)).not_entailed) == 2


def test_a_name_too_many_proves_no_other_fact(tmp_path):
    tbox = write(tmp_path / "onto.ttl", "owl:Thing owl:equivalentClass [ owl:oneOf (:cox) ] .")
    with rdfreason.Reasoner(tbox=tbox, unique_names=True) as reasoner:
        verdict = reasoner.entails(write(tmp_path / "claims.ttl", ":cox a :Pear . :bosc a :Pear ."))
    assert [cited.axiom for cited in verdict.not_entailed] == ["cox Type Pear"]
