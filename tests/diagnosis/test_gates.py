"""`check`: the roots of unsatisfiable classes, empty properties, equivalent classes, and the gates."""

import json
import random

import pytest

import rdfreason
from rdfreason.diagnosis import roots
from rdfreason.model.manchester import local_name
from tests.support.generated_turtle import PROPERTIES, generated
from tests.support.helpers import command, write
from tests.support.knowledge_bases import CLASSES, DATA_PROPERTIES

WHALE = ":Fish owl:disjointWith :Mammal . :Whale rdfs:subClassOf :Fish, :Mammal . "


def some(role, filler):
    return f"[ owl:onProperty :{role} ; owl:someValuesFrom {filler} ]"


@pytest.fixture
def checked(tmp_path):
    def check(ontology, data="", **options):
        files = {"data": write(tmp_path / "data.ttl", data)} if data else {}
        return rdfreason.check(tbox=write(tmp_path / "onto.ttl", ontology), **files, **options)

    return check


def grouped(report):
    return {local_name(root.name): " ".join(map(local_name, root.derived)) for root in report.roots}


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (
            f":Orca rdfs:subClassOf :Whale . :Pod rdfs:subClassOf {some('has', ':Orca')} .",
            {"Whale": "Orca Pod"},
        ),
        (
            f":hits rdfs:range :Whale . :Harpoon rdfs:subClassOf {some('hits', 'owl:Thing')} .",
            {"Whale": "Harpoon"},
        ),
        (":Cetus owl:equivalentClass :Whale .", {"Whale": "Cetus"}),
        (
            ":Seal rdfs:subClassOf :Fish, :Mammal . :Both rdfs:subClassOf :Seal, :Whale .",
            {"Seal": "Both", "Whale": "Both"},
        ),
        (":Moby rdfs:subClassOf :Whale, :Myth, [ owl:complementOf :Myth ] .", {"Moby": "", "Whale": ""}),
        (":Orca rdfs:subClassOf :Whale . :Whale rdfs:subClassOf owl:Nothing .", {"Whale": "Orca"}),
    ],
)
def test_classes_are_grouped_under_their_roots(checked, more, expected):
    report = checked(WHALE + more)
    assert grouped(report) == expected and not report.without_a_root() and not report.failed


def test_a_root_can_owe_its_reason_to_the_data(checked):
    ontology = """:Roman rdfs:subClassOf [ owl:onProperty :from ; owl:hasValue :rome ] ,
        [ owl:onProperty :from ; owl:allValuesFrom :Village ] . :Village owl:disjointWith :City .
        :Senator rdfs:subClassOf :Roman ."""
    report = checked(ontology, ":rome a :City . :bree a :Village .")
    (root,) = report.roots
    assert grouped(report) == {"Roman": "Senator"} and len(root.axioms) == 3
    assert [(local_name(t.subject[:-1]), t.sources[-1][-8:]) for t in root.triples] == [("rome", "data.ttl")]


def test_a_search_that_gives_up_says_so_unless_it_is_a_gate(checked, monkeypatch):
    monkeypatch.setattr(roots, "PATIENCE_SECONDS", -1)
    report = checked(WHALE)
    assert not report.roots and "gave up" in report.warnings[-1] and ":Whale" in str(report)
    assert grouped(checked(WHALE, fail_on="unsatisfiable")) == {"Whale": ""}


def test_a_property_that_can_link_nothing_fails_the_gate(checked):
    ontology = """:Fish owl:disjointWith :Mammal . :eats rdfs:domain :Fish, :Mammal .
        :gulps rdfs:subPropertyOf :eats .
        :fins a owl:DatatypeProperty ; rdfs:range xsd:integer, xsd:string . :sees rdfs:domain :Fish ."""
    report = checked(ontology, fail_on=["unsatisfiable", "incomplete"])
    assert [*map(local_name, report.unsatisfiable_properties)] == ["eats", "fins", "gulps"]
    assert report.failed == ["unsatisfiable"] and not report.unsatisfiable


@pytest.mark.parametrize(
    ("ontology", "expected"),
    [
        (f":A owl:equivalentClass {some('r', ':C')} . :B owl:equivalentClass {some('r', ':C')} .", ["A B"]),
        (":A rdfs:subClassOf :B . :B rdfs:subClassOf :A .", ["A B"]),
        (":A owl:equivalentClass :B . :C owl:equivalentClass :B .", []),
        (":A owl:equivalentClass :B ; rdfs:subClassOf :C . :C rdfs:subClassOf :B .", ["A B C"]),
        ("[ owl:complementOf :A ] rdfs:subClassOf :A .", ["A Thing"]),
        (":A owl:equivalentClass owl:Thing . :B a owl:Class .", []),
        (WHALE + ":Orca rdfs:subClassOf :Whale .", []),
        (":A owl:oneOf ( :a ) . :B owl:oneOf ( :b ) . :a owl:sameAs :b .", ["A B"]),
    ],
)
def test_equivalent_classes_that_are_not_stated_so(checked, ontology, expected):
    report = checked(ontology, fail_on="equivalent")
    assert [" ".join(map(local_name, group)) for group in report.equivalent] == expected
    assert report.failed == ["equivalent"] * bool(expected)


