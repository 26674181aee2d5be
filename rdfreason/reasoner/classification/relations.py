"""The entailed `A SubClassOf r some B` between named classes, as triples `A r B`.

A fresh class above ∃r.B is classified with the others for each r and B, and A is below it just if the triple
holds. With several properties that would be too many classes, so one model of each A first shows which B an
r-successor can be at all. That is exact, since what is entailed holds in that model.

    ontology:  Finger SubClassOf partOf some Hand,  Hand SubClassOf Limb
    model:     a finger, whose partOf-successor is a hand and a limb
    tested:    partOf some Hand,  partOf some Limb
"""

from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import THING, Clause
from rdfreason.clauses.reduction import Reduction
from rdfreason.columns.triples import Triples
from rdfreason.elimination.on_demand import TypeChecker
from rdfreason.elimination.types import Types
from rdfreason.errors import InputError
from rdfreason.model.axioms import Range, SubClassOf, signature
from rdfreason.model.concepts import Class, Role, Some
from rdfreason.model.hierarchy import reachable
from rdfreason.progress import begin
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Statement, axioms_of, reachable_statements
from rdfreason.reading.owl.sorts import OBJECT
from rdfreason.reading.syntaxes.rules import Use
from rdfreason.reasoner.classification.direct_relations import direct_relations
from rdfreason.reasoner.classification.hierarchies import only_in_assertions
from rdfreason.reasoner.classification.taxonomy import Taxonomy, classified, depends_on_data
from rdfreason.reasoner.findings import Qualified
from rdfreason.reasoner.knowledge_base import KnowledgeBase

ALL = "all"
MOST_UNFILTERED: float = 1
"""For so many properties it is quicker to test every class than to look at models first."""

_FRESH, _SOURCE = "urn:rdfreason:some:", "--relations"


class Relations(NamedTuple):
    triples: Triples
    unsatisfiable: list[str]
    """These would have every relation, and are given none."""


def properties_meant(typed: Sequence[str], base: KnowledgeBase) -> list[str]:
    known, sorts = base.ontology.properties, base.ontology.sorts

    def links(name: str) -> bool:
        return (
            name in known
            and OBJECT in sorts.of(name)
            and not (v.is_built_in(name) or sorts.is_annotation(name))
        )

    found = set(filter(links, known) if ALL in typed else ())
    for text in (text for text in typed if text != ALL):
        if not links(name := str(base.names.term(text, Use.READ))):
            raise InputError(f"--relations takes an object property of the ontology, and {text} is not one")
        found.add(name)
    return sorted(found)


def entailed_relations(
    base: KnowledgeBase, facts: Triples, typed: Sequence[str], direct: bool
) -> Qualified[Relations]:
    """`typed` are the properties as a user names them, or `ALL`."""
    properties, number = properties_meant(typed, base), base.terms.of_name
    classes = {name for name in base.ontology.classes | only_in_assertions(base)[0] if not v.is_blank(name)}
    begin("classify")
    is_few = len(properties) <= MOST_UNFILTERED
    pairs = sorted(product(properties, classes) if is_few else _possible(base, properties, classes))
    fresh = [f"{_FRESH}{place}" for place in range(len(pairs))]
    definitions = (
        Statement((SubClassOf(Some(Role(role), Class(filler)), Class(name)),), _SOURCE)
        for name, (role, filler) in zip(fresh, pairs, strict=True)
    )

    def as_relations(found: tuple[Triples, list[str]]) -> Relations:
        (lower, upper), unsatisfiable = found[0].pairs(v.SUB_CLASS), found[1]
        numbers = np.array([*map(number, fresh)], np.int32)
        places = np.full(len(base.terms), -1)
        places[numbers] = np.arange(len(numbers))
        is_kept = (places[lower] < 0) & ~np.isin(lower, [*map(number, unsatisfiable)])
        lower, upper, triples = lower[is_kept], upper[is_kept], Triples()
        subjects, which = lower[places[upper] >= 0], places[upper][places[upper] >= 0]
        roles = np.searchsorted(properties, [role for role, _ in pairs])[which]
        fillers = np.array([number(filler) for _, filler in pairs], np.int32)[which]
        for place, name in enumerate(properties):
            triples.add(name, subjects[roles == place], fillers[roles == place])
        if direct:
            (hierarchy := Triples()).add(v.SUB_CLASS, lower[places[upper] < 0], upper[places[upper] < 0])
            triples = direct_relations(triples, hierarchy, axioms_of(base.statements), base.terms)
        return Relations(triples, [name for name in unsatisfiable if name in classes])

    statements = [*base.statements, *definitions]
    return classified(base, facts, {*classes, *fresh}, frozenset(), _read, statements).map(as_relations)


def _read(taxonomy: Taxonomy) -> tuple[Triples, list[str]]:
    return taxonomy.triples(), taxonomy.unsatisfiable()


def _possible(base: KnowledgeBase, properties: list[str], classes: Set[str]) -> set[tuple[str, str]]:
    """Gives each property with each class that its successors have, in a model of every class."""
    marks = {_FRESH + name: name for name in properties}
    axioms = [*axioms_of(base.statements), *(Range(Role(name), Class(mark)) for mark, name in marks.items())]
    program = Reduction(axioms, sorted(classes), [], supposing=True).program()
    apart = [Clause.of([-nominal]) for nominal in program.nominals]
    types = Types(TypeChecker(replace(program, type_clauses=[*program.type_clauses, *apart])))
    roots = {name: types.default(frozenset([THING, program.classes[name]])) for name in sorted(classes)}
    role_of = {atom: marks[name] for name, atom in program.classes.items() if name in marks}
    class_of = {atom: name for name, atom in program.classes.items() if name in classes}
    beside: dict[int, set[int]] = {atom: set() for atom in role_of}
    for type_ in reachable(
        filter(None, roots.values()), lambda x: (domino.neighbour for domino in types.checker.dominoes(x))
    ):
        for atom in role_of.keys() & type_:
            beside[atom] |= type_
    found = {(role_of[mark], class_of[atom]) for mark in beside for atom in class_of.keys() & beside[mark]}
    if (tied := [name for name, root in roots.items() if not root]) and depends_on_data(base.statements):
        # These models hold named individuals, so any name that they or the data can reach may occur.
        names = _reached(base.statements, {*tied, *base.vocabulary})
        found.update(product(names.intersection(properties), names & classes))
    return found


def _reached(statements: Sequence[Statement], vocabulary: Iterable[str]) -> set[str]:
    axioms = axioms_of(reachable_statements(statements, vocabulary))
    return set(vocabulary).union(*map(signature, axioms))
