"""Explanations: what they cite, how they are shown, and that no line of one can be spared."""

import json
import random

import pytest

import rdfreason
from tests.support.generated_turtle import Lines, each_but_one
from tests.support.helpers import command, inferred, store_with, write
from tests.support.knowledge_bases import Generator

NOISE = ":Cat rdfs:subClassOf :Animal . :likes rdfs:domain :Animal ."
BY_CASES = """
:Pet rdfs:subClassOf [ owl:unionOf (:Dog :Fish) ] .
:Dog rdfs:subClassOf :Fed . :Fish rdfs:subClassOf :Fed .
"""
CLASH = ":Dog owl:disjointWith :Fish . :Dog rdfs:subClassOf :Pet . :Pet rdfs:subClassOf :Fed ."


@pytest.fixture
def explain(tmp_path):
    def run(tbox, data, fact, rules=None, **options):
        if rules:
            options["rules"] = tmp_path / "rules.txt"
            options["rules"].write_text(rules)
        store = store_with(data + ":tom a :Cat ; :likes :rex .")
        before = set(store)
        terms = fact.split(" ", 2)
        explanation = rdfreason.explain(store, *terms, write(tmp_path / "tbox.ttl", tbox + NOISE), **options)
        assert set(store) == before
        return explanation

    return run


def lines(explanation):
    """The axioms, and the triples by their local names."""
    assert explanation.follows

    def local(term):
        return term.rpartition("/")[2].rpartition("#")[2].rstrip(">") if term[0] == "<" else term

    triples = (" ".join(map(local, (t.subject, t.predicate, t.object))) for t in explanation.triples)
    return {axiom.axiom for axiom in explanation.axioms} | set(triples)


@pytest.mark.parametrize("engine", ["scaled", "plain"])
@pytest.mark.parametrize(
    ("tbox", "data", "fact", "expected"),
    [
        pytest.param(
            BY_CASES,
            ":rex a :Pet .",
            ":rex a :Fed",
            {"Pet SubClassOf Dog or Fish", "Dog SubClassOf Fed", "Fish SubClassOf Fed", "rex type Pet"},
            id="cases",
        ),
        pytest.param(
            ":Dog rdfs:subClassOf [ owl:onProperty :owner ; owl:someValuesFrom :Human ] ."
            ":owner rdfs:domain :Pet .",
            ":rex a :Dog .",
            "rex a Pet",
            {"Dog SubClassOf owner some Human", "owner Domain Pet", "rex type Dog"},
            id="unnamed individual",
        ),
        pytest.param(
            ":owner a owl:FunctionalProperty .",
            ":rex :owner :ann, :anna . :ann :age 30 .",
            ":anna :age 30",
            {"Functional: owner", "rex owner ann", "rex owner anna", "ann age 30"},
            id="equality and an unknown property",
        ),
        pytest.param(
            "",
            ":a owl:sameAs :b . :c owl:sameAs :b .",
            ":a owl:sameAs :c",
            {"a sameAs b", "c sameAs b"},
            id="no axiom",
        ),
        pytest.param(
            "",
            ':a owl:sameAs :b ; rdfs:label "A b"@en .',
            ':b rdfs:label "A b"@en',
            {"a sameAs b", 'a label "A b"@en'},
            id="shared label",
        ),
        pytest.param(
            "",
            ":a owl:sameAs :b ; a :Unheard .",
            ":b a :Unheard",
            {"a sameAs b", "a type Unheard"},
            id="shared class",
        ),
        pytest.param(
            CLASH,
            ":rex a :Dog . :nemo a :Fish .",
            ":rex owl:differentFrom :nemo",
            {"Dog DisjointWith Fish", "rex type Dog", "nemo type Fish"},
            id="difference",
        ),
        pytest.param(
            ":age rdfs:subPropertyOf :number .",
            ":rex :age 7, 8 .",
            ':rex :number "07"^^xsd:int',
            {"age SubPropertyOf number", "rex age 7"},
            id="literal by value",
        ),
        pytest.param(
            ":age rdfs:domain :Pet .",
            ":rex :age 7 .",
            ":rex a :Pet",
            {"age Domain Pet", "rex age 7"},
            id="domain of a literal",
        ),
        pytest.param(
            ":Dog rdfs:subClassOf [ owl:onProperty :legs ; owl:hasValue 4 ] .",
            ":rex a :Dog .",
            ":rex :legs 4",
            {"Dog SubClassOf legs value 4", "rex type Dog"},
            id="literal of an axiom",
        ),
        pytest.param(
            ":owner rdfs:range :Human .",
            ":rex :owner _:someone .",
            "_:someone a :Human",
            {"owner Range Human", "rex owner _:someone"},
            id="blank node",
        ),
        pytest.param(
            ":rex a [ owl:intersectionOf (:Dog :Old) ] .",
            "",
            ":rex a :Old",
            {"rex Type Dog and Old"},
            id="class expression in an assertion",
        ),
        pytest.param(
            "owl:Thing rdfs:subClassOf :Known .",
            "",
            ":tom a :Known",
            {"owl:Thing SubClassOf Known"},
            id="true of everything",
        ),
        pytest.param(BY_CASES, ":rex a :Pet, :Fed .", ":rex a :Fed", {"rex type Fed"}, id="asserted"),
        pytest.param("", ":rex :odd 1 .", ":rex :odd 1", {"rex odd 1"}, id="asserted and unknown"),
        pytest.param("", "", ":tom a owl:Thing", set(), id="trivial"),
    ],
)
def test_a_fact_is_explained_by_just_what_it_needs(explain, tbox, data, fact, expected, engine):
    explanation = explain(tbox, data, fact, engine=engine)
    assert lines(explanation) == expected and explanation.report.complete