@pytest.mark.parametrize("seed", range(18))
def test_the_findings_agree_with_questions(seed, tmp_path):
    ontology, lines = generated(seed)
    (tbox := tmp_path / "onto.ttl").write_text(ontology)
    reasoner = rdfreason.Reasoner(tbox=tbox, data=write(tmp_path / "data.ttl", "\n".join(lines)))
    if not (report := reasoner.check(["unsatisfiable", "equivalent"])).consistent or not report.complete:
        return
    assert not report.without_a_root() and all(root.axioms for root in report.roots)
    empty = set(map(local_name, report.unsatisfiable_properties))
    for name in {*empty, *random.Random(seed).sample(PROPERTIES + DATA_PROPERTIES, 2)}:
        assert (name in empty) == reasoner.explain(f":{name}", "rdfs:subPropertyOf", bottom_of(name)).follows
    satisfiable = sorted(set(CLASSES) - set(map(local_name, report.unsatisfiable)))
    for group in ([*map(local_name, group)] for group in report.equivalent):
        first, *others = (name if name in satisfiable else "owl:Thing" for name in group)
        assert all(reasoner.explain(first, "owl:equivalentClass", other).follows for other in others)


def bottom_of(name):
    return "owl:bottomDataProperty" if name in DATA_PROPERTIES else "owl:bottomObjectProperty"


def test_the_exit_codes_and_all_three_outputs(tmp_path):
    write(tmp_path / "onto.ttl", WHALE + ":Orca rdfs:subClassOf :Whale .")
    write(tmp_path / "moby.ttl", ":moby a :Whale .")

    def check(*more):
        return command("check", "--tbox", "onto.ttl", *more, cwd=tmp_path)

    assert check().returncode == check("--fail-on", "equivalent", "--fail-on", "incomplete").returncode == 0
    assert check("--fail-on", "unsatisfiable", "--data", "moby.ttl").returncode == 1
    run = check(
        "--fail-on", "profile", "--fail-on", "unsatisfiable", "--report", "r.json", "--html", "r.html"
    )
    report, page = json.loads((tmp_path / "r.json").read_text()), (tmp_path / "r.html").read_text()
    assert run.returncode == 5 and report["failed"] == ["unsatisfiable", "profile"]
    assert [*map(local_name, report["unsatisfiable"])] == ["Orca", "Whale"]
    for shown in run.stdout, page, json.dumps([report["roots"], report["profile"]]):
        assert "Fish DisjointWith Mammal" in shown and "Orca" in shown and "but not declared" in shown


def test_an_unknown_gate_is_refused(checked):
    with pytest.raises(rdfreason.InputError, match="fail_on takes unsatisfiable, .* and not 'typos'"):
        checked(WHALE, fail_on="typos")


def test_an_ignored_import_is_listed_and_is_no_gap(checked, tmp_path):
    ontology = "<urn:o> a owl:Ontology ; owl:imports <urn:gone>, <urn:lost> . :A rdfs:subClassOf :B ."
    assert checked(ontology, fail_on="incomplete", ignore_imports="urn:gone").failed == ["incomplete"]
    report = checked(ontology, fail_on="incomplete", ignore_imports=["<urn:gone>", "urn:lost", "urn:other"])
    assert report.complete and not report.failed and report.ignored_imports == ["urn:gone", "urn:lost"]
    assert [warning[:41] for warning in report.warnings] == ["--ignore-import <urn:other> has no effect"]
    assert "<urn:lost>" in str(report) and "urn:lost" in rdfreason.to_html(report)
    flags = "--ignore-import", "urn:gone", "--ignore-import", "urn:lost"
    run = command("infer", "onto.ttl", *flags, "--require-complete", cwd=tmp_path)
    assert run.returncode == 0 and "Ignored 2 imports" in run.stderr


def test_a_night_without_the_choice_is_incomplete_again(tmp_path):
    tbox = write(tmp_path / "onto.ttl", "<urn:o> owl:imports <urn:gone> . :A rdfs:subClassOf :B . :a a :A .")
    choices = "urn:gone", "urn:gone", None
    reports = [rdfreason.materialize(tmp_path / "store", tbox, ignore_imports=iri) for iri in choices]
    assert [(r.complete, r.ignored_imports) for r in reports] == [(True, ["urn:gone"])] * 2 + [(False, [])]
    assert reports[1].state == "unchanged"


@pytest.mark.parametrize("fail_on", [[], ["equivalent"]])
def test_the_search_for_empty_properties_brings_no_gap(checked, fail_on):
    ontology = """:code a owl:ObjectProperty, owl:DatatypeProperty ; rdfs:domain :Item . :Code a owl:Class .
        :Item rdfs:subClassOf [ owl:onProperty :code ; owl:allValuesFrom :Code ],
            [ owl:onProperty :in ; owl:hasValue :shop ] .
        [ owl:onProperty :in ; owl:someValuesFrom :Open ] rdfs:subClassOf :OnSale .
        :Shut rdfs:subClassOf [ owl:oneOf (:shop) ] ."""
    report = checked(ontology, ":shop a :Open .", fail_on=fail_on)
    assert report.complete and not report.unsatisfiable_properties


def test_properties_are_tried_in_a_finite_domain(checked):
    ontology = "".join(f":link{number} a owl:ObjectProperty . " for number in range(7))
    ontology += """owl:Thing rdfs:subClassOf [ owl:onProperty owl:topObjectProperty ; owl:maxCardinality 9 ] .
        :twin a owl:IrreflexiveProperty ; rdfs:domain :One ; rdfs:range :One . :One owl:oneOf (:one) .
        :owns rdfs:domain :One, [ owl:complementOf :Poor ] ."""
    report = checked(ontology, ":one a :Poor .")
    assert report.complete and [*map(local_name, report.unsatisfiable_properties)] == ["owns", "twin"]
