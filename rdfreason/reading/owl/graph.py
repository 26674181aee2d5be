"""The triples of an ontology, indexed by subject. Each remembers where it came from."""

from collections import ChainMap, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from copy import copy as shallow_copy
from itertools import chain, groupby
from typing import Any, TypeVar

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.model.manchester import Manchester
from rdfreason.model.nodes import Node, Triple, TripleTerm, node_of, triple_of
from rdfreason.reading.owl.drafts import FROM_DRAFTS, of_today, sort_meant
from rdfreason.reading.owl.vocabulary import FIRST, NIL, RDF, REST, TYPE, is_blank

__all__ = ["OntologyGraph", "MalformedError", "UnreadableError", "Node", "Triple", "node_of"]

T = TypeVar("T")
FilesHolding = Callable[[Set[Triple]], Mapping[Triple, list[str]]]


class MalformedError(Exception):
    """A structure that no reading can make sense of."""


class UnreadableError(MalformedError):
    """These triples are not OWL 2 DL. The rest of the ontology can still be used."""


class OntologyGraph:
    def __init__(self, files_holding: FilesHolding = lambda _: {}) -> None:
        """`files_holding` gives the data files that stored triples have come from, for an error to name."""
        self._files_holding = files_holding
        self.sources: dict[Triple, str] = {}
        self.stored: set[Triple] = set()
        """The triples that are in the store and in no file."""
        self.with_triple_terms: dict[Triple, str] = {}
        """Kept apart, each with its triple term as text."""
        self.sorts_meant: dict[Triple, set[bool]] = {}
        """For a triple in the words of OWL 1.1, whether it is about an object or a data property."""
        self._about: dict[Node, dict[str, list[Node]]] = {}
        self._by_predicate: dict[str, list[Triple]] = defaultdict(list)
        self._indexes: dict[str, tuple[int, Any]] = {}

    def add(self, quads: Iterable[ox.Quad], source: str, stored: bool = False) -> None:
        self.add_triples(map(triple_of, quads), source, stored)

    def add_triples(self, triples: Iterable[Triple], source: str, stored: bool = False) -> None:
        sources, about, by_predicate = self.sources, self._about, self._by_predicate
        for triple in triples:
            subject, predicate, value = triple
            if predicate in FROM_DRAFTS or value in FROM_DRAFTS:
                sort = sort_meant(triple)
                _, predicate, value = triple = of_today(triple)
                if sort is not None:
                    self.sorts_meant.setdefault(triple, set()).add(sort)
            if type(value) is TripleTerm:
                self.with_triple_terms[triple] = source
            elif triple not in sources:
                sources[triple] = source
                by_predicate[predicate].append(triple)
                if subject not in about:
                    about[subject] = {predicate: [value]}
                else:
                    about[subject].setdefault(predicate, []).append(value)
                if stored:
                    self.stored.add(triple)

    def copy(self) -> "OntologyGraph":
        graph = OntologyGraph()
        for source, run in groupby(self.sources, self.sources.__getitem__):
            graph.add_triples(run, source)
        graph.stored, graph.with_triple_terms = set(self.stored), self.with_triple_terms
        graph.sorts_meant = dict(self.sorts_meant)
        return graph

    def on_top_of(self, other: "OntologyGraph") -> "OntologyGraph":
        """Gives a graph that lists just these triples, but knows what the other says about each node too."""
        graph = shallow_copy(self)
        both = {node: {**other.about(node), **said} for node, said in self._about.items()}
        graph._about = ChainMap(both, other._about)  # type: ignore[assignment]
        return graph

    def made_once(self, kind: str, make: Callable[[], T]) -> T:
        """Gives an index of the triples, which is made again only if the graph has grown."""
        if self._indexes.get(kind, (None,))[0] != len(self.sources):
            self._indexes[kind] = len(self.sources), make()
        return self._indexes[kind][1]

    def nodes(self) -> Set[Node]:
        return self.made_once(
            "nodes", lambda: {end for subject, _, value in self.sources for end in (subject, value)}
        )

    def predicates(self) -> Set[str]:
        return self._by_predicate.keys()

    def having(self, *predicates: str) -> Iterator[Triple]:
        """Gives the triples with these predicates."""
        return chain.from_iterable(self._by_predicate.get(predicate, ()) for predicate in predicates)

    def about(self, node: Node) -> Mapping[str, list[Node]]:
        return self._about.get(node, {})

    def objects(self, node: Node, predicate: str) -> list[Node]:
        return self.about(node).get(predicate, [])

    def types(self, node: Node) -> list[Node]:
        return self.objects(node, TYPE)

    def items(self, head: Node) -> list[Node]:
        """Gives the members of an rdf:List.

        Any other name of the RDF namespace is taken for a misspelt nil. A broken list is unreadable. It is
        malformed outright if nothing is said of its last node, since the file may then be cut short.
        """
        members: dict[Node, Node] = {}
        while head != NIL and not (members and isinstance(head, str) and head.startswith(RDF)):
            if head in members:
                raise UnreadableError("an rdf:List runs in a circle")
            for predicate in (FIRST, REST):
                if (count := len(self.objects(head, predicate))) != 1:
                    cause = f"{count or 'no'} rdf:{predicate.removeprefix(RDF)}"
                    fault = f"an rdf:List is broken: one of its nodes has {cause}"
                    if self.about(head) or not isinstance(head, str):
                        raise UnreadableError(fault)
                    raise MalformedError(f"{fault} and nothing else, as in a file that is cut short")
            members[head] = self.objects(head, FIRST)[0]
            head = self.objects(head, REST)[0]
        return list(members.values())

    def text(self, node: Node, depth: int = 2) -> str:
        """Gives a short text for a node, to show in a message."""
        if not is_blank(node):
            return Manchester().term(node)
        if not depth:
            return "[…]"
        pairs = [(p, o) for p, objects in self.about(node).items() if p != TYPE for o in objects[:3]]
        return "[" + "; ".join(f"{self.text(p)} {self.text(o, depth - 1)}" for p, o in pairs[:6]) + "]"

    def triple_text(self, triple: Triple) -> str:
        subject, predicate, value = triple
        return (
            self.text(subject) if is_blank(subject) else " ".join(map(self.text, (subject, predicate, value)))
        )

    def error(self, triple: Triple, cause: object) -> InputError:
        files = self._files_holding({triple} & self.stored).get(triple, [self.sources[triple]])
        return InputError(f"{files[0]}: {cause}, in: {self.triple_text(triple)[:200]}")
