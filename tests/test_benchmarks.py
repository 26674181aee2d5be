"""The generator of the benchmarks' data."""

from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path

import pytest
from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from benchmarks.answers import TYPE
from benchmarks.university.generate import VARIANTS, data_lines, generate, ontology

SAME_AS = NamedNode("http://www.w3.org/2002/07/owl#sameAs")

pytestmark = pytest.mark.parametrize("variant", VARIANTS)


def generated(variant: str, triples: int, seed: int = 0) -> list[Quad]:
    return list(parse("".join(islice(data_lines(variant, seed), triples)), RdfFormat.N_TRIPLES))


def class_or_property(quad: Quad) -> object:
    return quad.object if quad.predicate.value == TYPE else quad.predicate


def test_the_seed_decides_the_data(variant: str) -> None:
    assert generated(variant, 3000, seed=1) == generated(variant, 3000, seed=1)
    assert generated(variant, 3000, seed=1) != generated(variant, 3000, seed=2)


def test_the_data_has_as_many_distinct_triples_as_asked_for(variant: str, tmp_path: Path) -> None:
    generate(tmp_path, variant, 12_345, seed=0)
    assert len(set(parse(path=tmp_path / "data.nt"))) == 12_345
    assert list(parse(path=tmp_path / "tbox.ttl"))


def test_the_ontology_declares_every_term_of_the_data(variant: str) -> None:
    axioms = parse(ontology(variant), RdfFormat.TURTLE)
    declared = {quad.subject for quad in axioms if quad.predicate.value == TYPE}
    assert {class_or_property(quad) for quad in generated(variant, 10_000)} - {SAME_AS} <= declared


def test_individuals_vary_and_more_data_brings_new_kinds(variant: str) -> None:
    def profiles(triples: int) -> Counter[object]:
        terms_by_subject: dict[object, Counter[object]] = defaultdict(Counter)
        for quad in generated(variant, triples):
            terms_by_subject[quad.subject][class_or_property(quad)] += 1
        return Counter(frozenset(terms.items()) for terms in terms_by_subject.values())

    few, many = profiles(5000), profiles(20_000)
    assert len(many) > 1.5 * len(few) > 200
    assert max(many.values()) < many.total() / 10


def test_people_are_linked_across_universities(variant: str) -> None:
    def university(term: NamedNode) -> str:
        return term.value.split("/")[3]

    links = [
        quad for quad in generated(variant, 20_000) if quad.predicate.value.endswith("#collaboratesWith")
    ]
    assert any(university(quad.subject) != university(quad.object) for quad in links)
