"""Cut the value spaces into cells: the values that a set of data ranges cannot tell apart.

Each space is first cut into pieces at the bounds of the ranges, and pieces that the same ranges hold make
one cell. That lets clauses over cells decide what a value can be even where no literal names it.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from rdfreason.values.cells.moments import moment_pieces
from rdfreason.values.cells.numbers import float_pieces, real_pieces
from rdfreason.values.cells.pieces import PLENTY, Piece, Signature, TooIntricateError
from rdfreason.values.cells.signatures import Signatures, position
from rdfreason.values.cells.texts import text_pieces
from rdfreason.values.ranges import ORDER_FACETS, Elementary, Facet, OfType
from rdfreason.values.spaces import FLOATS, INTEGER_BOUNDS, UNKNOWN, XSD, Value, is_known_datatype
from rdfreason.values.times import MOMENTS

__all__ = ["Cell", "CellSet", "Partition", "Signature", "TooIntricateError", "is_decidable", "numbers_in"]


def is_decidable(part: Elementary) -> bool:
    """Says whether a `Partition` can take this range."""
    match part:
        case OfType(name):
            return is_known_datatype(name)
        case Facet(name, bound):
            return part.is_of_text() or (name in ORDER_FACETS and bound.space != "duration")
    return part.space != UNKNOWN


CellSet = int
"""Some cells of a partition, with a bit for each. Cells are numbered in the order of their values."""


def numbers_in(cells: CellSet) -> Iterator[int]:
    while cells:
        yield (number := cells.bit_length() - 1)
        cells ^= 1 << number


@dataclass
class Cell:
    size: float = 0
    values: list[Value] = field(default_factory=list)
    """All of them if the cell is small enough to be listed, and otherwise none."""

    @property
    def finite(self) -> bool:
        return self.size < PLENTY


class Partition(Signatures):
    """The cells of some ranges, each under its signature. A cell of at most `listed` values has them written
    out. Raises `TooIntricateError` if the patterns among them pass the limits.

    >>> [cell.size for cell in Partition([OfType(XSD + "byte")]).cells.values()]
    [inf, 256]
    """

    def __init__(self, ranges: Iterable[Elementary], listed: int = 0) -> None:
        super().__init__(ranges)
        cells: dict[Signature, Cell] = defaultdict(Cell)
        sources: dict[Signature, list[Iterable[Value]]] = defaultdict(list)
        examples: dict[Signature, Value] = {}
        for values, size, signature in (piece for piece in self._pieces() if piece.size):
            if signature is None:
                first = next(rest := iter(values))
                signature, values = self.spans_holding(first), chain([first], rest)
                examples.setdefault(signature, first)
            cells[signature].size += size
            sources[signature].append(values)
        for point in self.points:
            cells[spans := self.spans_holding(point)].size -= 1
            cells[spans | {point}], examples[spans | {point}] = Cell(1, [point]), point
        for signature, found in sources.items():
            if 0 < (cell := cells[signature]).size <= listed:
                cell.values = [value for value in chain(*found) if value not in self.points]
        in_order = sorted(cells, key=lambda each: position(examples[each]) if each in examples else ("", 0))
        self.cells = {signature: cells[signature] for signature in in_order if cells[signature].size}
        self.everything: CellSet = (1 << len(self.cells)) - 1

    @cached_property
    def cells_of(self) -> Mapping[Elementary, CellSet]:
        """Gives the cells that each range holds."""
        found: dict[Elementary, CellSet] = defaultdict(int)
        for number, signature in enumerate(self.cells):
            for part in signature:
                found[part] |= 1 << number
        for bounds in self.chains:
            for tighter, looser in pairwise(reversed(bounds)):
                found[looser] |= found[tighter]
        return found

    def _pieces(self) -> Iterator[Piece]:
        bounds: dict[str, set[Any]] = defaultdict(set)
        for span in self.unchained:
            if isinstance(span, OfType):
                bounds["real"].update(set(INTEGER_BOUNDS.get(span.name.removeprefix(XSD), ())) - {None})
        for facet in chain(*self.chains):
            bounds[facet.bound.space].add(facet.bound.key)
        yield from real_pieces(bounds["real"])
        for space in FLOATS:
            yield from float_pieces(space, bounds[space])
        for space in MOMENTS:
            yield from moment_pieces(space, bounds[space])
        yield from text_pieces(self.unchained)
        yield Piece([Value("boolean", False), Value("boolean", True)], 2)
        yield Piece([Value("duration", (0, 0))], 1)  # Both subtypes of duration hold this one value.
        yield from (Piece([Value("duration", key)], math.inf) for key in ((1, 0), (0, 1), (1, 1)))
        yield from (Piece([Value(space, "")], math.inf) for space in ("XMLLiteral", "of no datatype"))
