"""What the report admits to, what it need not, and what it warns of."""

import pytest

import rdfreason
from tests.support.answers import Input
from tests.support.helpers import command, inferred, reason, store_with, triples, write

TOO_MANY = ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1000 ] ."
SUBCLASS = ":A rdfs:subClassOf :B ."


def restricted(restriction):
    return f":A rdfs:subClassOf :B, [ owl:onProperty :p ; {restriction} ] ."


def test_an_entry_has_the_axiom_its_file_and_the_reason(tmp_path):
    files = [write(tmp_path / "exact.ttl", SUBCLASS), write(tmp_path / "wide.ttl", TOO_MANY)]
    report = rdfreason.materialize(store := store_with(":a a :A ; :p :b ."), files)
    (gap,) = report.approximated
    assert (gap.axiom, gap.kind, gap.file) == ("A SubClassOf p max 1000", "large cardinality", str(files[1]))
    assert "above the limit" in gap.reason
    assert (report.complete, inferred(store)) == (False, triples(":a a :B ."))


def test_an_axiom_of_the_store_is_cited_with_its_graph():
    report = rdfreason.materialize(store_with(f":g {{ {TOO_MANY} }} :a a :A ; :p :b ."))
    assert [gap.file for gap in report.approximated] == ["<http://example.com/g>"]


def test_completeness_can_be_required(tmp_path):
    store = store_with(":a a :A ; :p :b .")
    with pytest.raises(rdfreason.LimitError) as raised:
        rdfreason.materialize(store, write(tmp_path / "t.ttl", SUBCLASS + TOO_MANY), require_complete=True)
    assert (len(raised.value.report.approximated), inferred(store)) == (1, set())


GAPS = [
    (TOO_MANY, "above the limit"),
    (restricted("owl:maxCardinality 1") + ":p a owl:TransitiveProperty .", "transitive"),
    (restricted("owl:minCardinality -1"), "not a whole number"),
    (restricted("rdfs:comment 'no filler'"), "lacks a part"),
    (restricted("owl:someValueFrom :C"), "lacks a part"),
    (restricted("owl:someValuesFrom :C ; owl:minCardinality 1"), "several definitions"),
    (restricted("owl:hasSelf false"), "only the value true"),
    (restricted("owl:someValuesFrom [ owl:oneOf (:x 1) ]"), "mixes individuals and literals"),
    (":A rdfs:subClassOf 'B' .", "literal or a datatype stands where a class should"),
    (":p rdfs:subPropertyOf owl:type .", "not a property of OWL 2"),
]


@pytest.mark.parametrize(("tbox", "cause"), GAPS)
def test_what_is_used_in_part_counts_if_the_data_reaches_it(tmp_path, tbox, cause):
    report, facts = reason(tmp_path, SUBCLASS + tbox, ":a a :A ; :p :b .")
    assert (report.complete, facts) == (False, triples(":a a :B ."))
    assert any(cause in gap.reason for gap in report.approximated)


@pytest.mark.parametrize("tbox", [tbox for tbox, _ in GAPS if "someValueFrom" not in tbox])
def test_it_does_not_count_otherwise(tmp_path, tbox):
    assert reason(tmp_path, tbox, ":a a :B .")[0].complete


@pytest.mark.parametrize(
    "tbox",
    [
        ":C rdfs:subclassOf :D .",
        ":C owl:subClassOf :D .",
        ":C rdf:subClassOf :D .",
        ":p a owl:TransitivProperty .",
        ":p a rdf:TransitiveProperty .",
        "[] owl:members (:C :D) .",
        "[] a owl:AllDisjointClasses .",
        "[] a owl:NegativePropertyAssertion ; owl:assertionProperty :p ; owl:targetIndividual :b .",
        "[] a swrl:Imp ; swrl:body () .",
        ":C owl:onProperty :p ; owl:maxCardinalty 0 .",
        ":p rdfs:domain :D . :b :p <<( :a :p :b )>> .",
        ":R owl:onProperties (:p :q) ; owl:someValuesFrom :t . :C rdfs:subClassOf :R .",
        "rdf:type rdfs:range :Kind .",
        "rdf:type rdfs:subPropertyOf :is .",
        ":A rdfs:subClassOf [ owl:onProperty :q ; owl:hasValue 1 ] . :q a owl:SymmetricProperty .",
        ":a owl:sameAs 'b' .",
    ],
)
def test_nothing_is_dropped_in_silence(tmp_path, tbox):
    report, _ = reason(tmp_path, SUBCLASS + tbox, ":a a :A, :C ; :p :b .")
    assert report.approximated or report.warnings


