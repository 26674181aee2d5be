"""The axioms that each triple is the root of."""

from collections.abc import Iterator

from rdfreason.model.axioms import (
    Axiom,
    Characteristic,
    ClassAssertion,
    DifferentAtom,
    DifferentIndividuals,
    DisjointClasses,
    DisjointProperties,
    DisjointUnion,
    Domain,
    EquivalentClasses,
    EquivalentProperties,
    HasKey,
    InverseProperties,
    NegativeAssertion,
    PropertyChain,
    Range,
    RoleAtom,
    Rule,
    SameAtom,
    SubClassOf,
    SubPropertyOf,
    Trait,
    Unsupported,
    Variable,
)
from rdfreason.model.concepts import TOP, TOP_DATA_ROLE, TOP_ROLE, Literal, RoleExpression, Some, inverse_of
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.expressions import Expressions
from rdfreason.reading.owl.full import CHAIN_TO_A_VALUE, TIED_TO_EQUALITY
from rdfreason.reading.owl.graph import Node, OntologyGraph, Triple, UnreadableError
from rdfreason.reading.owl.sorts import DATA, OBJECT, Sorts, choices
from rdfreason.reading.owl.swrl import RuleReader
from rdfreason.reading.owl.vocabulary import OWL, SWRL

_X, _Y = Variable("x"), Variable("y")
_EVERYTHING = v.THING, v.RESOURCE


