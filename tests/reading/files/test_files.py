"""However a file was saved, it gives the clean file's result, or an error that names it."""

import gzip
import json

import pyoxigraph as ox
import pytest
import rdflib

import rdfreason
from tests.support.helpers import NAMESPACES, PREFIXES, inferred, reason, store_with, triples, write

EX, OWL, RDF, RDFS = (NAMESPACES[prefix] for prefix in ("", "owl", "rdf", "rdfs"))
XMLNS = f'xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:owl="{OWL}" xmlns="{EX}"'
LINES = [f"<{EX}Café> <{RDFS}subClassOf> <{EX}Shop>", f"<{EX}zoë> <{RDF}type> <{EX}Café>"]
BODY = f"""<owl:Class rdf:about="{EX}Café"><rdfs:subClassOf rdf:resource="{EX}Shop"/></owl:Class>
<Café rdf:about="{EX}zoë"/>"""


def rdf_xml(body=BODY, before="", attributes=""):
    return f"{before}<rdf:RDF {XMLNS} {attributes}>\n{body}\n</rdf:RDF>\n"


SYNTAXES = {
    "turtle": f"{PREFIXES}\n:Café rdfs:subClassOf :Shop .\n:zoë a :Café .\n",
    "trig": f"{PREFIXES}\n:g {{ :Café rdfs:subClassOf :Shop .\n:zoë a :Café }}\n",
    "n-triples": "".join(f"{line} .\n" for line in LINES),
    "n-quads": "".join(f"{line} <{EX}g> .\n" for line in LINES),
    "rdf-xml": rdf_xml(before='<?xml version="1.0"?>\n'),
    "json-ld": json.dumps(
        [
            {"@id": EX + "Café", RDFS + "subClassOf": {"@id": EX + "Shop"}},
            {"@id": EX + "zoë", "@type": EX + "Café"},
        ],
        indent=1,
        ensure_ascii=False,
    ),
    "owl-xml": f"""<Ontology xmlns="{OWL}"><Prefix name="" IRI="{EX}"/>
<SubClassOf><Class abbreviatedIRI=":Café"/><Class IRI="{EX}Shop"/></SubClassOf>
<ClassAssertion><Class IRI="{EX}Café"/><NamedIndividual IRI="{EX}zoë"/></ClassAssertion></Ontology>\n""",
    "functional": f"Prefix(:=<{EX}>)\nOntology(\nSubClassOf(:Café :Shop)\nClassAssertion(:Café :zoë)\n)\n",
}
SAVED = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf and blank lines": lambda text: ("\n\n" + text).replace("\n", "\r\n").encode(),
}
UNTIDY = {
    "declared latin-1": rdf_xml(before="<?xml version='1.0' encoding='ISO-8859-1'?>").encode("latin-1"),
    "stale declaration": rdf_xml(before='<?xml version="1.0" encoding="UTF-16"?>'),
    "single-quoted entity": rdf_xml(BODY.replace(EX, "&e;"), f"<!DOCTYPE rdf:RDF [<!ENTITY e '{EX}'>]>"),
    "entity of an entity": rdf_xml(
        BODY.replace(EX, "&e;"), '<!DOCTYPE r [<!ENTITY h "http:"><!ENTITY e "&h;//example.com/">]>'
    ),
    "bad rdf:ID": rdf_xml(BODY + '<owl:Class rdf:ID="3 D"/>'),
    "repeated rdf:ID": rdf_xml(BODY + '<owl:Class rdf:ID="A"/><owl:Class rdf:ID="A"/>'),
    "relative IRIs": rdf_xml(BODY.replace(EX, ""), attributes=f'xml:base="{EX}onto"'),
    "nested base": rdf_xml(
        BODY.replace(EX, "").replace(" rdf:about", ' xml:base="../" rdf:about'),
        attributes=f'xml:base="{EX}deep/onto"',
    ),
    "default attribute": rdf_xml(
        BODY.replace(f' rdf:resource="{EX}Shop"', ""),
        f'<!DOCTYPE r [<!ATTLIST rdfs:subClassOf rdf:resource CDATA "{EX}Shop">]>',
    ),
    "comment first": rdf_xml(before="<!-- <a> -->\n"),
    "turtle base": f"BASE <{EX}x>\n<Café> <{RDFS}subClassOf> <Shop> . <zoë> a <Café> .",
    "turtle without prefixes": f"{LINES[0]} . <{EX}zoë> a <{EX}Café> .",
}
BROKEN = {
    "turtle": f"{PREFIXES}\n:a :p :b .\n:a :p .\n:b :p :c .\n",
    "prefix": f"{PREFIXES}\n:a :p :b .\n:a no:p :c .\n",
    "n-quads": f"{LINES[0]} <{EX}g> .\n{LINES[1]} <{EX}g> .\n<{EX}a> <{EX}p> .\n",
    "xml": rdf_xml("<owl:Class>\n</owl:Klass>"),
    "rdf-xml": rdf_xml('\n<owl:Class rdf:about="urn:a" rdf:nodeID="b"/>'),
    "json-ld": '{"@id": "urn:a",\n"urn:p": 1,\n"urn:q" 2}',
    "owl-xml": f'<Ontology xmlns="{OWL}">\n\n<SubKlassOf/></Ontology>',
    "functional": f"Prefix(:=<{EX}>)\nOntology(\nSubClassOf(:A)\n)",
    "mixed encodings": "# é\n\n".encode() + "# é".encode("latin-1"),
}
either_way = pytest.mark.parametrize("option", ["tbox", "data"])


