"""On generated ontologies, `entails` says what the small models, `ask`, `--schema` and `explain` do."""

from dataclasses import replace
from itertools import permutations, product

import pytest

import rdfreason
from rdfreason.model import axioms as a
from rdfreason.model.concepts import TOP, Class, Role
from rdfreason.model.manchester import Manchester
from tests.support.answers import Input, short
from tests.support.finite_models import refuted
from tests.support.generated_turtle import PROPERTIES, turtle
from tests.support.helpers import write
from tests.support.knowledge_bases import CLASSES, DATA_PROPERTIES, SIMPLE, Generator, between, of_any_kind

SEEDS = [*range(7, 10), *(pytest.param(seed, marks=pytest.mark.more_seeds) for seed in (6, 10, 11))]
WRITER = Manchester(lambda name: f"i{name}" if name.isdecimal() else name.rpartition("#")[2])


def claims_for(base, seed):
    """Gives an axiom of each kind, and some that the ontology's own make likely to follow."""
    some = Generator(-seed, beyond=True)
    choice, role, concept = some.random.choice, some.role, some.concept
    one, other = (str(some.random.randrange(base.size)) for _ in range(2))
    claims = [
        a.SubClassOf(concept(2), concept(1)),
        a.EquivalentClasses(some.atom(), concept(1)),
        a.DisjointClasses((some.atom(), concept(1))),
        choice([a.Domain, a.Range])(role(), concept(1)),
        a.SubPropertyOf(role(), role()),
        a.DisjointProperties((role(), role())),
        a.PropertyChain((role(), role()), role()),
        a.Characteristic(role(), choice(list(a.Trait))),
        a.ClassAssertion(one, concept(2)),
        a.NegativeAssertion(one, role(), other),
        a.HasKey(some.atom(), (role(SIMPLE),)),
        some.rule(),
    ]
    claims += [a.DifferentIndividuals((one, other))] if one != other else []
    if base.values:
        p, q = (Role(name, data=True) for name in some.random.sample(DATA_PROPERTIES, 2))
        claims += a.SubPropertyOf(p, q), a.DisjointProperties((p, q)), a.Range(p, between(0, 3))
        claims += a.Characteristic(p, a.Trait.FUNCTIONAL), a.HasKey(choice([TOP, some.atom()]), (p,))
    inclusions = [axiom for axiom in base.axioms if isinstance(axiom, a.SubClassOf)]
    return claims + [a.SubClassOf(x.sub, choice(inclusions).sup) for x in inclusions[:3]]


def opened(base, folder):
    given = Input.of(base, folder)
    return given, rdfreason.Reasoner(**given.files, data=write(folder / "data.ttl", given.data))


def judged(reasoner, claims, folder):
    variables = " ".join(f":{name} a swrl:Variable ." for name in "xyz")
    return reasoner.entails(write(folder / "file.ttl", variables + "\n".join(map(turtle, claims))))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_axiom_follows_just_if_no_small_model_refutes_it(seed, tmp_path):
    _, reasoner = opened(base := of_any_kind(seed), tmp_path)
    claims, lost = claims_for(base, seed), set()
    for claim in claims if reasoner.report.consistent else ():
        verdict = judged(reasoner, [claim], tmp_path)
        lost.update(verdict.not_entailed)
        # A key or a rule is refuted by further named individuals.
        larger = replace(base, size=base.size + 3) if isinstance(claim, a.HasKey | a.Rule) else base
        if verdict.follows is not None:
            sizes = (2,) if verdict.follows else (2, 6)
            assert verdict.follows != any(refuted(larger, claim, size) for size in sizes), claim
    together = judged(reasoner, claims, tmp_path)
    assert lost - set(together.undecided) == set(together.not_entailed)


@pytest.mark.parametrize("seed", SEEDS)
def test_it_agrees_with_ask_and_the_schema(seed, tmp_path):
    given, reasoner = opened(base := of_any_kind(seed), tmp_path)
    schema = given.materialize(schema=True)
    concept = next(
        c for c in (Generator(-seed - k, beyond=True).concept(2) for k in range(99)) if is_typable(c)
    )
    expected = {}
    for x, y in permutations(CLASSES, 2):
        expected[a.SubClassOf(Class(x), Class(y))] = (x, "subClassOf", y) in (schema.facts or ())
    for x, y in permutations(PROPERTIES, 2):
        expected[a.SubPropertyOf(Role(x), Role(y))] = (x, "subPropertyOf", y) in (schema.facts or ())
    finds = "instances", "subclasses", "superclasses"
    answers = [reasoner.ask(WRITER.expression(concept), find=find) for find in finds]
    instances, below, above = ({*map(short, answer.results or ())} for answer in answers)
    for node, name in product(map(str, range(base.size)), CLASSES):
        expected[a.ClassAssertion(node, concept)] = f"i{node}" in instances
        expected[a.SubClassOf(Class(name), concept)] = name in below
        expected[a.SubClassOf(concept, Class(name))] = name in above
    verdict = judged(reasoner, expected, tmp_path)
    if schema.facts is None:
        assert verdict.follows is None
    elif schema.complete and all(answer.report.complete for answer in answers):
        lost = {cited.axiom for cited in (*verdict.not_entailed, *verdict.undecided)}
        assert lost == {WRITER.axiom(claim) for claim, follows in expected.items() if not follows}


def is_typable(concept):
    """Manchester syntax has no Boolean roles. A name or a link would be cited in other words."""
    text = WRITER.expression(concept)
    return "rr:" not in turtle(concept) and " " in text and " value " not in text and text[0] != "{"


@pytest.mark.parametrize("seed", SEEDS)
def test_an_axiom_is_explained_just_if_it_follows(seed, tmp_path):
    _, reasoner = opened(base := of_any_kind(seed), tmp_path)
    typable = [claim for claim in claims_for(base, seed) if "rr:" not in turtle(claim)]
    for text in map(WRITER.axiom, typable[seed % 2 :: 2] if reasoner.report.consistent else ()):
        verdict, explanation = reasoner.entails(axiom=text), reasoner.explain(axiom=text)
        if verdict.follows is not None and explanation.report.complete:
            assert explanation.follows == verdict.follows, text
