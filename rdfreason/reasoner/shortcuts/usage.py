"""How some statements use each property, which decides how much of its triples an engine must see.

A use is *plain* if it is a domain, a range that is a datatype, or a place in the property hierarchy. Any
other use is *intricate*.

A property with nothing but domains needs only its subjects. That is exact since no axiom looks at its
objects, and a domain holds of a subject whatever the object is.

    ontology:  wrote Domain Author
    data:      :ann :wrote :a, :b, :c
    engine:    :ann a :Author
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property, lru_cache, partial

from rdfreason.model.axioms import (
    Axiom,
    ClassAssertion,
    DifferentIndividuals,
    Domain,
    EquivalentProperties,
    NegativeAssertion,
    Range,
    Rule,
    SubClassOf,
    SubPropertyOf,
    UniqueNames,
    arguments,
    basic_names,
    parts_of,
    signature,
)
from rdfreason.model.concepts import (
    BOTTOM_DATA_ROLE,
    BOTTOM_ROLE,
    Class,
    Concept,
    Datatype,
    Literal,
    OneOf,
    Role,
    RoleExpression,
    parts,
)
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.reading.owl.full import SPECIAL_NAMES
from rdfreason.reading.owl.ontology import Statement, axioms_of
from rdfreason.values.spaces import Value, is_known_datatype, value_of


class Usage:
    """A use is *plain* if it is a domain, a range that is just a datatype, or a place in the hierarchy.

    The engine sees all triples of the classes and properties that are `asked`, however they are used.
    """

    def __init__(self, statements: Sequence[Statement], asked: Set[str] = frozenset()) -> None:
        self.statements, self.asked = statements, asked
        self.axioms = axioms_of(statements)
        self._hierarchy = RoleHierarchy(self.axioms)
        self._above = lru_cache(4096)(partial(_above, self._hierarchy))
        self.classes: set[str] = set()
        self.roles = {BOTTOM_ROLE, BOTTOM_DATA_ROLE}
        self.intricate = set(self.roles)
        """The roles with a use that is not plain."""
        self.one_sided: set[Role] = set()
        """Those with such a use that leaves out the property's other sort."""
        self.datatypes: dict[str, list[str]] = defaultdict(list)
        self.individuals: set[str] = set()
        self.literals: set[Literal] = set()
        self._beyond_domains = {BOTTOM_ROLE.name, BOTTOM_DATA_ROLE.name}
        self._tested: set[str] = set()
        """The unknown datatypes that an axiom asks about. A range puts its literals into those."""
        self._domains: dict[Role, list[str]] = defaultdict(list)
        self._domain_names: dict[Concept, str] = {}
        seen: set[tuple[Concept | Role, ...]] = set()
        for statement in statements:
            if len(statement.axioms) == 1 and (names := basic_names(statement.axioms[0])):
                # A ⊑ ∃R.B says the same about R whatever its classes are.
                self.classes.update((names[0].name, names[1].name))
                if names[2:] in seen:
                    continue
                seen.add(names[2:])
            intricate = {role for axiom in statement.axioms for role in self._note(axiom)}
            self.intricate |= intricate
            self.one_sided |= {
                role for role in intricate if Role(role.name, data=not role.data) not in intricate
            }
        for name, datatypes in self.datatypes.items():
            if not self._tested.isdisjoint(datatypes):
                self.intricate.add(Role(name, data=True))
        self.axioms += (SubClassOf(Class(name), concept) for concept, name in self._domain_names.items())
        self.evaluated = {role for role in self.roles if not role.data}
        """The roles whose triples go to the engine."""
        self.evaluated.update(self._hierarchy.above(*(role for role in self.intricate if role.data)))
        self.classes |= asked
        self._beyond_domains |= asked
        self.evaluated.update(Role(name, data=data) for name in asked for data in (False, True))

    @cached_property
    def spellings(self) -> dict[Value, Literal]:
        return {value_of(literal): literal for literal in sorted(self.literals)}

    @cached_property
    def has_unique_names(self) -> bool:
        return UniqueNames() in self.axioms

    def is_owl_full(self) -> bool:
        """Says whether an axiom is about a word of OWL itself, such as `rdf:type`."""
        return not SPECIAL_NAMES.isdisjoint(role.name for role in self.roles) or bool(
            SPECIAL_NAMES & self.classes
        )

    def needs_objects(self, name: str) -> bool:
        """Says whether an axiom or a question looks at the objects of the property, and not just its
        subjects."""
        return name in self._beyond_domains

    def super_properties(self, name: str) -> set[str]:
        return {role.name for role in self._above(name) if not role.inverse} - {name}

    def domain_classes(self, name: str) -> set[str]:
        """Gives the classes that hold every subject of the property. A domain that is an expression is given
        a name."""
        return {domain for role in self._above(name) for domain in self._domains.get(role, ())}

    def _note(self, axiom: Axiom) -> list[Role]:
        """Records what the axiom mentions, and gives the roles of which it is no plain use."""
        everything = list(parts_of(axiom))
        self.classes.update(part.name for part in everything if isinstance(part, Class))
        for constant in constants_of(axiom):
            if isinstance(constant, Literal):
                self.literals.add(constant)
            else:
                self.individuals.add(constant)
        self.roles.update(roles := _roles_among(everything))
        match axiom:
            case Domain(Role() as role, concept):
                self._domains[role].append(self._name_of(concept))
                roles = _roles_among([*parts(concept), *([role] if role.inverse else [])])
            case Range(Role(data=False) as role, concept):
                self._domains[role.inverted()].append(self._name_of(concept))
        self._beyond_domains.update(role.name for role in roles)
        match axiom:
            case Range(Role(name, data=True), Datatype(datatype, ())):
                self.datatypes[name].append(datatype)
                return []
            case SubPropertyOf(Role() as a, Role() as b) | EquivalentProperties(Role() as a, Role() as b):
                return roles if a.inverse or b.inverse else []
        self._tested.update(
            part.name
            for part in everything
            if isinstance(part, Datatype) and not is_known_datatype(part.name)
        )
        return roles

    def _name_of(self, concept: Concept) -> str:
        if isinstance(concept, Class):
            return concept.name
        return self._domain_names.setdefault(concept, f"_:domain {len(self._domain_names)}")


def _above(hierarchy: RoleHierarchy, name: str) -> list[Role]:
    return hierarchy.above(Role(name), Role(name, data=True))


def _roles_among(expressions: list[Concept | RoleExpression]) -> list[Role]:
    return [Role(part.name, data=part.data) for part in expressions if isinstance(part, Role)]


def names_of(axioms: Iterable[Axiom]) -> set[str]:
    """Gives the classes, the properties and the individuals of the axioms."""
    return {n for axiom in axioms for n in (*signature(axiom), *constants_of(axiom)) if isinstance(n, str)}


def constants_of(axiom: Axiom) -> Iterator[str | Literal]:
    """Gives the individuals and the literals that an axiom names."""
    yield from (member for part in parts_of(axiom) if isinstance(part, OneOf) for member in part.members)
    match axiom:
        case ClassAssertion(individual):
            yield individual
        case NegativeAssertion(subject, _, target):
            yield from (subject, target)
        case DifferentIndividuals(members):
            yield from members
        case Rule(body, head):
            yield from (a for atom in body + head for a in arguments(atom) if isinstance(a, str | Literal))
