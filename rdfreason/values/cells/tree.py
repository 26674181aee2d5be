"""A binary tree over the cells of a partition, in which each of some ranges is a few subtrees.

No range cuts a leaf. Ranges that are nested or apart are each one subtree, and the tree is balanced where
they leave it free. So a value among n bands is in about log n nodes, where it meets n bounds.

    ranges:  [0, 10),  [10, 20),  [0, 20),  [15, 30)
    tree:    ( ([0, 10), [10, 15)), ([15, 20), [20, 30)) )
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import count
from operator import or_

from rdfreason.values.cells import CellSet


@dataclass(eq=False, slots=True)
class Node:
    """A set of cells. One that is not `in_tree` is a union of subtrees, made for some range."""

    number: int
    cells: CellSet
    halves: "tuple[Node, ...]" = ()
    in_tree: bool = True

    def subtrees(self) -> "Iterator[Node]":
        pending = [self]
        for node in pending:
            if node.in_tree:
                yield node
            else:
                pending += node.halves

    def leaves(self) -> "list[Node]":
        found = [self]
        for node in found:
            found += node.halves
        return [node for node in found if not node.halves]


class CellTree:
    def __init__(self, cells: CellSet, ranges: Iterable[CellSet]) -> None:
        self._numbers = count(1)
        self.root = Node(next(self._numbers), cells)
        self.nodes = [self.root]
        """Those of the tree, each before its halves."""
        self._unions: dict[bytes, Node] = {}
        pending = [(self.root, list(ranges))]
        while pending:
            node, near = pending.pop()
            if cutting := [inside for each in near if 0 != (inside := each & node.cells) != node.cells]:
                half = _half(node.cells, cutting)
                node.halves = tuple(Node(next(self._numbers), each) for each in (half, node.cells ^ half))
                self.nodes += node.halves
                pending += ((each, cutting) for each in node.halves)

    def node(self, cells: CellSet) -> Node:
        """Gives the node of some of the root's cells, which must be whole leaves."""
        found, pending = self._node(cells, self.root)
        while pending:
            union, above = pending.pop()
            for side in above.halves:
                half, more = self._node(union.cells & side.cells, side)
                union.halves += (half,)
                pending += more
        return found

    def _node(self, cells: CellSet, above: Node) -> tuple[Node, list[tuple[Node, Node]]]:
        """Gives the node, and if it is a new union, that with the least subtree that holds it."""
        while above.cells != cells:
            first, second = above.halves
            if (inside := cells & first.cells) and inside != cells:
                # Python's hashes of such large numbers are nearly all the same.
                key = cells.to_bytes(cells.bit_length() // 8 + 1)
                if key in self._unions:
                    return self._unions[key], []
                union = self._unions[key] = Node(next(self._numbers), cells, in_tree=False)
                return union, [(union, above)]
            above = first if inside else second
        return above, []


def _half(cells: CellSet, ranges: Sequence[CellSet]) -> CellSet:
    """Gives some of the cells, so that few of the ranges lie on both sides."""
    if (covered := reduce(or_, ranges)) != cells:
        return cells ^ covered
    hulls = sorted(((each & -each).bit_length() - 1, each.bit_length()) for each in ranges)
    cuts, reached = [], 0
    for number, (start, end) in enumerate(hulls):
        if start > hulls[0][0]:
            cuts.append((start < reached, abs(2 * number - len(hulls)), start))
        reached = max(reached, end)
    return cells & ((1 << min(cuts)[-1]) - 1) if cuts else max(ranges)
