"""What the ways of cutting the several value spaces share."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from rdfreason.values.numerals import Number
from rdfreason.values.ranges import Elementary
from rdfreason.values.spaces import Value

Signature = frozenset[Elementary]
"""The ranges that hold some value, without the bounds that a tighter one among them implies."""

PLENTY = 2**30
"""More values than any run can use up."""


class Piece(NamedTuple):
    """Values that no datatype or facet tells apart. They are produced only if someone asks for them.

    Without a `signature`, the first value shows which ranges hold them all.
    """

    values: Iterable[Value]
    size: float
    signature: Signature | None = None


class TooIntricateError(Exception):
    """The patterns have too many combinations to list."""


def decimals_between(low: Number, high: Number) -> Iterator[Fraction]:
    """Gives endlessly many decimals of an open interval, and no integer."""
    for places in count(1):
        step = Fraction(math.floor(low * 10**places) + 1, 10**places)
        if step < high and step.denominator > 1:
            yield step
            high = step
