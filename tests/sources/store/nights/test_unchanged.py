"""A night is taken for unchanged only if nothing that the last run has seen is different."""

import json
import os

import pytest
import rdflib

from rdfreason import InputError, LimitError, load, materialize
from rdfreason.commands import materialize as materializing
from rdfreason.commands import memo
from tests.support.helpers import PREFIXES, write
from tests.support.nights import assert_as_fresh, patch_file
from tests.support.stores import ANIMALS, animals, cats, published

PETS = "<http://example.com/pets> a owl:Ontology . :Cat rdfs:subClassOf :{} ."
CATALOG = """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<uri name="http://example.com/pets" uri="{}"/></catalog>"""


@pytest.fixture
def kept(kept, tbox):
    materialize(kept, tbox)
    return kept


def is_unchanged(store, tbox, **options):
    """Also checks the result, and that the night after this one is unchanged."""
    report = materialize(store, tbox, **options)
    assert_as_fresh(store, report, tbox, **{k: v for k, v in options.items() if k not in ("data", "replace")})
    assert materialize(store, tbox, **options).state == "unchanged"
    return report.state == "unchanged"


def test_the_report_is_that_of_a_whole_run(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ANIMALS + "[] owl:imports <urn:nowhere> . :Cat rdfs:label 'cat' .")
    (folder := tmp_path / "data").mkdir()
    write(folder / "a.ttl", cats([1, 2]) + cats([2], "Stone") + ":ann :owns :c1 .")
    (folder / "notes.txt").touch()
    options = {"data": folder, "replace": True, "on_conflict": "skip"}
    reports = [materialize(tmp_path / "store", tbox, **options, fresh=n == 2) for n in range(3)]
    assert [report.state for report in reports] == ["missing", "unchanged", "ignored"]
    remembered, whole = (json.loads(r.to_json()) | {"seconds": 0, "state": 0} for r in reports[1:])
    assert remembered == whole and all(whole[key] for key in ("conflicts", "approximated", "warnings"))
    assert reports[1].conflicts == reports[2].conflicts and reports[1].by_class == reports[2].by_class
    with pytest.raises(LimitError):
        materialize(tmp_path / "store", tbox, **options, require_complete=True)


def test_a_file_counts_by_its_content(kept, tbox):
    before = tbox.stat()
    tbox.write_text(tbox.read_text())
    assert is_unchanged(kept, tbox)
    tbox.write_text(tbox.read_text().replace("Animal", "Beasts"))
    os.utime(tbox, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert not is_unchanged(kept, tbox)


def test_imports_catalogs_and_their_folders(kept, tmp_path):
    (folder := tmp_path / "ontology").mkdir()
    tbox = write(folder / "main.ttl", ANIMALS + "[] owl:imports <http://example.com/pets> .")
    elsewhere, catalog = tmp_path / "elsewhere.ttl", folder / "catalog-v001.xml"
    changes = [
        lambda: write(folder / "any.ttl", ":a :b :c ."),
        lambda: write(folder / "any.ttl", PETS.format("Found")),
        lambda: write(folder / "any.ttl", PETS.format("Edited")),
        lambda: write(folder / "pets.ttl", PETS.format("Namesake")),
        lambda: catalog.write_text(CATALOG.format(elsewhere.as_uri())),
        lambda: write(elsewhere, PETS.format("Listed")),
        lambda: catalog.write_text(CATALOG.format("any.ttl")),
        catalog.unlink,
        (folder / "pets.ttl").unlink,
    ]
    for change in changes:
        change()
        assert not is_unchanged(kept, tbox)


@pytest.mark.more_seeds
def test_a_json_ld_context(kept, tbox, tmp_path):
    data, context = tmp_path / "data.jsonld", tmp_path / "context.jsonld"
    data.write_text('{"@context": "context.jsonld", "@id": "http://example.com/c4", "@type": "Kind"}')
    for kind, numbers in (("Cat", [4]), ("Stone", [])):
        context.write_text(json.dumps({"@context": {"Kind": f"http://example.com/{kind}"}}))
        materialize(kept, tbox, data=data, replace=True)
        assert published(kept) == animals(numbers)


def test_rules(kept, tbox, tmp_path):
    for head in ("Pet", "Friend"):
        (rules := tmp_path / "rules.swrl").write_text(f"Cat(?x) -> <http://example.com/{head}>(?x)")
        assert not is_unchanged(kept, tbox, rules=rules)


def test_each_option(kept, tbox):
    options = {"schema": True, "about": "data", "unique_names": True, "sources": "default", "only": "types"}
    given = {}
    for key, value in (options | {"on_conflict": "skip", "trust": "default"}).items():
        given[key] = value
        assert materialize(kept, tbox, **given).state == "used"
    assert is_unchanged(kept, tbox, **given)


def test_another_release(kept, tbox, monkeypatch):
    monkeypatch.setattr(memo, "_release", lambda: "another")
    assert not is_unchanged(kept, tbox)


def test_a_folder_of_data(kept, tbox, tmp_path):
    (folder := tmp_path / "data").mkdir()
    write(folder / "a.ttl", cats([4]))
    assert not is_unchanged(kept, tbox, data=folder)
    assert not is_unchanged(kept, tbox, data=folder, replace=True) and published(kept) == animals([4])
    write(folder / "b.ttl", cats([5]))
    assert not is_unchanged(kept, tbox, data=folder, replace=True) and published(kept) == animals([4, 5])
    (folder / "a.ttl").unlink()
    assert not is_unchanged(kept, tbox, data=folder, replace=True) and published(kept) == animals([5])
    (folder / "c.ttl.part").touch()
    with pytest.raises(InputError, match="c.ttl.part"):
        materialize(kept, tbox, data=folder, replace=True)


@pytest.mark.parametrize("name", ["tbox", "data"])
@pytest.mark.more_seeds
def test_a_file_that_is_different_only_while_the_run_reads_it(kept, tbox, tmp_path, monkeypatch, name):
    (folder := tmp_path / "data").mkdir()
    write(folder / "a.ttl", cats([4]))
    file = tbox if name == "tbox" else write(folder / "b.ttl", cats([5]))
    materialize(kept, tbox, data=write(tmp_path / "other.ttl", cats([6])))
    text, read = file.read_text(), materializing.read_ontologies

    def meddling(*arguments):
        write(file, ":Cat rdfs:subClassOf :Beast .") if name == "tbox" else file.unlink()
        return read(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(materializing, "read_ontologies", meddling)
        materialize(kept, tbox, data=folder, replace=True)
    file.write_text(text)
    assert not is_unchanged(kept, tbox, data=folder, replace=True)


@pytest.mark.more_seeds
def test_data_that_has_come_by_another_way(kept, tbox, tmp_path):
    materialize(kept, tbox, data=(first := write(tmp_path / "first.ttl", cats([1, 2, 3]))))
    load(kept, first)
    assert is_unchanged(kept, tbox, data=first)
    load(kept, patch=patch_file(tmp_path / "night.rdfp", remove=cats([1])))
    assert not is_unchanged(kept, tbox, data=first) and published(kept) == animals([1, 2, 3])
    materialize(kept, tbox, graph="urn:other", data=write(tmp_path / "more.ttl", cats([4])))
    assert materialize(kept, tbox).added == 1


def test_a_graph_in_memory_is_never_taken_for_the_same(kept):
    for kind in ("Pet", "Friend"):
        graph = rdflib.Graph().parse(data=f"{PREFIXES} :Cat rdfs:subClassOf :{kind} .")
        assert materialize(kept, graph).added == 3
