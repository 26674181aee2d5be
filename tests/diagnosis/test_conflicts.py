"""`check`, and `materialize` on inconsistent data."""

import json
import os
import random

import pytest

import rdfreason
from tests.support.generated_turtle import Lines, each_but_one
from tests.support.helpers import command, inferred, reason, store_with, triples, write
from tests.support.knowledge_bases import Generator

PETS = ":Dog owl:disjointWith :Fish ; rdfs:subClassOf :Pet . :Fish rdfs:subClassOf :Pet ."
OFFICE = """
[] a owl:AllDisjointClasses ; owl:members (:Person :Room :Team) .
:boss rdfs:range :Person . :sitsIn rdfs:range :Room ; rdfs:domain :Person .
:Guest rdfs:subClassOf [ owl:unionOf (:Person :Team) ] .
:badge a owl:InverseFunctionalProperty .
:born a owl:FunctionalProperty . :floor rdfs:range xsd:integer .
:Ghost owl:disjointWith :Person .
:eats rdfs:range :Food . :Food owl:disjointWith :Team .
"""
RULE = ":age(?x, ?n) ^ swrlb:lessThan(?n, 0) -> :Ghost(?x)"
PLANTED = {
    "disjoint": ":bad{i} a :Person, :Room .",
    "same good triple": ":bad{i} :boss :team .",
    "same good triple, other axiom": ":bad{i} :eats :team .",
    "cases": ":bad{i} a :Guest, :Room .",
    "equality": ":bad{i} a :Room ; :badge :badge{i} .",
    "two values": ":bad{i} :born 1990, {i} .",
    "datatype": ':bad{i} :floor "floor {i}" .',
    "built-in": ":bad{i} a :Person ; :age -1{i} .",
}


def office(kinds, each):
    """Lines of good records and of bad ones, and the subjects of the bad ones."""
    bad = [PLANTED[kind].format(i=i) for i, kind in enumerate(list(kinds) * each)]
    good = [
        f":good{i} a :Person ; :badge :badge{i} ; :age {i} ; :born {i} ; :sitsIn :room{i % 7} ."
        for i in range(len(bad) + 20)
    ]
    return [":team a :Team .", *good, *bad], {f"<http://example.com/bad{i}>" for i in range(len(bad))}


def office_files(folder):
    (folder / "rules.txt").write_text(RULE)
    return {"tbox": write(folder / "tbox.ttl", OFFICE), "rules": folder / "rules.txt"}


def check(folder, tbox, data):
    return rdfreason.check(store_with(data), write(folder / "tbox.ttl", tbox))


def test_check_writes_nothing(tmp_path):
    store, tbox = store_with(":rex a :Dog ."), write(tmp_path / "tbox.ttl", PETS)
    before = set(store)
    assert rdfreason.check(store, tbox).consistent
    assert not rdfreason.check(store, tbox, data=write(tmp_path / "more.ttl", ":rex a :Fish .")).consistent
    assert set(store) == before and not list(store.named_graphs())


def test_unsatisfiable_classes_need_no_store(tmp_path):
    tbox = """:Dogfish rdfs:subClassOf :Dog, :Fish .
        :Owner rdfs:subClassOf [ owl:onProperty :has ; owl:someValuesFrom :Dogfish ] .
        :Either rdfs:subClassOf [ owl:unionOf (:Dogfish :Dog) ] ."""
    report = rdfreason.check(tbox=write(tmp_path / "tbox.ttl", PETS + tbox))
    assert report.consistent and report.complete
    assert report.unsatisfiable == ["http://example.com/Dogfish", "http://example.com/Owner"]


def test_conflicts_are_grouped_by_their_axioms(tmp_path):
    data = ":a a :Dog, :Fish . :b a :Dog, :Fish, :Pet . :c :born 1, 2 . :d owl:differentFrom :d . :e a :Dog ."
    groups = check(tmp_path, PETS + ":born a owl:FunctionalProperty .", data).conflict_groups()
    shapes = [([axiom.axiom for axiom in group[0].axioms], len(group)) for group in groups]
    assert shapes == [(["Dog DisjointWith Fish"], 2), ([], 1), (["Functional: born"], 1)]


@pytest.mark.parametrize("kinds", [*([kind] for kind in PLANTED), PLANTED], ids=[*PLANTED, "all"])
def test_every_planted_record_is_named(tmp_path, kinds):
    data, bad = office(kinds, 30)
    report = rdfreason.check(store_with("".join(data)), **office_files(tmp_path))
    assert bad <= {t.subject for conflict in report.conflicts for t in conflict.triples + conflict.also}
    assert all(bad & {triple.subject for triple in conflict.triples} for conflict in report.conflicts)


