"""Manchester syntax, against the same axioms in functional syntax."""

import pytest

import rdfreason
from rdfreason.reading.syntaxes.manchester import parse_manchester
from rdfreason.reading.syntaxes.terms import XSD
from tests.reading.files.test_syntaxes import BASE, EX, canonical, functional
from tests.support.helpers import NAMESPACES, inferred, store_with, triples


def manchester(frames):
    return parse_manchester(f"Prefix: : <{EX}> Ontology: <{EX[:-1]}>\n{frames}", BASE).quads


def without_declarations(quads):
    kinds = ("#Class", "#ObjectProperty", "#DatatypeProperty", "#NamedIndividual", "#Datatype")
    return canonical(q for q in quads if str(q.subject)[0] == "_" or not q.object.value.endswith(kinds))


@pytest.mark.parametrize(
    ("frames", "axioms"),
    [
        (
            "Class: A SubClassOf: p min 1, not B or inverse p only {a, b} DisjointWith: p some Self",
            "SubClassOf(:A ObjectMinCardinality(1 :p)) DisjointClasses(:A ObjectHasSelf(:p)) SubClassOf(:A "
            "ObjectUnionOf(ObjectComplementOf(:B) ObjectAllValuesFrom(ObjectInverseOf(:p) "
            "ObjectOneOf(:a :b))))",
        ),
        (
            "Class: A DisjointUnionOf: B, Thing HasKey: p, d # a comment\nClass: p some A SubClassOf: B",
            "DisjointUnion(:A :B owl:Thing) HasKey(:A (:p) (:d)) SubClassOf(ObjectSomeValuesFrom(:p :A) :B)",
        ),
        (
            "Class: A EquivalentTo: d max 2 Age Datatype: Age EquivalentTo: integer[>= 0, < 150]",
            "EquivalentClasses(:A DataMaxCardinality(2 :d :Age)) DatatypeDefinition(:Age DatatypeRestriction("
            'xsd:integer xsd:minInclusive "0"^^xsd:integer xsd:maxExclusive "150"^^xsd:integer))',
        ),
        (
            "ObjectProperty: p Domain: A Characteristics: Transitive, Irreflexive InverseOf: q "
            "SubPropertyChain: q o inverse (q) DataProperty: d Range: xsd:int Characteristics: Functional",
            "ObjectPropertyDomain(:p :A) TransitiveObjectProperty(:p) IrreflexiveObjectProperty(:p) "
            "InverseObjectProperties(:p :q) DataPropertyRange(:d xsd:int) FunctionalDataProperty(:d) "
            "SubObjectPropertyOf(ObjectPropertyChain(:q ObjectInverseOf(:q)) :p)",
        ),
        (
            'Individual: a Types: A Facts: p _:x, not d -1.5, d "two\nlines"@en SameAs: b '
            "Individual: _:x Types: B",
            "ClassAssertion(:A :a) ObjectPropertyAssertion(:p :a _:x) ClassAssertion(:B _:x) "
            'NegativeDataPropertyAssertion(:d :a "-1.5"^^xsd:decimal) SameIndividual(:a :b) '
            'DataPropertyAssertion(:d :a "two\nlines"@en)',
        ),
        (
            'Class: A Annotations: Annotations: rdfs:label "x" note "Class: B", rdfs:seeAlso B '
            'SubClassOf: Annotations: note 1, note 2 B, C DisjointClasses: Annotations: note "n" A, B, C',
            'AnnotationAssertion(Annotation(rdfs:label "x") :note :A "Class: B") SubClassOf(:A :C) '
            'AnnotationAssertion(rdfs:seeAlso :A :B) DisjointClasses(Annotation(:note "n") :A :B :C) '
            'SubClassOf(Annotation(:note "1"^^xsd:integer) Annotation(:note "2"^^xsd:integer) :A :B)',
        ),
        (
            "Class: Annotations: note a, Annotations: note b note c Thing HasKey: Annotations: note d p "
            "DisjointUnionOf: Annotations: note e B, C Individual: i Facts: Annotations: note f not p j "
            "ObjectProperty: p Characteristics: Annotations: note g Symmetric",
            "Declaration(Annotation(:note :a) Annotation(Annotation(:note :b) :note :c) Class(:Thing)) "
            "HasKey(Annotation(:note :d) :Thing (:p) ()) DisjointUnion(Annotation(:note :e) :Thing :B :C) "
            "NegativeObjectPropertyAssertion(Annotation(:note :f) :p :i :j) "
            "SymmetricObjectProperty(Annotation(:note :g) :p)",
        ),
        (
            "DataProperty: size Class: size Class: A SubClassOf: size or B, size max 1 (date or Day)",
            "SubClassOf(:A ObjectUnionOf(:size :B)) "
            "SubClassOf(:A DataMaxCardinality(1 :size DataUnionOf(xsd:date :Day)))",
        ),
        (
            "Class: And Class: Not Class: value Class: Self ObjectProperty: inverse Class: A SubClassOf: "
            "p max 2 And or Not, not value, p some Self, inverse some (p min 1 and And)",
            "SubClassOf(:A ObjectUnionOf(ObjectMaxCardinality(2 :p :And) :Not)) "
            "SubClassOf(:A ObjectComplementOf(:value)) SubClassOf(:A ObjectSomeValuesFrom(:p :Self)) "
            "SubClassOf(:A ObjectSomeValuesFrom(:inverse "
            "ObjectIntersectionOf(ObjectMinCardinality(1 :p) :And)))",
        ),
        (
            "Class: Nothing SubClassOf: Name, time some Thing Class: string "
            "Datatype: date EquivalentTo: string",
            "SubClassOf(:Nothing :Name) SubClassOf(:Nothing ObjectSomeValuesFrom(:time owl:Thing)) "
            "DatatypeDefinition(:date xsd:string)",
        ),
        (
            "ObjectProperty: p ObjectProperty: not DataProperty: d Individual: true Individual: 7 "
            "Annotations: rdfs:label true Types: {true} Facts: p true, d true, not 7, not not true",
            'AnnotationAssertion(rdfs:label :7 "true"^^xsd:boolean) ClassAssertion(ObjectOneOf(:true) :7) '
            'ObjectPropertyAssertion(:p :7 :true) DataPropertyAssertion(:d :7 "true"^^xsd:boolean) '
            "ObjectPropertyAssertion(:not :7 :7) NegativeObjectPropertyAssertion(:not :7 :true)",
        ),
        (
            r'Class: A EquivalentTo: d only {-INFf, NaNf, 2., "C:\new \"x\"" @en, "1" ^^ xsd:int}',
            'EquivalentClasses(:A DataAllValuesFrom(:d DataOneOf("-INF"^^xsd:float "NaN"^^xsd:float '
            r'"2."^^xsd:decimal "C:\\new \"x\""@en "1"^^xsd:int)))',
        ),
        (
            "ObjectProperty: p DataProperty: d Individual: true Rule: Annotations: "
            "Annotations: note a note b "
            "p(?<urn:x-1>, true), d(?x-1, ?x_1), swrlb:abs(?x_1, 1) -> SameAs(?x-1, true)",
            "DLSafeRule(Annotation(Annotation(:note :a) :note :b) "
            "Body(ObjectPropertyAtom(:p Variable(<urn:x-1>) "
            ":true) DataPropertyAtom(:d Variable(<urn:swrl:var#x-1>) "
            "Variable(<urn:swrl:var#x_1>)) BuiltInAtom("
            '<http://www.w3.org/2003/11/swrlb#abs> Variable(<urn:swrl:var#x_1>) "1"^^xsd:integer)) '
            "Head(SameIndividualAtom(Variable(<urn:swrl:var#x-1>) :true)))",
        ),
        ("Import: <urn:other> DifferentIndividuals: a, b", "Import(<urn:other>) DifferentIndividuals(:a :b)"),
    ],
)
def test_frames(frames, axioms):
    assert without_declarations(manchester(frames)) == without_declarations(functional(axioms))