@pytest.mark.parametrize("place", ["file", "store"])
@pytest.mark.parametrize(
    "extra",
    [
        ":A rdfs:label 'A'@en ; rdfs:seeAlso :b ; owl:deprecated true ; :note 'x' .",
        ":note a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:comment ; rdfs:range xsd:string .",
        ":o a owl:Ontology ; owl:versionIRI :o2 ; owl:priorVersion :o1 ; owl:versionInfo '2' ; :by :me .",
        "xsd:int a owl:Datatype . xsd:date a rdfs:Datatype . :Old a owl:DeprecatedClass .",
        "owl:Thing a owl:Class . rdfs:label a owl:DatatypeProperty . rdf:type a rdf:Property .",
        "rdfs:subClassOf a owl:TransitiveProperty ; rdfs:domain rdfs:Class .",
        "[] a owl:Restriction ; owl:onProperty :p ; owl:hasValue :unused .",
        ":u a owl:DatatypeProperty ; rdfs:domain :A ; rdfs:range xsd:date .",
        ":u rdfs:range :money . :money a rdfs:Datatype .",
        ":u a owl:ObjectProperty .",
    ],
)
def test_these_never_make_a_run_incomplete(tmp_path, place, extra):
    data = ":a a :A ; :u '2020-01-01'^^xsd:date . :data owl:imports :gone ."
    report, facts = reason(tmp_path, SUBCLASS + extra * (place == "file"), data + extra * (place == "store"))
    assert (report.complete, report.approximated, facts) == (True, [], triples(":a a :B ."))


def test_annotations_of_the_ontology_are_not_published(tmp_path):
    tbox = (
        ":note a owl:AnnotationProperty . :a a :A ; rdfs:label 'a' ; :note 'n' . :A a owl:Class ; :by :me ."
    )
    assert reason(tmp_path, tbox)[1] == triples(":a a :A .")


def test_they_are_premises_where_an_axiom_uses_their_property(tmp_path):
    tbox = ":note a owl:AnnotationProperty ; rdfs:subPropertyOf :u . :u rdfs:domain :A . :a :note 'n' ."
    assert reason(tmp_path, tbox)[1] == triples(":a a :A ; :u 'n' .")


def test_the_lists_of_axioms_are_no_data(tmp_path):
    assert reason(tmp_path, "rdf:first rdfs:domain :Cell . :A owl:unionOf (:B :C) .")[1] == set()


@pytest.mark.parametrize(
    ("tbox", "data", "warning"),
    [
        (":p a owl:ObjectProperty .", ":a :p 'x' .", "/p> is an object property, but has literals"),
        (":u rdfs:range xsd:string .", ":a :u :b .", "/u> is a data property, but has individuals"),
        (":u rdfs:range xsd:integer .", ":a :u 'x'^^xsd:integer .", "ill-typed literals"),
        (":n a owl:AnnotationProperty ; rdfs:domain :A .", ":a a :A ; :n 1 .", "annotation property"),
        ("", "", "hold no data"),
        ("", ":a a :Other .", "matches nothing in the data"),
        ("", ":a a <https://example.com/A> .", "http against https"),
        ("", ":a a <http://example.com#A> .", "last character"),
        ("", ":a a <http://www.example.com/A> .", "www"),
        ("", ":a a <file:///data/A> .", "relative IRIs"),
        ("", ":a a <urn:other:A> .", "the data has <urn:other:>"),
        ("", ":a a :a .", "differ in case"),
        ("", ":a a :A . :b a <https://example.com/A> .", "some names in the data do not match"),
        ("", ":a a :A . :C <https://www.w3.org/2000/01/rdf-schema#subClassOf> :A .", "http against https"),
        (":p a <https://www.w3.org/2002/07/owl#TransitiveProperty> .", ":a a :A .", "http against https"),
    ],
)
def test_warnings(tmp_path, tbox, data, warning):
    (found,) = reason(tmp_path, SUBCLASS + tbox, data)[0].warnings
    assert warning in found


