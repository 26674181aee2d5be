"""Starts, signals and kills, and the other commands beside a server."""

import json
import random
import signal
import subprocess
import sys

import pyoxigraph as ox
import pytest

import rdfreason
from tests.support.helpers import PREFIXES, command, inferred, triples, write
from tests.support.mixed_walks import MixedWalk
from tests.support.serving import OurServer, serving
from tests.support.stores import ANIMALS, cats, everything, published, put

SET_ASIDE = ox.NamedNode("urn:rdfreason:inferred:set-aside")


def report_of(*arguments):
    done = command("materialize", *arguments, "--report", "-")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def fresh_result(server, *arguments, **options):
    """Gives what `materialize` makes of the server's data, or None if that is inconsistent."""
    store = ox.Store()
    store.extend(quad for quad in server.quads() if "urn:rdfreason:" not in str(quad.graph_name))
    return inferred(store) if rdfreason.materialize(store, *arguments, **options).has_result() else None


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_materialize_takes_the_store_as_a_server_leaves_it(tmp_path, tbox, ending):
    store = put(tmp_path / "store", ":tom a :Cat . :g { :bo a :Cat }")
    with serving(store, "--tbox", tbox) as server:
        assert command("status", store).returncode == 4
        server.post("/store?default", "text/turtle", PREFIXES + cats(range(3000)))
        server.write("DELETE DATA { :tom a :Cat } ; INSERT DATA { GRAPH :h { [] a :Cat ; :nickname 01 } }")
        server.process.send_signal(ending)
        assert server.process.wait(60) == (0 if ending == signal.SIGTERM else -9)
    (status,) = json.loads(command("status", store, "--format", "json").stdout)
    assert status["triples"] == status["triples_now"] == 3003 and status["source_count"] == 3
    report = report_of(store, "--tbox", tbox)
    assert (report["added"], report["removed"], report["inferred"]) == (0, 0, 3003)
    assert report["state"] == ("unchanged" if ending == signal.SIGTERM else "missing")
    # To remove a fact, a run needs the right checksum in the record.
    report = report_of(store, "--tbox", write(tmp_path / "less.ttl", ":Cat rdfs:subClassOf :Animal ."))
    assert (report["added"], report["removed"], report["state"]) == (0, 1, "used")


def test_a_fresh_python_seals_the_state_though_a_write_has_loaded_a_library(tmp_path):
    tbox = write(
        tmp_path / "tbox.ttl", ":Cat rdfs:subClassOf [ owl:onProperty :has ; owl:someValuesFrom :Tail ] ."
    )
    words = [
        sys.executable,
        "-m",
        "rdfreason",
        "serve",
        tmp_path / "store",
        "--tbox",
        tbox,
        "--bind",
        "127.0.0.1:0",
    ]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        try:
            (server := OurServer(process)).write("INSERT DATA { :tom a :Cat }")
            assert server.stop() == 0
        finally:
            process.kill()
    assert report_of(tmp_path / "store", "--tbox", tbox)["state"] == "unchanged"


def test_a_first_result_too_large_for_one_transaction_is_served(tmp_path, tbox):
    patch = "from rdfreason.sources.store import drafts; drafts._MOST_IN_ONE_STEP = 3"
    with serving(put(tmp_path / "store", cats(range(9))), "--tbox", tbox, patch=patch) as server:
        server.write("INSERT DATA { :tom a :Cat }")
        assert len(server.published()) == 10


def test_an_inconsistent_store_is_served_only_by_skipping(tmp_path, tbox):
    store = put(tmp_path / "store", ":good { :tom a :Cat } :poor { :tom a :Stone }")
    before, refused = everything(store), command("serve", store, "--tbox", tbox, "--bind", "127.0.0.1:0")
    assert refused.returncode == 1 and "DisjointWith" in refused.stderr and everything(store) == before
    options = "--tbox", tbox, "--on-conflict", "skip", "--trust", "http://example.com/good"
    with serving(store, *options) as server:
        assert server.published() == triples(":tom a :Animal .")
        assert server.write("INSERT DATA { :bo a :Cat, :Stone }").status == 204
        assert server.select(f"SELECT ?s {{ GRAPH {SET_ASIDE} {{ ?n rr:subject ?s }} }}") == [
            "bo",
            "bo",
            "tom",
        ]
        assert server.select("SELECT ?s { ?n rr:subject ?s }") == []
        server.write("DROP GRAPH :poor ; DELETE DATA { :bo a :Stone }")
        assert server.status()["consistent"] and SET_ASIDE not in {quad.graph_name for quad in server.quads()}
        server.write("INSERT DATA { :bo a :Stone }")
    assert command("clear", store).returncode == 0 and not published(store, SET_ASIDE)


