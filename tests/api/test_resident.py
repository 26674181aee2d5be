"""The reasoner that stays, as a program meets it."""

import itertools
import logging
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph as ox
import pytest
import rdflib

import rdfreason
from rdfreason.reasoner.updating import materialization
from tests.support.answers import HEAD
from tests.support.helpers import PREFIXES, store_with, write
from tests.support.walks import parsed

ONTOLOGY = """:feeds rdfs:domain :Keeper ; rdfs:range :Animal . :Keeper owl:disjointWith :Animal .
    :in a owl:TransitiveProperty . :Animal owl:hasKey ( :tag ) . :tag a owl:DatatypeProperty .
    :weighs rdfs:subPropertyOf :measures . :weighs a owl:DatatypeProperty ."""
DATA = ":uma :feeds :kea, :yak . :kea :tag 1 ; :in :cage . :yak :tag 2 ; :weighs 300 . :cage :in :zoo ."


def triples(turtle):
    return parsed([turtle])


@pytest.fixture
def files(tmp_path):
    return {"tbox": write(tmp_path / "zoo.ttl", ONTOLOGY), "data": write(tmp_path / "data.ttl", DATA)}


@pytest.fixture
def zoo(files):
    with rdfreason.Reasoner(**files) as reasoner:
        yield reasoner


@pytest.mark.parametrize(
    ("add", "remove", "came", "went"),
    [
        (":ned :feeds :emu .", "", ":ned a :Keeper . :emu a :Animal .", ""),
        ("", ":uma :feeds :yak .", "", ":yak a :Animal ."),
        (":zoo :in :town .", ":kea :in :cage .", ":cage :in :town .", ":kea :in :zoo ."),
        (":kea :in :zoo .", "", "", ":kea :in :zoo ."),
        (":yak :weighs 310 .", ":yak :weighs 300 .", ":yak :measures 310 .", ":yak :measures 300 ."),
        (":kea :tag 1 .", ":kea :tag 1 . :no :such :triple .", "", ""),
    ],
)
def test_an_edit_is_followed_without_a_run_on_all_the_data(zoo, caplog, add, remove, came, went):
    with caplog.at_level(logging.DEBUG, "rdfreason"):
        report = zoo.update(triples(add), triples(remove))
    assert (set(report.came), set(report.went)) == (triples(came), triples(went))
    assert (report.added, report.removed) == (len(report.came), len(report.went))
    assert report.inferred == len(zoo.inferred()) and "all the data" not in caplog.text


def test_a_key_merges_and_parts_individuals(zoo):
    before, tag = zoo.inferred(), triples(":kea :tag 2.0 .")
    assert triples(":kea owl:sameAs :yak . :yak :in :zoo .") <= set(zoo.update(add=tag).came)
    zoo.update(remove=tag)
    assert zoo.inferred() == before


def test_an_edit_may_hold_axioms(zoo):
    axiom = triples("[ owl:onProperty :in ; owl:hasValue :zoo ] rdfs:subClassOf :Shown .")
    assert set(zoo.update(add=axiom).came) == triples(":kea a :Shown . :cage a :Shown .")
    assert len(zoo.update(remove=axiom).went) == 2


def test_an_inconsistent_edit_is_refused(zoo):
    before = zoo.inferred()
    report = zoo.update(add=triples(":kea :feeds :yak . :ned :feeds :emu ."))
    assert (report.consistent, report.published, report.came, len(report.conflicts)) == (False, False, [], 1)
    assert zoo.inferred() == before and zoo.report.consistent and "refused" in str(report)


def test_inconsistent_data_is_mended_by_removals(files, tmp_path):
    bad = ":kea :feeds :moa . ", ":yak :feeds :gnu ."
    files["data"] = write(tmp_path / "bad.ttl", DATA + "".join(bad))
    with rdfreason.Reasoner(**files) as reasoner:
        assert reasoner.report.consistent is False and reasoner.inferred() == []
        assert reasoner.ask("Animal").results is None
        assert not reasoner.update(add=triples(":a :in :b .")).published
        assert [reasoner.update(remove=triples(line)).consistent for line in bad] == [False, True]
        assert triples(":uma a :Keeper .") <= set(reasoner.inferred())


