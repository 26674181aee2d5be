"""Where owl:imports are looked for, and what happens when they are not found."""

import gzip

import pytest

import rdfreason
from rdfreason.reading.files.document import Document
from tests.support.helpers import PREFIXES, inferred, store_with, triples, write

UPPER = ":upper a owl:Ontology ; owl:versionIRI :v2 . :B rdfs:subClassOf :C ."
BOTH, ONE = triples(":a a :B, :C ."), triples(":a a :B .")


def run(folder, iri, *others, data="", **options):
    main = write(folder / "main.ttl", f":main a owl:Ontology ; owl:imports {iri} . :A rdfs:subClassOf :B .")
    store = store_with(":a a :A ." + data)
    return rdfreason.materialize(store, [main, *others], **options), inferred(store)


def outcome(*arguments, **options):
    report, facts = run(*arguments, **options)
    return facts, report.complete


def elsewhere(folder, name="x.ttl", turtle=UPPER):
    (folder / "my lib").mkdir(exist_ok=True)
    return write(folder / "my lib" / name, turtle)


def catalog(folder, entries):
    text = f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'
    (folder / "catalog-v001.xml").write_text(text)


@pytest.mark.parametrize("iri", [":upper", ":v2", "<https://example.com/upper#>"])
def test_from_another_tbox_file(tmp_path, iri):
    assert outcome(tmp_path, iri, elsewhere(tmp_path)) == (BOTH, True)


@pytest.mark.parametrize(
    ("iri", "name", "turtle"),
    [
        (":upper", "upper.owl", UPPER),
        (":upper", "any-name.ttl", UPPER),
        (":v2", "any-name.ttl", UPPER),
        (":upper.owl", "upper.ttl", UPPER),
        (":upper", "upper.ttl", ":B rdfs:subClassOf :C ."),
        ("<other.ttl>", "other.ttl", UPPER),
        ("<file:///C:/Users/ann/other.ttl>", "other.ttl", UPPER),
    ],
)
def test_from_beside_the_importer(tmp_path, iri, name, turtle):
    write(tmp_path / name, turtle)
    write(tmp_path / "bystander.ttl", ":else a owl:Ontology ; owl:imports :upper . :B rdfs:subClassOf :D .")
    write(tmp_path / "broken.ttl", ":upper a owl:Ontology ; oops")
    assert outcome(tmp_path, iri) == (BOTH, True)


def test_from_a_gzipped_file(tmp_path):
    (tmp_path / "upper.ttl.gz").write_bytes(gzip.compress((PREFIXES + UPPER).encode()))
    assert outcome(tmp_path, ":upper") == (BOTH, True)


def test_a_namesake_that_is_another_ontology_is_not_taken(tmp_path):
    write(tmp_path / "upper.ttl", ":else a owl:Ontology . :B rdfs:subClassOf :D .")
    assert outcome(tmp_path, ":upper") == (ONE, False)


def test_the_importer_is_not_taken_for_its_own_import(tmp_path):
    main = write(tmp_path / "core.ttl", "[] owl:imports <http://example.org/core> . :A rdfs:subClassOf :B .")
    assert not rdfreason.materialize(store_with(":a a :A ."), main).complete


def test_a_file_that_only_mentions_the_import_does_not_supply_it(tmp_path):
    stub = elsewhere(tmp_path, turtle=":else a owl:Ontology ; owl:imports :upper . :upper a owl:Ontology .")
    assert outcome(tmp_path, ":upper", stub) == (ONE, False)


@pytest.mark.parametrize(
    "entries",
    [
        '<uri name="http://example.com/x" uri="my%20lib/x.ttl"/>',
        '<group xml:base="my lib/"><uri name="http://example.com/x" uri="x.ttl"/></group>',
        '<uri name="http://example.com/x" uri="gone.ttl"/>'
        '<uri name="http://example.com/x" uri="my lib/x.ttl"/>',
        '<uri name="http://example.com/x" uri="my lib\\x.ttl"/>',
    ],
)
def test_from_the_catalog(tmp_path, entries):
    elsewhere(tmp_path)
    catalog(tmp_path, entries)
    assert outcome(tmp_path, ":x") == (BOTH, True)


