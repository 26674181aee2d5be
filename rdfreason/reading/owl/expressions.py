"""Class expressions, data ranges and property expressions, from their triples."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar

from rdfreason import limits
from rdfreason.model.concepts import (
    BOTTOM,
    TOP,
    And,
    AtLeast,
    AtMost,
    Class,
    Concept,
    Datatype,
    Exactly,
    HasSelf,
    Literal,
    Not,
    OneOf,
    Only,
    Opaque,
    Or,
    Role,
    RoleAnd,
    RoleExpression,
    RoleNot,
    RoleOr,
    Some,
    inverse_of,
)
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import MalformedError, Node, OntologyGraph, UnreadableError
from rdfreason.reading.owl.sorts import DATA, OBJECT, Sorts
from rdfreason.reading.owl.spelling import misspelling
from rdfreason.reading.owl.vocabulary import OWL, RDFS, RR, XSD

T = TypeVar("T")

_ANYTHING = (v.THING, RDFS + "Resource", RDFS + "Literal")
_ON_PROPERTY, _SOME = OWL + "onProperty", OWL + "someValuesFrom"
_EXISTENTIAL = {v.TYPE, _ON_PROPERTY, _SOME}
_NOT_PLAIN = ("_:", "http://www.w3.org/", RR)


class Expressions:
    def __init__(self, graph: OntologyGraph, sorts: Sorts) -> None:
        self._graph, self._sorts = graph, sorts
        self._built: dict[tuple[Node, object], tuple[Any, int, int]] = {}
        self._classes: dict[Node, Class] = {}
        self._existentials: dict[tuple[Node, Node], Concept] = {}
        self._object_role = cache(self.role)
        self._open: dict[tuple[Node, object], list[int]] = {}

    def concept(self, node: Node, sort: bool = OBJECT) -> Concept:
        """Gives the class expression of a node, or its data range with the named datatypes written out."""
        if sort == OBJECT and (known := self._classes.get(node)):
            return known
        if node in _ANYTHING and (sort == DATA or node != RDFS + "Literal"):
            return TOP
        if node == v.NOTHING:
            return BOTTOM
        if isinstance(node, Literal) or (sort == OBJECT and self._sorts.is_data_range(node)):
            return self._opaque(node, "a literal or a datatype stands where a class should")
        if sort == OBJECT and not v.is_blank(node):
            return self._classes.setdefault(node, Class(node))
        if sort == OBJECT and not self._open and (existential := self._named_existential(node)):
            return existential
        return self._nested((node, sort), lambda: self._anonymous(node, sort))

    def definitions(self, node: str, predicate: str, sort: bool) -> Iterator[Concept]:
        """Gives the expressions that a node's triples with this constructor define it as."""
        for value in self._graph.objects(node, predicate):
            try:
                yield self._constructed(node, predicate.removeprefix(OWL), value, sort)
            except UnreadableError as error:
                yield self._opaque(node, str(error))

    def role(self, node: Node, sort: bool = OBJECT) -> RoleExpression:
        if isinstance(node, Literal):
            raise UnreadableError("a literal stands where a property should")
        if node in v.STAND_INS:
            return Role(v.STAND_INS[node], data=sort)
        if v.is_reserved(node):
            raise UnreadableError(f"{self._graph.text(node)} is not a property of OWL 2")
        if not v.is_blank(node):
            return Role(node, data=sort)
        return self._nested((node, Role), lambda: self._anonymous_role(node))

    def role_definitions(self, node: str, predicate: str) -> Iterator[RoleExpression]:
        for value in self._graph.objects(node, predicate):
            if predicate == OWL + "inverseOf":
                yield inverse_of(self.role(value))
            elif predicate == RR + "complementOf":
                yield RoleNot(self.role(value))
            else:
                connective = RoleOr if predicate == RR + "unionOf" else RoleAnd
                yield connective(tuple(map(self.role, self._graph.items(value))))

    def only(self, node: Node, *predicates: str) -> Node:
        """Gives the one object that the node has for these predicates, or raises `UnreadableError`."""
        found = [value for predicate in predicates for value in self._graph.objects(node, predicate)]
        if len(found) != 1:
            count = "more than one" if found else "no"
            raise UnreadableError(f"it has {count} {self._graph.text(predicates[0])}")
        return found[0]

    def _opaque(self, node: Node, reason: str) -> Opaque:
        return Opaque(self._graph.text(node), reason, str(node))

    def _named_existential(self, node: str) -> Concept | None:
        """Gives ∃R.B if the node is just that with two names, by a shorter way than other expressions."""
        about = self._graph.about(node)
        if about.keys() != _EXISTENTIAL or len(about[_ON_PROPERTY]) + len(about[_SOME]) != 2:
            return None
        key = name, filler = about[_ON_PROPERTY][0], about[_SOME][0]
        if key not in self._existentials:
            if not all(isinstance(part, str) and not part.startswith(_NOT_PLAIN) for part in key):
                return None
            if self._sorts.of_filler(name, filler) != OBJECT:
                return None
            self._existentials[key] = Some(self._object_role(name), self.concept(filler))
        return self._existentials[key]

    def _nested(self, key: tuple[Node, object], build: Callable[[], T]) -> T:
        """Builds each node once, and watches the depth and the size that sharing can hide."""
        if key in self._open:
            raise MalformedError("an expression contains itself")
        if key not in self._built and len(self._open) <= limits.NESTING:
            self._open[key] = measure = [1, 1]
            try:
                self._built[key] = build(), measure[0], measure[1]
            finally:
                del self._open[key]
        if key not in self._built or self._built[key][1] > limits.NESTING:
            raise MalformedError(f"an expression is nested deeper than the limit of {limits.NESTING}")
        built, depth, size = self._built[key]
        if size > limits.EXPRESSION_SIZE:
            raise MalformedError(f"an expression has more parts than the limit of {limits.EXPRESSION_SIZE:,}")
        if self._open:
            outer = next(reversed(self._open.values()))
            outer[:] = max(outer[0], depth + 1), outer[1] + size
        return built

    def _anonymous(self, node: str, sort: bool) -> Concept:
        about = self._graph.about(node)
        if v.is_built_in(node):
            return Datatype(node)
        found = self._all_definitions(node, sort) if v.is_blank(node) else self._datatype_definitions(node)
        if len(found) > 1:
            # Each of them holds of its instances, and the opaque part keeps anything from becoming one.
            return And((*found, self._opaque(node, "one node is given several definitions")))
        if found:
            return found[0]
        if sort == DATA or about.keys() & v.PARTS or OWL + "Restriction" in self._graph.types(node):
            return self._opaque(node, "the expression lacks a part")
        return Class(node)

    def _all_definitions(self, node: str, sort: bool) -> list[Concept]:
        constructors = sorted(self._graph.about(node).keys() & v.CONSTRUCTORS)
        return [concept for predicate in constructors for concept in self.definitions(node, predicate, sort)]

    def _datatype_definitions(self, name: str) -> list[Concept]:
        aliases = sorted(alias for alias in self._sorts.aliases(name) if isinstance(alias, str))
        found: list[Concept] = []
        for alias in aliases:
            is_its_own = v.is_built_in(alias) or v.is_blank(alias)
            found += [self.concept(alias, DATA)] if is_its_own else self._all_definitions(alias, DATA)
        return list(dict.fromkeys(found)) or [Datatype(name)]

    def _anonymous_role(self, node: str) -> RoleExpression:
        predicates = sorted(self._graph.about(node).keys() & {OWL + "inverseOf", *v.ROLE_CONSTRUCTORS})
        found = [role for predicate in predicates for role in self.role_definitions(node, predicate)]
        # With several inverses it is the inverse of the first, and each other one is an axiom.
        if len(found) != 1 and predicates != [OWL + "inverseOf"]:
            raise UnreadableError("a blank node stands for a property, without exactly one definition")
        return found[0]

    def _constructed(self, node: str, constructor: str, value: Node, sort: bool) -> Concept:
        match constructor:
            case "intersectionOf" | "unionOf":
                operands = tuple(self.concept(item, sort) for item in self._graph.items(value))
                return And(operands) if constructor == "intersectionOf" else Or(operands)
            case "complementOf" | "datatypeComplementOf":
                return Not(self.concept(value, sort))
            case "oneOf":
                members = tuple(self._graph.items(value))
                if any(isinstance(member, Literal) != sort for member in members):
                    raise UnreadableError("an enumeration mixes individuals and literals")
                return OneOf(members) if members else BOTTOM
            case "onDatatype":
                return self._restricted_datatype(node, value)
        if sort == DATA:
            raise UnreadableError("a class stands where a datatype should")
        return self._restriction(node, constructor, value)

    def _restriction(self, node: str, constructor: str, value: Node) -> Concept:
        name = self.only(node, OWL + "onProperty")
        if constructor == "hasValue":
            if isinstance(value, Literal) and v.is_blank(name):
                raise UnreadableError("a property expression cannot have a literal for its value")
            if name == v.TYPE and not isinstance(value, Literal):
                return self.concept(value)
            return Some(self.role(name, isinstance(value, Literal)), OneOf((value,)))
        if constructor == "hasSelf":
            if not isinstance(value, Literal) or value.lexical.strip() not in ("true", "1"):
                raise UnreadableError("hasSelf takes only the value true")
            return HasSelf(self.role(name))
        if constructor in ("someValuesFrom", "allValuesFrom"):
            return (Some if constructor == "someValuesFrom" else Only)(*self._role_and_filler(name, value))
        qualifiers = OWL + "onClass", OWL + "onDataRange"
        is_qualified = "ualified" in constructor or not self._graph.about(node).keys().isdisjoint(qualifiers)
        for word in () if is_qualified else self._graph.about(node):
            # With its qualifier misspelt, the restriction would count all neighbours, and give wrong facts.
            if misspelling(word) or word.lower().endswith(("#onclass", "#ondatarange")):
                raise UnreadableError(f"{self._graph.text(word)} is not a word of OWL 2")
        filler = self.only(node, *qualifiers) if is_qualified else v.RESOURCE
        kind = (
            AtLeast if constructor.startswith("min") else AtMost if constructor.startswith("max") else Exactly
        )
        return kind(_count(value), *self._role_and_filler(name, filler))

    def _role_and_filler(self, name: Node, filler: Node) -> tuple[RoleExpression, Concept]:
        sort = OBJECT if v.is_blank(name) else self._sorts.of_filler(name, filler)
        sort = self._sorts.likeliest(name) if sort is None else sort
        return self.role(name, sort), self.concept(filler, sort)

    def _restricted_datatype(self, node: str, base: Node) -> Concept:
        facets = []
        for holder in self._graph.items(self.only(node, OWL + "withRestrictions")):
            given = [
                (p, o) for p, objects in self._graph.about(holder).items() for o in objects if p != v.TYPE
            ]
            for facet, bound in given or [(XSD + "facet", "")]:
                if not isinstance(bound, Literal):
                    raise UnreadableError(
                        f"the facet {self._graph.text(holder)} is unknown, or its value unusable"
                    )
                facets.append((facet, bound))
        return _with_facets(self.concept(base, DATA), tuple(facets))


def _with_facets(data_range: Concept, facets: tuple[tuple[str, Literal], ...]) -> Concept:
    """Gives the range with the facets on each of its datatypes, since a bound's meaning depends on that."""
    match data_range:
        case Datatype(name, own):
            return Datatype(name, own + facets)
        case And(operands) | Or(operands) if operands:
            return type(data_range)(tuple(_with_facets(operand, facets) for operand in operands))
    return And((data_range, Datatype(RDFS + "Literal", facets)))


def _count(value: Node) -> int:
    digits = value.lexical.strip().removeprefix("+").removesuffix(".0") if isinstance(value, Literal) else ""
    if not (digits.isascii() and digits.isdigit()):
        raise UnreadableError("a cardinality is not a whole number of zero or more")
    if len(digits) > 100:
        raise UnreadableError("a cardinality has more than 100 digits")
    return int(digits)