def test_a_rule_with_a_built_in_is_cited_with_its_file(explain, tmp_path):
    rule = ":age(?x, ?n) ^ swrlb:greaterThan(?n, 10) -> :Old(?x)"
    explanation = explain("", ":rex :age 3, 12 .", ":rex a :Old", rules=rule)
    assert lines(explanation) == {"age(?x, ?n) ^ greaterThan(?n, 10) -> Old(?x)", "rex age 12"}
    assert explanation.axioms[0].file == str(tmp_path / "rules.txt")


def test_a_long_path_is_found_among_many_triples(explain):
    path = "".join(f":n{i} :next :n{i + 1} ." for i in range(12))
    clutter = "".join(f":n{i % 12} :next :leaf{i} ." for i in range(1200))
    explanation = explain(":next a owl:TransitiveProperty .", path + clutter, ":n0 :next :n12")
    assert lines(explanation) == {"Transitive: next"} | {f"n{i} next n{i + 1}" for i in range(12)}


def test_files_and_graphs_are_cited(explain, tmp_path):
    data = "<urn:g> { :Pet rdfs:subClassOf :Fed . :rex :owner :ann } <urn:h> { :rex :owner :ann }"
    tbox = "[ owl:onProperty :owner ; owl:someValuesFrom :Human ] rdfs:subClassOf :Pet . :ann a :Human ."
    explanation, file = explain(tbox, data, ":rex a :Fed"), str(tmp_path / "tbox.ttl")
    assert {axiom.file for axiom in explanation.axioms} == {"<urn:g>", file}
    assert {triple.sources for triple in explanation.triples} == {("<urn:g>", "<urn:h>"), (file,)}


def test_inferred_triples_are_never_premises(tmp_path):
    store, tbox = store_with(":rex a :Dog ."), write(tmp_path / "tbox.ttl", CLASH)
    rdfreason.materialize(store, tbox)
    assert "rex type Dog" in lines(rdfreason.explain(store, ":rex", "a", ":Fed", tbox))


@pytest.mark.parametrize(
    "fact",
    [":rex a :Dog", ":nobody a :Fed", ":rex :likes :tom", ":rex :age 1", ":rex owl:differentFrom :tom"]
    + [":rex owl:sameAs :tom", ":rex a owl:Nothing", ":Fed rdfs:subClassOf :Pet"],
)
def test_a_fact_that_does_not_follow(explain, fact):
    explanation = explain(BY_CASES, ":rex a :Pet .", fact)
    assert (explanation.follows, explanation.axioms, explanation.triples) == (False, (), ())
    assert explanation.report.consistent and explanation.report.complete and not explanation.is_moot()


@pytest.mark.parametrize(
    "fact",
    [
        "no:rex a :Fed",
        ":rex a Unheard",
        "5 a :Fed",
        ":rex a 5",
        ":Pet a owl:Class",
        ":likes rdfs:domain :Cat",
    ],
)
def test_a_bad_triple_is_refused(explain, fact):
    with pytest.raises(rdfreason.InputError):
        explain(BY_CASES, ":rex a :Pet .", fact)


