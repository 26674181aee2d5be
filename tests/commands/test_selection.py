"""`only`, `about`, and the counts by class and by property."""

import json

import pytest

import rdfreason
from rdfreason import Count
from tests.support.helpers import command, reason, store_with, triples, write
from tests.support.servers import served

E = "http://example.com/"
BANDS = """:Cellist rdfs:subClassOf :Player .
    :Player rdfs:subClassOf :Person ; owl:equivalentClass :Musician .
    :playsIn rdfs:domain :Player ; owl:inverseOf :has . :fee rdfs:subPropertyOf :cost .
    :leader a owl:FunctionalProperty ."""
DATA = ":ute a :Cellist ; :playsIn :trio . :vic :playsIn :trio ; :fee 9 . :trio :leader :x, :y ."
KINDS = {
    "types": ":ute a :Player, :Musician, :Person . :vic a :Player, :Musician, :Person .",
    "direct-types": ":vic a :Player, :Musician .",
    "links": ":trio :has :ute, :vic .",
    "values": ":vic :cost 9 .",
    "same-as": ":x owl:sameAs :y . :y owl:sameAs :x .",
}
GENRES = """:Genre rdfs:subClassOf :Topic . :plays rdfs:domain :Band ; owl:inverseOf :playedBy .
    :jazz a :Genre . :folk a :Genre . :punk a :Genre . :Band a :Genre . [] a :Genre ."""


@pytest.mark.parametrize("only", [*([kind] for kind in KINDS), ["direct-types", "values"], list(KINDS)])
def test_only(tmp_path, only):
    report, found = reason(tmp_path, BANDS, DATA, only=only)
    assert report.complete and found == triples(" ".join(map(KINDS.get, only)))


def test_a_direct_type_goes_by_the_entailed_hierarchy(tmp_path):
    tbox = """:Cellist owl:equivalentClass [ owl:onProperty :plays ; owl:someValuesFrom :Cello ] .
        :Player owl:equivalentClass [ owl:onProperty :plays ; owl:someValuesFrom owl:Thing ] ."""
    _, found = reason(tmp_path, tbox, ":ute :plays :c . :c a :Cello . :vic :plays :d .", only="direct-types")
    assert found == triples(":ute a :Cellist . :vic a :Player .")


def test_the_hierarchy_is_kept_beside_any_kind(tmp_path):
    _, found = reason(tmp_path, BANDS, DATA, only="values", schema=True)
    assert triples(":vic :cost 9 . :Cellist rdfs:subClassOf :Person .") <= found


@pytest.mark.parametrize("options", [{"only": "classes"}, {"about": "ontology"}])
def test_an_unknown_choice_is_refused(tmp_path, options):
    with pytest.raises(rdfreason.InputError, match=next(iter(options))):
        reason(tmp_path, BANDS, DATA, **options)


def test_about_data_keeps_the_nodes_that_the_data_mentions(tmp_path):
    data = ":trio :plays :jazz ; :dislikes :folk . :duo a :Band ."
    report, everything = reason(tmp_path, GENRES, data)
    _, found = reason(tmp_path, GENRES, data, about="data")
    expected = ":trio a :Band . :jazz a :Genre, :Topic ; :playedBy :trio . :folk a :Genre, :Topic ."
    assert found == triples(expected) and report.about_ontology == len(everything - found) == 6


def test_the_counts_and_their_change(tmp_path):
    store, tbox = store_with(DATA), write(tmp_path / "bands.ttl", BANDS)
    first = rdfreason.materialize(store, tbox)
    assert first.by_class[E + "Person"] == first.by_property[E + "has"] == Count(2, 2, 0)
    assert sum(count.inferred for count in (first.by_class | first.by_property).values()) == first.inferred
    store.update(f"DELETE WHERE {{ <{E}vic> ?p ?o }}")
    second = rdfreason.materialize(store, tbox)
    assert (second.by_class[E + "Person"], second.by_property[E + "cost"]) == (Count(1, 0, 1), Count(0, 0, 1))
    assert [count.inferred for count in second.by_property.values()] == [2, 1, 0]


def test_the_flags_on_a_server(tmp_path):
    tbox = write(tmp_path / "genres.ttl", GENRES.replace("[] a", ":ska a"))
    with served("serve") as server:
        url = server.put(":trio :plays :jazz .")
        first = command("materialize", url, "--tbox", tbox).stdout
        assert "66% of the inferred triples" in first and "--about data" in first
        flags = "--about", "data", "--only", "direct-types", "--unique-names", "--report", "-"
        report = json.loads(command("materialize", url, "--tbox", tbox, *flags).stdout)
        assert server.published() == triples(":trio a :Band . :jazz a :Genre .")
    assert report["by_class"][E + "Topic"] == {"inferred": 0, "added": 0, "removed": 5}


def test_the_choice_is_recorded_until_a_run_makes_none(tmp_path):
    store, page = tmp_path / "store", tmp_path / "page.html"
    run = "materialize", store, "--tbox", write(tmp_path / "bands.ttl", BANDS)
    flags = "--only direct-types --only links --about data"
    done = command(*run, "--data", write(tmp_path / "data.ttl", DATA), "--html", page, *flags.split())
    assert all(flags in text for text in (done.stdout, page.read_text(), command("status", store).stdout))
    (record,) = json.loads(command("status", store, "--format", "json").stdout)
    assert (record["only"], record["about"]) == (["direct-types", "links"], "data")
    assert "limited" not in command(*run).stdout + command("status", store).stdout


def test_about_data_warns_of_an_ontology_that_came_as_data(tmp_path):
    data, tbox = write(tmp_path / "d.ttl", ":trio :plays :jazz ."), write(tmp_path / "t.ttl", GENRES)
    assert "--about data left nothing out" in command("infer", data, tbox, "--about", "data").stderr
    assert "left nothing out" not in command("infer", data, "--tbox", tbox, "--about", "data").stderr
