"""What saves memory on millions of triples changes no result, as shown with tiny limits."""

from random import Random

import numpy as np
import pyoxigraph as ox
import pytest

import rdfreason
from benchmarks.university.generate import generate
from rdfreason.columns import arrays, packed_tokens, terms
from tests.support.helpers import inferred, store_with
from tests.support.stores import AWKWARD


def test_packed_terms_keep_their_numbers_though_hashes_collide(monkeypatch):
    monkeypatch.setattr(terms, "MOST_UNPACKED", 5)
    monkeypatch.setattr(packed_tokens, "_HASH_BITS", np.int64(-(2**61)))
    random, plain, packed = Random(0), terms.Terms(), terms.Terms()
    for _ in range(30):
        tokens = [random.choice([b"<a:%d>", b"_:b%d", b"%d"]) % random.randrange(60) for _ in range(12)]
        assert packed.numbers(tokens).tolist() == plain.numbers(tokens).tolist()
        packed.pack_if_many()
    assert packed.of_name("a:new") == plain.of_name("a:new") and list(packed.tokens) == plain.tokens
    names = ["a:1", "a:7", "a:new", "a:none"]
    assert packed.among(names).tolist() == plain.among(names).tolist()


@pytest.mark.parametrize("variant", ["horn", "disjunctive"])
def test_a_run_in_small_pieces_changes_nothing(tmp_path, monkeypatch, variant):
    generate(folder := tmp_path / variant, variant, 2000, 0)
    store = store_with(AWKWARD + ":tom owl:sameAs [] .")
    store.load(path=folder / "data.nt")
    rdfreason.materialize(store, folder / "tbox.ttl")
    monkeypatch.setattr(terms, "MOST_UNPACKED", 50)
    monkeypatch.setattr(arrays, "BATCH", 97)
    rdfreason.materialize(store, folder / "tbox.ttl", graph="urn:pieces")
    assert inferred(store, ox.NamedNode("urn:pieces")) == inferred(store) != set()