@pytest.mark.parametrize("fact", [":rex a :Fed", ":rex a :Cat", ":rex owl:differentFrom :tom"])
def test_a_contradiction_is_no_explanation(explain, fact):
    explanation = explain(CLASH, ":rex a :Dog, :Fish .", fact)
    assert explanation.is_moot() and len(explanation.report.conflicts) == 1


def test_data_that_breaks_a_rule_is_not_called_consistent(explain):
    rule = ":likes(?x, ?y) -> :Fish(?y)"
    explanation = explain(CLASH, ":rex a :Dog .", ":Fed rdfs:subClassOf :Dog", rules=rule)
    assert explanation.report.consistent is False


@pytest.mark.parametrize("bad", [":rex a :Dog, :Fish .", ":rex a [ owl:intersectionOf (:Dog :Fish) ] ."])
def test_with_skip_the_rest_explains(explain, bad):
    def ask(fact):
        return explain(CLASH + ":Pup rdfs:subClassOf :Dog .", bad + ":bo a :Pet .", fact, on_conflict="skip")

    assert lines(ask(":bo a :Fed")) == {"Pet SubClassOf Fed", "bo type Pet"}
    assert lines(ask(":Pup rdfs:subClassOf :Pet")) == {"Pup SubClassOf Dog", "Dog SubClassOf Pet"}
    lost = ask(":rex a :Dog")
    assert not lost.follows and not lost.is_moot()


@pytest.mark.parametrize(
    ("tbox", "fact", "count"),
    [
        (BY_CASES, ":Pet rdfs:subClassOf :Fed", 3),
        (BY_CASES + ":Fed rdfs:subClassOf :Pet .", ":Pet owl:equivalentClass :Fed", 4),
        (CLASH + ":Odd rdfs:subClassOf :Dog, :Fish .", ":Odd rdfs:subClassOf owl:Nothing", 3),
        (":p owl:inverseOf :q . :q a owl:SymmetricProperty .", ":p rdfs:subPropertyOf :q", 2),
        (":p rdfs:subPropertyOf :q ; rdfs:range xsd:int .", ":p rdfs:subPropertyOf :q", 1),
        (":p rdfs:subPropertyOf :q . :q rdfs:range [ owl:oneOf (1) ] .", "p rdfs:subPropertyOf q", 1),
    ],
)
def test_a_schema_triple_is_explained_by_axioms(explain, tbox, fact, count):
    explanation = explain(tbox, "", fact)
    assert (explanation.follows, len(explanation.axioms), explanation.triples) == (True, count, ())


def test_a_rule_makes_no_subclass(explain):
    assert not explain("", "", ":Cat rdfs:subClassOf :Fed", rules=":Cat(?x) -> :Fed(?x)").follows


def test_the_command_prints_text_json_and_graphviz(tmp_path):
    write(tmp_path / "tbox.ttl", ":name rdfs:domain :Named .")
    hostile = r'"\"]; evil -> x [label=\"\u001b[2J\n<b>\\"'
    write(tmp_path / "data.ttl", f":rex :name {hostile} .")
    rdfreason.materialize(tmp_path / "store", data=tmp_path / "data.ttl")

    def shown(*words):
        done = command("explain", "store", "--tbox", "tbox.ttl", *words, cwd=tmp_path)
        assert done.returncode == 0 and "\x1b" not in done.stdout
        return done.stdout

    first, triple, axiom = shown(":rex", "a", ":Named").splitlines()
    assert (first, axiom) == (":rex a :Named follows from:", "  name Domain Named  [tbox.ttl]")
    assert triple.startswith("  :rex :name ") and triple.endswith("[the default graph]")
    assert shown(":bo", "a", ":Named") == ":bo a :Named does not follow.\n"
    answer = json.loads(shown(":rex", "a", ":Named", "--format", "json"))
    assert answer["follows"] and answer["axioms"] == [{"axiom": "name Domain Named", "file": "tbox.ttl"}]
    picture = shown(":rex", "a", ":Named", "--format", "dot")
    outside_strings = picture.replace("\\\\", "").replace('\\"', "").split('"')[::2]
    assert picture.startswith("digraph") and "evil" in picture and "evil" not in "".join(outside_strings)


