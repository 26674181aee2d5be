"""No output replaces a file that the run reads."""

import json
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pyoxigraph as ox
import pytest

import rdfreason
from tests.support.helpers import command, write
from tests.support.stores import driven, stopped_worker

CATALOG = """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <uri name="http://example.com/bark" uri="far/listed"/><nextCatalog catalog="far/next.xml"/></catalog>"""
INPUTS = {"tbox": ["trees.ttl", "all.zip"], "rules": "rules.txt", "data": ["plots", "elm.jsonld"]}
WORDS = "--tbox", "trees.ttl", "--data", "plots"
NAMED = "trees.ttl", "all.zip", "rules.txt", "plots/oak.ttl", "disk/ash.ttl", "hard.ttl", "soft.ttl"
FOUND = "leaves.ttl", "far/listed", "far/roots.ttl", "catalog-v001.xml", "far/next.xml", "far/context.json"


@pytest.fixture(autouse=True)
def forest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in "plots", "disk", "far":
        Path(folder).mkdir()
    write(Path("trees.ttl"), ":trees owl:imports :foliage, :bark, <far/roots.ttl> .")
    write(Path("leaves.ttl"), ":foliage a owl:Ontology . :Oak rdfs:subClassOf :Tree .")
    write(Path("far/listed"), ":bark a owl:Ontology . :Ash rdfs:subClassOf :Tree .")
    write(Path("far/roots.ttl"), ":Elm rdfs:subClassOf :Tree . :Plant a owl:Class .")
    Path("catalog-v001.xml").write_text(CATALOG)
    Path("far/next.xml").write_text('<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"/>')
    Path("far/context.json").write_text('{"@context": {"@vocab": "http://example.com/"}}')
    Path("elm.jsonld").write_text('{"@context": "far/context.json", "@id": "urn:elm", "@type": "Elm"}')
    Path("rules.txt").write_text("Tree(?x) -> Plant(?x)")
    write(Path("plots/oak.ttl"), ":oak a :Oak .")
    write(Path("disk/ash.ttl"), ":ash a :Ash .")
    Path("plots/more").symlink_to("../disk")
    Path("hard.ttl").hardlink_to("plots/oak.ttl")
    Path("soft.ttl").symlink_to("plots/oak.ttl")
    with zipfile.ZipFile("all.zip", "w") as archive:
        for name in "ab":
            archive.writestr(f"{name}.nt", f"<urn:{name}> a <urn:Seed> .")


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", NAMED + FOUND)
def test_an_input_is_refused_however_it_is_found(name):
    before, store = everything(), ox.Store()
    with pytest.raises(rdfreason.InputError, match=f"^{name}: is an input") as refusal:
        rdfreason.infer(**INPUTS, output=name, format="turtle")
    with pytest.raises(rdfreason.InputError, match=f"^{name}: is an input"):
        rdfreason.materialize(store, **INPUTS, changes=name)
    assert everything() == before and not len(store) and refusal.value.report.error


@pytest.mark.parametrize("name", ["plots/new.nt", "disk/new.nt.gz", "into.nt", "awaited.nt"])
def test_an_output_that_a_folder_would_read_is_refused(name):
    Path("into.nt").symlink_to("plots/target.nt")
    Path("plots/dangling.nt").symlink_to("../awaited.nt")
    with pytest.raises(rdfreason.InputError, match="lies in the data folder|is an input"):
        rdfreason.infer(**INPUTS, output=name)
    assert not Path(name).exists()


@pytest.mark.parametrize("name", ["foliage.nt", "plots/.hidden.nt", "plots/facts.txt"])
def test_the_last_output_is_no_input_though_it_lies_near(name):
    for _ in range(2):
        assert rdfreason.infer(**INPUTS, output=name, format="nt").inferred == 8
    assert rdfreason.infer(name, output="again.nt").consistent


@pytest.mark.parametrize(
    "words",
    [
        ("--report", "far/listed"),
        ("--html", "catalog-v001.xml"),
        ("--report", "plots/report.json"),
        ("--report", "far/listed", "--tbox", "missing.ttl"),
        ("--report", "far/context.json", "--data", "elm.jsonld", "--rules", "missing.txt"),
        ("--report", "leaves.ttl", "--oops"),
        ("--report", "plots/report.json", "--oops"),
    ],
)
def test_a_report_spares_the_inputs_also_when_the_run_fails(words):
    before, done = everything(), command("check", *WORDS, *words)
    assert done.returncode == 2 and everything() == before
    assert words[1] in done.stderr or words[-1] == "--oops"


def test_a_run_that_is_stopped_early_spares_an_import_and_replaces_the_last_report():
    Path("report.json").write_text(rdfreason.Report(consistent=True, prefixes={"@id": "urn:a"}).to_json())
    before, reports = Path("far/listed").read_text(), ("--report", "report.json", "--html", "far/listed")
    with driven(
        "stop_at('rdfreason.commands.opening.read_files', 'before')", "check", *WORDS, *reports
    ) as run:
        stopped_worker(run)
        run.send_signal(signal.SIGTERM)
        assert run.wait(60) == 143 and "far/listed: the report was not written" in run.stderr.read()
    assert Path("far/listed").read_text() == before
    assert json.loads(Path("report.json").read_text())["error"] == "stopped by SIGTERM"


@pytest.mark.parametrize(
    "words",
    [("-o", "leaves.ttl"), ("--html", "trees.ttl"), ("-o", "a.csv"), ("-o", "a.nt", "--html", "a.nt")],
)
def test_the_report_tells_of_another_output_that_was_refused(words):
    done = command("infer", "plots", "--tbox", "trees.ttl", "--report", "report.json", *words)
    assert done.returncode == 2 and words[1] in json.loads(Path("report.json").read_text())["error"]


def test_standard_input_is_an_input():
    before, words = everything(), [sys.executable, "-m", "rdfreason", "infer", "-", "-o", "leaves.ttl"]
    with open("leaves.ttl") as redirected:
        done = subprocess.run(words, stdin=redirected, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2 and "is an input" in done.stderr and everything() == before
