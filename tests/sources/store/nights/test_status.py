"""What `status` tells whoever watches the nights."""

import json

import pyoxigraph as ox
import pytest

from rdfreason import InputError, load, materialize
from rdfreason.commands import publishing
from rdfreason.commands.status import complaints, status
from tests.support.helpers import command, write
from tests.support.nights import patch_file
from tests.support.stores import cats, driven, everything, stopped_worker

DAY = 86_400


def watched(store, max_age=DAY):
    return complaints(*status(store, 0)[:2], max_age)


def shown(store, key):
    return [run[key] for run in status(store, 0)[0]]


def test_a_failure_shows_until_a_run_succeeds(kept, tbox, tmp_path):
    assert command("status", kept, "--max-age", "26h").returncode == 0
    before = everything(kept)
    materialize(kept, tbox, patch=patch_file(tmp_path / "night.rdfp", cats([1], "Stone")))
    assert everything(kept) == before and shown(kept, "changed_since") == [False]
    plain, checked = command("status", kept), command("status", kept, "--max-age", "26h", "--format", "json")
    assert plain.returncode == 0 and "the last run failed" in plain.stdout and "inconsistent" in plain.stdout
    assert checked.returncode == 5 and json.loads(checked.stdout)[0]["failure"]["exit_code"] == 1
    materialize(kept, tbox, dry_run=True)
    materialize(kept, tbox, graph="urn:other")
    assert len(watched(kept)) == 1
    assert materialize(kept, tbox).published and not watched(kept)


def test_a_run_that_fails_before_it_opens_the_store_or_has_never_succeeded(kept, tmp_path):
    with pytest.raises(InputError):
        materialize(kept, tmp_path / "lost.ttl", dry_run=True)
    assert not watched(kept)
    with pytest.raises(InputError):
        materialize(kept, tmp_path / "lost.ttl", graph="urn:other")
    (other,) = status(kept, 0)[1]
    assert "lost.ttl" in other["failure"]["error"] and other["failure"]["exit_code"] == 2 and watched(kept)


@pytest.mark.parametrize(("when", "has_failed"), [("before", True), ("after", False)])
@pytest.mark.more_seeds
def test_a_run_that_is_killed(kept, tbox, scratch, when, has_failed):
    patch = f"stop_at('rdfreason.sources.store.local.LocalStore.switch', {when!r})"
    with driven(patch, "materialize", kept, "--tbox", tbox) as process:
        stopped_worker(process)
    assert bool(complaints(*status(kept, 10)[:2], DAY)) == has_failed


def test_the_age_is_that_of_the_last_run_even_if_nothing_had_changed(kept, tbox, monkeypatch):
    monkeypatch.setattr(publishing, "now", lambda: "2020-01-01T00:00:00Z")
    materialize(kept, tbox)
    assert "longer ago than allowed" in watched(kept)[0] and not watched(kept, 100_000 * DAY)
    assert materialize(kept, tbox).state == "unchanged" and not watched(kept)


def test_a_store_with_no_result_fails_the_check(tmp_path):
    load(tmp_path / "store", write(tmp_path / "data.ttl", cats([1])))
    assert watched(tmp_path / "store") == ["no run has written to this store"]


def test_the_sources_and_whether_the_store_has_changed(kept, tbox, tmp_path):
    load(kept, write(tmp_path / "more.trig", f":g {{ {cats([4])} }}"))
    assert shown(kept, "changed_since") == [True] and shown(kept, "sources") == [("default",)]
    materialize(kept, tbox, patch=patch_file(tmp_path / "night.rdfp", remove=f":none {{ {cats([4])} }}"))
    assert shown(kept, "changed_since") == [False]
    assert shown(kept, "sources") == [("default", "http://example.com/g")]
    ox.Store(kept)
    assert shown(kept, "changed_since") == [True]


@pytest.mark.more_seeds
def test_a_url_has_no_trace(server, tbox):
    materialize(server.put(cats([1])), tbox)
    materialize(server.put(cats([1]) + cats([1], "Stone")), tbox)
    assert shown(server.url, "changed_since") == shown(server.url, "failure") == [None]
