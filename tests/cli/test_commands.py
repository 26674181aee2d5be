"""materialize, load and compile as an operator runs them."""

import json
import os
import re
import subprocess
import sys

import pyoxigraph as ox
import pytest

from tests.support.helpers import command, triples, write
from tests.support.stores import ANIMALS, animals, asserted, cats, everything, on_terminal, published, put

KEYS = {"consistent", "complete", "inferred", "added", "removed", "approximated", "seconds"}
INCOMPLETE = "<urn:o> owl:imports <urn:missing> ."


@pytest.fixture
def store(tmp_path):
    return put(tmp_path / "store", cats([1]))


def test_a_first_run_makes_the_store_and_sums_up(tmp_path, tbox):
    one, two = (write(tmp_path / f"{n}.ttl", cats([n])) for n in (1, 2))
    done = command("materialize", tmp_path / "new", "--tbox", tbox, "--data", one, "--data", two)
    assert done.returncode == 0
    assert re.fullmatch(
        r"Consistent\.\nComplete: no facts are missing\.\n"
        r"Inferred 2 triples for <urn:rdfreason:inferred> \(2 added, 0 removed\)\. Took [\d.]+ s\.\n",
        done.stdout,
    )
    stages = [re.fullmatch(r"\[ *[\d.]+ s\] ([a-z ]+)", line)[1] for line in done.stderr.splitlines()]
    assert (stages[0], stages[-1]) == ("read files", "keep state")
    assert published(tmp_path / "new") == animals([1, 2])


def test_graphs_are_chosen_and_axioms_come_from_the_store(store):
    put(store, f"{cats([1])} :axioms {{ {ANIMALS} }} :g {{ {cats([2])} }} :h {{ {cats([3])} }}")
    sources = "--from", "default", "--from", "http://example.com/axioms", "--from", "<http://example.com/g>"
    assert command("materialize", store, "--graph", "urn:out", "-q", *sources).stderr == ""
    assert published(store, ox.NamedNode("urn:out")) == animals([1, 2])
    command("materialize", store)
    assert published(store) == animals([1, 2, 3])


@pytest.mark.parametrize(
    ("code", "axioms", "words", "expected"),
    [
        (0, INCOMPLETE, [], {"consistent": True, "complete": False, "added": 1, "published": True}),
        (1, ":Cat rdfs:subClassOf :Stone .", [], {"consistent": False, "published": False}),
        (2, ":a :b", [], {"consistent": None, "published": False}),
        (2, "", ["--timeout", "soon"], {"consistent": None, "published": False}),
        (3, INCOMPLETE, ["--require-complete"], {"consistent": True, "complete": False, "published": False}),
        (4, "", [], {"consistent": None, "published": False}),
    ],
)
def test_the_report_is_written_whatever_the_exit_code(store, tmp_path, tbox, code, axioms, words, expected):
    (file := tmp_path / "report.json").write_text("last night's")
    more, holder = (
        write(tmp_path / "more.ttl", axioms or ":a a owl:Class ."),
        ox.Store(store) if code == 4 else None,
    )
    done = command("materialize", store, "--tbox", tbox, "--tbox", more, *words, "--report", file)
    del holder
    report = json.loads(file.read_text())
    assert done.returncode == code and "Traceback" not in done.stderr
    assert report.keys() >= KEYS and report.items() >= expected.items()
    assert bool(report["error"]) == (code > 1)
    assert ("Incomplete" in done.stdout) == bool(report["approximated"]) == (axioms == INCOMPLETE)
    assert published(store) == (animals([1]) if code == 0 else set())


def test_a_report_on_standard_output_is_all_that_is_there(store, tbox):
    done = command("materialize", store, "--tbox", tbox, "--report", "-")
    assert json.loads(done.stdout)["added"] == 1 and "Inferred 1 triple" in done.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["materialize", "store", "--tbox", "missing.ttl"], "missing.ttl: no such file"),
        (["materialize", "store", "--tbox", "animals.ttl", "--report", "animals.ttl"], "would overwrite"),
        (["materialize", "store", "--tbox", "animals.ttl", "--report", "animals.ttl", "--oops"], "--oops"),
        (["materialize", "store", "--report", "no/report.json"], "cannot write the report"),
        (["materialize", "store", "--from", "urn:rdfreason:inferred"], "never read as input"),
        (["materialize", "store", "--max-memory", "lots"], "not a size"),
        (["materialize", "store", "--wait", "nan"], "--wait"),
        (["load", "store", "animals.ttl", "--graph", "urn:rdfreason:inferred"], "written by rdfreason"),
        (["load", "store", "animals.ttl", "--graph", "urn:\udcff"], "not an IRI"),
        (["query", "store", "ASK { ?s ?p '\udcff' }"], "UTF-8"),
        (["status", "s" * 300], "too long"),
        (["compile"], "--tbox"),
    ],
)
def test_bad_input_gets_a_message(store, tbox, tmp_path, words, message):
    before = everything(store), tbox.read_text()
    done = command(*words, cwd=tmp_path)
    assert done.returncode == 2 and message in done.stderr and "Traceback" not in done.stderr
    assert (everything(store), tbox.read_text()) == before


