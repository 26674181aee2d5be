"""What is said of an ontology that is itself the data, and of the rules in it that are not run."""

import pytest

import rdfreason
from tests.support.helpers import command, reason, store_with, write

SHAPES = "@prefix sh: <http://www.w3.org/ns/shacl#> . :A rdfs:subClassOf :B ."
DESCRIBED = """:o a owl:Ontology, :Vocabulary ; :by :me . :me :name 'Me' .
    :A :definition 'a' ; :example [ :steps ( [ :text 'b' ] ) ] . :shape a sh:NodeShape ; sh:targetClass :A .
    :note a owl:AnnotationProperty . :else :note 'c' .
    [ a owl:Axiom ; owl:annotatedSource :A ; :source 'd' ] ."""


@pytest.mark.parametrize(("data", "is_warned"), [("", False), (":x :name 'X' .", True)])
def test_only_real_data_can_fail_to_match(data, is_warned):
    warnings = rdfreason.materialize(store_with(SHAPES + DESCRIBED + data), schema=True).warnings
    assert ["matches nothing" in warning for warning in warnings] == [True] * is_warned


def test_a_hierarchy_needs_no_data(tmp_path):
    assert reason(tmp_path, SHAPES, schema=True)[0].warnings == []


RULES = SHAPES + ":A sh:rule [ a sh:TripleRule ], :named . :loose a sh:SPARQLRule ."


@pytest.mark.parametrize(("in_file", "in_store"), [(True, False), (False, True), (True, True)])
def test_shacl_rules_are_named(tmp_path, in_file, in_store):
    tbox = write(tmp_path / "shapes.ttl", RULES if in_file else SHAPES)
    rdfreason.load(
        path := tmp_path / "store",
        [write(tmp_path / "a.ttl", ":a a :A ."), *[write(tmp_path / "b.ttl", RULES)] * in_store],
    )
    (warning,) = rdfreason.materialize(path, tbox).warnings
    assert warning.startswith(f"{tbox if in_file else 'the default graph'}: 3 SHACL rules are not run")
    assert warning.endswith("<http://example.com/A>, <http://example.com/loose>")


def test_the_rules_of_a_data_file_are_cited_with_it_unless_deactivated(tmp_path):
    off = """:A sh:rule [ a sh:TripleRule ; sh:deactivated true ] .
        :old sh:deactivated true ; sh:rule :named, [ a sh:TripleRule ] . :a a :A ."""
    data = write(tmp_path / "d.ttl", RULES + off)
    for text in rdfreason.check(data=data).warnings[0], command("infer", data).stderr:
        assert f"{data}: 3 SHACL rules are not run" in text
