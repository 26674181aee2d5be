"""From literals to values and back. Two literals mean the same exactly if their values are equal."""

import base64
import math
import struct
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple
from xml.etree import ElementTree

from rdfreason.model.concepts import Literal
from rdfreason.values.numerals import Number, checked, decimal_text, is_decimal, sign, simplest
from rdfreason.values.patterns import matches
from rdfreason.values.times import (
    MOMENTS,
    duration_text,
    moment_text,
    order_durations,
    order_moments,
    read_duration,
    read_moment,
)

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
OWL = "http://www.w3.org/2002/07/owl#"


class Value(NamedTuple):
    """A point in one of the pairwise disjoint value spaces.

    | space                  | key                                                       |
    | ---------------------- | --------------------------------------------------------- |
    | real                   | the number                                                |
    | irrational             | a rational close by; no literal has such a value          |
    | float, double          | its rank among all floats, so that -0 and +0 differ; None |
    | string                 | (text, language)                                          |
    | dateTime, date, time … | (seconds on the time line, timezone in minutes or None)   |
    | duration               | (months, seconds)                                         |
    | list                   | its members; only the built-ins of one rule see it        |
    | unknown                | the literal: ill-typed, or of a datatype not listed here  |
    """

    space: str
    key: Any


UNKNOWN = "unknown"
ZERO_DURATION = Value("duration", (0, 0))
FLOATS = {"float": ("f", "I", 31), "double": ("d", "Q", 63)}

INTEGER_BOUNDS: dict[str, tuple[int | None, int | None]] = {
    "integer": (None, None),
    "nonNegativeInteger": (0, None),
    "positiveInteger": (1, None),
    "nonPositiveInteger": (None, 0),
    "negativeInteger": (None, -1),
}
for _name, _bits in (("byte", 8), ("short", 16), ("int", 32), ("long", 64)):
    INTEGER_BOUNDS[_name] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    INTEGER_BOUNDS["unsigned" + _name.title()] = (0, 2**_bits - 1)

STRING_PATTERNS = {
    "normalizedString": r"[^\t\n\r]*",
    "token": r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    "NMTOKEN": r"\c+",
    "Name": r"\i\c*",
    **dict.fromkeys(("NCName", "ID", "IDREF", "ENTITY"), r"[\i-[:]][\c-[:]]*"),
    "language": r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
}

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"


def value_of(literal: Literal) -> Value:
    """Gives the value of a literal, which is unknown if it is ill-typed or of an unknown datatype.

    >>> value_of(Literal("07", XSD + "int")) == value_of(Literal("7.0", XSD + "decimal"))
    True
    >>> value_of(Literal("seven", XSD + "int")).space
    'unknown'
    """
    if literal.language or literal.datatype == XSD + "string":
        return Value("string", (literal.lexical, literal.language.lower()))
    try:
        return _READERS[literal.datatype](literal.lexical)
    except (KeyError, ValueError, ZeroDivisionError, ElementTree.ParseError):
        return Value(UNKNOWN, literal)


def is_known_datatype(name: str) -> bool:
    return name in KNOWN_DATATYPES


def space_of(datatype: str) -> str | None:
    """Gives the space that the values of a datatype lie in, or None if the datatype is unknown."""
    if not is_known_datatype(datatype):
        return None
    name = datatype.partition("#")[2]
    if name in INTEGER_BOUNDS or name in ("decimal", "rational"):
        return "real"
    if name in STRING_PATTERNS or name in ("PlainLiteral", "langString"):
        return "string"
    return "duration" if name.endswith("Duration") else name.removesuffix("Stamp")


def literal_of(value: Value) -> Literal:
    """Gives a literal with this value, which `value_of` reads back."""
    space, key = value
    match space:
        case "real" if key.denominator == 1:
            return Literal(str(key), XSD + "integer")
        case "real" if is_decimal(key):
            return Literal(decimal_text(key), XSD + "decimal")
        case "real":
            return Literal(str(key), OWL + "rational")
        case "float" | "double":
            text = repr(_shortest(value)).replace("inf", "INF").replace("nan", "NaN")
            return Literal(text, XSD + space)
        case "string":
            return Literal(key[0], RDF + "langString" if key[1] else XSD + "string", key[1])
        case "boolean":
            return Literal(str(key).lower(), XSD + "boolean")
        case "duration":
            narrowest = "dayTimeDuration" if not key[0] else "yearMonthDuration" if not key[1] else space
            return Literal(duration_text(*key), XSD + narrowest)
        case "anyURI":
            return Literal(key, XSD + space)
        case "hexBinary":
            return Literal(key.hex().upper(), XSD + space)
        case "base64Binary":
            return Literal(base64.b64encode(key).decode(), XSD + space)
        case "XMLLiteral":
            return Literal(key.removeprefix("<x>").removesuffix("</x>"), RDF + space)
        case "unknown":
            return Literal(*key)
    if space in MOMENTS:
        return Literal(moment_text(space, *key), XSD + space)
    raise ValueError(f"no literal for {value}")


