"""`--patch`: the format, the chain of ids, and a store that is fed another's `--changes`."""

import gzip

import pyoxigraph as ox
import pytest
import rdflib

from rdfreason import InputError, load, materialize
from tests.support.helpers import INFERRED, META, PREFIXES, command, inferred, store_with, write
from tests.support.nights import (
    as_stored,
    assert_as_fresh,
    content,
    data_in,
    patch_file,
    quads_of,
    quick_first,
)
from tests.support.stores import AWKWARD, SPARQL_PREFIX, animals, cats

small_only = pytest.mark.parametrize("place", ["disk", "server"], indirect=True)
ROW = "<urn:a> <urn:p> <urn:b>"


@pytest.fixture
def taken(tmp_path):
    """Gives the report of a patch in this text, and the data that it leaves."""

    def take(text, store=None, **options):
        (path := tmp_path / "night.rdfp").write_bytes(text.encode())
        report = load(store := ox.Store() if store is None else store, patch=path, **options)
        return report, {quad for quad in store if quad.graph_name != META}

    return take


@pytest.fixture
def link(tmp_path):
    """Gives the patch of this number, which adds that cat."""

    def made(number, previous=None):
        header = f"H id <uuid:{number}> .\n" + (f"H prev <uuid:{previous}> .\n" if previous else "")
        return patch_file(tmp_path / f"{number}.rdfp", cats([number]), header=header)

    return made


@pytest.mark.parametrize(
    ("text", "trig"),
    [
        (f"A {ROW} .", f"{ROW} ."),
        (f"TX .\r\nA {ROW} <urn:g> .\r\nTC .\r\n", f"<urn:g> {{ {ROW} }}"),
        (f'\ufeff# one\nTX . A {ROW}. # two . "\n\nTC.', f"{ROW} ."),
        (f"TB .\nA {ROW} .\nTC .\nZ .\n", f"{ROW} ."),
        ("A <urn:a>\n <urn:p> # why\n <urn:b#c> .", "<urn:a> <urn:p> <urn:b#c> ."),
        ("A <_:b0> <urn:p> _:b.1 .\nA _:b0 <urn:p> <_:b0> .", "_:b0 <urn:p> _:b.1, _:b0 ."),
        (
            "".join(f"A <urn:a> <urn:p> {v} .\n" for v in ["5", "-1.50", "1e3", "true"]),
            "<urn:a> <urn:p> 5, -1.5, 1e3, true .",
        ),
        (
            'A <urn:a> <urn:p> """x\n. y""" .\nA <urn:a> <urn:p> \'<_:z> .\'@en .',
            "<urn:a> <urn:p> 'x\\n. y', '<_:z> .'@en .",
        ),
        (f"A <urn:a> <urn:p> << {ROW} >> .", f"<urn:a> <urn:p> <<( {ROW} )>> ."),
        ("A <urn:a> <urn:p> <<( <_:b> <urn:p> 5 )>> .", "<urn:a> <urn:p> <<( _:b <urn:p> 5 )>> ."),
        (f"A {ROW} <urn:x-arq:DefaultGraph> .", f"{ROW} ."),
        (f"A {ROW} <urn:x-arq:DefaultGraphNode> .", f"{ROW} ."),
        (f"A {ROW} <urn:x-rdflib:default> .", f"{ROW} ."),
        (f'H at "noon"^^<http://example.com/time> .\nH n 1.5 .\nH by "a. b"@en .\nA {ROW} .', f"{ROW} ."),
        (f'PA "a" "urn:a:" .\nPA b: <urn:b:> <urn:g> .\nPD "a" .\nA {ROW} .', f"{ROW} ."),
        (f"A {ROW} .\nD {ROW} .", ""),
        (f"D {ROW} .\nA {ROW} .\nA {ROW} .", f"{ROW} ."),
        (f"TX .\nA {ROW} .\nTC .\nTX .\nD {ROW} .\nA {ROW} <urn:g> .\nTA .\nTX .\nTC .", f"{ROW} ."),
        ('A <urn:a> <urn:p> 1 .\nD <urn:a> <urn:p> "01"^^<http://www.w3.org/2001/XMLSchema#int> .', ""),
        ("TX .\nTC .\n", ""),
    ],
)
def test_the_forms_of_a_patch(taken, text, trig):
    report, data = taken(text)
    assert data == as_stored(quads_of(trig)) and report.published and not report.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"TX .\nA {ROW} .\nA {ROW}", "line 3: .*cut short"),
        (f"TX .\nA {ROW} .\nTC .\nTX .\n", "line 4: .*cut short"),
        ("H id <uuid:1> .\n", "cut short"),
        ("TC .", "TC outside a transaction"),
        ("TX .\nTX .\nTC .", "line 2: TX within"),
        (f"A {ROW} .\nH id <uuid:1> .", "line 2: a header after"),
        (f"A {ROW} .\nX {ROW} .", "line 2: .* no row"),
        (f"{ROW} .", "line 1: .*no row"),
        (f"A {ROW} .\nA <urn:a> <urn:p> .", "line 2: a row takes three or four"),
        (f"A {ROW}\nA {ROW} .", "line 1"),
        ("A 5 <urn:p> <urn:b> .", "cannot stand in its place"),
        ("A <a> <urn:p> <urn:b> .", "line 1"),
        ("A ex:a <urn:p> <urn:b> .", "line 1"),
        ("A <urn:a> <urn:p> [ <urn:q> 1 ] .", "line 1"),
        (f"A {ROW} _:g .", "blank node names"),
        (f"A {ROW} {INFERRED} .", "written by rdfreason"),
        (f"D {ROW} {META} .", "written by rdfreason"),
    ],
)
def test_a_faulty_patch_is_named_and_changes_nothing(taken, text, message):
    with pytest.raises(InputError, match=f"night.rdfp.*{message}"):
        taken(text, store := ox.Store())
    assert len(store) == 0