def test_a_reader_that_has_gone_changes_neither_the_run_nor_its_exit_code(store, tbox):
    unread, pipe = os.pipe()
    os.close(unread)
    words = [sys.executable, "-m", "rdfreason", "materialize", store, "--tbox", tbox]
    done = subprocess.run(words, stdout=pipe, stderr=pipe, timeout=120)
    os.close(pipe)
    assert done.returncode == 0 and published(store) == animals([1])


def test_progress_on_a_terminal_is_one_line_that_is_wiped(store, tbox):
    progress, _, rest = on_terminal("materialize", store, "--tbox", tbox).rpartition("\r\x1b[K")
    assert "\n" not in progress and rest.startswith("Consistent.\n")


def test_loading_twice_changes_nothing(tmp_path):
    one, two = (write(tmp_path / f"{name}.ttl", f"_:x :name '{name}' ; :owns [] .") for name in "ab")
    assert command("load", tmp_path / "new", one, two).stdout == "Loaded 4 triples from 2 files.\n"
    before = everything(tmp_path / "new")
    assert len({quad.split()[0] for quad in asserted(tmp_path / "new")}) == 2
    command("load", tmp_path / "new", two.rename(tmp_path / "moved.ttl"), one)
    assert everything(tmp_path / "new") == before


def test_load_puts_the_default_graph_where_it_is_told(store, tmp_path):
    command(
        "load", store, write(tmp_path / "d.trig", f"{cats([2])} :h {{ {cats([3])} }}"), "--graph", "urn:g"
    )
    assert published(store, ox.NamedNode("urn:g")) == triples(cats([2]))
    assert published(store, ox.NamedNode("http://example.com/h")) == triples(cats([3]))


def test_a_faulty_file_loads_nothing_and_leaves_no_new_store(store, tmp_path):
    files = write(tmp_path / "good.ttl", cats([2])), write(tmp_path / "bad.ttl", cats([3, 4]) + ":a :b ;")
    before = asserted(store)
    for target in (store, tmp_path / "new"):
        done = command("load", target, *files)
        assert done.returncode == 2 and "bad.ttl, line 3" in done.stderr
    assert asserted(store) == before and not (tmp_path / "new").exists()


@pytest.mark.parametrize("words", [[], ["--whole"]])
def test_compile_prints_a_program_for_clingo(tmp_path, words):
    import clingo

    done = command("compile", "--tbox", write(tmp_path / "t.ttl", ":Cat rdfs:subClassOf :Animal ."), *words)
    control = clingo.Control(["--warn=none"])
    control.add(done.stdout)
    control.ground([("base", [])])
    assert done.returncode == 0 and "animal" in done.stdout.lower() and control.solve().satisfiable


def test_compile_draws_the_diagram(tbox):
    assert "digraph" in command("compile", "--tbox", tbox, "--dot").stdout


def test_compile_refuses_a_diagram_that_is_too_large(tmp_path):
    axioms = "".join(f":A{n} rdfs:subClassOf :B{n} ." for n in range(200))
    done = command("compile", "--tbox", write(tmp_path / "t.ttl", axioms), "--whole", "-q")
    assert done.returncode == 3 and done.stdout == "" and done.stderr.startswith("error: ")


def test_the_verdict_and_the_first_conflict_come_before_the_search_ends(tmp_path):
    clashes = ":A owl:disjointWith :B . :a a :A, :B . :C owl:disjointWith :D . :c a :C, :D ."
    done = command("infer", file := write(tmp_path / "all.ttl", clashes))
    early, summary = done.stderr.split("Inconsistent: 2 conflicts.")
    assert re.search(r"Inconsistent\. .*The first conflict:.*  A DisjointWith B", early, re.DOTALL)
    assert ":a a :B" in early and ":c" not in early and ":c a :D" in summary
    assert command("infer", file, "--quiet").stderr.startswith("Inconsistent: 2 conflicts.")