def duration_literal(duration: Value, datatype: str) -> Literal | None:
    """Gives the duration in one of the two narrow datatypes, or None if it is not of that one."""
    if duration == ZERO_DURATION and datatype == XSD + "yearMonthDuration":
        return Literal("P0M", datatype)
    return literal if (literal := literal_of(duration)).datatype == datatype else None


def real(number: Number) -> Value:
    return Value("real", simplest(number))


def floating(space: str, number: float) -> Value:
    if math.isnan(number):
        return Value(space, None)
    float_code, int_code, _ = FLOATS[space]
    try:
        packed = struct.pack("<" + float_code, abs(number))
    except OverflowError:
        packed = struct.pack("<" + float_code, math.inf)
    (rank,) = struct.unpack("<" + int_code, packed)
    return Value(space, -rank - 1 if math.copysign(1, number) < 0 else rank)


def as_float(value: Value) -> float:
    if value.key is None:
        return math.nan
    float_code, int_code, sign_bit = FLOATS[value.space]
    bits = value.key if value.key >= 0 else (-value.key - 1) | 1 << sign_bit
    return struct.unpack("<" + float_code, struct.pack("<" + int_code, bits))[0]


def _shortest(value: Value) -> float:
    """Gives the number with the fewest digits that is read as this value: 0.1, not 0.10000000149011612."""
    number = as_float(value)
    rounded = (float(f"{number:.{digits}g}") for digits in range(1, 10) if value.space == "float")
    return next((short for short in rounded if floating("float", short) == value), number)


def order(left: Value, right: Value) -> int | None:
    """Gives -1, 0 or 1 as `left` is below, level with or above `right`, and None if they have no order."""
    a, b = left.key, right.key
    if {left.space, right.space} <= {"real", "irrational"}:
        return sign(a - b)
    if left.space != right.space:
        return None
    if left.space in FLOATS:
        a, b = as_float(left), as_float(right)
        return None if math.isnan(a) or math.isnan(b) else (a > b) - (a < b)
    if left.space in MOMENTS:
        return order_moments(a, b)
    if left.space == "duration":
        return order_durations(a, b)
    return None


def _integer(low: int | None, high: int | None) -> Callable[[str], Value]:
    def read(text: str) -> Value:
        number = int(checked(r"[+-]?[0-9]+", text.strip())[0])
        if (low is not None and number < low) or (high is not None and number > high):
            raise ValueError(text)
        return Value("real", number)

    return read


def _floating(space: str) -> Callable[[str], Value]:
    pattern = _DECIMAL + r"([eE][+-]?[0-9]+)?|[+-]?INF|NaN"
    return lambda text: floating(space, float(checked(pattern, text.strip())[0]))


def _string(pattern: str) -> Callable[[str], Value]:
    def read(text: str) -> Value:
        if not matches(pattern, text):
            raise ValueError(text)
        return Value("string", (text, ""))

    return read


def _moment(space: str, zoned: bool = False) -> Callable[[str], Value]:
    return lambda text: Value(space, read_moment(space, text, zoned))


def _duration(text: str) -> Value:
    return Value("duration", read_duration(text))


def _plain_literal(text: str) -> Value:
    words, language = text.rsplit("@", 1)
    return Value("string", (words, language.lower()))


_READERS: dict[str, Callable[[str], Value]] = {
    **{XSD + name: _integer(*bounds) for name, bounds in INTEGER_BOUNDS.items()},
    **{XSD + name: _string(pattern) for name, pattern in STRING_PATTERNS.items()},
    **{XSD + space: _floating(space) for space in FLOATS},
    **{XSD + space: _moment(space) for space in MOMENTS},
    XSD + "duration": _duration,
    XSD + "dayTimeDuration": lambda text: _duration(checked("[^YM]*(T.*)?", text.strip())[0]),
    XSD + "yearMonthDuration": lambda text: _duration(checked("[^DT]*", text)[0]),
    XSD + "dateTimeStamp": _moment("dateTime", zoned=True),
    XSD + "decimal": lambda text: real(Fraction(checked(_DECIMAL, text.strip())[0])),
    OWL + "rational": lambda text: real(Fraction(checked(r"[+-]?[0-9]+/[0-9]+", text.strip())[0])),
    XSD + "boolean": lambda text: Value("boolean", _TRUTHS[text.strip()]),
    XSD + "hexBinary": lambda text: Value(
        "hexBinary", bytes.fromhex(checked("[0-9a-fA-F]*", text.strip())[0])
    ),
    XSD + "base64Binary": lambda text: Value(
        "base64Binary", base64.b64decode("".join(text.split()), None, True)
    ),
    XSD + "anyURI": lambda text: Value("anyURI", text),
    RDF + "PlainLiteral": _plain_literal,
    RDF + "XMLLiteral": lambda text: Value("XMLLiteral", ElementTree.canonicalize(f"<x>{text}</x>")),
}
KNOWN_DATATYPES = {*_READERS, OWL + "real", XSD + "string", RDF + "langString"}