def test_a_patch_that_is_cut_anywhere_is_refused(taken):
    text = f'H id <uuid:1> .\nH prev <uuid:0> .\nTX .\nA {ROW} .\nD _:a.b <urn:p> "x . y"@en <urn:g> .\nTC .'
    for length in range(1, len(text)):
        with pytest.raises(InputError):
            taken(text[:length])


def test_what_rdflib_writes(taken):
    old, new = rdflib.Dataset(), rdflib.Dataset()
    old.parse(data=PREFIXES + ":a :p 1, 'x\\n\"y\"'@en . :g { :a :p :b, :c }", format="trig")
    new.parse(data=PREFIXES + (trig := ":a :p 1, 2 . :g { :a :p :c } :h { :a :p :b }"), format="trig")
    taken(old.serialize(format="patch", operation="add"), store := ox.Store())
    taken(old.serialize(format="patch", target=new, header_id="uuid:1"), store)
    assert taken("", store)[1] == set(store_with(trig))
    text = new.serialize(format="patch", operation="remove", header_id="uuid:2", header_prev="uuid:1")
    assert taken(text, store)[1] == set()


@pytest.mark.more_seeds
def test_a_patch_can_be_packed_or_piped_and_can_go_to_a_graph(tmp_path):
    (packed := tmp_path / "night.rdfp.gz").write_bytes(gzip.compress(f"A {ROW} .".encode()))
    load(store := tmp_path / "store", patch=packed, graph="urn:g")
    assert command("load", store, "--patch", "-", input=f"A {ROW} .").returncode == 0
    assert content(store) == set(quads_of(f"{ROW} . <urn:g> {{ {ROW} }}"))


def test_a_row_that_misses_its_blank_node_gets_a_warning(taken, tmp_path):
    load(store := ox.Store(), write(tmp_path / "data.ttl", "_:b0 <urn:p> 1 ."))
    (warning,) = taken("D _:b0 <urn:p> 1 .", store)[0].warnings
    assert "night.rdfp" in warning and "_:b0" in warning
    assert not taken(f"A _:b1 <urn:p> 1 .\nD _:b1 <urn:p> 1 .\nD {ROW} .", store)[0].warnings


