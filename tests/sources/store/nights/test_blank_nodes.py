"""Under `--replace` the blank nodes that have not changed keep their labels."""

import random
import re
from collections import defaultdict

import pyoxigraph as ox
import pytest

from rdfreason import load, materialize
from rdfreason.columns.terms import Terms
from rdfreason.sources.store.data import relabelling
from tests.sources.store.conftest import canonical
from tests.support.helpers import META, inferred, write
from tests.support.nights import as_stored, quads_of
from tests.support.stores import ANIMALS, animals, cats


def ring(size, name="r"):
    return " ".join(f"_:{name}{n} :next _:{name}{(n + 1) % size} ." for n in range(size))


GROUPS = {
    "records": ":ann :owns [ a :Cat ; :age 01 ], [ a :Cat ; :age 2 ], [ a :Cat ; :age 2 ] .",
    "a tree with twins": ":a :p [ :q [ :r [], [] ], [ :r [], [] ], [ :r [] ] ] .",
    "a list of equal members": f":a :p ( {'1 ' * 60}) .",
    "two graphs": "_:x a :Cat . :g { _:x :p [ :q 1 ] }",
    "rings": ring(7) + ring(3, "s") + ring(3, "t"),
    "twins that point back": "".join(f"_:hub :p _:n{n} . _:n{n} :q _:hub ." for n in range(9)),
}


def data_of(store):
    return {quad for quad in store if quad.graph_name != META}


@pytest.fixture
def export(tmp_path):
    """Writes the data in another order and with other labels each time."""
    dice = random.Random(1)

    def written(trig, name="export.nq"):
        labels = defaultdict(lambda: f"_:n{dice.getrandbits(40)}")
        lines = [re.sub(r"_:\w+", lambda node: labels[node[0]], f"{quad} .\n") for quad in quads_of(trig)]
        dice.shuffle(lines)
        (tmp_path / name).write_text("".join(lines))
        return tmp_path / name

    return written


@pytest.mark.parametrize("name", GROUPS)
def test_a_group_that_has_not_changed_is_in_no_patch_and_is_not_loaded_twice(export, name):
    load(store := ox.Store(), export(GROUPS[name] + cats([1]) + ":bo :owns [ :age 1 ] ."))
    for night in range(2, 5):
        file = export(trig := GROUPS[name] + cats([night]) + f":bo :owns [ :age {night} ] .")
        report = load(store, file, replace=True)
        assert (report.added, report.removed) == (3, 3)
        assert load(store, file).added == 0 and len(data_of(store)) == len(quads_of(trig))


@pytest.mark.parametrize(("elsewhere", "changed"), [("", 1), (":notes { :a :p :b }", 4)])
def test_an_edited_node_keeps_its_label_unless_another_graph_could_mean_it(export, elsewhere, changed):
    (store := ox.Store()).extend(quads_of(elsewhere))
    load(store, export(':ann :owns [ a :Cat ; :name "Tib" ; :age 1 ] .'))
    report = load(store, export(':ann :owns [ a :Cat ; :name "Tib" ; :age 2 ] .'), replace=True)
    assert (report.added, report.removed) == (changed, changed)


@pytest.mark.parametrize("seed", range(8))
def test_records_that_are_much_alike_stay_apart(export, seed):
    dice, store = random.Random(seed), ox.Store()
    for _ in range(5):
        records = (
            f"_:n{n} :p {value} ." for n in range(6) for value in dice.sample(range(6), dice.randint(2, 5))
        )
        load(store, file := export(trig := " ".join([*records, "_:n0 :q _:n1 ."])), replace=True)
        assert canonical(data_of(store)) == canonical(as_stored(quads_of(trig)))
        assert load(store, file).added == 0


def test_a_group_that_is_too_hard_to_match_is_never_mixed_with_another(export, monkeypatch):
    monkeypatch.setattr(relabelling, "_LEAST_WORK", 0)
    load(store := ox.Store(), export(trig := f":a :p ( {'1 ' * 30}) ."))
    load(store, file := export(trig + cats([1])), replace=True)
    assert len(data_of(store)) == 62
    load(store, file)
    assert not store.query("ASK { ?cell ?p ?one, ?other FILTER(isBlank(?cell) && ?one != ?other) }")


def test_spare_labels_differ():
    (terms := Terms()).numbers(taken := [b"_:n1", b"_:n10"])
    assert len({*taken, *(relabelling._unused(token, terms) for token in taken)}) == 4


@pytest.mark.parametrize("seed", range(12))
def test_any_export_leaves_just_its_own_data(export, seed):
    dice, store = random.Random(seed), ox.Store()
    nodes = [*(f"_:n{n}" for n in range(9)), ":a"]
    objects = [*nodes, "01", "<<( _:n0 :p 1 )>>"]
    lines, pick = [], dice.choice
    for _ in range(6):
        lines = lines[dice.randrange(3) :]
        lines += (f"{pick(['', ':g'])} {{ {pick(nodes)} :p {pick(objects)} }}" for _ in range(3))
        load(store, file := export(trig := ":a :p :b . :g { :a :p :b }" + " ".join(lines)), replace=True)
        assert canonical(data_of(store)) == canonical(as_stored(quads_of(trig)))
        assert load(store, file).added == 0


@pytest.mark.parametrize("place", ["disk", "server"], indirect=True)
def test_a_file_that_is_also_the_ontology_has_its_nodes_once(place, tmp_path):
    both = ANIMALS + ":ann :owns [ a :Cat ; :age '01'^^xsd:int ] ."
    for night in (1, 2):
        file = write(tmp_path / "both.ttl", both + cats([night]))
        for given in ({"data": file, "replace": True}, {}, {"data": file}):
            assert materialize(place.location, file, **given).inferred == 3
    assert len({term for quad in place.quads() for term in quad if isinstance(term, ox.BlankNode)}) == 1


@pytest.mark.parametrize("kind", ["open", "disk", "server"])
def test_new_data_beside_a_file_that_is_known(kind, request, tmp_path, tbox, export):
    store = {"open": ox.Store(), "disk": tmp_path / "store"}.get(kind)
    store = request.getfixturevalue("server").url if store is None else store
    materialize(store, tbox, data=(known := export(":ann :likes [ :age 01 ] ." + cats([1]))), replace=True)
    for dry_run in (True, False):
        report = materialize(store, tbox, data=[known, export(cats([2]), "more.nq")], dry_run=dry_run)
        assert (report.inferred, report.added) == (2, 1)
    assert kind != "open" or inferred(store) == animals([1, 2])
