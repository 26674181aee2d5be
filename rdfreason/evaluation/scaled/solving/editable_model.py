"""A model of the facts that can be changed in one region, and changed back."""

from collections import Counter
from collections.abc import Iterator, Set
from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import Atoms
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.node_graph import Overlay
from rdfreason.evaluation.scaled.shared.rule_matches import Fact, Instance, Matcher, role_facts
from rdfreason.evaluation.scaled.shared.theory import Theory


class Patch(NamedTuple):
    """For a set of nodes: their classes of equal ones by representative, with each one's type and edges."""

    classes: dict[int, tuple[int, ...]]
    types: dict[int, int]
    labels: dict[tuple[int, int], int]

    def has_merges(self) -> bool:
        return any(len(members) > 1 for members in self.classes.values())


class Model(Overlay):
    """A model over the representatives of `known`. It may make more of them equal."""

    def __init__(self, theory: Theory, graph: Graph, known: Graph) -> None:
        super().__init__(graph)
        self._theory = theory
        self._matcher = Matcher(theory.model_rules, self, by_value=True)
        self._taken: dict[int, Counter[int]] = {}
        nodes = known.nodes()
        merged = nodes[np.isin(graph.representative[nodes], graph.equalities(nodes)[1])]
        classes: dict[int, list[int]] = {}
        for node, representative in zip(merged.tolist(), graph.representative[merged].tolist(), strict=True):
            classes.setdefault(representative, []).append(node)
        self._members = {representative: tuple(members) for representative, members in classes.items()}

    def find(self, node: int) -> int:
        return self.graph.representative.item(node)

    def members(self, node: int) -> tuple[int, ...]:
        """Gives all nodes that equal this one."""
        return self._members.get(self.find(node), (node,))

    def taken(self, node: int) -> Counter[int]:
        """Counts how many neighbours a representative has along each functional role."""
        if node not in self._taken:
            self._taken[node] = Counter(
                role for label in self.row(node).values() for role in self._functional(label)
            )
        return self._taken[node]

    def holds(self, fact: Fact) -> bool:
        return self.has((fact.predicate, self.find(fact.subject), self.find(fact.target)))

    def violates(self, instance: Instance) -> bool:
        return all(map(self.holds, instance.body)) and not any(map(self.holds, instance.head))

    def is_defective(self, node: int) -> bool:
        """Says whether an edge of the node is no domino, or a functional role leads to two neighbours."""
        node, atoms = self.find(node), self.graph.atoms
        return any(count > 1 for count in self.taken(node).values()) or not all(
            self._theory.is_domino(atoms.item(node), label, atoms.item(y))
            for y, label in self.row(node).items()
        )

    def path(self, fact: Fact) -> list[Fact]:
        """Gives the steps of a path that makes the fact true although no edge carries it, if there is one."""
        return self._theory.paths.path(self, fact, self.find(fact.subject), self.find(fact.target))

    def apply(self, patch: Patch) -> Patch:
        """Applies the patch, and gives the patch that undoes it."""
        old = list(dict.fromkeys(self.find(node) for members in patch.classes.values() for node in members))
        undo = Patch(
            {node: self.members(node) for node in old},
            {node: self.graph.atoms.item(node) for node in old},
            {(node, y): label for node in old for y, label in self.row(node).items()},
        )
        for pair in undo.labels:
            if pair not in patch.labels:
                self.set_label(*pair, EMPTY)
        for node in old:
            self._members.pop(node, None)
            self.set_atoms(node, EMPTY)
        for representative, members in patch.classes.items():
            self.graph.representative[list(members)] = representative
            self.set_atoms(representative, patch.types[representative])
            if len(members) > 1:
                self._members[representative] = members
        for pair, label in patch.labels.items():
            if label != self.label(*pair):
                self.set_label(*pair, label)
        return undo

    def set_label(self, source: int, target: int, label: int) -> None:
        for a, b, new in {(source, target, label), (target, source, self.sets.mirror(label))}:
            if a in self._taken:
                self._taken[a].subtract(self._functional(self.row(a).get(b, EMPTY)))
                self._taken[a].update(self._functional(new))
        super().set_label(source, target, label)

    def newly_violated(self, patch: Patch, undo: Patch) -> list[Instance]:
        """Gives the violated instances of rules that have a fact which the patch has just changed."""
        if not self._theory.model_rules:
            return []
        same = {
            node for node, members in patch.classes.items() if set(members) == set(undo.classes.get(node, ()))
        }
        regrouped = (patch.classes.keys() | undo.classes.keys()) - same
        now, before = set(self._facts(patch, undo, regrouped)), set(self._facts(undo, patch, regrouped))
        gained = {fact for fact in now if fact not in before or not regrouped.isdisjoint(fact[1:])}
        lost = {fact for fact in before - now if regrouped.isdisjoint(fact[1:])}
        found = [instance for fact in sorted(gained) for instance in self._matcher.unmet(fact)]
        found += (instance for fact in sorted(lost) for instance in self._matcher.unmet(fact, is_true=False))
        return list(dict.fromkeys(found))

    def _facts(self, patch: Patch, other: Patch, regrouped: Set[int]) -> Iterator[Fact]:
        """Gives the patch's facts that rules name, but not those of edges that are the same in the other."""
        in_rules = self._theory.premises | self._theory.conclusions
        for node, type_ in patch.types.items():
            yield from (Fact(atom, node, node) for atom in self.sets[type_] & in_rules)
        for pair, label in patch.labels.items():
            if other.labels.get(pair) != label or not regrouped.isdisjoint(pair):
                yield from role_facts(*pair, self.sets[label] & in_rules)

    def _functional(self, label: int) -> Atoms:
        return self.sets[label] & self._theory.functional