def test_a_store_is_read_once_and_never_written(files, tmp_path):
    store = store_with(f"{DATA} <urn:other> {{ :uma :feeds :yak . }}")
    before = set(store)
    with rdfreason.Reasoner(store, files["tbox"]) as reasoner:
        assert reasoner.update(remove=triples(':yak :weighs "0300"^^xsd:integer .')).removed == 1
        assert reasoner.update(remove=triples(":uma :feeds :yak .")).removed == 1
        assert set(store) == before
        store.clear()
        assert [term.value[-3:] for term in reasoner.ask("Animal").results] == ["kea"]


def test_rdflib_gives_the_data_and_the_edits(files):
    graph = rdflib.Graph().parse(data=PREFIXES + DATA + " [] :feeds :owl .", format="turtle")
    (blank,) = (triple for triple in graph if isinstance(triple[0], rdflib.BNode))
    with rdfreason.Reasoner(tbox=files["tbox"], data=graph) as reasoner:
        assert reasoner.update(remove=[blank]).removed == 2
        assert reasoner.update(add=graph).added == 2
    assert rdfreason.ask(None, "Animal", files["tbox"], data=graph).rows[0].keys() == {"instance"}


@pytest.mark.parametrize("edit", ["text", [("a", "b", "c")], [(ox.Literal("x"),) * 3], [None], 5])
def test_what_is_no_list_of_triples_is_refused(zoo, edit):
    with pytest.raises(rdfreason.InputError, match="triple"):
        zoo.update(add=edit)


def test_a_closed_reasoner_refuses(zoo):
    zoo.close()
    with pytest.raises(rdfreason.InputError, match="closed"):
        zoo.inferred()


def test_threads_take_turns(zoo):
    def work(number):
        zoo.update(add=triples(f":k{number} :feeds :a{number} ."))
        return len(zoo.ask("Keeper").results)

    with ThreadPoolExecutor(4) as pool:
        assert max(pool.map(work, range(20))) == 21
    assert len(zoo.ask("Animal").results) == 22


