"""Classes and properties that are also individuals. If two are the same, they are equivalent."""

from collections.abc import Iterator

import numpy as np

from rdfreason.columns.arrays import joined
from rdfreason.model.axioms import Axiom, Characteristic, HasKey, Rule, SameAtom, Trait, parts_of
from rdfreason.model.concepts import AtLeast, AtMost, Exactly, OneOf
from rdfreason.model.nodes import term_of
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Triple
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import premises_of
from rdfreason.reasoner.shortcuts.sharing import Equalities

_NAMED_INDIVIDUAL = v.OWL + "NamedIndividual"


def may_equate_names(base: KnowledgeBase) -> bool:
    """Says whether a class or a property can turn out to be the same individual as something else."""
    usage, premises = base.usage, premises_of(base.triples(), base.usage, base.terms)
    names = set.union(*classes_and_properties(base))
    is_name = base.terms.among(names)
    if is_name[joined(premises.same)].any():
        return True
    ends = [subjects for subjects, _ in premises.links.values()]
    ends += (objects for role, (_, objects) in premises.links.items() if not role.data)
    ends += (members for columns in premises.members.values() for members in columns)
    has_puns = not names.isdisjoint(usage.individuals) or any(is_name[end].any() for end in ends)
    return has_puns and any(map(_can_equate, usage.axioms))


def equivalences(base: KnowledgeBase, equalities: Equalities) -> Iterator[Triple]:
    """Gives an equivalence for each equality that has a class or a property on its left.

    A name that is declared as an individual, and is no class or property itself, does not become one.
    That is punning, which OWL 2 DL allows and gives no such meaning.
    """
    if not len(equalities.individuals):
        return
    classes, properties = classes_and_properties(base)
    for one, other in _pairs_from(classes, equalities, base):
        yield one, v.EQUIVALENT_CLASS, other
    for one, other in _pairs_from(properties, equalities, base):
        if not v.is_blank(other):
            yield one, v.OWL + "equivalentProperty", other


def pun_warnings(base: KnowledgeBase, equalities: Equalities) -> Iterator[str]:
    """Names each equality to which OWL RL gives a meaning that `equivalences` does not."""
    if not len(equalities.individuals):
        return
    for kind, names in zip(("class", "property"), classes_and_properties(base), strict=True):
        for one, other in sorted(_equal_to(names, equalities, base)):
            if other not in names and _is_declared_individual(other, base):
                yield (
                    f"the {kind} <{one}> is the same as <{other}>, which is declared only as an individual, "
                    f"so it is not used as a {kind}; to get the facts of OWL RL, declare it a {kind} too"
                )


def _equal_to(names: set[str], equalities: Equalities, base: KnowledgeBase) -> Iterator[tuple[str, str]]:
    """Gives each of the names with each other name that it equals."""
    left, right = equalities.pairs(np.flatnonzero(base.terms.among(names)))
    return zip(map(base.terms.name, left.tolist()), map(base.terms.name, right.tolist()), strict=True)


def _pairs_from(names: set[str], equalities: Equalities, base: KnowledgeBase) -> Iterator[tuple[str, str]]:
    for one, other in _equal_to(names, equalities, base):
        if other in names:
            if one < other:  # Equality is symmetric, so the pair also comes the other way round.
                yield one, other
        elif not _is_declared_individual(other, base):
            yield one, other


def _is_declared_individual(name: str, base: KnowledgeBase) -> bool:
    """Gives whether the ontology or the data says that the name is an owl:NamedIndividual."""
    if _NAMED_INDIVIDUAL in base.ontology.graph.types(name):
        return True
    return any(base.source.quads(term_of(name), term_of(v.TYPE), term_of(_NAMED_INDIVIDUAL)))


def classes_and_properties(base: KnowledgeBase) -> tuple[set[str], set[str]]:
    """Gives the names that are used as classes, and those used as properties."""
    ontology, survey = base.ontology, base.survey
    classes = {v.THING, v.NOTHING, *ontology.classes, *survey.classes}
    classes.update(str(value) for _, predicate, value in ontology.facts if predicate == v.TYPE)
    classes.update(base.terms.name(number) for number, _ in base.conclusions.premises.by_object(v.TYPE))
    properties = {*ontology.properties, *survey.predicates, *(triple[1] for triple in ontology.facts)}
    return classes, properties


def _can_equate(axiom: Axiom) -> bool:
    match axiom:
        case HasKey() | Characteristic(_, Trait.FUNCTIONAL | Trait.INVERSE_FUNCTIONAL):
            return True
        case Rule(_, head) if any(isinstance(atom, SameAtom) for atom in head):
            return True
    return any(isinstance(part, AtLeast | AtMost | Exactly | OneOf) for part in parts_of(axiom))