def test_a_graph_that_is_not_read_is_still_served(tmp_path, tbox):
    with serving(tmp_path / "store", "--tbox", tbox, "--from", "http://example.com/g") as server:
        assert "has no graph <http://example.com/g> so far" in "".join(server.log)
        server.write("INSERT DATA { :bo a :Cat . :tom a :Animal GRAPH :g { :tom a :Cat } }")
        assert server.published() == triples(":tom a :Animal .")
        assert server.select("SELECT ?x { ?x a :Animal }") == ["tom"]


def test_it_ignores_an_import_and_keeps_the_direct_hierarchy(tmp_path):
    tbox = write(
        tmp_path / "tbox.ttl", ":o a owl:Ontology ; owl:imports <urn:none> . :Cat rdfs:subClassOf :Pet ."
    )
    options = "--tbox", tbox, "--ignore-import", "urn:none", "--schema", "--direct"
    with serving(tmp_path / "store", *options) as server:
        server.write("INSERT DATA { :Pet rdfs:subClassOf :Animal }")
        assert server.status()["complete"] and server.published() == triples(":Cat rdfs:subClassOf :Pet .")


def test_relations_are_never_served_stale_or_as_facts(tmp_path):
    tbox = write(
        tmp_path / "tbox.ttl", ":Cat rdfs:subClassOf [ owl:onProperty :has ; owl:someValuesFrom :Tail ] ."
    )
    store = put(
        tmp_path / "store", ":tom :has :fur ." + "".join(f":g{n} {{ :c{n} a :Cat }}" for n in range(40))
    )
    options = "--tbox", tbox, "--relations", "all"
    for graph in ("urn:rdfreason:inferred", "urn:other"):
        assert report_of(store, *options, "--graph", graph)["relations"] == 1
    refused = command("serve", store, *options, "--bind", "127.0.0.1:0")
    assert refused.returncode == 2 and "--relations" in refused.stderr
    with serving(store, "--tbox", tbox) as server:
        assert "inferred:relations> was emptied" in "".join(server.log)
        assert server.select("SELECT ?g { GRAPH ?g { :Cat :has ?x } }") == ["urn:other:relations"]
        assert server.select("SELECT ?x { ?x :has ?y }") == ["tom"]
        assert server.write("INSERT DATA { :bo a :Cat }").status == 204 and server.stop() == 0
    report_of(store, *options)
    assert published(store, ox.NamedNode("urn:rdfreason:inferred:relations")) == triples(":Cat :has :Tail .")


_SECOND_RUN_FALLS_SHORT = """
from dataclasses import replace
from rdfreason.reasoner.updating import materialization as m
def renewed(self):
    nothing = m.InferredFacts(self.source.terms, m.Triples())
    return replace(self, facts=nothing, report=replace(self.report, complete=False))
m.Materialization.renewed = renewed
"""


def test_a_second_run_that_finds_less_leaves_no_stale_triple(tmp_path, tbox):
    store = put(tmp_path / "store", ":tom a :Cat . :bo a :Cat .")
    with serving(store, "--tbox", tbox, patch=_SECOND_RUN_FALLS_SHORT) as server:
        server.write("DELETE DATA { :tom a :Cat }")
        assert server.published() == triples(":bo a :Animal .")


def test_sighup_reads_the_ontology_again_and_sigusr1_backs_up(tmp_path, tbox):
    store = put(tmp_path / "store", ":tom a :Cat .")
    with serving(store, "--tbox", tbox, "--backups", tmp_path / "backups") as server:
        for bad in ("not Turtle", ANIMALS + ":Cat rdfs:subClassOf :Stone .", ":Dog rdfs:subClassOf :Pet ."):
            write(tbox, bad)
            server.process.send_signal(signal.SIGHUP)
            assert server.logged("goes on serving") and server.status()["server"]["reload_error"]
        write(tbox, ":Cat rdfs:subClassOf :Pet .")
        server.process.send_signal(signal.SIGHUP)
        server.logged("Read the ontology again")
        server.write("INSERT DATA { :bo a :Cat }")
        server.process.send_signal(signal.SIGUSR1)
        server.logged("Wrote the backup")
    (backup,) = (tmp_path / "backups").iterdir()
    assert published(backup) == triples(":tom a :Pet . :bo a :Pet .")
    assert report_of(backup, "--tbox", tbox)["added"] == 0


