"""Values by the keys of a built-in that tests for equality, so that a rule can join by that built-in."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import islice

from rdfreason.values.builtins import BUILTINS
from rdfreason.values.spaces import UNKNOWN, Value


class ValueIndex:
    """`values` has each node's value, and may grow."""

    def __init__(self, builtin: str, values: dict[int, Value]) -> None:
        join_key = BUILTINS[builtin].join_key
        assert join_key
        self._key, self._values, self._count = join_key, values, 0
        self._by_space: dict[str, list[int]] = defaultdict(list)
        self._tables: dict[tuple[str, str], dict[Hashable, list[int]]] = defaultdict(dict)
        """The nodes of one space, by the keys that they have beside the values of another."""
        self._entered: dict[tuple[str, str], int] = defaultdict(int)

    def partners(self, node: int) -> list[int]:
        """Gives each node with which the built-in holds of this one, and perhaps a few more."""
        self._catch_up()
        if (value := self._values.get(node)) is None or value.space == UNKNOWN:
            return []
        found: list[int] = []
        for space in self._by_space:
            if space != UNKNOWN and (key := self._key(value, space)) is not None:
                found += self._table(space, value.space).get(key, ())
        return found

    def unknown(self) -> list[int]:
        """Gives the nodes of which the built-in can say nothing, since their values are not known."""
        self._catch_up()
        return self._by_space.get(UNKNOWN, [])

    def _catch_up(self) -> None:
        if new := len(self._values) - self._count:
            self._count += new
            for node in sorted(islice(reversed(self._values.keys()), new)):
                self._by_space[self._values[node].space].append(node)

    def _table(self, space: str, beside: str) -> dict[Hashable, list[int]]:
        table, nodes = self._tables[space, beside], self._by_space[space]
        for node in nodes[self._entered[space, beside] :]:
            table.setdefault(self._key(self._values[node], beside), []).append(node)
        self._entered[space, beside] = len(nodes)
        return table
