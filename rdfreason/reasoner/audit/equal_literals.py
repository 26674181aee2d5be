"""Finds where a limit on the number of values may force a literal of unknown value to equal another.

The two literals then hold of each other's subjects, anywhere in the data, and no engine gives those triples.

    ontology:  Functional: f
    data:      :x :f 5, "V"^^:roman .  :y :g "V"^^:roman
    lacking:   :y :g 5
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress

import numpy as np

from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import Axiom, Characteristic, PropertyChain, RoleAtom, Rule, Trait, parts_of
from rdfreason.model.concepts import AtLeast, AtMost, Role
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises


def maybe_equated(
    unknown: Mapping[str, Set[int]], base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises
) -> Iterator[tuple[Role, int]]:
    """Gives each such counted property with one such literal. `unknown` has those of each property."""
    usage = compiled.usage
    if not (counted := {role for axiom in usage.axioms for role in _counted(axiom)}):
        return
    derived = set(RoleHierarchy(usage.axioms).above(*(r for a in usage.axioms for r in _concluded(a))))
    read = {n for name, own in unknown.items() if Role(name, data=True) in usage.evaluated for n in own}
    if read:
        yield from ((role, min(read, key=base.terms.text)) for role in counted & derived)
    if not (roles := [role for role in counted - derived if unknown.get(role.name)]):
        return
    triples, stated = premises.triples | premises.copies, Triples()
    for role in roles:
        stated.add(role.name, *triples.pairs(role.name))
    values = _with_those_of_equals(stated, base, compiled, premises)
    for role in roles:
        own = unknown[role.name]
        groups = [rivals for rivals in _rivals(values, role.name) if rivals & own]
        places = _places(own & set().union(*groups), triples, base) if groups else {}
        # Nothing is lacking where each already stands wherever the others do. A known value has other
        # spellings, so it is not looked for.
        unlike = (rivals for rivals in groups if len(set(map(places.get, rivals))) > 1)
        if doubtful := [number for rivals in unlike for number in rivals & own]:
            yield role, min(doubtful, key=base.terms.text)


def _counted(axiom: Axiom) -> Iterator[Role]:
    """Gives the data properties whose values the axiom may limit in number."""
    match axiom:
        case Characteristic(Role(data=True) as role, Trait.FUNCTIONAL):
            yield role
    for part in parts_of(axiom):
        is_limit = isinstance(part, AtMost) or (isinstance(part, AtLeast) and part.number > 1)
        if is_limit and isinstance(counted := getattr(part, "role", None), Role) and counted.data:
            yield counted


def _concluded(axiom: Axiom) -> Iterator[Role]:
    """Gives the properties to which the axiom may bring a value from elsewhere."""
    match axiom:
        case PropertyChain(_, Role() as role):
            yield role
        case Rule(_, head):
            yield from (a.role for a in head if isinstance(a, RoleAtom) and isinstance(a.role, Role))


def _with_those_of_equals(
    values: Triples, base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises
) -> Triples:
    """Gives the values that the individuals have in some models, where they may be equal to others."""
    with suppress(InconsistentError):
        inference = compiled.infer(premises, NO_FACTS)
        for equalities in (inference.equalities, *inference.equalities_in_models):
            values = values | equalities.shared(values, base.terms)
    return values


def _rivals(values: Triples, name: str) -> list[set[int]]:
    """Gives the values of each subject that has several."""
    subjects, objects = values.pairs(name)
    rows, found = np.bincount(subjects)[subjects] > 1, defaultdict(set)
    for subject, value in zip(subjects[rows].tolist(), objects[rows].tolist(), strict=True):
        found[subject].add(value)
    return list(found.values())


def _places(
    literals: Set[int], triples: Triples, base: KnowledgeBase
) -> dict[int, frozenset[tuple[str, str]]]:
    """Gives the subjects and predicates that each of the literals stands with, in the files or the store."""
    numbers = sorted(literals)
    places = {
        number: {(str(quad.subject), quad.predicate.value) for quad in base.source.quads(None, None, term)}
        for number, term in zip(numbers, base.terms.rdf_terms(numbers), strict=True)
    }
    for subject, predicate, number in triples.where(lambda _, __, objects: np.isin(objects, numbers)).rows():
        places[number].add((base.terms.text(subject), predicate))
    return {number: frozenset(found) for number, found in places.items()}
