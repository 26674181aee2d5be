"""Which names are datatypes, and which properties take individuals, values or both.

Declarations are optional, so use counts as evidence too.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from copy import copy
from itertools import product
from math import prod

from rdfreason.model.axioms import Trait
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, TOP_ROLE, Literal
from rdfreason.model.hierarchy import reachable
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import MalformedError, Node, OntologyGraph, Triple
from rdfreason.reading.owl.vocabulary import OWL, RDFS, SWRL, XSD

OBJECT, DATA = False, True
"""The sorts, as `Role.data` has them."""

Sampler = Callable[[str], Set[bool]]
"""The sorts of the objects that a property has in the data."""

_OF_OBJECTS = {
    name for name, trait in v.TRAITS.items() if trait not in (Trait.FUNCTIONAL, Trait.INVERSE_FUNCTIONAL)
}
_DECLARED = {OWL + "ObjectProperty": OBJECT, OWL + "DatatypeProperty": DATA}
_ATOMS = {SWRL + "IndividualPropertyAtom": OBJECT, SWRL + "DatavaluedPropertyAtom": DATA}
_FILLERS = v.names(OWL, "someValuesFrom allValuesFrom onClass onDataRange")
_TELLING = v.ROLE_CONSTRUCTORS | {RDFS + "range", SWRL + "head", SWRL + "argument2"}
_TELLING |= v.names(OWL, "inverseOf propertyChainAxiom hasValue hasSelf targetValue targetIndividual")
_CLASS, _ON_PROPERTY = OWL + "Class", OWL + "onProperty"

_BOTH = OBJECT, DATA
_MOST_CHOICES = 16


def choices(likely: Collection[list[bool]]) -> Iterable[Sequence[bool]]:
    """Gives each way to pick one sort from each list.

    If there are too many it gives only the first, and the run reports the sorts that were left out.
    """
    return product(*likely) if prod(map(len, likely)) <= _MOST_CHOICES else [[sorts[0] for sorts in likely]]


def _telling(graph: OntologyGraph, data_ranges: Set[Node]) -> Iterator[Triple]:
    """Gives the triples that can show the sort of a property, without most that repeat another's evidence."""
    kinds = {*_DECLARED, *_OF_OBJECTS, *_ATOMS}
    yield from (triple for triple in graph.having(v.TYPE) if triple[2] in kinds)
    yield from graph.having(*sorted(_TELLING))
    seen = set()
    for triple in graph.having(*sorted(_FILLERS)):
        subject, _, filler = triple
        # All declared classes show the same.
        is_class = _CLASS in graph.types(filler) and not (filler in data_ranges or v.is_built_in(str(filler)))
        if (key := (*graph.objects(subject, _ON_PROPERTY), None if is_class else filler)) not in seen:
            seen.add(key)
            yield triple


