"""The tree as RDF: OWL 2 Mapping to RDF Graphs, section 2, and SWRL's RDF syntax for rules."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count, pairwise
from typing import Any, NamedTuple, TypeAlias
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from rdfreason.reading.syntaxes.rdf_shapes import (
    CARDINALITIES,
    CHARACTERISTICS,
    DISJOINT,
    ENTITY_TYPES,
    LINKS,
    PROPERTY_TYPES,
    SHAPES,
)
from rdfreason.reading.syntaxes.terms import OWL, RDF, RDFS, STANDARD_PREFIXES, SWRL, VARIABLES, XSD
from rdfreason.reading.syntaxes.tree import Anonymous, Node, Tree

# The grammar has ruled out a literal as subject or predicate, which a union type could not express.
_Term: TypeAlias = Any

_NAMESPACES = {**STANDARD_PREFIXES, "swrl": SWRL}
_REIFICATION = ["rdf:type", "owl:annotatedSource", "owl:annotatedProperty", "owl:annotatedTarget"]


class Parsed(NamedTuple):
    quads: list[Quad]
    prefixes: dict[str, str]
    """Those that the text declares."""


def ontology_to_rdf(ontology: Node, source: str, declares_properties: bool = True) -> list[Quad]:
    """Gives the triples of an ontology.

    Blank nodes are named after `source`, so that runs agree and different files do not collide.

    A syntax whose axioms tell object from data properties `declares_properties` by using them.
    """
    writer = _Writer(source, knows_property_sorts=declares_properties)
    writer.ontology(ontology)
    return writer.quads


def rules_to_rdf(rules: Iterable[Node], source: str) -> list[Quad]:
    """Gives the triples of some rules, which leave open whether a property takes individuals or values."""
    writer = _Writer(source, knows_property_sorts=False)
    for rule in rules:
        writer.axiom(rule)
    return writer.quads


@cache
def _iri(name: str) -> NamedNode:
    prefix, _, local = name.partition(":")
    return NamedNode(_NAMESPACES[prefix] + local)


def _is_built_in(name: NamedNode) -> bool:
    return name.value.startswith((OWL, RDF, RDFS, XSD))


def _individuals_in(rule: Node) -> Iterator[Tree]:
    """Gives the constants that the atoms of a rule have as arguments."""
    for side in rule.arguments:
        for atom in side.arguments if isinstance(side, Node) else ():
            assert isinstance(atom, Node)
            for argument in atom.arguments[0 if "Individual" in atom.kind else 1 :]:
                match argument:
                    case Node("NamedIndividual", (name,)) | (NamedNode() as name):
                        yield name


class _Writer:
    def __init__(self, source: str, knows_property_sorts: bool) -> None:
        self.quads: list[Quad] = []
        self._knows_property_sorts = knows_property_sorts
        digest = hashlib.sha256(source.encode(errors="replace")).hexdigest()[:16]
        self._blanks = (BlankNode(f"n{digest}x{number}") for number in count())
        self._anonymous: dict[Anonymous, BlankNode] = {}
        self._declared: set[tuple[str, NamedNode]] = set()
        self._individuals_of_rules: set[Tree] = set()

    def ontology(self, ontology: Node) -> None:
        iris = [part for part in ontology.arguments[:2] if isinstance(part, NamedNode)]
        header = iris[0] if iris else next(self._blanks)
        self._add(header, "rdf:type", _iri("owl:Ontology"))
        for version in iris[1:]:
            self._add(header, "owl:versionIRI", version)
        rules = []
        for part in ontology.arguments:
            match part:
                case Node("Import", (imported,)):
                    self._add(header, "owl:imports", imported)
                case Node("Annotation"):
                    self._annotate(header, [part])
                case Node("DLSafeRule"):
                    rules.append(part)
                case Node():
                    self.axiom(part)
        # Rules come last, when all the declarations that tell the sorts of their atoms are known.
        self._individuals_of_rules = {name for rule in rules for name in _individuals_in(rule)}
        for rule in rules:
            self.axiom(rule)

    def axiom(self, axiom: Node) -> None:
        annotations = axiom.annotations
        match axiom.kind, axiom.arguments:
            case "Declaration", (Node(kind, (entity,)),):
                self._declare(kind, entity)
                self._reify("owl:Axiom", (entity, _iri("rdf:type"), _iri(ENTITY_TYPES[kind])), annotations)
            case "SubObjectPropertyOf", (Node("ObjectPropertyChain") as chain, sup):
                self._state(self._term(sup), _iri("owl:propertyChainAxiom"), self._term(chain), annotations)
            case "ObjectPropertyAssertion", (Node("ObjectInverseOf", (role,)), source, target):
                self._state(self._term(target), self._term(role), self._term(source), annotations)
            case kind, arguments:
                self._plain_axiom(kind, list(map(self._term, arguments)), annotations)

    def _plain_axiom(self, kind: str, terms: list[_Term], annotations: Sequence[Tree]) -> None:
        if kind == "DatatypeDefinition":
            self._declare("Datatype", terms[0])  # or it would read as an equivalence of classes
        if kind == "EquivalentClasses":
            for term in (term for term in terms if isinstance(term, NamedNode) and not _is_built_in(term)):
                self._declare("Class", term)  # or the OWL API could not tell it from one of datatypes
        if kind in LINKS:
            # An equivalence with one member says nothing, and needs a triple only to carry annotations.
            for left, right in pairwise(terms * 2 if annotations and len(terms) == 1 else terms):
                self._state(left, _iri(LINKS[kind]), right, annotations)
        elif kind == "ClassAssertion":
            self._state(terms[1], _iri("rdf:type"), terms[0], annotations)
        elif kind in ("ObjectPropertyAssertion", "DataPropertyAssertion", "AnnotationAssertion"):
            self._state(terms[1], terms[0], terms[2], annotations)
        elif kind in CHARACTERISTICS:
            self._state(terms[0], _iri("rdf:type"), _iri(CHARACTERISTICS[kind]), annotations)
        elif kind in DISJOINT and len(terms) == 2:
            self._state(terms[0], _iri(DISJOINT[kind][0]), terms[1], annotations)
        elif kind in DISJOINT:
            self._annotate(self._describe(f"{DISJOINT[kind][1]} owl:members*", terms), annotations)
        elif kind in ("DisjointUnion", "HasKey"):
            predicate = "owl:hasKey" if kind == "HasKey" else "owl:disjointUnionOf"
            self._state(terms[0], _iri(predicate), self._list(terms[1:]), annotations)
        else:
            self._annotate(self._describe(SHAPES[kind], terms), annotations)

    def _term(self, tree: Tree) -> _Term:
        if isinstance(tree, Node):
            terms = list(map(self._term, tree.arguments))
            if tree.kind in ENTITY_TYPES:
                return self._entity(tree.kind, terms[0])
            return self._expression(tree.kind, terms)
        if isinstance(tree, Anonymous):
            return self._anonymous.setdefault(tree, next(self._blanks))
        if isinstance(tree, int):
            return Literal(str(tree), datatype=NamedNode(XSD + "nonNegativeInteger"))
        return tree

    def _entity(self, kind: str, entity: NamedNode) -> NamedNode:
        if kind == "Variable" and entity in self._individuals_of_rules:
            # RDF marks a name as a variable everywhere, so the two could not be told apart.
            entity = NamedNode(VARIABLES + quote(entity.value))
        is_property = kind in PROPERTY_TYPES and self._knows_property_sorts
        if kind == "Variable" or (is_property and not _is_built_in(entity)):
            self._declare(kind, entity)
        return entity

    def _expression(self, kind: str, terms: list[_Term]) -> _Term:
        match kind:
            case "ObjectPropertyChain":
                return self._list(terms)
            case "Body" | "Head":
                return self._list(terms, "swrl:AtomList")
            case "ObjectInverseOf":
                return self._untyped(["owl:inverseOf"], terms)
            case "FacetRestriction":
                self.quads.append(Quad(node := next(self._blanks), terms[0], terms[1]))
                return node
            case "ObjectHasSelf":
                return self._describe(SHAPES[kind], [*terms, Literal(True)])
            case "DataSomeValuesFrom" | "DataAllValuesFrom" if len(terms) > 2:
                shape = SHAPES[kind].replace("onProperty", "onProperties")
                return self._describe(shape, [self._list(terms[:-1]), terms[-1]])
            case "ObjectPropertyAtom" | "DataPropertyAtom" if not self._knows_sort(kind, terms[0]):
                return self._untyped(SHAPES[kind].split()[1:], terms)
        if kind not in CARDINALITIES:
            return self._describe(SHAPES[kind], terms)
        plain, qualified, filler = CARDINALITIES[kind]
        shape = f"{plain} owl:onProperty" if len(terms) == 2 else f"{qualified} owl:onProperty {filler}"
        return self._describe(f"owl:Restriction {shape}", terms)

    def _knows_sort(self, atom: str, role: _Term) -> bool:
        """Says whether the kind of a property atom is certain, and not just a guess."""
        sorts = [sort for sort in ("ObjectProperty", "DataProperty") if (sort, role) in self._declared]
        return (
            self._knows_property_sorts or isinstance(role, BlankNode) or sorts == [atom.removesuffix("Atom")]
        )

    def _describe(self, shape: str, terms: list[_Term]) -> BlankNode:
        node_type, *predicates = shape.removesuffix("*").split()
        if shape.endswith("*"):
            last = len(predicates) - 1
            terms = [*terms[:last], self._list(terms[last:])]
        return self._untyped(["rdf:type", *predicates], [_iri(node_type), *terms])

    def _untyped(self, predicates: list[str], terms: list[_Term]) -> BlankNode:
        node = next(self._blanks)
        for predicate, term in zip(predicates, terms, strict=True):
            self._add(node, predicate, term)
        return node

    def _list(self, members: list[_Term], cell_type: str | None = None) -> _Term:
        rest: _Term = _iri("rdf:nil")
        for member in reversed(members):
            rest = self._untyped(["rdf:first", "rdf:rest"], [member, rest])
            if cell_type:
                self._add(rest, "rdf:type", _iri(cell_type))
        return rest

    def _state(self, subject: _Term, predicate: _Term, target: _Term, annotations: Sequence[Tree]) -> None:
        """Adds the main triple of an axiom, with the axiom's annotations."""
        self.quads.append(Quad(subject, predicate, target))
        self._reify("owl:Axiom", (subject, predicate, target), annotations)

    def _annotate(self, subject: _Term, annotations: Sequence[Tree]) -> None:
        for annotation in annotations:
            assert isinstance(annotation, Node)
            triple = subject, *map(self._term, annotation.arguments)
            self.quads.append(Quad(*triple))
            self._reify("owl:Annotation", triple, annotation.annotations)

    def _reify(self, node_type: str, triple: Sequence[_Term], annotations: Sequence[Tree]) -> None:
        if annotations:
            self._annotate(self._untyped(_REIFICATION, [_iri(node_type), *triple]), annotations)

    def _declare(self, kind: str, entity: _Term) -> None:
        if (kind, entity) not in self._declared:
            self._declared.add((kind, entity))
            self._add(entity, "rdf:type", _iri(ENTITY_TYPES[kind]))

    def _add(self, subject: _Term, predicate: str, target: _Term) -> None:
        self.quads.append(Quad(subject, _iri(predicate), target))
