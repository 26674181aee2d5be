"""The state beside a store is never trusted unless it is true, and its loss costs only time."""

import itertools
import shutil
import stat
from contextlib import contextmanager

import pyoxigraph as ox
import pytest

import rdfreason
from rdfreason import load, materialize
from rdfreason.sources.store import directory
from rdfreason.sources.store.graphs import Graphs
from rdfreason.sources.store.kept import state
from rdfreason.sources.store.kept.files import read_json, write_json
from tests.support.helpers import command, write
from tests.support.nights import (
    assert_as_fresh,
    content,
    data_in,
    patch_file,
    quads_of,
    quick_first,
    state_files,
)
from tests.support.stores import ANIMALS, animals, cats, driven, published

KITTEN = quads_of(cats([9]))


def next_night(store, tbox, **options):
    """Gives what became of the state, after a run that has had to reason."""
    patch = patch_file(store.with_name("next.rdfp"), cats([len(data_in(store)) + 100]))
    report = materialize(store, tbox, patch=patch, **options)
    assert_as_fresh(store, report, tbox)
    return report.state


def test_a_run_with_state_reads_no_graph_of_the_store(kept, tbox, monkeypatch):
    for method in ("_columns", "survey"):
        monkeypatch.delattr(Graphs, method)
    assert (
        materialize(kept, tbox, patch=patch_file(kept.with_name("p"), cats([4]), cats([1]))).state == "used"
    )
    assert published(kept) == animals([2, 3, 4])
    assert len(rdfreason.ask(kept, "Animal", tbox).results) == 3


def test_all_that_reads_a_store_can_use_the_state_or_ignore_it(kept, tbox):
    before = {file.name: file.read_bytes() for file in kept.iterdir()}
    for fresh, condition in ((False, "used"), (True, "ignored")):
        reports = [
            rdfreason.check(kept, tbox, fresh=fresh),
            rdfreason.ask(kept, "Animal", tbox, fresh=fresh).report,
            rdfreason.query(kept, "ASK { :c1 a :Animal }", tbox, fresh=fresh).report,
            rdfreason.explain(kept, ":c1", "a", ":Animal", tbox, fresh=fresh).report,
            rdfreason.Reasoner(kept, tbox, fresh=fresh).report,
            materialize(kept, tbox, dry_run=True, fresh=fresh),
        ]
        assert {report.state for report in reports} == {condition}
    assert {file.name: file.read_bytes() for file in kept.iterdir()} == before
    assert next_night(kept, tbox, fresh=True) == "ignored" and next_night(kept, tbox) == "used"


WRITERS = {
    "add": lambda store: store.extend(KITTEN),
    "remove": lambda store: store.remove(*quads_of(cats([1]))),
    "bulk load": lambda store: store.bulk_extend(KITTEN),
    "add and compact": lambda store: (store.extend(KITTEN), store.flush(), store.optimize()),
    "only open": lambda store: None,
}


@pytest.mark.parametrize("writer", quick_first(2, WRITERS))
def test_another_writer_breaks_the_seal(kept, tbox, writer):
    WRITERS[writer](ox.Store(kept))
    cats_now = len(data_in(kept))
    assert len(rdfreason.ask(kept, "Animal", tbox).results) == cats_now
    assert_as_fresh(kept, report := materialize(kept, tbox), tbox)
    assert report.state == "stale" and next_night(kept, tbox) == "used"


def test_a_writer_between_the_test_of_the_seal_and_the_opening(kept, tbox, monkeypatch):
    locked = directory.locked

    @contextmanager
    def overtaken(*arguments, **keywords):
        with locked(*arguments, **keywords):
            yield
        ox.Store(kept).extend(KITTEN)

    monkeypatch.setattr(directory, "locked", overtaken)
    assert materialize(kept, tbox).state == "stale" and published(kept) == animals([1, 2, 3, 9])


