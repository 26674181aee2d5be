"""The triples around some individuals, nearest first."""

import heapq
import math
from collections.abc import Container, Iterable, Iterator, Sequence

import numpy as np

from rdfreason.columns.arrays import joined, run_starts
from rdfreason.columns.triples import Row, Triples
from rdfreason.reading.owl.vocabulary import TYPE

_FAR = 3.0


class Neighbourhoods:
    """Lists triples by their distance from some individuals.

    Of many links of one property, each further one counts as further away, so a hub hides nothing.
    """

    def __init__(self, triples: Triples) -> None:
        self._names = sorted(triples.predicates(), key=lambda name: name != TYPE)
        pairs = [triples.pairs(name) for name in self._names]
        self._subjects, self._objects = (joined(pair[end] for pair in pairs) for end in (0, 1))
        self._predicates = np.repeat(np.arange(len(pairs), dtype=np.int32), [len(pair[0]) for pair in pairs])
        links = np.arange(len(triples.keys(TYPE)), len(self._objects))
        outgoing = np.argsort(self._subjects, kind="stable")
        incoming = links[np.argsort(self._objects[links], kind="stable")]
        self._sides = (self._subjects[outgoing], outgoing), (self._objects[incoming], incoming)

    def around(self, near: Iterable[int], far: Iterable[int], gone: Container[object] = ()) -> Iterator[Row]:
        """Gives the triples that are not `gone`, nearest first, and last those that no path leads to.

        The walk starts at the `near` individuals, and a few steps later at the `far` ones.
        """
        return (row for row in self._by_distance(near, far) if row not in gone)

    def _by_distance(self, near: Iterable[int], far: Iterable[int]) -> Iterator[Row]:
        queue: list[tuple[float, int, int, float, Sequence[int]]] = []
        visited, given = set(), set()

        def visit(node: int, distance: float) -> None:
            for group in () if node in visited else self._groups(node):
                step = 0.1 if self._names[self._predicates[group[0]]] == TYPE else 1.0
                heapq.heappush(queue, (distance + step, int(group[0]), 0, distance + step, group))
            visited.add(node)

        for distance, nodes in ((0.0, near), (_FAR, far)):
            for node in nodes:
                visit(node, distance)
        while queue:
            distance, position, rank, start, group = heapq.heappop(queue)
            row = self._row(position)
            if rank + 1 < len(group):
                later = start + (0 if row[1] == TYPE else math.log2(rank + 2) / 2)
                heapq.heappush(queue, (later, int(group[rank + 1]), rank + 1, start, group))
            if position not in given:
                given.add(position)
                yield row
                for node in () if row[1] == TYPE else (row[0], row[2]):
                    visit(node, distance)
        yield from (self._row(position) for position in range(len(self._subjects)) if position not in given)

    def _groups(self, node: int) -> Iterator[Sequence[int]]:
        for ends, positions in self._sides:
            start, end = ends.searchsorted(np.array([node, node + 1], ends.dtype))
            if len(found := positions[start:end]):
                groups = np.split(found, run_starts(self._predicates[found])[1:])
                yield from (group.tolist() for group in groups)

    def _row(self, position: int) -> Row:
        return (
            self._subjects.item(position),
            self._names[self._predicates[position]],
            self._objects.item(position),
        )
