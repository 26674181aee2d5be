"""Elementary data ranges, and which values they hold."""

import re
from dataclasses import dataclass

from rdfreason.model.concepts import Literal
from rdfreason.values.numerals import is_decimal
from rdfreason.values.patterns import compile_pattern
from rdfreason.values.spaces import (
    INTEGER_BOUNDS,
    OWL,
    RDF,
    STRING_PATTERNS,
    UNKNOWN,
    XSD,
    Value,
    is_known_datatype,
    order,
    value_of,
)

ORDER_FACETS = {
    XSD + "minInclusive": (0, 1),
    XSD + "minExclusive": (1,),
    XSD + "maxInclusive": (-1, 0),
    XSD + "maxExclusive": (-1,),
}
_LENGTH_FACETS = {XSD + "length": (0,), XSD + "minLength": (0, 1), XSD + "maxLength": (-1, 0)}
_DIGIT_FACETS = (XSD + "totalDigits", XSD + "fractionDigits")
_PARTITIONED = ("real", "float", "double", "dateTime")


@dataclass(frozen=True, slots=True)
class OfType:
    """The value space of a datatype."""

    name: str


@dataclass(frozen=True, slots=True)
class Facet:
    """The values that meet one facet, whatever their datatype."""

    name: str
    bound: Value


Elementary = OfType | Facet | Value


def is_partitioned(elementary: Elementary) -> bool:
    """Whether `cells` can reason about this range for values that no literal names."""
    match elementary:
        case OfType(name):
            return is_known_datatype(name)
        case Facet(name, bound):
            return name in ORDER_FACETS and bound.space in _PARTITIONED
    return elementary.space != UNKNOWN


def facet_of(name: str, literal: Literal) -> Facet | None:
    """None if the facet is unknown or its bound unusable."""
    bound = value_of(literal)
    if name in ORDER_FACETS:
        usable = order(bound, bound) is not None
    elif name in _LENGTH_FACETS or name in _DIGIT_FACETS:
        usable = bound.space == "real"
    elif name == XSD + "pattern":
        usable = bound.space == "string" and compile_pattern(bound.key[0]) is not None
    else:
        usable = name == RDF + "langRange" and bound.space == "string"
    return Facet(name, bound) if usable else None


def contains(elementary: Elementary, value: Value) -> bool | None:
    """None where that cannot be told."""
    if value.space == UNKNOWN:
        return True if elementary in (value, OfType(value.key.datatype)) else None
    match elementary:
        case OfType(name):
            return _in_datatype(name, value) if is_known_datatype(name) else None
        case Facet():
            return _meets(elementary, value)
    return None if elementary.space == UNKNOWN else elementary == value


def _in_datatype(name: str, value: Value) -> bool:
    space, key = value
    local = name.removeprefix(XSD)
    match space:
        case "real" if local in INTEGER_BOUNDS:
            low, high = INTEGER_BOUNDS[local]
            return key.denominator == 1 and (low is None or key >= low) and (high is None or key <= high)
        case "real":
            return name in (OWL + "real", OWL + "rational") or (local == "decimal" and is_decimal(key))
        case "irrational":
            return name == OWL + "real"
        case "string" if key[1]:
            return name in (RDF + "PlainLiteral", RDF + "langString")
        case "string" if local in STRING_PATTERNS:
            return local == "string" or re.fullmatch(STRING_PATTERNS[local], key[0]) is not None
        case "string":
            return name == RDF + "PlainLiteral"
        case "dateTime" if local == "dateTimeStamp":
            return key[1] is not None
        case "duration" if local in ("dayTimeDuration", "yearMonthDuration"):
            return key[local == "yearMonthDuration"] == 0
    return name == (RDF if space == "XMLLiteral" else XSD) + space


def _meets(facet: Facet, value: Value) -> bool | None:
    name, bound = facet.name, facet.bound
    if name in ORDER_FACETS:
        return order(value, bound) in ORDER_FACETS[name]
    if name in _DIGIT_FACETS:
        return _has_digits(value, bound.key, name.endswith("totalDigits"))
    content = value.key[0] if value.space == "string" else value.key
    if name in _LENGTH_FACETS:
        sized = isinstance(content, str | bytes)
        return sized and order(Value("real", len(content)), bound) in _LENGTH_FACETS[name]
    if name == XSD + "pattern":
        # On a number or a date a pattern speaks of spellings, which the store does not keep.
        pattern = compile_pattern(bound.key[0])
        return bool(pattern.fullmatch(content)) if pattern and isinstance(content, str) else None
    language, wanted = value.key[1] if value.space == "string" else "", bound.key[0].lower()
    return bool(language) and (wanted in ("*", language) or language.startswith(wanted + "-"))


def _has_digits(value: Value, most: int, in_total: bool) -> bool:
    if value.space != "real" or not is_decimal(value.key):
        return False
    places = next(
        n for n in range(value.key.denominator.bit_length()) if (value.key * 10**n).denominator == 1
    )
    return places <= most and (not in_total or len(str(int(abs(value.key) * 10**places))) <= most)