@pytest.mark.more_seeds
def test_no_writer_gets_in_while_the_state_is_written(kept, tbox):
    patch = "stop_at('rdfreason.sources.store.kept.state.State.save', 'before')"
    with driven(patch, "materialize", kept, "--tbox", tbox) as process:
        assert process.stdout.readline()
        with pytest.raises(OSError, match="lock"):
            ox.Store(kept)


def test_a_failed_run_does_not_seal_a_stale_state(kept, tbox):
    ox.Store(kept).extend(quads_of(cats([1], "Stone")))
    for _ in range(2):
        assert (report := materialize(kept, tbox)).consistent is False and report.state == "stale"


@pytest.mark.more_seeds
def test_a_copy_goes_its_own_way(kept, tbox, tmp_path):
    copy = shutil.copytree(kept, tmp_path / "copy")
    load(copy, write(tmp_path / "more.ttl", cats([7])))
    assert next_night(copy, tbox) == next_night(kept, tbox) == "used"
    for file in state_files(copy):
        shutil.copy(file, kept)
    assert next_night(kept, tbox) == "stale"


@pytest.mark.parametrize("how", quick_first(1, ["files", "files without the state", "Oxigraph's"]))
def test_a_backup_that_is_copied_over_the_store(kept, tbox, tmp_path, how):
    if how == "Oxigraph's":
        ox.Store(kept).backup(tmp_path / "linked")
    left_out = None if how == "files" else shutil.ignore_patterns("rdfreason-*")
    shutil.copytree(
        tmp_path / "linked" if how == "Oxigraph's" else kept, tmp_path / "backup", ignore=left_out
    )
    materialize(kept, tbox, patch=patch_file(tmp_path / "night.rdfp", cats([4]), cats([1])))
    shutil.copytree(tmp_path / "backup", kept, dirs_exist_ok=True)
    assert materialize(kept, tbox).state == "stale"
    assert_as_fresh(kept, materialize(kept, tbox), tbox)


