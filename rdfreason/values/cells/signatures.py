"""Which of many data ranges hold a value, found without testing each.

The lower bounds of one ordered space are a *chain*: what meets one meets all the looser ones. So are its
upper bounds. A signature has just the tightest bound of each chain, which a binary search finds.

    ranges:     integer,  >= 0,  >= 10,  >= 20,  < 10,  < 20,  < 30
    signature:  integer,  >= 10,  < 20                                   for 12
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from rdfreason.values.cells.pieces import Signature
from rdfreason.values.numerals import Number
from rdfreason.values.ranges import ORDER_FACETS, Elementary, Facet, OfType, contains
from rdfreason.values.spaces import FLOATS, Value, as_float
from rdfreason.values.times import MOMENTS, WIDEST_ZONE


class _Chain(NamedTuple):
    bounds: list[Facet]
    tightness: list[tuple[Number | float, bool]]
    is_unzoned: bool
    is_lower: bool


class Signatures:
    def __init__(self, ranges: Iterable[Elementary]) -> None:
        self.points: dict[Value, None] = {}
        self.unchained: list[OfType | Facet] = []
        chains: dict[tuple[str, bool, bool], list[Facet]] = defaultdict(list)
        for part in sorted(set(ranges), key=repr):
            if isinstance(part, Value):
                self.points[part] = None
            elif isinstance(part, Facet) and part.name in ORDER_FACETS:
                # A moment without a timezone is neither below nor above those near it that have one.
                chains[part.bound.space, _is_unzoned(part.bound), _is_lower(part)].append(part)
            else:
                self.unchained.append(part)
        self.chains = [sorted(chain, key=_tightness) for chain in chains.values()]
        """Each has its loosest bound first."""
        self._in_space: dict[str, list[_Chain]] = defaultdict(list)
        for (space, is_unzoned, is_lower), chain in zip(chains, self.chains, strict=True):
            self._in_space[space].append(_Chain(chain, [*map(_tightness, chain)], is_unzoned, is_lower))
        self._looser: dict[Elementary, Facet] = {b: a for chain in self.chains for a, b in pairwise(chain)}

    def signature(self, value: Value) -> Signature:
        spans = self.spans_holding(value)
        return spans | {value} if value in self.points else spans

    def spans_holding(self, value: Value) -> Signature:
        """Gives the signature that the value would have if no range named it."""
        held: list[Elementary] = [span for span in self.unchained if contains(span, value)]
        space, place = position(value)
        for bounds, tightness, is_unzoned, is_lower in self._in_space.get(space, ()):
            signed = place if is_lower else -place
            if is_unzoned == _is_unzoned(value):
                met = bisect_right(tightness, (signed, False))
            else:
                met = bisect_left(tightness, (signed - 60 * WIDEST_ZONE, False))
            held += bounds[met - 1 : met]
        return frozenset(held)

    def ranges_holding(self, signature: Signature) -> Iterator[Elementary]:
        """Gives those of the signature, and the looser bounds that it leaves out."""
        for part in signature:
            yield part
            while part in self._looser:
                yield (part := self._looser[part])


def position(value: Value) -> tuple[str, Number | float]:
    """Gives a key that sorts the values of each ordered space as its bounds do."""
    space, key = value
    if space in ("real", "irrational"):
        return "real", key
    if space in FLOATS and key is not None:
        return space, as_float(value)
    return (space, key[0]) if space in MOMENTS else ("", 0)


def _is_unzoned(value: Value) -> bool:
    return value.space in MOMENTS and value.key[1] is None


def _is_lower(bound: Facet) -> bool:
    return 1 in ORDER_FACETS[bound.name]


def _tightness(bound: Facet) -> tuple[Number | float, bool]:
    place = position(bound.bound)[1]
    return place if _is_lower(bound) else -place, 0 not in ORDER_FACETS[bound.name]
