"""Union-find for pairs that come one at a time. For whole columns of pairs, `arrays.components` is faster."""


class UnionFind:
    def __init__(self) -> None:
        self._parent: dict[int, int] = {}

    def find(self, node: int) -> int:
        """Gives the least node that equals this one."""
        parent = self._parent
        while node in parent:
            above = parent[node]
            parent[node] = parent.get(above, above)
            node = parent[node]
        return node

    def union(self, i: int, j: int) -> tuple[int, int] | None:
        """Gives the root that stays and the root that goes, or None if the nodes were equal already."""
        kept, gone = sorted((self.find(i), self.find(j)))
        if kept == gone:
            return None
        self._parent[gone] = kept
        return kept, gone
