"""What follows of the ontology's own names: unsatisfiable classes, and the two hierarchies."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from rdfreason.clauses.nominals.named import names_an_individual
from rdfreason.clauses.program import THING, Caveat, Clause
from rdfreason.columns.arrays import NO_NODES, Column, distinct, is_in, joined, pack
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.elimination.on_demand import TypeChecker
from rdfreason.elimination.types import Types
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import (
    Axiom,
    ClassAssertion,
    DifferentIndividuals,
    HasKey,
    NegativeAssertion,
    Rule,
    parts_of,
)
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Ontology, Statement, reachable_statements
from rdfreason.reading.owl.sorts import OBJECT
from rdfreason.reasoner.compilation import Method
from rdfreason.reasoner.inference import Inference, Reasoner
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.reasoner.suppositions import Above, Suppositions

_ABOUT_NAMED = Rule | HasKey | ClassAssertion | NegativeAssertion | DifferentIndividuals
"""The axioms that say nothing of an unnamed element, unless a nominal ties it to a named one."""


def depends_on_data(statements: Iterable[Statement]) -> bool:
    """Says whether a nominal or the top property can tie an instance of a class to the data."""
    for axiom in (axiom for statement in statements for axiom in statement.axioms):
        for part in filter(names_an_individual, parts_of(axiom)):
            if isinstance(part, Role) or not isinstance(axiom, _ABOUT_NAMED):
                return True
    return False


class _Watching(Reasoner):
    """Notes the individuals that a supposed element is equal to in some model."""

    met: list[Column]

    def infer(self, premises: Premises, supposed: Column = NO_NODES) -> Inference:
        inference = super().infer(premises, supposed)
        for equalities in (inference.equalities, *inference.equalities_in_models):
            self.met.append(np.setdiff1d(equalities.equal_to(supposed), supposed))
        return inference


class Taxonomy:
    """Supposes an unnamed instance of each class and property. `known` are triples that hold, and must be
    all that the axioms can use if these `depends_on_data`.

    The types alone settle a class whose instance can keep clear of the named individuals. The others are
    supposed in a run on the data.
    """

    def __init__(self, ontology: Ontology, terms: Terms, known: Triples, method: Method) -> None:
        self._terms, self._known, self._classes = terms, known, sorted(ontology.classes)
        self._properties = sorted(name for name in ontology.properties if not name.startswith(v.OWL))
        self._roles = [Role(name) for name in self._properties if OBJECT in ontology.sorts.of(name)]
        is_tied, statements = depends_on_data(ontology.statements), ontology.statements
        if not is_tied:
            statements = [s for s in statements if not all(isinstance(a, _ABOUT_NAMED) for a in s.axioms)]
        usage = Usage(
            statements, {*self._classes, *(role.name for role in self._roles)} if is_tied else set()
        )
        premises = premises_of(known, usage, terms) if is_tied else Premises()
        classes, roles = {*self._classes, *premises.members}, dict.fromkeys([*self._roles, *premises.links])
        reasoner = _Watching(usage, terms, classes, roles, method, supposing=True)
        reasoner.met = []
        self._reasoner, self._premises, self._is_tied = reasoner, premises, is_tied
        self._caveats_on_data: dict[Axiom, Caveat] = {}
        self._hierarchy = RoleHierarchy(usage.axioms)
        self._suppositions = Suppositions(reasoner, premises, may_meet=is_tied)
        self._name_of = {reasoner.program.classes[name]: name for name in self._classes}

    @property
    def caveats(self) -> dict[Axiom, Caveat]:
        return self._caveats_on_data | self._reasoner.caveats

    def individuals_met(self) -> Column:
        """Gives, after `triples`, the individuals whose assertions may put a name above another.

        What is entailed of a supposed element holds in every model, so the equals in any one are enough.
        """
        return distinct(joined(self._reasoner.met))

    def unsatisfiable(self) -> list[str]:
        """Gives the classes that can have no instance.

        A good type shows every class in it to be satisfiable, so a mixed order spares most tests.
        """
        inhabited: set[int] = set()
        for atom in sorted(self._name_of, key=lambda atom: zlib.crc32(self._name_of[atom].encode())):
            if atom not in inhabited:
                inhabited.update(self._apart.default(frozenset([THING, atom])) or ())
        rest = [name for atom, name in self._name_of.items() if atom not in inhabited]
        return self._without_an_instance_beside_the_data(rest) if self._is_tied and rest else rest

    def _without_an_instance_beside_the_data(self, names: list[str]) -> list[str]:
        """A run on the data may compile again and again, so it gets just the axioms that it can reach."""
        whole, known, terms = self._reasoner, self._known, self._terms
        vocabulary = {*names, *known.predicates(), *(terms.name(n) for n, _ in known.by_object(v.TYPE))}
        usage = Usage(reachable_statements(whole.usage.statements, vocabulary), whole.usage.asked)
        premises = premises_of(known, usage, terms)
        classes = {*names, *premises.members}
        reasoner = Reasoner(usage, terms, classes, premises.links, whole.method, supposing=True)
        types, atoms = reasoner.compilation.engine.types, reasoner.program.classes
        tied = {name: frozenset[str]() for name in names if types.default(frozenset([THING, atoms[name]]))}
        supposed = Suppositions(reasoner, premises, may_meet=True).superclasses(tied, among=set())
        self._caveats_on_data = reasoner.caveats
        return [name for name in names if supposed.get(name) is None]

    def triples(self) -> Triples:
        """Gives the hierarchies between distinct names, and without owl:Thing and owl:Nothing."""
        triples = Triples()
        for predicate, hierarchy, everything in (
            (v.SUB_CLASS, self._superclasses().items(), self._classes),
            (v.SUB_PROPERTY, self._superproperties(), [role.name for role in self._roles]),
        ):
            rows = [(name, everything if above is None else above) for name, above in hierarchy]
            number = {name: self._terms.of_name(name) for name in {*everything, *self._properties}}
            lower = np.repeat([number[name] for name, _ in rows], [len(above) for _, above in rows])
            upper = np.fromiter(map(number.get, chain.from_iterable(above for _, above in rows)), np.int32)
            triples.add(predicate, lower[lower != upper].astype(np.int32), upper[lower != upper])
        subs, supers = triples.pairs(v.SUB_CLASS)
        mutual = is_in(pack(subs, supers), triples.keys(v.SUB_CLASS))
        triples.add(v.EQUIVALENT_CLASS, subs[mutual], supers[mutual])
        return triples

    def _superclasses(self) -> Above:
        """Gives the classes above each class.

        Types without nominals give an upper bound, and types with what is known of the nominals a lower one.
        Only a class whose bounds differ is supposed in a run on the data.
        """
        found = {name: self._entailed(self._apart, atom) for atom, name in self._name_of.items()}
        if not self._is_tied:
            return found
        types = self._with_nominals(self._known_of_nominals())
        sure = {name: self._entailed(types, atom) for atom, name in self._name_of.items()}
        unsure = {name: above for name, above in sure.items() if above and above != found[name]}
        return sure | self._suppositions.superclasses(unsure, among=set(self._classes))

    def _entailed(self, types: Types, atom: int) -> set[str] | None:
        entailed, name_of = types.entailed(frozenset([THING, atom])), self._name_of
        return None if entailed is None else set(map(name_of.__getitem__, name_of.keys() & entailed))

    @cached_property
    def _apart(self) -> Types:
        """Gives the types of the models that can stand beside any model of the data, since they have no
        nominal."""
        if not self._is_tied:
            return self._reasoner.compilation.engine.types
        return self._with_nominals(Clause.of([-nominal]) for nominal in self._reasoner.program.nominals)

    def _known_of_nominals(self) -> Iterator[Clause]:
        with suppress(InconsistentError):
            known = self._reasoner.asking_for(set()).infer(self._premises).known_of_nominals
            yield from (Clause.of([-o, atom]) for o, atoms in known.items() for atom in atoms if atom != o)

    def _with_nominals(self, clauses: Iterable[Clause]) -> Types:
        """Gives the types of the program with these clauses added. The clauses are made first, since a run on
        the way can add to the program."""
        added, program = list(clauses), self._reasoner.compilation.clauses
        return Types(TypeChecker(replace(program, type_clauses=[*program.type_clauses, *added])))

    def _superproperties(self) -> Iterator[tuple[str, set[str] | None]]:
        known = set(self._properties)

        def told(role: Role) -> set[str]:
            return known.intersection(
                above.name for above in self._hierarchy.above(role) if not above.inverse
            )

        yield from ((name, told(Role(name, data=True))) for name in self._properties)
        yield from self._suppositions.superproperties({role.name: told(role) for role in self._roles}).items()
