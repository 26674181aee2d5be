"""OWL functional syntax and OWL/XML, against the same axioms in Turtle."""

import pytest
from pyoxigraph import BlankNode, CanonicalizationAlgorithm, Dataset, RdfFormat, parse

import rdfreason
from rdfreason import limits
from rdfreason.reading.syntaxes.functional import parse_functional
from rdfreason.reading.syntaxes.owlxml import parse_owl_xml
from rdfreason.reading.syntaxes.terms import OWL, RDF, STANDARD_PREFIXES, SWRL, XSD
from tests.support.helpers import inferred, store_with, triples

BASE = "http://example.org/file"
EX = "http://example.org/o#"
PREFIXES = {**STANDARD_PREFIXES, "": EX, "swrl": SWRL, "swrlb": SWRL[:-1] + "b#", "var": "urn:swrl:var#"}
P, Q = ":p a owl:ObjectProperty .", ":q a owl:ObjectProperty ."
D, E = ":d a owl:DatatypeProperty .", ":e a owl:DatatypeProperty ."
TWO = '"2"^^xsd:nonNegativeInteger'


def canonical(quads):
    dataset = Dataset(quads)
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def turtle(text):
    header = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items())
    return canonical(parse(header + text, RdfFormat.TURTLE))


def functional(axioms):
    return parse_functional(f"Prefix(:=<{EX}>) Ontology(<{EX[:-1]}>\n{axioms})", BASE).quads


def owl_xml(axioms, attributes=f'ontologyIRI="{EX[:-1]}"', before="", after=""):
    return parse_owl_xml(
        f'{before}<Ontology xmlns="{OWL}" {attributes}>\n{axioms}</Ontology>{after}', BASE
    ).quads


def atom_list(*atoms):
    return f"[a swrl:AtomList; rdf:first [{atoms[0]}]; rdf:rest {atom_list(*atoms[1:])}]" if atoms else "()"


def restriction(rest, role=":p"):
    return f"[a owl:Restriction; owl:onProperty {role}; {rest}]"


@pytest.mark.parametrize(
    ("expression", "expected", "declared"),
    [
        (
            "ObjectUnionOf(:B ObjectOneOf(:a))",
            "[a owl:Class; owl:unionOf (:B [a owl:Class; owl:oneOf (:a)])]",
            "",
        ),
        ("ObjectComplementOf(:B)", "[a owl:Class; owl:complementOf :B]", ""),
        (
            "ObjectAllValuesFrom(ObjectInverseOf(:p) :B)",
            restriction("owl:allValuesFrom :B", "[owl:inverseOf :p]"),
            P,
        ),
        ("ObjectHasSelf(:p)", restriction("owl:hasSelf true"), P),
        (
            "ObjectHasValue(owl:topObjectProperty :a)",
            restriction("owl:hasValue :a", "owl:topObjectProperty"),
            "",
        ),
        ("ObjectExactCardinality(2 :p)", restriction(f"owl:cardinality {TWO}"), P),
        (
            "ObjectMinCardinality(2 :p :B)",
            restriction(f"owl:minQualifiedCardinality {TWO}; owl:onClass :B"),
            P,
        ),
        (
            "DataMaxCardinality(2 :d xsd:int)",
            restriction(f"owl:maxQualifiedCardinality {TWO}; owl:onDataRange xsd:int", ":d"),
            D,
        ),
        (
            "DataSomeValuesFrom(:d :e DataComplementOf(:T))",
            """[a owl:Restriction; owl:onProperties (:d :e);
                owl:someValuesFrom [a rdfs:Datatype; owl:datatypeComplementOf :T]]""",
            D + E,
        ),
    ],
)
def test_class_expressions(expression, expected, declared):
    found = canonical(functional(f"SubClassOf(:A {expression})")[1:])
    assert found == turtle(f":A rdfs:subClassOf {expected} . {declared}")