def test_conflicts_of_one_shape_are_each_minimal_though_a_built_in_tells_them_apart(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ":Ghost rdfs:subClassOf owl:Nothing .")
    (rules := tmp_path / "rules.txt").write_text(
        ":n(?x, ?a) ^ :n(?x, ?b) ^ swrlb:add(?sum, ?a, ?b) ^ swrlb:greaterThan(?sum, 9) ^ "
        "swrlb:lessThan(?a, 6) -> :Ghost(?x)"
    )
    report = rdfreason.check(store_with(":a :n 1, 9 . :b :n 1, 5 . :c :n 1, 2 ."), tbox, rules=rules)
    assert [[triple.object for triple in c.triples] for c in report.conflicts] == [["1", "9"], ["5"]]


def test_a_good_triple_that_is_set_aside_hides_no_bad_record(tmp_path):
    (conflict,) = check(tmp_path, OFFICE, ":team a :Team . :ann :boss :team . :bo :eats :team .").conflicts
    assert (len(conflict.triples), len(conflict.also)) == (2, 1)


@pytest.mark.parametrize(
    ("tbox", "bad", "innocent"),
    [
        (":p a owl:FunctionalProperty .", ":a :p 1, 2 .", ":b :p 1, 1.0 ."),
        (":p a owl:FunctionalProperty .", ":a :p 1, 2 .", ':b :p "x"^^:odd, "y"^^:odd .'),
        (":p a owl:FunctionalProperty .", ":a :p 1, 2 .", ":b :p :one, :two ."),
        (":p rdfs:range xsd:integer .", ':a :p "x" .', ':b :p 1 . :c :p "x"^^:odd .'),
        (":p rdfs:range xsd:byte .", ":a :p 1000 .", ":b :p 100 ."),
        ("[ owl:onProperty :p ; owl:hasValue 1 ] rdfs:subClassOf owl:Nothing .", ":a :p 1 .", ":b :p 2 ."),
        ("[ owl:onProperty :p ; owl:hasValue :x ] rdfs:subClassOf owl:Nothing .", ":a :p :x .", ":b :p :y ."),
        (":p a owl:IrreflexiveProperty .", ":a :p :a .", ":b :p :c ."),
        (
            "[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 1 .",
            ":a :p 1 .",
            ":a :p 2 . :b :p 1 .",
        ),
    ],
)
def test_a_record_that_only_looks_like_a_bad_one_is_left_alone(tmp_path, tbox, bad, innocent):
    (conflict,) = check(tmp_path, tbox, bad + innocent).conflicts
    assert len(conflict.triples) == len(triples(bad)) and not conflict.also
    assert {triple.subject for triple in conflict.triples} == {"<http://example.com/a>"}


def test_inconsistent_data_leaves_the_last_result(tmp_path):
    store, tbox = store_with(":rex a :Dog ."), write(tmp_path / "tbox.ttl", PETS)
    rdfreason.materialize(store, tbox)
    store.extend(store_with(":rex a :Fish ."))
    before = set(store)
    report = rdfreason.materialize(store, tbox)
    assert (report.consistent, report.published, report.has_result()) == (False, False, False)
    assert len(report.conflicts) == 1 and not report.set_aside and set(store) == before


def test_skip_deletes_nothing_and_publishes_the_rest(tmp_path):
    store = store_with("<urn:g> { :odd a :Dog, :Fish . :rex a :Dog }")
    before = set(store)
    report = rdfreason.materialize(store, write(tmp_path / "tbox.ttl", PETS), on_conflict="skip")
    assert (report.consistent, report.published, report.has_result()) == (False, True, True)
    assert [(t.object[-5:], t.sources) for t in report.set_aside] == [
        ("/Dog>", ("<urn:g>",)),
        ("Fish>", ("<urn:g>",)),
    ]
    assert before <= set(store) and inferred(store) == triples(":rex a :Pet .")


def test_what_is_set_aside_is_neither_published_nor_shared(tmp_path):
    data = ":odd a :Fish ; owl:sameAs :twin ; :age 3 ."
    _, facts = reason(tmp_path, PETS + ":odd a :Dog .", data, on_conflict="skip")
    assert facts == triples(":twin owl:sameAs :odd ; :age 3 .")


