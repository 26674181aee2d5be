"""A hierarchy as a partial order of groups of equivalent names, and its transitive reduction."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Order(Generic[T]):
    """`above` must be transitive. It need not have a name above itself.

    >>> order = Order({"cat": {"pet", "tame", "body"}, "pet": {"tame", "body"}, "tame": {"pet", "body"}})
    >>> sorted(order.parents("cat")), sorted(order.group("pet"))
    (['pet', 'tame'], ['pet', 'tame'])
    """

    def __init__(self, above: Mapping[T, Set[T]]) -> None:
        self._groups: dict[T, set[T]] = {}
        self._strictly_above: dict[T, Set[T]] = defaultdict(frozenset)
        self._parents: dict[T, set[T]] = {}
        for name, uppers in above.items():
            self._groups[name] = {name, *(upper for upper in uppers if name in above.get(upper, ()))}
            self._strictly_above[name] = uppers - self._groups[name]

    def group(self, name: T) -> Set[T]:
        """Gives the name with its equivalents."""
        return self._groups.get(name) or {name}

    def parents(self, name: T) -> Set[T]:
        if name not in self._parents:
            self._parents[name] = self.lowest(self._strictly_above[name])
        return self._parents[name]

    def lowest(self, names: Iterable[T]) -> set[T]:
        """Gives those that are strictly above none of the others."""
        above, rest = self._strictly_above, set(names)
        # A name has more above it than any of those has, so each is met before all that it rules out.
        for name in sorted(rest, key=lambda name: -len(above[name])):
            if name in rest:
                rest -= above[name]
        return rest
