"""`schema=True`: the entailed hierarchies of classes and properties."""

from itertools import permutations

import pytest

import rdfreason
from rdfreason.model.axioms import Rule
from tests.support.generated_turtle import PROPERTIES, Lines
from tests.support.helpers import inferred, reason, store_with, triples, write
from tests.support.knowledge_bases import CLASSES, Generator


@pytest.mark.parametrize("engine", ["scaled", "plain"])
@pytest.mark.parametrize(
    ("tbox", "expected"),
    [
        (
            ":A rdfs:subClassOf [ owl:unionOf (:B :C) ] . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .",
            ":A rdfs:subClassOf :D . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .",
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 2 ] . :p rdfs:domain :B .",
            ":A rdfs:subClassOf :B .",
        ),
        (
            ":A rdfs:subClassOf :B . :B rdfs:subClassOf :A .",
            ":A rdfs:subClassOf :B ; owl:equivalentClass :B ."
            ":B rdfs:subClassOf :A ; owl:equivalentClass :A .",
        ),
        (":A rdfs:subClassOf owl:Nothing . :B a owl:Class .", ":A rdfs:subClassOf :B ."),
        ("owl:Thing rdfs:subClassOf :B . :A a owl:Class .", ":A rdfs:subClassOf :B ."),
        (
            ":p owl:inverseOf :q . :q a owl:SymmetricProperty .",
            ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p .",
        ),
        (
            ":p a owl:DatatypeProperty ; rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r .",
            ":p rdfs:subPropertyOf :q, :r . :q rdfs:subPropertyOf :r .",
        ),
        (
            ":f a owl:FunctionalProperty . :p rdfs:subPropertyOf :f . :q rdfs:subPropertyOf :f ."
            ":p rdfs:domain [ owl:onProperty :q ; owl:someValuesFrom owl:Thing ] .",
            ":p rdfs:subPropertyOf :f, :q . :q rdfs:subPropertyOf :f .",
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue :x ] . :x a :C ."
            "[ owl:onProperty :p ; owl:someValuesFrom :C ] rdfs:subClassOf :B .",
            ":A rdfs:subClassOf :B . :x a :C .",
        ),
    ],
)
def test_the_hierarchies(tmp_path, tbox, expected, engine):
    assert reason(tmp_path, tbox, schema=True, engine=engine)[1] == triples(expected)


def test_stored_triples_are_not_repeated(tmp_path):
    data = "<urn:g> { :A rdfs:subClassOf :B . :p rdfs:subPropertyOf :q }"
    _, facts = reason(tmp_path, ":B rdfs:subClassOf :C .", data, schema=True)
    assert facts == triples(":A rdfs:subClassOf :C . :B rdfs:subClassOf :C .")


def test_a_later_run_never_takes_them_for_axioms(tmp_path):
    store, path = store_with(":x a :A ."), tmp_path / "tbox.ttl"
    rdfreason.materialize(store, write(path, ":A rdfs:subClassOf :B ."), schema=True)
    assert rdfreason.materialize(store, path, schema=True).added == 0
    rdfreason.materialize(store, write(path, ":A rdfs:subClassOf :C ."))
    assert inferred(store) == triples(":x a :C .")


def test_a_rule_makes_no_subclass(tmp_path):
    (rules := tmp_path / "rules.txt").write_text(":A(?x) -> :B(?x)")
    _, facts = reason(tmp_path, ":A a owl:Class . :B a owl:Class .", ":x a :A .", rules=rules, schema=True)
    assert facts == triples(":x a :B .")


@pytest.mark.parametrize("seed", range(12))
def test_the_hierarchies_agree_with_instance_checks(tmp_path, seed):
    generated = Generator(seed).small()
    base = Lines(generated, tmp_path)
    axioms = [path for path, a in zip(base.axioms, generated.axioms, strict=True) if not isinstance(a, Rule)]

    def inclusions(names, fact):
        found = {name: base.entailed([*axioms, fact.format(name)]) for name in names}
        pairs = permutations(names, 2)
        return [(a, b) for a, b in pairs if found[a] is None or triples(fact.format(b)) <= found[a]]

    classes, properties = inclusions(CLASSES, ":i0 a :{} ."), inclusions(PROPERTIES, ":i0 :{} :i1 .")
    expected = [f":{a} rdfs:subClassOf :{b} ." for a, b in classes]
    expected += [f":{a} owl:equivalentClass :{b} ." for a, b in classes if (b, a) in classes]
    expected += [f":{a} rdfs:subPropertyOf :{b} ." for a, b in properties]
    store = store_with("")
    report = rdfreason.materialize(store, base.tbox(), schema=True)
    written = {triple for triple in inferred(store) if "/i" not in triple}
    assert written == triples("".join(expected)) if report.consistent else base.entailed(base.axioms) is None