@pytest.mark.parametrize("place", quick_first(2, ["disk", "server", "draft", "staged"]), indirect=True)
def test_data_and_inferences_switch_together(place, tbox, tmp_path):
    patch = tmp_path / "night.rdfp"
    materialize(place.location, tbox, patch=patch_file(patch, cats([1]) + AWKWARD + ":g { _:x a :Cat }"))
    before = place.quads()
    clash = patch_file(patch, cats([1], "Stone"), header="H id <uuid:1> .\n")
    assert materialize(place.location, tbox, patch=clash).consistent is False
    patch_file(patch, cats([2]), cats([1]) + AWKWARD, header="H id <uuid:1> .\n")
    assert materialize(place.location, tbox, patch=patch, dry_run=True).added == 1
    assert place.quads() == before
    assert materialize(place.location, tbox, patch=patch).patched["default"]["added"] == 1
    place.holds(cats([2]) + ":g { _:x a :Cat } rr:inferred { _:x a :Animal . :c2 a :Animal }")
    assert "was skipped" in materialize(place.location, tbox, patch=patch).warnings[0]


def test_the_chain_of_ids(link, tbox, tmp_path):
    def after(*patches, **options):
        report = materialize(store, tbox, patch=patches, **options)
        return report.published and sorted(int(t.split(">")[0][21:]) for t in inferred(store))

    store = ox.Store()
    assert after(link(2, previous=1)) == [2]
    assert after(patch_file(tmp_path / "no id", cats([7]), cats([2]))) == [7]
    assert after(link(2, previous=1)) == [7]
    for gap in (link(4, previous=3), link(5), link(1, previous=9)):
        with pytest.raises(InputError, match="last patch that the store has taken is <uuid:2>.*--force"):
            after(gap)
    with pytest.raises(InputError, match="5.rdfp"):
        after(link(3, previous=2), link(5, previous=4))
    assert after(link(1), link(2, previous=1), link(3, previous=2), link(4, previous=3)) == [3, 4, 7]
    assert after(link(6, previous=5), force=True) == [3, 4, 6, 7]
    assert after(patch_file(tmp_path / "same id", cats([9]), header="H id <uuid:6> .\n")) == [3, 4, 6, 7]
    after(patch_file(tmp_path / "empty", header="H id <uuid:7> .\nH prev <uuid:6> .\n"))
    assert after(link(8, previous=7)) == [3, 4, 6, 7, 8]


def test_patches_that_never_name_the_one_before_need_no_force(link):
    store = ox.Store()
    for number in (1, 2, 2):
        load(store, patch=link(number))
    assert len(inferred(store, ox.DefaultGraph())) == 2


@pytest.mark.more_seeds
def test_the_exit_codes(link, tbox, tmp_path):
    materialize(store := tmp_path / "store", tbox, patch=link(2, previous=1))
    words = "materialize", store, "--tbox", tbox, "--patch"
    assert command(*words, link(2, previous=1)).returncode == 0
    assert command(*words, link(4, previous=3)).returncode == 2
    assert command("load", store, "--patch", link(4, previous=3), "--force").returncode == 0


@small_only
def test_replace_still_works_after_a_patch(place, tmp_path):
    load(place.location, write(tmp_path / "data.trig", cats([1, 2]) + AWKWARD))
    more = cats([2, 3]) + AWKWARD.replace(":tom", "_:tom") + ":g { :a :p <<( _:tom :p 01 )>> }"
    load(place.location, patch=patch_file(tmp_path / "night.rdfp", more, cats([1, 9]) + AWKWARD))
    load(place.location, write(tmp_path / "data.trig", last := cats([4]) + ":g { :a :p 1 }"), replace=True)
    place.holds(last)


