"""Cut the value spaces into cells: the values that a set of data ranges cannot tell apart.

Between two neighbouring bounds nothing changes, so a few samples from each gap meet every cell. That
lets clauses over cells decide what a value can be even where no literal names it.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, islice, pairwise

from rdfreason.values.numerals import Number, is_decimal
from rdfreason.values.ranges import Elementary, Facet, OfType, contains
from rdfreason.values.spaces import (
    FLOATS,
    INTEGER_BOUNDS,
    XSD,
    Value,
    floating,
    real,
)
from rdfreason.values.times import MOMENTS

Signature = frozenset[Elementary]
_Piece = tuple[Iterable[Value], float]

_MORE_THAN_ANY_STORE_NAMES = 2**30
_ZONES = range(-14 * 60, 14 * 60 + 1)


@dataclass
class Cell:
    size: float = 0
    samples: list[Value] = field(default_factory=list)

    @property
    def finite(self) -> bool:
        return self.size < _MORE_THAN_ANY_STORE_NAMES


class Partition:
    """The cells of some ranges, each under the set of ranges that hold it. A cell of at most `listed`
    values has them all as samples."""

    def __init__(self, ranges: Iterable[Elementary], listed: int = 1) -> None:
        ranges = set(ranges)
        self._points = {part for part in ranges if isinstance(part, Value)}
        self._spans = [part for part in ranges if not isinstance(part, Value)]
        self.cells: dict[Signature, Cell] = defaultdict(Cell)
        for values, size in self._pieces():
            if samples := list(islice(values, listed if size <= listed else 1)):
                cell = self.cells[self.signature(samples[0])]
                cell.size += size
                cell.samples += samples

    def signature(self, value: Value) -> Signature:
        spans = [span for span in self._spans if contains(span, value)]
        return frozenset([*spans, value] if value in self._points else spans)

    def _pieces(self) -> Iterator[_Piece]:
        marks = defaultdict(set)
        for value in (*self._points, *(span.bound for span in self._spans if isinstance(span, Facet))):
            marks[value.space].add(value.key)
        for span in self._spans:
            if isinstance(span, OfType):
                marks["real"].update(set(INTEGER_BOUNDS.get(span.name.removeprefix(XSD), ())) - {None})
        yield from _real_pieces(marks.pop("real", set()))
        yield from _date_time_pieces(marks.pop("dateTime", set()))
        for space in FLOATS:
            yield from _float_pieces(space, marks.pop(space, set()))
        marks["boolean"] = {False, True}
        marks["duration"].add((0, 0))  # the one value that both subtypes of duration hold
        for space in sorted(marks):
            yield from (([Value(space, key)], 1) for key in sorted(marks[space], key=repr))
        for endless in _endless_kinds():
            yield (value for value in endless if value not in self._points), math.inf


def _gaps(marks: Iterable[Number]) -> Iterator[tuple[Number, Number, bool]]:
    """The open intervals around the marks, and whether each is really unbounded."""
    ordered = sorted(marks) or [0]
    yield ordered[0] - 2, ordered[0], True
    yield from ((low, high, False) for low, high in pairwise(ordered))
    yield ordered[-1], ordered[-1] + 2, True


def _decimal_between(low: Number, high: Number) -> Fraction:
    steps = (Fraction(math.floor(low * 10**places) + 1, 10**places) for places in count(1))
    return next(step for step in steps if step < high and step.denominator > 1)


def _real_pieces(marks: set[Number]) -> Iterator[_Piece]:
    yield from (([real(mark)], 1) for mark in sorted(marks))
    for low, high, unbounded in _gaps(marks):
        integers = range(math.floor(low) + 1, math.ceil(high))
        yield map(real, integers), math.inf if unbounded else integers.stop - integers.start
        decimal = _decimal_between(low, high)
        thirds = (decimal + (high - decimal) / 3**n for n in count(1))
        yield [real(decimal)], math.inf
        yield (real(number) for number in thirds if not is_decimal(number)), math.inf
        yield [Value("irrational", decimal)], math.inf


def _float_pieces(space: str, marks: set[int | None]) -> Iterator[_Piece]:
    ends = (floating(space, number).key for number in (-math.inf, -0.0, 0.0, math.inf))
    ranks = sorted({*ends, *(mark for mark in marks if mark is not None)})
    yield from (([Value(space, rank)], 1) for rank in (*ranks, None))
    for low, high in pairwise(ranks):
        yield (Value(space, rank) for rank in range(low + 1, high)), high - low - 1


def _date_time_pieces(marks: set[tuple[Number, int | None]]) -> Iterator[_Piece]:
    instants = {instant + hours * 3600 for instant, _ in marks for hours in (-14, 0, 14)}
    for instant in sorted(instants):
        yield [Value("dateTime", (instant, None))], 1
        zoned = [Value("dateTime", (instant, zone)) for zone in _ZONES]
        yield from (([value], 1) for value in zoned if value.key in marks)
        unmarked = [value for value in zoned if value.key not in marks]
        yield unmarked, len(unmarked)
    for low, high, _ in _gaps(instants):
        for zone in (None, 0):
            yield [Value("dateTime", (_decimal_between(low, high), zone))], math.inf


def _endless_kinds() -> Iterator[Iterator[Value]]:
    """An endless supply of each remaining kind of value that a datatype can tell from the others."""
    for shape in ("a-{}", "a_{}", "a:{}", "{}", "a {}", " {}", "\t{}"):
        yield (Value("string", (shape.format(n), "")) for n in count())
    yield (Value("string", (str(n), "en")) for n in count())
    yield (Value("duration", (n, 0)) for n in count(1))
    yield (Value("duration", (0, n)) for n in count(1))
    yield (Value("duration", (n, n)) for n in count(1))
    for space in MOMENTS:
        if space != "dateTime":
            yield (Value(space, (n, None)) for n in count())
    for space in ("hexBinary", "base64Binary", "anyURI", "XMLLiteral", "of no datatype"):
        yield (Value(space, str(n)) for n in count())