ONE_OF = ":A rdfs:subClassOf [ owl:oneOf ( :a ) ] . :B a owl:Class . :C a owl:Class . "


@pytest.mark.parametrize(
    ("tbox", "data", "rules", "follows"),
    [
        (ONE_OF, ":a a :B .", "B(?x) -> C(?x)", True),
        (ONE_OF, ":b a :B .", "B(?x) -> C(?x)", False),
        (":A rdfs:subClassOf :B . :C a owl:Class .", ":a a :A .", "B(?x) -> C(?x)", False),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue :a ] ."
            "[ owl:onProperty :p ; owl:someValuesFrom :D ] rdfs:subClassOf :C . :B a owl:Class .",
            ":a a :B .",
            "B(?x) -> D(?x)",
            True,
        ),
    ],
)
def test_explain_agrees_with_the_hierarchy_where_the_data_bears_on_it(tmp_path, tbox, data, rules, follows):
    (path := tmp_path / "rules.txt").write_text(rules)
    report, written = reason(tmp_path, tbox, data, rules=path, schema=True)
    fact = ":A", "rdfs:subClassOf", ":C"
    explanation = rdfreason.explain(store_with(data), *fact, tbox=tmp_path / "tbox.ttl", rules=path)
    assert (report.complete, explanation.report.complete) == (True, True)
    assert (triples(" ".join(fact) + " .") <= written) == explanation.follows == follows


def test_explain_finds_what_equals_share_by_cases(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ":Heir owl:oneOf ( :ann :bob ) .")
    store = store_with(":x a :Heir . :ann a :Tall . :bob a :Tall . :ann a :Fair .")
    assert len(rdfreason.explain(store, ":x", "a", ":Tall", tbox=tbox).triples) == 3
    assert not rdfreason.explain(store, ":x", "a", ":Fair", tbox=tbox).follows


ONE_OF_TWO = ":N rdfs:subClassOf [ owl:oneOf (:a :b) ] ."
ONLY_IN_ASSERTIONS = [
    (ONE_OF_TWO, ":a a :Y, :Z . :b a :Z . :c a :Y .", ":N rdfs:subClassOf :Z ."),
    (ONE_OF_TWO, ":a a :Z . :b owl:sameAs :c . :c a :Z .", ":N rdfs:subClassOf :Z ."),
    ("owl:Thing rdfs:subClassOf :B .", ":a a :Y, :Z .", ":Y rdfs:subClassOf :B . :Z rdfs:subClassOf :B ."),
    (":N rdfs:subClassOf owl:Nothing .", ":a a :Z .", ":N rdfs:subClassOf :Z ."),
    (
        "owl:Thing rdfs:subClassOf [ owl:oneOf (:a :b) ] .",
        ":a a :Y, :Z . :b a :Z .",
        ":Y rdfs:subClassOf :Z .",
    ),
    (
        ":N rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue :o ] . :p a owl:InverseFunctionalProperty .",
        ":a :p :o ; a :Z .",
        ":N rdfs:subClassOf :Z .",
    ),
    (
        ":p rdfs:domain [ owl:oneOf (:a :b) ] ; rdfs:range [ owl:oneOf (:c) ] .",
        ":a :q :c ; :r :c ; :u 1 . :b :q :c .",
        ":p rdfs:subPropertyOf :q .",
    ),
    (
        ":p a owl:ObjectProperty ; rdfs:domain owl:Nothing .",
        ":a :q :b ; :u 1 .",
        ":p rdfs:subPropertyOf :q .",
    ),
]


@pytest.mark.parametrize("engine", ["scaled", "plain"])
@pytest.mark.parametrize("place", ["file", "store"])
@pytest.mark.parametrize(("tbox", "data", "expected"), ONLY_IN_ASSERTIONS)
def test_names_need_no_declaration(tmp_path, tbox, data, expected, place, engine):
    def hierarchies(more):
        inputs = (tbox + more + data, "") if place == "file" else (tbox + more, data)
        report, facts = reason(tmp_path, *inputs, schema=True, engine=engine)
        assert report.complete
        return {fact for fact in facts if "#sub" in fact or "#equivalent" in fact}

    declared = [f"{name} a owl:Class ." for name in (":Y", ":Z") if name in data]
    declared += (f"{name} a owl:ObjectProperty ." for name in (":q", ":r") if name in data)
    assert hierarchies("") == hierarchies("".join(declared)) == triples(expected)
