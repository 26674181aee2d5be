"""Up to a limit the input works. Past it, it is refused or reported, and nothing crashes."""

import gzip

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason import limits
from tests.support.helpers import NAMESPACES, PREFIXES, inferred, reason, triples

either_way = pytest.mark.parametrize("option", ["tbox", "data"])
RDF_XML = f'<rdf:RDF xmlns:rdf="{NAMESPACES["rdf"]}" xmlns="{NAMESPACES[""]}">%s</rdf:RDF>'
OWL_XML = f'<Ontology xmlns="{NAMESPACES["owl"]}">%s</Ontology>'
TEXT = RDF_XML % '<A rdf:about="urn:a"><p>%s</p></A>'
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
LONG = f'<!ENTITY e "{"x" * 60_000}">'


def nest(before, core, after, depth):
    return before * depth + core + after * depth


def doctype(declarations):
    return f"<!DOCTYPE r [{declarations}]>"


def run(folder, option, content):
    path, store = folder / "input.owl", ox.Store()
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return rdfreason.materialize(store, **{option: path}), inferred(store)


def subclass_of(expression):
    return f"{PREFIXES} :a a :A . :A rdfs:subClassOf {expression} ."


def union_of(cells):
    return subclass_of("[ owl:unionOf _:l ] . " + cells)


REFUSED = {
    "nested entities": (doctype(LAUGHS) + TEXT % "&e12;", "expands past the limit"),
    "nested entities in OWL/XML": (doctype(LAUGHS) + OWL_XML % "&e12;", "expands past the limit"),
    "entities in a default": (doctype(LAUGHS + '<!ATTLIST A p CDATA "&e12;">') + TEXT % "", "limit"),
    "many references": (doctype(LONG) + TEXT % ("&e;" * 5_000), "expand past the limit"),
    "many defaults": (doctype(LONG + '<!ATTLIST A p CDATA "&e;">') + RDF_XML % ("<A/>" * 5_000), "limit"),
    "circular entities": (doctype('<!ENTITY a "&b;"><!ENTITY b "&a;">') + TEXT % "&a;", "through itself"),
    "deep XML": (RDF_XML % nest("<A><p>", "", "</p></A>", limits.XML_NESTING), "nested deeper"),
    "deep JSON-LD": (nest('{"urn:p":', "1", "}", 50_000), "nested deeper"),
    "deep triple terms": (f"{PREFIXES} :a :p {nest('<<( :a :p ', ':b', ' )>>', 50_000)} .", "nested deeper"),
    "deep triple terms in lines": (
        "_:a <p:> " + nest("<<(_:a <p:> ", "_:b", ")>>", 50_000) + ".",
        "nested deeper",
    ),
    "deep reified triples": (f"{PREFIXES} {nest('<< ', ':a', ' :p :b >>', 50_000)} .", "nested deeper"),
    "deep triple terms in XML": (
        RDF_XML % nest('<rdf:Description><p rdf:parseType="Triple">', "", "</p></rdf:Description>", 5_000),
        "nested deeper",
    ),
    "deep functional syntax": (
        f"Ontology(SubClassOf(<urn:A> {nest('ObjectComplementOf(', '<urn:B>', ')', 5_000)}))",
        "nested",
    ),
    "deep OWL/XML": (OWL_XML % nest("<ObjectComplementOf>", "", "</ObjectComplementOf>", 5_000), "nested"),
    "deep class": (subclass_of(nest("[ owl:complementOf ", ":B", "]", limits.NESTING + 1)), "nested deeper"),
    "very deep class": (subclass_of(nest("[ owl:unionOf (", ":B", ")]", 3_000)), "nested deeper"),
    "deep property": (
        subclass_of(f"[ owl:hasValue :b ; owl:onProperty {nest('[ owl:inverseOf ', ':p', ']', 500)} ]"),
        "nested deeper",
    ),
    "shared parts": (
        subclass_of("_:n0 " + "".join(f". _:n{i} owl:unionOf (_:n{i + 1} _:n{i + 1}) " for i in range(60))),
        "more parts than the limit",
    ),
    "a class that contains itself": (subclass_of("_:x . _:x owl:complementOf _:x"), "contains itself"),
    "list that is cut short": (union_of("_:l rdf:first :B ; rdf:rest _:m"), "no rdf:first"),
    "no list": (subclass_of(":B . :A owl:hasKey :p"), "no rdf:first"),
}
BROKEN_LISTS = {
    "cyclic list": ("_:l rdf:first :B ; rdf:rest _:l", "runs in a circle"),
    "list without an end": ("_:l rdf:first :B", "no rdf:rest"),
    "list without a member": ("_:l rdf:rest rdf:nil", "no rdf:first"),
    "forked list": ("_:l rdf:first :B, :C ; rdf:rest rdf:nil", "2 rdf:first"),
    "list that ends in a class": ("_:l rdf:first :C ; rdf:rest :A", "no rdf:first"),
}


@either_way
@pytest.mark.parametrize("case", BROKEN_LISTS)
def test_a_broken_list_costs_its_own_axioms(tmp_path, option, case):
    cells, cause = BROKEN_LISTS[case]
    users = ":A rdfs:subClassOf [ owl:intersectionOf _:l ] ; owl:hasKey _:l . [] swrl:body _:l ; swrl:head ()"
    report, facts = run(tmp_path, option, subclass_of(f":B . {users} . {cells}"))
    assert facts - triples(":a a :A .") == triples(":a a :B .")
    assert [(gap.kind, cause in gap.reason) for gap in report.approximated] == [("not OWL 2 DL", True)] * 3