def test_skip_lists_an_assertion_that_has_the_form_of_an_axiom(tmp_path):
    data = ":odd a [ owl:intersectionOf (:Dog :Fish) ] . :rex a :Dog ."
    tbox = PETS + ":Fan rdfs:subClassOf [ owl:onProperty :likes ; owl:hasValue :odd ] ."
    report, facts = reason(tmp_path, tbox, data, on_conflict="skip", schema=True)
    assert [axiom.axiom for axiom in report.set_aside_axioms] == ["odd Type Dog and Fish"]
    assert report.has_result() and not report.unsatisfiable and triples(":rex a :Pet .") <= facts


@pytest.mark.parametrize("engine", ["scaled", "plain"])
@pytest.mark.parametrize("data", ["", ":rex a :Dog ."])
def test_contradictory_axioms_cannot_be_skipped(tmp_path, data, engine):
    tbox = PETS + "owl:Thing rdfs:subClassOf :Dog, :Fish ."
    report, facts = reason(tmp_path, tbox, data, on_conflict="skip", engine=engine)
    assert not (report.consistent or report.has_result() or report.set_aside or facts)
    assert [(len(conflict.axioms), conflict.triples) for conflict in report.conflicts] == [(3, ())]


def test_an_individual_that_cannot_exist_cannot_be_skipped(tmp_path):
    tbox = "owl:Thing rdfs:subClassOf [ owl:oneOf (:a) ] ."
    report, _ = reason(tmp_path, tbox, ":b :p 1 .", on_conflict="skip", unique_names=True)
    assert len(report.conflicts) == 1 and not report.has_result()


def test_skip_gives_the_same_result_on_every_run(tmp_path):
    data, _ = office(PLANTED, 3)
    office_files(tmp_path)
    results = []
    for seed in range(2):
        axioms = OFFICE.splitlines()
        for shuffled in (data, axioms):
            random.Random(seed).shuffle(shuffled)
        write(tmp_path / "tbox.ttl", "\n".join(axioms))
        write(tmp_path / "data.ttl", "\n".join(data))
        words = f"materialize store{seed} --tbox tbox.ttl --rules rules.txt --data data.ttl --dry-run"
        words += " --on-conflict skip --report report.json"
        done = command(*words.split(), cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": str(seed)})
        assert done.returncode == 0
        report = json.loads((tmp_path / "report.json").read_text())
        results.append([report[key] for key in ("conflicts", "set_aside", "would_add")])
    assert all(results[0]) and results[0] == results[1]


def test_exit_codes_and_summaries(tmp_path):
    write(tmp_path / "tbox.ttl", PETS + ":Dogfish rdfs:subClassOf :Dog, :Fish .")
    write(tmp_path / "data.ttl", ":odd a :Dog, :Fish .")

    def run(words):
        done = command(*words.split(), "--tbox", "tbox.ttl", cwd=tmp_path)
        return done.returncode, done.stdout

    code, text = run("check")
    assert code == 0 and ":Dogfish" in text
    failed, checked = run("materialize store --data data.ttl"), run("check store")
    assert failed[0] == checked[0] == 1 and ":odd a :Fish" in checked[1]
    assert failed[1].replace(", data.ttl]", "]").splitlines()[:5] == checked[1].splitlines()[:5]
    assert run("explain store :odd a :Pet")[0] == 1
    code, text = run("materialize store --on-conflict skip")
    assert code == 0 and "Set aside 2 triples" in text


@pytest.mark.parametrize("seed", range(10))
def test_conflicts_are_minimal_and_skip_publishes_what_the_rest_entails(tmp_path, seed):
    generator = Generator(seed)
    while True:
        base = Lines(generator.small(), tmp_path)
        store = base.store()
        stored = {str(quad.triple) for quad in store}
        if (report := rdfreason.materialize(store, base.tbox(), on_conflict="skip")).conflicts:
            break
    for conflict in report.conflicts:
        cited = base.cited(conflict.axioms, conflict.triples)
        assert base.entailed(cited) is None
        assert all(base.entailed(fewer) is not None for fewer in each_but_one(cited))
    set_aside = base.cited(triples=report.set_aside)
    assert len(set_aside) == len(set(set_aside))
    rest = base.entailed([line for line in base.axioms + base.triples if line not in set_aside])
    assert inferred(store) == rest - stored if report.has_result() else base.entailed(base.axioms) is None
