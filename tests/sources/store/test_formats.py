"""Stores written in each released format of the records."""

from pathlib import Path

import pyoxigraph as ox
import pytest

import rdfreason
from tests.support.helpers import inferred, write


@pytest.mark.parametrize(
    "dump", sorted(Path(__file__).with_name("formats").glob("*.trig")), ids=lambda p: p.stem
)
def test_the_graph_is_taken_for_ours_and_replaced(dump):
    store = ox.Store()
    store.load(path=dump)
    before = inferred(store)
    store.update("DELETE WHERE { ?s a <http://example.com/Cat> }")
    report = rdfreason.materialize(store)
    assert (report.added, report.removed) == (0, 2)
    assert inferred(store) == {triple for triple in before if "Pet" not in triple}


def test_a_store_from_before_loads_were_recorded_keeps_its_data(tmp_path):
    store = ox.Store()
    store.load(path=Path(__file__).with_name("formats") / "1.trig")
    before, data = set(store), write(tmp_path / "more.ttl", ":kit a :Cat .")
    rdfreason.load(store, data)
    with pytest.raises(rdfreason.InputError, match="--force"):
        rdfreason.load(store, data, replace=True)
    assert set(store) > before and rdfreason.materialize(store).added == 1
