"""Publishing to a store on disk: the difference alone, and never at the cost of the user's data."""

import json
import os

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason import materialize
from rdfreason.errors import InputError, LimitError
from rdfreason.sources.store.local import LocalStore
from tests.support.helpers import INFERRED, META, command, inferred, store_with, triples, write
from tests.support.stores import (
    AWKWARD,
    ILLEGAL_IRIS,
    animals,
    asserted,
    cats,
    everything,
    illegal_cats,
    published,
    put,
)

OTHER = "http://example.com/other"
MANY = range(100, 200)
both_paths = pytest.mark.parametrize("filler", [(), MANY], ids=["update", "bulk"])


@pytest.fixture(autouse=True)
def many_go_in_bulk(monkeypatch):
    monkeypatch.setattr("rdfreason.sources.store.local.MANY", len(MANY))


@pytest.fixture
def store(tmp_path, tbox):
    path = put(tmp_path / "store", cats([1, 2]))
    materialize(path, tbox)
    return path


@pytest.fixture
def writes(monkeypatch):
    """The text of each update, and "bulk" for each bulk load."""
    seen, update, insert = [], LocalStore.update, LocalStore.insert
    monkeypatch.setattr(
        LocalStore,
        "update",
        lambda self, text, *rest: (seen.append(" ".join(text)), update(self, text, *rest)),
    )
    monkeypatch.setattr(LocalStore, "insert", lambda self, quads: (seen.append("bulk"), insert(self, quads)))
    return seen


def records(path):
    found = {}
    for quad in ox.Store.read_only(str(path)).quads_for_pattern(None, None, None, META):
        key = quad.predicate.value.removeprefix("urn:rdfreason:")
        found.setdefault(quad.subject, {})[key] = quad.object.value
    return list(found.values())


def test_only_the_difference_is_written(store, tbox, writes):
    report = materialize(put(store, cats([2, 3])), tbox)
    assert (report.inferred, report.added, report.removed) == (2, 1, 1)
    assert published(store) == animals([2, 3])
    assert len(writes) == 1 and "/c2>" not in writes[0]


def test_an_unchanged_rerun_writes_no_fact(store, tbox, writes):
    report = materialize(store, tbox)
    assert (report.inferred, report.added, report.removed) == (2, 0, 0)
    assert len(writes) == 1 and "<http://example.com/" not in writes[0]


def test_a_large_addition_is_loaded_in_bulk_and_leaves_one_record(store, tbox, writes):
    materialize(put(store, cats([1, 2, *MANY])), tbox)
    assert writes[0] == "bulk"
    assert published(store) == animals([1, 2, *MANY])
    assert [record["number"] for record in records(store)] == ["2"]


def test_last_nights_facts_are_not_input(store, tmp_path):
    materialize(store, write(tmp_path / "new.ttl", ":Animal rdfs:subClassOf :Being . :Cat a owl:Class ."))
    assert published(store) == set()


def test_a_fact_that_is_now_asserted_leaves_the_inferred_graph(store, tbox):
    materialize(put(store, cats([1, 2]) + cats([1], "Animal")), tbox)
    assert published(store) == animals([2])


@both_paths
def test_facts_about_blank_nodes_come_and_go(tmp_path, tbox, filler):
    kept = "_:kept a :Cat . :ann :owns _:kept ."
    path = put(tmp_path / "store", kept + "_:gone a :Cat ; :owns _:kept ." + cats(filler))
    materialize(path, tbox)
    expected = triples("_:kept a :Animal . :ann :keeps _:kept .") | animals(filler)
    assert published(path) == expected | triples("_:gone a :Animal ; :keeps _:kept .")
    report = materialize(put(path, kept + "_:new a :Cat ." + cats(filler)), tbox)
    assert (report.added, report.removed) == (1, 2)
    assert published(path) == expected | triples("_:new a :Animal .")


@both_paths
def test_awkward_literals_stay_text(tmp_path, tbox, filler):
    path = put(tmp_path / "store", AWKWARD + cats(filler))
    before = asserted(path)
    materialize(path, tbox)
    assert published(path) == triples(AWKWARD.replace(":nickname", ":name")) | animals(filler)
    assert materialize(path, tbox).added == 0
    assert asserted(path) == before
    materialize(put(path, cats(filler)), tbox)
    assert published(path) == animals(filler)