class Sorts:
    def __init__(self, graph: OntologyGraph, sample: Sampler) -> None:
        self._graph, self.sample = graph, sample
        self._equivalents: dict[Node, list[Node]] = defaultdict(list)
        self._data_ranges: set[Node] = set()
        self._data_ranges = self._find_data_ranges(graph)
        self.declared: dict[Node, set[bool]] = defaultdict(set)
        self._above: dict[Node, list[Node]] = defaultdict(list)
        self._below: dict[Node, list[Node]] = defaultdict(list)
        self._own: dict[Node, set[bool]] = defaultdict(set)
        for subject, predicate, value in graph.having(v.TYPE, v.SUB_PROPERTY, OWL + "equivalentProperty"):
            if predicate == v.TYPE and value in _DECLARED:
                self.declared[subject].add(_DECLARED[str(value)])
            elif predicate != v.TYPE:
                self._include(subject, value)
                if predicate != v.SUB_PROPERTY:
                    self._include(value, subject)
        for role in (TOP_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, BOTTOM_DATA_ROLE):
            self._own[role.name].add(role.data)
        used: dict[Node, set[bool]] = defaultdict(set)
        for (subject, _, _), sorts in graph.sorts_meant.items():
            used[subject] |= sorts
        in_drafts = list(used)
        self._beside: dict[Node, list[Node]] = defaultdict(list)
        for triple in _telling(graph, self._data_ranges):
            with suppress(MalformedError):  # reported when the axiom is read
                for first, *others in self._sharing_objects(*triple):
                    self._beside[first] += others
                    for other in others:
                        self._beside[other].append(first)
                for name, sort in self._evidence(*triple):
                    (self._own if triple[2] in _DECLARED else used)[name].add(sort)
        for name, sorts in used.items():
            self._own[name] |= sorts
        for name in in_drafts:
            # A tool that does not know the words of OWL 1.1 tends to add a declaration of the other sort.
            if self._own[name] != used[name] >= self._sampled([name]):
                self._own[name] = used[name]
        owners = {sort: [name for name, own in self._own.items() if sort in own] for sort in _BOTH}
        self._inherit = {sort: set(reachable(owners[sort], self._below.__getitem__)) for sort in _BOTH}
        self._from_below: dict[bool, set[Node]] = {sort: set() for sort in _BOTH}
        for sort in _BOTH:
            self.allow([name for name in self._above if sort in (self._evident(name) or _BOTH)], sort)
        self._of_relatives: dict[Node, set[bool]] = {}

    def reading(self, graph: OntologyGraph, added: OntologyGraph) -> "Sorts":
        """Gives the same sorts for a graph that has some `added` expressions, which count as no evidence."""
        sorts = copy(self)
        sorts._graph, sorts._equivalents = graph, defaultdict(list)
        sorts._data_ranges = self._data_ranges | sorts._find_data_ranges(added)
        sorts._equivalents = self._equivalents
        return sorts

    def with_new_names(self, graph: OntologyGraph, known: OntologyGraph) -> "Sorts":
        """Gives these sorts, and those that the graph shows of the names that nothing else knows."""
        sorts, theirs, nodes = copy(self), Sorts(graph, self.sample), known.nodes()
        new = [name for name in list(theirs._own) if name not in nodes and not self._sampled([name])]
        sorts._own = defaultdict(set, self._own | {name: theirs._own[name] for name in new})
        sorts.declared = defaultdict(set, self.declared | {name: theirs.declared[name] for name in new})
        return sorts

    def sampling(self, sample: Sampler) -> "Sorts":
        """Gives the same sorts beside other data, which agrees with all that has been sampled so far."""
        sorts = copy(self)
        sorts.sample, sorts._of_relatives = sample, dict(self._of_relatives)
        return sorts

    def is_data_range(self, node: Node) -> bool:
        return node in self._data_ranges or (
            isinstance(node, str) and (node.startswith(XSD) or node in v.DATATYPES)
        )

    def aliases(self, datatype: Node) -> list[Node]:
        """Gives the datatype and all that is stated to be equivalent to it."""
        return reachable([datatype], self._equivalents.__getitem__)

    def is_defined(self, datatype: Node) -> bool:
        """Says whether the ontology defines which values the datatype has."""
        return len(self.aliases(datatype)) > 1 or not v.CONSTRUCTORS.isdisjoint(self._graph.about(datatype))

    def is_annotation(self, name: Node) -> bool:
        is_marked = name in v.ANNOTATIONS or not v.ANNOTATION_TYPES.isdisjoint(self._graph.types(name))
        return is_marked and not self.declared.get(name)

    def of(self, name: Node) -> tuple[bool, ...]:
        """Gives all the sorts that a property can have: its own, and those of the properties below it."""
        own = self._evident(name) or _BOTH
        return tuple(sort for sort in _BOTH if sort in own or name in self._from_below[sort])

    def allow(self, names: Iterable[Node], sort: bool) -> None:
        """Notes that these properties can get objects of this sort, whatever they are declared to take."""
        self._from_below[sort].update(reachable(names, self._above.__getitem__))

    def is_only(self, name: Node, sort: bool) -> bool:
        """Says whether the property takes only this sort, so that objects of the other are out of place."""
        return self.declared[name] == {sort} or (not self.declared[name] and self.of(name) == (sort,))

    def is_of_both_sorts(self, name: Node) -> bool:
        """Says whether the ontology itself uses the property with individuals and with values."""
        return len(self._own[name]) == len(_BOTH)

    def likely(self, name: Node) -> list[bool]:
        """Gives the sorts that a property is used with, by the nearest evidence.

        This serves an axiom that does not itself show which sort is meant.
        """
        below = reachable([name], self._below.__getitem__)
        found = self._evident(name) or {sort for sub in below for sort in self._own[sub]}
        if len(found) != 1:
            found = self._sampled(below)
        if not found and name not in self._of_relatives:
            related = reachable([name], lambda p: (*self._above[p], *self._below[p], *self._beside[p]))
            shown = self._sampled(related).union(*(self._own[other] for other in related))
            self._of_relatives |= dict.fromkeys(related, shown)
        return sorted(found or self._of_relatives[name]) or [OBJECT]

    def is_data_property(self, name: Node) -> bool:
        """Says whether the hierarchy is to place it among the data properties. That goes for an undeclared
        one too, if there are signs of values and none of individuals."""
        if len(sorts := self.of(name)) == 1:
            return sorts == (DATA,)
        below = reachable([name], self._below.__getitem__)
        has_individuals = any(OBJECT in self._evident(each) for each in below) or self.has_links(name)
        return not has_individuals and self.likely(name) == [DATA]

    def has_links(self, name: Node) -> bool:
        """Says whether the data gives the property, or one below it, an individual for an object."""
        return OBJECT in self._sampled(reachable([name], self._below.__getitem__))

    def likeliest(self, name: Node) -> bool:
        return self.likely(name)[0]

    def of_filler(self, name: Node, filler: Node) -> bool | None:
        """Gives the sort that a range or a filler shows, if it shows one."""
        if self.is_data_range(filler):
            return DATA
        if filler in (v.THING, v.NOTHING, RDFS + "Resource"):
            if filler != v.THING or DATA in self.declared[name]:
                return None
            return OBJECT if self.declared[name] or self._sampled([name]) != {DATA} else None
        is_class = v.is_blank(filler) or not v.CLASS_TYPES.isdisjoint(self._graph.types(filler))
        return DATA if self.declared[name] == {DATA} and not is_class else OBJECT

    def _include(self, sub: Node, sup: Node) -> None:
        self._above[sub].append(sup)
        self._below[sup].append(sub)

    def _sampled(self, names: list[Node]) -> set[bool]:
        return {sort for name in names if isinstance(name, str) for sort in self.sample(name)}

    def _sharing_objects(self, subject: str, predicate: str, value: Node) -> Iterable[list[Node]]:
        """Gives the groups of properties between which a chain or a rule passes or compares objects."""
        graph = self._graph
        if predicate == OWL + "propertyChainAxiom":
            return [[subject, *graph.items(value)[-1:]]]
        groups: dict[Node, list[Node]] = defaultdict(list)
        for body in graph.objects(subject, SWRL + "body") if predicate == SWRL + "head" else ():
            for atom in graph.items(body) + graph.items(value):
                for second in graph.objects(atom, SWRL + "argument2"):
                    groups[second] += graph.objects(atom, SWRL + "propertyPredicate")
        return filter(None, groups.values())

    def _evident(self, name: Node) -> set[bool]:
        return self._own[name] or {sort for sort in _BOTH if name in self._inherit[sort]}

    def _evidence(self, subject: str, predicate: str, value: Node) -> Iterator[tuple[Node, bool]]:
        objects = self._graph.objects
        if predicate == v.TYPE and (value in _DECLARED or value in _OF_OBJECTS):
            yield subject, _DECLARED.get(str(value), OBJECT)
        elif predicate == v.TYPE and value in _ATOMS:
            yield from ((name, _ATOMS[str(value)]) for name in objects(subject, SWRL + "propertyPredicate"))
        elif predicate in (OWL + "inverseOf", v.RR + "complementOf"):
            yield from ((subject, OBJECT), (value, OBJECT))
        elif predicate in v.ROLE_CONSTRUCTORS:
            yield from ((name, OBJECT) for name in (subject, *self._graph.items(value)))
        elif predicate == OWL + "propertyChainAxiom":
            yield from ((name, OBJECT) for name in self._graph.items(value)[:-1])
        elif predicate == OWL + "hasValue":
            yield from ((name, isinstance(value, Literal)) for name in objects(subject, OWL + "onProperty"))
        elif predicate == OWL + "hasSelf":
            yield from ((name, OBJECT) for name in objects(subject, OWL + "onProperty"))
        elif predicate in (OWL + "targetValue", OWL + "targetIndividual"):
            yield from (
                (name, isinstance(value, Literal)) for name in objects(subject, OWL + "assertionProperty")
            )
        elif predicate == SWRL + "argument2" and isinstance(value, Literal):
            yield from ((name, DATA) for name in objects(subject, SWRL + "propertyPredicate"))
        elif predicate in _FILLERS or predicate == RDFS + "range":
            for name in objects(subject, OWL + "onProperty") if predicate in _FILLERS else [subject]:
                if (sort := self.of_filler(name, value)) is not None and not self.is_annotation(name):
                    yield name, sort

    def _find_data_ranges(self, graph: OntologyGraph) -> set[Node]:
        found: list[Node] = []
        built_on: dict[Node, list[Node]] = defaultdict(list)
        found += (subject for subject, _, kind in graph.having(v.TYPE) if kind in v.DATATYPE_TYPES)
        for subject, predicate, value in graph.having(v.EQUIVALENT_CLASS, *(v.CONSTRUCTORS - v.RESTRICTIONS)):
            if predicate in (OWL + "onDatatype", OWL + "datatypeComplementOf"):
                found.append(subject)
            elif predicate == v.EQUIVALENT_CLASS:
                for one, other in (subject, value), (value, subject):
                    built_on[one].append(other)
                    self._equivalents[one].append(other)
            elif predicate == OWL + "complementOf":
                built_on[value].append(subject)
            elif predicate in (OWL + "unionOf", OWL + "intersectionOf", OWL + "oneOf"):
                for first in graph.objects(value, v.FIRST):
                    if isinstance(first, Literal):
                        found.append(subject)
                    elif predicate != OWL + "oneOf":
                        built_on[first].append(subject)
        found += filter(self.is_data_range, built_on)
        return set(reachable(found, built_on.__getitem__))