def test_the_commands_that_read_work_on_its_url_and_those_that_infer_do_not(animals):
    animals.write("INSERT DATA { :tom a :Cat GRAPH :g { :tom a :Cat } }")
    url, tbox = animals.url, ("--tbox", animals.tbox)
    assert command("query", url, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }").stdout.split() == ["?n", "2"]
    assert "tom" in command("ask", url, "Animal", *tbox, "--from", "default").stdout
    assert command("status", url).returncode == command("check", url, *tbox).returncode == 0
    assert report_of(url, *tbox, "--dry-run")["would_add"] == []
    for refused in command("materialize", url, *tbox), command("clear", url):
        assert refused.returncode == 2 and "keeps its own inferred graph" in refused.stderr


def test_load_sends_just_the_data(animals, tmp_path):
    def load(turtle, *options):
        return command("load", animals.url, write(tmp_path / "data.ttl", turtle), *options)

    for _ in range(2):
        assert load(":tom a :Cat . [] a :Cat .").stdout == "Loaded 2 triples from 1 file.\n"
        assert len(animals.published()) == 2
    writes = animals.status()["server"]["writes"]
    assert load(":bo a :Cat .", "--replace").returncode == 0
    assert (
        animals.published() == triples(":bo a :Animal .")
        and animals.status()["server"]["writes"] == writes + 1
    )
    refused = load(":bo a :Stone .")
    assert refused.returncode == 1 and "DisjointWith" in refused.stderr
    animals.write("INSERT DATA { :al a :Cat }")
    refused = load(":tom a :Cat .", "--replace")
    assert refused.returncode == 2 and "--force" in refused.stderr
    assert load(":tom a :Cat .", "--replace", "--force").returncode == 0
    patch = "".join(f"D {triple} .\n" for triple in triples(":tom a :Cat ."))
    assert command("load", animals.url, "--patch", "-", input=patch).returncode == 0
    assert animals.published() == set()


def test_computed_decimals_are_rounded_as_in_a_whole_run(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ":whole a owl:DatatypeProperty . :third a owl:DatatypeProperty .")
    (rules := tmp_path / "rules.txt").write_text("whole(?x, ?w) ^ swrlb:divide(?t, ?w, 3) -> third(?x, ?t)")
    with serving(put(tmp_path / "store", ":a :whole 1 ."), "--tbox", tbox, "--rules", rules) as server:
        for update in (
            "INSERT DATA { :b :whole 2, 6 }",
            "DELETE DATA { :a :whole 1 }",
            "INSERT DATA { :c :whole 0.00000001 }",
        ):
            server.write(update)
            assert server.published() == fresh_result(server, tbox, rules=rules)
        assert server.select("SELECT ?t { :b :third ?t }") == ["0.666666666666666667", "2"]


@pytest.mark.parametrize("seed", range(12))
def test_after_any_writes_the_graph_is_that_of_a_fresh_run(tmp_path, seed):
    walk, dice = MixedWalk(seed, tmp_path), random.Random(seed)
    rules = [walk.rules] if walk.rules.read_text() else []
    options = {"rules": rules, "on_conflict": "skip" if seed % 4 == 3 else "fail"}
    flags = (
        "--tbox",
        walk.tbox,
        *(f"--rules={file}" for file in rules),
        "--on-conflict",
        options["on_conflict"],
    )
    with serving(tmp_path / "store", *flags) as server:
        edits = [(sorted(walk.data, key=str), [])]
        for _ in range(12):
            added, removed = edits.pop() if edits else walk.next_edit()
            places = [dice.choice(["%s .", "GRAPH :g { %s }"]) for _ in range(2)]
            gone, new = (
                " ".join(place % t for t in side)
                for place, side in zip(places, (removed, added), strict=True)
            )
            response = server.write(f"DELETE DATA {{ {gone} }} ; INSERT DATA {{ {new} }}")
            assert response.status in (204, 409) or "rdf:List" in response.text, response.text
            if response.status == 204:
                walk.data = walk.data - set(removed) | set(added)
            assert server.published() == fresh_result(server, walk.tbox, **options)
        assert server.stop() == 0
    report = report_of(tmp_path / "store", *flags, "--budget", "7")
    assert (report["added"], report["removed"], report["state"]) == (0, 0, "used")
