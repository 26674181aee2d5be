"""Facts as axioms. Those that share blank nodes make one axiom, which says that such individuals exist.

    :ann :owns [ a :Dog ; :age 3 ]     ann Type owns some (Dog and (age value 3))
    [] a :Dog                          owl:Thing SubClassOf topObjectProperty some Dog

That is exact where the links between the blank nodes form a tree.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from rdfreason import limits
from rdfreason.model.axioms import Axiom, ClassAssertion, DifferentIndividuals, SubClassOf, Unsupported
from rdfreason.model.concepts import (
    BOTTOM,
    TOP,
    TOP_ROLE,
    And,
    Class,
    Concept,
    Literal,
    Not,
    OneOf,
    Role,
    Some,
)
from rdfreason.model.hierarchy import reachable
from rdfreason.model.manchester import Manchester
from rdfreason.model.nodes import Node, Triple
from rdfreason.reading.owl import vocabulary as v

_NO_TREE = "its anonymous individuals form no tree, or too deep a one"


def class_named(name: str) -> Concept:
    return TOP if name == v.THING else BOTTOM if name == v.NOTHING else Class(name)


def assertion_of(triple: Triple) -> Axiom:
    """Gives the axiom that says what the triple does, with a blank node taken for a name."""
    subject, predicate, value = triple
    if predicate == v.DIFFERENT_FROM and isinstance(value, str):
        return DifferentIndividuals((subject, value))
    return ClassAssertion(subject, _said(predicate, value))


def rolled_up(facts: Iterable[Triple], assertions: Iterable[ClassAssertion]) -> Iterator[Axiom]:
    """Gives an axiom for each connected group of these, all of which have a blank node.

    Groups that differ only in their labels give equal axioms, as a rule.
    """
    forest = _Forest(facts, assertions)
    done: set[str] = set()
    for node in forest.concepts:
        if node not in done:
            done.update(group := reachable([node], lambda n: (other for _, other in forest.links[n])))
            yield forest.axiom(group)


def _said(predicate: str, value: Node, is_inverse: bool = False) -> Concept:
    match predicate:
        case v.TYPE:
            return class_named(str(value))
        case v.SAME_AS:
            return OneOf((value,))
        case v.DIFFERENT_FROM:
            return Not(OneOf((value,)))
    return Some(Role(predicate, is_inverse, isinstance(value, Literal)), OneOf((value,)))


class _Forest:
    def __init__(self, facts: Iterable[Triple], assertions: Iterable[ClassAssertion]) -> None:
        self.concepts: dict[str, list[Concept]] = defaultdict(list)
        self.links: dict[str, list[tuple[Role, str]]] = defaultdict(list)
        self._anchors: dict[str, list[tuple[str, str]]] = defaultdict(list)
        """The named subjects that lead to each node, with their predicates."""
        for assertion in assertions:
            self.concepts[assertion.individual].append(assertion.concept)
        for subject, predicate, value in facts:
            if not v.is_blank(value):
                self.concepts[subject].append(_said(predicate, value))
                continue
            self.concepts.setdefault(node := str(value), [])
            if v.is_blank(subject):
                self.links[subject].append((Role(predicate), node))
                self.links[node].append((Role(predicate, inverse=True), subject))
            else:
                self._anchors[node].append((subject, predicate))

    def axiom(self, group: list[str]) -> Axiom:
        roles = [role for node in group for role, _ in self.links[node]]
        if len(roles) != 2 * (len(group) - 1) or any(v.is_reserved(role.name) for role in roles):
            return self._unsupported(group)
        anchors = [(*anchor, node) for node in group for anchor in self._anchors[node]]
        tops = (node for node in group if not any(role.inverse for role, _ in self.links[node]))
        name, predicate, root = min(anchors) if anchors else ("", "", next(tops))
        if (concept := self._concept(root, (name, predicate), 0)) is None:
            return self._unsupported(group)
        if not anchors:
            return SubClassOf(TOP, Some(TOP_ROLE, concept))
        if v.is_reserved(predicate):
            concept = And((_said(predicate, name), concept))
            return SubClassOf(TOP, Some(TOP_ROLE, concept))
        return ClassAssertion(name, Some(Role(predicate), concept))

    def _concept(self, node: str, came_from: object, depth: int) -> Concept | None:
        if depth > limits.NESTING // 2:
            return None
        anchors = (anchor for anchor in self._anchors[node] if anchor != came_from)
        said = [*self.concepts[node], *(_said(predicate, name, True) for name, predicate in anchors)]
        for role, other in (link for link in self.links[node] if link[1] != came_from):
            if (below := self._concept(other, node, depth + 1)) is None:
                return None
            said.append(Some(role, below))
        said = sorted(set(said) - {TOP}, key=lambda part: (not isinstance(part, Class), repr(part)))
        return said[0] if len(said) == 1 else And(tuple(said))

    def _unsupported(self, group: list[str]) -> Unsupported:
        writer = Manchester()
        links = ((n, role, other) for n in group for role, other in self.links[n] if not role.inverse)
        text = ", ".join(sorted(f"{node} {writer.expression(role)} {other}" for node, role, other in links))
        return Unsupported(text, _NO_TREE)