def test_two_broken_lists_that_begin_alike_are_not_one_class(tmp_path):
    def union(last):
        return f"[ owl:unionOf [ rdf:first :C ; rdf:rest [ rdf:first {last} ] ] ]"

    content = subclass_of(f":B, {union(':D')} . :F owl:equivalentClass {union(':E')}")
    assert run(tmp_path, "data", content)[1] == triples(":a a :B .")


@either_way
@pytest.mark.parametrize("case", REFUSED)
def test_refused(tmp_path, option, case):
    content, cause = REFUSED[case]
    with pytest.raises(rdfreason.InputError, match=cause) as raised:
        run(tmp_path, option, content)
    assert len(str(raised.value)) < 600


@either_way
def test_unpacked_size(tmp_path, monkeypatch, option):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**21)
    content = subclass_of(":B").encode()
    assert run(tmp_path, option, gzip.compress(content + b" " * 2**20))[1] >= triples(":a a :B .")
    with pytest.raises(rdfreason.InputError, match="unpacks to more than the limit"):
        run(tmp_path, option, gzip.compress(content + b" " * 2**22))


@either_way
def test_external_entities_are_never_read(tmp_path, option):
    (outside := tmp_path / "outside.dtd").write_text('<!ENTITY e "outside">')
    address = f'SYSTEM "{outside.as_uri()}"'
    heads = (
        doctype(f"<!ENTITY e {address}>"),
        doctype(f"<!ENTITY % p {address}> %p;"),
        f"<!DOCTYPE r {address}>",
    )
    for head in heads:
        for body in TEXT % "&e;", RDF_XML % '<A rdf:about="urn:a&e;"/>':
            with pytest.raises(rdfreason.InputError, match="external entity"):
                run(tmp_path, option, head + body)
        assert run(tmp_path, option, head + TEXT % "&amp;")[0].consistent


@either_way
@pytest.mark.parametrize(
    "content",
    [
        f"{PREFIXES} :a :p {nest('[ :p ', ':b', ']', 5_000)} .",
        f"{PREFIXES} :a :p {nest('(', ':b', ')', 2_000)} .",
        f"{PREFIXES} :a :p {nest('<<( [] :p ', ':b', ' )>>', limits.NESTING)} .",
        f"{PREFIXES} :a :p '{'<<( ' * 500}', '''\n{'<<( ' * 500}''' . # {'<<( ' * 500}",
        RDF_XML % nest("<A><p>", "<A/>", "</p></A>", 2_000),
        nest('{"urn:p":', "1", "}", limits.JSON_NESTING),
    ],
    ids=["blank nodes", "lists", "triple terms", "brackets in text", "XML", "JSON-LD"],
)
def test_deep_data_within_the_limits_is_read(tmp_path, option, content):
    assert run(tmp_path, option, content)[0].complete


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[ owl:complementOf ", "]"),
        ("[ owl:intersectionOf (:B ", ")]"),
        ("[ owl:unionOf (owl:Nothing ", ")]"),
        ("[ owl:onProperty :p ; owl:allValuesFrom ", "]"),
        ("[ owl:onProperty :p ; owl:someValuesFrom ", "]"),
    ],
)
def test_class_expressions_at_the_limit(tmp_path, before, after):
    expression = nest(before, ":B", after, limits.NESTING)
    tbox = f":A rdfs:subClassOf {expression} . {expression} rdfs:subClassOf :C ."
    report, facts = reason(tmp_path, tbox, ":a a :A .")
    assert report.complete
    assert facts >= triples(":a a :C .")


@pytest.mark.parametrize(
    "number", [limits.CARDINALITY + 1, 2**32 + 1, 10**30, "9" * 5_000], ids=lambda n: str(n)[:12]
)
def test_huge_cardinalities_are_reported(tmp_path, number):
    tbox = f":A rdfs:subClassOf :B, [ owl:onProperty :p ; owl:cardinality {number} ] ."
    report, facts = reason(tmp_path, tbox, ":a a :A ; :p :b, :c .")
    assert (report.consistent, report.complete, facts) == (True, False, triples(":a a :B ."))


def test_the_largest_cardinality_is_exact(tmp_path):
    tbox = f":A rdfs:subClassOf :B, [ owl:onProperty :p ; owl:maxCardinality {limits.CARDINALITY} ] ."
    report, facts = reason(tmp_path, tbox, ":a a :A ; :p :b, :c .")
    assert (report.complete, facts) == (True, triples(":a a :B ."))


def test_a_class_hierarchy_10_000_deep(tmp_path):
    tbox = "".join(f":C{i} rdfs:subClassOf :C{i + 1} ." for i in range(10_000))
    report, facts = reason(tmp_path, tbox, ":a a :C0 .")
    assert (report.complete, len(facts)) == (True, 10_000)


def test_a_deep_hierarchy_of_undeclared_properties(tmp_path):
    tbox = "".join(f":p{i} rdfs:subPropertyOf :p{i + 1} ." for i in range(500))
    report, facts = reason(tmp_path, tbox, ":a :p0 :b .")
    assert (report.complete, len(facts)) == (True, 500)


def test_a_union_of_10_000_classes(tmp_path):
    tbox = f":U owl:equivalentClass [ owl:unionOf ({' '.join(f':C{i}' for i in range(10_000))}) ] ."
    report, facts = reason(tmp_path, tbox, ":a a :C9999 . :b a :U .")
    assert (report.complete, facts) == (True, triples(":a a :U ."))
