"""Propagation one fact at a time, for long chains on which each round of column work would move one step.

It is exact since it applies the same clauses and rules as `by_columns`. All that it changes goes back into
the delta, so the next round on columns finds whatever is left undone.

    ontology:  Open SubClassOf next only Open
    data:      a chain of 100,000 links, whose first node is Open
    work:      one walk along the chain, in place of 100,000 rounds
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable

from rdfreason.clauses.program import SAME, Atoms, is_role
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.node_graph import Overlay
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Matcher, role_facts
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.shared.union_find import UnionFind

NARROW = 64
"""Below this many edges, a round of column work costs more than it saves."""


class Propagation(ABC):
    """The steps on single facts. Each change puts what it may lead to into the two queues."""

    def __init__(self, theory: Theory, view: Overlay, matcher: Matcher) -> None:
        self._theory, self._view, self._matcher = theory, view, matcher
        self._pairs: deque[tuple[int, int]] = deque()
        self._facts: deque[Fact] = deque()

    def _step(self, x: int, y: int) -> None:
        view = self._view
        to_x, label, to_y = self._theory.step(view.kind(x), view.label(x, y), view.kind(y))
        self._add_roles(x, y, label)
        for node, news in ((x, to_x), (y, to_y)):
            if news != EMPTY:
                self._add_atoms(node, news)

    def _derive(self, predicate: int, subject: int, target: int) -> None:
        news = self._view.sets.number(frozenset([predicate]))
        if is_role(predicate):
            self._add_roles(subject, target, news)
        else:
            self._add_atoms(subject, news)

    def _add_atoms(self, node: int, news: int) -> None:
        view = self._view
        before = view.atoms(node)
        if (kind := self._theory.extend(view.kind(node), news)) != view.kind(node):
            view.set_atoms(node, kind)
            self._node_changed(node, view.atoms(node) - before)

    def _add_roles(self, source: int, target: int, news: int) -> None:
        view, sets = self._view, self._view.sets
        before = view.label(source, target)
        if news != before and not sets[news] <= sets[before]:
            label = sets.union(before, news)
            label = sets.union(label, sets.mirror(label)) if source == target else label
            view.set_label(source, target, label)
            self._pair_changed(source, target, sets[label] - sets[before])

    @abstractmethod
    def _node_changed(self, node: int, news: Atoms) -> None: ...

    def _pair_changed(self, source: int, target: int, news: Atoms) -> None:
        self._pairs.append((source, target))
        self._facts += role_facts(source, target, news & self._theory.premises)


class SingleFactPropagator(Propagation):
    def __init__(self, theory: Theory, graph: Graph) -> None:
        view = Overlay(graph)
        rules = [rule for rule in theory.rules if rule.key is None]
        super().__init__(theory, view, Matcher(rules, view, by_value=True))
        self.nodes: set[int] = set()
        self.pairs: set[tuple[int, int]] = set()

    def run(self, nodes: Iterable[int], pairs: Iterable[tuple[int, int]]) -> None:
        """Goes on from these until the delta is wide or gone, and leaves what changed in `nodes` and
        `pairs`."""
        view = self._view
        for node in nodes:
            self._node_changed(node, view.atoms(node))
        for source, target in pairs:
            self._pair_changed(source, target, view.roles(source, target))
        while 0 < len(self._pairs) + len(self._facts) <= 8 * NARROW:
            if self._pairs:
                self._step(*self._pairs.popleft())
                continue
            for _, head in list(self._matcher.unmet(self._facts.popleft())):
                if len(head) == 1 and head[0].predicate != SAME:
                    self._derive(*head[0])
        view.flush()

    def _node_changed(self, node: int, news: Atoms) -> None:
        self.nodes.add(node)
        if self._view.degree(node) <= NARROW:
            self._pairs += ((node, neighbour) for neighbour in self._view.row(node))
        self._facts += (Fact(atom, node, node) for atom in news & self._theory.premises)

    def _pair_changed(self, source: int, target: int, news: Atoms) -> None:
        self.pairs.add((source, target))
        super()._pair_changed(source, target, news)


def congruence_closure(theory: Theory, graph: Graph, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Gives the pairs of equal nodes, and all that functional roles then make equal in turn."""
    view, classes = Overlay(graph), UnionFind()
    successors: dict[int, dict[int, int]] = {}

    def successors_of(node: int) -> dict[int, int]:
        if node not in successors:
            row = view.row(node).items()
            successors[node] = {role: y for y, label in row for role in view.sets[label] & theory.functional}
        return successors[node]

    for pair in pairs:
        if roots := classes.union(*pair):
            kept, gone = roots
            for role, target in successors_of(gone).items():
                if (other := successors_of(kept).setdefault(role, target)) != target:
                    pairs.append((other, target))
    return pairs