@pytest.mark.parametrize(
    ("tbox", "data", "meant"),
    [
        (":p rdfs:range xsd:decimel .", "", "XMLSchema#decimal"),
        (":p rdfs:range rdf:string .", "", "XMLSchema#string"),
        (":p rdfs:range <http://www.w3.org/2001/XMLSchemadate> .", "", "XMLSchema#date"),
        (restricted("owl:allValuesFrom [ owl:onDatatype xsd:Int ; owl:withRestrictions () ]"), "", "#int"),
        (restricted("owl:hasValue '1'^^xsd:bolean"), "", "XMLSchema#boolean"),
        (restricted("owl:someValuesFrom owl:thing"), "", "owl#Thing"),
        (":p rdfs:range xsd:date .", ":a :p 'a'^^:code, '2020-01-01'^^xsd:Date, 'z'^^:code .", "#date"),
    ],
)
def test_a_misspelt_datatype_or_class_gets_the_near_name(tmp_path, tbox, data, meant):
    warnings = reason(tmp_path, SUBCLASS + tbox, ":a a :A ." + data)[0].warnings
    assert sum(warning.endswith(f"{meant}> is one") for warning in warnings) == 1


def test_no_axioms_is_a_warning():
    assert "there are no axioms" in rdfreason.materialize(store_with(":a a :A .")).warnings[0]


@pytest.mark.parametrize("data", [":a a :A ; :unknown 1 .", ":a a :A, <urn:other:B> ."])
def test_ordinary_input_gets_no_warning(tmp_path, data):
    assert reason(tmp_path, SUBCLASS, data)[0].warnings == []


def test_a_variable_that_is_only_in_the_head_is_warned_of(tmp_path):
    (tmp_path / "rules.txt").write_text("Cat(?x) -> likes(?x, ?y)")
    report, _ = reason(tmp_path, ":Cat a owl:Class .", ":tom a :Cat .", rules=tmp_path / "rules.txt")
    assert any("?y is not in the rule's body" in warning for warning in report.warnings)


def test_an_import_in_the_store_is_warned_of_when_no_file_is_given():
    report = rdfreason.materialize(store_with(":main owl:imports :absent . :Cat rdfs:subClassOf :Pet ."))
    assert report.complete and any("imports <http://example.com/absent>" in w for w in report.warnings)


def test_a_misspelt_name_in_a_question_is_warned_of(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ":Cat rdfs:subClassOf :Pet .")
    answer = rdfreason.explain(store_with(":tom a :Cat ."), ":tom", "a", ":Pte", tbox)
    assert answer.report.warnings == ["<http://example.com/Pte> is in neither the ontology nor the data"]


FUNCTIONAL = ":f a owl:FunctionalProperty, owl:DatatypeProperty ."


@pytest.mark.parametrize(
    ("tbox", "data", "is_complete"),
    [
        (FUNCTIONAL + ":g rdfs:subPropertyOf :f .", ":x :f 5 ; :g 'V'^^:roman .", False),
        (FUNCTIONAL, ":x :f 5, 'V'^^:roman . :y :g 'V'^^:roman .", False),
        (FUNCTIONAL, ":x :f 'v'^^:roman, 'V'^^:roman . :y :g 'V'^^:roman .", False),
        (FUNCTIONAL, ":x :f 5 ; owl:sameAs :y . :y :f 'V'^^:roman . :z :g 5 .", False),
        (
            FUNCTIONAL + ":p a owl:FunctionalProperty .",
            ":a :p :x, :y . :x :f 5 . :y :f 'V'^^:roman . :z :g 5 .",
            False,
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :f ; owl:maxCardinality 2 ] .",
            ":x a :A ; :f 5, 6, 'V'^^:roman . :y :g 5, 6 .",
            False,
        ),
        (FUNCTIONAL, ":x :f 'v'^^:roman, 'V'^^:roman .", True),
        (FUNCTIONAL, ":x :f 'V'^^:roman . :y :f 'X'^^:roman . :z :f 5 ; :g 'V'^^:roman .", True),
        (":f rdfs:domain :A .", ":x :f 5, 'V'^^:roman . :y :g 5 .", True),
    ],
)
def test_a_literal_of_unknown_value_may_have_to_equal_another(tmp_path, tbox, data, is_complete):
    report, _ = reason(tmp_path, tbox, data)
    assert {gap.kind for gap in report.approximated} == (set() if is_complete else {"unknown datatype"})