RIGHT = '<uri name="http://example.com/x" uri="my lib/x.ttl"/>'


@pytest.mark.parametrize(
    "entries",
    [
        '<rewriteURI uriStartString="http://example.com/x" rewritePrefix="my lib/wrong.ttl"/>' + RIGHT,
        '<rewriteURI uriStartString="http://example.com/" rewritePrefix="my lib/wrong"/>'
        '<rewriteURI uriStartString="http://example.com/x" rewritePrefix="my lib/x.ttl"/>',
        '<uri name="duplicate:http://example.com/x" uri="my lib/wrong.ttl"/>' + RIGHT,
        '<uri name="https://example.com/x" uri="my lib/wrong.ttl"/>' + RIGHT,
        '<uri name="http://example.com/%78" uri="my lib/x.ttl"/>',
        '<nextCatalog catalog="my lib/wrong.xml"/>' + RIGHT,
        '<nextCatalog catalog="catalog-v001.xml"/><nextCatalog catalog="my lib/catalog-v001.xml"/>',
        '<nextCatalog catalog="my lib/wrong.xml"/>'
        '<delegateURI uriStartString="http://example.com/" catalog="my lib/catalog-v001.xml"/>',
        '<uriSuffix uriSuffix="x" uri="my lib/wrong.ttl"/><uriSuffix uriSuffix="/x" uri="my lib/x.ttl"/>',
    ],
)
def test_the_entry_of_highest_rank_is_taken(tmp_path, entries):
    library = elsewhere(tmp_path, turtle=UPPER.replace(":upper", ":x")).parent
    for name in "wrong.ttl", "wrongx":
        elsewhere(tmp_path, name, ":B rdfs:subClassOf :Wrong .")
    catalog(library, '<uri name="http://example.com/x" uri="wrong.ttl"/>')
    (library / "catalog-v001.xml").rename(library / "wrong.xml")
    catalog(library, '<uri name="http://example.com/x" uri="x.ttl"/>')
    catalog(tmp_path, entries)
    report, facts = run(tmp_path, ":x")
    assert (facts, report.warnings) == (BOTH, [])


@pytest.mark.parametrize(
    ("entries", "warning"),
    [
        ('<uri name="http://example.com/x" uri="gone.ttl"/>' + RIGHT, "gone.ttl, which is not there"),
        (RIGHT + '<uri name="http://example.com/x" uri="main.ttl"/>', "main.ttl claim <"),
        ('<nextCatalog catalog="gone.xml"/>' + RIGHT.replace("http:", "duplicate:http:"), "catalog gone.xml"),
    ],
)
def test_a_doubtful_catalog_is_warned_of(tmp_path, entries, warning):
    elsewhere(tmp_path)
    catalog(tmp_path, entries)
    report, facts = run(tmp_path, ":x")
    assert facts == BOTH and warning in report.warnings[0]


@pytest.mark.parametrize(
    ("header", "count"),
    [(":other a owl:Ontology .", 1), (":other a owl:Ontology ; owl:versionIRI :x .", 0), ("", 0)],
)
def test_a_listed_file_that_is_another_ontology_is_warned_of(tmp_path, header, count):
    elsewhere(tmp_path, "x.ttl", header + ":B rdfs:subClassOf :C .")
    catalog(tmp_path, RIGHT)
    report, facts = run(tmp_path, ":x")
    assert (facts, len(report.warnings)) == (BOTH, count)
    assert all("x.ttl" in w and "is the ontology <http://example.com/other>" in w for w in report.warnings)


def test_two_files_that_claim_one_import_are_warned_of_unless_they_agree(tmp_path):
    write(tmp_path / "upper.ttl", UPPER)
    write(tmp_path / "copy.ttl", UPPER)
    write(tmp_path / "draft.ttl", ":upper a owl:Ontology . :B rdfs:subClassOf :D .")
    report, facts = run(tmp_path, ":upper")
    (warning,) = report.warnings
    assert facts == BOTH and "upper.ttl and" in warning and "draft.ttl claim" in warning