def run(folder, option, content):
    path, store = folder / "input.owl", ox.Store()
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return rdfreason.materialize(store, **{option: path}), inferred(store)


def clean_result(option):
    return triples(":zoë a :Shop, :Café ." if option == "tbox" else ":zoë a :Shop .")


@either_way
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_each_syntax_is_recognised_however_it_was_saved(tmp_path, option, syntax):
    for way, save in SAVED.items():
        report, facts = run(tmp_path, option, save(SYNTAXES[syntax]))
        assert (facts, report.complete) == (clean_result(option), True), way


@either_way
@pytest.mark.parametrize("case", UNTIDY)
def test_untidy_files_give_the_clean_result(tmp_path, option, case):
    report, facts = run(tmp_path, option, UNTIDY[case])
    assert (facts, report.complete) == (clean_result(option), True)


@pytest.mark.parametrize("extra", ["", '<owl:Class rdf:ID="3 D"/>'], ids=["tidy", "untidy"])
@pytest.mark.parametrize(
    ("xml", "turtle"),
    [
        ("<p>a<!-- c -->b &amp; <![CDATA[<c>]]>&#233;</p>", '"ab & <c>é"'),
        ("<p> a\n</p>", '" a\\n"'),
        ("<p> </p>", '" "'),
        ("<p/>", '""'),
        ('<p xml:lang="en-GB">a</p>', '"a"@en-gb'),
        ('<p xml:lang="en_GB">a</p>', '"a"@en-gb'),
        ('<p xml:lang="">a</p>', '"a"'),
        (f'<p rdf:datatype="{NAMESPACES["xsd"]}string" xml:lang="en">a</p>', '"a"'),
        ('<p rdf:datatype="unit">1</p>', '"1"^^:unit'),
        ('<p rdf:resource="b">\n</p>', ":b"),
        ('<p rdf:resource="b c"/>', f"<{EX}b%20c>"),
        (f'<p rdf:resource=" {EX}b\n"/>', ":b"),
    ],
)
def test_both_rdf_xml_parsers_read_the_same_object(tmp_path, extra, xml, turtle):
    body = f'<rdf:Description rdf:about="a">{xml}</rdf:Description>{extra}'
    assert run(tmp_path, "tbox", rdf_xml(body, attributes=f'xml:base="{EX}"'))[1] == triples(
        f":a :p {turtle} ."
    )


def test_a_declared_code_page_is_honoured(tmp_path):
    text = rdf_xml(f'<Łódź rdf:about="{EX}a"/>', '<?xml version="1.0" encoding="ISO-8859-2"?>')
    assert run(tmp_path, "tbox", text.encode("iso-8859-2"))[1] == triples(":a a :Łódź .")


def test_relative_iris_without_a_base_take_the_address_of_the_file(tmp_path):
    base = (tmp_path / "input.owl").as_uri()
    facts = run(tmp_path, "data", f"<#A> <{RDFS}subClassOf> <#B> . <#a> a <#A> .")[1]
    assert facts == triples(f"<{base}#a> a <{base}#B> .")


def test_triple_terms_assert_nothing(tmp_path):
    data = ":a :says <<( :b a :A )>> . << :c a :A >> :by :a . :d a :A {| :by :a |} ."
    report, facts = reason(tmp_path, ":A rdfs:subClassOf :B . :says rdfs:domain :S .", data)
    assert (facts, report.complete) == (triples(":d a :B . :a a :S ."), True)
    assert reason(tmp_path, ":A rdfs:subClassOf :B {| :by :me |} .", ":d a :A .")[0].complete


