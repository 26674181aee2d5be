"""The names that people type, and the labels and files that they read."""

import json

import pytest

import rdfreason
from tests.support.helpers import command, inferred, store_with, triples, write

DEPOT = ":serves rdfs:domain :Route . :runBy a owl:FunctionalProperty ."
ELSEWHERE = "@prefix d: <http://data.example/id/> . "
STOPS = ELSEWHERE + "d:line4 :serves d:harbour . d:harbour rdfs:label 'Old Harbour'@en ; :runBy d:city ."
CODED = """:P_1 rdfs:domain :C_7 ; rdfs:label "part of" . :C_7 owl:disjointWith :C_8 .
:C_7 rdfs:label "Teil"@de, "it's a: part"@en .
:C_8 rdfs:label "whole" . :Room2 rdfs:label "room 2" ; rdfs:subClassOf :C_8 ."""


@pytest.fixture(params=["store", "files"])
def with_rules(request, tmp_path):
    """Gives the report and the inferred triples, with the data in a store or in none."""

    def run(rules, data=STOPS, tbox=DEPOT):
        (tmp_path / "rules.txt").write_text(rules, encoding="utf-8")
        options = {"tbox": write(tmp_path / "t.ttl", tbox), "rules": tmp_path / "rules.txt"}
        if request.param == "store":
            return rdfreason.materialize(store := store_with(data), **options), inferred(store)
        lines = "".join(f"{triple} .\n" for triple in triples(data))
        (tmp_path / "d.nt").write_text(lines, encoding="utf-8")
        report = rdfreason.infer(tmp_path / "d.nt", output=tmp_path / "out.nt", **options)
        return report, triples((tmp_path / "out.nt").read_text("utf-8"))

    return run


@pytest.mark.parametrize("name", ["harbour", "'Old Harbour'"])
def test_a_rule_names_an_individual_that_only_the_data_has(with_rules, name):
    report, facts = with_rules(f"serves(?x, {name}) -> Coastal(?x) ^ runBy({name}, city)")
    assert (report.warnings, facts) == ([], triples(ELSEWHERE + "d:line4 a :Route, :Coastal ."))


def test_an_individual_comes_before_a_class_of_its_name(with_rules):
    _, facts = with_rules("serves(?x, Route) -> Odd(?x)", ":a :serves <urn:stop:Route> .")
    assert facts == triples(":a a :Route, :Odd .")


@pytest.mark.parametrize(
    ("rule", "more", "message"),
    [
        ("serves(?x, airport) -> Far(?x)", "", "line 1: airport is in neither"),
        ("serves(?x, airport) -> near(?x, airport)", "", "airport is in neither"),
        ("(serves value airport)(?x) -> Far(?x)", "", "airport is in neither"),
        ("Route(?x) -> serves(?x, 'No Where')", "", "No Where is in neither"),
        (
            "serves(?x, harbour) -> Far(?x)",
            ":harbour a :Bay .",
            "id/harbour> or <http://example.com/harbour>",
        ),
        ("Route(?x) -> serves(?x, 'Old Harbour')", ":h rdfs:label 'Old Harbour' .", "could be <http"),
        ("Bay(?x) -> Far(?x)", ":h a d:Bay, <urn:other:Bay> .", "id/Bay> or <urn:other:Bay>"),
    ],
)
def test_an_unknown_or_ambiguous_name_is_an_error(with_rules, rule, more, message):
    with pytest.raises(rdfreason.InputError, match=message):
        with_rules(rule, STOPS + more)


def test_a_new_individual_in_a_head_is_warned_of(with_rules):
    report, facts = with_rules("Route(?x) -> runBy(?x, county)\nrunBy(?x, county) -> Rural(?x)")
    assert facts == triples(ELSEWHERE + "d:line4 a :Route, :Rural ; :runBy :county .")
    (warning,) = report.warnings
    assert "rules.txt: county" in warning and "<http://example.com/county> is a new individual" in warning


def test_the_ontologys_own_class_wins_with_a_warning(with_rules):
    report, facts = with_rules("Route(?x) -> Far(?x)", ":a a :Route . :b a <urn:other:Route> .")
    assert facts == triples(":a a :Far .")
    assert any("and not as <urn:other:Route>" in warning for warning in report.warnings)


@pytest.mark.parametrize("stop", ["harbour", "Old Harbour", "x:harbour"])
def test_explain_resolves_names_alike(tmp_path, stop):
    tbox, prefixes = write(tmp_path / "t.ttl", DEPOT), {"x": "http://data.example/id/"}
    answer = rdfreason.explain(store_with(STOPS), "line4", "serves", stop, tbox, prefixes=prefixes)
    assert answer.follows


def test_explain_warns_of_an_unknown_individual_and_refuses_an_ambiguous_one(tmp_path):
    tbox = write(tmp_path / "t.ttl", DEPOT)
    answer = rdfreason.explain(store_with(STOPS), "line5", "a", "Route", tbox)
    assert (answer.follows, len(answer.report.warnings)) == (False, 1)
    with pytest.raises(rdfreason.InputError, match="could be"):
        rdfreason.explain(store_with(STOPS + ":line4 a :Bay ."), "line4", "a", "Route", tbox)


