"""`--replace`, the records of loads on which it rests, and `--changes`."""

import pyoxigraph as ox
import pytest

from rdfreason import InputError, load, materialize
from rdfreason.sources.store.directory import Access
from rdfreason.sources.store.opening import opened
from tests.support.helpers import META, command, triples, write
from tests.support.stores import AWKWARD, animals, cats, everything

small_only = pytest.mark.parametrize("place", ["disk", "server"], indirect=True)


@pytest.fixture
def export(tmp_path):
    return lambda trig, name="export.trig": write(tmp_path / name, trig)


def with_animals(numbers):
    return f"{cats(numbers)} rr:inferred {{ {cats(numbers, 'Animal')} }}"


def test_the_data_and_the_inferred_graph_follow_the_files(place, tbox, export):
    others = ":mine { :a :b :c }"
    materialize(place.location, tbox, data=export(cats([1, 2]) + AWKWARD + ":g { :a :p 1, 2 }" + others))
    report = materialize(place.location, tbox, data=export(cats([2, 3]) + ":g { :a :p 02, 3 }"), replace=True)
    place.holds(with_animals([2, 3]) + ":g { :a :p 2, 3 }" + others)
    assert report.replaced == {
        "default": {"added": 1, "removed": 1 + len(triples(AWKWARD))},
        "http://example.com/g": {"added": 1, "removed": 1},
    }
    materialize(place.location, tbox, data=export(cats([4])), replace=True)
    place.holds(with_animals([4]) + ":g { :a :p 2, 3 }" + others)


def test_blank_nodes_are_replaced_and_stay_shared(place, export):
    nested = ":a :says <<( :b :says <<( _:x :q '_:y <<(' )>> )>> . :g { _:x :q 2 }"
    for text in (nested, ":a :p [ :q 1 ], _:x . :g { _:x :q 3 }"):
        load(place.location, export(text), replace=True)
        place.holds(text)
    before = place.quads()
    assert load(place.location, export(text), replace=True).removed == 0
    assert place.quads() == before


@small_only
def test_either_both_switch_or_neither(place, tbox, export):
    materialize(place.location, tbox, data=export(cats([1], "Stone")), replace=True)
    before = place.quads()
    clash = export(cats([2]) + cats([2], "Stone"))
    assert materialize(place.location, tbox, data=clash, replace=True).consistent is False
    # Last night's triple would clash with this one, had it been read.
    dry = materialize(place.location, tbox, data=export(cats([1])), replace=True, dry_run=True)
    assert dry.consistent and dry.replaced == {"default": {"added": 1, "removed": 1}}
    assert place.quads() == before


@small_only
def test_loads_that_overlap_and_repeat_add_up(place, tbox, export):
    materialize(place.location, tbox, data=export(cats([1, 1, 2]) + ":a :p 01, 1, [] ."))
    more = export(cats([2, 3]) + cats([1], "Animal") + ":a :p '+1'^^xsd:integer .")
    assert load(place.location, [more, more]).added == 2
    assert load(place.location, export(cats([4])), replace=True).removed == 6


@small_only
@pytest.mark.parametrize("edit", ["", "DELETE DATA { :c1 a :Cat } ;"], ids=["added", "swapped"])
def test_data_from_elsewhere_goes_only_by_force(place, export, edit):
    load(place.location, export(cats([1])))
    place.update(edit + "INSERT DATA { :c9 a :Cat }")
    load(place.location, export(cats([2, 9])))
    before = place.quads()
    with pytest.raises(InputError, match="default graph was changed.*--force"):
        load(place.location, export(cats([3])), replace=True)
    assert place.quads() == before
    load(place.location, export(cats([3])), replace=True, force=True)
    load(place.location, export(cats([4])), replace=True)
    place.holds(cats([4]))


def test_a_graph_with_no_record_is_taken_over_only_if_nothing_is_lost(export):
    store = ox.Store()
    store.load(path=export(cats([1, 2])))
    with pytest.raises(InputError, match="no record"):
        load(store, export(cats([2])), replace=True)
    load(store, export(cats([1, 2])), replace=True)
    assert load(store, export(cats([2])), replace=True).removed == 1


