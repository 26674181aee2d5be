"""Junker's QuickXplain, and Reiter's tree of hitting sets."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence, Set
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")


def minimal_part(items: list[T], suffices: Callable[[list[T]], bool]) -> list[T]:
    """Gives a minimal sublist that suffices, given that the whole does. It favours the earlier items.

    >>> minimal_part([1, 2, 3, 4, 5], lambda part: sum(part) >= 6 and 2 in part)
    [1, 2, 3]
    """

    def needed(kept: list[T], has_grown: bool, rest: list[T]) -> list[T]:
        if not rest or (has_grown and suffices(kept)):
            return []
        if len(rest) == 1:
            return rest
        first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        of_second = needed(kept + first, True, second)
        return needed(kept + of_second, bool(of_second), first) + of_second

    return needed([], True, items)


def different_parts(find: Callable[[Set[T]], U | None], items: Callable[[U], Sequence[T]]) -> Iterator[U]:
    """Gives all minimal parts, if `find` gives one that does without some items whenever there is one.

    >>> list(different_parts(lambda gone: next(filter(gone.isdisjoint, ["ab", "bc", "d"]), None), list))
    ['ab', 'bc', 'd']
    """
    queue, seen = deque([frozenset[T]()]), set[frozenset[T]]()
    found, fatal = list[Sequence[T]](), list[frozenset[T]]()
    while queue:
        gone = queue.popleft()
        if any(each <= gone for each in fatal):
            continue
        if (part := next(filter(gone.isdisjoint, found), None)) is None:
            if (new := find(gone)) is None:
                fatal.append(gone)
                continue
            yield new
            found.append(part := items(new))
        queue += (children := [child for item in part if (child := gone | {item}) not in seen])
        seen.update(children)
