"""Contexts that are not in the file, and what JSON-LD leaves out."""

import json

import pytest

from rdfreason import InputError
from rdfreason.reading.files.document import Document
from tests.support.helpers import NAMESPACES, triples

EX = NAMESPACES[""]
CONTEXT = {"@context": {"@base": "urn:ignored", "knows": {"@id": EX + "knows", "@type": "@id"}}}
KNOWS = triples(":ann :knows :bob .")


def save(path, document):
    path.write_text(json.dumps(document))
    return path


def read(folder, context, more=(), fetch=False):
    document = {"@context": context, "@id": EX + "ann", "knows": EX + "bob", **dict(more)}
    path, warnings = save(folder / "data.jsonld", document), []
    return {str(quad) for quad in Document(str(path), None, warnings.append, fetch).quads()}, warnings


@pytest.mark.parametrize(
    ("context", "name"),
    [
        ("terms.jsonld", "terms.jsonld"),
        (["https://example.com/v1/terms", {"x": None}], "example.com_v1_terms.jsonld"),
        ({"@version": 1.1, "@import": "terms.jsonld"}, "terms.jsonld"),
        ("https://example.com/listed", "listed.json"),
    ],
)
def test_a_context_may_be_a_local_file(tmp_path, context, name):
    save(tmp_path / name, CONTEXT)
    (tmp_path / "catalog-v001.xml").write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">'
        '<uri name="https://example.com/listed" uri="listed.json"/></catalog>'
    )
    assert read(tmp_path, context) == (KNOWS, [])


def test_a_context_is_fetched_only_on_request(tmp_path, web):
    web.pages |= {"/outer": json.dumps({"@context": "inner"}), "/inner": json.dumps(CONTEXT)}
    with pytest.raises(InputError, match=r"beside it as 127\.0\.0\.1_\d+_outer\.jsonld, or allow --fetch"):
        read(tmp_path, web.url + "/outer")
    assert web.asked == []
    assert read(tmp_path, web.url + "/outer", fetch=True) == (KNOWS, [])


def test_a_fetched_context_cannot_name_a_local_file(tmp_path, web):
    web.pages["/c"] = json.dumps({"@context": save(tmp_path / "own.jsonld", CONTEXT).as_uri()})
    with pytest.raises(InputError, match="was not found"):
        read(tmp_path, web.url + "/c", fetch=True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [('{"@context": "c.jsonld"}', "refer to themselves"), ("{}", "has no @context"), ("{\n,", "line 2")],
)
def test_a_faulty_context_is_an_error(tmp_path, content, cause):
    (tmp_path / "c.jsonld").write_text(content)
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "c.jsonld")


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"age": 7}, 'keys that the context does not turn into IRIs, with their triples: "age"'),
        ({"@Type": EX + "Cat"}, '"@Type"'),
        ({"@type": EX + "Big Cat"}, 'IRI is not valid, with their triples: "http://example.com/Big Cat"'),
        ({EX + "owns": {"@id": EX + "car 1", EX + "seats": 2}}, "car 1"),
        ({EX + "follows": {"@id": "@bob"}}, 'IRI is not valid, with their triples: "@bob"'),
        ({"@type": "@Cat"}, '"@Cat"'),
        ({EX + "owns": {"@id": "_:car 1"}}, '"_:car 1"'),
        ({EX + "name": {"@value": "Ann", "@language": "en_GB"}}, '"en_GB"'),
    ],
)
def test_what_is_dropped_is_named(tmp_path, more, named):
    found, (warning,) = read(tmp_path, CONTEXT["@context"], more)
    assert found == KNOWS and named in warning and "data.jsonld" in warning


def test_a_key_that_is_mapped_to_null_is_meant_to_be_dropped(tmp_path):
    assert read(tmp_path, CONTEXT["@context"] | {"note": None}, {"note": "x"}) == (KNOWS, [])


def test_text_that_looks_like_a_keyword_is_kept(tmp_path):
    found = read(tmp_path, CONTEXT["@context"], {EX + "handle": "@ann"})
    assert found == (KNOWS | triples(":ann :handle '@ann' ."), [])


REX = {"@id": EX + "rex", "@type": EX + "Dog"}
PET = {"pet": EX + "pet"}


@pytest.mark.parametrize(
    ("terms", "more", "kept"),
    [
        ({}, {"pet": REX}, ""),
        ({}, {"pet": [[REX]]}, ""),
        ({}, {"@pet": REX}, ""),
        ({"pet": None}, {"pet": REX}, ""),
        ({"@vocab": EX, "pet": {"@id": None}}, {"pet": REX}, ""),
        ({"more": "@nest"}, {"more": {"pet": REX}}, ""),
        ({}, {"@included": [{"pet": REX}]}, ""),
        (PET, {EX + "has": {"@context": None, "@id": EX + "b", "pet": REX}}, ":ann :has :b ."),
        ({"@vocab": EX}, {"pet": REX}, ":ann :pet :rex . :rex a :Dog ."),
        (
            {"has": {"@id": EX + "has", "@context": PET}},
            {"has": {"@id": EX + "b", "pet": REX}, "pet": {"@id": EX + "tom", "@type": EX + "Cat"}},
            ":ann :has :b . :b :pet :rex . :rex a :Dog .",
        ),
        (
            {"Owner": {"@id": EX + "Owner", "@context": PET}},
            {"@type": "Owner", "pet": {"@id": EX + "b", "pet": REX}},
            ":ann a :Owner ; :pet :b .",
        ),
        (
            {"has": {"@id": EX + "has", "@container": "@index"}},
            {"has": {"pet": REX}},
            ":ann :has :rex . :rex a :Dog .",
        ),
        (
            {"has": {"@id": EX + "has", "@type": "@json"}},
            {"has": {"pet": {}}},
            """:ann :has '{"pet":{}}'^^rdf:JSON .""",
        ),
    ],
)
def test_a_dropped_key_takes_its_nodes_with_it(tmp_path, terms, more, kept):
    assert read(tmp_path, CONTEXT["@context"] | terms, more)[0] == KNOWS | triples(kept)


def test_such_a_key_is_named(tmp_path):
    (warning,) = read(tmp_path, CONTEXT["@context"], {"pet": REX})[1]
    assert warning.endswith('with their triples: "pet"')
