"""Runs that would quietly do something that nobody meant."""

import os
import tarfile
from pathlib import Path

import pyoxigraph as ox
import pytest

from rdfreason import InputError, StoreUnavailableError, load, materialize
from tests.support.helpers import inferred, store_with, triples, write
from tests.support.stores import ANIMALS, animals, cats, published, put


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (cats([1, 7]), "has no axiom"),
        (":Cat a owl:Class .", "has no axiom"),
        (":Oak rdfs:subClassOf :Tree . :oak1 a :Oak .", "matches nothing"),
        (":Oak rdfs:subClassOf :Tree . :note a owl:AnnotationProperty .", "matches nothing"),
    ],
)
def test_the_wrong_ontology_does_not_wipe_the_graph(tbox, tmp_path, wrong, message):
    materialize(store := store_with(cats([1]) + ":a owl:sameAs :b ; :note 'x' ."), tbox)
    before = set(store)
    with pytest.raises(InputError, match=f"{message}.*rdfreason clear"):
        materialize(store, write(tmp_path / "wrong.ttl", wrong))
    assert set(store) == before


@pytest.mark.parametrize(
    "axiom",
    [
        ":N owl:equivalentClass [ owl:oneOf (:a) ] .",
        "owl:Thing rdfs:subClassOf :N .",
        ":a a :N . :N rdfs:subClassOf owl:Thing .",
    ],
)
def test_an_ontology_may_match_by_individuals_alone(tmp_path, axiom):
    materialize(store := store_with(":a a :Z ."), write(tmp_path / "old.ttl", ":Z rdfs:subClassOf :Top ."))
    report = materialize(store, write(tmp_path / "new.ttl", axiom))
    assert (inferred(store), report.warnings) == (triples(":a a :N ."), [])


def test_it_may_do_so_and_give_only_a_hierarchy(tmp_path):
    materialize(store := store_with(":a a :Z ."), write(tmp_path / "old.ttl", ":Z rdfs:subClassOf :Top ."))
    tbox = write(tmp_path / "new.ttl", ":N rdfs:subClassOf [ owl:oneOf (:a) ] .")
    report = materialize(store, tbox, schema=True)
    assert (inferred(store), report.warnings) == (triples(":N rdfs:subClassOf :Z ."), [])


def test_a_slip_in_its_names_is_still_told(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", "owl:Thing rdfs:subClassOf :N . :Z rdfs:subClassOf :Top .")
    (warning,) = materialize(store_with(":a a <https://example.com/Z> ."), tbox).warnings
    assert warning.startswith("some names in the data do not match") and "http against https" in warning


def test_an_ontology_that_never_had_axioms_may_change(tmp_path):
    store = store_with(":a :p 1 .")
    for other in ("b", "c"):
        materialize(store, write(tmp_path / "links.ttl", f":a owl:sameAs :{other} ."))
    assert inferred(store) == triples(":a owl:sameAs :c . :c owl:sameAs :a ; :p 1 .")


def test_data_that_has_gone_empties_the_graph(tbox):
    materialize(store := store_with(cats([1])), tbox)
    store.clear_graph(ox.DefaultGraph())
    assert materialize(store, tbox).removed == 1


@pytest.mark.parametrize("dry_run", [False, True])
def test_data_that_from_leaves_out_is_named(tbox, tmp_path, dry_run):
    options = {"data": write(tmp_path / "new.ttl", cats([2])), "dry_run": dry_run}
    store, graph = store_with(f":g {{ {cats([1])} }}"), "http://example.com/g"
    (warning,) = materialize(store, tbox, sources=graph, **options).warnings
    assert "new.ttl" in warning and "--from default" in warning
    assert materialize(store, tbox, sources=[graph, "default"], **options).warnings == []


@pytest.mark.parametrize("name", ["-", ":memory:"])
def test_names_that_mean_no_directory_make_none(tbox, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="infer"):
        materialize(name, tbox, data=tbox)
    assert os.listdir() == [tbox.name]


@pytest.mark.parametrize("record", [cats([1]), ":c1 a [ owl:intersectionOf (:Cat :Cat) ] ."])
def test_an_ontology_with_individuals_needs_no_data_for_a_new_store(tmp_path, record):
    report = materialize(tmp_path / "new", write(tmp_path / "all.ttl", ANIMALS + record))
    assert published(tmp_path / "new") >= animals([1]) and "one was made" in report.warnings[0]


def test_a_store_of_an_older_oxigraph_is_left_untouched(tbox, tmp_path):
    with tarfile.open(Path(__file__).with_name("formats") / "oxigraph-0.4.tar.gz") as archive:
        before = {member.name: archive.extractfile(member).read() for member in archive}
    (store := tmp_path / "old").mkdir()
    for name, content in before.items():
        (store / name).write_bytes(content)
    for attempt in (lambda: load(store, tbox), lambda: materialize(store, tbox, dry_run=True)):
        with pytest.raises(InputError, match="0.4 or older.*pyoxigraph.Store"):
            attempt()
    assert {file.name: file.read_bytes() for file in store.iterdir()} == before
    ox.Store(store)
    assert materialize(store, tbox).added == 1


def test_waiting_leaves_a_locked_store_as_it_is(tbox, tmp_path):
    holder = ox.Store(store := put(tmp_path / "store", cats([1])))
    logs = sorted(store.glob("LOG*"))
    with pytest.raises(StoreUnavailableError):
        materialize(store, tbox, wait=0.1)
    assert sorted(store.glob("LOG*")) == logs and len(holder) == 1


def test_a_lock_that_may_not_be_written_is_not_waited_for(tbox, tmp_path, monkeypatch):
    store, open_file = put(tmp_path / "store", cats([1])), Path.open

    def refusing(path, mode="r", *rest, **options):
        if path.name == "LOCK" and "+" in mode:
            raise PermissionError(13, "Permission denied", str(path))
        return open_file(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", refusing)
    with pytest.raises(InputError, match="Permission denied.*LOCK"):
        materialize(store, tbox, wait=600)
