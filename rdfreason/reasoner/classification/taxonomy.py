"""What follows of the ontology's own names: unsatisfiable classes, and the two hierarchies."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import TypeVar

import numpy as np

from rdfreason.clauses.nominals.named import names_an_individual
from rdfreason.clauses.program import THING, Clause
from rdfreason.columns.arrays import Column, distinct, is_in, joined, pack
from rdfreason.columns.triples import Triples
from rdfreason.elimination.on_demand import TypeChecker
from rdfreason.elimination.types import Types
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.model.axioms import (
    ClassAssertion,
    DifferentIndividuals,
    HasKey,
    NegativeAssertion,
    Rule,
    basic_names,
    parts_of,
)
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.progress import begin
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Statement, reachable_statements
from rdfreason.reading.owl.sorts import OBJECT
from rdfreason.reasoner.audit.gaps import missing_imports, weakened
from rdfreason.reasoner.classification.suppositions import Above, Suppositions
from rdfreason.reasoner.findings import Qualified, of_gaps
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS, CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.report import Approximation

T = TypeVar("T")

_ABOUT_NAMED = Rule | HasKey | ClassAssertion | NegativeAssertion | DifferentIndividuals
"""The axioms that say nothing of an unnamed element, unless a nominal ties it to a named one."""


def depends_on_data(statements: Iterable[Statement]) -> bool:
    """Says whether a nominal or the top property can tie an instance of a class to the data."""
    for axiom in (axiom for statement in statements for axiom in statement.axioms):
        names = basic_names(axiom)
        for part in filter(names_an_individual, parts_of(axiom) if names is None else names[2:]):
            if isinstance(part, Role) or not isinstance(axiom, _ABOUT_NAMED):
                return True
    return False


def classified(
    base: KnowledgeBase,
    facts: Triples,
    classes: Set[str],
    properties: Set[str],
    read: Callable[["Taxonomy"], T],
    statements: Sequence[Statement] | None = None,
) -> Qualified[T]:
    """Gives what `read` takes from the taxonomy of these names. `facts` are some that are known to follow.

    `statements` may leave out those that neither the names nor the data can reach.
    """
    begin("classify")
    statements = base.statements if statements is None else statements

    known: Triples | None = None

    def make() -> Qualified[T]:
        taxonomy = Taxonomy(base, statements, classes, properties, known)
        return Qualified(read(taxonomy), of_gaps(taxonomy.gaps()))

    if depends_on_data(statements):
        known = base.triples(classes | properties | base.ontology.classes | base.ontology.properties) | facts
        return make()
    sorts = [base.ontology.sorts.of(name) for name in sorted(properties)]
    return base.workshop.made("taxonomy", (base.terms, read, statements, classes, properties, sorts), make)


class Taxonomy:
    """Supposes an unnamed instance of each class and property.

    The types alone settle a class whose instance can keep clear of the named individuals. The others are
    supposed in a run on the `known` triples, which are None unless the statements depend on the data.
    """

    def __init__(
        self,
        base: KnowledgeBase,
        statements: Sequence[Statement],
        classes: Set[str],
        properties: Set[str],
        known: Triples | None,
    ) -> None:
        self._base, self._terms, self._known, self._classes = base, base.terms, known, sorted(classes)
        self._properties = sorted(name for name in properties if not name.startswith(v.OWL))
        self._roles = [Role(name) for name in self._properties if OBJECT in base.ontology.sorts.of(name)]
        if known is None:
            usage = Usage([s for s in statements if not all(isinstance(a, _ABOUT_NAMED) for a in s.axioms)])
            premises = Premises(base.terms)
        else:
            usage = Usage(statements, {*classes, *(role.name for role in self._roles)})
            premises = premises_of(known, usage, base.terms)
        self._hierarchy, self._all_suppositions = RoleHierarchy(usage.axioms), list[Suppositions]()
        self._suppositions = self._supposing(usage, premises, classes, self._roles)
        self._compiled = self._suppositions.compiled
        self._name_of = {self._compiled.program.classes[name]: name for name in self._classes}

    def gaps(self) -> list[Approximation]:
        """Gives those of all that has been asked so far."""
        found = list(missing_imports(self._base.files.missing))
        for each in self._all_suppositions:
            found += (
                *weakened(each.compiled.usage.statements, each.compiled.caveats()),
                *each.gaps(self._base),
            )
        return found

    def individuals_met(self) -> Column:
        """Gives, after `triples`, the individuals whose assertions may put a name above another.

        What is entailed of a supposed element holds in every model, so the equals in any one are enough.
        """
        return distinct(joined(self._suppositions.met))

    def unsatisfiable(self) -> list[str]:
        """Gives the classes that can have no instance.

        A good type shows every class in it to be satisfiable, so a mixed order spares most tests.
        """
        inhabited: set[int] = set()
        for atom in sorted(self._name_of, key=lambda atom: zlib.crc32(self._name_of[atom].encode())):
            if atom not in inhabited:
                inhabited.update(self._apart.default(frozenset([THING, atom])) or ())
        rest = [name for atom, name in self._name_of.items() if atom not in inhabited]
        return (
            self._without_an_instance_beside(self._known, rest) if self._known is not None and rest else rest
        )

    def _without_an_instance_beside(self, known: Triples, names: list[str]) -> list[str]:
        """A run on the data may compile again and again, so it gets just the axioms that it can reach."""
        whole = self._compiled.usage
        usage = Usage(
            reachable_statements(whole.statements, {*names, *known.vocabulary(self._terms)}), whole.asked
        )
        suppositions = self._supposing(usage, premises_of(known, usage, self._terms), set(names), [])
        types, atoms = suppositions.compiled.engine.types, suppositions.compiled.program.classes
        tied = {name: frozenset[str]() for name in names if types.default(frozenset([THING, atoms[name]]))}
        supposed = suppositions.superclasses(tied, among=NO_FACTS)
        return [name for name in names if supposed.get(name) is None]

    def _supposing(
        self, usage: Usage, premises: Premises, classes: Set[str], roles: list[Role]
    ) -> Suppositions:
        names = {*classes, *premises.members}, dict.fromkeys([*roles, *premises.links])
        compiled = CompiledAxioms(usage, *names, self._base.workshop.method.for_one_run(), supposing=True)
        self._all_suppositions.append(Suppositions(compiled, premises, may_meet=self._known is not None))
        return self._all_suppositions[-1]

    def triples(self) -> Triples:
        """Gives the hierarchies between distinct names, and without owl:Thing and owl:Nothing."""
        triples = Triples()
        for predicate, hierarchy, everything in (
            (v.SUB_CLASS, self.superclasses().items(), self._classes),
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

    def superclasses(self) -> Above:
        """Gives the classes above each class.

        Types without nominals give an upper bound, and types with what is known of the nominals a lower one.
        Only a class whose bounds differ is supposed in a run on the data.
        """
        found = {name: self._entailed(self._apart, atom) for atom, name in self._name_of.items()}
        if self._known is None:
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
        if self._known is None:
            return self._compiled.engine.types
        return self._with_nominals(Clause.of([-nominal]) for nominal in self._compiled.program.nominals)

    def _known_of_nominals(self) -> Iterator[Clause]:
        with suppress(InconsistentError):
            known = self._suppositions.known_of_nominals()
            yield from (Clause.of([-o, atom]) for o, atoms in known.items() for atom in atoms if atom != o)

    def _with_nominals(self, clauses: Iterable[Clause]) -> Types:
        """Gives the types of the program with these clauses added. The clauses are made first, since a run on
        the way can add to the program."""
        added, program = list(clauses), self._compiled.clauses
        return Types(TypeChecker(replace(program, type_clauses=[*program.type_clauses, *added])))

    def _superproperties(self) -> Iterator[tuple[str, set[str] | None]]:
        known = set(self._properties)

        def told(role: Role) -> set[str]:
            return known.intersection(
                above.name for above in self._hierarchy.above(role) if not above.inverse
            )

        yield from ((name, told(Role(name, data=True))) for name in self._properties)
        yield from self._suppositions.superproperties({role.name: told(role) for role in self._roles}).items()