def test_prefixed_names():
    text = "Prefix: Types: <urn:t:> Class:Types:a#b SubClassOf:Types:C # D\n, Types:E# F"
    found = [(quad.subject.value, quad.object.value) for quad in parse_manchester(text, BASE).quads[2:]]
    assert found == [("urn:t:a#b", "urn:t:C"), ("urn:t:a#b", "urn:t:E")]


@pytest.mark.parametrize(
    ("frames", "term", "warning"),
    [
        (
            "DataProperty: due Individual: a Facts: due 1999-12-24",
            f"^^<{XSD}date>",
            "of due, and is read as a date",
        ),
        (
            "DataProperty: due Class: A SubClassOf: due some dateTime[> 1999-12-24T10:00:00Z]",
            f"^^<{XSD}dateTime>",
            "of due, and is read as a date",
        ),
        ("Class: A Annotations: due 1999-12-24", f"<{EX}1999-12-24>", "of due, and is read as a name"),
        ("ObjectProperty: due Individual: a Facts: due 1999-12-24", f"<{EX}1999-12-24>", None),
        ("Class: not A Annotations: rdfs:label 1 SubClassOf: B", f"<{EX}B>", "so it is left out"),
    ],
)
def test_warnings(frames, term, warning):
    warnings = []
    quads = parse_manchester(f"Prefix: : <{EX}>\n{frames}", BASE, warnings.append).quads
    assert any(str(quad.object).endswith(term) for quad in quads)
    assert [found.startswith("line 2: ") and warning in found for found in warnings] == [True] * bool(warning)