@pytest.mark.parametrize("turtle", [":kea :tag 2 .", ":Animal rdfs:subClassOf :Fed ."])
def test_ctrl_c_anywhere_in_an_edit_changes_nothing(files, turtle):
    edit, calls = triples(turtle), itertools.count()
    with rdfreason.Reasoner(**files) as whole:
        before = whole.inferred()
        sys.setprofile(lambda *_: next(calls))
        came = whole.update(add=edit).came
        sys.setprofile(None)
    total = next(calls)
    for moment in range(total // 40, total * 3 // 4, total // 20):
        left = itertools.count(moment, -1)
        with rdfreason.Reasoner(**files) as reasoner:
            with pytest.raises(KeyboardInterrupt):
                sys.setprofile(lambda *_, left=left: next(left) or os.kill(os.getpid(), signal.SIGINT))
                reasoner.update(add=edit)
            sys.setprofile(None)
            assert reasoner.inferred() == before
            assert reasoner.update(add=edit).came == came


def test_terms_that_nothing_uses_are_let_go(zoo, monkeypatch):
    monkeypatch.setattr(materialization, "_LEAST_WEAR", 10)
    before, size = zoo.inferred(), len(zoo._state.source.terms)
    for number in range(60):
        zoo.update(add=(edit := triples(f":k{number} :feeds :a{number} .")))
        zoo.update(remove=edit)
    assert zoo.inferred() == before and len(zoo._state.source.terms) < size + 30


def test_an_answer_has_rows_in_the_order_of_the_query(zoo):
    answer = zoo.query(HEAD + "SELECT ?z ?a { ?z a :Animal OPTIONAL { ?z :measures ?a } } ORDER BY ?z")
    assert answer.variables == ["z", "a"] and [list(row) for row in answer.rows] == [["z", "a"]] * 2
    assert [row["a"] for row in answer.rows] == [None, ox.Literal(300)]
    assert str(answer).splitlines() == ["z     a", "----  ---", ":kea", ":yak  300", "(2 rows)"]
    assert zoo.query(HEAD + "CONSTRUCT WHERE { ?s a :Keeper }").rows[0]["subject"].value.endswith("uma")
    assert str(zoo.query("ASK { ?s a ?o }")) == "true"


def test_results_print_as_the_commands_show_them(zoo, files):
    assert str(zoo.report).startswith("Consistent.\nComplete: no facts are missing.\nInferred 5 triples.")
    assert "No class is unsatisfiable." in str(zoo.check())
    assert str(zoo.explain(":uma", "a", ":Keeper")).startswith(":uma a :Keeper follows from:")
    assert "for <urn:rdfreason:inferred>" in str(rdfreason.materialize(ox.Store(), **files))
    assert vars(zoo.check()).keys() == vars(rdfreason.Report()).keys()


def test_text_stays_text_in_a_notebook(zoo):
    zoo.update(add=triples(':kea :weighs "<script>$x$</script>" .'))
    answer = zoo.query(HEAD + "SELECT * { :kea :measures ?o }")
    for result in (answer, zoo.explain(":kea", ":measures", answer.rows[0]["o"])):
        assert (
            "&lt;script&gt;" in (page := result._repr_html_()) and "<script" not in page and "$x" not in page
        )


def test_dir_lists_the_api():
    assert {"Reasoner", "materialize", "UpdateReport"} <= set(dir(rdfreason))


def test_a_removal_that_matches_nothing_gets_a_warning(zoo):
    report = zoo.update(remove=triples(':uma a :Keeper . :yak :weighs "0300"^^xsd:integer, 300 .'))
    (warning,) = report.warnings
    assert "lacks 2 triples" in warning and set(report.went) == triples(":yak :measures 300 .")
    assert not zoo.update(add=triples(":yak :weighs 1 .")).warnings


def test_the_triples_of_a_conflict_can_be_removed(files, tmp_path):
    data = write(tmp_path / "bad.ttl", "[] :feeds :uma . :uma :feeds :kea . :ned :feeds :emu .")
    with rdfreason.Reasoner(tbox=files["tbox"], data=data) as reasoner:
        assert "Nothing is inferred until" in str(reasoner.report)
        report = reasoner.update(remove=reasoner.report.conflicts[0].triples)
        assert report.consistent and set(report.came) == set(triples(":ned a :Keeper . :emu a :Animal ."))
        assert "+ :ned a :Keeper" in str(report)


def test_an_edit_may_not_change_what_is_imported(tmp_path):
    tbox = write(tmp_path / "zoo.ttl", "<urn:zoo> a owl:Ontology . " + ONTOLOGY)
    with rdfreason.Reasoner(tbox=tbox, data=write(tmp_path / "data.ttl", DATA)) as reasoner:
        assert reasoner.update(add=triples("<urn:data> owl:imports <urn:zoo> .")).complete
        with pytest.raises(rdfreason.InputError, match="import of <urn:farm>"):
            reasoner.update(add=triples("<urn:data> owl:imports <urn:farm> ."))
        with pytest.raises(rdfreason.InputError, match="import of <urn:zoo>"):
            reasoner.update(remove=triples("<urn:data> owl:imports <urn:zoo> ."))


def test_a_class_may_be_asked_for_by_its_term(zoo):
    (keeper,) = (triple.object for triple in triples(":x a :Keeper ."))
    assert (
        zoo.ask(keeper).results == zoo.ask(rdflib.URIRef(keeper.value)).results == zoo.ask("Keeper").results
    )
