"""The annotations of OBO files, against the same axioms in functional syntax."""

import pytest

from rdfreason.reading.syntaxes.functional import parse_functional
from rdfreason.reading.syntaxes.obo import parse_obo
from rdfreason.reading.syntaxes.terms import OWL
from tests.reading.files.test_obo import OBO
from tests.reading.files.test_syntaxes import BASE, canonical

PREFIXES = (
    f"Prefix(:=<{OBO}>) Prefix(t:=<{OBO}t#>) Prefix(o:=<http://www.geneontology.org/formats/oboInOwl#>)"
)
DECLARED = {f"<{OWL}{kind}>" for kind in ("Class", "ObjectProperty", "AnnotationProperty", "NamedIndividual")}


def essence(quads):
    """Leaves out the declarations, and the id that each frame has."""
    is_declaration = lambda quad: str(quad.subject)[0] == "<" and str(quad.object) in DECLARED  # noqa: E731
    return canonical(q for q in quads if not is_declaration(q) and not q.predicate.value.endswith("#id"))


def assert_same(text, axioms):
    found = parse_obo("ontology: t\n" + text, BASE, lambda _: None).quads
    assert essence(found) == essence(parse_functional(f"{PREFIXES} Ontology(:t.owl {axioms})", BASE).quads)


@pytest.mark.parametrize(
    ("clauses", "axioms"),
    [
        (
            r'def: "a [b]" [P:1 "one, two", P:2\,3!] {by="me", by="you"}',
            'AnnotationAssertion(Annotation(Annotation(rdfs:label "one, two") o:hasDbXref "P:1") '
            'Annotation(o:hasDbXref "P:2,3!") Annotation(o:by "me") Annotation(o:by "you") '
            ':IAO_0000115 :A_1 "a [b]")',
        ),
        (
            'synonym: "a" NARROW slang [P:1]\nsynonym: "b" []\nexact_synonym: "c"[]',
            'AnnotationAssertion(Annotation(o:hasSynonymType t:slang) Annotation(o:hasDbXref "P:1") '
            'o:hasNarrowSynonym :A_1 "a") AnnotationAssertion(o:hasRelatedSynonym :A_1 "b") '
            'AnnotationAssertion(o:hasExactSynonym :A_1 "c")',
        ),
        (
            'xref: P:1 "one"\nxref: P:two words\nname: 3" nail ! not 2" long',
            'AnnotationAssertion(Annotation(rdfs:label "one") o:hasDbXref :A_1 "P:1") '
            r'AnnotationAssertion(o:hasDbXref :A_1 "P:two words") '
            r'AnnotationAssertion(rdfs:label :A_1 "3\" nail")',
        ),
        (
            "subset: core\nreplaced_by: A:2\nis_obsolete: false",
            'AnnotationAssertion(o:inSubset :A_1 t:core) AnnotationAssertion(:IAO_0100001 :A_1 "A:2") '
            'AnnotationAssertion(owl:deprecated :A_1 "false"^^xsd:boolean)',
        ),
        (
            "alt_id: A:9",
            'AnnotationAssertion(o:hasAlternativeId :A_1 "A:9") AnnotationAssertion(:IAO_0100001 :A_9 :A_1) '
            'AnnotationAssertion(owl:deprecated :A_9 "true"^^xsd:boolean) '
            "AnnotationAssertion(:IAO_0000231 :A_9 :IAO_0000227)",
        ),
        (
            'property_value: see "r"\nproperty_value: see "s"\nproperty_value: see P:\xa01 rdf:langString\n'
            "[Typedef]\nid: r",
            'AnnotationAssertion(t:see :A_1 t:r) AnnotationAssertion(t:see :A_1 "s") '
            'AnnotationAssertion(t:see :A_1 "P:\xa01")',
        ),
        (
            'is_a: A:x/y {comment="c", P:1="d"}\nrelationship: r A:2 {cardinality="0", by="me"}',
            'SubClassOf(Annotation(rdfs:comment "c") Annotation(:P_1 "d") :A_1 :A_x%2Fy) '
            'SubClassOf(Annotation(o:by "me") :A_1 ObjectAllValuesFrom(t:r ObjectComplementOf(:A_2)))',
        ),
        (
            'union_of: A:2 {by="me"}\nunion_of: A:3\nunion_of: A:3',
            'EquivalentClasses(Annotation(o:by "me") :A_1 ObjectUnionOf(:A_2 :A_3))',
        ),
        (
            '[Typedef]\nid: r\ntransitive_over: s {by="me"}\nis_anti_symmetric: true\nis_functional: false',
            'SubObjectPropertyOf(Annotation(o:by "me") ObjectPropertyChain(t:r t:s) t:r) '
            'AnnotationAssertion(:IAO_0000427 t:r "true"^^xsd:boolean) '
            'AnnotationAssertion(o:is_functional t:r "false"^^xsd:boolean)',
        ),
    ],
)
def test_clauses(clauses, axioms):
    assert_same("[Term]\nid: A:1\n" + clauses, axioms)


