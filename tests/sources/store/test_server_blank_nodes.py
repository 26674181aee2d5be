"""Blank nodes behind a server, which can name them or else renames them."""

import pytest

from rdfreason import StoreUnavailableError, load, materialize
from rdfreason.sources.store.server import skolems
from rdfreason.sources.store.server import switch as server_switch
from tests.sources.store.conftest import Place
from tests.support.helpers import write
from tests.support.servers import served
from tests.support.stores import SPARQL_PREFIX, animals, cats, put


@pytest.fixture
def renaming(monkeypatch):
    """Makes the probe fail, as on a server that keeps to the letter of SPARQL."""
    monkeypatch.setattr(skolems, "PROBE", skolems.PROBE.replace('"probe"', ""))


def after_the_comparison(monkeypatch, act):
    commit = server_switch._commit
    monkeypatch.setattr(server_switch, "_commit", lambda *given: (act(), commit(*given)))


def test_facts_about_stored_blank_nodes_come_and_go_one_by_one(server, tbox, either_switch):
    data = ":ann :owns _:a, _:b . _:b a :Cat ."
    assert materialize(server.put(data + "_:a a :Cat ; :nickname 'Tom' ."), tbox).complete
    server.update(SPARQL_PREFIX + "DELETE WHERE { ?x a :Cat ; :nickname ?name }")
    report = materialize(server.url, tbox)
    assert (report.complete, report.added, report.removed) == (True, 0, 2)
    Place(server.url, server).holds(data + "rr:inferred { :ann :keeps _:a, _:b . _:b a :Animal }")


def test_a_load_keeps_the_labels_that_it_gives_on_disk(server, tmp_path):
    data = write(tmp_path / "d.trig", ":a :p _:x, <<( _:x :q [] )>> . _:g { _:x :q 'x' } :h { :a :p _:g }")
    for location in (server.url, tmp_path / "store"):
        assert [load(location, data).added for _ in range(2)] == [3, 0]
    on_disk = Place(tmp_path / "store").quads()
    assert {q for q in server.quads() if "_:" in str(q)} == {q for q in on_disk if "_:" in str(q)}


def test_two_files_keep_blank_nodes_that_look_alike(place, tmp_path):
    days = [f":till :sale [ :amount 5 ] . :day{number} a :Day ." for number in (1, 2)]
    added = [load(place.location, write(tmp_path / "d.ttl", day)).added for day in 2 * days]
    assert added == [3, 3, 0, 0]
    place.holds("".join(days))


def test_a_file_that_the_server_has_under_other_labels_is_not_doubled(server, tbox, tmp_path):
    data = write(tmp_path / "d.ttl", text := ":ann :owns [ a :Cat ] .")
    assert load(server.put(text), data).added == 0
    materialize(server.url, tbox, data=data, replace=True, force=True)
    Place(server.url, server).holds(
        ":ann :owns _:x . _:x a :Cat . rr:inferred { :ann :keeps _:x . _:x a :Animal }"
    )


def test_the_blank_nodes_of_another_client_stay(server, tmp_path, monkeypatch, either_switch):
    load(server.url, write(tmp_path / "d.ttl", ":a :p [ :q 1 ] ."))
    after_the_comparison(monkeypatch, lambda: server.update(SPARQL_PREFIX + "INSERT DATA { :b :p [] }"))
    load(server.url, write(tmp_path / "d.ttl", ":a :p [ :q 2 ] ."), replace=True)
    Place(server.url, server).holds(":a :p [ :q 2 ] . :b :p [] .")


def test_where_they_are_renamed_facts_about_them_are_left_out_and_reported(server, tbox, renaming):
    report = materialize(server.put("[] a :Cat ." + cats([1])), tbox)
    assert server.published() == animals([1])
    assert not report.complete and "blank node" in str(report.approximated)


def test_where_they_are_renamed_facts_from_disk_stay_until_they_are_stale(tbox, tmp_path, renaming):
    materialize(store := put(tmp_path / "store", "[] a :Cat ."), tbox)
    with served("serve", "--location", store) as server:
        assert materialize(server.url, tbox).complete and len(server.published()) == 1
        materialize(server.put(cats([1])), tbox)
        assert server.published() == animals([1])


def test_where_they_are_renamed_a_file_that_was_loaded_on_disk_is_not_doubled(tmp_path, renaming):
    load(store := tmp_path / "store", data := write(tmp_path / "d.ttl", ":ann :owns [ a :Cat ] ."))
    with served("serve", "--location", store) as server:
        assert load(server.url, data).added == 0


@pytest.mark.parametrize("place", ["server", "staged"], indirect=True)
def test_where_they_are_renamed_all_are_replaced_or_none(place, tmp_path, monkeypatch, renaming):
    for night in (1, 2):
        text = f":a :says <<( :b :says <<( _:x :n {night} )>> )>> . :g {{ _:x :n 0 }}"
        load(place.location, write(tmp_path / "d.trig", text), replace=True)
        place.holds(text)
    after_the_comparison(monkeypatch, lambda: place.update("INSERT DATA { GRAPH :g { :b :p [] } }"))
    with pytest.raises(StoreUnavailableError, match="meanwhile"):
        load(place.location, write(tmp_path / "d.trig", ":a :p [] . :g { :a :p [] }"), replace=True)
    place.holds(text + ":g { :b :p [] }")