@both_paths
def test_illegal_iris_stay_text(tmp_path, tbox, filler):
    store = ox.Store(put(tmp_path / "store", cats(filler)))
    breakout = r"<a:x\u003E\u0020\u007D\u007D;DROP\u0020ALL;#> a <http://example.com/Cat> ."
    odd = list(ox.parse(illegal_cats() + breakout, ox.RdfFormat.TURTLE, lenient=True))
    store.extend(odd)
    materialize(store, tbox)
    subjects = {quad.subject.value for quad in store.quads_for_pattern(None, None, None, INFERRED)}
    assert subjects >= {*ILLEGAL_IRIS, "a:x> }};DROP ALL;#"} and len(subjects) == len(odd) + len(filler)
    for quad in odd:
        store.remove(quad)
    materialize(store, tbox)
    assert inferred(store) == animals(filler)


def test_triple_terms_come_and_go(tbox):
    said = ":a :said <<( _:x :p 'y' )>>, <<( :x :p 1 )>> ."
    store = store_with(said + ":a owl:sameAs :b .")
    materialize(store, tbox)
    assert inferred(store) >= triples(said.replace(":a ", ":b "))
    store.clear_graph(ox.DefaultGraph())
    materialize(store, tbox)
    assert inferred(store) == set()


def test_a_dry_run_lists_the_changes_and_makes_none(store, tbox, tmp_path):
    before = everything(put(store, cats([2])))
    done = command(
        "materialize", store, "--tbox", tbox, "--dry-run", "--data", write(tmp_path / "d.ttl", cats([3]))
    )
    changes = [line for line in done.stdout.splitlines() if line[0] in "+-"]
    assert changes == [f"+ {animals([3]).pop()} .", f"- {animals([1]).pop()} ."]
    assert everything(store) == before


def test_a_dry_run_makes_no_store(tbox, tmp_path):
    report = materialize(tmp_path / "new", tbox, data=write(tmp_path / "d.ttl", cats([3])), dry_run=True)
    assert (report.added, report.published) == (1, False)
    assert not (tmp_path / "new").exists()


def test_inconsistent_data_changes_nothing(store, tbox):
    before = everything(put(store, cats([3]) + cats([3], "Stone")))
    assert materialize(store, tbox).consistent is False
    assert everything(store) == before


def test_the_record_describes_the_run(store, tbox, tmp_path):
    (first,) = records(store)
    assert (first["formatVersion"], first["graph"], first["complete"]) == ("1", INFERRED.value, "true")
    assert first["triples"] == "2" and first["time"].endswith("Z")
    materialize(store, tbox)
    assert records(store)[0]["ontologyHash"] == first["ontologyHash"]
    materialize(
        store, write(tmp_path / "new.ttl", "<urn:o> owl:imports <urn:missing> . :Cat rdfs:subClassOf :Pet .")
    )
    (last,) = records(store)
    assert last["ontologyHash"] != first["ontologyHash"] and last["complete"] == "false"


@pytest.mark.parametrize(("version", "message"), [("2", "upgrade"), ("'x'", "damaged")])
def test_a_record_that_cannot_be_read_stops_the_run(store, tbox, version, message):
    old, new = (f"GRAPH {META} {{ ?run <urn:rdfreason:formatVersion> {v} }}" for v in (1, version))
    ox.Store(store).update(f"DELETE {{ {old} }} INSERT {{ {new} }} WHERE {{ {old} }}")
    with pytest.raises(InputError, match=message):
        materialize(store, tbox)


@pytest.mark.parametrize("graph", [OTHER, META.value, "urn:rdfreason:staging:x", "no iri"])
def test_a_graph_that_is_not_ours_is_refused_before_any_data_is_loaded(store, tbox, tmp_path, graph):
    before = everything(put(store, ":other { :a :b :c }"))
    with pytest.raises(InputError):
        materialize(store, tbox, graph=graph, data=write(tmp_path / "d.ttl", cats([3])))
    assert everything(store) == before


