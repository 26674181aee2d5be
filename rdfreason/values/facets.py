"""Which facets a datatype takes, and what a bound that is written in another type means."""

from contextlib import suppress
from fractions import Fraction

from rdfreason.model.concepts import Literal
from rdfreason.values.patterns import PatternError, compile_pattern
from rdfreason.values.ranges import DIGIT_FACETS, LANGUAGE_RANGE, LENGTH_FACETS, ORDER_FACETS, PATTERN
from rdfreason.values.spaces import (
    FLOATS,
    UNKNOWN,
    XSD,
    Value,
    literal_of,
    order,
    real,
    space_of,
    value_of,
)
from rdfreason.values.times import MOMENTS

_SPACES_OF_FACET = {
    **dict.fromkeys(ORDER_FACETS, ("real", *FLOATS, *MOMENTS, "duration")),
    **dict.fromkeys(LENGTH_FACETS, ("string", "anyURI", "hexBinary", "base64Binary")),
    **dict.fromkeys(DIGIT_FACETS, ("real",)),
    PATTERN: ("string", "anyURI"),
    LANGUAGE_RANGE: ("string",),
}
_AT_THE_START_OF_A_DAY = (XSD + "minInclusive", XSD + "maxExclusive")


class UnusableFacetError(Exception):
    """Says why, in words that follow the name of the facet."""


def fitted_bound(datatype: str, facet: str, bound: Literal) -> Literal:
    """Gives the bound in the type that this facet of this datatype needs, if its meaning is plain.

    >>> fitted_bound(XSD + "double", XSD + "minInclusive", Literal("0", XSD + "integer")).lexical
    '0.0'
    """
    if facet not in _SPACES_OF_FACET:
        raise UnusableFacetError("is unknown")
    space, written = space_of(datatype), value_of(bound)
    if space and space not in _SPACES_OF_FACET[facet]:
        raise UnusableFacetError("is not one that this datatype has")
    if facet in ORDER_FACETS:
        value = _converted(bound, space or written.space, facet)
        is_usable = order(value, value) is not None
    elif facet in (PATTERN, LANGUAGE_RANGE):
        value = written if written.space == "string" else Value("string", (bound.lexical, ""))
        is_usable = True
        if facet == PATTERN:
            _require_readable(value.key[0])
    else:
        value = _converted(bound, "real", facet)
        is_usable = value.space == "real" and value.key.denominator == 1 and value.key >= 0
    if not is_usable:
        raise UnusableFacetError("cannot take this value")
    return bound if value == written else literal_of(value)


def _require_readable(pattern: str) -> None:
    try:
        compile_pattern(pattern)
    except PatternError as error:
        raise UnusableFacetError(f"cannot be read: {error}") from None


def _converted(bound: Literal, space: str, facet: str) -> Value:
    """Gives a number or a string read again as the wanted type, or an unknown value if it cannot be."""
    written = value_of(bound)
    if written.space == space:
        return written
    if written.space in ("string", "real", *FLOATS):
        if space == "real" and value_of(Literal(bound.lexical, XSD + "double")).space != UNKNOWN:
            with suppress(ValueError):  # INF and NaN are no real numbers.
                if abs(int(bound.lexical.lower().partition("e")[2] or 0)) <= 400:
                    return real(Fraction(bound.lexical.strip()))
        elif written.space == "string" or space in (*FLOATS, "gYear"):
            return value_of(Literal(bound.lexical, XSD + space))
    # Whether `<= 2020-01-01` takes in the whole of that day is not plain.
    if (written.space, space) == ("date", "dateTime") and facet in _AT_THE_START_OF_A_DAY:
        return Value(space, written.key)
    return Value(UNKNOWN, bound)