@pytest.mark.parametrize(
    ("axioms", "expected"),
    [
        ("Declaration(ObjectProperty(:p)) SymmetricObjectProperty(:p)", P + ":p a owl:SymmetricProperty ."),
        (
            "EquivalentClasses(:A :B :C)",
            ":A a owl:Class; owl:equivalentClass :B . :B a owl:Class; "
            "owl:equivalentClass :C . :C a owl:Class .",
        ),
        ("DisjointClasses(:A :B :C)", "[a owl:AllDisjointClasses; owl:members (:A :B :C)] ."),
        ("DisjointDataProperties(:d :e)", D + E + ":d owl:propertyDisjointWith :e ."),
        ("DifferentIndividuals(:a :b :c)", "[a owl:AllDifferent; owl:members (:a :b :c)] ."),
        ("DisjointUnion(:A :B :C)", ":A owl:disjointUnionOf (:B :C) ."),
        ("SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p)", P + Q + ":p owl:propertyChainAxiom (:p :q) ."),
        (
            "EquivalentClasses(:A) SameIndividual(:a) DisjointUnion(:A :B)",
            ":A a owl:Class; owl:disjointUnionOf (:B) .",
        ),
        (
            "SubClassOf(:A owl:x#y#) # :C\nSubClassOf(:B :C# a comment\n)",
            f":A rdfs:subClassOf <{OWL}x%23y%23> . :B rdfs:subClassOf :C .",
        ),
        ("DifferentIndividuals(:a)", "[a owl:AllDifferent; owl:members (:a)] ."),
        ("SubObjectPropertyOf(ObjectPropertyChain(:p) :q)", P + Q + ":q owl:propertyChainAxiom (:p) ."),
        ("HasKey(:A () ())", ":A owl:hasKey () ."),
        ("# Class: :A (a label\rin lines)\nSubClassOf(:A :B)", ":A rdfs:subClassOf :B ."),
        ("# a comment\rSubClassOf(:A :B)", ":A rdfs:subClassOf :B ."),
        ("HasKey(:A (:p) (:d)) HasKey(:B () (:d))", P + D + ":A owl:hasKey (:p :d) . :B owl:hasKey (:d) ."),
        ("ObjectPropertyAssertion(ObjectInverseOf(:p) :a _:x) ClassAssertion(:A _:x)", P + "[:p :a; a :A] ."),
        (
            'NegativeDataPropertyAssertion(:d :a "x@"^^rdf:PlainLiteral)',
            D + "[a owl:NegativePropertyAssertion; owl:sourceIndividual :a; owl:assertionProperty :d;"
            ' owl:targetValue "x"] .',
        ),
        (
            'DatatypeDefinition(:T DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:integer))',
            """:T a rdfs:Datatype; owl:equivalentClass
                [a rdfs:Datatype; owl:onDatatype xsd:int; owl:withRestrictions ([xsd:minInclusive 1])] .""",
        ),
        (
            r'AnnotationAssertion(:n <#a b> "\"#)\\"@en) # :B )' + "\n",
            rf':n a owl:AnnotationProperty . <{BASE}#a%20b> :n "\"#)\\"@en .',
        ),
        (
            """DLSafeRule(Annotation(rdfs:label "r")
                Body(DataPropertyAtom(:d :a Variable(:v)) BuiltInAtom(:f Variable(:v) "x")) Head())""",
            D
            + ':v a swrl:Variable . [a swrl:Imp; rdfs:label "r"; swrl:head (); swrl:body '
            + atom_list(
                "a swrl:DatavaluedPropertyAtom; swrl:propertyPredicate :d;"
                " swrl:argument1 :a; swrl:argument2 :v",
                'a swrl:BuiltinAtom; swrl:builtin :f; swrl:arguments (:v "x")',
            )
            + "] .",
        ),
    ],
)
def test_axioms(axioms, expected):
    quads = functional(axioms)[1:]
    assert canonical(quads) == turtle(expected)
    assert len(quads) == len(set(quads))


def reified(triple, notes, node="[]", kind="Axiom"):
    parts = zip(("Source", "Property", "Target"), triple.split(), strict=True)
    return f"{triple} . {node} a owl:{kind}; {''.join(f'owl:annotated{p} {t}; ' for p, t in parts)} {notes} ."


NOTE, NOTED = 'Annotation(rdfs:label "n")', 'rdfs:label "n"'