def test_a_file_with_rules_is_reasoned_over(tmp_path):
    (tbox := tmp_path / "people.omn").write_text(
        f"""Prefix: : <{NAMESPACES[""]}>
        Ontology:
        Class: Adult SubClassOf: Person
        Rule: age(?<urn:swrl#p>, ?n), greaterThan(?n, 17) -> Adult(?<urn:swrl#p>),
              Adult(?p) -> Voter(?p)
        Rule: Annotations: <http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled> false
              Adult(?p) -> Driver(?p)"""
    )
    assert rdfreason.materialize(store := store_with(":ann :age 30 . :bo :age 3 ."), tbox).complete
    assert inferred(store) == triples(":ann a :Adult, :Person, :Voter .")


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ("Class: A\nSubClassOf: B C", "expected and, or"),
        ("Class: A\nSubClassOf:", "expected a name"),
        ("Class: A\nDomain: B", "expected a frame, or one of SubClassOf:"),
        ("Class: A\nSubClassOf: (p some B", r"expected '\)'"),
        ("Class: A\nSubClassOf: 'a label'", "the label"),
        ("Class: A\nSubClassOf: no:B", "prefix 'no:'"),
        ('Class: A\nAnnotations: note "cut', "not closed"),
        ("DataProperty: d\nCharacteristics: Transitive", "a characteristic"),
        ("\nRule: A(?x)", "needs an arrow"),
        ("\nRule: lessThan(?x) -> A(?x)", "wrong number of arguments"),
        ("\nClass: :A\x02", "control character"),
        ("\nClass: A\x1cB", "control character"),
        ("DataProperty: d Individual: a\nFacts: d Ann", "a literal as the value of d"),
        ("DataProperty: d Individual: a\nFacts: d 24/12/1999", "has no quotes as the value of d"),
        pytest.param("\n" + "Annotations: " * 5000, "nested deeper", id="deep"),
    ],
)
def test_errors(frames, message):
    with pytest.raises(SyntaxError, match=message) as caught:
        manchester(frames)
    assert caught.value.lineno == 3