def test_no_file_is_parsed_twice(tmp_path, monkeypatch):
    names = [f":part{number}" for number in range(4)]
    for number, name in enumerate(names):
        write(tmp_path / f"{number}.ttl", f"{name} a owl:Ontology ; owl:imports {', '.join(names)}, :gone .")
    parsed, triples_of = [], Document.triples
    monkeypatch.setattr(Document, "triples", lambda self: parsed.append(self.name) or triples_of(self))
    run(tmp_path, ":part3")
    assert len(parsed) == len(set(parsed)) == 5


def test_a_broken_catalog_or_import_is_an_error(tmp_path):
    write(tmp_path / "upper.ttl", "\n:B oops")
    with pytest.raises(rdfreason.InputError, match=r"upper\.ttl, line 2"):
        run(tmp_path, ":upper")
    catalog(tmp_path, "<uri>")
    with pytest.raises(rdfreason.InputError, match=r"catalog-v001\.xml, line 1"):
        run(tmp_path, ":upper")


def test_cycles(tmp_path):
    write(tmp_path / "mid.ttl", ":mid a owl:Ontology ; owl:imports :mid, :upper .")
    write(tmp_path / "upper.ttl", UPPER + ":upper owl:imports :main, :mid .")
    assert outcome(tmp_path, ":mid") == (BOTH, True)


@pytest.mark.parametrize(
    "iri", ["http://example.com/gone", "urn:gone", "file:///" + "x" * 300, "file:///a%00b"]
)
def test_a_missing_import_is_a_warning_and_makes_the_run_incomplete(tmp_path, iri):
    report, facts = run(tmp_path, f"<{iri}>")
    assert (facts, report.complete) == (ONE, False)
    assert [(gap.kind, gap.file) for gap in report.approximated] == [
        ("missing import", str(tmp_path / "main.ttl"))
    ]
    assert iri in report.warnings[0]


def test_the_standard_vocabularies_need_no_file(tmp_path):
    assert outcome(tmp_path, "owl:, rdfs:, swrlb:") == (ONE, True)


def test_the_network_is_used_only_on_request(tmp_path, web):
    web.pages["/upper"] = UPPER
    report, facts = run(tmp_path, f"<{web.url}/upper>")
    assert (facts, report.complete, web.asked) == (ONE, False, [])
    assert "--fetch-imports" in report.warnings[0]
    assert outcome(tmp_path, f"<{web.url}/upper>", fetch_imports=True) == (BOTH, True)


def test_imports_in_the_store_are_not_followed(tmp_path, web):
    data = f":data owl:imports <{web.url}/upper> ."
    assert (outcome(tmp_path, "owl:", data=data, fetch_imports=True), web.asked) == ((ONE, True), [])


def test_fetched_files_import_in_turn_from_where_they_were_found(tmp_path, web):
    web.pages |= {"/a": "/v1/a", "/v1/a": "<> owl:imports <b> .", "/v1/b": UPPER + "<> owl:imports </a> ."}
    assert outcome(tmp_path, f"<{web.url}/a>", fetch_imports=True) == (BOTH, True)
    assert web.asked == ["/a", "/v1/a", "/v1/b"]


def test_an_address_beyond_ascii_is_fetched(tmp_path, web):
    web.pages["/caf%C3%A9"] = UPPER
    assert outcome(tmp_path, f"<{web.url}/café#>", fetch_imports=True) == (BOTH, True)


def test_a_fetched_file_cannot_name_a_local_one(tmp_path, web):
    web.pages["/a"] = f"<> owl:imports <{elsewhere(tmp_path).as_uri()}> ."
    assert outcome(tmp_path, f"<{web.url}/a>", fetch_imports=True) == (ONE, False)


@pytest.mark.parametrize("page", ["", "oops"])
def test_a_failed_fetch_is_a_missing_import(tmp_path, web, page):
    web.pages["/a"] = page
    report, facts = run(tmp_path, f"<{web.url}/a>", fetch_imports=True)
    assert (facts, report.complete) == (ONE, False)
    assert "could not be fetched" in report.warnings[0]
