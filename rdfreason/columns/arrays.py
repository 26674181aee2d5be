"""Joins and group-bys on integer columns."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T", bound=np.generic)
Column = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Pairs = tuple[Column, Column]

NO_NODES: Column = np.empty(0, np.int32)

BATCH = 1 << 21
"""Longer columns are worked on in pieces of this many rows, so that what is made on the way stays small."""

_DENSE_KEYS = 1 << 22


def slices(length: int) -> Iterator[slice]:
    return (slice(start, start + BATCH) for start in range(0, length, BATCH))


def joined(columns: Iterable[Column]) -> Column:
    return np.concatenate([NO_NODES, *columns])


def with_room(column: NDArray[T], length: int) -> NDArray[T]:
    """Gives the column if it has so many rows, or else a copy with zeros to spare for further growth."""
    if len(column) >= length:
        return column
    return np.concatenate([column, np.zeros(length + length // 8 + 64 - len(column), column.dtype)])


def pack(high: Column, low: Column) -> Column:
    """Gives two columns of nodes as one, which sorts by the first and then by the second."""
    return high.astype(np.int64) << 32 | low


def unpack(keys: Column) -> Pairs:
    return (keys >> np.int64(32)).astype(np.int32), keys.astype(np.int32)


def run_starts(ordered: Column) -> Column:
    """Gives the position at which each run of equal values begins."""
    return np.flatnonzero(_begins_run(ordered))


def _begins_run(ordered: Column) -> Mask:
    return np.concatenate([np.ones(min(len(ordered), 1), bool), ordered[1:] != ordered[:-1]])


def run_lengths(starts: Column, total: int) -> Column:
    return np.diff(starts, append=total)


def distinct(column: Column) -> Column:
    """Gives the distinct values in order. `np.unique` hashes in some versions, which is slower on these."""
    ordered = np.sort(column)
    is_first = _begins_run(ordered)
    return ordered if is_first.all() else ordered[is_first]


def is_in(keys: Column, ordered: Column) -> Mask:
    if not len(ordered):
        return np.zeros(len(keys), bool)
    return ordered[np.minimum(np.searchsorted(ordered, keys), len(ordered) - 1)] == keys


def spans(starts: Column, lengths: Column) -> Pairs:
    """Gives every position in some ranges, as a pair of the range's number and the position.

    >>> [column.tolist() for column in spans(np.array([5, 0]), np.array([2, 1]))]
    [[0, 0, 1], [5, 6, 0]]
    """
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(lengths) - lengths))[owners]


def lookup(ordered: Column, keys: Column) -> Pairs:
    """Gives the start and the length of each key's run."""
    starts = np.searchsorted(ordered, keys, "left")
    return starts, np.searchsorted(ordered, keys, "right") - starts


def matching(ordered: Column, keys: Column) -> Pairs:
    """Gives each pair of a position in `keys` and a position in `ordered` that hold the same value."""
    return spans(*lookup(ordered, keys))


def factorize(*columns: Column | Mask) -> Pairs:
    """Numbers the distinct rows, and gives each row's number and a row for each number."""
    keys: Column = np.zeros(len(columns[0]), np.int64)
    bound = 1
    for column in columns:
        width = int(column.max(initial=0)) + 1
        if bound * width >= 1 << 62:
            keys, examples = factorize(keys)
            bound = len(examples)
        keys, bound = keys * np.int64(width) + column, bound * width
    if bound <= min(_DENSE_KEYS, 64 * len(keys)):
        example = np.full(bound, -1, np.int64)
        example[keys] = np.arange(len(keys))
        present = example >= 0
        return (np.cumsum(present) - 1)[keys], example[present]
    _, examples, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return numbers, examples


def ranks_among_equals(*columns: Column | Mask) -> Column:
    """Gives each row the number of earlier rows that are equal to it."""
    numbers, _ = factorize(*columns)
    order = np.argsort(numbers, kind="stable")
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order)) - run_starts(numbers[order])[numbers[order]]
    return ranks


def distinct_rows(*columns: Column | Mask) -> tuple[Column, Iterator[tuple[int, ...]]]:
    """Gives each row's number, and the distinct rows in the order of their numbers."""
    numbers, examples = factorize(*columns)
    return numbers, zip(*(column[examples].tolist() for column in columns), strict=True)


def factorize_runs(items: Column, starts: Column) -> Pairs:
    """Gives what `factorize` does, for the non-empty sequences that `starts` cuts the items into.

    Hashes find the candidates and a comparison confirms them, so a collision costs time only.
    """
    lengths = run_lengths(starts, len(items))
    owners, _ = spans(starts, lengths)
    offsets = np.arange(len(items)) - starts[owners]
    salt = np.uint64(1)
    while True:
        mixed = (items.astype(np.uint64) + salt) * np.uint64(0x9E3779B97F4A7C15) + offsets.astype(np.uint64)
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
        hashes = np.add.reduceat(mixed ^ mixed >> np.uint64(32), starts) if len(items) else mixed
        _, examples, numbers = np.unique(hashes, return_index=True, return_inverse=True)
        model = examples[numbers]
        if (lengths[model] == lengths).all() and (items[starts[model][owners] + offsets] == items).all():
            return numbers, examples
        salt += np.uint64(1)


def components(size: int, first: Column, second: Column) -> Column:
    """Gives for each node the least node that the pairs connect it to.

    Each round hangs every root under its least neighbour, so two rounds at least halve the linked roots.
    SciPy can do the same, but takes longer to import than this takes on a million pairs.

    >>> components(5, np.array([4, 3]), np.array([3, 1])).tolist()
    [0, 1, 2, 1, 1]
    """
    least = np.arange(size, dtype=np.int32)
    while (apart := first != second).any():
        first, second = first[apart], second[apart]
        np.minimum.at(least, np.maximum(first, second), np.minimum(first, second).astype(np.int32))
        while ((higher := least[least]) != least).any():
            least = higher
        first, second = least[first], least[second]
    return least


class Classes:
    """The nodes behind each representative, among the `nodes` given."""

    def __init__(self, representative: Column, nodes: Column) -> None:
        self._members = nodes[np.argsort(representative[nodes], kind="stable")]
        self._sizes = np.bincount(representative[nodes], minlength=len(representative))
        self._starts = np.cumsum(self._sizes) - self._sizes

    def members(self, representatives: Column) -> Pairs:
        """Gives each pair of a position in `representatives` and a member of that one's class."""
        rows, positions = spans(self._starts[representatives], self._sizes[representatives])
        return rows, self._members[positions]

    def pairs(self, first: Column, second: Column) -> Pairs:
        rows, left = self.members(first)
        again, right = self.members(second[rows])
        return left[again], right

    def equal_pairs(self) -> Pairs:
        several = np.flatnonzero(self._sizes > 1)
        left, right = self.pairs(several, several)
        return left[left != right], right[left != right]