def test_a_graph_that_was_emptied_starts_afresh(export):
    load(store := ox.Store(), export(cats([1])), graph="urn:g")
    store.update("CLEAR GRAPH <urn:g>")
    load(store, export(cats([2])), graph="urn:g")
    report = load(store, export(cats([3])), graph="urn:g", replace=True)
    assert report.replaced == {"urn:g": {"added": 1, "removed": 1}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no triples"),
        ("rr:inferred { :a :b :c }", "written by rdfreason"),
        ("rr:meta { :a :b :c }", "written by rdfreason"),
        ("[] { :a :b :c }", "blank node"),
        (":a :b", "line 1"),
    ],
)
def test_what_even_force_refuses(tbox, export, text, message):
    materialize(store := ox.Store(), tbox, data=export(cats([1])))
    before = set(store)
    with pytest.raises(InputError, match=message):
        materialize(store, tbox, data=[export(cats([2])), export(text, "b.trig")], replace=True, force=True)
    with pytest.raises(InputError, match="--data"):
        materialize(store, tbox, replace=True)
    with pytest.raises(InputError, match="only together"):
        load(store, export(cats([2])), force=True)
    assert set(store) == before


@small_only
def test_the_prefixes_of_the_files_are_recorded(place, export):
    load(place.location, export("@prefix a: <urn:a:> . @prefix b: <urn:b:> . a:x a:y b:z ."))
    load(place.location, export("@prefix b: <urn:new:> . b:x b:y b:z ."), replace=True)
    with opened(place.location, Access.READ) as store:
        assert store.prefixes().items() >= {("a", "urn:a:"), ("b", "urn:new:"), ("", "http://example.com/")}
    assert len({quad.subject for quad in place.quads() if quad.graph_name == META}) == 2


def applied(patch, quads):
    """The quads after the patch, and its header."""
    rows = [line.partition(" ")[::2] for line in patch.read_text().split("\n")[:-1]]
    assert [code for code, _ in rows if code not in "HAD"] == ["TX", "TC"]
    sides = {s: {q for c, text in rows if c == s for q in ox.parse(text, ox.RdfFormat.N_QUADS)} for s in "AD"}
    assert sides["D"] <= quads and quads.isdisjoint(sides["A"])
    return quads - sides["D"] | sides["A"], dict(text.split()[:2] for code, text in rows if code == "H")


def test_the_patches_lead_from_each_night_to_the_next(place, tbox, export, tmp_path):
    store, patch, mirror, last = place.location, tmp_path / "changes.rdfp", set(), None
    blank = AWKWARD.replace(":tom", "_:tom") + ":g { :ann :says <<( _:x :says <<( :bo :owns _:tom )>> )>> }"
    for text in (cats([1, 2]) + AWKWARD + blank, cats([2]) + ":ann :owns [ a :Cat ] . :g { [] a :Cat }"):
        materialize(store, tbox, data=export(text), replace=True, changes=patch)
        mirror, header = applied(patch, mirror)
        assert mirror == {quad for quad in place.quads() if quad.graph_name != META}
        assert header.get("prev") == last
        last = header["id"]
    materialize(store, tbox, data=export(cats([1]) + cats([1], "Stone")), replace=True, changes=patch)
    assert last in patch.read_text() and not list(tmp_path.glob(".changes*"))


def test_the_commands(tbox, export, tmp_path):
    store, patch = tmp_path / "store", tmp_path / "changes.rdfp"
    load(store, export(cats([1, 2])))
    assert (
        "default graph (0 added, 1 removed)" in command("load", store, export(cats([1])), "--replace").stdout
    )
    words = "materialize", store, "--tbox", tbox, "--data", export(cats([3])), "--replace", "--changes"
    before = everything(store)
    assert "is an input" in command(*words, tbox).stderr and everything(store) == before
    assert "Replaced the data of the default graph (1 added, 1 removed)." in command(*words, patch).stdout
    assert f"A {animals([3]).pop()} <urn:rdfreason:inferred> .\nA " in patch.read_text()