def test_a_graph_of_ours_that_someone_changed_goes_only_by_force(store, tbox):
    before = everything(put(store, cats([1, 2]) + "rr:inferred { :my :own :triple }"))
    with pytest.raises(InputError, match="changed after"):
        materialize(store, tbox)
    assert command("clear", store).returncode == 2
    assert everything(store) == before
    assert command("clear", store, "--force").returncode == 0
    assert materialize(store, tbox).added == 2


@pytest.mark.parametrize("loads", [False, True])
@pytest.mark.parametrize("place", ["papers", "papers/CURRENT", "no/such"])
def test_a_place_that_is_no_store_is_left_alone(tmp_path, tbox, place, loads):
    (tmp_path / "papers").mkdir()
    (tmp_path / "papers/CURRENT").write_text("my notes")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(InputError):
        materialize(tmp_path / place, tbox, data=tbox if loads else None)
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("words", [["materialize"], ["query", "ASK {}"], ["status"], ["clear"]])
def test_a_mistyped_path_makes_nothing(tmp_path, words):
    done = command(words[0], tmp_path / "stroe", *words[1:])
    assert done.returncode == 2 and "there is no store here" in done.stderr
    assert os.listdir(tmp_path) == []


def test_status_and_clear(store, tbox):
    before = asserted(put(store, cats([1, 2]) + ":mine { :a :b :c }"))
    materialize(store, tbox, graph=OTHER)
    runs = json.loads(command("status", store, "--format", "json").stdout)
    assert {(run["graph"], run["triples"]) for run in runs} == {(INFERRED.value, 2), (OTHER, 2)}
    assert command("clear", store, "--graph", "http://example.com/mine").returncode == 2
    assert command("clear", store, "--graph", OTHER).stdout == f"Removed <{OTHER}> (2 triples).\n"
    assert command("status", store).stdout.startswith(f"{INFERRED}: 2 triples, complete\n  last run: 2")
    command("clear", store)
    assert everything(store) == before
    assert list(ox.Store(store).named_graphs()) == [ox.NamedNode("http://example.com/mine")]
    assert command("status", store).stdout == "No run has written to this store.\n"


@pytest.mark.parametrize("fault", ["source", "data", "incomplete", "changed", "axiom"])
def test_an_error_that_is_kept_does_not_keep_the_lock(store, tbox, tmp_path, fault):
    put(
        store,
        {
            "changed": "rr:inferred { :a :b :c }",
            "axiom": "[ rr:complementOf :p ] rdfs:subPropertyOf :q . :a :q :b .",
        }.get(fault, ""),
    )
    options = {
        "source": {"sources": OTHER},
        "data": {"data": write(tmp_path / "bad.ttl", ":a :b :c . :a :b")},
        "incomplete": {"require_complete": True},
    }.get(fault, {})
    imports = write(tmp_path / "imports.ttl", "<urn:o> owl:imports <urn:missing> .")
    with pytest.raises((InputError, LimitError)) as kept:
        materialize(store, [tbox, imports], **options)
    assert len(ox.Store(store)) and kept.value.report.error


@pytest.mark.parametrize("data", [cats([1]), cats([1]) + cats([1], "Stone")])
def test_the_lock_is_free_on_return(store, tbox, data):
    report = materialize(put(store, data), tbox)
    assert len(ox.Store(store)) and report.consistent is not None


def test_a_forgotten_tbox_does_not_empty_the_graph(store, tbox):
    command("materialize", store, "--tbox", tbox)
    run = command("materialize", store)
    assert run.returncode == 2 and "would empty" in run.stderr
    assert "2 triples, complete" in command("status", store).stdout


def test_the_report_does_not_overwrite_the_store(store, tbox):
    run = command("materialize", store, "--tbox", tbox, "--report", store / "CURRENT")
    assert run.returncode == 2 and command("status", store).returncode == 0


def test_status_shows_a_graph_that_was_emptied(store, tbox):
    rdfreason.materialize(store, tbox)
    ox.Store(str(store)).clear_graph(INFERRED)
    assert "it now has 0 triples" in command("status", store).stdout


def test_a_read_only_store_is_an_input_error(store, tbox):
    with pytest.raises(rdfreason.InputError, match="read-only"):
        rdfreason.materialize(ox.Store.read_only(str(store)), tbox)
