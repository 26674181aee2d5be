"""What another program has removed from our graphs is accepted, and what it has added is not."""

import pyoxigraph as ox
import pytest

from rdfreason import InputError, load, materialize
from tests.support.helpers import INFERRED, command, write
from tests.support.nights import assert_as_fresh, content, patch_file, quick_first, state_files
from tests.support.stores import SPARQL_PREFIX, animals, cats, published

ERASE = "DELETE WHERE { GRAPH ?g { :c1 ?p ?o } } ; DELETE WHERE { :c1 ?p ?o }"
INTRUDE = f"INSERT DATA {{ GRAPH {INFERRED} {{ :mine a :Note }} }}"


def update(store, text):
    ox.Store(store).update(SPARQL_PREFIX + text)


@pytest.fixture
def export(tmp_path):
    return lambda numbers: {"data": write(tmp_path / "export.ttl", cats(numbers)), "replace": True}


@pytest.mark.parametrize(
    "between", quick_first(2, ["nothing", "load", "run", "failed run", "dry run", "other graph"])
)
def test_the_nights_go_on_after_an_erasure(kept, tbox, export, tmp_path, between):
    update(kept, ERASE)
    clash = patch_file(tmp_path / "clash.rdfp", cats([2], "Stone"))
    if between == "load":
        load(kept, write(tmp_path / "more.ttl", cats([5])))
    elif between != "nothing":
        given = {
            "failed run": {"patch": clash},
            "dry run": {"dry_run": True},
            "other graph": {"graph": "urn:g"},
        }
        materialize(kept, tbox, **given.get(between, {}))
    for numbers in ([3, 4], [4]):
        assert materialize(kept, tbox, **export(numbers), fresh=numbers == [4]).complete
        assert published(kept) == animals(numbers)


@pytest.mark.more_seeds
def test_a_fact_that_still_follows_comes_back(kept, tbox):
    update(kept, f"CLEAR GRAPH {INFERRED}")
    assert "changed by someone else" in command("status", kept).stdout
    assert_as_fresh(kept, report := materialize(kept, tbox), tbox)
    assert report.added == 3


def test_clear_needs_no_force_after_an_erasure(kept, tbox, export):
    update(kept, ERASE)
    assert command("clear", kept).returncode == 0 and not published(kept)
    assert materialize(kept, tbox, **export([4])).published


@pytest.mark.parametrize("text", [INTRUDE, f"{ERASE} ; {ERASE.replace('c1', 'c2')} ; {INTRUDE}"])
def test_a_gain_is_not_hidden_by_a_loss(kept, tbox, export, text):
    update(kept, text)
    before = content(kept)
    with pytest.raises(InputError, match="was changed after rdfreason wrote it.*--overwrite"):
        materialize(kept, tbox)
    assert content(kept) == before
    assert_as_fresh(kept, materialize(kept, tbox, overwrite=True), tbox)
    assert materialize(kept, tbox, **export([4]), fresh=True).published


@pytest.mark.more_seeds
def test_nor_is_a_gain_of_the_data(kept, tbox, export):
    update(kept, f"{ERASE} ; {ERASE.replace('c1', 'c2')} ; INSERT DATA {{ :mine a :Note }}")
    for _ in range(2):
        with pytest.raises(InputError, match="--force"):
            materialize(kept, tbox, **export([4]), overwrite=True)
        materialize(kept, tbox)


def test_a_state_that_is_older_than_the_records_shows_nothing(kept, tbox, export):
    old = {file: file.read_bytes() for file in state_files(kept)}
    materialize(kept, tbox, **export([2, 3, 4]))
    for file, text in old.items():
        file.write_bytes(text)
    update(kept, ERASE.replace("c1", "c4"))
    with pytest.raises(InputError, match="--force"):
        materialize(kept, tbox, **export([2]))


@pytest.mark.parametrize("place", quick_first(1, ["server", "staged", "draft"]), indirect=True)
def test_overwrite_takes_our_graph_back_anywhere_and_no_other(place, tbox, export):
    materialize(place.location, tbox, **export([1, 2]))
    place.update(INTRUDE + "; INSERT DATA { GRAPH :g { :a :b :c } }")
    with pytest.raises(InputError, match="--overwrite"):
        materialize(place.location, tbox)
    with pytest.raises(InputError, match="did not write"):
        materialize(place.location, tbox, graph="http://example.com/g", overwrite=True)
    report = materialize(place.location, tbox, overwrite=True)
    assert (report.added, report.removed) == (0, 1)
    assert materialize(place.location, tbox, **export([2])).removed == 1
