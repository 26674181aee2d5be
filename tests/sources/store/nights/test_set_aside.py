"""The graph that describes what `--on-conflict skip` has set aside."""

import pytest

from rdfreason import InputError, materialize
from rdfreason.commands.status import status
from tests.support.helpers import INFERRED, command, store_with, write
from tests.support.nights import SET_ASIDE, content, patch_file, quick_first
from tests.support.stores import answer, cats

DATA = cats([1, 2]) + ":g { :c1 a :Stone }"
SUBJECT, OBJECT = "<urn:rdfreason:subject>", "<urn:rdfreason:object>"


@pytest.fixture
def skipping(place, tbox, tmp_path):
    materialize(place.location, tbox, data=write(tmp_path / "data.trig", DATA), on_conflict="skip")
    return place.location


@pytest.mark.parametrize("place", ["disk", "server"], indirect=True)
def test_sparql_sees_it_only_by_its_name(skipping):
    answers = {
        f"SELECT ?k {{ GRAPH {SET_ASIDE} {{ ?t {SUBJECT} :c1 ; {OBJECT} ?k }} }}": "Cat Stone",
        f"SELECT ?k FROM {SET_ASIDE} {{ ?t {OBJECT} ?k }}": "Cat Stone",
        f"SELECT ?k {{ ?t {OBJECT} ?k }}": "",
        "SELECT ?p { ?s ?p :c1 }": "",
        "SELECT ?s { ?s !a ?o }": "",
        f"SELECT ?k {{ :c1 ^{SUBJECT}/{OBJECT} ?k }}": "",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }": "4",
        "SELECT (COUNT(*) AS ?n) { ?s :none* ?s }": "5",
        "SELECT ?x { ?x a :Animal }": "c2",
    }
    assert {query: answer(skipping, query) for query in answers} == answers


@pytest.mark.parametrize("place", quick_first(1, ["disk", "server", "draft", "staged"]), indirect=True)
def test_it_switches_with_the_rest(skipping, place, tbox, tmp_path):
    changes, patch = tmp_path / "changes.rdfp", tmp_path / "night.rdfp"
    materialize(skipping, tbox, patch=patch_file(patch, cats([3])), on_conflict="skip", changes=changes)
    assert changes.read_text().count(str(SET_ASIDE)) == 1  # What stays set aside is in no row.
    materialize(skipping, tbox, patch=patch_file(patch, remove=":g { :c1 a :Stone }"))
    place.holds(f"{cats([1, 2, 3])} rr:inferred {{ {cats([1, 2, 3], 'Animal')} }}")


@pytest.mark.parametrize("place", ["disk"], indirect=True)
@pytest.mark.more_seeds
def test_it_is_ours_and_goes_with_its_graph(skipping, tbox):
    for given in ({"graph": SET_ASIDE.value}, {"sources": SET_ASIDE.value}):
        with pytest.raises(InputError, match="another run's result|never read as input"):
            materialize(skipping, tbox, **given)
    assert [run["graph"] for run in status(skipping, 0)[0]] == [INFERRED.value]
    assert command("clear", skipping, "--graph", INFERRED.value).returncode == 0
    assert content(skipping) == set(store_with(DATA))


@pytest.mark.parametrize("comes", ["before", "with the run"])
def test_a_graph_of_that_name_that_is_not_ours_is_left_alone(tbox, tmp_path, comes):
    mine = f"{SET_ASIDE} {{ :a :b :c }}"
    store = store_with(DATA + mine * (comes == "before"))
    before, patch = set(store), patch_file(tmp_path / "night.rdfp", mine)
    with pytest.raises(InputError, match="set-aside"):
        materialize(store, tbox, on_conflict="skip", patch=patch)
    assert set(store) == before
