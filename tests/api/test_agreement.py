"""The public functions reach the reasoner in different ways, and must say the same of one input."""

import random
from itertools import product

import pytest

from rdfreason.model.axioms import SubClassOf
from rdfreason.model.concepts import Class
from tests.support.answers import Input
from tests.support.generated_turtle import PROPERTIES, turtle
from tests.support.knowledge_bases import CLASSES, DATA_PROPERTIES, Generator, of_any_kind

SEEDS = range(6, 21)


def assert_agree(one, other):
    """An incomplete answer may lack facts, and may overlook a contradiction, but has nothing more."""
    for some, whole in ((one, other), (other, one)):
        if whole.complete and whole.facts is not None:
            assert some.facts is not None and some.facts - whole.facts == set()


def selected(said, select):
    """Gives what `select` makes of each fact, unless that is false."""
    return said._replace(facts=said.facts and {x for fact in said.facts if (x := select(*fact))})


def having(said, *predicates):
    return selected(said, lambda s, p, o: p in predicates and (s, p, o))


@pytest.mark.parametrize("seed", SEEDS)
def test_they_agree_on_the_facts(seed, tmp_path):
    base, chance = of_any_kind(seed), random.Random(seed)
    given = Input.of(base, tmp_path)
    written = given.materialize()
    assert_agree(given.infer(), written)
    assert_agree(given.query("?s ?p ?o"), written)
    names = [f"i{node}" for node in range(base.size)]
    new = sorted((written.facts or set()) - given.stated, key=str)
    types = list(product(names, ["type"], CLASSES))
    links = list(product(names, [*PROPERTIES, "sameAs"], names))
    values = [(s, p, o) for s in names for p in DATA_PROPERTIES for _, q, o in new if q in DATA_PROPERTIES]
    others = [fact for fact in chance.choice([types, links, values or types]) if fact[0] != fact[2]]
    for fact in (chance.choice(new or types), chance.choice(others)):
        _, predicate, target = fact
        if predicate == "type":
            assert_agree(given.ask(target), selected(written, lambda s, *f, fact=fact: f == fact[1:] and s))
        else:
            word = "owl:sameAs" if predicate == "sameAs" else f":{predicate}"
            assert_agree(given.query(f"?s {word} ?o"), having(written, predicate))
        if written.facts is not None:  # An explanation need not look at a contradiction elsewhere.
            assert_agree(given.explain(fact), written._replace(facts=written.facts & {fact}))


@pytest.mark.parametrize("seed", SEEDS)
def test_they_agree_on_the_hierarchy(seed, tmp_path):
    given, chance = Input.of(of_any_kind(seed), tmp_path), random.Random(seed)
    schema, checked = given.materialize(schema=True), given.check()
    below = having(schema, "subClassOf")
    assert_agree(given.query("?s rdfs:subClassOf ?o"), below)
    one, other = chance.sample(CLASSES, 2)
    assert_agree(given.ask(one, find="subclasses"), selected(below, lambda s, _, o: o == one and s))
    if checked.complete and schema.complete:
        assert (checked.facts is None) == (schema.facts is None)
    if checked.facts is not None:
        assert_agree(given.ask("owl:Nothing", find="subclasses"), checked)
    if schema.facts is not None:
        fact = chance.choice([(one, "subClassOf", other), *sorted(below.facts)])
        assert_agree(given.explain(fact), below._replace(facts=below.facts & {fact}))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_direct_types_are_the_lowest_in_the_hierarchy(seed, tmp_path):
    given = Input.of(of_any_kind(seed), tmp_path)
    schema, direct = given.materialize(schema=True), given.materialize(only="direct-types")
    types = having(schema, "type")

    def is_direct(individual, name):
        lower = (c for c in CLASSES if {(individual, "type", c), (c, "subClassOf", name)} <= schema.facts)
        return all((name, "subClassOf", c) in schema.facts for c in lower)

    lowest = selected(types, lambda s, p, o: ((s, p, o) in given.stated or is_direct(s, o)) and (s, p, o))
    if schema.complete and direct.complete:
        assert having(direct, "type") == lowest
    else:
        assert_agree(having(direct, "type")._replace(complete=False), types)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_class_expression_has_the_instances_of_a_class_that_it_defines(seed, tmp_path):
    base = of_any_kind(seed)
    concept = Generator(-seed, beyond=True).concept(2)
    given = Input.of(base, tmp_path)
    asked = given.instances(turtle(concept))
    base.axioms.append(SubClassOf(concept, Class("Asked")))
    assert_agree(asked, selected(Input.of(base, tmp_path).materialize(), lambda s, _, o: o == "Asked" and s))
