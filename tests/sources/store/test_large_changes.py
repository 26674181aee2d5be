"""The draft in which a large change is made on disk, the warning where there can be none, and `clear`."""

import os
import shutil
from pathlib import Path

import pyoxigraph as ox
import pytest

from rdfreason import InputError, materialize
from rdfreason.sources.store import drafts, local
from rdfreason.sources.store.clearing import clear
from rdfreason.sources.store.directory import Access
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.opening import opened
from rdfreason.sources.store.server import store as server
from tests.support.helpers import INFERRED, command, inferred, store_with, write
from tests.support.stores import (
    AWKWARD,
    animals,
    answer,
    asserted,
    cats,
    illegal_cats,
    published,
    put,
)


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(drafts, "MOST_IN_ONE_TRANSACTION", 0)
    monkeypatch.setattr(drafts, "_MOST_IN_ONE_LOAD", 10)


@pytest.mark.parametrize("huge", [3, 1000])
def test_a_draft_gives_what_one_transaction_gives(tmp_path, tbox, all_are_large, monkeypatch, huge):
    monkeypatch.setattr(drafts, "_HUGE", huge)
    path, reference = tmp_path / "store", ox.Store()
    odd = list(ox.parse(illegal_cats(), ox.RdfFormat.TURTLE, lenient=True))
    for night in (cats([1, 2]), AWKWARD + "_:x a :Cat ." + cats([2]), cats([3])):
        for store in (ox.Store(path), reference):
            store.clear_graph(ox.DefaultGraph())
            store.extend([*store_with(night), *odd * ("_:x" in night)])  # left in the write-ahead log
        assert not materialize(path, tbox).warnings[1:]
        materialize(reference, tbox)
        assert published(path) == inferred(reference)
        assert asserted(path) == {str(quad) for quad in reference if quad.graph_name == ox.DefaultGraph()}


def test_the_directory_stays_itself_and_keeps_other_files(tmp_path, tbox, all_are_large):
    materialize(path := put(tmp_path / "store", cats([1])), tbox)
    (path / "notes.txt").write_text("mine")
    (path / "LOCK").chmod(0o660)
    (link := tmp_path / "link").symlink_to(put(path, cats([2])))
    before = path.stat()
    assert materialize(link, tbox).warnings == [] and published(path) == animals([2])
    assert os.path.samestat(path.stat(), before) and (path / "LOCK").stat().st_mode & 0o777 == 0o660
    assert (path / "notes.txt").read_text() == "mine" and not (path / drafts.DRAFT).exists()


@pytest.mark.parametrize(("refused", "warnings"), [("", 1), (".sst", 0)], ids=["no links", "not the owner"])
def test_where_files_cannot_be_linked(tmp_path, tbox, all_are_large, monkeypatch, refused, warnings):
    link = Path.hardlink_to

    def refusing(path, target):
        if target.name.endswith(refused):
            raise PermissionError
        link(path, target)

    monkeypatch.setattr(Path, "hardlink_to", refusing)
    materialize(path := put(tmp_path / "store", cats([1])), tbox)
    assert len(materialize(put(path, cats([2])), tbox).warnings) == warnings
    assert published(path) == animals([2]) and not any(map(Path.is_symlink, path.iterdir()))


def test_the_warning_comes_before_the_transaction(tbox, all_are_large, monkeypatch, caplog):
    assert materialize(store := store_with(cats([1])), tbox).warnings == []
    store.clear_graph(ox.DefaultGraph())
    store.extend(store_with(cats([2])))
    heard = []
    monkeypatch.setattr(LocalStore, "switch", lambda *_: heard.extend(caplog.messages))
    assert (
        materialize(store, tbox).warnings == heard and "holds the store open" in heard[0] and "GB" in heard[0]
    )


@pytest.mark.parametrize("place", ["server"], indirect=True)
def test_a_server_gets_the_warning_too(place, tbox, tmp_path, all_are_large):
    report = materialize(place.location, tbox, data=write(tmp_path / "data.ttl", cats([1])))
    assert report.published and "GB of memory" in report.warnings[0]


@pytest.mark.parametrize("place", ["disk", "server"], indirect=True)
def test_clear_works_in_batches_and_counts_them(place, tbox, tmp_path, monkeypatch):
    materialize(place.location, tbox, data=write(tmp_path / "data.ttl", cats(range(5))))
    counted = []
    for module, size in ((server, "_CLEARED_AT_ONCE"), (local, "_REMOVALS_IN_MEMORY")):
        monkeypatch.setattr(module, size, 2)
        monkeypatch.setattr(module, "advance", lambda number, _: counted.append(number))
    with opened(place.location, Access.WRITE) as store:
        clear(store, [], force=False)
    assert counted == [2, 2, 1]
    place.holds(cats(range(5)))


@pytest.mark.parametrize("place", ["disk", "server"], indirect=True)
@pytest.mark.parametrize("then", ["clear", "materialize"])
def test_the_next_command_finishes_a_clear_that_was_stopped(place, tbox, tmp_path, monkeypatch, then):
    monkeypatch.setattr(server, "_CLEARED_AT_ONCE", 2)
    materialize(place.location, tbox, data=write(tmp_path / "data.ttl", cats(range(6))))

    def stopped(store, record):
        store.update([f"DELETE DATA {{ GRAPH {INFERRED} {{ {animals([1]).pop()} }} }}"])
        raise KeyboardInterrupt

    with (
        pytest.raises(KeyboardInterrupt),
        opened(place.location, Access.WRITE) as store,
        monkeypatch.context() as patch,
    ):
        patch.setattr(type(store), "empty", stopped)
        clear(store, [], force=False)
    assert answer(place.location, "SELECT ?x { ?x a :Animal }") == ""
    assert command("status", place.location).stdout.startswith(f"{INFERRED}: partly cleared\n")
    if then == "clear":
        with opened(place.location, Access.WRITE) as store:
            assert len(clear(store, [], force=False)) == 1 and store.records() == []
        place.holds(cats(range(6)))
    else:
        assert materialize(place.location, tbox).added == 6
        place.holds(f"{cats(range(6))} rr:inferred {{ {cats(range(6), 'Animal')} }}")


def test_a_draft_that_cannot_be_removed_is_named_with_the_remedy(tbox, tmp_path, monkeypatch):
    materialize(store := put(tmp_path / "store", cats([1])), tbox)
    (store / drafts.DRAFT).mkdir()
    monkeypatch.setattr(shutil, "rmtree", lambda *_, **__: None)  # as if it were another user's
    assert "sudo rm -r" in materialize(put(store, cats([2])), tbox).warnings[0]
    monkeypatch.setattr(drafts, "MOST_IN_ONE_TRANSACTION", 0)
    with pytest.raises(InputError, match="rdfreason-draft: was left by .* remove it with"):
        materialize(put(store, cats([3])), tbox)
    assert published(store) == animals([2])