def test_a_rule_may_bring_it_to_the_other(tmp_path):
    (rules := tmp_path / "rules.txt").write_text(":g(?x, ?v) -> :f(?x, ?v)")
    report, _ = reason(tmp_path, FUNCTIONAL, ":x :f 5 ; :g 'V'^^:roman .", rules=rules)
    assert {gap.kind for gap in report.approximated} == {"unknown datatype"}


MEMBERS = ":crew(?ship, ?l) ^ swrlb:member(?m, ?l) -> :Sailor(?m)"


def list_gaps(folder, rules, data, tbox=":Sailor a owl:Class ."):
    (path := folder / "rules.txt").write_text(rules)
    return reason(folder, tbox, data, rules=path)[0].approximated


@pytest.mark.parametrize(
    "more", ["", "\n:sizes(?ship, ?l) ^ swrlb:member(?n, ?l) ^ swrlb:lessThan(?n, 2) -> :Small(?ship)"]
)
def test_a_rule_minds_only_the_lists_that_it_reads(tmp_path, more):
    assert list_gaps(tmp_path, MEMBERS + more, ":a :sizes (1 2) ; :crew (:u :v) .") == []


@pytest.mark.parametrize(
    ("tbox", "data"),
    [
        (":Sailor a owl:Class .", ":a :crew (:u 7) ."),
        (":hands rdfs:subPropertyOf :crew .", ":a :hands (:u 7) ."),
        (":Sailor a owl:Class .", ":a :crew :l . :l owl:sameAs :k . :k rdf:first 7 ; rdf:rest () ."),
    ],
)
def test_such_a_rule_is_cited_as_it_was_written(tmp_path, tbox, data):
    (gap,) = list_gaps(tmp_path, MEMBERS, data, tbox)
    assert gap.axiom == "crew(?ship, ?l) ^ member(?m, ?l) -> Sailor(?m)" and "from a list" in gap.reason


def test_a_built_in_that_reads_no_list_of_the_data_is_named(tmp_path):
    rule = ":sizes(?a, ?l) ^ swrlb:listConcat(?all, ?l, (4)) ^ swrlb:length(?n, ?all) -> :count(?a, ?n)"
    (gap,) = list_gaps(tmp_path, rule, ":a :sizes (1 2) .")
    assert gap.reason.startswith("listConcat reads only lists that are written in the rule")


def test_a_faulty_pattern_counts_against_its_own_rule(tmp_path):
    patterns = {"Good": '"^S"', "Open": '"(S"', "Flagged": '"S", "g"'}
    rules = "".join(f":name(?x, ?n) ^ swrlb:matches(?n, {p}) -> :{c}(?x)\n" for c, p in patterns.items())
    gaps = list_gaps(tmp_path, rules, ":a :name 'Sam' .")
    assert sorted(gap.axiom.split()[-1] for gap in gaps) == ["Flagged(?x)", "Open(?x)"]
    assert gaps[0].reason != gaps[1].reason
    gaps = list_gaps(tmp_path, rules, ":a :name 'Sam', 'x'^^:code .")
    assert any(gap.axiom.endswith("Good(?x)") for gap in gaps)


def test_an_axiom_of_a_data_file_is_cited_with_that_file(tmp_path):
    data = write(tmp_path / "data.ttl", TOO_MANY + ":a a :A ; :p :b .")
    assert [gap.file for gap in rdfreason.materialize(store_with(""), data=data).approximated] == [str(data)]
    assert f"[{data}]" in command("infer", data).stderr


@pytest.mark.parametrize(
    "idle",
    [
        ":Year a rdfs:Datatype ; rdfs:subClassOf rdfs:Resource, owl:Thing . :p rdfs:range :Year .",
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] .",
        ":p rdfs:subPropertyOf owl:DeprecatedProperty .",
    ],
)
def test_a_triple_that_can_hide_no_consequence_is_no_gap(tmp_path, idle):
    facts, complete = Input(tmp_path, idle + ":p rdfs:domain :A .", ":a :p 1 .").materialize(schema=True)
    assert complete and ("a", "type", "A") in facts
