"""Union-find that can say why two nodes are equal, as in Nieuwenhuis and Oliveras's congruence closure."""

from collections import defaultdict
from collections.abc import Iterator

from rdfreason.evaluation.scaled.shared.union_find import UnionFind

Reason = list[int] | None


class ProofForest(UnionFind):
    def __init__(self) -> None:
        super().__init__()
        self._links: dict[int, list[int]] = defaultdict(list)
        self._reasons: dict[tuple[int, int], Reason] = {}

    def __bool__(self) -> bool:
        return bool(self._links)

    def unite(self, i: int, j: int, reason: Reason) -> None:
        if self.union(i, j):
            self._links[i].append(j)
            self._links[j].append(i)
            self._reasons[min(i, j), max(i, j)] = reason

    def classes(self) -> list[list[int]]:
        members = defaultdict(list)
        for node in self._links:
            members[self.find(node)].append(node)
        return list(members.values())

    def links(self, members: list[int]) -> Iterator[tuple[int, int]]:
        """Gives a spanning tree of one class."""
        return ((i, j) for i in members for j in self._links[i] if i < j)

    def explain(self, start: int, end: int) -> Iterator[tuple[int, int, Reason]]:
        """Gives the links between two equal nodes. Each comes with its reason the first time only."""
        if len(self._links.get(start, ())) > len(self._links.get(end, ())):
            start, end = end, start
        previous, queue = {start: start}, [start]
        for node in queue:
            if end in previous:
                break
            neighbours = [end] if (min(node, end), max(node, end)) in self._reasons else self._links[node]
            queue += (fresh := [other for other in neighbours if other not in previous])
            previous |= dict.fromkeys(fresh, node)
        while end != start:
            link = min(end, previous[end]), max(end, previous[end])
            yield *link, self._reasons[link]
            self._reasons[link], end = None, previous[end]