class Pair:
    """A store, and one that is fed its changes."""

    def __init__(self, folder, tbox):
        self.first, self.second, self.changes = (folder / name for name in ("first", "second", "changes"))
        self.tbox = tbox

    def night(self, **given):
        report = materialize(self.first, self.tbox, changes=self.changes, on_conflict="skip", **given)
        fed = materialize(self.second, self.tbox, patch=self.changes, on_conflict="skip")
        assert content(self.second) == content(self.first)
        assert_as_fresh(self.second, fed, self.tbox, on_conflict="skip")
        return report


def test_a_store_that_is_fed_the_changes_of_another_stays_equal(tbox, tmp_path):
    pair, export = Pair(tmp_path, tbox), tmp_path / "export.trig"
    pair.night(data=write(export, cats([1, 2]) + AWKWARD + ":g { :ann :owns [ a :Cat ] }"))
    pair.night(
        data=write(export, cats([2]) + ":g { :c2 a :Stone . :ann :owns [ a :Cat ], [] }"), replace=True
    )
    assert pair.night(data=export, replace=True).state == "unchanged"
    pair.night(patch=patch_file(tmp_path / "night.rdfp", ":h { _:y a :Cat }", ":g { :c2 a :Stone }"))
    pair.night(data=write(export, cats([2, 3])))
    load(pair.first, export)
    pair.night()


@pytest.mark.parametrize(
    "between", quick_first(2, ["load", "erasure and export", "patch", "failed run", "erasure"])
)
def test_data_that_is_in_no_patch_shows_as_a_gap(tbox, tmp_path, between):
    pair, export, given = Pair(tmp_path, tbox), tmp_path / "export.ttl", {}
    pair.night(data=write(export, cats([1, 2, 3])), replace=True)
    if between == "load":
        load(pair.first, write(export, cats([4])))
    elif between == "patch":
        load(pair.first, patch=patch_file(tmp_path / "night.rdfp", remove=cats([1])))
    elif between == "failed run":
        materialize(pair.first, tbox, data=write(export, cats([1], "Stone")))
    else:
        ox.Store(pair.first).update("DELETE WHERE { <http://example.com/c1> ?p ?o }")
        given = {"data": write(export, cats([2])), "replace": True} if "export" in between else {}
    with pytest.raises(InputError, match="accept the gap"):
        pair.night(**given)
    materialize(pair.second, tbox, patch=pair.changes, force=True)
    materialize(pair.first, tbox, changes=pair.changes, on_conflict="skip", fresh=True)
    assert materialize(pair.second, tbox, patch=pair.changes).published


def test_the_rows_of_the_writers_own_graph_are_passed_over(tbox, tmp_path):
    data, changes = write(tmp_path / "data.ttl", cats([1])), tmp_path / "changes.rdfp"
    materialize(ox.Store(), tbox, data=data, graph="urn:theirs", changes=changes)
    assert f"A {animals([1]).pop()} <urn:theirs> ." in changes.read_text()
    load(store := tmp_path / "store", patch=changes)
    assert content(store) == data_in(store) == set(quads_of(cats([1])))


def test_a_string_before_a_graph_may_stand_beside_a_bare_number(tmp_path):
    (patch := tmp_path / "p.rdfp").write_text(
        'A <urn:a> <urn:p> 13 <urn:g> .\nA <urn:a> <urn:q> "x" <urn:g> .\n'
    )
    load(store := ox.Store(), patch=patch)
    assert {q.object.value for q in store.quads_for_pattern(None, None, None, ox.NamedNode("urn:g"))} == {
        "13",
        "x",
    }


def test_an_erasure_that_no_state_shows_is_a_gap(tbox, tmp_path):
    first, second, changes = ox.Store(), ox.Store(), tmp_path / "changes.rdfp"
    materialize(first, tbox, data=write(tmp_path / "cats.ttl", cats([1, 2])), changes=changes)
    materialize(second, tbox, patch=changes)
    first.update(SPARQL_PREFIX + "DELETE WHERE { :c1 ?p ?o }; DELETE WHERE { GRAPH ?g { :c1 ?p ?o } }")
    materialize(first, tbox, overwrite=True, changes=changes)
    with pytest.raises(InputError, match="accept the gap"):
        materialize(second, tbox, patch=changes)
