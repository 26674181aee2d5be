"""Counts of values as atoms, with the clauses that make the count of a node the sum of those of its halves.

The atom N ≥ k says that x has at least k values of a property in the cells N. With the halves L and R:

    up:    L ≥ i ∧ R ≥ j → N ≥ i + j              for a count that some clause reads
    down:  N ≥ i + j + 1 → L ≥ i + 1 ∨ R ≥ j + 1  for a count that some clause demands

Only the counts that a restriction leads to are made.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rdfreason.clauses.draft import Draft
from rdfreason.model.concepts import Role
from rdfreason.values.cells.tree import Node


class Count(NamedTuple):
    role: Role
    node: Node
    number: int


class Sums:
    """`size` gives how many values a node has. No count above that may be asked for."""

    def __init__(self, draft: Draft, size: Callable[[Node], float]) -> None:
        self._draft, self._size = draft, size
        self._atoms: dict[tuple[Role, Node], list[int]] = defaultdict(list)
        self._read: set[Count] = set()
        self._demanded: set[Count] = set()
        self._to_add_up: list[Count] = []
        self._to_share_out: list[Count] = []

    def atom(self, count: Count) -> int:
        role, node, number = count
        atoms = self._atoms[role, node]
        while len(atoms) < number:
            atoms.append(self._draft.concept("tally", role, node.number, len(atoms) + 1))
            if len(atoms) > 1:
                self._draft.add_inclusion(atoms[-1], atoms[-2])
        return atoms[number - 1]

    def read(self, count: Count) -> int:
        """Gives the atom, which will hold whenever the counts of the leaves add up to it."""
        if count not in self._read:
            self._read.add(count)
            self._to_add_up.append(count)
        return self.atom(count)

    def demand(self, count: Count) -> int:
        """Gives the atom, which will hold only if the leaves can have so many values."""
        if count not in self._demanded:
            self._demanded.add(count)
            self._to_share_out.append(count)
        return self.atom(count)

    def share_out(self, is_settled: Callable[[Count], bool]) -> Iterator[Count]:
        """Adds the clauses down, but for the counts that need none. Gives the demanded counts of leaves."""
        while self._to_share_out:
            role, node, number = count = self._to_share_out.pop()
            if not node.halves:
                yield count
            elif not is_settled(count):
                for i in range(number):
                    shares = zip(node.halves, (i + 1, number - i), strict=True)
                    options = [Count(role, half, n) for half, n in shares if n <= self._size(half)]
                    for option in options:
                        self.read(option)  # So a stated value makes the choice, and leaves none open.
                    self._draft.add((-self.atom(count), *map(self.demand, options)))

    def add_up(self) -> Iterator[Count]:
        """Adds the clauses up, and gives the counts of leaves that are read."""
        while self._to_add_up:
            role, node, number = count = self._to_add_up.pop()
            if not node.halves:
                yield count
                continue
            for i in range(number + 1):
                shares = [Count(role, *share) for share in zip(node.halves, (i, number - i), strict=True)]
                if all(n <= self._size(half) for _, half, n in shares):
                    self._draft.add((*(-self.read(each) for each in shares if each.number), self.atom(count)))