DAMAGE = {
    "altered": lambda text: text.replace(b"c1", b"c7").replace(b'"inferred": 3', b'"inferred": 7'),
    "emptied": lambda text: b"",
    "cut": lambda text: text[: len(text) // 2],
    "zeroed": lambda text: bytes(len(text)),
}


@pytest.mark.parametrize("damage", quick_first(1, DAMAGE))
@pytest.mark.parametrize("name", [state.HEAD, state.COLUMNS])
def test_a_damaged_file(kept, tbox, name, damage):
    (kept / name).write_bytes(DAMAGE[damage]((kept / name).read_bytes()))
    assert next_night(kept, tbox) == "damaged" and next_night(kept, tbox) == "used"


@pytest.mark.more_seeds
def test_files_that_are_missing_or_of_another_night_or_release(kept, tbox):
    old = (kept / state.COLUMNS).read_bytes()
    (kept / state.HEAD).unlink()
    assert next_night(kept, tbox) == "missing"
    (kept / state.COLUMNS).write_bytes(old)
    assert next_night(kept, tbox) == "damaged"
    (kept / state.COLUMNS).unlink()
    assert next_night(kept, tbox) == "damaged"
    write_json(kept / state.HEAD, read_json(kept / state.HEAD) | {"version": 0})
    assert next_night(kept, tbox) == "damaged"


FULL = """
import resource
stop = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))
stop_at("rdfreason.sources.store.kept.state.{}", "before")
"""


@pytest.mark.parametrize("place", quick_first(1, ["write_json", "write_columns"]))
def test_a_disk_that_is_too_full_for_the_state(kept, tbox, scratch, place):
    patch = patch_file(kept.with_name("night.rdfp"), remove=cats([1]))
    with driven(FULL.format(place), "materialize", kept, "--tbox", tbox, "--patch", patch) as process:
        errors = process.communicate()[1]
    assert process.returncode == 0 and "state could not be kept" in errors
    assert not state_files(kept) and next_night(kept, tbox) == "missing"


KILLED_AT_AN_OPERATION = """
import itertools
from rdfreason.sources.store import drafts
drafts.MOST_IN_ONE_TRANSACTION = {most}
steps, parent = itertools.count(), os.getpid()
def watch(event, arguments):
    is_change = event in ("os.rename", "os.remove", "os.link") or (event == "open" and arguments[2] & 3)
    if is_change and os.getpid() != parent and {store!r} in str(arguments) and next(steps) == {step}:
        os.write(1, b"killed")
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(watch)
"""


@pytest.mark.parametrize(
    ("most", "stride"),
    [(100, 5), *(pytest.param(most, 1, marks=pytest.mark.more_seeds) for most in (100, 0))],
    ids=["some", "each", "each in a draft"],
)
def test_a_kill_at_a_file_operation(kept, tbox, tmp_path, scratch, most, stride):
    patch = patch_file(tmp_path / "night.rdfp", cats([4]), cats([1]), header="H id <uuid:1> .\n")
    old, outcomes = content(kept), set()
    for step in itertools.count(0, stride):
        store = shutil.copytree(kept, tmp_path / f"night{step}")
        code = KILLED_AT_AN_OPERATION.format(most=most, store=str(store), step=step)
        with driven(code, "materialize", store, "--tbox", tbox, "--patch", patch) as process:
            if not process.communicate()[0].startswith("killed"):
                break
        has_switched = content(store) != old
        assert (process.returncode == 0) == has_switched
        assert published(store) == animals([2, 3, 4] if has_switched else [1, 2, 3])
        outcomes.add((has_switched, (report := materialize(store, tbox, patch=patch)).state))
        assert published(store) == animals([2, 3, 4]) and report.inferred == 3
        assert [file.name for file in sorted(store.glob("rdfreason-*"))] == [state.HEAD, state.COLUMNS]
    assert outcomes >= {(False, "used"), (True, "stale")}


@pytest.mark.more_seeds
def test_it_is_as_private_as_the_stores_files(kept, tbox):
    for file in kept.iterdir():
        file.chmod(0o640)
    next_night(kept, tbox)
    assert {stat.S_IMODE(file.stat().st_mode) for file in state_files(kept)} == {0o640}


@pytest.mark.parametrize(
    "way", quick_first(2, ["patch", "another program", "replace", "load", "another program and load"])
)
def test_erased_data_does_not_live_on(tmp_path, way):
    store, export, tbox = tmp_path / "store", tmp_path / "export.ttl", write(tmp_path / "tbox.ttl", ANIMALS)
    person = ":secret a :Cat, :Stone ; :nickname 'secret' . :ann :owns :secret ."
    materialize(store, tbox, data=write(export, cats([1]) + person), replace=True, on_conflict="skip")
    assert all(b"secret" in file.read_bytes() for file in state_files(store))
    patch, given = patch_file(tmp_path / "night.rdfp", remove=person), {}
    if way == "load":
        load(store, patch=patch)
    elif way.startswith("another"):
        for quad in quads_of(person):
            ox.Store(store).remove(quad)
        if way.endswith("load"):
            load(store, write(export, cats([2])))
    else:
        given = {"patch": patch} if way == "patch" else {"data": write(export, cats([1])), "replace": True}
    materialize(store, tbox, **given)
    assert not any(b"secret" in file.read_bytes() for file in store.glob("rdfreason-*"))


@pytest.mark.more_seeds
def test_clear_removes_all_of_it(kept, tbox):
    materialize(kept, tbox, patch=patch_file(kept.with_name("p"), cats([1], "Stone")))
    shutil.copy(kept / state.COLUMNS, kept / f"{state.COLUMNS}.unfinished-of-a-killed-run")
    assert command("clear", kept).returncode == 0 and not list(kept.glob("rdfreason-*"))


def test_few_of_our_old_logs_are_kept_and_all_of_the_others(kept, tbox):
    for _ in range(2):
        ox.Store(kept)
    for _ in range(6):
        materialize(kept, tbox)
    logs = [b"rdfreason's" in log.read_bytes() for log in kept.glob("LOG.old.*")]
    assert sorted(logs) == [False, False, True, True]