@pytest.mark.parametrize("label", ["it's a: part", r"'it\'s a: part'", "'Teil'"])
def test_explain_takes_labels_and_gives_those_of_opaque_names(tmp_path, label):
    tbox = write(tmp_path / "t.ttl", CODED)
    answer = rdfreason.explain(store_with(":x :P_1 :n1 . :n1 rdfs:label 'hall' ."), "x", "a", label, tbox)
    shown = {iri.rpartition("/")[2]: text for iri, text in json.loads(answer.to_json())["labels"].items()}
    assert (answer.follows, shown) == (True, {"P_1": "part of", "C_7": "it's a: part", "n1": "hall"})


def test_a_conflict_shows_labels_and_its_data_files(tmp_path):
    write(tmp_path / "t.ttl", CODED + ":P_1 a owl:TransitiveProperty, owl:FunctionalProperty .")
    write(tmp_path / "one.ttl", ":x :P_1 :y .")
    write(tmp_path / "two.ttl", ":x a :Room2 .")
    words = ["check", "--tbox", "t.ttl", "--data", "one.ttl", "--data", "two.ttl", "--html", "page.html"]
    lines = [line.strip(" *") for line in command(*words, cwd=tmp_path).stdout.splitlines()]
    assert r"P_1 'part of' Domain C_7 'it\'s a: part'  [t.ttl]" in lines
    assert ":x :P_1 'part of' :y  [the default graph, one.ttl]" in lines
    assert ":x a :Room2  [the default graph, two.ttl]" in lines
    assert "Functional: P_1 'part of'  [t.ttl]" in lines
    assert "C_8 &#x27;whole&#x27;" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize("run", ["materialize", "check", "infer"])
def test_the_file_is_found_for_any_kind_of_record(tmp_path, run):
    records = "[ :runBy '+01'^^xsd:byte, 2 ] . :a a :Route, [ owl:complementOf :Route ] ."
    tbox, data = write(tmp_path / "t.ttl", DEPOT), write(tmp_path / "d.ttl", records)
    if run == "infer":
        report = rdfreason.infer(data, tbox, output=tmp_path / "out.nt")
    else:
        report = getattr(rdfreason, run)(store_with(""), tbox, data=data)
    assert [triple.sources[-1] for c in report.conflicts for triple in c.triples] == [str(data)] * 3
    assert {axiom.file for c in report.conflicts for axiom in c.axioms} == {str(tbox), str(data)}


def test_questions_know_the_prefixes_of_the_ontology_and_of_loaded_files(tmp_path):
    store, tbox = tmp_path / "store", write(tmp_path / "t.ttl", "@prefix o: <http://example.com/> ." + DEPOT)
    rdfreason.load(store, write(tmp_path / "d.ttl", STOPS))
    rdfreason.materialize(store, tbox)
    assert rdfreason.explain(store, "d:line4", "a", "o:Route", tbox).follows
    assert len(rdfreason.ask(store, "serves value d:harbour", tbox).results) == 1
    assert rdfreason.query(
        store, "ASK { d:line4 a z:Route }", tbox, prefixes={"z": "http://example.com/"}
    ).results
    asked = "PREFIX rdfs: <http://example.com/> ASK { d:line4 a o:Route, z:Route, rdfs:Route }"
    assert command("query", store, asked, "--prefix", "z=http://example.com/").stdout == "true\n"
    plain, prefixed = (
        command("query", store, f"ASK {{ {s} a ?x ! }}").stderr for s in ("?line45", "d:line4")
    )
    assert plain == prefixed and "column" in plain


@pytest.mark.parametrize("prefixes", [{"a b": "urn:x:"}, {"a": "no iri"}, {"a": "urn:x> }"}, "a=urn:x:"])
def test_a_faulty_prefix_is_refused(prefixes):
    with pytest.raises(rdfreason.InputError, match="prefixes must"):
        rdfreason.ask(store_with(""), "owl:Thing", prefixes=prefixes)


def test_an_individual_of_the_ontology_does_not_hide_one_of_the_data(with_rules):
    with pytest.raises(rdfreason.InputError, match="id/harbour> or <http://example.com/harbour>"):
        with_rules("serves(?x, harbour) -> Far(?x)", tbox=DEPOT + ":harbour a :Bay .")


@pytest.mark.parametrize("rule", ["serves(?x, :city) -> Far(?x)", "serves(?x, ?y) -> runBy(?y, :city)"])
def test_a_name_with_the_wrong_prefix_is_warned_of(with_rules, rule):
    (warning,) = with_rules(rule + "\nserves(?x, :airport) -> Far(?x)")[0].warnings
    assert (
        "<http://example.com/city> is in neither" in warning
        and "mean <http://data.example/id/city>" in warning
    )


@pytest.mark.parametrize(
    ("triple", "message"),
    [
        (("Old Harbor", "a", "Route"), "a label must be spelt exactly"),
        (("line4", "a", "'runs by' some Route"), "takes only names"),
        (("line4", "a", ":serves some :Route"), "takes only names"),
        (("line4", "serves", '"open'), "not one name, <IRI> or literal"),
    ],
)
def test_explain_says_what_is_wrong_with_a_term(tmp_path, triple, message):
    with pytest.raises(rdfreason.InputError, match=message):
        rdfreason.explain(store_with(STOPS), *triple, tbox=write(tmp_path / "t.ttl", DEPOT))


def test_a_class_that_has_lost_its_last_member_keeps_its_label(tmp_path):
    store, tbox = store_with(":a :P_1 :b . :c a :Room2 ."), write(tmp_path / "t.ttl", CODED)
    rdfreason.materialize(store, tbox)
    store.update("DELETE WHERE { <http://example.com/c> ?p ?o }")
    assert rdfreason.materialize(store, tbox).labels["http://example.com/C_8"] == "whole"
