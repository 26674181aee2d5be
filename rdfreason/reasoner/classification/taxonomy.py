"""What follows of the ontology's own names: unsatisfiable classes, and the two hierarchies."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple, TypeVar

import numpy as np

from rdfreason.clauses.nominals.named import names_an_individual
from rdfreason.clauses.program import THING, Program
from rdfreason.columns.arrays import Column, distinct, is_in, joined, pack
from rdfreason.columns.triples import Triples
from rdfreason.model.axioms import (
    ClassAssertion,
    DifferentIndividuals,
    HasKey,
    NegativeAssertion,
    Rule,
    SubClassOf,
    basic_names,
    parts_of,
)
from rdfreason.model.concepts import TOP, Role, Some
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.progress import begin
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Statement, axioms_of, reachable_statements
from rdfreason.reasoner.audit.gaps import missing_imports, weakened
from rdfreason.reasoner.classification.bounds import Bounds
from rdfreason.reasoner.classification.satisfiability import inhabited
from rdfreason.reasoner.classification.suppositions import Above, Suppositions
from rdfreason.reasoner.findings import Qualified, of_gaps
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.modules import WholeModule
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.report import Approximation

T = TypeVar("T")

_ABOUT_NAMED = Rule | HasKey | ClassAssertion | NegativeAssertion | DifferentIndividuals
"""The axioms that say nothing of an unnamed element, unless a nominal ties it to a named one."""


Probes = Mapping[str, Statement]
"""Fresh classes that are placed only among each other, with their definitions. Those count as no use of a
property, so no further triples reach an engine for them."""


class Probed(NamedTuple):
    above: Above
    met: Column
    """The individuals that an instance of a probe is equal to in some model."""
    program: Program
    hierarchy: RoleHierarchy


NO_PROBES: Probes = MappingProxyType({})


def depends_on_data(statements: Iterable[Statement]) -> bool:
    """Says whether a nominal or the top property can tie an instance of a class to the data."""
    for axiom in (axiom for statement in statements for axiom in statement.axioms):
        names = basic_names(axiom)
        for part in filter(names_an_individual, parts_of(axiom) if names is None else names[2:]):
            if isinstance(part, Role) or not isinstance(axiom, _ABOUT_NAMED):
                return True
    return False


def share_clauses(base: KnowledgeBase, probes: Probes) -> None:
    """Lets a first run on the data compile the whole ontology, so that a taxonomy need not compile it again.

    With axioms about individuals the two need different clauses.
    """
    statements, workshop = base.statements, base.workshop
    if workshop.is_used() or workshop.method.stays or depends_on_data(statements):
        return
    if not any(isinstance(axiom, _ABOUT_NAMED) for statement in statements for axiom in statement.axioms):
        workshop.start_with(WholeModule(base.ontology, statements, probes))


def _object_roles(properties: Set[str], base: KnowledgeBase) -> list[Role]:
    names = sorted(name for name in properties if not name.startswith(v.OWL))
    return [Role(name) for name in names if not base.ontology.sorts.is_data_property(name)]


def _link_demanded(probe: Statement) -> Role | None:
    """Gives the object property, if all that the probe says is that its instances have one."""
    match probe.axioms:
        case (SubClassOf(_, Some(Role(data=False, inverse=False) as role, filler)),) if filler == TOP:
            return role
    return None


def classified(
    base: KnowledgeBase,
    facts: Triples,
    classes: Set[str],
    properties: Set[str],
    read: Callable[["Taxonomy"], T],
    statements: Sequence[Statement] | None = None,
    probes: Probes = NO_PROBES,
) -> Qualified[T]:
    """Gives what `read` takes from the taxonomy of these names. `facts` are some that are known to follow.

    `statements` may leave out those that neither the names nor the data can reach.
    """
    begin("classify")
    statements = base.statements if statements is None else statements

    known: Triples | None = None

    def make() -> Qualified[T]:
        taxonomy = Taxonomy(base, statements, classes, properties, known, probes)
        return Qualified(read(taxonomy), of_gaps(taxonomy.gaps()))

    if depends_on_data(statements):
        known = base.triples(classes | properties | base.ontology.classes | base.ontology.properties) | facts
        return make()
    sorts = [base.ontology.sorts.of(name) for name in sorted(properties)], _object_roles(properties, base)
    inputs = base.terms, read, statements, classes, properties, sorts, probes
    return base.workshop.made("taxonomy", inputs, make)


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
        probes: Probes = NO_PROBES,
    ) -> None:
        self._base, self._terms, self._known, self._classes = base, base.terms, known, sorted(classes)
        self._properties = sorted(name for name in properties if not name.startswith(v.OWL))
        self._roles = _object_roles(properties, base)
        whole = None if known is not None else base.workshop.whole
        if whole and not whole.is_of(statements, probes):
            whole = None
        if known is None:
            usage = (
                whole.usage
                if whole
                else Usage([s for s in statements if not all(isinstance(a, _ABOUT_NAMED) for a in s.axioms)])
            )
            premises = Premises(base.terms)
        else:
            usage = Usage(statements, {*classes, *(role.name for role in self._roles)})
            premises = premises_of(known, usage, base.terms)
        self._hierarchy, self._all_suppositions = RoleHierarchy(usage.axioms), list[Suppositions]()
        usage.axioms += [] if whole else axioms_of(probes.values())
        shared = whole.compiled_for_supposing(classes) if whole and not self._roles else None
        self._suppositions = self._supposing(usage, premises, {*classes, *probes}, self._roles, shared)
        self._compiled, self._bounds = self._suppositions.compiled, Bounds(self._suppositions)
        self._probes = probes

    def gaps(self) -> list[Approximation]:
        """Gives those of all that has been asked so far."""
        found = list(missing_imports(self._base.files.missing))
        for each in self._all_suppositions:
            found += (
                *weakened([*each.compiled.usage.statements, *self._probes.values()], each.compiled.caveats()),
                *each.gaps(self._base),
            )
        return found

    def individuals_met(self) -> Column:
        """Gives, after `triples`, the individuals whose assertions may put a name above another.

        What is entailed of a supposed element holds in every model, so the equals in any one are enough.
        """
        return distinct(joined(self._suppositions.supposer.met))

    def unsatisfiable(self, with_probes: bool = False) -> list[str]:
        """Gives the classes that can have no instance."""
        program = self._compiled.program
        names = [*self._classes, *(self._probes if with_probes else ())]
        name_of = {program.classes[name]: name for name in names}
        found = inhabited(set(name_of), program.type_clauses, self._bounds.apart)
        rest = [name for atom, name in name_of.items() if atom not in found]
        return (
            self._without_an_instance_beside(self._known, rest) if self._known is not None and rest else rest
        )

    def _without_an_instance_beside(self, known: Triples, names: list[str]) -> list[str]:
        """A run on the data may compile again and again, so it gets just the axioms that it can reach.

        For a probe it supposes a link. An unnamed successor would be far harder to place in a finite domain.
        """
        whole, probes = self._compiled.usage, {n: self._probes[n] for n in names if n in self._probes}
        links = {name: role for name, probe in probes.items() if (role := _link_demanded(probe))}
        vocabulary = {*names, *known.vocabulary(self._terms)}
        reached = reachable_statements([*whole.statements, *probes.values()], vocabulary)
        definitions = set(probes.values())
        usage = Usage([statement for statement in reached if statement not in definitions], whole.asked)
        usage.axioms += axioms_of(probes.values())
        premises = premises_of(known, usage, self._terms)
        suppositions = self._supposing(usage, premises, set(names), list(links.values()))
        types, atoms = suppositions.compiled.engine.types, suppositions.compiled.program.classes
        tied = [name for name in names if types.default(frozenset([THING, atoms[name]]))]
        supposed = suppositions.superclasses([name for name in tied if name not in links])
        linked = suppositions.superproperties([links[name].name for name in tied if name in links])
        supposed |= {name: linked.get(role.name) for name, role in links.items()}
        return [name for name in names if supposed.get(name) is None]

    def _supposing(
        self,
        usage: Usage,
        premises: Premises,
        classes: Set[str],
        roles: list[Role],
        shared: CompiledAxioms | None = None,
    ) -> Suppositions:
        names = {*classes, *premises.members}, dict.fromkeys([*roles, *premises.links])
        method = self._base.workshop.method.for_one_run()
        compiled = shared or CompiledAxioms(usage, *names, method, supposing=True, opaque=premises.opaque)
        self._all_suppositions.append(Suppositions(compiled, premises, may_meet=self._known is not None))
        return self._all_suppositions[-1]

    @cached_property
    def above_classes(self) -> Above:
        return self._bounds.above_classes(self._classes)

    def triples(self) -> Triples:
        """Gives the hierarchies between distinct names, and without owl:Thing and owl:Nothing."""
        triples = Triples()
        for predicate, hierarchy, everything in (
            (v.SUB_CLASS, self.above_classes.items(), self._classes),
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

    def probed(self) -> Probed:
        before = len(self._suppositions.supposer.met)
        above = self._bounds.above_classes(self._probes)
        met = distinct(joined(self._suppositions.supposer.met[before:]))
        return Probed(above, met, self._compiled.clauses, self._hierarchy)

    def _superproperties(self) -> Iterator[tuple[str, set[str] | None]]:
        known = set(self._properties)

        def told(role: Role) -> set[str]:
            return known.intersection(
                above.name for above in self._hierarchy.above(role) if not above.inverse
            )

        yield from ((name, told(Role(name, data=True))) for name in self._properties)
        yield from self._bounds.above_properties({role.name: told(role) for role in self._roles}).items()