@pytest.mark.parametrize(
    "content",
    ["", " \n", "# nothing\n", PREFIXES, "\ufeff", "{}", "[]", rdf_xml(""), gzip.compress(b"", mtime=0)],
)
def test_an_empty_ontology_is_refused_and_the_last_result_stays(tmp_path, content):
    store, path = store_with(":a a :A ."), write(tmp_path / "onto.owl", ":A rdfs:subClassOf :B .")
    rdfreason.materialize(store, path)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(rdfreason.InputError, match=r"onto\.owl: is empty"):
        rdfreason.materialize(store, path)
    assert inferred(store) == triples(":a a :B .")


def test_an_empty_data_file_adds_nothing(tmp_path):
    assert run(tmp_path, "data", "")[1] == set()


@either_way
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_truncated_files_are_refused(tmp_path, option, syntax):
    text = SYNTAXES[syntax].rstrip()
    for content in text[:-1], text[:-12], gzip.compress(text.encode())[:-6], text.encode("utf-16")[:-1]:
        with pytest.raises(rdfreason.InputError, match=r"input\.owl"):
            run(tmp_path, option, content)


@either_way
@pytest.mark.parametrize("case", BROKEN)
def test_errors_name_the_file_and_the_line(tmp_path, option, case):
    with pytest.raises(rdfreason.InputError, match=r"input\.owl, line 3: "):
        run(tmp_path, option, BROKEN[case])


@either_way
@pytest.mark.parametrize(
    ("cause", "content"),
    {
        "web page": "<!DOCTYPE html><html></html>",
        "a web page": '<?xml version="1.0"?>\n<html xmlns="http://www.w3.org/1999/xhtml"><body/></html>',
        "neither RDF/XML nor OWL/XML": "<?xml version='1.0'?><error>404</error>",
        "lacks the RDF namespace": '<feed xmlns="http://www.w3.org/2005/Atom"><title/></feed>',
        "context is remote": '{"@context": "https://example.com/context", "@id": "urn:a"}',
    }.items(),
    ids=lambda value: value[:12],
)
def test_other_kinds_of_file_are_named(tmp_path, option, cause, content):
    with pytest.raises(rdfreason.InputError, match=cause):
        run(tmp_path, option, content)


@pytest.mark.parametrize("option", ["tbox", "data", "rules"])
def test_a_missing_file_and_a_directory_are_named(tmp_path, option):
    of_folder = "holds no file" if option == "data" else "is a directory"
    for path, cause in (tmp_path / "gone.ttl", "gone.ttl: no such file"), (tmp_path, of_folder):
        with pytest.raises(rdfreason.InputError, match=cause):
            rdfreason.materialize(ox.Store(), **{option: path})


def test_blank_nodes_of_two_files_stay_apart(tmp_path):
    tbox = [
        write(tmp_path / f"{c}.ttl", f":{c} rdfs:subClassOf _:x . _:x owl:intersectionOf (:{c}1) .")
        for c in "AB"
    ]
    rdfreason.materialize(store := store_with(":a a :A ."), tbox)
    assert inferred(store) == triples(":a a :A1 .")


LITERALS_IN_AXIOMS = {
    "cardinality": 'owl:minCardinality "1"^^xsd:nonNegativeInteger',
    "value": 'owl:hasValue "07"^^xsd:int',
    "enumeration": "owl:someValuesFrom [ a rdfs:Datatype ; owl:oneOf (7.0 8.50) ]",
    "facet": "owl:someValuesFrom [ owl:onDatatype xsd:integer ; "
    'owl:withRestrictions ([ xsd:minInclusive "+5"^^xsd:byte ]) ]',
}


@pytest.mark.parametrize("case", LITERALS_IN_AXIOMS)
def test_one_file_serves_as_ontology_and_data_though_the_store_rewrites_its_literals(tmp_path, case):
    axiom = f":Rated owl:equivalentClass [ owl:onProperty :stars ; {LITERALS_IN_AXIOMS[case]} ] ."
    both = write(tmp_path / "both.ttl", f"{axiom} :stars a owl:DatatypeProperty . :inn :stars 7 .")
    report = rdfreason.materialize(store := ox.Store(), both, data=both)
    assert report.complete
    assert inferred(store) == triples(":inn a :Rated .")


def test_an_rdflib_graph_serves_as_the_ontology():
    rdfreason.materialize(store := ox.Store(), rdflib.Graph().parse(data=SYNTAXES["turtle"]))
    assert inferred(store) == clean_result("tbox")


@pytest.mark.parametrize("way", SAVED)
def test_rule_files_may_be_saved_in_any_way(tmp_path, way):
    (rules := tmp_path / "rules.txt").write_bytes(SAVED[way]("# shops\nCafé(?x) -> Open(?x)\n"))
    facts = reason(tmp_path, ":Café a owl:Class .", ":a a :Café .", rules=rules)[1]
    assert facts == triples(":a a :Open .")