@pytest.mark.parametrize("seed", range(10))
def test_an_explanation_entails_its_fact_and_has_no_line_to_spare(tmp_path, seed):
    generator = Generator(seed)
    while True:
        base = Lines(generator.small(), tmp_path)
        store = base.store()
        if rdfreason.materialize(store, base.tbox()).inferred:
            break
    facts = sorted(inferred(store))
    for fact in random.Random(seed).sample(facts, min(2, len(facts))):
        explanation = rdfreason.explain(store, *fact.split(), base.tbox())
        cited = base.cited(explanation.axioms, explanation.triples)
        assert explanation.follows and fact in base.entailed(cited)
        assert not any(fact in base.entailed(fewer) for fewer in each_but_one(cited))


@pytest.mark.parametrize(
    "fact",
    [
        (":a", "owl:topObjectProperty", ":b"),
        (":meets", "rdfs:subPropertyOf", "owl:topObjectProperty"),
        ("owl:bottomObjectProperty", "rdfs:subPropertyOf", ":meets"),
        (":meets", "a", "owl:SymmetricProperty"),
    ],
)
def test_a_triple_with_a_word_of_owl_follows(fact, tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ":Mutual rdfs:subClassOf owl:SymmetricProperty .")
    assert rdfreason.explain(store_with(":meets a :Mutual . :a :meets :b ."), *fact, tbox).follows


def reasoner_of(folder, tbox, data=":tom a :Cat ."):
    return rdfreason.Reasoner(tbox=write(folder / "tbox.ttl", tbox), data=write(folder / "data.ttl", data))


def test_the_lines_go_from_the_subject_to_the_conclusion(tmp_path):
    tbox = """:Wren rdfs:subClassOf :Bird . :Egg rdfs:subClassOf :Cell .
        :Bird rdfs:subClassOf [ owl:onProperty :lays ; owl:someValuesFrom :Egg ] .
        [ owl:onProperty :lays ; owl:someValuesFrom :Cell ] rdfs:subClassOf :Alive .
        :in a owl:TransitiveProperty ."""
    birds = reasoner_of(tmp_path, tbox, ":a :in :end . :m :in :a . :z :in :m .")
    assert [cited.axiom for cited in birds.explain(axiom="Wren SubClassOf Alive").axioms] == [
        "Wren SubClassOf Bird",
        "Bird SubClassOf lays some Egg",
        "Egg SubClassOf Cell",
        "lays some Cell SubClassOf Alive",
    ]
    assert [cited.subject[-2] for cited in birds.explain(":z", ":in", ":end").triples] == ["z", "m", "a"]


def test_further_explanations_differ_in_their_axioms_or_their_triples(tmp_path):
    tbox = ":Dog rdfs:subClassOf :Pet, :Fed . :Pet rdfs:subClassOf :Fed . :eats rdfs:domain :Fed ."
    pets = reasoner_of(tmp_path, tbox, ":rex a :Dog, :Fed ; :eats :meat, :rice .")
    found = pets.explain(":rex", "a", ":Fed", max=9).all_grounds()
    assert sorted((len(each.axioms), len(each.triples)) for each in set(found)) == [
        (0, 1),
        *[(1, 1)] * 3,
        (2, 1),
    ]
    assert len(found) == 5 and pets.explain(axiom="rex Type Fed", max=3).others == tuple(found[1:3])
    words = "explain", "--tbox", "tbox.ttl", "--axiom", "Dog SubClassOf Fed or Pet", "--max", "5"
    answer = json.loads(command(*words, "--format", "json", cwd=tmp_path).stdout)
    assert answer["axiom"] == "Dog SubClassOf Fed or Pet" and answer["fact"] is None
    assert answer["others"] == [
        {"axioms": [{"axiom": "Dog SubClassOf Pet", "file": "tbox.ttl"}], "triples": []}
    ]
    assert command(*words, cwd=tmp_path).stdout.splitlines()[2] == "It also follows from:"
    assert command(*words, "--format", "dot", cwd=tmp_path).stdout.count("shape=note") == 2


@pytest.mark.parametrize(
    "arguments", [{}, {"subject": ":tom"}, {"subject": ":tom", "axiom": "x"}, {"axiom": "x", "max": 0}]
)
def test_a_reasoner_explains_either_a_triple_or_an_axiom(tmp_path, arguments):
    with pytest.raises(rdfreason.InputError, match="either|max"):
        reasoner_of(tmp_path, NOISE).explain(**arguments)
