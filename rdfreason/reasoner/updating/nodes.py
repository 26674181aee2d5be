"""The engine's nodes after a run: they keep their numbers, and new ones come after them."""

from collections import defaultdict
from collections.abc import Iterable, Set

import numpy as np

from rdfreason.clauses.program import BACKWARD, FORWARD, NAMED, NOTHING, SAME, THING, Atoms, Program
from rdfreason.reasoner.inference.encoding import NO_NODE, Encoding
from rdfreason.reasoner.shortcuts.premises import Premises
from rdfreason.values.spaces import value_of

Pair = tuple[int, int]


class Nodes:
    """Turns the premises around an edit into all that is stated of some nodes and pairs."""

    def __init__(self, encoding: Encoding, program: Program, premises: Premises) -> None:
        self._encoding, self._program, self._terms = encoding, program, premises.terms
        self._values = encoding.facts.values
        self._node_of: dict[int, int] = {}
        self._term_of: dict[int, int] = {}
        self._asserted_atoms: dict[int, set[int]] = defaultdict(set)
        self._asserted_roles: dict[Pair, set[int]] = defaultdict(set)
        for atom, name in program.assertions.memberships:
            self._asserted_atoms[encoding.node(name)].add(atom)
        for role, subject, target in program.assertions.links:
            _note(self._asserted_roles, role, encoding.node(subject), encoding.node(target))

    def find(self, term: int) -> int | None:
        known = self._encoding.node_of
        node = known.item(term) if term < len(known) else NO_NODE
        return self._node_of.get(term) if node == NO_NODE else node

    def of(self, term: int) -> int:
        """Gives the node of an individual or a literal, which is a new one if need be."""
        if (node := self.find(term)) is None:
            if literal := self._terms.literal(term):
                node = self._values.node(value_of(literal))
            else:
                self._term_of[node := self._values.spare_node()] = term
            self._node_of[term] = node
        return node

    def individuals(self, nodes: Iterable[int]) -> list[int]:
        """Gives the terms of those that are neither hidden nor values."""
        known, new = self._encoding.individuals, self._term_of
        return [known.item(n) if n < len(known) else new[n] for n in nodes if n < len(known) or n in new]

    def types(self, premises: Premises, subjects: Iterable[int], vanished: Set[int]) -> dict[int, Atoms]:
        """Gives the stated atoms of those subjects that have a node, or need one."""
        atoms = {term: {THING, NAMED} for term in subjects if term not in vanished}
        for name, columns in premises.members.items():
            for term in (term for column in columns for term in column.tolist() if term in atoms):
                atoms[term].add(self._program.classes[name])
        types = {node: NOTHING for node in map(self.find, vanished) if node is not None}
        for term, own in atoms.items():
            node = self.of(term)
            types[node] = frozenset(own.union(self._asserted_atoms.get(node, ())))
        return types

    def links(self, premises: Premises, pairs: Set[Pair]) -> dict[Pair, Atoms]:
        """Gives the stated roles of these pairs of terms, and of each edge to a value in the premises."""
        roles: dict[Pair, set[int]] = defaultdict(set)
        for first, second in pairs:
            if (x := self.find(first)) is not None and (y := self.find(second)) is not None:
                roles.setdefault((min(x, y), max(x, y)), set())
        stated = [(self._program.roles[role], role.data, ends) for role, ends in premises.links.items()]
        for role, is_data, ends in (*stated, (SAME, False, premises.same)):
            for subject, target in np.column_stack(ends).tolist():
                if is_data or (subject, target) in pairs or (target, subject) in pairs:
                    _note(roles, role, self.of(subject), self.of(target))
        return {pair: frozenset(own.union(self._asserted_roles.get(pair, ()))) for pair, own in roles.items()}


def _note(roles: dict[Pair, set[int]], role: int, x: int, y: int) -> None:
    """Adds the role to the label of its pair, which has the lower node first."""
    if x <= y:
        roles[x, y].add(role)
    if y <= x:
        roles[y, x].add(role - FORWARD + BACKWARD)