@pytest.mark.parametrize(
    ("header", "axioms"),
    [
        ("format-version: 1.4\ndata-version: v2", ':t/v2/t.owl Annotation(o:hasOBOFormatVersion "1.4")'),
        (
            "default-namespace: farm",
            'Annotation(o:default-namespace "farm") AnnotationAssertion(o:hasOBONamespace :A_1 "farm")',
        ),
        (
            'subsetdef: core "Core"\nsynonymtypedef: slang "Slang" BROAD',
            "SubAnnotationPropertyOf(t:core o:SubsetProperty) "
            'AnnotationAssertion(rdfs:comment t:core "Core") '
            "SubAnnotationPropertyOf(t:slang o:SynonymTypeProperty) "
            'AnnotationAssertion(rdfs:label t:slang "Slang") '
            "AnnotationAssertion(o:hasScope t:slang o:hasBroadSynonym)",
        ),
        ('remark: r {by="me"}', 'Annotation(Annotation(o:by "me") rdfs:comment "r")'),
        (
            r"owl-axioms: Ontology(\nAnnotationAssertion(rdfs:label :A_1 \"Hi! {a=b}\")\n)",
            'AnnotationAssertion(rdfs:label :A_1 "Hi! {a=b}")',
        ),
    ],
)
def test_headers(header, axioms):
    assert_same(header + "\n[Term]\nid: A:1", axioms)


def test_only_a_flag_with_a_logical_meaning_must_be_true_or_false():
    quads = parse_obo("[Term]\nid: A:1\nis_obsolete: yes", BASE, (warnings := []).append).quads
    assert [str(q.object) for q in quads if q.predicate.value == OWL + "deprecated"] == ['"yes"']
    assert warnings == ["line 3: is_obsolete is neither true nor false, so it is kept as text"]
    with pytest.raises(SyntaxError, match="is_transitive is either true or false"):
        parse_obo("[Typedef]\nid: in\nis_transitive: yes", BASE, print)


def test_an_empty_value_names_nothing():
    quads = parse_obo("ontology: t\nsubsetdef:\n[Term]\nid: A:1\nalt_id:\nsubset:", BASE, print).quads
    assert not any(f"<{OBO}t#>" in str(quad) for quad in quads)


def test_identifiers_imply_their_prefixes():
    prefixes = parse_obo("[Term]\nid: A:hen\nis_a: B:C7\nproperty_value: dc:title A:1", BASE, print).prefixes
    assert [prefixes.get(prefix) for prefix in ("A", "B", "dc")] == [OBO + "A_", OBO + "B_", None]


def test_an_error_in_owl_axioms_names_the_line_of_its_clause():
    with pytest.raises(SyntaxError, match="in owl-axioms, SubClassOf has too few") as caught:
        parse_obo("owl-axioms: SubClassOf(:A\\n:B)\nremark: r\nowl-axioms: SubClassOf(:A)", BASE, print)
    assert caught.value.lineno == 3