@pytest.mark.parametrize(
    ("axioms", "expected"),
    [
        (f"Declaration({NOTE} Class(:A))", reified(":A rdf:type owl:Class", NOTED)),
        (
            f"SubClassOf({NOTE} ObjectComplementOf(:A) :B)",
            reified("_:c rdfs:subClassOf :B", NOTED) + "_:c a owl:Class; owl:complementOf :A .",
        ),
        (
            f"SameIndividual({NOTE} :a :b :c)",
            reified(":a owl:sameAs :b", NOTED) + reified(":b owl:sameAs :c", NOTED),
        ),
        (f"DisjointClasses({NOTE} :A :B)", reified(":A owl:disjointWith :B", NOTED)),
        (
            f"DisjointClasses({NOTE} :A :B :C)",
            f"[a owl:AllDisjointClasses; owl:members (:A :B :C); {NOTED}] .",
        ),
        (
            f"SubObjectPropertyOf({NOTE} ObjectPropertyChain(:p :p) :p)",
            P + reified(":p owl:propertyChainAxiom _:l", NOTED) + "_:l rdf:first :p; rdf:rest (:p) .",
        ),
        (
            f"HasKey({NOTE} :A () (:d))",
            D + reified(":A owl:hasKey _:l", NOTED) + "_:l rdf:first :d; rdf:rest () .",
        ),
        (f"ObjectPropertyAssertion({NOTE} ObjectInverseOf(:p) :a :b)", P + reified(":b :p :a", NOTED)),
        (f"TransitiveObjectProperty({NOTE} :p)", P + reified(":p rdf:type owl:TransitiveProperty", NOTED)),
        (
            f"NegativeObjectPropertyAssertion({NOTE} :p :a :b)",
            P + "[a owl:NegativePropertyAssertion; owl:sourceIndividual :a; owl:assertionProperty :p;"
            f" owl:targetIndividual :b; {NOTED}] .",
        ),
        (
            f"ClassAssertion(Annotation({NOTE} rdfs:seeAlso :x) :A :a)",
            reified(":a rdf:type :A", "", "_:n") + reified("_:n rdfs:seeAlso :x", NOTED, kind="Annotation"),
        ),
        (
            f"Annotation({NOTE} rdfs:seeAlso :x)",
            reified(f"<{EX[:-1]}> rdfs:seeAlso :x", NOTED, kind="Annotation"),
        ),
    ],
)
def test_annotations_of_axioms(axioms, expected):
    assert canonical(functional(axioms)[1:]) == turtle(expected)


def test_a_variable_is_not_the_individual_of_its_name(tmp_path):
    (tbox := tmp_path / "t.ofn").write_text(
        """Prefix(:=<http://example.com/>) Ontology(
        DLSafeRule(Body(ObjectPropertyAtom(:p Variable(:x) :x)) Head(ClassAtom(:A Variable(:x)))))"""
    )
    rdfreason.materialize(store := store_with(":a :p :x . :b :p :b ."), tbox)
    assert inferred(store) == triples(":a a :A .")


def test_header():
    parsed = parse_functional(
        'Prefix(a:=<a:>) Ontology(a:o a:v Import(a:i) Annotation(rdfs:label "x"))', BASE
    )
    expected = '<a:o> a owl:Ontology; owl:versionIRI <a:v>; owl:imports <a:i>; rdfs:label "x" .'
    assert (canonical(parsed.quads), parsed.prefixes) == (turtle(expected), {"a": "a:"})


def test_blank_nodes_are_the_same_between_runs_but_not_between_files():
    first, again, other = (functional(f"ClassAssertion({name} _:x)")[1] for name in (":A", ":A", ":B"))
    assert isinstance(first.subject, BlankNode)
    assert first.subject == again.subject != other.subject


def test_owl_xml_agrees_with_functional_syntax():
    found = owl_xml(
        """<Prefix name="" IRI="&ex;"/> <Import> a:i </Import>
        <Declaration><Class abbreviatedIRI=":A"/></Declaration>
        <SubClassOf>
          <Annotation><AnnotationProperty abbreviatedIRI="rdfs:label"/><Literal>x</Literal></Annotation>
          <Class IRI="#A"/>
          <DataMinCardinality cardinality="2"><DataProperty IRI="#d"/><DatatypeRestriction>
            <Datatype abbreviatedIRI="xsd:int"/>
            <FacetRestriction facet="&xsd;minInclusive"><Literal datatypeIRI="&xsd;int">1</Literal>
          </FacetRestriction></DatatypeRestriction></DataMinCardinality>
        </SubClassOf>
        <HasKey><Class IRI="#A"/><ObjectProperty IRI="#p"/><DataProperty IRI="#d"/></HasKey>
        <AnnotationAssertion><AnnotationProperty IRI="#n"/><IRI>#A</IRI>
          <Literal xml:lang="fr" datatypeIRI="&plain;">é &amp; è</Literal></AnnotationAssertion>
        <DataPropertyAssertion><DataProperty IRI="#d"/><AnonymousIndividual nodeID="x"/>
          <Literal datatypeIRI="&plain;">me@home</Literal></DataPropertyAssertion>
        <DLSafeRule><Body><BuiltInAtom IRI="#f"><Variable IRI="#v"/></BuiltInAtom></Body>
          <Head/></DLSafeRule>""",
        before=f"""<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE Ontology [
            <!ENTITY ex "{EX}"> <!ENTITY xsd "{XSD}"> <!ENTITY plain "{RDF}PlainLiteral">]>""",
    )
    expected = functional(
        """Import(<a:i>) Declaration(Class(:A)) HasKey(:A (:p) (:d))
        SubClassOf(Annotation(rdfs:label "x")
            :A DataMinCardinality(2 :d DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:int)))
        AnnotationAssertion(:n :A "é & è"@fr) DataPropertyAssertion(:d _:x "me@home")
        DLSafeRule(Body(BuiltInAtom(:f Variable(:v))) Head())"""
    )
    assert canonical(found) == canonical(expected)