class AxiomReader:
    """Reads axioms from triples. A property that may take individuals and values gets one for each sort."""

    def __init__(self, graph: OntologyGraph, sorts: Sorts) -> None:
        self._graph, self._sorts = graph, sorts
        self._expressions = Expressions(graph, sorts)
        self._rules = RuleReader(graph, sorts, self._expressions)
        self._concept, self._role = self._expressions.concept, self._expressions.role

    def axioms(self, triple: Triple) -> list[Axiom]:
        subject, predicate, value = triple
        try:
            if predicate == v.SUB_CLASS and not self._sorts.is_data_range(subject):
                return [SubClassOf(self._concept(subject), self._concept(value))]
            if len(self._graph.sorts_meant.get(triple, ())) == 1 and self._sorts.is_of_both_sorts(subject):
                return [self._of_one_sort(triple, *self._graph.sorts_meant[triple])]
            return list(self._read(subject, predicate, value))
        except UnreadableError as error:
            return [self.unsupported(triple, str(error))]

    def unsupported(self, triple: Triple, reason: str) -> Unsupported:
        subject, predicate, _ = triple
        # Such a triple says nothing while its subject has no instance.
        is_guarded = predicate in (v.SUB_CLASS, v.SUB_PROPERTY, v.RDFS + "domain", v.RDFS + "range")
        is_users_name = not v.is_blank(subject) and not v.is_built_in(subject)
        triggers = (subject,) if is_guarded and is_users_name else ()
        return Unsupported(self._graph.triple_text(triple), reason, triggers)

    def _of_one_sort(self, triple: Triple, sort: bool) -> Axiom:
        """Reads a triple of OWL 1.1 that is about just one of the two properties with its subject's name."""
        subject, predicate, value = triple
        if predicate == v.RDFS + "domain":
            # A `Domain` would hold for the subjects of both.
            return SubClassOf(Some(self._role(subject, sort), TOP), self._concept(value))
        if predicate == v.RDFS + "range":
            return Range(self._role(subject, sort), self._concept(value, sort))
        raise UnreadableError("OWL 2 cannot keep apart an object and a data property of one name")

    def _read(self, subject: str, predicate: str, value: Node) -> Iterator[Axiom]:
        word = predicate.rpartition("#")[2]
        if predicate == v.TYPE:
            yield from self._typing(subject, value)
        elif predicate in v.CLASS_AXIOMS:
            yield from self._class_axioms(subject, word, value)
        elif predicate in v.PROPERTY_AXIOMS:
            yield from self._property_axioms(subject, word, value)
        elif predicate in v.LIST_AXIOMS:
            yield from self._list_axioms(subject, word, self._graph.items(value))
        elif predicate == OWL + "sourceIndividual":
            target = self._expressions.only(subject, OWL + "targetIndividual", OWL + "targetValue")
            role = self._role(
                self._expressions.only(subject, OWL + "assertionProperty"), isinstance(target, Literal)
            )
            yield NegativeAssertion(_individual(value), role, target)
        elif predicate in (SWRL + "head", SWRL + "body"):
            if self._rules.is_enabled(subject):
                yield from self._rules.rules(subject)
        elif v.is_blank(subject) or self._sorts.is_data_range(subject):
            return
        elif predicate in v.CONSTRUCTORS:
            for definition in self._expressions.definitions(subject, predicate, OBJECT):
                yield EquivalentClasses(self._concept(subject), definition)
        elif predicate in v.ROLE_CONSTRUCTORS:
            for expression in self._expressions.role_definitions(subject, predicate):
                yield EquivalentProperties(self._role(subject), expression)

    def _typing(self, subject: str, value: Node) -> Iterator[Axiom]:
        match v.TRAITS.get(str(value)):
            case None:
                yield ClassAssertion(subject, self._concept(value))
            case Trait.FUNCTIONAL:
                yield from (Characteristic(role, Trait.FUNCTIONAL) for role in self._roles(subject))
            case trait:
                yield Characteristic(self._role(subject), trait)
                if trait is Trait.INVERSE_FUNCTIONAL and not v.is_blank(subject):
                    yield HasKey(TOP, (self._role(subject, DATA),))

    def _class_axioms(self, subject: str, word: str, value: Node) -> Iterator[Axiom]:
        if self._sorts.is_data_range(subject):
            # A definition is written out where the datatype is used.
            is_placed = word == "subClassOf" and (value in _EVERYTHING or self._sorts.is_data_range(value))
            if word != "equivalentClass" and not is_placed:
                raise UnreadableError("a datatype stands where a class should")
            return
        left = self._concept(subject)
        match word:
            case "equivalentClass":
                yield EquivalentClasses(left, self._concept(value))
            case "disjointWith":
                yield DisjointClasses((left, self._concept(value)))
            case "disjointUnionOf":
                yield DisjointUnion(left, tuple(map(self._concept, dict.fromkeys(self._graph.items(value)))))
            case "hasKey":
                names = self._graph.items(value)
                for sorts in choices([self._sorts.likely(name) for name in names]):
                    yield HasKey(left, tuple(map(self._role, names, sorts)))

    def _property_axioms(self, subject: str, word: str, value: Node) -> Iterator[Axiom]:
        role = self._role
        match word:
            case "domain" | "range" if subject in (TOP_ROLE.name, TOP_DATA_ROLE.name):
                if subject == TOP_ROLE.name or word == "domain":
                    yield SubClassOf(TOP, self._concept(value))
                elif self._concept(value, DATA) != TOP:
                    yield Range(TOP_DATA_ROLE, self._concept(value, DATA))
            case "domain":
                yield from (Domain(each, self._concept(value)) for each in self._roles(subject))
            case "range":
                shown = OBJECT if v.is_blank(subject) else self._sorts.of_filler(subject, value)
                for sort in self._sorts.of(subject) if shown is None else [shown]:
                    yield Range(role(subject, sort), self._concept(value, sort))
                if shown == DATA and not self._sorts.is_data_range(value) and self._sorts.has_links(subject):
                    # The undeclared name was taken for a datatype, but to these individuals it is a class.
                    yield Range(role(subject), self._concept(value))
            case "inverseOf" if not v.is_blank(subject) or role(subject) != inverse_of(role(value)):
                yield InverseProperties(role(subject), role(value))
            case "subPropertyOf" if value in (v.SAME_AS, v.DIFFERENT_FROM):
                head = (SameAtom if value == v.SAME_AS else DifferentAtom)(_X, _Y)
                yield Rule((RoleAtom(role(subject), _X, _Y),), (head,))
                yield self.unsupported((subject, v.SUB_PROPERTY, value), TIED_TO_EQUALITY)
            case "subPropertyOf" if value not in (TOP_ROLE.name, TOP_DATA_ROLE.name):
                yield from (SubPropertyOf(*pair) for pair in self._alike(subject, value))
            case "equivalentProperty":
                yield from (EquivalentProperties(*pair) for pair in self._alike(subject, value))
            case "propertyDisjointWith":
                yield from map(DisjointProperties, self._alike(subject, value))
            case "propertyChainAxiom":
                yield from self._chain(self._graph.items(value), subject)

    def _chain(self, names: list[Node], sup: str) -> Iterator[Axiom]:
        if not names:
            raise UnreadableError("a property chain is empty")
        if len(names) == 1:
            yield from (SubPropertyOf(*pair) for pair in self._alike(names[0], sup))
            return
        sorts = [OBJECT] if v.is_blank(sup) or v.is_blank(names[-1]) else self._sorts.likely(names[-1])
        if OBJECT in sorts:
            yield PropertyChain(tuple(map(self._role, names)), self._role(sup))
        if DATA in sorts:
            ends = [Variable(f"x{i}") for i in range(len(names) + 1)]
            roles = [*map(self._role, names[:-1]), self._role(names[-1], DATA)]
            head = RoleAtom(self._role(sup, DATA), ends[0], ends[-1])
            yield Rule(tuple(map(RoleAtom, roles, ends, ends[1:])), (head,))
            text = f"{' o '.join(map(self._graph.text, names))} SubPropertyOf {self._graph.text(sup)}"
            yield Unsupported(text, CHAIN_TO_A_VALUE, () if v.is_blank(names[0]) else (str(names[0]),))

    def _list_axioms(self, subject: str, word: str, listed: list[Node]) -> Iterator[Axiom]:
        types, members = self._graph.types(subject), list(dict.fromkeys(listed))
        if word == "distinctMembers" or OWL + "AllDifferent" in types:
            yield DifferentIndividuals(tuple(map(_individual, members)))
        elif OWL + "AllDisjointClasses" in types:
            yield DisjointClasses(tuple(map(self._concept, members)))
        elif OWL + "AllDisjointProperties" in types:
            yield from map(DisjointProperties, self._alike(*members) if members else ())
        else:
            raise UnreadableError("it has members, but no type to say how they differ")

    def _roles(self, name: Node) -> list[RoleExpression]:
        return [roles[0] for roles in self._alike(name)]

    def _alike(self, *names: Node) -> list[tuple[RoleExpression, ...]]:
        """Gives the properties as roles, once for each sort that the first can have."""
        sorts = (OBJECT,) if any(map(v.is_blank, names)) else self._sorts.of(names[0])
        return [tuple(self._role(name, sort) for name in names) for sort in sorts]


def _individual(node: Node) -> str:
    if isinstance(node, Literal):
        raise UnreadableError("a literal stands where an individual should")
    return node