@pytest.mark.parametrize(
    ("attributes", "reference", "after", "expected"),
    [
        ('xml:base="urn:b" ontologyIRI="urn:o"', "#A", "", "urn:b#A"),
        ('ontologyIRI="urn:o"', "#A", "", "urn:o#A"),
        ("", "#A", "", BASE + "#A"),
        (f'xml:base="{EX}"', "A", "", EX + "A"),
        ("", "/A", "", "http://example.org/A"),
        ("", "/A", "<!-- Generated by the OWL API (version 4) -->", BASE + "/A"),
    ],
)
def test_relative_iris_in_owl_xml(attributes, reference, after, expected):
    quads = owl_xml(f'<Declaration><Class IRI="{reference}"/></Declaration>', attributes, after=after)
    assert quads[1].subject.value == expected


@pytest.mark.parametrize(
    ("read", "text", "line", "message"),
    [
        (functional, "\nSubclassOf(:A :B)", 3, "not a construct"),
        (functional, "SubClassOf(:A)", 2, "too few"),
        (functional, "SubClassOf(:A :B :C)", 2, "too many"),
        (functional, 'SubClassOf(:A "B")', 2, "argument 2 of SubClassOf must be a class"),
        (functional, "\nObjectUnionOf(:A :B)", 3, "must be an axiom"),
        (functional, "\nSubClassOf(:A\x01 :B)", 3, "control character U.0001"),
        (functional, "SubClassOf(:A\x1f:B :C)", 2, "control character U.001F"),
        (functional, "ClassAssertion(:A _:x\x7f)", 2, "control character U.007F"),
        (functional, "HasKey(:A :p)", 2, "HasKey takes"),
        (functional, 'AnnotationAssertion(:n :A "a\nb") SubClassOf(x:A :B)', 3, "prefix 'x:'"),
        (functional, 'AnnotationAssertion(:n :A "a', 2, "not closed"),
        (functional, "SubClassOf(:A\n:B", 3, "cut short"),
        (functional, ") SubClassOf(:A :B", 2, "comes after"),
        pytest.param(functional, "ObjectComplementOf(" * 5000, 2, "nested deeper", id="deep"),
        (owl_xml, "\n<Subclass/>", 3, "not a construct"),
        (owl_xml, "<Declaration><Class/></Declaration>", 2, "needs the attribute IRI"),
        (owl_xml, '<SubClassOf><Class IRI="#A"/>\n<Datatype IRI="#B"/></SubClassOf>', 3, "must be a class"),
        (owl_xml, "<SubClassOf>A B</SubClassOf>", 2, "cannot contain the text"),
        (owl_xml, "<SubClassOf", 2, "cut short"),
        pytest.param(owl_xml, "<ObjectComplementOf>" * 5000, 2, "nested deeper", id="deep XML"),
    ],
)
def test_errors(read, text, line, message):
    with pytest.raises(SyntaxError, match=message) as caught:
        read(text)
    assert caught.value.lineno == line


def test_external_entities_are_not_read(tmp_path):
    (path := tmp_path / "iri.txt").write_text("a:i")
    with pytest.raises(SyntaxError, match="external entity"):
        owl_xml("<Import>&e;</Import>", before=f'<!DOCTYPE Ontology [<!ENTITY e SYSTEM "{path.as_uri()}">]>')


def test_wide_and_deep_expressions():
    wide = " ".join(f":C{number}" for number in range(10_000))
    assert len(functional(f"SubClassOf(:A ObjectUnionOf({wide}))")) == 20_004
    deep = "ObjectComplementOf(" * limits.NESTING + ":B" + ")" * limits.NESTING
    assert len(functional(f"SubClassOf(:A {deep})")) == 2 * limits.NESTING + 2


def test_an_empty_chain_or_list_of_facets_does_not_spoil_the_file(tmp_path):
    (tbox := tmp_path / "t.ofn").write_text(
        """Prefix(:=<http://example.com/>) Ontology(SubObjectPropertyOf(ObjectPropertyChain() :p)
        SubClassOf(DataSomeValuesFrom(:u DatatypeRestriction(xsd:int)) :A))"""
    )
    report = rdfreason.materialize(store := store_with(":a :u 1 . :b :u 'x' ."), tbox)
    assert inferred(store) == triples(":a a :A .")
    assert [gap.reason for gap in report.approximated] == ["a property chain is empty"]
